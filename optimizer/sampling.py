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


def spread_evenly(options: int, count: int, rng: np.random.Generator) -> NDArray[np.int64]:
    """`count` random indices below `options`, none repeated until all have been drawn."""
    return np.resize(rng.permutation(options), count)
