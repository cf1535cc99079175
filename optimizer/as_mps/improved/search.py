"""The population of agents: who starts where, who gets the effort, and who wins."""

import contextlib
import math

import numpy as np

from optimizer.as_mps.classes import INDIVIDUAL, MULTIPLE_BLOCK, VARIABLE
from optimizer.as_mps.improved.agent import Agent, Climber
from optimizer.as_mps.improved.births import splice, spread_at_random, unlike
from optimizer.as_mps.improved.changes import Changes
from optimizer.as_mps.result import SlotResult
from optimizer.as_mps.space import Plan, SlotSpace
from optimizer.core.progress import AgentCost, Cancel, OnProgress
from optimizer.core.racing import Judge, caution, cheapest_feasible, standing, tournament
from optimizer.core.trials import Floats, NoisyCost, Stopped, Trials

_ITERATIONS = 20
_STRUCTURED_ITERATIONS = 2
"""For so long the agents of classes 1 and 2 keep to their timelines."""
# Shares of the budget: for choosing seeds, for ranking agents, and for choosing the winner.
_SEEDING, _RANKING, _FINAL = 0.06, 0.04, 0.06
_CONSTRAINED = 3
"""A constraint takes many days to judge, so it multiplies the last two shares, and races."""
_ALL_CHANGES = Changes()


def as_mps(
    space: SlotSpace,
    cost: NoisyCost,
    *,
    budget: int,
    starts: Plan | None = None,
    seed: int = 0,
    time_limit: float | None = None,
    changes: Changes = _ALL_CHANGES,
    progress: OnProgress | None = None,
    cancel: Cancel | None = None,
) -> SlotResult:
    """The cheapest feasible plan found within `budget` plan-days, or else the least in violation.

    `starts` are plans to begin from; a small budget tries only the first ones. Under a
    `time_limit` in seconds, every stage of the search shortens to fit.
    """
    trials = Trials(cost, budget, time_limit, progress, cancel)
    if not len(space.types):
        return SlotResult(space.types, math.nan, 0, (), np.zeros(space.allowed.shape), False)
    search = _Search(space, trials, changes, np.random.default_rng(seed))
    with contextlib.suppress(Stopped):
        search.run(np.zeros((0, len(space.types)), np.int64) if starts is None else starts)
    trials.report(trials.fraction if trials.cancelled else 1)
    return search.result()


