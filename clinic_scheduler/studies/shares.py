"""Sharing whole patients out in a given ratio."""

import heapq
from collections.abc import Sequence


def shares(total: int, weights: Sequence[float], least: Sequence[int] = ()) -> list[int]:
    """Whole numbers that add up to `total`, in the ratio of the weights. With none, they are even.

    Each is at its `least` if the total allows. This is Sainte-Laguë's method, under which no share
    shrinks as the total grows.
    """
    weights = weights if any(weights) else [1] * len(weights)
    given = [0] * len(weights)

    def claim(place: int) -> tuple[float, int]:
        is_short = bool(least) and given[place] < least[place]
        return 0 if is_short else (given[place] + 0.5) / weights[place], place

    claims = sorted(claim(place) for place, weight in enumerate(weights) if weight)
    for _ in range(total if claims else 0):
        given[place := claims[0][1]] += 1
        heapq.heapreplace(claims, claim(place))
    return given
