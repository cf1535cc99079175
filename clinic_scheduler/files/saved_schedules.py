"""The names under which a clinic file keeps the two schedules that have a meaning."""

from collections.abc import Iterable

from simulation.description.schedule import Schedule

TIMETABLE = "Timetable"
"""The one being worked on in the window."""

CURRENT = "Current schedule"
"""The one that the clinic books by today."""


def saved_as(name: str, schedules: Iterable[Schedule]) -> Schedule | None:
    """The schedule of this name, in any case."""
    return next((s for s in schedules if s.name.casefold() == name.casefold()), None)
