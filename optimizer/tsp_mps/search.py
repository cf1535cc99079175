"""The moves of TSP-MPS (section 5.4.2.1)."""

import numpy as np

from optimizer.core.agents import Agent
from optimizer.core.ordering import Order, Ordering, Sequencers
from optimizer.core.parameters import OrderParameters
from optimizer.core.progress import Cancel, OnProgress
from optimizer.core.result import Result

DEFAULTS = OrderParameters(iterations=400)
_TABLE_5_2: dict[int, tuple[int, ...]] = {
    # The table gives no iterations: these are Co-MPS's for its three sizes.
    14: (4, 10, 1, 2, 3, 3, 6, 40),
    21: (8, 15, 2, 3, 5, 5, 9, 120),
    96: (25, 40, 3, 8, 10, 20, 28, 250),
}


def published_parameters(size: int) -> OrderParameters:
    """The thesis's method, at its settings for the nearest of 14, 21 and 96 cities."""
    return OrderParameters.from_thesis(_TABLE_5_2, size)


def tsp_mps(
    problem: Ordering,
    *,
    seed: int = 0,
    parameters: OrderParameters = DEFAULTS,
    max_evaluations: int | None = None,
    target: float | None = None,
    progress: OnProgress | None = None,
    cancel: Cancel | None = None,
) -> Result:
    """Find a cheap round trip by 2-opt and 3-opt moves. Every tour starts at city 0.

    Raises `CostError`, with the `result` so far, if the cost raises or returns NaN.
    """
    return _Travellers(problem, seed, parameters, max_evaluations, target, progress, cancel).solve()


def two_opt(tour: Order, position: int, distance: int, chance: float) -> None:
    """Reverse the stretch that follows a city, which replaces two edges."""
    stretch = _after(tour, position, distance)
    tour[stretch] = tour[stretch[::-1]]


def three_opt(tour: Order, position: int, distance: int, chance: float) -> None:
    """Cut the stretch that follows a city in two, and rejoin it in a way that replaces 3 edges."""
    stretch = _after(tour, position, distance)
    cut, way = divmod(int(chance * 4 * distance), 4)
    a, b = stretch[: cut + 1], stretch[cut + 1 :]
    tour[stretch] = tour[
        np.concatenate(((b, a), (b[::-1], a), (b, a[::-1]), (a[::-1], b[::-1]))[way])
    ]


def _after(tour: Order, position: int, distance: int) -> Order:
    return np.arange(position + 1, position + distance + 2) % len(tour)


class _Travellers(Sequencers):
    moves = (two_opt, three_opt)

    def longest_move(self, position: int) -> int:
        return max(self.problem.size - 2, 0)

    def mover(self, agent: Agent) -> int | None:
        return int(self.rng.integers(self.problem.size)) if self.longest_move(0) else None

    def canonical(self, order: Order) -> Order:
        home = order.argmin()
        return np.concatenate((order[home:], order[:home])) if home else order
