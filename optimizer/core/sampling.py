"""Discriminative sampling: the better a candidate looks, the likelier it is to be evaluated."""

import numpy as np
from numpy.typing import NDArray


def inverse_cdf(
    weights: NDArray[np.float64], count: int, rng: np.random.Generator
) -> NDArray[np.int64]:
    """`count` indices, drawn with replacement in proportion to weights that are not negative.

    If every weight is 0, every index is as likely as any other.
    """
    cdf = np.cumsum(weights if weights.any() else np.ones(len(weights)))
    return np.searchsorted(cdf / cdf[-1], rng.random(count), side="right").astype(np.int64)


def pursue_mode(
    estimates: NDArray[np.float64], count: int, greed: float, rng: np.random.Generator
) -> list[int]:
    """Up to `count` distinct indices, drawn by how far their estimated cost lies below the worst.

    `greed`, from 0 (as in the thesis) to 1, is the further share of its chance that a candidate
    loses for each one that is ranked above it.
    """
    left = np.argsort(estimates, kind="stable")
    drawn = []
    for _ in range(min(count, len(left))):
        weights = (estimates.max() - estimates[left]) * (1 - greed) ** np.arange(len(left))
        rank = inverse_cdf(weights, 1, rng)[0]
        drawn.append(int(left[rank]))
        left = np.delete(left, rank)
    return drawn


def spread_evenly(options: int, count: int, rng: np.random.Generator) -> NDArray[np.int64]:
    """`count` random indices below `options`, none repeated until all have been drawn."""
    return np.resize(rng.permutation(options), count)
