"""Who may start serving whom, and when: the one statement of who stays on after their duty."""

from bisect import bisect_right
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from simulation.model.ticks import NEVER, Interval, Ticks

ANYBODY, NOBODY = NEVER, -NEVER
"""The cutoffs of a person who may serve any patient, and none."""


class Pool(NamedTuple):
    """The candidates for a place in a step, in order, of whom the step needs so many at once."""

    people: tuple[int, ...]
    needed: int = 1


class Rota:
    """The day cut into periods, within each of which nobody comes on or goes off duty.

    A candidate may start serving a patient whose appointment is before the candidate's *cutoff*:

    - On duty, they serve anybody.
    - After their duty they still do, unless enough other candidates have a later one. So
      everyone who comes is seen, and a provider always sees their own patients.
    - With `finish_session`, they serve those booked before they last went off, unless enough
      other candidates are on duty or went off later. So nobody sits through lunch.

    Attributes:
        starts: When each period starts. The first is before anything happens.
    """

    def __init__(self, duties: Sequence[Sequence[Interval]], finish_session: bool) -> None:
        self.starts = sorted({-NEVER, *(edge for duty in duties for span in duty for edge in span)})
        self._finish_session = finish_session
        now = np.array(self.starts)
        self._duty_end = np.array([duty[-1][1] for duty in duties], dtype=np.int64)
        self._ended = now[:, None] >= self._duty_end
        # By period and person: ANYBODY while on duty, and else when they last went off.
        self._went_off = np.full(self._ended.shape, NOBODY)
        for person, duty in enumerate(duties):
            for start, end in duty:
                self._went_off[now >= start, person] = ANYBODY
                self._went_off[now >= end, person] = end

    def period(self, time: int) -> int:
        """The period that holds this time."""
        return bisect_right(self.starts, time) - 1

    def cutoffs(self, pool: Pool) -> Ticks:
        """By period and candidate, the cutoff."""
        people = list(pool.people)
        went_off = self._went_off[:, people]
        stays = self._ended[:, people] & _among_last(self._duty_end[people], pool.needed)
        finishes = _among_last(went_off, pool.needed) & self._finish_session
        return np.where(
            stays | (went_off == ANYBODY), ANYBODY, np.where(finishes, went_off, NOBODY)
        )


def _among_last(times: Ticks, count: int) -> np.typing.NDArray[np.bool_]:
    """Along the last axis, whether fewer than `count` of the times are later."""
    return times >= np.sort(times)[..., -count:][..., :1]
