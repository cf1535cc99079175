"""The description of a clinic. Build one with `simulation.description.validation.build_clinic`.

Durations are minutes, rates are per minute, and clock times are minutes after midnight.
docs/clinic-file.md gives the exact meaning of every key.
"""

from typing import Annotated, Any, Literal

from pydantic import Field

from simulation.description import limits
from simulation.description.clock import Span, subtract
from simulation.description.distributions import Duration
from simulation.description.fields import (
    Chance,
    Clock,
    Description,
    Minutes,
    Name,
    Number,
    Period,
    Periods,
    PositiveMinutes,
    Rate,
    Text,
    Whole,
)
from simulation.description.schedule import Appointment, ExactClock, Schedule

FORMAT = 1
OVERTIME_PREMIUM = 1.5
DEFAULT_LONG_WAIT = 30.0

Places = Annotated[Whole, Field(ge=1, le=1_000_000)]


class Day(Description):
    opens: Clock
    closes: Clock
    breaks: Periods = ()
    slot_minutes: Annotated[Whole, Field(ge=1, le=limits.MINUTES)] = 15
    max_per_slot: Places | None = None
    rooms: Places | None = None
    queue_order: Literal["arrival", "appointment"] = "arrival"

    @property
    def open_spans(self) -> tuple[Span, ...]:
        return subtract([Span(self.opens, self.closes)], self.breaks)

    @property
    def grid(self) -> range:
        """Every step of the booking grid, those in breaks included."""
        return range(self.opens, self.closes, self.slot_minutes)

    @property
    def slots(self) -> tuple[int, ...]:
        return tuple(time for time in self.grid if not any(b.holds(time) for b in self.breaks))


class Arrivals(Description):
    """Arrival minus appointment, normally distributed. Negative is early."""

    mean: Annotated[Number, Field(ge=-limits.MINUTES, le=limits.MINUTES)] = 0
    sd: Minutes = 0


class Costs(Description):
    currency: Text = "$"
    waiting_line: Rate = 1
    waiting_between: Rate = 2
    idle_until: Literal["last_patient", "role_done", "shift_end"] = "last_patient"


class Promise(Description):
    """`share` of booked patients wait under `minutes` over their whole visit."""

    share: Annotated[Number, Field(gt=0, lt=1)]
    minutes: PositiveMinutes

    def __str__(self) -> str:
        return f"{self.share * 100:g}% of patients wait under {self.minutes:g} minutes"


class Measures(Description):
    long_wait: PositiveMinutes | None = None


class Equipment(Description):
    name: Name
    count: Annotated[Whole, Field(ge=0, le=1_000_000)]


class LateStart(Duration):
    probability: Chance = 1


class CalledAway(Duration):
    per_hour: Annotated[Number, Field(ge=0, le=12)]


class StaffMember(Description):
    name: Name
    shifts: Periods
    pace: Annotated[Number, Field(ge=0.01, le=100)] = 1
    late_start: LateStart | None = None
    called_away: CalledAway | None = None


class Role(Description):
    name: Name
    idle_cost: Rate
    overtime_cost: Rate | None = None
    wage: Rate | None = None
    staff: Annotated[tuple[StaffMember, ...], Field(max_length=limits.STAFF)] = ()

    @property
    def overtime_rate(self) -> float:
        if self.overtime_cost is None:
            return OVERTIME_PREMIUM * self.idle_cost
        return self.overtime_cost


class Step(Duration):
    """A service by a `role`, or else a `delay`, which has a name and needs no staff."""

    role: Name | None = None
    delay: Name | None = None
    probability: Chance = 1
    equipment: Annotated[tuple[Name, ...], Field(max_length=limits.EQUIPMENT)] = ()

    @property
    def title(self) -> str:
        return self.role or self.delay or ""


class WalkIns(Description):
    per_hour: Annotated[Number, Field(ge=0, le=limits.PATIENTS)]
    during: Period | None = None


class TypeArrivals(Description):
    """A type's own punctuality. What it leaves out is the clinic's."""

    mean: Annotated[Number, Field(ge=-limits.MINUTES, le=limits.MINUTES)] | None = None
    sd: Minutes | None = None


class TypeCosts(Description):
    """A type's own rates. What it leaves out is the clinic's."""

    waiting_line: Rate | None = None
    waiting_between: Rate | None = None


class Due(Description):
    time: Clock
    late_cost: Rate


