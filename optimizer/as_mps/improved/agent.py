"""An agent, and one step of its search: propose, screen by the memory, race, move."""

from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray

from optimizer.as_mps.classes import agent_classes
from optimizer.as_mps.improved.changes import Changes
from optimizer.as_mps.improved.memory import CostMemory
from optimizer.as_mps.improved.moves import ALL_MOVES, THESIS_MOVES, Timeline
from optimizer.as_mps.space import Plan, SlotSpace
from optimizer.core.double_sphere import DoubleSphere, Streak
from optimizer.core.racing import Judge, Race, race
from optimizer.core.sampling import inverse_cdf
from optimizer.core.trials import Floats, Trials

_PROPOSED, _RACED = 320, 32
_APART = 0.1
"""Two wins that lie this share of the day apart are taken together, without another race."""


@dataclass(eq=False)
class Agent:
    """`means` are its plan's cost and violation, as far as known.

    `resting` says, by move, until which of the agent's `steps` it is not raced again.
    `pending` are wins that clashed with a better one, to be raced again from the new plan.
    """

    number: int
    agent_class: int
    plan: Plan
    means: Floats
    reaches: DoubleSphere = field(default_factory=lambda: DoubleSphere(0.3, 1, 0.15, 1, 0.8))
    streak: Streak = field(default_factory=lambda: Streak(2))
    steps: int = 0
    resting: dict[int, int] = field(default_factory=dict)
    pending: list[Plan] = field(default_factory=list)


class Climber:
    """Moves agents, and holds what they share."""

    def __init__(
        self,
        space: SlotSpace,
        trials: Trials,
        judge: Judge,
        changes: Changes,
        rng: np.random.Generator,
    ) -> None:
        self.classes = {**agent_classes(space), 3: space}
        self.memory = CostMemory(space)
        moves = ALL_MOVES if changes.many_patient_moves else THESIS_MOVES
        self.timelines = {n: Timeline(rule, moves, rng) for n, rule in self.classes.items()}
        self._space, self._trials, self._judge = space, trials, judge
        self._changes, self._rng = changes, rng
        # Summed over a plan's patients, these name it; the difference of two sums names a move.
        self._codes = rng.integers(1 << 48, size=space.allowed.shape)

    def step(self, agent: Agent, ladder: Sequence[int]) -> bool:
        """False if the agent has no move left that is worth racing."""
        agent.steps += 1
        challengers, moves = self._challengers(agent)
        if not len(challengers):
            return False
        result = race(self._trials, self._judge, agent.plan, agent.means, challengers, ladder)
        self._trials.evaluations += len(challengers)
        if self._changes.learnt_memory:
            self.memory.learn(agent.plan, challengers, result.gap, result.error)
        if self._changes.no_repeats:
            rest = np.clip(2 + 10 * result.gap / (result.error + 1e-9), 2, 200).astype(np.int64)
            agent.resting.update(zip(moves.tolist(), (agent.steps + rest).tolist(), strict=True))
        agent.reaches.turn(agent.streak.turn(improved=len(result.winners) > 0))
        self._take_wins(agent, challengers, result)
        return True

    def _challengers(self, agent: Agent) -> tuple[Plan, NDArray[np.int64]]:
        """The plans to race, and the name of the move to each."""
        reaches = np.resize([agent.reaches.small, agent.reaches.big], _PROPOSED)
        near = self.timelines[agent.agent_class].neighbours(agent.plan, reaches)
        near, pending = np.vstack([*agent.pending, near]), len(agent.pending)
        codes, types = self._codes, self._space.types
        moves = codes[types, near].sum(axis=1) - codes[types, agent.plan].sum()
        distinct = np.sort(np.unique(moves, return_index=True)[1])
        fresh = np.array(
            [
                row
                for row, move in zip(distinct.tolist(), moves[distinct].tolist(), strict=True)
                if move and (row < pending or agent.resting.get(move, 0) <= agent.steps)
            ],
            dtype=np.int64,
        )
        if len(fresh) > _RACED:
            likely = self.memory.predict(agent.plan, near[fresh])
            likely[fresh < pending] = -np.inf
            fresh = fresh[np.argsort(likely, kind="stable")[self._ranks_to_race(len(fresh))]]
        return near[fresh], moves[fresh]

    def _ranks_to_race(self, count: int) -> NDArray[np.int64]:
        """Discriminative sampling: the best are all but sure, and the rest keep a small chance."""
        weights = 0.5 ** (np.arange(count) / (_RACED / 6)) + 0.02 / count
        return np.unique(inverse_cdf(weights, 6 * _RACED, self._rng))

    def _take_wins(self, agent: Agent, challengers: Plan, result: Race) -> None:
        agent.pending = []
        winners = result.winners[: None if self._changes.several_wins else 1]
        if not len(winners):
            return
        rule = self.classes[agent.agent_class]
        before = rule.bookings(agent.plan)
        booked, touched, clashing = before.copy(), np.zeros(before.shape[1], bool), []
        apart = int(_APART * len(touched))
        for winner in winners:
            change = rule.bookings(challengers[winner]) - before
            first, last = np.flatnonzero(change.any(axis=0))[[0, -1]]
            if touched[max(0, first - apart) : last + apart + 1].any():
                clashing.append(change)
            else:
                touched[first : last + 1] = True
                booked += change
                agent.means = agent.means + result.change[winner]
        agent.plan = rule.plan_of(booked)
        for change in clashing:
            both = booked + change
            if both.min() >= 0 and (both.sum(axis=0) <= rule.capacity).all():
                agent.pending.append(rule.plan_of(both))
