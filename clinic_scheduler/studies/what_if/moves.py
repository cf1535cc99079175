"""Whose patients go to another provider when the lists are shared out afresh."""

from collections import Counter
from typing import NamedTuple

from clinic_scheduler.studies.what_if.factors.demand import scaled_lists
from simulation.description.clinic import Clinic
from simulation.description.schedule import Schedule


class Move(NamedTuple):
    """So many `patients` a day leave the list of `old` for that of `new`."""

    old: str
    new: str
    patients: int


def moves(today: Clinic, changed: Clinic, schedule: Schedule) -> list[Move]:
    """The fewest moves that turn today's lists, scaled to the new counts, into the schedule's."""
    moved = Counter[tuple[str, str]]()
    for old, new in zip(today.patient_types, changed.patient_types, strict=True):
        before = Counter(scaled_lists(old, new.count))
        after = Counter(a.provider for a in schedule.appointments if a.type == new.name)
        if before and before.total() == after.total():
            leaving, joining = before - after, after - before
            moved.update(zip(leaving.elements(), joining.elements(), strict=True))
    return [Move(old, new, count) for (old, new), count in moved.most_common() if new]
