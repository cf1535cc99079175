"""Comparing plans whose cost is noisy, on common days and with no more days than it takes."""

import math
import time
from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from optimizer.progress import Cancel

Plans = NDArray[np.int64]
Floats = NDArray[np.float64]


@dataclass(frozen=True)
class NoisyCost:
    """`score(plans, first, stop)` gives, by plan and day, a cost and a strain.

    There are `days` days, the same for every plan. A plan is feasible if its mean strain is at
    most 0 with `caution` standard deviations of a day's strain to spare; with no constraint, the
    strain is always 0. One call is asked for at most `stride` plan-days, so that it ends soon.
    """

    score: Callable[[Plans, int, int], Floats]
    days: int
    stride: int = 50_000
    caution: float = 0.0


class Stopped(Exception):
    """The search is cancelled, or out of time or of days."""


class Trials:
    """Spends a budget of simulated days, each comparison on the days after the last one's."""

    def __init__(
        self, cost: NoisyCost, budget: int, time_limit: float | None, cancel: Cancel | None
    ) -> None:
        self.cost = cost
        self.budget = budget
        self.spent = 0
        self.evaluations = 0
        self.cancelled = False
        self._cancel = cancel
        self._time_limit = time_limit or math.inf
        self._started = time.monotonic()
        self._next_day = 0

    @property
    def fraction(self) -> float:
        """Of the days or of the time, whichever runs out sooner."""
        return max(self.spent / self.budget, (time.monotonic() - self._started) / self._time_limit)

    @property
    def left(self) -> int:
        """The days that remain, or that the remaining time is likely to allow."""
        fraction = self.fraction
        if not self.spent or fraction <= self.spent / self.budget:
            return self.budget - self.spent
        return max(0, int(self.spent * (1 - fraction) / fraction))

    def run(self, plans: Plans, days: int) -> Floats:
        """The plans' scores on the next `days` days."""
        if self.spent + len(plans) * days > self.budget:
            raise Stopped
        pieces = []
        while days:
            self.cancelled = bool(self._cancel and self._cancel())
            if self.cancelled or self.fraction >= 1:
                raise Stopped
            first = self._next_day
            stop = min(first + days, first + max(1, self.cost.stride // len(plans)), self.cost.days)
            pieces.append(self.cost.score(plans, first, stop))
            self.spent += len(plans) * (stop - first)
            self._next_day = stop % self.cost.days
            days -= stop - first
        return np.concatenate(pieces, axis=1)


@dataclass
class Judge:
    """Makes one number of a mean cost and a mean strain, by a `price` on strain above `-margin`."""

    price: float = 0.0
    margin: float = 0.0

    def value(self, means: Floats) -> Floats:
        return np.asarray(means[..., 0] + self.price * np.maximum(0, means[..., 1] + self.margin))

    def gaps(self, base: Floats, differences: Floats) -> tuple[Floats, Floats]:
        """By how much each plan is worse than the base, and the standard error of that.

        `differences` is by plan and day: its scores less those of a plan whose means are `base`.
        """
        days = differences.shape[1]
        means = base + np.einsum("pdk->pk", differences) / days
        daily = differences[..., 0]
        if self.price:
            priced = np.maximum(base[1], means[:, 1]) + self.margin > 0
            daily = daily + (self.price * priced)[:, None] * differences[..., 1]
        return self.value(means) - self.value(base), daily.std(axis=1) / math.sqrt(max(1, days - 1))


class Race(NamedTuple):
    """For each challenger: its `gap` to the holder (negative is better), on how many `days`."""

    gap: Floats
    error: Floats
    days: NDArray[np.int64]
    change: Floats
    holder: Floats
    holder_days: int


def race(
    trials: Trials,
    judge: Judge,
    holder: Plans,
    base: Floats,
    challengers: Plans,
    ladder: list[int],
    tolerance: float,
    sure: float,
    share: float,
) -> Race:
    """Each rung of the ladder is a number of days. A challenger climbs while it may be better."""
    count = len(challengers)
    gap, error, days = np.zeros(count), np.zeros(count), np.zeros(count, dtype=np.int64)
    change = np.zeros((count, 2))
    running = np.arange(count)
    differences = np.zeros((count, 0, 2))
    total = np.zeros(2)
    done = 0
    for rung in ladder:
        scores = trials.run(np.concatenate([holder[None], challengers[running]]), rung - done)
        total += scores[0].sum(axis=0)
        differences = np.concatenate([differences, scores[1:] - scores[0]], axis=1)
        gap[running], error[running] = judge.gaps(base, differences)
        days[running] = done = rung
        change[running] = np.einsum("pdk->pk", differences) / rung
        g, e = gap[running], error[running]
        stays = (g < tolerance * e) & (g > -sure * e)
        order = np.argsort(g, kind="stable")
        order = order[stays[order]][: math.ceil(share * len(running))]
        running, differences = running[order], differences[order]
        if not len(running):
            break
    return Race(gap, error, days, change, total / done, done)


class Standing(NamedTuple):
    """Plans by index, best first, with their mean scores and the best one's daily spread."""

    order: NDArray[np.int64]
    means: Floats
    strain_sd: float
    days: int


def tournament(trials: Trials, judge: Judge, plans: Plans, keep: int, budget: int) -> Standing:
    """Successive halving: rounds of equal cost, each of which keeps the best third."""
    sizes = [len(plans)]
    while sizes[-1] > 3 * keep:
        sizes.append(max(keep, sizes[-1] // 3))
    order = np.arange(len(plans))
    means = np.zeros((len(plans), 2))
    scores = np.zeros((len(plans), 0, 2))
    for size in sizes:
        days = min(max(1, budget // len(sizes) // size), trials.cost.days - scores.shape[1])
        if days:
            scores = np.concatenate([scores[:size], trials.run(plans[order[:size]], days)], axis=1)
        means[:size] = scores[:size].mean(axis=1)
        ranks = np.argsort(judge.value(means[:size]), kind="stable")
        order[:size], means[:size], scores = order[ranks], means[ranks], scores[ranks]
    return Standing(order, means, float(scores[0, :, 1].std()), scores.shape[1])
