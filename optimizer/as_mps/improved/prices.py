"""The prices that make a search keep its constraints, and how they adapt."""

import math

import numpy as np

from optimizer.core.racing import Judge, caution
from optimizer.core.trials import Floats, Trials

_FIRST_WIDTH, _LAST_WIDTH = 0.4, 0.04
"""In daily standard deviations. A wide penalty lets the leader roam, and a narrow one holds it."""
_MOST_FALL, _MOST_RISE = 0.6, 2.0
"""Bounds on a price's factor in one iteration, as the leader may not have settled yet."""
_INSISTING = 0.6
"""From this stage on, a leader beyond a limit gets the full rise: the final needs it inside."""
_FIRST_PRICE = 0.5
"""At first, a day's spread of a violation is worth so many of the cost."""
_HIGHEST = 100
"""A multiple of the first price. Beyond it, the noise of a violation drowns every gain."""
_LEAST_SPREAD = 0.5
"""A violation that has hardly varied yet is taken to vary so much."""
_LEAST_COST_SPREAD = 0.05
"""Likewise a cost, as a share of its mean."""
_FINAL_MARGINS = (0, 0.4, 0.7, 1, 1.5, 2.5)
"""Multiples of the search's margin. Finalists span them, as the true levels are still in doubt."""
_LUCK_MEMORY = 8
"""The ranking days' luck is averaged over about so many iterations."""
_LUCK_DOUBT = 0.3
"""What is still unknown of it, in standard errors of the ranking days."""


class Pricer:
    """Sets a `Judge`'s prices by the method of multipliers, so the leader ends at its limits."""

    def __init__(self, judge: Judge, trials: Trials) -> None:
        self._judge, self._trials = judge, trials
        self._luck: Floats | float = 0.0
        self._spreads: Floats | float = 0.0
        self._highest: Floats | float = 0.0
        self._spare: Floats | float = 0.0
        self._rounds = 0

    def start(self, scores: Floats) -> None:
        """Set the first prices and widths, by how some plans' scores vary from day to day."""
        if scores[..., 1:].any():
            spreads = scores.std(axis=1).mean(axis=0)
            cost = max(spreads[0], _LEAST_COST_SPREAD * abs(scores[..., 0].mean()), 1e-3)
            self._spreads = np.maximum(spreads[1:], _LEAST_SPREAD)
            self._judge.prices = _FIRST_PRICE * cost / self._spreads
            self._highest = _HIGHEST * self._judge.prices
            self._judge.widths = _FIRST_WIDTH * self._spreads

    def adapt(self, ranked: Floats, others: Floats, proof: float, stage: float) -> None:
        """Set prices, widths and margins by the leader's scores.

        Args:
            ranked: Its mean scores on the ranking days.
            others: Its daily scores on as many other days. They show how much kinder or harsher
                than most the ranking days are.
            proof: The days on which the final will judge it.
            stage: The share of the search that has gone by.
        """
        judge, violations = self._judge, others[:, 1:]
        self._rounds += 1
        surprise = violations.mean(axis=0) - ranked[1:] - self._luck
        self._luck = self._luck + surprise / min(self._rounds, _LUCK_MEMORY)
        doubt = caution(self._trials, proof) + _LUCK_DOUBT / math.sqrt(len(others))
        self._spare = np.maximum(self._trials.cost.aim, doubt * violations.std(axis=0))
        judge.margins = self._luck + self._spare
        if stage:
            pressures = judge.pressures(ranked)
            factors = np.clip(pressures, _MOST_FALL, _MOST_RISE)
            # Far inside its limit, a constraint says nothing of its price.
            factors[pressures == 0] = 1
            factors[(pressures > 1) & (stage >= _INSISTING)] = _MOST_RISE
            judge.prices = np.minimum(judge.prices * factors, self._highest)
        judge.widths = self._spreads * _FIRST_WIDTH * (_LAST_WIDTH / _FIRST_WIDTH) ** stage

    def excesses(self, ranked: Floats) -> list[Floats]:
        """For each of several margins, each plan's worst violation in standard deviations."""
        violations = ranked[:, 1:] + self._luck
        return [
            ((violations + m * self._spare) / self._spreads).max(axis=1) for m in _FINAL_MARGINS
        ]
