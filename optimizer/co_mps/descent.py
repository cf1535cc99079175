"""Compiled local search for weighted tardiness.

Each pass makes the best set of exchanges and insertions that do not overlap, found by dynamic
programming: the dynasearch of Congram, Potts and van de Velde, with insertions added.
"""

import numpy as np
from numpy.typing import NDArray

from optimizer.core.compiling import compiled

Array = NDArray[np.float64]
Ints = NDArray[np.int64]
_EXCHANGE, _EARLIER, _LATER = 1, 2, 3


@compiled
def descend(order: Ints, durations: Array, weights: Array, due: Array) -> Ints:
    """Improve the order in place until no exchange or insertion helps, and return it."""
    while True:
        times = durations[order]
        firsts, kinds = _best_moves(times, weights[order], due[order], np.cumsum(times))
        if not kinds.any():
            return order
        last = len(order) - 1
        while last > 0:
            _move(order, firsts[last], last, kinds[last])
            last = firsts[last] - 1


@compiled
def _best_moves(times: Array, weights: Array, due: Array, ends: Array) -> tuple[Ints, Ints]:
    """By position, the start and kind of the move that ends there in the best set up to there."""
    count = len(times)
    firsts, kinds = np.arange(count), np.zeros(count, np.int64)
    costs = weights * np.maximum(ends - due, 0.0)
    late_weights = weights * (ends > due)
    rounding = 1e-12 * weights.sum() * ends[-1] + 1e-12 * costs.sum()
    saved = np.zeros(count + 1)  # the most that moves within the first so many jobs save
    eased = np.zeros(count)  # what the jobs up to `last` save if this one goes behind them
    for last in range(1, count):
        best = saved[last]
        delayed = late_weight = late_cost = 0.0
        for first in range(last - 1, -1, -1):
            start = ends[first] - times[first]
            to_front = costs[last] - weights[last] * max(start + times[last] - due[last], 0.0)
            to_back = costs[first] - weights[first] * max(ends[last] - due[first], 0.0)
            delayed += weights[first] * max(ends[first] + times[last] - due[first], 0.0)
            delayed -= costs[first]
            eased[first] += min(weights[last] * times[first], costs[last])
            gain, kind = to_front - delayed, _EARLIER
            if to_back + eased[first] > gain:
                gain, kind = to_back + eased[first], _LATER
            shift = times[last] - times[first]
            needed = best + rounding - saved[first]
            if to_front + to_back + min(-shift * late_weight, late_cost) > max(gain, needed):
                swap = to_front + to_back - _added(weights, due, ends, costs, first, last, shift)
                if swap > gain:
                    gain, kind = swap, _EXCHANGE
            if gain > needed:
                best, firsts[last], kinds[last] = saved[first] + gain, first, kind
            late_weight += late_weights[first]
            late_cost += costs[first]
        saved[last + 1] = best
    return firsts, kinds


@compiled
def _added(
    weights: Array, due: Array, ends: Array, costs: Array, first: int, last: int, shift: float
) -> float:
    """How much more the jobs between two positions cost if they end `shift` later."""
    added = 0.0
    for job in range(first + 1, last):
        added += weights[job] * max(ends[job] + shift - due[job], 0.0) - costs[job]
    return added


@compiled
def _move(order: Ints, first: int, last: int, kind: int) -> None:
    if kind == _EXCHANGE:
        order[first], order[last] = order[last], order[first]
    elif kind == _EARLIER:
        for at in range(last, first, -1):
            order[at - 1], order[at] = order[at], order[at - 1]
    elif kind == _LATER:
        for at in range(first, last):
            order[at], order[at + 1] = order[at + 1], order[at]
