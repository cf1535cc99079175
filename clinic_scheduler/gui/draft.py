"""A clinic as the user has typed it so far, right or wrong, with its schedules.

The data has the keys of a clinic file. It is never changed in place: an edit copies only the
tables on the way to the value, so that a long history of undo takes little memory.
"""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

from clinic_scheduler.files.saved_schedules import TIMETABLE, saved_as
from simulation.description.clinic import Clinic
from simulation.description.problems import InputError, Path, Problem
from simulation.description.schedule import Schedule
from simulation.description.validation import build_clinic
from simulation.description.wording import place_of

Data = dict[str, Any]

TYPED_NAME = "typed_name"
"""The key of a name that is empty or taken. Routes keep to the last good name meanwhile."""

NOUNS = {"roles": "role", "patient_types": "patient type", "equipment": "item of equipment"}
"""The lists whose items are referred to by name."""


def _with_value(parent: Any, path: Path, value: Any) -> Any:
    if not path:
        return value
    key, rest = path[0], path[1:]
    if isinstance(key, int):
        middle = _with_value(parent[key], rest, value)
        return [*parent[:key], *([] if middle is None else [middle]), *parent[key + 1 :]]
    table = {**(parent or {}), key: _with_value((parent or {}).get(key), rest, value)}
    if table[key] is None or table[key] == {}:
        del table[key]
    return table


@dataclass(frozen=True)
class Draft:
    data: Data
    schedules: tuple[Schedule, ...] = ()
    basis: Clinic | None = field(default=None, compare=False, repr=False)
    """The clinic that the timetable was made for."""

    @classmethod
    def of(cls, clinic: Clinic) -> "Draft":
        bare = clinic.without_schedules()
        return cls(bare.to_data(), clinic.schedules, bare)

    @property
    def clinic(self) -> Clinic | None:
        """The clinic without its schedules, or None while there are problems."""
        return self._checked[0]

    @property
    def problems(self) -> tuple[Problem, ...]:
        return self._checked[1]

    def get(self, path: Path, default: Any = None) -> Any:
        value: Any = self.data
        try:
            for key in path:
                value = value[key]
        except (KeyError, IndexError):
            return default
        return value

    def set(self, path: Path, value: Any) -> "Draft":
        """With this value. None takes the key or item out, and any table that is left empty."""
        return replace(self, data=_with_value(self.data, path, value))

    def append(self, path: Path, item: Any) -> "Draft":
        return self.set(path, [*self.get(path, []), item])

    def paths(self, path: Path) -> list[Path]:
        """The path of each item of a list."""
        return [(*path, index) for index in range(len(self.get(path, [])))]

    def names(self, path: Path) -> list[str]:
        return [item["name"] for item in self.get(path, [])]

    def schedule(self, name: str) -> Schedule | None:
        return saved_as(name, self.schedules)

    def with_schedule(self, name: str, schedule: Schedule | None) -> "Draft":
        """With the schedule of this name replaced, added or, given None, removed."""
        old = self.schedule(name)
        place = self.schedules.index(old) if old else len(self.schedules)
        new = (schedule.named(old.name if old else name),) if schedule else ()
        return self._with_schedules((*self.schedules[:place], *new, *self.schedules[place + 1 :]))

    def with_timetable(self, schedule: Schedule | None, basis: Clinic | None = None) -> "Draft":
        """With a new timetable, made for this clinic unless another `basis` is given."""
        return replace(self.with_schedule(TIMETABLE, schedule), basis=basis or self.clinic)

    def map_schedules(self, change: Callable[[Schedule], Schedule]) -> "Draft":
        return self._with_schedules(map(change, self.schedules))

    def _with_schedules(self, schedules: Iterable[Schedule]) -> "Draft":
        return replace(self, schedules=tuple(schedules))

    def _typed_names(self) -> Iterator[tuple[Path, str]]:
        for key, noun in NOUNS.items():
            for path in self.paths((key,)):
                typed = self.get((*path, TYPED_NAME))
                if typed is not None:
                    taken = f"another {noun} is already called '{typed}'. Choose another name."
                    yield path, taken if typed else f"give this {noun} a name."

    @cached_property
    def _checked(self) -> tuple[Clinic | None, tuple[Problem, ...]]:
        draft, problems = self, []
        for path, message in self._typed_names():
            draft = draft.set((*path, TYPED_NAME), None)
            problems.append(Problem(message, place_of(path, draft.data), (*path, "name")))
        try:
            clinic = build_clinic(draft.data)
        except InputError as error:
            return None, (*problems, *error.problems)
        return None if problems else clinic, tuple(problems)
