"""Random numbers addressed by a key rather than taken from a stream.

Each draw is a hash of what it is for, so it is the same whatever else is drawn, in whatever
order and on however many cores. The hash is SplitMix64 (Steele, Lea and Flood, 2014).
"""

import math
from typing import Any

import numpy as np
from numpy.typing import NDArray

from simulation.jit import part
from simulation.model.ticks import TICKS

Key = np.uint64
FIXED, ERLANG, GAMMA, LOGNORMAL, UNIFORM, TRIANGULAR, EMPIRICAL, NORMAL = range(8)
LAW = np.dtype(
    [
        ("kind", "i8"),
        ("a", "f8"),  # The distribution's parameters.
        ("b", "f8"),
        ("c", "f8"),
        ("chance", "f8"),  # That it happens at all.
        ("draw", "i8"),  # It lies on this `Branch`, or with -1 on none.
        ("low", "f8"),
        ("high", "f8"),
        ("own", "i8"),  # Whether it is a reason for a patient to come.
    ]
)
"""How long an activity or an absence takes, and whether it happens."""
_LONGEST_MINUTES = 100_000.0


@part
def branch(key: Key, index: int) -> Key:
    """The key of the index-th thing below this one."""
    z = key + np.uint64(index + 1) * np.uint64(0x9E3779B97F4A7C15)
    z = (z ^ (z >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    z = (z ^ (z >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return z ^ (z >> np.uint64(31))


@part
def uniform(key: Key, index: int) -> float:
    """A uniform number, strictly between 0 and 1."""
    return (float(np.int64(branch(key, index) >> np.uint64(12))) + 0.5) * 2.0**-52


@part
def normal(key: Key, index: int) -> float:
    """A standard normal number, by Marsaglia's polar method."""
    own, attempt = branch(key, index), 0
    x, square = 0.0, 1.0
    while square >= 1:
        x, y = 2 * uniform(own, attempt) - 1, 2 * uniform(own, attempt + 1) - 1
        square = x * x + y * y
        attempt += 2
    return x * math.sqrt(-2 * math.log(square) / square)


@part
def _gamma(key: Key, shape: float) -> float:
    """Marsaglia and Tsang's method (2000), at scale 1."""
    boost = uniform(key, 1) ** (1 / shape) if shape < 1 else 1.0
    d = (shape + 1 if shape < 1 else shape) - 1 / 3
    index = 2
    while True:
        x = normal(key, index)
        v = (1 + x / math.sqrt(9 * d)) ** 3
        if v > 0 and math.log(uniform(key, index + 1)) < x * x / 2 + d - d * v + d * math.log(v):
            return float(boost * d * v)
        index += 2


@part
def _minutes(key: Key, law: Any, recorded: NDArray[np.float64]) -> float:
    a: float = law.a
    b: float = law.b
    c: float = law.c
    if law.kind == ERLANG:
        product = uniform(key, 1) * (uniform(key, 2) if a > 1 else 1.0)
        phases = 2
        while phases < a:
            phases += 1
            product *= uniform(key, phases)
        return -b * math.log(product)
    if law.kind == GAMMA:
        return b * _gamma(key, a)
    if law.kind == LOGNORMAL:
        return math.exp(a + b * normal(key, 1))
    if law.kind == NORMAL:
        attempt = 1
        while a + b * normal(key, attempt) <= 0:
            attempt += 1
        return a + b * normal(key, attempt)
    u = uniform(key, 1)
    if law.kind == UNIFORM:
        return a + u * (b - a)
    if law.kind == TRIANGULAR:
        if u * (c - a) < b - a:
            return a + math.sqrt(u * (c - a) * (b - a))
        return c - math.sqrt((1 - u) * (c - a) * (c - b))
    if law.kind == EMPIRICAL:
        return float(recorded[int(a) + int(u * b)])
    return a


@part
def duration(key: Key, law: Any, recorded: NDArray[np.float64]) -> int:
    """A length in ticks: at least 1, or 0 if it does not happen."""
    if law.chance < 1 and uniform(key, 0) >= law.chance:
        return 0
    return max(1, int(min(_minutes(key, law, recorded), _LONGEST_MINUTES) * TICKS + 0.5))
