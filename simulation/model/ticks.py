"""Both engines count whole microseconds, so that times which tie on paper tie in the model."""

import numpy as np
from numpy.typing import NDArray

TICKS = 60_000_000
"""Ticks in a minute."""
NEVER = 1 << 47
"""Later than anything in a day; `limits.WORK_MINUTES` keeps every day far short of it."""
ABSENT = NEVER + 1
"""The time of an arrival or a call that does not happen."""

Ticks = NDArray[np.int64]
Interval = tuple[int, int]
"""From a start up to an end, in ticks."""


def to_ticks(minutes: NDArray[np.float64]) -> Ticks:
    """Minutes as the nearest whole ticks."""
    return np.rint(minutes * TICKS).astype(np.int64)
