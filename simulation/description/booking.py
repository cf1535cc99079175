"""Where appointments may be booked, and how a schedule differs from that."""

from collections import Counter
from collections.abc import Iterator

from simulation.description import limits
from simulation.description.clinic import Clinic, PatientType
from simulation.description.clock import Span, format_clock
from simulation.description.problems import InputError, Problem, suggestion
from simulation.description.schedule import Schedule


class Bookings:
    """A clinic's booking limits, by type name."""

    def __init__(self, clinic: Clinic) -> None:
        self._clinic = clinic
        self._types = {kind.name: kind for kind in clinic.patient_types}
        self._duty_ends = {role.name: clinic.duty_end(role) for role in clinic.roles}
        self.pins = Counter(time for kind in clinic.patient_types for time in kind.pinned)

    def first_to_leave(self, kind: PatientType) -> tuple[int, str]:
        """The earliest end of duty among the roles on the route, and that role."""
        ends = ((self._duty_ends.get(step.role or "", 0), step.title) for step in kind.route)
        return min((end for end in ends if end[0]), default=(self._clinic.day.closes, ""))

    def window(self, kind: PatientType) -> Span:
        """The type's slots lie in this span, which may be empty."""
        day = self._clinic.day
        start, end = kind.window or (day.opens, day.closes)
        return Span(max(start, day.opens), min(end, day.closes, self.first_to_leave(kind)[0]))

    def room(self) -> dict[int, int]:
        """The places that the pinned patients leave in each slot."""
        day = self._clinic.day
        most = day.max_per_slot or limits.PATIENTS
        return {slot: max(0, most - self.pins[slot]) for slot in day.slots}

    def objection(self, kind: PatientType, time: float) -> str | None:
        """Why a patient of this type may not be booked then, apart from the grid."""
        day = self._clinic.day
        if not day.opens <= time < day.closes:
            return f"is outside opening hours ({Span(day.opens, day.closes)})"
        if pause := next((span for span in day.breaks if span.holds(time)), None):
            return f"is in the break {pause}"
        if kind.window and not kind.window.holds(time):
            return f"is outside the type's booking window ({kind.window})"
        end, role = self.first_to_leave(kind)
        if time >= end:
            return f"is after the last shift of {role} has ended ({format_clock(end)})"
        return None

    def breaches(self, schedule: Schedule) -> Iterator[str]:
        """Each way in which the search would not have booked this schedule."""
        day = self._clinic.day
        booked = Counter((a.time, a.type) for a in schedule.appointments)
        for time, name in booked:
            objection = self.objection(self._types[name], time)
            if not objection and (time - day.opens) % day.slot_minutes and not self.pins[time]:
                objection = f"is off the {day.slot_minutes}-minute grid"
            if objection:
                yield f"{name} at {format_clock(time)} {objection}."
        for time, count in Counter(a.time for a in schedule.appointments).items():
            if day.max_per_slot and count > day.max_per_slot:
                clock = format_clock(time)
                yield f"{count} patients at {clock} are over the limit of {day.max_per_slot}."
        for kind in self._types.values():
            for time, count in Counter(kind.pinned).items():
                if booked[time, kind.name] < count:
                    yield f"{kind.name} pinned at {format_clock(time)} is not booked then."


def count_warnings(clinic: Clinic, schedule: Schedule) -> tuple[str, ...]:
    """A sentence for each type of which the schedule books another number than the clinic."""
    counts = schedule.counts
    return tuple(
        f"The schedule books {counts[kind.name]} of '{kind.name}', but the clinic has "
        f"{kind.count}. It is simulated as booked."
        for kind in clinic.patient_types
        if counts[kind.name] != kind.count
    )


def check_schedule(clinic: Clinic, schedule: Schedule) -> None:
    """Raise InputError if the clinic cannot see the schedule's patients."""
    types = {kind.name: kind for kind in clinic.patient_types}
    unstaffed = {role.name for role in clinic.roles if not role.staff}
    missing = {item.name for item in clinic.equipment if not item.count}
    counts = schedule.counts
    messages = []
    for name in counts:
        if name not in types:
            messages.append(f"no patient type '{name}'. {suggestion(name, types)}")
            continue
        needs = {step.title for step in types[name].route if step.role in unstaffed}
        needs |= {item for step in types[name].route for item in step.equipment} & missing
        messages += [f"'{name}' needs {need}, and the clinic has none." for need in sorted(needs)]
    if not messages and too_much_work(clinic, counts):
        messages.append(TOO_MUCH_WORK)
    if messages:
        raise InputError(Problem(message, schedule.name or "Schedule") for message in messages)


TOO_MUCH_WORK = (
    f"the day holds more than {limits.WORK_MINUTES:,} minutes of work, which is the limit. "
    "Check that all times are in minutes."
)


def too_much_work(clinic: Clinic, counts: Counter[str]) -> bool:
    slowest = max([1, *(member.pace for _, member in clinic.staff)])
    service = sum(
        (counts[kind.name] + clinic.expected_walk_ins(kind)) * kind.work()
        for kind in clinic.patient_types
    )
    absence = sum(clinic.expected_absence(member) for _, member in clinic.staff)
    return service * slowest + absence > limits.WORK_MINUTES
