"""How long something takes."""

import math
import statistics
from collections.abc import Sequence
from typing import Annotated, Any, Literal

from pydantic import Field

from simulation.description import limits
from simulation.description.fields import Description, Minutes, PositiveMinutes, Whole

Distribution = Literal[
    "erlang", "gamma", "lognormal", "uniform", "triangular", "fixed", "empirical"
]
PARAMETERS: dict[Distribution, tuple[str, ...]] = {
    "erlang": ("mean", "k"),
    "gamma": ("mean", "sd"),
    "lognormal": ("mean", "sd"),
    "uniform": ("min", "max"),
    "triangular": ("min", "mode", "max"),
    "fixed": ("mean",),
    "empirical": ("values",),
}


class Duration(Description):
    """A random number of minutes. Only the `PARAMETERS` of its distribution are set."""

    distribution: Distribution
    mean: PositiveMinutes | None = None
    k: Annotated[Whole, Field(ge=1, le=10_000)] | None = None
    sd: Minutes | None = None
    min: Minutes | None = None
    mode: Minutes | None = None
    max: PositiveMinutes | None = None
    values: (
        Annotated[
            tuple[PositiveMinutes, ...], Field(min_length=1, max_length=limits.RECORDED_TIMES)
        ]
        | None
    ) = None

    @property
    def parameters(self) -> Sequence[float]:
        """The parameters in the order of `PARAMETERS`; for `empirical`, the values."""
        given: list[Any] = [getattr(self, key) for key in PARAMETERS[self.distribution]]
        return self.values or given

    @property
    def average(self) -> float:
        return self.mean or statistics.fmean(self.parameters)

    @property
    def spread(self) -> float:
        """The standard deviation."""
        match self.distribution, self.parameters:
            case "erlang", (mean, k):
                return mean / math.sqrt(k)
            case "gamma" | "lognormal", (_, sd):
                return sd
            case "uniform", (low, high):
                return (high - low) / math.sqrt(12)
            case "triangular", (low, mode, high):
                return math.hypot(high - low, high - mode, mode - low) / 6
            case _, values:
                average = self.average
                return math.sqrt(statistics.fmean((value - average) ** 2 for value in values))
