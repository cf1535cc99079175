"""What agents share. A solution gives each item (patient, job, city) a place (slot, position)."""

import math
from bisect import insort
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from optimizer.core.double_sphere import Turn

Places = NDArray[np.int64]
"""The place of each item. Several solutions are its rows."""


@dataclass(frozen=True, eq=False)
class Solution:
    """`blame` is the part of the cost that each item bears: its wait, or its tardiness."""

    places: Places
    cost: float
    blame: NDArray[np.float64]


class Elite:
    """The `size` (P) cheapest distinct solutions so far, cheapest first."""

    def __init__(self, size: int) -> None:
        self.size = size
        self.solutions: list[Solution] = []

    def offer(self, solution: Solution) -> None:
        known = self.solutions
        if len(known) == self.size and solution.cost >= known[-1].cost:
            return
        if not any(np.array_equal(solution.places, other.places) for other in known):
            insort(known, solution, key=lambda each: each.cost)
            del known[self.size :]

    def share(self, cost: float) -> float:
        """A cost as a part of the elite's total, from 0 to 1. Negative costs are lifted to 0."""
        costs = [each.cost for each in self.solutions if math.isfinite(each.cost)]
        floor = min([0.0, cost, *costs])
        total = sum(costs) - floor * len(costs)
        return min((cost - floor) / total, 1.0) if total else float(cost > floor)


class Reaches:
    """G1: how far an item may move from a place, in the small sphere and in the big one."""

    def __init__(self, items: int, places: int, step: float, spread: int) -> None:
        self.small = np.full((items, places), float(places))
        self.big = self.small.copy()
        self.step = step
        self.spread = spread

    def turn(self, solution: Places, turn: Turn) -> None:
        """Equations 4-9 to 4-12: nearby places share the change, and gain their distance."""
        if turn is Turn.NONE:
            return
        count = self.small.shape[1]
        offsets = np.arange(-min(self.spread, count), min(self.spread, count) + 1)
        around = solution[:, None] + offsets
        items, offset = np.nonzero((around >= 0) & (around < count))
        cells, distance = (items, around[items, offset]), np.abs(offsets[offset])
        for table, change in ((self.small, turn * self.step), (self.big, -turn * self.step)):
            table[cells] = np.clip(table[cells] + change + distance, 1, count)


class Weights:
    """G2: how well an item has done in a place. Higher is better."""

    def __init__(self, items: int, places: int) -> None:
        self.table = np.ones((items, places))

    def reward(self, solution: Solution, elite: Elite, *, record: bool) -> None:
        """Equations 4-13 and 4-14: a cheap solution's blameless items gain most, a record twice."""
        share = elite.share(solution.cost)
        if share == 1:
            return
        blame = np.clip(solution.blame / solution.cost, 0, 1) if solution.cost > 0 else 0.0
        gain = (1 - share) * (1 - blame) + record * (1 - share**2) * (1 - blame**2)
        self.table[np.arange(len(self.table)), solution.places] += gain


def look_up(table: NDArray[np.float64], solutions: Places) -> NDArray[np.float64]:
    """For each solution, the sum of its items' entries in a table by item and place."""
    return np.asarray(table[np.arange(len(table)), solutions].sum(axis=-1))


def with_neighbours(table: NDArray[np.float64]) -> NDArray[np.float64]:
    """Each entry of a table by item and place, plus the entries of the places on either side."""
    total = table.copy()
    total[:, 1:] += table[:, :-1]
    total[:, :-1] += table[:, 1:]
    return total