class _Search:
    """`agents` are kept in order of merit, so the first has the best plan so far."""

    def __init__(
        self, space: SlotSpace, trials: Trials, changes: Changes, rng: np.random.Generator
    ) -> None:
        self.space, self.trials, self.changes, self.rng = space, trials, changes, rng
        self.judge = Judge()
        self.climber = Climber(space, trials, self.judge, changes, rng)
        self.agents: list[Agent] = []
        self.history: list[AgentCost] = []
        self.finalists: list[Plan] = []
        self._births = 0
        self._ranking_days = 1
        self._luck = 0.0

    def run(self, starts: Plan) -> None:
        self._seed(starts)
        self._rank(0)
        for iteration in range(1, _ITERATIONS + 1):
            self._climb(iteration)
            self._rank(iteration)
            if iteration < _ITERATIONS:
                self._renew(iteration)
        self._choose_winner()

    def result(self) -> SlotResult:
        best = self.agents[0]
        return SlotResult(
            solution=best.plan,
            value=float(best.means[0]),
            evaluations=self.trials.evaluations,
            history=tuple(self.history),
            slot_weights=self.climber.memory.good_times(best.plan),
            cancelled=self.trials.cancelled,
        )

    def _size(self, iteration: int) -> int:
        """How many free agents the budget can carry: a plan has about patients² neighbours."""
        most = min(8, max(1, math.sqrt(self.trials.budget) / len(self.space.types) / 14))
        stage = iteration / _ITERATIONS if self.changes.retire_weak_agents else 0
        return round(math.pow(most, max(0, 1 - stage / 0.95)))

    def _for_constraint(self, amount: float) -> float:
        return amount * (_CONSTRAINED if self.judge.price else 1)

    def _ladder(self, iteration: int) -> list[int]:
        """Races lengthen as the search goes on, since the gains left to find grow smaller."""
        longest = 1.55 * (self.trials.budget / len(self.space.types) ** 1.4) ** 0.75
        longest = self._for_constraint(longest)
        top = min(longest * 8 ** (iteration / _ITERATIONS - 1), self.trials.cost.days)
        ladder = [max(int(top), min(32, math.ceil(longest)))]
        while self.changes.racing and ladder[0] >= 30 and len(ladder) < 5:
            ladder.insert(0, ladder[0] // 3)
        return ladder

    def _bear(self, agent_class: int, plan: Plan, means: Floats) -> Agent:
        self._births += 1
        return Agent(self._births, agent_class, plan, means)

    def _seed(self, starts: Plan) -> None:
        space, trials = self.space, self.trials
        lengths = np.arange(40, 0, -1) / 40 if self.changes.seeds_of_every_length else np.ones(40)
        own = np.array([spread_at_random(space, length, self.rng) for length in lengths])
        seeds = np.vstack([starts[:40], own, starts[40:]])
        # A first glance gives an answer to an early stop, and the pace under a time limit.
        glance = seeds[: min(80, max(1, trials.budget // 2), trials.cost.stride)]
        scores = trials.run(glance, 1)
        first = standing(self.judge, scores)
        trials.evaluations = len(glance)
        self.agents = [Agent(0, VARIABLE, glance[first.order[0]], first.means[0])]
        budget = int(_SEEDING * trials.budget)
        seeds = seeds[: max(len(glance), budget // 12)]
        self._set_first_price(self.agents[0].plan, budget // 20)
        best = tournament(trials, self.judge, seeds, 3 * self._size(0) - 2, budget)
        trials.evaluations = len(seeds)
        ranked = seeds[best.order]
        self.finalists.append(ranked[0])
        chosen = unlike(ranked, self._size(0))
        self.agents = [self._bear(VARIABLE, ranked[n], best.means[n]) for n in chosen]
        for agent_class in INDIVIDUAL, MULTIPLE_BLOCK:
            plan = space.canonical(self.climber.classes[agent_class].nearest(ranked[0]))
            self.agents.append(self._bear(agent_class, plan, best.means[0]))
        rankings = sum(self._size(iteration) for iteration in range(_ITERATIONS + 1)) + 6
        share = self._for_constraint(_RANKING)
        self._ranking_days = min(max(1, int(share * trials.budget / rankings)), trials.cost.days)

    def _set_first_price(self, plan: Plan, days: int) -> None:
        """If there is a constraint, a day's spread of violation starts out worth one of cost."""
        scores = self.trials.run(plan[None], max(1, min(days, 2000)))[0]
        if scores[:, 1].any():
            cost, violation = scores.std(axis=0)
            self.judge.price = max(cost, 0.05 * abs(scores[:, 0].mean()), 1e-3) / max(
                violation, 0.5
            )

    def _climb(self, iteration: int) -> None:
        """The agents share the iteration's part of what is left. A structured one gets less."""
        trials, ladder = self.trials, self._ladder(iteration)
        part = (1 - self._for_constraint(_FINAL) - trials.fraction) / (_ITERATIONS - iteration + 1)
        shares = np.array([1 if agent.agent_class == VARIABLE else 0.2 for agent in self.agents])
        for agent, share in zip(self.agents, shares / shares.sum(), strict=True):
            until = trials.fraction + part * share
            while trials.fraction < until and self.climber.step(agent, ladder):
                pass

    def _rank(self, iteration: int) -> None:
        """Always on the same days, so that the history can be read as a curve."""
        plans = np.array([agent.plan for agent in self.agents])
        ranks = standing(self.judge, self.trials.run(plans, self._ranking_days, first=0))
        self.agents = [self.agents[index] for index in ranks.order]
        for agent, means in zip(self.agents, ranks.means, strict=True):
            agent.means = means
            self.history.append(AgentCost(iteration, agent.number, agent.agent_class, means[0]))
        self.trials.best = float(ranks.means[0, 0])
        if self.judge.price:
            self.finalists += [agent.plan for agent in self.agents[:2]]
            self._reprice(iteration)
        elif iteration > 0.7 * _ITERATIONS:
            self.finalists.append(self.agents[0].plan)

    def _reprice(self, iteration: int) -> None:
        """A price near the least that keeps the leader feasible lets it slide along the limit."""
        judge, trials, leader = self.judge, self.trials, self.agents[0]
        # The ranking days are kinder or harsher than most, which other days bring to light.
        violation = trials.run(leader.plan[None], self._ranking_days)[0, :, 1]
        self._luck += (violation.mean() - leader.means[1] - self._luck) / min(iteration + 1, 8)
        proof = min(trials.cost.days, self._for_constraint(_FINAL) * trials.budget / 6)
        doubt = caution(trials, proof) + 0.3 / math.sqrt(self._ranking_days)
        judge.margin = self._luck + doubt * violation.std()
        if leader.means[1] + judge.margin > 0:
            judge.price *= 2
        elif iteration < 0.7 * _ITERATIONS:
            judge.price /= 1.4

    def _renew(self, iteration: int) -> None:
        """Retire the weakest, free the structured agents when their time is up, and add a child."""
        if iteration < _STRUCTURED_ITERATIONS:
            return
        self.agents = [
            agent
            if agent.agent_class == VARIABLE
            else self._bear(VARIABLE, agent.plan, agent.means)
            for agent in self.agents[: self._size(iteration)]
        ]
        if len(self.agents) > 1 and self.changes.spliced_newborns:
            self.agents[-1] = self._bear(VARIABLE, self._child(), self.agents[0].means)

    def _child(self) -> Plan:
        """Of the leader and another. One that is no different is shaken by a few far moves."""
        other = self.agents[self.rng.integers(1, len(self.agents))]
        early, late = self.rng.permutation([self.agents[0].plan, other.plan])
        child = splice(self.space, early, late, self.rng)
        if any(np.array_equal(child, agent.plan) for agent in self.agents):
            for _ in range(4):
                near = self.climber.timelines[VARIABLE].neighbours(child, np.ones(8))
                child = near[np.abs(near - child).sum(axis=1).argmax()] if len(near) else child
        return child

    def _choose_winner(self) -> None:
        """The late leaders and the best seed meet on as many days as the budget has left."""
        trials, leader = self.trials, self.agents[0]
        plans = np.unique([*self.finalists, *(agent.plan for agent in self.agents)], axis=0)
        budget = int(0.9 * (trials.budget - trials.spent))
        if len(plans) == 1 or budget < len(plans) * self._ranking_days // 4:
            return
        if self.judge.price:
            best, leader.means = cheapest_feasible(trials, plans, budget)
        else:
            ranks = tournament(trials, self.judge, plans, 1, budget)
            best, leader.means = ranks.order[0], ranks.means[0]
        leader.plan = plans[best]
