"""The symmetric travelling salesman problem."""

import numpy as np
from numpy.typing import ArrayLike, NDArray

from optimizer.core.ordering import Order, Ordering

Array = NDArray[np.float64]
_LONGEST = 1e15
_STARTS = 25
_NEAREST = 10


def round_trip(distances: ArrayLike) -> Ordering:
    """The problem of visiting every city of a symmetric table of distances, and coming back.

    It starts from farthest-insertion tours, the first of them grown from the longest edge.
    """
    table = checked_distances(distances)
    size = len(table)
    others = np.argsort(table + np.diag(np.full(size, np.inf)), axis=1, kind="stable")
    nearest = others[:, : min(_NEAREST, size - 1)].copy()

    def improve(tour: Order) -> Order:
        from optimizer.tsp_mps.descent import descend

        return _oriented(descend(tour, table, nearest))

    firsts = (table.argmax() // size + np.arange(_STARTS) * size // _STARTS) % size
    return Ordering(
        size,
        lambda tour: table[tour[:-1], tour[1:]].sum() + table[tour[-1], tour[0]],
        starts=[_farthest_insertion(table, first) for first in dict.fromkeys(firsts.tolist())],
        improve=improve,
    )


def checked_distances(distances: ArrayLike) -> Array:
    """A copy of the table with a diagonal of zeros. Cities are counted from 1 in its errors."""
    table = np.array(distances, dtype=float, order="C")
    if table.ndim != 2 or not len(table) == table.shape[1] > 0:
        raise ValueError("The distances must be a square table, with at least one city.")
    np.fill_diagonal(table, 0)
    for wrong, cause in (
        (~(np.abs(table) <= _LONGEST), f"is not a number within {_LONGEST:g} of 0"),
        (~np.isclose(table, table.T, rtol=1e-9, atol=0), "differs from the distance back"),
    ):
        if wrong.any():
            city, other = np.argwhere(wrong)[0] + 1
            raise ValueError(f"The distance from city {city} to city {other} {cause}.")
    return np.asarray((table + table.T) / 2)


def _farthest_insertion(table: Array, first: int) -> Order:
    """Again and again, put the city farthest from the tour where it adds least."""
    tour, away = np.array([first]), table[first].copy()
    away[first] = -np.inf
    while len(tour) < len(table):
        city, following = away.argmax(), np.roll(tour, -1)
        detours = table[city, tour] + table[city, following] - table[tour, following]
        tour = np.insert(tour, detours.argmin() + 1, city)
        away = np.minimum(away, table[city])
        away[city] = -np.inf
    return _oriented(tour)


def _oriented(tour: Order) -> Order:
    """Of a tour's two directions, the one that leaves city 0 for its lower-numbered neighbour.

    The agents remember cities by position, so they must all travel the same way round.
    """
    home = tour.argmin()
    return tour if tour[(home + 1) % len(tour)] <= tour[home - 1] else tour[::-1]
