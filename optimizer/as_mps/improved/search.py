"""The population of agents: who starts where, who gets the effort, and who wins."""

import contextlib
import math
from concurrent.futures import Executor, ThreadPoolExecutor

import numpy as np

from optimizer.as_mps.classes import INDIVIDUAL, MULTIPLE_BLOCK, VARIABLE
from optimizer.as_mps.improved.agent import Agent
from optimizer.as_mps.improved.births import distances, splice, spread_at_random, unlike
from optimizer.as_mps.improved.climber import UNDER_WAY, Climber
from optimizer.as_mps.improved.habit import Habit
from optimizer.as_mps.improved.prices import Pricer
from optimizer.as_mps.result import SlotResult
from optimizer.as_mps.space import Plan, SlotSpace
from optimizer.core.blas import one_blas_thread
from optimizer.core.progress import AgentCost, Cancel, OnProgress
from optimizer.core.racing import Judge, cheapest_feasible, standing, tournament
from optimizer.core.trials import Floats, NoisyCost, Stopped, Trials

_ITERATIONS = 20
_LATE = 0.7 * _ITERATIONS
"""From this iteration on, leaders go to the final."""
_STRUCTURED_ITERATIONS, _STRUCTURED_SHARE = 2, 0.2
"""For so long the agents of classes 1 and 2 keep to their timelines, on so much of a share."""
_SEEDING, _RANKING, _FINAL = 0.06, 0.04, 0.06
"""Shares of the budget: for choosing seeds, for ranking agents, and for choosing the winner."""
_BEFORE_HABIT = 0.6
"""The share of the final that picks the winner. The rest undoes its needless changes."""
_CONSTRAINED = 3
"""A constraint takes many days to judge, so it multiplies the last two shares and the last races.

It also splits the plans into basins that no move leads out of, so more agents start.
"""
_RANDOM_SEEDS = 40
"""They come after as many `starts`, so that a small budget still tries some of each."""
_PRICING_SEEDS = 5
"""So many seeds, on a twentieth of the seeding's days, show how much the scores vary."""
_DAYS_PER_SEED = 12
"""There are no more seeds than can have so many days each."""
_MOST_AGENTS, _DAYS_PER_PAIR = 8, 14**2
"""A plan has about patients² neighbours. n agents start if each of those can have so many × n²."""
_RACE_SCALE, _RACE_POWER, _RACE_PATIENTS = 1.8, 0.75, 1.4
"""The last races take scale × (budget / patients ** 1.4) ** power days.

It is a fit to trial runs: a larger budget goes mostly into longer races, and a larger clinic
needs more of them.
"""
_RACE_GROWTH = 8
"""Races lengthen so many times over a search, since the gains left to find grow smaller."""
_SHORTEST_RACE, _LEAST_RUNG, _MOST_RUNGS = 32, 16, 4
"""Each rung has three times the days of the one below. Fewer than 16 days are not worth a call."""
_SHAKES = 4
"""Far moves for a new-born that is just like an agent."""


@one_blas_thread()
def as_mps(
    space: SlotSpace,
    cost: NoisyCost,
    *,
    budget: int,
    starts: Plan | None = None,
    warm: bool = False,
    habit: Habit | None = None,
    seed: int = 0,
    threads: bool = False,
    time_limit: float | None = None,
    progress: OnProgress | None = None,
    cancel: Cancel | None = None,
) -> SlotResult:
    """Search for the cheapest feasible plan, or else the one nearest to feasible.

    Args:
        space: The plans that may be proposed.
        cost: Scores plans on common days.
        budget: How many plan-days may be scored in all.
        starts: Plans to begin from. A small budget tries only the first ones.
        warm: Only improve the best of `starts`, with one agent.
        habit: A plan to stay near, where that costs next to nothing.
        seed: Decides the search's own random steps.
        threads: Whether `cost` and `cancel` may be called from other threads, a few at once. That
            is quicker if the cost releases the GIL, and changes nothing in the result.
        time_limit: Seconds. Every stage of the search shortens to fit.
        progress: Called as the work goes on.
        cancel: Asked often. Once it is true, the best plan so far is the result.
    """
    trials = Trials(cost, budget, time_limit, progress, cancel, habit.costs if habit else None)
    if not len(space.types):
        return SlotResult(space.types, math.nan, 0, (), np.zeros(space.allowed.shape), False)
    with ThreadPoolExecutor(UNDER_WAY, "race") as pool, contextlib.suppress(Stopped):
        rng = np.random.default_rng(seed)
        search = _Search(space, trials, habit, warm, pool if threads else None, rng)
        search.run(np.zeros((0, len(space.types)), np.int64) if starts is None else starts)
    trials.report(trials.fraction if trials.cancelled else 1)
    return search.result()


