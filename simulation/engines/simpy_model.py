"""A day in the clinic, in SimPy. This is the definition that the compiled engine must match.

Each patient is a process that follows their route. Whenever they need a room, equipment or staff
they join a queue, and the queues are gone through once all else at that instant has happened.
All times are ticks.
"""

import bisect
from collections.abc import Callable, Generator, Iterable, Sequence
from dataclasses import dataclass, field
from typing import Any

import simpy
from simpy.events import EventPriority

from simulation.engines.simpy_parts import Member, Patient, Service, Use
from simulation.model.day_model import NO_PROVIDER, Activity, DayModel
from simulation.model.rota import Pool
from simulation.model.ticks import NEVER

# SimPy's own events of an instant come first. Then rooms, equipment and staff are given out.
_ROOMS, _EQUIPMENT, _STAFF = map(EventPriority, (2, 3, 4))

Process = Generator[simpy.Event, Any, None]
Cutoffs = Callable[[Pool], Sequence[Sequence[int]]]
"""`Rota.cutoffs`, as lists."""


@dataclass(order=True, slots=True)
class _Request:
    """A patient's place in a queue. `pools` has the candidates for each person who is needed."""

    order: tuple[int, ...]
    patient: Patient = field(compare=False)
    activity: Activity = field(compare=False)
    pools: Sequence[Pool] = field(compare=False)
    granted: simpy.Event = field(compare=False)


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
    """One day. `run` plays it, and leaves its record with the `patients`, `staff` and `uses`."""

    def __init__(
        self,
        model: DayModel,
        cutoffs: Cutoffs,
        staff: Iterable[Member],
        patients: Iterable[Patient],
    ) -> None:
        self.staff = list(staff)
        self.patients = list(patients)
        self.uses: list[Use] = []
        self._model, self._cutoffs = model, cutoffs
        self._env = simpy.Environment(-NEVER)
        self._free_rooms = model.rooms
        self._stock = list(model.stock)
        self._for_rooms: list[_Request] = []
        self._for_equipment: list[_Request] = []
        self._for_staff: list[_Request] = []
        self._looking = False

    def run(self) -> None:
        """Play the day to its end."""
        for member in self.staff:
            if member.calls:
                self._env.process(self._receive_calls(member))
        self._env.process(self._change_shifts())
        for patient in self.patients:
            self._env.process(self._visit(patient))
        self._env.run()

    @property
    def _now(self) -> int:
        return int(self._env.now)

    def _until(self, time: int) -> simpy.Event:
        return self._env.timeout(time - self._now)

    # What patients and staff do.

    def _visit(self, patient: Patient) -> Process:
        route = patient.route
        yield self._until(patient.arrives)
        yield self._join(self._for_rooms, patient, 0)
        patient.enters = self._now
        in_background: dict[int, simpy.Event] = {}
        held: dict[int, Use] = {}
        for number, step in enumerate(route.activities[: route.steps]):
            ready = self._now
            if patient.lengths[number] and step.background:
                in_background[number] = self._env.process(self._perform(patient, number, ready))
            elif patient.lengths[number]:
                if step.after:
                    yield self._env.all_of(
                        [in_background[n] for n in step.after if n in in_background]
                    )
                if step.takes:
                    yield self._join(self._for_equipment, patient, number)
                    held |= {item: self._note_use(patient, item) for item in step.takes}
                yield from self._perform(patient, number, ready)
            for item, taken_at, cleaning in step.releases:
                if patient.lengths[taken_at]:
                    self._give_up(held.pop(item), cleaning)
        self._free_rooms += 1

    def _perform(self, patient: Patient, number: int, ready: int) -> Process:
        """Wait for the people and the equipment of an activity, and keep them for its length."""
        activity, length = patient.route.activities[number], patient.lengths[number]
        team: list[Member] = []
        if activity.places or activity.equipment:
            team = yield self._join(self._for_staff, patient, number)
        if team:
            length = max(1, int(length * team[0].pace + 0.5))
        start = self._now
        uses = [self._note_use(patient, item) for item in activity.equipment]
        yield self._env.timeout(length)
        for member in team:
            member.serving = False
            member.services.append((start, self._now))
        for use in uses:
            self._give_up(use, None)
        record = patient.background if activity.background else patient.services
        record.append(Service(number, team, ready, start, self._now))
        self._look_at_queues()

    def _note_use(self, patient: Patient, item: int) -> Use:
        self.uses.append(Use(item, patient, self._now))
        return self.uses[-1]

    def _give_up(self, use: Use, cleaning: int | None) -> None:
        use.given_up = self._now
        if cleaning is None:
            self._restock(use)
        else:
            cleaned = self._env.process(self._perform(use.patient, cleaning, self._now))
            cleaned.callbacks.append(lambda _: self._restock(use))

    def _restock(self, use: Use) -> None:
        use.ready = self._now
        self._stock[use.item] += 1

    def _change_shifts(self) -> Process:
        for start in self._model.rota.starts[1:]:
            yield self._until(start)
            self._look_at_queues()

    def _receive_calls(self, member: Member) -> Process:
        for time, length in member.calls:
            yield self._until(time)
            member.pending_calls.append(length)
            self._look_at_queues()

    def _go_away(self, member: Member, length: int) -> Process:
        member.absences.append((self._now, self._now + length))
        yield self._env.timeout(length)
        member.away = False
        self._look_at_queues()

    # The queues.

    def _join(self, queue: list[_Request], patient: Patient, number: int) -> simpy.Event:
        """Queue for an activity. Cleanings go ahead of all steps, in the order of release."""
        activity = patient.route.activities[number]
        appointment = patient.appointment if self._model.queue_by_appointment else 0
        precedence = (1, -patient.route.priority, appointment) if activity.cleans is None else (0,)
        order = *precedence, self._now, patient.rank, number
        pools = self._candidates(patient, activity) if queue is self._for_staff else ()
        request = _Request(order, patient, activity, pools, simpy.Event(self._env))
        bisect.insort(queue, request)
        self._look_at_queues()
        return request.granted

    def _candidates(self, patient: Patient, activity: Activity) -> list[Pool]:
        """A place is fixed to the patient's provider, or the lead to whoever led before."""
        pools = [place.pool for place in activity.places]
        for service in patient.services:
            if service.activity in activity.same_lead_as:
                pools[0] = Pool((service.team[0].number,))
        for index, place in enumerate(activity.places):
            if place.for_provider and patient.provider != NO_PROVIDER:
                pools[index] = Pool((patient.provider,))
        return pools

    def _look_at_queues(self) -> None:
        if not self._looking:
            self._looking = True
            _EndOfInstant(self._env, _ROOMS, self._give_out_rooms)
            _EndOfInstant(self._env, _EQUIPMENT, self._give_out_equipment)
            _EndOfInstant(self._env, _STAFF, self._call_in)

    def _give_out_rooms(self) -> None:
        while self._for_rooms and self._free_rooms:
            self._free_rooms -= 1
            self._for_rooms.pop(0).granted.succeed()

    def _give_out_equipment(self) -> None:
        """Whoever can have all their items takes them, and the others are passed over."""
        for request in list(self._for_equipment):
            if self._are_spare(request.activity.takes):
                self._grant(self._for_equipment, request, request.activity.takes, [])

    def _call_in(self) -> None:
        """Free staff answer their calls first. Then all who can start do so, in queue order.

        A team that only waits for busy people keeps its free ones from those behind it.
        """
        self._looking = False
        for member in self.staff:
            if member.pending_calls and not (member.serving or member.away):
                member.away = True
                self._env.process(self._go_away(member, member.pending_calls.popleft()))
        present = {member.number for member in self.staff if not member.away}
        free = {number for number in present if not self.staff[number].serving}
        for request in list(self._for_staff):
            if not self._are_spare(request.activity.equipment):
                continue
            team, places = self._pick(request, free), len(request.pools)
            if len(team) == places:
                self._grant(self._for_staff, request, request.activity.equipment, team)
                free.difference_update(team)
            elif team and len(self._pick(request, present)) == places:
                free.difference_update(team)

    def _pick(self, request: _Request, among: set[int]) -> list[int]:
        """For each place in turn, its first candidate who may serve the patient, if it has one."""
        period, team = self._model.rota.period(self._now), []
        for pool in request.pools:
            for person, cutoff in zip(pool.people, self._cutoffs(pool)[period], strict=True):
                if person in among and person not in team and request.patient.appointment < cutoff:
                    team.append(person)
                    break
        return team

    def _are_spare(self, items: Sequence[int]) -> bool:
        return not items or all(self._stock[item] for item in items)

    def _grant(
        self, queue: list[_Request], request: _Request, items: Sequence[int], team: Sequence[int]
    ) -> None:
        del queue[bisect.bisect_left(queue, request)]
        for item in items:
            self._stock[item] -= 1
        for person in team:
            self.staff[person].serving = True
        request.granted.succeed([self.staff[person] for person in team])
