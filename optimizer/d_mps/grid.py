"""The points that D-MPS may propose, and the cheap points that it draws from them."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

Point = tuple[Any, ...]
"""One of the caller's values for each variable."""
Cell = tuple[int, ...]
"""A point, as the index of each of its values."""
Cells = NDArray[np.int64]


class Grid:
    """Each variable spans 0 to 1, in equal steps from one value to the next.

    Radii are measured on the ellipsoid of section 3.7, in which a variable with fewer values
    counts for less, so that a small sphere still lets it change.
    """

    def __init__(self, variables: Sequence[Sequence[Any]]) -> None:
        self.values = [list(values) for values in variables]
        self._indices = [{value: i for i, value in enumerate(each)} for each in self.values]
        if not self.values:
            raise ValueError("There must be at least one variable.")
        for number, (values, indices) in enumerate(zip(self.values, self._indices, strict=True), 1):
            if not values or len(indices) < len(values):
                raise ValueError(f"Variable {number} needs at least one value, and none twice.")
        self.sizes = np.array([len(values) for values in self.values])
        self._unit_steps = 1 / np.maximum(self.sizes - 1, 1)
        self._steps = self._unit_steps * np.sqrt(self.sizes / self.sizes.max())
        self.diameter = float(np.linalg.norm(self._steps * (self.sizes - 1)))

    def point(self, cell: Cell) -> Point:
        return tuple([values[index] for values, index in zip(self.values, cell, strict=True)])

    def cell(self, point: Sequence[Any]) -> Cell:
        try:
            return tuple(each[value] for each, value in zip(self._indices, point, strict=True))
        except (KeyError, ValueError):
            raise ValueError(
                f"{point} does not have one of its values for each variable."
            ) from None

    def unit(self, cells: Sequence[Cell]) -> NDArray[np.float64]:
        """Cells as coordinates from 0 to 1."""
        return np.asarray(np.array(cells) * self._unit_steps)

    def least_radius(self, count: int) -> float:
        """R_min: the radius that reaches `count` points along the axes."""
        along_axes = np.outer(self._steps, np.arange(2, count + 2) // 2)
        return min(float(np.sort(along_axes, axis=None)[count - 1]), self.diameter)

    def shell(
        self, centre: Cell, inner: float, outer: float, count: int, rng: np.random.Generator
    ) -> Cells:
        """About `count` random cells from `inner` to `outer` away; all of them if there are few."""
        outer *= 1 + 1e-9
        middle, reach = np.array(centre), (outer / self._steps).astype(np.int64)
        low, stop = np.maximum(middle - reach, 0), np.minimum(middle + reach + 1, self.sizes)
        sides = (stop - low).tolist()
        whole = math.prod(sides) <= 4 * count
        if whole:
            cells = low + _box(sides)[rng.permutation(math.prod(sides))]
        else:
            cells = rng.integers(low, stop, (4 * count, len(middle)))
        away = self._distances(cells - middle)
        inside = cells[(inner <= away) & (away <= outer)]
        if not whole and len(inside) < count / 4:
            # In many dimensions a ball fills almost none of its box, so draw the corners in.
            far = away > outer
            scale = rng.uniform(inner, outer, far.sum()) / away[far]
            offsets = (cells[far] - middle) * scale[:, None]
            drawn_in = middle + np.floor(offsets + rng.random(offsets.shape)).astype(np.int64)
            inside = np.concatenate([inside, drawn_in])
        return np.asarray(inside[:count] if not whole else inside)

    def _distances(self, offsets: Cells) -> NDArray[np.float64]:
        return np.asarray(np.sqrt(offsets**2 @ self._steps**2))


def _box(sides: list[int]) -> Cells:
    """Every cell of a box, in any number of dimensions."""
    strides = np.cumprod([1, *sides[:-1]])
    return np.asarray(np.arange(math.prod(sides))[:, None] // strides % sides)
