"""Changes to what the clinic has: staff, their hours, and rooms."""

import copy
import itertools
import re
from typing import Any

from clinic_scheduler.studies.what_if.factors.factor import Data, Factor, find, named
from simulation.description import limits
from simulation.description.clinic import Clinic
from simulation.description.clock import Span
from simulation.description.problems import InputError
from simulation.description.resources import Role, StaffMember

_ORDINALS = ("first", "second", "third", "fourth", "fifth", "sixth", "seventh", "eighth", "ninth")


class Staff(Factor):
    """A role's head count."""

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
        return notes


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
        (role,) = named(data["roles"], name)
        for member in named(role["staff"], person):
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
