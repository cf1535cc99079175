"""The moves and the local search of Co-MPS (sections 4.4.4 and 4.4.9)."""

import numpy as np

from optimizer.core.agents import Agent
from optimizer.core.budget import calling_cost
from optimizer.core.memory import Solution
from optimizer.core.ordering import Order, Ordering, Sequencers, inverse
from optimizer.core.parameters import OrderParameters
from optimizer.core.progress import Cancel, OnProgress
from optimizer.core.result import Result

DEFAULTS = OrderParameters()
_TABLE_4_2: dict[int, tuple[int, ...]] = {
    40: (7, 30, 2, 5, 3, 4, 15, 40),
    50: (10, 30, 2, 5, 3, 4, 15, 120),
    100: (20, 40, 3, 12, 8, 18, 30, 250),
}


def published_parameters(size: int) -> OrderParameters:
    """The thesis's method, at its settings for the nearest of 40, 50 and 100 jobs."""
    return OrderParameters.from_thesis(_TABLE_4_2, size)


def co_mps(
    problem: Ordering,
    *,
    seed: int = 0,
    parameters: OrderParameters = DEFAULTS,
    max_evaluations: int | None = None,
    target: float | None = None,
    progress: OnProgress | None = None,
    cancel: Cancel | None = None,
) -> Result:
    """Find a cheap order by inserting and exchanging items. The solution lists them, first to last.

    Raises `CostError`, with the `result` so far, if the cost raises or returns NaN.
    """
    return _Dispatchers(
        problem, seed, parameters, max_evaluations, target, progress, cancel
    ).solve()


def insert(order: Order, position: int, distance: int, chance: float) -> None:
    """Equation 4-3: a job goes earlier, and those that it passes go one later."""
    job, first = order[position], position - distance
    order[first + 1 : position + 1] = order[first:position]
    order[first] = job


def exchange(order: Order, position: int, distance: int, chance: float) -> None:
    """Equation 4-4: a job swaps with an earlier one."""
    order[position - distance], order[position] = order[position], order[position - distance]


class _Dispatchers(Sequencers):
    moves = (insert, exchange)

    def longest_move(self, position: int) -> int:
        return position

    def mover(self, agent: Agent) -> int | None:
        jobs = _tardy(agent.solution)
        return jobs[self.rng.integers(len(jobs))] if jobs else None

    def polish(self, agent: Agent) -> list[Solution]:
        """Each tardy job in turn takes the first exchange with an earlier job that helps."""
        if self.improve or agent.streak.failures != 2 * self.parameters.patience:
            return []
        best = agent.solution
        for job in _tardy(best):
            for other in self._before(job, best):
                places = best.places.copy()
                places[[job, other]] = places[[other, job]]
                found = self.evaluate(places[None])
                if not found:
                    return [best]
                if found[0].cost < best.cost:
                    best = found[0]
                    break
        return [best]

    def _before(self, job: int, solution: Solution) -> Order:
        """The jobs before a job: those with the most slack first, or else the nearest."""
        order = inverse(solution.places)
        earlier = order[: solution.places[job]][::-1]
        if self.problem.slack is None:
            return earlier
        with calling_cost(order):
            slack = np.asarray(self.problem.slack(order.copy()), dtype=float)[earlier]
        return earlier[np.argsort(-slack, kind="stable")]


def _tardy(solution: Solution) -> list[int]:
    """The jobs that bear a cost and can go earlier, in order. If none does, all that can."""
    movable = inverse(solution.places)[1:]
    blamed = movable[solution.blame[movable] > 0]
    return list((blamed if len(blamed) else movable).tolist())
