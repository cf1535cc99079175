"""A noisy black-box cost, and the budget of simulated days that a search spends on it."""

import math
import time
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from optimizer.core.progress import Cancel, OnProgress, Progress

Plans = NDArray[np.int64]
Floats = NDArray[np.float64]


@dataclass(frozen=True)
class NoisyCost:
    """`score(plans, first, stop)` gives, by plan and day, a cost and a violation.

    There are `days` days, the same for every plan. A plan is feasible if its mean violation is at
    most 0 with `caution` standard deviations of a day's violation to spare; with no constraint, the
    violation is always 0. One call gets about `stride` plan-days at most, so that it ends soon.
    """

    score: Callable[[Plans, int, int], Floats]
    days: int
    stride: int = 50_000
    caution: float = 0.0


class Stopped(Exception):
    """The search is cancelled, or out of time or of days."""


class Trials:
    """Runs plans and tells of progress, for which the search keeps `evaluations` and `best`."""

    def __init__(
        self,
        cost: NoisyCost,
        budget: int,
        time_limit: float | None = None,
        progress: OnProgress | None = None,
        cancel: Cancel | None = None,
    ) -> None:
        self.cost = cost
        self.spent = 0
        self.evaluations = 0
        self.best = math.inf
        self.cancelled = False
        self._budget = budget
        self._progress = progress
        self._cancel = cancel
        self._time_limit = time_limit or math.inf
        self._started = time.monotonic()
        self._next_day = 0

    @property
    def fraction(self) -> float:
        """Of the days or of the time, whichever runs out sooner."""
        return max(self.spent / self._budget, (time.monotonic() - self._started) / self._time_limit)

    @property
    def budget(self) -> int:
        """The days in all, or fewer if at this pace the time limit comes first."""
        fraction = self.fraction
        if not self.spent or fraction <= self.spent / self._budget:
            return self._budget
        return max(self.spent, int(self.spent / fraction))

    def run(self, plans: Plans, days: int, first: int | None = None) -> Floats:
        """The plans' scores from day `first` on, or else on the days whose turn it is.

        Taking the days in turn keeps a search from fitting the noise of a few of them.
        """
        if self.spent + len(plans) * days > self._budget:
            raise Stopped
        day = self._next_day if first is None else first
        pieces = []
        while days:
            self.cancelled = self.cancelled or bool(self._cancel and self._cancel())
            if self.spent and (self.cancelled or self.fraction >= 1):
                raise Stopped
            count = min(days, max(1, self.cost.stride // len(plans)), self.cost.days - day)
            pieces.append(self.cost.score(plans, day, day + count))
            self.spent += len(plans) * count
            day, days = (day + count) % self.cost.days, days - count
            self.report(self.fraction)
        if first is None:
            self._next_day = day
        return np.concatenate(pieces, axis=1)

    def report(self, fraction: float) -> None:
        if self._progress:
            self._progress(Progress(min(1.0, fraction), self.evaluations, self.best))
