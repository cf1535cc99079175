"""An agent, and one step of its search: propose, screen by the memory, race, move."""

from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from optimizer.as_mps.classes import VARIABLE, agent_classes
from optimizer.as_mps.improved.habit import Habit
from optimizer.as_mps.improved.memory import CostMemory
from optimizer.as_mps.improved.moves import Timeline
from optimizer.as_mps.space import Plan, SlotSpace
from optimizer.core.double_sphere import DoubleSphere, Streak
from optimizer.core.racing import Judge, race
from optimizer.core.sampling import inverse_cdf
from optimizer.core.trials import Floats, Trials

_PROPOSED = 320
"""Neighbours that the memory screens in a step. That takes far less time than racing a tenth."""
_RACED = 32
"""About how many of them are raced."""
_HALVING_RANKS, _OUTSIDE_CHANCE = _RACED / 6, 0.02
"""A neighbour's chance halves every so many ranks, but all share a small one: the memory errs."""
_RETURNS = 3
"""So many steps back towards a `Habit` join each race."""
_PATIENCE = 2
"""Failures in a row that turn the reaches (the thesis's n_alpha)."""


def _first_reaches() -> DoubleSphere:
    """As shares of the day. The least is still a few patients wide in a day of thirty."""
    return DoubleSphere(small=0.3, big=1, least=0.15, most=1, factor=0.8)


@dataclass(eq=False)
class Agent:
    """One line of search. `means` are its plan's cost and violations, as far as known."""

    number: int
    agent_class: int
    plan: Plan
    means: Floats
    reaches: DoubleSphere = field(default_factory=_first_reaches)
    streak: Streak = field(default_factory=lambda: Streak(_PATIENCE))


class Climber:
    """Moves agents, and holds what they share: their classes' timelines, and the memory."""

    def __init__(
        self,
        space: SlotSpace,
        trials: Trials,
        judge: Judge,
        habit: Habit | None,
        rng: np.random.Generator,
    ) -> None:
        self.classes = {**agent_classes(space), VARIABLE: space}
        self.memory = CostMemory(space)
        self.timelines = {number: Timeline(rule) for number, rule in self.classes.items()}
        self._trials, self._judge, self._habit, self._rng = trials, judge, habit, rng
        # Summed over a plan's patients, these name it.
        self._codes = rng.integers(1 << 48, size=(len(space.counts), space.allowed_in[0].size))
        self._types = space.types

    def step(self, agent: Agent, ladder: Sequence[int]) -> bool:
        """Race some neighbours, and move to the best if it wins. False if there are none."""
        challengers = self._challengers(agent)
        if not len(challengers):
            return False
        result = race(self._trials, self._judge, agent.plan, agent.means, challengers, ladder)
        self._trials.evaluations += len(challengers)
        self.memory.learn(agent.plan, challengers, result.gap, result.error)
        agent.reaches.turn(agent.streak.turn(improved=len(result.winners) > 0))
        for winner in result.winners[:1]:
            agent.plan, agent.means = challengers[winner], agent.means + result.change[winner]
        return True

    def _challengers(self, agent: Agent) -> Plan:
        reaches = np.resize([agent.reaches.small, agent.reaches.big], _PROPOSED)
        near = self.timelines[agent.agent_class].neighbours(agent.plan, reaches, self._rng)
        names, first = np.unique(self._codes[self._types, near].sum(axis=1), return_index=True)
        near = near[first[names != self._codes[self._types, agent.plan].sum()]]
        if len(near) > _RACED:
            likely = self.memory.predict(agent.plan, near)
            near = near[np.argsort(likely, kind="stable")[self._ranks_to_race(len(near))]]
        if self._habit and agent.agent_class == VARIABLE:
            near = np.vstack(
                [near, self._rng.permutation(self._habit.returns(agent.plan))[:_RETURNS]]
            )
        return near

    def _ranks_to_race(self, count: int) -> Plan:
        """Discriminative sampling, with repeats dropped: the best are all but sure to be drawn."""
        weights = 0.5 ** (np.arange(count) / _HALVING_RANKS) + _OUTSIDE_CHANCE / count
        return np.unique(inverse_cdf(weights, 6 * _RACED, self._rng))
