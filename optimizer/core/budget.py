"""The account that every search keeps: what it has spent, its best, and when it must stop."""

import math
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any, Generic, TypeVar

from optimizer.core.parameters import check_number
from optimizer.core.progress import Cancel, OnProgress, Progress

Point = TypeVar("Point")
Found = TypeVar("Found")


class SearchError(RuntimeError):
    """A search could not go on. `result` is what it had found, if it had evaluated anything."""

    result: Any = None


class CostError(SearchError):
    """The cost function raised, or returned something that is not a cost."""


class InfeasibleError(SearchError):
    """The search found no feasible point."""


@contextmanager
def calling_cost(point: object) -> Iterator[None]:
    """Turn whatever the cost function raises into a CostError that names the point."""
    try:
        yield
    except Exception as error:
        cause = f"{type(error).__name__}: {error}"
        raise CostError(f"The cost function failed at {point}: {cause}") from error


class Budget(Generic[Point]):
    """Counts evaluations and keeps the best. A cost of infinity marks an infeasible point."""

    def __init__(
        self,
        max_evaluations: int | None,
        target: float | None,
        progress: OnProgress | None,
        cancel: Cancel | None,
    ) -> None:
        if max_evaluations is not None:
            check_number("max_evaluations", max_evaluations, 1)
        self.most = math.inf if max_evaluations is None else max_evaluations
        self._target = -math.inf if target is None else target
        self._progress = progress
        self._cancel = cancel
        self.best: Point
        self.value = math.inf
        self.evaluations = 0
        self.cancelled = False

    def room(self, wanted: int = 1) -> int:
        """How many of the wanted evaluations may be made. The first of a search always may."""
        if self.evaluations >= self.most or self.value <= self._target:
            return 0
        self.cancelled = self.cancelled or bool(self._cancel and self._cancel())
        if self.cancelled:
            return 0 if self.evaluations else min(wanted, 1)
        return int(min(wanted, self.most - self.evaluations))

    def record(self, point: Point, cost: float) -> None:
        if not cost > -math.inf:
            raise CostError(
                f"The cost function returned {cost} at {point}; NaN and -inf are not costs."
            )
        if cost < self.value or not self.evaluations:
            self.best, self.value = point, cost
        self.evaluations += 1

    def report(self, fraction: float = 0) -> None:
        """Tell of progress: `fraction` of the plan or the budget spent, whichever is more."""
        if self._progress:
            done = min(max(fraction, self.evaluations / self.most), 1.0)
            self._progress(Progress(done, self.evaluations, self.value))

    def settle(self, search: Callable[[], None], result: Callable[[], Found]) -> Found:
        """Run a search and return its result, or hand the result so far to its SearchError."""
        try:
            search()
        except SearchError as error:
            error.result = result() if self.evaluations else None
            raise
        self.report(0 if self.cancelled else 1)
        return result()
