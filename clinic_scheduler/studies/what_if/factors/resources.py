"""Changes to what the clinic has: staff, their hours, rooms and equipment."""

import copy
import itertools
from typing import Any

from clinic_scheduler.files.typed_times import read_span
from clinic_scheduler.studies.what_if.factors.factor import Data, Factor, find, named
from simulation.description import limits
from simulation.description.clinic import Clinic
from simulation.description.clock import Span
from simulation.description.problems import InputError
from simulation.description.resources import Role, StaffMember

_ORDINALS = ("first", "second", "third", "fourth", "fifth", "sixth", "seventh", "eighth", "ninth")
_NOT_PRICED = "What rooms and equipment cost to have is not counted."


class Staff(Factor):
    """A role's head count. When providers come or go, their types' lists are opened again."""

    kind = "staff"
    noun = "staff"

    def resolve(self, name: str) -> str:
        return find(name, (role.name for role in self.clinic.roles), "role")

    @property
    def role(self) -> Role:
        return next(role for role in self.clinic.roles if role.name == self.target)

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
        (role,) = named(data["roles"], self.target)
        staff = role.get("staff", [])[:value]
        taken = {member["name"].casefold() for member in staff}
        stem = self.target[: limits.NAME_LENGTH - 6]
        names = (f"{stem} {number}" for number in itertools.count(len(staff) + 1))
        free = (name for name in names if name.casefold() not in taken)
        like = self.model.model_dump(mode="json", exclude_defaults=True)
        added = itertools.islice(free, value - len(staff))
        role["staff"] = staff + [copy.deepcopy(like) | {"name": name} for name in added]
        if value != self.today:
            for kind in data["patient_types"]:
                if kind.get("booked_with") == self.target:
                    _reopen(kind, {member["name"] for member in role["staff"]})

    def label(self, value: int) -> str:
        return f"{value} × {self.target}"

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
        kinds = [kind for kind in self.clinic.patient_types if kind.booked_with == self.target]
        if set(values) != {self.today} and any(kind.lists for kind in kinds):
            notes.append(f"When a {self.target} comes or goes, the lists are shared out afresh.")
        if any(pin.provider in leaving for kind in kinds for pin in kind.pins):
            notes.append("A patient pinned with somebody who goes keeps the time, with another.")
        return notes


def _reopen(kind: Data, staying: set[str]) -> None:
    """Leave it to the search whose patients a type's are, but for the pins of those who stay."""
    kind.pop("lists", None)
    for place, pin in enumerate(kind.get("pinned", [])):
        if isinstance(pin, dict) and pin.get("provider") not in staying:
            kind["pinned"][place] = pin["time"]


class Shift(Factor):
    """The hours of everyone in a role, or of one person, named alone or as "role/person"."""

    kind = "shifts"
    noun = "hours"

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
    def today(self) -> str | None:
        hours = {"+".join(map(str, member.shifts)) for member in self._people(self.clinic)}
        return hours.pop() if len(hours) == 1 else None

    def _people(self, clinic: Clinic) -> list[StaffMember]:
        role, person = self.targets(self.clinic)[self.target]
        return [m for r, m in clinic.staff if r.name == role and person in ("", m.name)]

    def applies_to(self, clinic: Clinic) -> bool:
        return bool(self._people(clinic))

    def check(self, value: Any) -> str:
        hours = Span(self.clinic.day.opens, self.clinic.day.closes)
        try:
            return "+".join(str(read_span(part, hours)) for part in str(value).split("+"))
        except InputError as error:
            raise InputError(f"{self.title}: {error}") from None

    def apply(self, data: Data, value: str) -> None:
        name, person = self.targets(self.clinic)[self.target]
        (role,) = named(data["roles"], name)
        for member in named(role["staff"], person):
            member["shifts"] = value.split("+")

    def phrase(self, value: str) -> str:
        return f"having {self.target} work {value.replace('+', ' and ')}"

    def notes(self, values: tuple[str, ...]) -> list[str]:
        day = self.clinic.day
        hours = Span(day.opens, day.closes)
        spans = [Span.parse(part) for value in values for part in value.split("+")]
        read = "; or ".join(value.replace("+", " and ") for value in values[:4])
        notes = [f"{self.title} are read as {read}{'; and so on' * (len(values) > 4)}."]
        if any(start < hours.start or hours.end < end for start, end in spans):
            notes.append(f"Patients are still booked within the opening hours, {hours}.")
        return notes


class Rooms(Factor):
    """The number of rooms."""

    kind = "rooms"
    noun = "rooms"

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

    def notes(self, values: tuple[int, ...]) -> list[str]:
        return [_NOT_PRICED]


class Items(Factor):
    """How many there are of one kind of equipment, such as exam rooms."""

    kind = "equipment"
    noun = "count"

    def resolve(self, name: str) -> str:
        if not self.clinic.equipment:
            raise InputError("The clinic has no equipment to vary. Add some to it first.")
        return find(name, (item.name for item in self.clinic.equipment), "equipment")

    @property
    def today(self) -> int:
        return next(item.count for item in self.clinic.equipment if item.name == self.target)

    def check(self, value: Any) -> int:
        return self._count(value, 1_000_000)

    def apply(self, data: Data, value: int) -> None:
        (item,) = named(data["equipment"], self.target)
        item["count"] = value

    def label(self, value: int) -> str:
        return f"{value} × {self.target}"

    def phrase(self, value: int) -> str:
        if abs(value - self.today) == 1:
            return f"one more {self.target}" if value > self.today else f"one {self.target} fewer"
        return f"having {self.label(value)} instead of {self.today}"

    def notes(self, values: tuple[int, ...]) -> list[str]:
        return [_NOT_PRICED]
