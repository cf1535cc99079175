"""Who may turn up in a day, and where each one's numbers lie in the arrays of `Days`."""

import math
from collections.abc import Mapping

import numpy as np

from simulation.description.clinic import Clinic, StaffMember


def _enough_for(expected: float) -> int:
    """A Poisson count with this mean is larger on fewer than one day in a billion."""
    return math.ceil(expected + 6.5 * math.sqrt(expected) + 6) if expected else 0


class Roster:
    """Patients are columns: the booked by type and rank, then places for walk-ins by type.

    Each patient has a cell for each step of their route, and each staff member a run of
    places for absences, a late start first.
    """

    def __init__(self, clinic: Clinic, counts: Mapping[str, int] | None = None) -> None:
        kinds = clinic.patient_types
        self.clinic = clinic
        self.counts = [k.count if counts is None else counts.get(k.name, 0) for k in kinds]
        self.walk_in_places = [_enough_for(clinic.expected_walk_ins(kind)) for kind in kinds]
        self.booked = sum(self.counts)
        self.types = np.repeat(np.tile(np.arange(len(kinds)), 2), self.counts + self.walk_in_places)
        steps = np.array([len(kind.route) for kind in kinds])[self.types]
        self.first_cell = np.concatenate([[0], np.cumsum(steps)])
        places = [bool(m.late_start) + self.call_places(m) for _, m in clinic.staff]
        self.first_absence = np.cumsum([0, *places])

    def call_places(self, member: StaffMember) -> int:
        per_hour = member.called_away.per_hour if member.called_away else 0
        return _enough_for(per_hour * self.clinic.duty_minutes(member) / 60)

    @property
    def numbers(self) -> int:
        """How many numbers make a day."""
        return len(self.types) + int(self.first_cell[-1] + 2 * self.first_absence[-1]) + 1

    @property
    def in_order(self) -> bool:
        """Whether every queue is served in order of joining, which is quicker to play."""
        kinds = self.clinic.patient_types
        return (
            self.clinic.day.queue_order == "arrival"
            and len({kind.priority for kind in kinds}) == 1
            and not any(step.equipment for kind in kinds for step in kind.route)
        )

    @property
    def work(self) -> float:
        """About how many events make a day: the measure by which amounts of work are scaled."""
        kinds = self.clinic.patient_types
        visits = np.add(self.counts, [self.clinic.expected_walk_ins(kind) for kind in kinds])
        events = float(visits @ [len(kind.route) + 1 for kind in kinds]) + len(self.clinic.staff)
        return (events + 1) * (1 if self.in_order else 2)
