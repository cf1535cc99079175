"""Compiled local search for tours: 2-opt and Or-opt moves that join a city to a near one."""

import numpy as np
from numpy.typing import NDArray

from optimizer.core.compiling import compiled

Array = NDArray[np.float64]
Ints = NDArray[np.int64]
_LONGEST_RUN = 3


@compiled
def descend(tour: Ints, table: Array, nearest: Ints) -> Ints:
    """Improve the tour in place until no such move helps, and return it."""
    places = np.empty_like(tour)
    for position in range(len(tour)):
        places[tour[position]] = position
    improved = len(tour) > 3
    while improved:
        improved = False
        for city in range(len(tour)):
            for way in (1, -1):
                improved |= _two_opt(tour, places, table, nearest, city, way)
                improved |= _or_opt(tour, places, table, nearest, city, way)
    return tour


@compiled
def _two_opt(tour: Ints, places: Ints, table: Array, nearest: Ints, city: int, way: int) -> bool:
    """Replace the edge that leaves a city one way round with a shorter one, if that pays."""
    after = _at(tour, places[city] + way)
    for other in nearest[city]:
        if table[city, other] >= table[city, after]:
            break
        beyond = _at(tour, places[other] + way)
        old = table[city, after], table[other, beyond], 0.0
        if _pays(old, (table[city, other], table[after, beyond], 0.0)):
            _reverse(tour, places, after, other, way)
            return True
    return False


@compiled
def _or_opt(tour: Ints, places: Ints, table: Array, nearest: Ints, city: int, way: int) -> bool:
    """Move a short run that starts at a city, so that the city is next to a near one."""
    before = _at(tour, places[city] - way)
    for length in range(1, min(_LONGEST_RUN, len(tour) - 3) + 1):
        end = _at(tour, places[city] + way * (length - 1))
        after = _at(tour, places[end] + way)
        freed = table[before, city] + table[end, after] - table[before, after]
        for other in nearest[city]:
            if table[city, other] >= freed:
                break
            for side in (way, -way):
                beside = _at(tour, places[other] + side)
                old = table[before, city], table[end, after], table[other, beside]
                new = table[before, after], table[city, other], table[end, beside]
                ahead = min(_steps(places, city, other, way), _steps(places, city, beside, way))
                if ahead >= length and _pays(old, new):
                    passed = other if side == way else beside
                    _reverse(tour, places, city, passed, way)
                    _reverse(tour, places, passed, after, way)
                    if side == way:
                        _reverse(tour, places, end, city, way)
                    return True
    return False


@compiled
def _pays(old: tuple[float, float, float], new: tuple[float, float, float]) -> bool:
    """Whether the new edges are shorter than the old by more than rounding could explain."""
    size = abs(old[0]) + abs(old[1]) + abs(old[2]) + abs(new[0]) + abs(new[1]) + abs(new[2])
    return old[0] + old[1] + old[2] - new[0] - new[1] - new[2] > 1e-14 * size


@compiled
def _at(tour: Ints, position: int) -> int:
    return int(tour[position if position < len(tour) else position - len(tour)])


@compiled
def _steps(places: Ints, city: int, other: int, way: int) -> int:
    """How many steps lead from one city to another, one way round."""
    steps = int(way * (places[other] - places[city]))
    return steps if steps >= 0 else steps + len(places)


@compiled
def _reverse(tour: Ints, places: Ints, first: int, last: int, way: int) -> None:
    """Reverse the stretch from one city to another, one way round."""
    start, stop = places[first], places[last]
    for step in range((_steps(places, first, last, way) + 1) // 2):
        here, there = (start + way * step) % len(tour), (stop - way * step) % len(tour)
        tour[here], tour[there] = tour[there], tour[here]
        places[tour[here]], places[tour[there]] = here, there
