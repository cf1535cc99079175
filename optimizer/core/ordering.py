"""What Co-MPS and TSP-MPS share: agents that put items in order.

An order lists the items by position. The agents' memories go by its inverse, the items' places.
"""

import math
from abc import abstractmethod
from collections.abc import Callable, Iterator, Sequence
from dataclasses import KW_ONLY, dataclass
from typing import ClassVar

import numpy as np
from numpy.typing import ArrayLike, NDArray

from optimizer.core.agents import Agent, Population
from optimizer.core.budget import Budget, calling_cost
from optimizer.core.memory import Places, Solution
from optimizer.core.newborn import assign, fill_at_random, quorum
from optimizer.core.parameters import OrderParameters, check_number
from optimizer.core.progress import Cancel, OnProgress
from optimizer.core.result import Result
from optimizer.core.sampling import spread_evenly

Order = NDArray[np.int64]
"""The numbers from 0 up to the number of items, once each."""
Move = Callable[[Order, int, int, float], None]
"""Changes an order in place, from a position over a distance, given a chance from 0 to 1."""


@dataclass(frozen=True, eq=False)
class Ordering:
    """`size` items to be put in order, and the `cost` of an order.

    The cost is one number, or one for each item (by item, not position), which are summed and
    show the search which items to move. The rest is optional. The first agents begin at `starts`,
    and the others at random. `improve` is a local search that is cheap beside the cost: it returns
    an order at least as good, and is not counted as an evaluation. `slack` gives, by item, how
    much later each could come at no cost. The search ends if it reaches `lower_bound`.
    """

    size: int
    cost: Callable[[Order], ArrayLike]
    _: KW_ONLY
    starts: Sequence[ArrayLike] = ()
    improve: Callable[[Order], ArrayLike] | None = None
    slack: Callable[[Order], ArrayLike] | None = None
    lower_bound: float = -math.inf

    def __post_init__(self) -> None:
        check_number("size", self.size, 1)
        for start in self.starts:
            self.checked(start)

    def checked(self, order: ArrayLike) -> Order:
        if not np.array_equal(np.sort(order, axis=None), np.arange(self.size)):
            raise ValueError(f"{order!s} is not an order of the items 0 to {self.size - 1}.")
        return np.array(order, dtype=np.int64).ravel()


def inverse(orders: Order) -> Order:
    """The places of the items in orders, or the orders that places make."""
    return np.argsort(orders, axis=-1)


class Sequencers(Population):
    """A subclass names its two kinds of move, and says how far they can go."""

    moves: ClassVar[tuple[Move, Move]]
    parameters: OrderParameters

    def __init__(
        self,
        problem: Ordering,
        seed: int,
        parameters: OrderParameters,
        max_evaluations: int | None,
        target: float | None,
        progress: OnProgress | None,
        cancel: Cancel | None,
    ) -> None:
        enough = problem.lower_bound if target is None else max(target, problem.lower_bound)
        budget: Budget[Order] = Budget(max_evaluations, enough, progress, cancel)
        super().__init__((problem.size, problem.size), parameters, budget, seed)
        self.problem = problem
        self.improve = problem.improve if parameters.descend else None

    @abstractmethod
    def longest_move(self, position: int) -> int:
        """The greatest distance that a move from a position can span; 0 if there is none."""

    def canonical(self, order: Order) -> Order:
        """The one way to write all the orders that mean the same."""
        return order

    def solve(self) -> Result:
        return self.budget.settle(self.run, self._result)

    def seeds(self) -> Iterator[tuple[int, Places]]:
        starts = self.problem.starts
        for index in range(self.parameters.agents):
            order = (
                starts[index] if index < len(starts) else self.rng.permutation(self.problem.size)
            )
            yield 1, inverse(self.problem.checked(order))

    def neighbours(self, agent: Agent, item: int, reach: int) -> Places:
        count, position = self.parameters.neighbours, int(agent.solution.places[item])
        longest = min(reach, self.longest_move(position))
        orders = np.tile(inverse(agent.solution.places), (2, count, 1))
        for move, rows in zip(self.moves, orders, strict=True):
            distances = 1 + spread_evenly(longest, count, self.rng)
            for order, distance in zip(rows, distances.tolist(), strict=True):
                move(order, position, distance, self.rng.random())
                if self.improve:
                    self._shake(order, move, reach)
                order[:] = self.canonical(order)
        return inverse(orders.reshape(2 * count, -1))

    def newborn(self, shares: NDArray[np.float64], stage: float) -> tuple[int, Places]:
        """By quorum (class 2) in the first half of the search, then by assignment (class 3)."""
        if self.rng.random() < self.parameters.outsiders:
            return 1, self.rng.permutation(self.problem.size)
        room = np.ones(self.problem.size, dtype=np.int64)
        agent_class, least = (2, quorum(stage)) if stage <= 0.5 else (3, 0)
        anywhere = np.broadcast_to(True, shares.shape)
        return agent_class, fill_at_random(assign(shares, room, least), room, anywhere, self.rng)

    def retiring(self) -> Agent | None:
        stalest = max(self.agents, key=lambda agent: agent.streak.failures)
        return stalest if 0 < self.parameters.lifetime <= stalest.streak.failures else None

    def evaluate(self, batch: Places) -> list[Solution]:
        return [self._cost(order) for order in inverse(batch) if self.budget.room()]

    def _cost(self, order: Order) -> Solution:
        size = self.problem.size
        with calling_cost(order):
            if self.improve:
                order = self.problem.checked(self.improve(order.copy()))
            order = self.canonical(order)
            parts = np.array(self.problem.cost(order.copy()), dtype=float)
            if parts.shape not in ((), (size,)):
                raise ValueError(f"a cost is one number, or one for each of the {size} items")
        cost = float(parts.sum())
        self.budget.record(order, cost)
        return Solution(inverse(order), cost, parts if parts.ndim else np.zeros(size))

    def _shake(self, order: Order, move: Move, reach: int) -> None:
        """The rest of a chain: more moves within the reach, from anywhere in the order."""
        for where, how_far, chance in self.rng.random((self.parameters.chain - 1, 3)).tolist():
            position = int(where * len(order))
            if longest := min(reach, self.longest_move(position)):
                move(order, position, 1 + int(how_far * longest), chance)

    def _result(self) -> Result:
        budget = self.budget
        solution = tuple(budget.best.tolist())
        return Result(
            solution, budget.value, budget.evaluations, tuple(self.history), budget.cancelled
        )
