"""The families of appointment rules, as in section 6.2.2 of Sharif's thesis (2007).

A rule is made of blocks of patients who share a time, and the intervals between those times.
The seventh family, variable intervals, has two shapes, and so two entries here.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from clinic_scheduler.studies.rules.hours import Minutes

Settings = dict[str, Any]


def single_block(n: int) -> Minutes:
    return np.zeros(n)


def blocks(n: int, interval: float, block: int = 1, initial: int | None = None) -> Minutes:
    """`initial` patients at the start, and then `block` of them after each interval."""
    after_the_first = np.arange(n) - (initial or block)
    return np.maximum(after_the_first // block + 1, 0) * float(interval)


def variable_blocks(n: int, interval: float, sizes: tuple[int, ...]) -> Minutes:
    """Blocks of these sizes in turn, over and over."""
    ends = np.cumsum(np.resize(sizes, n))
    return np.asarray(np.searchsorted(ends, np.arange(n), side="right") * interval, dtype=float)


def widening(n: int, interval: float, spread: float) -> Minutes:
    """Gaps that grow evenly from (1 - spread) to (1 + spread) times the interval."""
    return _spaced(n, interval, 1 + spread * _positions(n))


def dome(n: int, interval: float, spread: float) -> Minutes:
    """Gaps on a parabola: the first and last are (1 - spread) times its top."""
    return _spaced(n, interval, 1 - spread * _positions(n) ** 2)


def _positions(n: int) -> Minutes:
    """Where each gap between n patients lies, from -1 for the first to 1 for the last."""
    return np.linspace(-1, 1, n - 1) if n > 2 else np.zeros(max(n - 1, 0))


def _spaced(n: int, interval: float, weights: Minutes) -> Minutes:
    """Gaps in proportion to the weights, with `interval` as their mean."""
    gaps = weights / weights.mean() if weights.any() else np.ones_like(weights)
    return np.concatenate([[0], np.cumsum(gaps * interval)])[:n]


@dataclass(frozen=True)
class Family:
    """`offsets` gives n patients' minutes after the start.

    `shapes` gives the settings other than the interval that are worth trying when so many
    staff work side by side, the textbook's first.
    """

    title: str
    offsets: Callable[..., Minutes]
    shapes: Callable[[int], list[Settings]]

    @property
    def settings(self) -> tuple[str, ...]:
        return () if self.offsets is single_block else ("interval", *self.shapes(1)[0])


FAMILIES = {
    "single-block": Family("Single block", single_block, lambda staff: [{}]),
    "individual": Family("Individual", blocks, lambda staff: [{}]),
    "bailey-welch": Family(
        "Bailey-Welch",
        blocks,
        lambda staff: [{"initial": n} for n in (staff + 1, 2 * staff + 1, 3 * staff + 1)],
    ),
    "multiple-block": Family(
        "Multiple block", blocks, lambda staff: [{"block": n * staff} for n in (2, 3, 4)]
    ),
    "multiple-block-initial": Family(
        "Multiple block with an initial block",
        blocks,
        lambda staff: [
            {"block": block * staff, "initial": initial * staff}
            for block, initial in ((2, 3), (2, 4), (3, 4))
        ],
    ),
    "variable-block": Family(
        "Variable block",
        variable_blocks,
        lambda staff: [
            {"sizes": tuple(n * staff for n in sizes)} for sizes in ((3, 2, 1), (2, 1), (2, 1, 1))
        ],
    ),
    "widening": Family(
        "Variable interval, widening", widening, lambda staff: [{"spread": 0.5}, {"spread": 0.25}]
    ),
    "dome": Family(
        "Variable interval, dome", dome, lambda staff: [{"spread": 0.5}, {"spread": 0.8}]
    ),
}


def patients_per_interval(settings: Settings) -> float:
    sizes = settings.get("sizes") or (settings.get("block", 1),)
    return float(sum(sizes) / len(sizes))
