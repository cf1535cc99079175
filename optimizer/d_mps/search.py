"""The steps of D-MPS (section 3.5.2)."""

import math
from collections.abc import Callable, Iterable, Sequence
from concurrent.futures import Executor
from dataclasses import dataclass
from itertools import islice
from typing import Any

import numpy as np

from optimizer.core.budget import Budget, CostError, InfeasibleError
from optimizer.core.double_sphere import DoubleSphere, Streak
from optimizer.core.parameters import check_number
from optimizer.core.progress import AgentCost, Cancel, OnProgress
from optimizer.core.result import Result
from optimizer.core.sampling import pursue_mode
from optimizer.d_mps.batch import Cost, in_turn, side_by_side
from optimizer.d_mps.grid import Cell, Grid, Point
from optimizer.d_mps.parameters import DesignParameters
from optimizer.d_mps.spline import Spline, distances

_DEFAULTS = DesignParameters()
_LAST_RESORT = 100_000
"""Random cells to try, when the spheres hold no new feasible point, before giving up."""


@dataclass(frozen=True)
class DesignResult(Result):
    """`evaluated` has every point with its cost, in order. `history` has the best by iteration."""

    evaluated: tuple[tuple[Point, float], ...]


def d_mps(
    variables: Sequence[Sequence[Any]],
    cost: Cost,
    *,
    feasible: Callable[[Point], bool] | None = None,
    starts: Iterable[Sequence[Any]] = (),
    known: Iterable[tuple[Sequence[Any], float]] = (),
    executor: Executor | None = None,
    seed: int = 0,
    parameters: DesignParameters = _DEFAULTS,
    max_evaluations: int = 200,
    target: float | None = None,
    progress: OnProgress | None = None,
    cancel: Cancel | None = None,
) -> DesignResult:
    """Minimise `cost(point)`, where a point is a tuple with one value of each variable.

    Each variable lists its values in order, like `range(1, 5)`. No point is evaluated twice, and
    the search ends early if it runs out of points. `feasible` is a cheap test that spares a point
    its evaluation; a cost of `math.inf` marks one that turned out to be infeasible.

    `starts` are evaluated first. `known` pairs of point and cost, such as the `evaluated` of an
    earlier result, are taken on trust and count towards `max_evaluations`. With an `executor`,
    each batch is evaluated through it, and the points are the same as without.

    Raises `CostError` if `cost` raises or returns NaN, and `InfeasibleError` if no point is
    feasible. Either carries the `result` so far.
    """
    check_number("seed", seed, 0)
    check_number("max_evaluations", max_evaluations, 1)
    grid = Grid(variables)
    first = [grid.cell(point) for point in starts]
    given = {grid.cell(point): float(value) for point, value in known}
    budget: Budget[Point] = Budget(max_evaluations, target, progress, cancel)
    search = _Search(grid, cost, feasible, executor, parameters, budget, seed)
    return budget.settle(lambda: search.run(first, given), search.result)


