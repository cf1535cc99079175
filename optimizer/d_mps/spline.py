"""The cheap stand-in for the cost function."""

import math
from functools import reduce
from itertools import combinations_with_replacement

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]


def distances(points: Array, others: Array) -> Array:
    """From each of the points to each of the others."""
    squares = (points**2).sum(axis=1)[:, None] + (others**2).sum(axis=1) - 2 * points @ others.T
    return np.asarray(np.sqrt(np.maximum(squares, 0)))


class Spline:
    """Passes through every given point, with a radial term for each.

    Of degree 0 it is the linear spline of equation 3-1, a weighted sum of distances. Otherwise it
    adds cubed distances to a polynomial of that degree, or of the highest that the points can fix.
    """

    def __init__(self, points: Array, costs: Array, degree: int) -> None:
        self._middle = points.mean(axis=0)
        self._scale = np.abs(points - self._middle).max() or 1.0
        self._points = (points - self._middle) / self._scale
        count, variables = points.shape
        while degree and math.comb(variables + degree, degree) >= count:
            degree -= 1
        self._degree = degree
        self._coefficients = self._solve((costs - costs.min()) / (np.ptp(costs) or 1.0))

    def __call__(self, points: Array) -> Array:
        """Estimated costs, on a scale from 0 at the best given point to 1 at the worst."""
        return self._terms((points - self._middle) / self._scale) @ self._coefficients

    def _solve(self, costs: Array) -> Array:
        terms = self._terms(self._points)
        count, size = terms.shape
        system = np.zeros((size, size))
        system[:count], system[:, :count] = terms, terms.T
        # The ridge keeps the system solvable where the points lie in a line or a plane.
        system[np.diag_indices(size)] += np.where(np.arange(size) < count, 1e-12, -1e-10)
        return np.asarray(np.linalg.solve(system, np.pad(costs, (0, size - count))), dtype=float)

    def _terms(self, points: Array) -> Array:
        away = distances(points, self._points)
        if not self._degree:
            return away
        factors = np.column_stack([np.ones(len(points)), points])
        products = np.array(
            list(combinations_with_replacement(range(factors.shape[1]), self._degree))
        )
        polynomial = reduce(np.multiply, (factors[:, column] for column in products.T))
        return np.hstack([away * away * away, polynomial])
