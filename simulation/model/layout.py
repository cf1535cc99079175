"""Where each patient's and each person's random numbers lie in the arrays of a day."""

import math
from collections.abc import Sequence

import numpy as np

from simulation.description.clinic import Clinic
from simulation.description.resources import StaffMember


class Layout:
    """A day's arrays have a column for each patient who may come, and a cell for each activity.

    The booked patients come first, in the order of `Clinic.by_list`. Then come enough places for
    each type's walk-ins. Each staff member has a run of places for absences, a late start first.

    Attributes:
        counts: By type, the booked patients.
        walk_in_places: By type, the columns that are kept for walk-ins.
        booked: How many columns are booked patients'.
        types: By column, the patient's type.
        first_cell: By column, where the patient's cells start; the last entry is their total.
        first_absence: By staff member, where their absences start; the last entry is the total.
    """

    def __init__(self, clinic: Clinic, counts: Sequence[int], activities: Sequence[int]) -> None:
        kinds = clinic.patient_types
        self.counts = list(counts)
        self.walk_in_places = [_enough_for(clinic.expected_walk_ins(kind)) for kind in kinds]
        self.booked = sum(self.counts)
        self.types = np.repeat(np.tile(np.arange(len(kinds)), 2), self.counts + self.walk_in_places)
        self.first_cell = np.concatenate([[0], np.cumsum(np.array(activities)[self.types])])
        places = [bool(m.late_start) + _call_places(clinic, m) for _, m in clinic.staff]
        self.first_absence = np.cumsum([0, *places])

    @property
    def numbers(self) -> int:
        """How many numbers make a day."""
        return len(self.types) + int(self.first_cell[-1] + 2 * self.first_absence[-1]) + 1


def _call_places(clinic: Clinic, member: StaffMember) -> int:
    per_hour = member.called_away.per_hour if member.called_away else 0
    return _enough_for(per_hour * clinic.duty_minutes(member) / 60)


def _enough_for(expected: float) -> int:
    """A Poisson count with this mean is larger on fewer than one day in a billion."""
    return math.ceil(expected + 6.5 * math.sqrt(expected) + 6) if expected else 0
