"""Comparing plans whose cost is noisy, on common days and with no more days than it takes."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from optimizer.core.trials import Floats, Plans, Stopped, Trials

# In standard errors of a paired difference: how much worse a challenger may look and still
# climb a rung, and how much better it must look to win without climbing on.
_TOLERANCE, _SURE = 0.7, 3.0
_CLIMBERS = 0.4
_PROVED = 5


@dataclass
class Judge:
    """Makes one number of cost and violation, by a `price` on violation above `-margin`."""

    price: float = 0.0
    margin: float = 0.0

    def value(self, means: Floats) -> Floats:
        return np.asarray(means[..., 0] + self.price * np.maximum(0, means[..., 1] + self.margin))

    def errors(self, base: Floats, means: Floats, differences: Floats) -> Floats:
        """The standard error of each plan's value less the base's, from their daily differences."""
        daily = differences[..., 0]
        if self.price:
            priced = np.maximum(base[1], means[:, 1]) + self.margin > 0
            daily = daily + (self.price * priced)[:, None] * differences[..., 1]
        return np.asarray(daily.std(axis=1) / math.sqrt(max(1, daily.shape[1] - 1)))


class Race(NamedTuple):
    """By challenger: the `change` in mean scores, and the `gap` in value with its `error`.

    `winners` are the indices of those who beat the holder, best first.
    """

    change: Floats
    gap: Floats
    error: Floats
    winners: NDArray[np.int64]


def race(
    trials: Trials,
    judge: Judge,
    holder: Plans,
    base: Floats,
    challengers: Plans,
    ladder: Sequence[int],
) -> Race:
    """Challenge a plan whose mean scores are `base`.

    Each rung of the ladder is a number of days, and a challenger climbs while it may be better.
    """
    # Violation comes in rare lumps, so a few days without one say little.
    sure = 1e9 if judge.price else _SURE
    count = len(challengers)
    change, gap, error = np.zeros((count, 2)), np.zeros(count), np.zeros(count)
    running, differences = np.arange(count), np.zeros((count, 0, 2))
    for rung in ladder:
        plans = np.concatenate([holder[None], challengers[running]])
        scores = trials.run(plans, rung - differences.shape[1])
        differences = np.concatenate([differences, scores[1:] - scores[0]], axis=1)
        change[running] = means = np.einsum("pdk->pk", differences) / rung
        gap[running] = gaps = judge.value(base + means) - judge.value(base)
        error[running] = errors = judge.errors(base, base + means, differences)
        if rung == ladder[-1]:
            break
        open_ = np.flatnonzero((gaps < _TOLERANCE * errors) & (gaps > -sure * errors))
        climbers = open_[np.argsort(gaps[open_], kind="stable")][: math.ceil(_CLIMBERS * len(gaps))]
        running, differences = running[climbers], differences[climbers]
        if not len(running):
            break
    bar = -sure * error
    bar[running] = 0
    order = np.argsort(gap, kind="stable")
    return Race(change, gap, error, order[(gap < bar - 1e-9)[order]])


class Standing(NamedTuple):
    """Plans by index, best first, with their mean scores."""

    order: NDArray[np.int64]
    means: Floats


def standing(judge: Judge, scores: Floats) -> Standing:
    means = scores.mean(axis=1)
    order = np.argsort(judge.value(means), kind="stable")
    return Standing(order, means[order])


def tournament(trials: Trials, judge: Judge, plans: Plans, keep: int, budget: int) -> Standing:
    """Successive halving: rounds of equal cost, each among the best third of the one before.

    Gives those in the last round: `keep` or more. If stopped, the last that was completed.
    """
    sizes = [len(plans)]
    while sizes[-1] > 3 * keep:
        sizes.append(sizes[-1] // 3)
    left, scores = np.arange(len(plans)), np.zeros((len(plans), 0, 2))
    for size in sizes:
        days = min(max(1, budget // len(sizes) // size), trials.cost.days - scores.shape[1])
        if not days:
            break
        try:
            more = trials.run(plans[left[:size]], days)
        except Stopped:
            if not scores.size:
                raise
            break
        scores = np.concatenate([scores[:size], more], axis=1)
        order = standing(judge, scores).order
        left, scores = left[order], scores[order]
    return standing(judge, scores)._replace(order=left)


def caution(trials: Trials, days: float) -> float:
    """The daily standard deviations of violation that a plan must spare after so many days."""
    return trials.cost.caution + 2.5 / math.sqrt(days)


def cheapest_feasible(trials: Trials, plans: Plans, budget: int) -> tuple[int, Floats]:
    """The index and mean scores of the cheapest plan that proves feasible, or the nearest.

    After a first look at all, a few that span the doubtful range get the rest of the budget.
    """
    days = min(max(1, budget // 4 // len(plans)), trials.cost.days)
    scores = trials.run(plans, days, first=0)
    left = _worth_proving(trials, scores)
    scores = scores[left]
    if more := min((budget - days * len(plans)) // len(left), trials.cost.days - days):
        scores = np.concatenate([scores, trials.run(plans[left], more, first=days)], axis=1)
    means = scores.mean(axis=1)
    doubts = caution(trials, scores.shape[1]) * scores[..., 1].std(axis=1)
    best = np.lexsort((means[:, 0], np.maximum(0, means[:, 1] + doubts)))[0]
    return int(left[best]), means[best]


def _worth_proving(trials: Trials, scores: Floats) -> NDArray[np.int64]:
    """From the cheapest plan that may be feasible to the first that surely is, or the safest."""
    (cost, violation), days = scores.mean(axis=1).T, scores.shape[1]
    spread = scores[..., 1].std(axis=1)
    by_cost = np.lexsort((violation, cost))
    front = by_cost[violation[by_cost] <= np.minimum.accumulate(violation[by_cost])]
    hopeful = (violation - spread / math.sqrt(days))[front] <= 0
    sure = (violation + caution(trials, days) * spread)[front] <= 0
    last = sure.argmax() if sure.any() else len(front) - 1
    first = hopeful.argmax() if hopeful.any() else max(0, last - _PROVED + 1)
    return np.unique(front[np.linspace(first, last, _PROVED).round().astype(np.int64)])
