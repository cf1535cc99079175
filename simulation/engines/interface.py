"""What either engine does with a day."""

from typing import NamedTuple, Protocol

import numpy as np
from numpy.typing import NDArray

from simulation.sampling.days import Days

Floats = NDArray[np.float64]
Ticks = NDArray[np.int64]


class PlayedDays(NamedTuple):
    """Days played under one schedule, in minutes.

    `patients` is (4, patients, days): the wait in line, the wait between steps, the length of
    the visit and the time of leaving, all 0 for whoever did not come. `staff` is (4, members,
    days): idle, overtime, serving, and away while on duty. `scores` is as `Engine.score`'s.
    """

    patients: Floats
    staff: Floats
    scores: Floats


class Engine(Protocol):
    """`appointments` holds each booked patient's time in ticks, in a `Roster`'s order."""

    def play(self, appointments: Ticks, days: Days) -> PlayedDays: ...

    def score(self, appointments: Ticks, days: Days) -> Floats:
        """For each row of appointments and each day: the cost, and the violation of the promise.

        The violation is the number of booked patients who waited too long, less the number that
        the promise allows for. Its mean is at most 0 where the promise holds.
        """
