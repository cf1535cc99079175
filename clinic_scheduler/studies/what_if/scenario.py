"""One changed clinic, and what it costs."""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from clinic_scheduler.studies.difference import plus
from clinic_scheduler.studies.rules.hours import bottleneck, load
from clinic_scheduler.studies.what_if.factors import FACTORS, Factor, Shift, Staff, Value, find
from simulation.description.clinic import Clinic
from simulation.description.problems import InputError
from simulation.description.schedule import Schedule
from simulation.description.validation import build_clinic, check_clinic
from simulation.results.estimates import Estimate
from simulation.results.measures import Results

Change = tuple[Factor, Value]
Axes = Mapping[Factor, tuple[Value, ...]]
"""Each thing that is varied, with its values."""


@dataclass(frozen=True)
class Scenario:
    """A changed `clinic` with its own best `schedule`, or else the `reason` why there is none.

    `kept` is what today's schedule does in it, unless it books other patients. Both results
    leave out `wages`, and the idle time of the roles that have a wage; `cost` is the whole.
    """

    changes: tuple[Change, ...] = field(repr=False)
    name: str
    staff: Mapping[str, int]
    clinic: Clinic | None = field(default=None, repr=False)
    reason: str = ""
    schedule: Schedule | None = field(default=None, repr=False)
    results: Results | None = field(default=None, repr=False)
    kept: Results | None = field(default=None, repr=False)

    @classmethod
    def of(cls, clinic: Clinic, changes: Iterable[Change]) -> "Scenario":
        """The clinic after these changes, not yet searched."""
        changes = tuple(changes)
        data = clinic.without_schedules().to_data()
        order = list(FACTORS)
        # What is set for all goes first, so that what is set for one stands.
        for factor, value in sorted(changes, key=lambda c: (order.index(c[0].kind), c[0].narrow)):
            factor.apply(data, value)
        name = _named(changes)
        staff = {role["name"]: len(role.get("staff", [])) for role in data["roles"]}
        try:
            return cls(changes, name or "Today", staff, build_clinic(data))
        except InputError as error:
            reason = " ".join(map(str, error.problems[:3]))
            return cls(changes, name, staff, reason=f"Impossible. {reason}")

    @property
    def brief(self) -> str:
        """The name, less whatever is as today."""
        return _named(change for change in self.changes if change[1] != change[0].today) or "Today"

    @property
    def wages(self) -> float:
        """A day's pay for the hours on duty."""
        if not (clinic := self.clinic):
            return 0.0
        return sum(((r.wage or 0) * clinic.duty_minutes(m) for r, m in clinic.staff), 0.0)

    @property
    def cost(self) -> Estimate | None:
        """A day's cost with its own best schedule, wages included."""
        return plus(self.results.cost, self.wages) if self.results else None

    @property
    def kept_cost(self) -> Estimate | None:
        """A day's cost with today's schedule, wages included."""
        return plus(self.kept.cost, self.wages) if self.kept else None

    @property
    def keeps_promise(self) -> bool:
        """Whether it has a schedule, and that keeps the promise if there is one."""
        return bool(self.results and (not self.results.promise or self.results.promise.kept))

    def rank(self) -> tuple[bool, float]:
        """Lower is better: keeping the promise comes first, and then the cost."""
        return not self.keeps_promise, self.cost.mean if self.cost else math.inf

    @property
    def bottleneck(self) -> tuple[str, float] | None:
        """The busiest role, and its expected work as a share of its hours."""
        if not self.clinic:
            return None
        role = bottleneck(self.clinic)
        return role.name, load(self.clinic, role)


def _named(changes: Iterable[Change]) -> str:
    return ", ".join(factor.label(value) for factor, value in changes)


def priced(clinic: Clinic) -> Clinic:
    """As the search and the simulation see it: time that a wage pays for is not charged again."""
    roles = tuple(
        role
        if role.wage is None
        else role.model_copy(update={"idle_cost": 0.0, "overtime_cost": role.overtime_rate})
        for role in clinic.roles
    )
    return clinic.model_copy(update={"roles": roles})


def with_wages(clinic: Clinic, wages: Mapping[str, float | None] | None) -> Clinic:
    """Checked, and without its schedules, which may hold patients' labels."""
    check_clinic(clinic)
    data = clinic.without_schedules().to_data()
    roles = {role["name"]: role for role in data["roles"]}
    for name, wage in (wages or {}).items():
        roles[find(name, roles, "role")]["wage"] = wage
    return build_clinic(data)


def with_promise(clinic: Clinic, promise: tuple[float, float]) -> Clinic:
    """The clinic with this (share, minutes) as its promise."""
    share, minutes = promise
    return build_clinic(clinic.to_data() | {"promise": {"share": share, "minutes": minutes}})


def axes_of(clinic: Clinic, **varied: Any) -> Axes:
    """From the keywords of `what_if`: values for the whole clinic, or values by name."""
    axes: dict[Factor, tuple[Value, ...]] = {}
    for kind, given in varied.items():
        if given is None:
            continue
        for target, values in given.items() if isinstance(given, Mapping) else [("", given)]:
            factor = FACTORS[kind](clinic, target)
            if factor in axes:
                raise InputError(f"{factor.title} is given twice. Give all its values at once.")
            several = isinstance(values, Iterable) and not isinstance(values, str)
            checked = dict.fromkeys(map(factor.check, values if several else [values]))
            if not checked:
                raise InputError(f"{factor.title} has no values. Give at least one.")
            axes[factor] = tuple(sorted(checked) if isinstance(factor, Staff) else checked)
    if {factor.narrow for factor in axes if factor.kind == "patients"} == {True, False}:
        raise InputError("Vary either the total of patients or the counts of types, not both.")
    _check_shifts(clinic, axes)
    return axes


def _check_shifts(clinic: Clinic, axes: Axes) -> None:
    """Refuse hours for somebody who is in none of the scenarios."""
    for shift in (factor for factor in axes if isinstance(factor, Shift)):
        name, person = Shift.targets(clinic)[shift.target]
        staff = Staff(clinic, name)
        most = int(max(axes.get(staff, [staff.today])))
        if not any(person in ("", member.name) for member in staff.role.staff[:most]):
            raise InputError(
                f"{shift.title} would change nothing: with {staff.label(most)}, {shift.target} "
                "is not there, as the last listed goes first. Leave out one of the two changes."
            )


def changes_at(axes: Axes, point: Sequence[Value]) -> tuple[Change, ...]:
    """The changes at a point, which has a value for each axis."""
    return tuple(zip(axes, point, strict=True))
