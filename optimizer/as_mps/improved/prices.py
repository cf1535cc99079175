"""The prices that make a search keep its constraints, and how they adapt."""

import math

import numpy as np

from optimizer.core.racing import Judge, caution
from optimizer.core.trials import Floats, Trials

_RISE, _FALL = 2.0, 1.4
"""A price rises faster than it falls, so that the leader is feasible most of the time."""
_NEAR_THE_LIMIT = 0.25
"""In daily standard deviations. Further inside its limit, a constraint's price tells nothing."""
_LEAST_SPREAD = 0.5
"""A violation that has hardly varied yet is taken to vary so much."""
_LEAST_COST_SPREAD = 0.05
"""Likewise a cost, as a share of its mean."""
_LUCK_MEMORY = 8
"""The ranking days' luck is averaged over about so many iterations."""
_LUCK_DOUBT = 0.3
"""What is still unknown of it, in standard errors of the ranking days."""


class Pricer:
    """Keeps each of a `Judge`'s prices near the least that leaves the leader feasible.

    The leader can then slide along a limit, where a high price would hold it still.
    """

    def __init__(self, judge: Judge, trials: Trials) -> None:
        self._judge, self._trials = judge, trials
        self._luck: Floats | float = 0.0
        self._rounds = 0

    def start(self, scores: Floats) -> None:
        """From some plans' scores: a day's spread of each violation is worth one of the cost."""
        if scores[..., 1:].any():
            spreads = scores.std(axis=1).mean(axis=0)
            cost = max(spreads[0], _LEAST_COST_SPREAD * abs(scores[..., 0].mean()), 1e-3)
            self._judge.prices = cost / np.maximum(spreads[1:], _LEAST_SPREAD)

    def adapt(self, ranked: Floats, others: Floats, proof: float, may_fall: bool) -> None:
        """Set prices and margins by the leader's scores.

        Args:
            ranked: Its mean scores on the ranking days.
            others: Its daily scores on as many other days. They show how much kinder or harsher
                than most the ranking days are.
            proof: The days on which the final will judge it.
            may_fall: False near the end, when there is no time to recover from a price too low.
        """
        judge, violations = self._judge, others[:, 1:]
        self._rounds += 1
        surprise = violations.mean(axis=0) - ranked[1:] - self._luck
        self._luck = self._luck + surprise / min(self._rounds, _LUCK_MEMORY)
        spread = violations.std(axis=0)
        doubt = caution(self._trials, proof) + _LUCK_DOUBT / math.sqrt(len(others))
        judge.margins = self._luck + doubt * spread
        over = ranked[1:] + judge.margins
        falls = may_fall & (over > -_NEAR_THE_LIMIT * spread)
        judge.prices = judge.prices * np.where(over > 0, _RISE, np.where(falls, 1 / _FALL, 1))