class PatientType(Description):
    name: Name
    count: Annotated[Whole, Field(ge=0, le=limits.PATIENTS)]
    no_show: Chance = 0
    priority: Annotated[Whole, Field(ge=-100, le=100)] = 0
    window: Period | None = None
    pinned: Annotated[tuple[ExactClock, ...], Field(max_length=limits.PATIENTS)] = ()
    walk_ins: Annotated[tuple[WalkIns, ...], Field(max_length=limits.SPANS)] = ()
    arrivals: TypeArrivals | None = None
    costs: TypeCosts | None = None
    due: Due | None = None
    route: Annotated[tuple[Step, ...], Field(min_length=1, max_length=limits.STEPS)]

    def work(self, role: str | None = None) -> float:
        """The minutes of service that one visit is expected to take of a role, or in all."""
        steps = (step for step in self.route if role in (None, step.role))
        return sum(step.probability * step.average for step in steps)


class Clinic(Description):
    format: Annotated[Whole, Field(ge=1)] = FORMAT
    name: Text = "Clinic"
    day: Day
    arrivals: Arrivals = Field(default_factory=Arrivals)
    costs: Costs = Field(default_factory=Costs)
    promise: Promise | None = None
    measures: Measures = Field(default_factory=Measures)
    equipment: Annotated[tuple[Equipment, ...], Field(max_length=limits.EQUIPMENT)] = ()
    roles: Annotated[tuple[Role, ...], Field(min_length=1, max_length=limits.ROLES)]
    patient_types: Annotated[
        tuple[PatientType, ...], Field(min_length=1, max_length=limits.PATIENT_TYPES)
    ]
    schedules: Annotated[tuple[Schedule, ...], Field(max_length=limits.SAVED_SCHEDULES)] = ()

    def to_data(self) -> dict[str, Any]:
        """As plain dicts and lists with the file's keys: edit them, then `build_clinic`."""
        return {"format": self.format, **self.model_dump(mode="json", exclude_defaults=True)}

    def without_schedules(self) -> "Clinic":
        return self.model_copy(update={"schedules": ()})

    @property
    def staff(self) -> tuple[tuple[Role, StaffMember], ...]:
        return tuple((role, member) for role in self.roles for member in role.staff)

    @property
    def long_wait(self) -> float:
        """Patients who wait longer than this are counted in the results."""
        promised = self.promise.minutes if self.promise else DEFAULT_LONG_WAIT
        return self.measures.long_wait or promised

    def duty(self, member: StaffMember) -> tuple[Span, ...]:
        return subtract(member.shifts, self.day.breaks)

    def duty_minutes(self, member: StaffMember) -> int:
        return sum(span.minutes for span in self.duty(member))

    def duty_end(self, role: Role) -> int:
        """When the last of the role goes off duty."""
        return max((span.end for member in role.staff for span in self.duty(member)), default=0)

    def arrivals_of(self, kind: PatientType) -> Arrivals:
        own = kind.arrivals.model_dump(exclude_none=True) if kind.arrivals else {}
        return self.arrivals.model_copy(update=own)

    def costs_of(self, kind: PatientType) -> Costs:
        own = kind.costs.model_dump(exclude_none=True) if kind.costs else {}
        return self.costs.model_copy(update=own)

    def walk_in_rates(self, kind: PatientType) -> tuple[tuple[Span, float], ...]:
        """Spans with their walk-ins per hour. Where spans overlap, the rates add up."""
        return tuple(
            (span, walk_ins.per_hour)
            for walk_ins in kind.walk_ins
            for span in ([walk_ins.during] if walk_ins.during else self.day.open_spans)
            if walk_ins.per_hour
        )

    def expected_walk_ins(self, kind: PatientType) -> float:
        return sum(span.minutes * rate / 60 for span, rate in self.walk_in_rates(kind))

    def expected_visits(self, kind: PatientType) -> float:
        return kind.count * (1 - kind.no_show) + self.expected_walk_ins(kind)

    def workload(self, role: Role) -> float:
        """The minutes of service that a day is expected to ask of the role, at pace 1."""
        return sum(self.expected_visits(k) * k.work(role.name) for k in self.patient_types)

    def capacity(self, role: Role) -> float:
        """The minutes of such service that the role's duty has room for, less absences."""
        return sum(
            max(0, self.duty_minutes(member) - self.expected_absence(member)) / member.pace
            for member in role.staff
        )

    def expected_absence(self, member: StaffMember) -> float:
        late, away = member.late_start, member.called_away
        hours = self.duty_minutes(member) / 60
        return (late.probability * late.average if late else 0) + (
            away.per_hour * hours * away.average if away else 0
        )

    def ranked(self, schedule: Schedule) -> tuple[Appointment, ...]:
        """The appointments by time, then by their type's place in the clinic, then by label."""
        place = {kind.name: index for index, kind in enumerate(self.patient_types)}
        return tuple(
            sorted(schedule.appointments, key=lambda a: (a.time, place[a.type], a.patient))
        )
