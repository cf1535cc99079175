"""The things that a what-if may vary, and how each changes a clinic."""

import copy
import heapq
import itertools
import math
import re
from abc import ABC, abstractmethod
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from numbers import Integral, Real
from typing import Any, ClassVar

from simulation import limits
from simulation.clinic import Clinic, Role, StaffMember
from simulation.clock import Span
from simulation.problems import InputError, suggestion

Data = dict[str, Any]
Value = int | float | str
_ORDINALS = ("first", "second", "third", "fourth", "fifth", "sixth", "seventh", "eighth", "ninth")


def find(name: str, known: Iterable[str], noun: str) -> str:
    """The known name that is meant, in whatever case it was typed."""
    names = {each.casefold(): each for each in known}
    if (found := names.get(str(name).strip().casefold())) is None:
        raise InputError(f"No {noun} '{name}'. {suggestion(str(name), names.values())}")
    return found


def _named(items: list[Data], name: str) -> list[Data]:
    """The item of this name, or all of them for no name."""
    return [item for item in items if name in ("", item["name"])]


@dataclass(frozen=True)
class Factor(ABC):
    """One thing about a `clinic`. `target` names a role, person or type; empty means all."""

    clinic: Clinic = field(repr=False, compare=False)
    target: str = ""
    kind: ClassVar[str]

    def __post_init__(self) -> None:
        object.__setattr__(self, "target", self.resolve(self.target))

    def resolve(self, name: str) -> str:
        types = (kind.name for kind in self.clinic.patient_types)
        return name and find(name, types, "patient type")

    @property
    def narrow(self) -> bool:
        """Whether it is about a part of what another of its kind may be about."""
        return bool(self.target)

    @property
    @abstractmethod
    def title(self) -> str:
        """The heading of its column."""

    @property
    @abstractmethod
    def today(self) -> Value | None:
        """Its value in the clinic as it is, where one value can say that."""

    @abstractmethod
    def check(self, value: Any) -> Value:
        """The value in its plain form, or InputError."""

    @abstractmethod
    def apply(self, data: Data, value: Any) -> None:
        """Change the clinic's data."""

    @abstractmethod
    def phrase(self, value: Any) -> str:
        """The change as the subject of a sentence."""

    def show(self, value: Any) -> str:
        return str(value)

    def notes(self, values: tuple[Any, ...]) -> list[str]:
        """What a reader must know of how these values are applied."""
        return []

    def _number(self, value: Any, low: float, high: float, expected: str) -> float:
        if (
            isinstance(value, bool)
            or not isinstance(value, Real)
            or not low <= float(value) <= high
        ):
            raise InputError(f"{self.title}: {value!r:.40} is not {expected}.")
        return float(value)

    def _count(self, value: Any, most: int) -> int:
        expected = f"a whole number from 0 to {most:,}"
        whole = isinstance(value, Integral) or (isinstance(value, float) and value.is_integer())
        if not whole or not 0 <= value <= most:
            raise InputError(f"{self.title}: {value!r:.40} is not {expected}.")
        return int(value)