class _Search:
    """`agents` are kept in order of merit, so the first has the best plan so far."""

    def __init__(
        self,
        space: SlotSpace,
        trials: Trials,
        habit: Habit | None,
        warm: bool,
        executor: Executor | None,
        rng: np.random.Generator,
    ) -> None:
        self.space, self.trials, self.warm, self.rng = space, trials, warm, rng
        self.habit = habit
        self.judge = Judge()
        self.pricer = Pricer(self.judge, trials)
        self.climber = Climber(space, trials, self.judge, habit, executor, rng)
        self.agents: list[Agent] = []
        self.history: list[AgentCost] = []
        self.finalists: list[Plan] = []
        self._ranked: list[tuple[Plan, Floats]] = []
        self._births = 0
        self._ranking_days = 1

    def run(self, starts: Plan) -> None:
        self._seed(starts)
        self._rank(0)
        for iteration in range(1, _ITERATIONS + 1):
            self._climb(iteration)
            self._rank(iteration)
            if iteration < _ITERATIONS:
                self._renew(iteration)
        self._choose_winner()
        if self.habit:
            leader, left = self.agents[0], self.trials.budget - self.trials.spent
            leader.plan = self.habit.restored(
                self.trials, self.judge, leader.plan, leader.means, left
            )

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
        """How many free agents there are. They dwindle to one by the last iteration but one."""
        most = math.sqrt(self._for_constraint(self.trials.budget) / _DAYS_PER_PAIR) / len(
            self.space.types
        )
        most = 1 if self.warm else min(_MOST_AGENTS, max(1, most))
        return round(math.pow(most, max(0, 1 - iteration / (_ITERATIONS - 1))))

    def _for_constraint(self, amount: float) -> float:
        return amount * (_CONSTRAINED if self.judge.constrained else 1)

    def _ladder(self, iteration: int) -> list[int]:
        """The days that a challenger has met by each rung of a race."""
        each = self.trials.budget / len(self.space.types) ** _RACE_PATIENTS
        longest = self._for_constraint(_RACE_SCALE * each**_RACE_POWER)
        top = min(
            longest * self._for_constraint(_RACE_GROWTH) ** (iteration / _ITERATIONS - 1),
            self.trials.cost.days,
        )
        ladder = [max(int(top), min(_SHORTEST_RACE, math.ceil(longest)))]
        while ladder[0] // 3 >= _LEAST_RUNG and len(ladder) < _MOST_RUNGS:
            ladder.insert(0, ladder[0] // 3)
        return ladder

    def _bear(self, agent_class: int, plan: Plan, means: Floats) -> Agent:
        self._births += 1
        return Agent(self._births, agent_class, plan, means)

    def _seed(self, starts: Plan) -> None:
        space, trials = self.space, self.trials
        own = [
            spread_at_random(space, 1, self.rng) for _ in range(0 if self.warm else _RANDOM_SEEDS)
        ]
        seeds = np.vstack([starts[:_RANDOM_SEEDS], *own, starts[_RANDOM_SEEDS:]])
        # A first glance gives an answer to an early stop, and the pace under a time limit.
        glance = seeds[: min(2 * _RANDOM_SEEDS, max(1, trials.budget // 2), trials.cost.stride)]
        first = standing(self.judge, trials.run(glance, 1).mean(axis=1))
        trials.evaluations = len(glance)
        self.agents = [Agent(0, VARIABLE, glance[first.order[0]], first.means[0])]
        budget = int(_SEEDING * trials.budget)
        seeds = seeds[: max(len(glance), budget // _DAYS_PER_SEED)]
        leaders = glance[first.order[:_PRICING_SEEDS]]
        self.pricer.start(trials.run(leaders, max(1, budget // 20 // len(leaders))))
        best = tournament(trials, self.judge, seeds, 3 * self._size(0) - 2, budget)
        trials.evaluations = len(seeds)
        ranked = seeds[best.order]
        self.finalists.append(ranked[0])
        chosen = unlike(space, ranked, self._size(0))
        self.agents = [self._bear(VARIABLE, ranked[n], best.means[n]) for n in chosen]
        books, slots = space.split(ranked[0])
        for agent_class in () if self.warm else (INDIVIDUAL, MULTIPLE_BLOCK):
            plan = space.canonical(self.climber.classes[agent_class].nearest(slots, books))
            self.agents.append(self._bear(agent_class, plan, best.means[0]))
        rankings = sum(map(self._size, range(_ITERATIONS + 1))) + 2 * (_STRUCTURED_ITERATIONS + 1)
        share = self._for_constraint(_RANKING)
        self._ranking_days = min(max(1, int(share * trials.budget / rankings)), trials.cost.days)

    def _climb(self, iteration: int) -> None:
        """The agents take turns, for the iteration's part of what is left."""
        trials, ladder = self.trials, self._ladder(iteration)
        part = (1 - self._for_constraint(_FINAL) - trials.fraction) / (_ITERATIONS - iteration + 1)
        until = trials.fraction + part
        turns = dict.fromkeys(self.agents, 0.0)
        while turns and trials.fraction < until:
            agent = min(turns, key=turns.__getitem__)
            turns[agent] += 1 if agent.agent_class == VARIABLE else 1 / _STRUCTURED_SHARE
            if not self.climber.step(agent, ladder):
                del turns[agent]
        self.climber.settle()

    def _rank(self, iteration: int) -> None:
        """Always on the same days, so that the history can be read as a curve."""
        trials, plans = self.trials, np.array([agent.plan for agent in self.agents])
        ranks = standing(self.judge, trials.summary(plans, self._ranking_days, first=0).means)
        self.agents = [self.agents[index] for index in ranks.order]
        for agent, means in zip(self.agents, ranks.means, strict=True):
            agent.means = means
            self.history.append(AgentCost(iteration, agent.number, agent.agent_class, means[0]))
        leader = self.agents[0]
        trials.best = float(leader.means[0])
        if self.judge.constrained:
            others = trials.run(leader.plan[None], self._ranking_days)[0]
            proof = min(trials.cost.days, _CONSTRAINED * _FINAL * trials.budget / 6)
            self.pricer.adapt(leader.means, others, proof, iteration / _ITERATIONS)
            self._recall()
        elif iteration > _LATE:
            self.finalists.append(leader.plan)

    def _recall(self) -> None:
        """At the new prices an earlier plan may lead again, and then takes the weakest's place."""
        self._ranked += [(agent.plan, agent.means) for agent in self.agents]
        values = self.judge.value(np.array([means for _, means in self._ranked]))
        plan, means = self._ranked[int(values.argmin())]
        if not any(np.array_equal(plan, agent.plan) for agent in self.agents):
            self.agents = [self._bear(VARIABLE, plan, means), *self.agents[:-1]]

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
        if len(self.agents) > 1:
            child = self._child()
            means = self.agents[0].means
            if self.judge.constrained:  # A race must know how far inside its limits the holder is.
                means = self.trials.summary(child[None], self._ranking_days, first=0).means[0]
            self.agents[-1] = self._bear(VARIABLE, child, means)

    def _child(self) -> Plan:
        """Of the leader and another. One that is no different is shaken by a few far moves."""
        other = self.agents[self.rng.integers(1, len(self.agents))]
        first, second = self.rng.permutation([self.agents[0].plan, other.plan])
        child = splice(self.space, first, second, self.rng)
        if any(np.array_equal(child, agent.plan) for agent in self.agents):
            for _ in range(_SHAKES):
                near = self.climber.timelines[VARIABLE].neighbours(child, np.ones(8), self.rng)
                child = near[distances(self.space, near, child).argmax()] if len(near) else child
        return child

    def _near_the_limits(self) -> list[Plan]:
        """Of all plans that were ranked, the cheapest within each of several margins."""
        plans, means = map(np.array, zip(*self._ranked, strict=True))
        excesses = self.pricer.excesses(means)
        return [plans[np.lexsort((means[:, 0], np.maximum(0, each)))[0]] for each in excesses]

    def _choose_winner(self) -> None:
        """The late leaders and the best seed meet on as many days as the budget has left."""
        trials, leader = self.trials, self.agents[0]
        if self.judge.constrained:
            self.finalists += self._near_the_limits()
        plans = np.unique([*self.finalists, *(agent.plan for agent in self.agents)], axis=0)
        budget = int((_BEFORE_HABIT if self.habit else 0.9) * (trials.budget - trials.spent))
        if len(plans) == 1 or budget < len(plans) * self._ranking_days // 4:
            return
        if self.judge.constrained:
            best, leader.means = cheapest_feasible(trials, plans, budget)
        else:
            ranks = tournament(trials, self.judge, plans, 1, budget)
            best, leader.means = ranks.order[0], ranks.means[0]
        leader.plan = plans[best]
