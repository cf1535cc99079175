"""The keys of `[[weekdays]]`: how one day of the week differs from the clinic's usual day."""

from collections.abc import Mapping
from typing import Annotated, Literal

from pydantic import Field

from simulation.description import limits
from simulation.description.day import Places
from simulation.description.fields import (
    FROZEN,
    Clock,
    ClosingClock,
    Description,
    Flag,
    FrozenTable,
    Name,
    Periods,
    Whole,
)
from simulation.description.patients import Count, Lists
from simulation.description.schedule import Weekday

_Person = Annotated[str, Field(strict=True, max_length=2 * limits.NAME_LENGTH + 1)]
"""A person's name, or "Role/Person"."""
_BY_TYPE = Field(max_length=limits.PATIENT_TYPES)


class DayChanges(Description):
    """The keys of `[day]`. One that is left out is as on the usual day."""

    opens: Clock | None = None
    closes: ClosingClock | None = None
    breaks: Periods | None = None
    slot_minutes: Annotated[Whole, Field(ge=1, le=limits.MINUTES)] | None = None
    restart_grid: Flag | None = None
    max_per_slot: Places | None = None
    max_overlap: Places | None = None
    rooms: Places | None = None
    queue_order: Literal["arrival", "appointment"] | None = None
    finish_session: Flag | None = None


class WeekdayChanges(Description):
    """One weekday, as its differences from the usual day. `week.Week` makes a clinic of it.

    Attributes:
        name: "Monday" to "Sunday".
        day: Other hours, breaks or booking limits.
        shifts: Other shifts, by person. Somebody with none is off.
        counts: Other numbers of patients, by type.
        lists: Other lists, by type. They fix the type's count too.
    """

    name: Weekday
    day: DayChanges | None = None
    shifts: Annotated[Mapping[_Person, Periods], Field(max_length=limits.STAFF), FROZEN] = (
        FrozenTable({})
    )
    counts: Annotated[Mapping[Name, Count], _BY_TYPE, FROZEN] = FrozenTable({})
    lists: Annotated[Mapping[Name, Lists], _BY_TYPE, FROZEN] = FrozenTable({})

    def count_of(self, type_name: str) -> int | None:
        """The count that this weekday fixes for a type, if it fixes one."""
        if type_name in self.lists:
            return sum(self.lists[type_name].values())
        return self.counts.get(type_name)