class Staff(Factor):
    """A role's head count."""

    kind = "staff"

    def resolve(self, name: str) -> str:
        return find(name, (role.name for role in self.clinic.roles), "role")

    @property
    def role(self) -> Role:
        return next(role for role in self.clinic.roles if role.name == self.target)

    @property
    def title(self) -> str:
        return f"{self.target} staff"

    @property
    def today(self) -> int:
        return len(self.role.staff)

    @property
    def model(self) -> StaffMember:
        """Whom an added person is like: the first of those with the longest duty."""
        day = self.clinic.day
        nobody = {"name": self.target, "shifts": [str(Span(day.opens, day.closes))]}
        longest = max(self.role.staff, key=self.clinic.duty_minutes, default=None)
        return longest or StaffMember.model_validate(nobody)

    def check(self, value: Any) -> int:
        return self._count(value, limits.STAFF)

    def apply(self, data: Data, value: int) -> None:
        (role,) = _named(data["roles"], self.target)
        staff = role.get("staff", [])[:value]
        taken = {member["name"].casefold() for member in staff}
        stem = self.target[: limits.NAME_LENGTH - 6]
        names = (f"{stem} {number}" for number in itertools.count(len(staff) + 1))
        free = (name for name in names if name.casefold() not in taken)
        like = self.model.model_dump(mode="json", exclude_defaults=True)
        added = itertools.islice(free, value - len(staff))
        role["staff"] = staff + [copy.deepcopy(like) | {"name": name} for name in added]

    def phrase(self, value: int) -> str:
        if value == self.today + 1 and value <= len(_ORDINALS):
            return f"a {_ORDINALS[value - 1]} {self.target}"
        if value == self.today - 1:
            return f"one {self.target} fewer"
        return f"going from {self.today} to {value} {self.target} staff"

    def notes(self, values: tuple[int, ...]) -> list[str]:
        notes = []
        if max(values) > self.today:
            hours = " and ".join(map(str, self.model.shifts))
            like = f", like {self.model.name}" if self.role.staff else ""
            notes.append(f"An added {self.target} works {hours}{like}.")
        if leaving := [member.name for member in self.role.staff[min(values) :]][::-1]:
            then = "".join(f", then {name}" for name in leaving[1:5])
            more = ", and so on up the list" if len(leaving) > 5 else ""
            notes.append(f"With fewer {self.target} staff, {leaving[0]} goes first{then}{more}.")
        return notes


class Shift(Factor):
    """The hours of everyone in a role, or of one person, named alone or as "role/person"."""

    kind = "shifts"

    @staticmethod
    def targets(clinic: Clinic) -> dict[str, tuple[str, str]]:
        """Each name that can be given, with its role and its person (empty for all)."""
        names = [role.name for role in clinic.roles] + [m.name for _, m in clinic.staff]
        folded = [name.casefold() for name in names]
        return {role.name: (role.name, "") for role in clinic.roles if role.staff} | {
            m.name if folded.count(m.name.casefold()) == 1 else f"{role.name}/{m.name}": (
                role.name,
                m.name,
            )
            for role, m in clinic.staff
        }

    def resolve(self, name: str) -> str:
        return find(name, self.targets(self.clinic), "role or staff member")

    @property
    def narrow(self) -> bool:
        return bool(self.targets(self.clinic)[self.target][1])

    @property
    def title(self) -> str:
        return f"{self.target} hours"

    @property
    def today(self) -> str | None:
        role, person = self.targets(self.clinic)[self.target]
        staff = [m for r, m in self.clinic.staff if r.name == role and person in ("", m.name)]
        hours = {"+".join(map(str, member.shifts)) for member in staff}
        return hours.pop() if len(hours) == 1 else None

    def check(self, value: Any) -> str:
        try:
            return "+".join(str(Span.parse(part)) for part in re.split(r"\+", str(value)))
        except ValueError as error:
            raise InputError(f"{self.title}: {error}") from None

    def apply(self, data: Data, value: str) -> None:
        name, person = self.targets(self.clinic)[self.target]
        (role,) = _named(data["roles"], name)
        for member in _named(role["staff"], person):
            member["shifts"] = value.split("+")

    def phrase(self, value: str) -> str:
        return f"having {self.target} work {value.replace('+', ' and ')}"

    def notes(self, values: tuple[str, ...]) -> list[str]:
        day = self.clinic.day
        hours = Span(day.opens, day.closes)
        spans = [Span.parse(part) for value in values for part in value.split("+")]
        if all(hours.start <= start and end <= hours.end for start, end in spans):
            return []
        return [f"Patients are still booked within the opening hours, {hours}."]


class Rooms(Factor):
    kind = "rooms"
    title = "Rooms"

    def resolve(self, name: str) -> str:
        if name:
            raise InputError(f"Rooms are the whole clinic's. Give the numbers without '{name}'.")
        return name

    @property
    def today(self) -> int | None:
        return self.clinic.day.rooms

    def check(self, value: Any) -> int:
        return self._count(value, 1_000_000)

    def apply(self, data: Data, value: int) -> None:
        data["day"]["rooms"] = value

    def phrase(self, value: int) -> str:
        before = f" instead of {self.today}" if self.today else ""
        return f"having {value} room{'s' * (value != 1)}{before}"


