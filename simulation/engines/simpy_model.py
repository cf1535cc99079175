"""A day in the clinic, in SimPy. This is the definition that the compiled engine must match.

All times are ticks.
"""

import bisect
from collections import deque
from collections.abc import Callable, Generator, Iterable, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import simpy
from simpy.events import EventPriority

from simulation.description.clinic import Clinic, PatientType, Step
from simulation.model.ticks import NEVER

# SimPy's own events of an instant come first, then patients take rooms, then they are called in.
_ADMIT, _CALL_IN = EventPriority(2), EventPriority(3)

Process = Generator[simpy.Event, Any, None]
Interval = tuple[int, int]


@dataclass(eq=False, slots=True)
class Member:
    """`stays` is true of those whose duty ends last in their role. `calls` are (time, length)."""

    role: str
    name: str
    pace: float
    duty: Sequence[Interval]
    stays: bool
    calls: Sequence[Interval]
    occupied: bool = False
    pending_calls: deque[int] = field(default_factory=deque)
    services: list[Interval] = field(default_factory=list)
    absences: list[Interval] = field(default_factory=list)

    def can_start(self, now: int) -> bool:
        if self.occupied:
            return False
        for start, end in self.duty:
            if now < end:
                return start <= now
        return self.stays


class Service(NamedTuple):
    step: int
    member: Member | None
    joined: int
    start: int
    end: int


@dataclass(eq=False, slots=True)
class Patient:
    """A walk-in's `appointment` is their arrival. A length of 0 is a step not needed."""

    column: int
    rank: int
    kind: PatientType
    appointment: int
    arrives: int
    lengths: Sequence[int]
    enters: int = NEVER
    services: list[Service] = field(default_factory=list)

    @property
    def leaves(self) -> int:
        return self.services[-1].end

    @property
    def waiting_line(self) -> int:
        return max(0, self.services[0].start - max(self.arrives, self.appointment))

    @property
    def waiting_between(self) -> int:
        return sum([service.start - service.joined for service in self.services[1:]])


class _Request(NamedTuple):
    order: tuple[int, int, int, int]
    step: Step
    granted: simpy.Event


class _EndOfInstant(simpy.Event):
    """Acts at this instant, but after every event of a more urgent priority."""

    def __init__(
        self, env: simpy.Environment, priority: EventPriority, act: Callable[[], None]
    ) -> None:
        super().__init__(env)
        self._ok, self._value = True, None
        self.callbacks.append(lambda _: act())
        env.schedule(self, priority)


class ClinicDay:
    """`run` fills in the patients' services and the members' services and absences."""

    def __init__(
        self, clinic: Clinic, staff: Iterable[Member], patients: Iterable[Patient]
    ) -> None:
        self.staff = list(staff)
        self.patients = list(patients)
        self._env = simpy.Environment(-NEVER)
        self._by_appointment = clinic.day.queue_order == "appointment"
        self._free_rooms = clinic.day.rooms or len(self.patients)
        self._stock = {item.name: item.count for item in clinic.equipment}
        self._roles: dict[str, list[Member]] = {role.name: [] for role in clinic.roles}
        self._outside: list[_Request] = []
        self._waiting: list[_Request] = []
        self._called_away: list[Member] = []
        self._call_in_due = False

    def run(self) -> None:
        for member in self.staff:
            self._roles[member.role].append(member)
            if member.calls:
                self._env.process(self._receive_calls(member))
        self._env.process(self._start_shifts())
        for patient in self.patients:
            self._env.process(self._visit(patient))
        self._env.run()

    def _until(self, time: int) -> simpy.Event:
        return self._env.timeout(time - self._now)

    @property
    def _now(self) -> int:
        return int(self._env.now)

    def _visit(self, patient: Patient) -> Process:
        yield self._until(patient.arrives)
        _EndOfInstant(self._env, _ADMIT, self._admit)
        yield self._join(self._outside, patient, patient.kind.route[0])
        patient.enters = joined = self._now
        for number, step in enumerate(patient.kind.route):
            if not (length := patient.lengths[number]):
                continue
            self._ask_for_call_in()
            member: Member | None = yield self._join(self._waiting, patient, step)
            start = self._now
            if member:
                length = max(1, int(length * member.pace + 0.5))
                member.services.append((start, start + length))
            yield self._env.timeout(length)
            patient.services.append(Service(number, member, joined, start, start + length))
            self._release(member, step.equipment)
            joined = start + length
        self._free_rooms += 1
        if self._outside:
            _EndOfInstant(self._env, _ADMIT, self._admit)

    def _start_shifts(self) -> Process:
        for start in sorted({start for member in self.staff for start, _ in member.duty}):
            yield self._until(start)
            self._ask_for_call_in()

    def _receive_calls(self, member: Member) -> Process:
        self._called_away.append(member)
        for time, length in member.calls:
            yield self._until(time)
            member.pending_calls.append(length)
            self._ask_for_call_in()

    def _go_away(self, member: Member, length: int) -> Process:
        member.absences.append((self._now, self._now + length))
        yield self._env.timeout(length)
        self._release(member, ())

    def _join(self, queue: list[_Request], patient: Patient, step: Step) -> simpy.Event:
        appointment = patient.appointment if self._by_appointment else 0
        order = -patient.kind.priority, appointment, self._now, patient.rank
        request = _Request(order, step, simpy.Event(self._env))
        bisect.insort(queue, request)
        return request.granted

    def _admit(self) -> None:
        while self._outside and self._free_rooms:
            self._free_rooms -= 1
            self._outside.pop(0).granted.succeed()

    def _ask_for_call_in(self) -> None:
        if not self._call_in_due:
            self._call_in_due = True
            _EndOfInstant(self._env, _CALL_IN, self._call_in)

    def _call_in(self) -> None:
        """Free staff answer their calls first. Then all who can start do so, in queue order."""
        self._call_in_due = False
        for member in self._called_away:
            if member.pending_calls and not member.occupied:
                member.occupied = True
                self._env.process(self._go_away(member, member.pending_calls.popleft()))
        now = self._now
        self._waiting[:] = [request for request in self._waiting if not self._grant(request, now)]

    def _grant(self, request: _Request, now: int) -> bool:
        """Staff and equipment are taken together or not at all, so nothing can deadlock."""
        step, member = request.step, None
        if step.equipment and not all(self._stock[item] for item in step.equipment):
            return False
        if step.role:
            for member in self._roles[step.role]:
                if member.can_start(now):
                    member.occupied = True
                    break
            else:
                return False
        for item in step.equipment:
            self._stock[item] -= 1
        request.granted.succeed(member)
        return True

    def _release(self, member: Member | None, equipment: Iterable[str]) -> None:
        if member:
            member.occupied = False
        for item in equipment:
            self._stock[item] += 1
        self._ask_for_call_in()
