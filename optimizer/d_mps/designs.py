"""The three test problems of section 3.6."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass

from optimizer.d_mps.batch import Cost
from optimizer.d_mps.grid import Point
from optimizer.d_mps.parameters import DesignParameters


@dataclass(frozen=True)
class Design:
    """A problem with the `evaluations` and the `published` settings that the thesis gave it."""

    names: tuple[str, ...]
    variables: tuple[Sequence[float], ...]
    cost: Cost
    evaluations: int
    published: DesignParameters
    feasible: Callable[[Point], bool] | None = None


def camel(point: Point) -> float:
    """The six-hump camel function, equation 3-2."""
    x, y = point
    return float(4 * x**2 - 2.1 * x**4 + x**6 / 3 + x * y - 4 * y**2 + 4 * y**4)


def gear_error(point: Point) -> float:
    """The squared error of a gear train's ratio, equation 3-4."""
    d, b, a, f = point
    return float((1 / 6.931 - d * b / (a * f)) ** 2)


def vessel_cost(point: Point) -> float:
    """Material, forming and welding of a pressure vessel, equation 3-5."""
    shell, head, radius, length = point
    material = 0.6224 * shell * radius * length + 1.7781 * head * radius**2
    return float(material + 3.1661 * shell**2 * length + 19.84 * shell**2 * radius)


def vessel_holds(point: Point) -> bool:
    """Whether the walls are thick enough, and the vessel holds 750 cubic feet."""
    shell, head, radius, length = point
    volume = math.pi * radius**2 * (length + 4 / 3 * radius)
    return bool(shell >= 0.0193 * radius and head >= 0.00954 * radius and volume >= 750 * 1728)


def _fractions(first: int, last: int, parts: int) -> tuple[float, ...]:
    return tuple(count / parts for count in range(first, last + 1))


DESIGNS = {
    "camel": Design(
        ("x", "y"), (_fractions(-200, 200, 100),) * 2, camel, 60, DesignParameters.published()
    ),
    "gear": Design(
        ("teeth d", "teeth b", "teeth a", "teeth f"),
        (range(12, 61),) * 4,
        gear_error,
        2000,
        DesignParameters.published(cheap_points=1250, small_radius=0.33, factor=0.7, patience=7),
    ),
    "vessel": Design(
        ("shell", "head", "radius", "length"),
        (
            _fractions(16, 22, 16),
            _fractions(10, 16, 16),
            _fractions(250, 1500, 10),
            _fractions(250, 2400, 10),
        ),
        vessel_cost,
        400,
        DesignParameters.published(small_radius=0.65, factor=0.55, patience=2),
        vessel_holds,
    ),
}
