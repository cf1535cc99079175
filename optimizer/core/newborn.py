"""New-born agents, put together from what the good solutions agree on."""

import math
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from optimizer.core.memory import Places, Solution

FREE = -1
"""The place of an item that has none yet."""


def place_shares(solutions: Sequence[Solution], places: int) -> NDArray[np.float64]:
    """N: by item and place, the share of the solutions that have that item there."""
    items = np.arange(len(solutions[0].places))
    counts = np.zeros((len(items), places))
    for solution in solutions:
        counts[items, solution.places] += 1
    return counts / len(solutions)


def quorum(stage: float) -> float:
    """Equation 4-16: the share that fixes an item, when `stage` of the search has gone by."""
    return math.exp(stage - 1)


def assign(shares: NDArray[np.float64], room: Places, least: float = 0) -> Places:
    """Give items their places, highest share first, while places have room.

    With a `quorum` as `least` this is equation 4-15; without one it is the greedy assignment of
    section 4.4.8. An item stays FREE if no place where it has been seen is left for it.
    """
    places = [FREE] * len(shares)
    left = room.tolist()
    items, spots = np.nonzero((shares >= least) & (shares > 0))
    order = np.argsort(-shares[items, spots], kind="stable")
    for item, spot in zip(items[order].tolist(), spots[order].tolist(), strict=True):
        if places[item] == FREE and left[spot]:
            places[item] = spot
            left[spot] -= 1
    return np.array(places, dtype=np.int64)


def fill_at_random(
    places: Places, room: Places, allowed: NDArray[np.bool_], rng: np.random.Generator
) -> Places:
    """Give each FREE item a random place that is `allowed` to it and has room.

    An item whose places are all full gets one of them nonetheless.
    """
    filled = places.copy()
    left = room - np.bincount(places[places != FREE], minlength=len(room))
    for item in rng.permutation(np.flatnonzero(places == FREE)):
        options = np.flatnonzero(allowed[item] & (left > 0))
        if not len(options):
            options = np.flatnonzero(allowed[item])
        filled[item] = options[rng.integers(len(options))]
        left[filled[item]] -= 1
    return filled
