"""Which of several like rooms or instruments each patient had on a simulated day.

The model only counts items. For a picture, each use takes the first item that is free.
"""

from typing import NamedTuple

from simulation.description.clinic import Clinic
from simulation.results.day_log import DayLog, ItemUse, StepTaken, Visit


class ItemLane(NamedTuple):
    """One room or instrument of the kind `item`, and who had it, in order of time."""

    item: str
    title: str
    uses: list[tuple[Visit, ItemUse]]


def item_lanes(clinic: Clinic, log: DayLog, *, spare: int = 6) -> list[ItemLane]:
    """A lane for each item that was used, and for up to `spare` of each kind that were not."""
    uses = sorted(((v, use) for v in log.visits for use in v.uses), key=lambda each: each[1].start)
    found = []
    for item in clinic.equipment:
        lanes: list[list[tuple[Visit, ItemUse]]] = []
        for visit, use in (each for each in uses if each[1].item == item.name):
            free = next((lane for lane in lanes if lane[-1][1].ready <= use.start), None)
            if free is None:
                lanes.append(free := [])
            free.append((visit, use))
        lanes += [[] for _ in range(min(spare, item.count - len(lanes)))]
        for number, lane in enumerate(lanes, 1):
            title = item.name if item.count == 1 else f"{item.name} {number}"
            found.append(ItemLane(item.name, title, lane))
    return found


def is_cleaning(clinic: Clinic, visit: Visit, step: StepTaken) -> bool:
    """Whether it is the cleaning of an item that the patient held, and no step of their route."""
    return step.step > next(len(k.route) for k in clinic.patient_types if k.name == visit.type)
