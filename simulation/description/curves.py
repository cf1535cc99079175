"""The density, cumulative share and quantiles of a duration."""

import math
from statistics import NormalDist

import numpy as np
from numpy.typing import ArrayLike, NDArray

from simulation.description.distributions import Duration

Floats = NDArray[np.float64]

_TINY = 1e-300
_PRECISION = 1e-14
_NEARLY_NORMAL = 100_000
"""From this gamma shape on, the cube root is normal to within 1e-7 (Wilson and Hilferty)."""


def density(duration: Duration, minutes: ArrayLike) -> Floats:
    """Chance per minute. Recorded times give their histogram; a fixed time has none, so 0."""
    x = np.asarray(minutes, dtype=np.float64)
    if not duration.spread:
        return np.zeros_like(x)
    positive = np.maximum(x, _TINY)
    match duration.distribution, duration.parameters:
        case "uniform", (low, high):
            return np.where((low <= x) & (x <= high), 1 / (high - low), 0.0)
        case "triangular", (low, mode, high):
            return np.asarray(np.interp(x, [low, mode, high], [0, 2 / (high - low), 0], 0, 0))
        case "empirical", values:
            heights, edges = np.histogram(values, bins="sturges", density=True)
            index = np.clip(np.searchsorted(edges, x, side="right") - 1, 0, len(heights) - 1)
            return np.where((edges[0] <= x) & (x <= edges[-1]), heights[index], 0.0)
        case "normal", (mean, sd):
            z = np.clip((x - mean) / sd, -40, 40)
            heights = np.exp(-z * z / 2) / (sd * math.sqrt(2 * math.pi) * _kept(mean, sd))
        case "lognormal", _:
            mu, sigma = _log_moments(duration)
            z = (np.log(positive) - mu) / sigma
            heights = np.exp(-z * z / 2) / (positive * sigma * math.sqrt(2 * math.pi))
        case _:
            shape, scale = _shape_and_scale(duration)
            heights = np.exp(_log_gamma_term(shape, positive / scale) - np.log(positive))
    return np.where(x > 0, heights, 0.0)


def cumulative(duration: Duration, minutes: ArrayLike) -> Floats:
    """The chance of taking at most so many minutes."""
    x = np.asarray(minutes, dtype=np.float64)
    if not duration.spread:
        return np.where(x >= duration.parameters[0], 1.0, 0.0)
    positive = np.clip(x, _TINY, 1e100)
    match duration.distribution, duration.parameters:
        case "uniform", (low, high):
            return np.clip((x - low) / (high - low), 0, 1)
        case "triangular", (low, mode, high):
            rising = (np.clip(x, low, mode) - low) ** 2 / max(mode - low, _TINY)
            to_come = (high - np.clip(x, mode, high)) ** 2 / max(high - mode, _TINY)
            return np.asarray((rising + high - mode - to_come) / (high - low))
        case "empirical", values:
            return np.asarray(np.searchsorted(np.sort(values), x, side="right") / len(values))
        case "normal", (mean, sd):
            shares = 1 - _normal_share((mean - positive) / sd) / _kept(mean, sd)
        case "lognormal", _:
            mu, sigma = _log_moments(duration)
            shares = _normal_share((np.log(positive) - mu) / sigma)
        case _:
            shape, scale = _shape_and_scale(duration)
            shares = _gamma_share(shape, positive / scale)
    return np.where(x > 0, shares, 0.0)


def quantile(duration: Duration, share: float) -> float:
    """The fewest minutes within which this share is done. The share lies between 0 and 1."""
    if not 0 < share < 1:
        raise ValueError(f"A share must lie between 0 and 1, not {share}.")
    if not duration.spread:
        return duration.parameters[0]
    if duration.values:
        return float(np.quantile(duration.values, share, method="inverted_cdf"))
    if duration.distribution == "lognormal":
        return math.exp(NormalDist(*_log_moments(duration)).inv_cdf(share))
    # Markov's inequality bounds the answer. Each round narrows it to one step of a grid.
    low, high = _TINY, duration.average / (1 - share)
    for _ in range(8):
        grid = np.geomspace(low, high, 128)
        index = int(np.clip(np.searchsorted(cumulative(duration, grid), share), 1, len(grid) - 1))
        low, high = grid[index - 1], grid[index]
    return float(high)


def _kept(mean: float, sd: float) -> float:
    """The share of a normal's draws that are positive."""
    return NormalDist().cdf(mean / sd)


def _shape_and_scale(duration: Duration) -> tuple[float, float]:
    shape = duration.k or (duration.average / max(duration.spread, 1e-6 * duration.average)) ** 2
    return shape, duration.average / shape


def _log_moments(duration: Duration) -> tuple[float, float]:
    variance = max(math.log1p((duration.spread / duration.average) ** 2), 1e-12)
    return math.log(duration.average) - variance / 2, math.sqrt(variance)


def _normal_share(z: Floats) -> Floats:
    return np.asarray(np.frompyfunc(math.erfc, 1, 1)(-z / math.sqrt(2)), dtype=np.float64) / 2


def _log_gamma_term(shape: float, x: Floats) -> Floats:
    return shape * np.log(x) - x - math.lgamma(shape)


def _gamma_share(shape: float, x: Floats) -> Floats:
    """The regularised lower incomplete gamma function."""
    if shape >= _NEARLY_NORMAL:
        variance = 1 / (9 * shape)
        return _normal_share((np.cbrt(x / shape) - 1 + variance) / math.sqrt(variance))
    flat = np.atleast_1d(x)
    shares = np.exp(_log_gamma_term(shape, flat))
    below = flat < shape + 1
    shares[below] *= _series(shape, flat[below])
    shares[~below] = 1 - shares[~below] * _continued_fraction(shape, flat[~below])
    return np.clip(shares, 0, 1).reshape(np.shape(x))


def _series(shape: float, x: Floats) -> Floats:
    term = np.full_like(x, 1 / shape)
    total = term.copy()
    while np.any(term > total * _PRECISION):
        shape += 1
        term *= x / shape
        total += term
    return total


def _continued_fraction(shape: float, x: Floats) -> Floats:
    """Of the upper tail, by Lentz's method."""
    b = x + 1 - shape
    c, d = np.full_like(x, 1 / _TINY), 1 / b
    total = d.copy()
    for n in range(1, 10_000):
        a = n * (shape - n)
        b = b + 2
        c, d = b + a / c, 1 / (b + a * d)
        total *= c * d
        if not np.any(np.abs(c * d - 1) > _PRECISION):
            break
    return total
