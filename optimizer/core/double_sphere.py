"""The double sphere: two reaches that move against each other.

After a success the small reach (S) grows and the big one (B) shrinks. After a run of failures
S shrinks and B grows. So one of them explores while the other refines, and either may be the
longer.
"""

from dataclasses import dataclass
from enum import IntEnum


class Turn(IntEnum):
    """Which way the small reach moves. The big reach moves the other way."""

    FAILURE = -1
    NONE = 0
    SUCCESS = 1


@dataclass
class Streak:
    """Counts failures in a row; every `patience` (n_alpha) of them turn the reaches."""

    patience: int
    failures: int = 0

    def turn(self, improved: bool) -> Turn:
        if improved:
            self.failures = 0
            return Turn.SUCCESS
        self.failures += 1
        return Turn.NONE if self.failures % self.patience else Turn.FAILURE


@dataclass
class DoubleSphere:
    """Two radii from `least` to `most`, which change by `factor` (alpha, below 1) at a turn."""

    small: float
    big: float
    least: float
    most: float
    factor: float

    def turn(self, turn: Turn) -> None:
        if turn is Turn.FAILURE and self.small <= self.least and self.big >= self.most:
            # The bounce-back: B starts again from the centre and sweeps outward, shell by shell.
            self.big = self.least
            return
        self.small = min(max(self.small / self.factor**turn, self.least), self.most)
        self.big = min(max(self.big * self.factor**turn, self.least), self.most)
