"""Jobs for one machine, and their total weighted tardiness."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from optimizer.core.ordering import Order, Ordering
from optimizer.core.parameters import check_number

Array = NDArray[np.float64]
_LARGEST = 1e15
"""No figure of a job is further from 0, so that no cost overflows."""
_LOOK_AHEAD = 2


@dataclass(frozen=True)
class Jobs:
    """The machine starts at time 0. A job costs its weight per unit of time that it is late."""

    durations: Sequence[float]
    weights: Sequence[float]
    due: Sequence[float]
    names: Sequence[str] = ()

    def __post_init__(self) -> None:
        count = len(self.durations)
        if not count == len(self.weights) == len(self.due) > 0 or len(self.names) not in (0, count):
            raise ValueError("There must be jobs, each with one duration, weight and due date.")
        for job in range(count):
            for label, values, least in (
                ("duration", self.durations, 0),
                ("weight", self.weights, 0),
                ("due date", self.due, -_LARGEST),
            ):
                check_number(
                    f"The {label} of job {job + 1}", values[job], least, _LARGEST, whole=False
                )


def tardiness(jobs: Jobs) -> Ordering:
    """The problem of ordering the jobs, starting from the R&M, WSPT and EDD rules."""
    durations, weights, due = np.array([jobs.durations, jobs.weights, jobs.due], dtype=float)

    def slack(order: Order) -> Array:
        ends = np.empty(len(order))
        ends[order] = durations[order].cumsum()
        return np.asarray(due - ends)

    def improve(order: Order) -> Order:
        from optimizer.co_mps.descent import descend

        return descend(order, durations, weights, due)

    urgency = np.divide(weights, durations, out=np.full(len(due), np.inf), where=durations > 0)
    return Ordering(
        len(due),
        lambda order: weights * np.maximum(-slack(order), 0),
        starts=(
            _by_apparent_urgency(urgency, durations, due),
            np.argsort(-urgency, kind="stable"),
            np.argsort(due, kind="stable"),
        ),
        improve=improve,
        slack=slack,
        lower_bound=0,
    )


def _by_apparent_urgency(urgency: Array, durations: Array, due: Array) -> list[int]:
    """Rachamadugu and Morton's rule: weight per time, discounted by a job's slack."""
    horizon = _LOOK_AHEAD * durations.mean() or 1.0
    with np.errstate(divide="ignore"):
        priority = np.log(urgency)
    left, order, now = np.arange(len(due)), [], 0.0
    while len(left):
        pick = np.argmax(priority[left] - np.maximum(due - durations - now, 0)[left] / horizon)
        order.append(int(left[pick]))
        now += durations[left[pick]]
        left = np.delete(left, pick)
    return order