class Patients(Factor):
    """The patients booked of one type, or in all and then in today's mix."""

    kind = "patients"

    @property
    def title(self) -> str:
        return f"{self.target} patients" if self.target else "Patients"

    @property
    def today(self) -> int:
        return sum(k.count for k in self.clinic.patient_types if self.target in ("", k.name))

    def check(self, value: Any) -> int:
        if not self.target and not self.today:
            raise InputError("Patients: the clinic books nobody, so it has no mix to keep.")
        return self._count(value, limits.PATIENTS)

    def apply(self, data: Data, value: int) -> None:
        counts = [value] if self.target else self._in_todays_mix(value)
        for kind, count in zip(_named(data["patient_types"], self.target), counts, strict=True):
            kind["count"] = count

    def _in_todays_mix(self, total: int) -> list[int]:
        """Sainte-Laguë's method, under which no type loses a patient as the total grows."""
        kinds = self.clinic.patient_types
        claims = [
            (-math.inf if n < len(kind.pinned) else (n + 0.5) / kind.count, t)
            for t, kind in enumerate(kinds)
            for n in range(kind.count * (total // self.today + 1))
        ]
        chosen = [t for _, t in heapq.nsmallest(total, claims)]
        return [chosen.count(t) for t in range(len(kinds))]

    def phrase(self, value: int) -> str:
        who = f"{self.target} patient{'s' * (value != 1)}".strip()
        return f"booking {value} {who} instead of {self.today}"

    def notes(self, values: tuple[int, ...]) -> list[str]:
        if self.target or len(self.clinic.patient_types) == 1:
            return []
        return ["The patient types keep today's mix, as nearly as whole patients allow."]


class NoShow(Factor):
    kind = "no_show"

    @property
    def title(self) -> str:
        return f"{self.target} no-shows" if self.target else "No-shows"

    @property
    def today(self) -> float | None:
        rates = {k.no_show for k in self.clinic.patient_types if self.target in ("", k.name)}
        return rates.pop() if len(rates) == 1 else None

    def check(self, value: Any) -> float:
        return self._number(value, 0, 1, "a share from 0 to 1. Write 10% as 0.1")

    def apply(self, data: Data, value: float) -> None:
        for kind in _named(data["patient_types"], self.target):
            kind["no_show"] = value

    def show(self, value: float) -> str:
        return f"{value * 100:g}%"

    def phrase(self, value: float) -> str:
        who = f" for {self.target}" if self.target else ""
        return f"a no-show rate of {self.show(value)}{who}"


class ServiceTime(Factor):
    """A multiple of today's times: of a role's steps, a patient type's, or every staffed step."""

    kind = "service_times"
    today = 1.0

    def resolve(self, name: str) -> str:
        names = [kind.name for kind in self.clinic.patient_types]
        names += [role.name for role in self.clinic.roles]
        return name and find(name, names, "role or patient type")

    @property
    def title(self) -> str:
        return f"{self.target} service times" if self.target else "Service times"

    def check(self, value: Any) -> float:
        expected = "a multiple of today's times from 0.01 to 10. Write 90% as 0.9"
        return self._number(value, 0.01, 10, expected)

    def apply(self, data: Data, value: float) -> None:
        by_role = any(role.name == self.target for role in self.clinic.roles)
        for kind in _named(data["patient_types"], "" if by_role else self.target):
            for step in kind["route"]:
                if step.get("role") and (not by_role or step["role"] == self.target):
                    step |= _scaled(step, value)

    def show(self, value: float) -> str:
        return f"{value * 100:g}%"

    def phrase(self, value: float) -> str:
        how = f"{round(abs(value - 1) * 100, 6):g}% {'longer' if value > 1 else 'shorter'}"
        return f"making {self.target or 'all'} service times {how}"


def _scaled(step: Mapping[str, Any], multiple: float) -> Data:
    """The step's keys that hold minutes, all stretched alike so that its shape stays."""
    scaled: Data = {
        key: round(step[key] * multiple, 9)
        for key in ("mean", "sd", "min", "mode", "max")
        if key in step
    }
    if "values" in step:
        scaled["values"] = [round(value * multiple, 9) for value in step["values"]]
    return scaled


FACTORS: dict[str, type[Factor]] = {
    factor.kind: factor for factor in (Staff, Shift, Rooms, Patients, NoShow, ServiceTime)
}
"""In the order in which they are applied."""
