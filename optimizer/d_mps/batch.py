"""Evaluating a batch of points, here or through the caller's executor."""

from collections.abc import Callable, Iterator
from concurrent.futures import Executor, Future, wait

from optimizer.core.budget import Budget, CostError, calling_cost
from optimizer.d_mps.grid import Point

Cost = Callable[[Point], float]
_POLL_SECONDS = 0.1


def in_turn(
    points: list[Point], cost: Cost, budget: Budget[Point]
) -> Iterator[tuple[Point, float]]:
    """Record and yield each point's cost, for as long as the budget has room."""
    for point in points:
        if not budget.room():
            return
        with calling_cost(point):
            value = float(cost(point))
        budget.record(point, value)
        yield point, value


def side_by_side(
    points: list[Point], cost: Cost, budget: Budget[Point], executor: Executor
) -> Iterator[tuple[Point, float]]:
    """As `in_turn`, and in the same order, whichever point is ready first.

    A failure is raised only once the rest of the batch is recorded. On cancelling, the points
    that are ready are kept, and the others are not waited for.
    """
    futures = {point: executor.submit(cost, point) for point in points[: budget.room(len(points))]}
    failures = []
    try:
        for point, future in futures.items():
            if not _ready(future, budget):
                continue
            try:
                with calling_cost(point):
                    value = float(future.result())
                budget.record(point, value)
            except CostError as error:
                failures.append(error)
            else:
                yield point, value
    finally:
        for future in futures.values():
            future.cancel()
    if failures:
        raise failures[0]


def _ready(future: Future[float], budget: Budget[Point]) -> bool:
    """Wait for a result, unless the search has no more use for it."""
    while not future.done() and budget.room():
        wait([future], timeout=_POLL_SECONDS)
    return future.done()