class _Search:
    def __init__(
        self,
        grid: Grid,
        cost: Cost,
        feasible: Callable[[Point], bool] | None,
        executor: Executor | None,
        parameters: DesignParameters,
        budget: Budget[Point],
        seed: int,
    ) -> None:
        self.grid, self.cost, self.executor = grid, cost, executor
        self.parameters, self.budget = parameters, budget
        self.rng = np.random.default_rng(seed)
        self.constraints = feasible
        self.costs: dict[Cell, float] = {}
        self.history: list[AgentCost] = []
        least, most = grid.least_radius(parameters.batch), grid.diameter
        small = min(max(parameters.small_radius, least), most)
        self.spheres = DoubleSphere(small, most, least, most, parameters.factor)

    def run(self, starts: list[Cell], known: dict[Cell, float]) -> None:
        for cell, value in known.items():
            self.budget.record(self.grid.point(cell), value)
            self.costs[cell] = value
        streak = Streak(self.parameters.patience)
        batch = self._fill(list(filter(self._feasible, self._fresh(starts, []))))
        while batch:
            before = self.budget.value
            self._evaluate(batch)
            if not self.budget.room():
                break
            if math.isfinite(before):
                self.spheres.turn(streak.turn(self.budget.value < before))
            batch = self._fill(self._choose() if math.isfinite(self.budget.value) else [])
        if self.budget.value == math.inf and not self.budget.cancelled:
            raise InfeasibleError(
                f"None of the {len(self.costs)} points evaluated is feasible."
                if self.costs
                else "No point was found that meets the constraints."
            )

    def result(self) -> DesignResult:
        budget = self.budget
        evaluated = tuple((self.grid.point(cell), value) for cell, value in self.costs.items())
        return DesignResult(
            budget.best,
            budget.value,
            budget.evaluations,
            tuple(self.history),
            budget.cancelled,
            evaluated,
        )

    def _evaluate(self, batch: list[Cell]) -> None:
        points = [self.grid.point(cell) for cell in batch]
        if self.executor is None:
            outcomes = in_turn(points, self.cost, self.budget)
        else:
            outcomes = side_by_side(points, self.cost, self.budget, self.executor)
        for point, value in outcomes:
            self.costs[self.grid.cell(point)] = value
            self.budget.report()
        self.history.append(AgentCost(len(self.history), 1, 1, self.budget.value))

    def _choose(self) -> list[Cell]:
        """Scouts aside, half of a batch from the smaller sphere, and half from between the two."""
        centre, settings = self.grid.cell(self.budget.best), self.parameters
        near, far = sorted((self.spheres.small, self.spheres.big))
        spline = self._fit(centre)
        scouts = round(settings.batch * settings.scouts)
        between = (settings.batch - scouts) // 2
        chosen: list[Cell] = []
        for inner, outer, count in (
            (0, near, settings.batch - scouts - between),
            (near, far, between),
        ):
            cheap = self._cheap_points(centre, inner, outer, chosen, count)
            chosen += self._draw(spline, cheap, outer, chosen, count) if cheap else []
        if scouts:
            cheap = self._cheap_points(centre, 0, self.grid.diameter, chosen, scouts)
            for _ in range(min(scouts, len(cheap))):
                chosen.append(cheap.pop(self._scout(spline, cheap, chosen)))
        return chosen

    def _draw(
        self, spline: Spline, cheap: list[Cell], radius: float, taken: list[Cell], count: int
    ) -> list[Cell]:
        """Sample the cheap points, after adding more of them around the one that looks best."""
        estimates = spline(self.grid.unit(cheap))
        for zoom in range(1, self.parameters.zooms + 1):
            lowest = cheap[estimates.argmin()]
            closer = self._cheap_points(lowest, 0, radius / 4**zoom, taken + cheap, 0)
            if closer:
                cheap = cheap + closer
                estimates = np.append(estimates, spline(self.grid.unit(closer)))
        return [cheap[i] for i in pursue_mode(estimates, count, self.parameters.greed, self.rng)]

    def _scout(self, spline: Spline, cheap: list[Cell], taken: list[Cell]) -> int:
        """The cheap point that best joins a low estimate with distance from all evaluated ones."""
        points = self.grid.unit(cheap)
        rank = spline(points).argsort().argsort() / len(points)
        gap = distances(points, self.grid.unit([*self.costs, *taken])).min(axis=1)
        return int(np.argmax(gap - rank * gap.max()))

    def _cheap_points(
        self, centre: Cell, inner: float, outer: float, taken: list[Cell], needed: int
    ) -> list[Cell]:
        """New feasible cells of a shell. If any are needed, it widens until it offers enough."""
        count = self.parameters.cheap_points // 2
        while True:
            cells = self.grid.shell(centre, inner, outer, count, self.rng)
            fresh = self._fresh(map(tuple, cells.tolist()), taken)
            last = not needed or outer >= self.grid.diameter
            if last or len(fresh) >= self.parameters.choice * count:
                cheap = list(filter(self._feasible, fresh))
                if last or len(cheap) >= needed:
                    return cheap
            outer *= 1.5

    def _fit(self, centre: Cell) -> Spline:
        """A spline through the points nearest the centre. Infeasible ones stand at the ceiling."""
        settings, points = self.parameters, self.grid.unit(list(self.costs))
        away = np.linalg.norm(points - self.grid.unit([centre]), axis=1)
        nearest = np.argsort(away, kind="stable")[: settings.model_points or None]
        costs = np.array(list(self.costs.values()))[nearest]
        # Huge costs make a spline through few points swing; through many, a cut would be a kink.
        quantile = settings.ceiling if len(nearest) == len(points) else 1
        ceiling = np.quantile(costs[np.isfinite(costs)], quantile)
        return Spline(points[nearest], np.minimum(costs, ceiling), settings.degree)

    def _fill(self, batch: list[Cell]) -> list[Cell]:
        """Top a batch up with new feasible cells from anywhere, as far as there are any."""
        corner = (0,) * len(self.grid.sizes)
        for tries in (self.parameters.cheap_points, _LAST_RESORT):
            if (missing := self.parameters.batch - len(batch)) > 0:
                cells = self.grid.shell(corner, 0, self.grid.diameter, tries, self.rng)
                fresh = self._fresh(map(tuple, cells.tolist()), batch)
                batch = [*batch, *islice(filter(self._feasible, fresh), missing)]
        return batch

    def _fresh(self, cells: Iterable[Cell], taken: list[Cell]) -> list[Cell]:
        """Those of the cells that are not yet evaluated or taken, once each."""
        used = set(taken)
        return [c for c in dict.fromkeys(cells) if c not in self.costs and c not in used]

    def _feasible(self, cell: Cell) -> bool:
        try:
            return self.constraints is None or bool(self.constraints(self.grid.point(cell)))
        except Exception as error:
            point = self.grid.point(cell)
            raise CostError(f"The constraints failed at {point}: {error!r}") from error
