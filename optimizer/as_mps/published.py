"""AS-MPS as published in chapter 6 of the thesis. docs/algorithms.md says how we read it."""

import math
from collections.abc import Callable, Iterator
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from optimizer.as_mps.classes import INDIVIDUAL, MULTIPLE_BLOCK, VARIABLE, agent_classes
from optimizer.as_mps.parameters import PublishedParameters
from optimizer.as_mps.result import SlotResult
from optimizer.as_mps.space import Plan, SlotSpace
from optimizer.core.agents import Agent, Population
from optimizer.core.budget import Budget, calling_cost
from optimizer.core.memory import Solution, with_neighbours
from optimizer.core.newborn import FREE, assign, fill_at_random, quorum
from optimizer.core.progress import Cancel, OnProgress
from optimizer.core.sampling import spread_evenly

__all__ = ["PublishedParameters", "as_mps_2007"]

Evaluate = Callable[[Plan], tuple[NDArray[np.float64], NDArray[np.float64]]]
_THESIS = PublishedParameters()


def as_mps_2007(
    space: SlotSpace,
    evaluate: Evaluate,
    *,
    seed: int = 0,
    parameters: PublishedParameters = _THESIS,
    max_evaluations: int | None = None,
    progress: OnProgress | None = None,
    cancel: Cancel | None = None,
) -> SlotResult:
    """Search a space of plans with the thesis's three classes of agents.

    `evaluate` takes plans as rows, which need not be canonical, and returns each plan's cost and
    each of its patients' waits. Repeated plans are evaluated and counted again, as published.
    If `evaluate` raises or returns NaN, the `CostError` carries the result so far.
    """
    budget: Budget[Plan] = Budget(max_evaluations, None, progress, cancel)
    search = _Schedulers(space, evaluate, parameters, budget, seed)
    return budget.settle(search.run, search.result)


class _Schedulers(Population):
    def __init__(
        self,
        space: SlotSpace,
        simulate: Evaluate,
        parameters: PublishedParameters,
        budget: Budget[Plan],
        seed: int,
    ) -> None:
        super().__init__((len(space.types), len(space.capacity)), parameters, budget, seed)
        self.space = space
        self.simulate = simulate
        self.classes = agent_classes(space)

    def seeds(self) -> Iterator[tuple[int, Plan]]:
        count = self.parameters.agents
        for index in range(count):
            agent_class = INDIVIDUAL if index < count / 2 else MULTIPLE_BLOCK
            yield agent_class, self._complete(agent_class, np.full(len(self.space.types), FREE))

    def mover(self, agent: Agent) -> int | None:
        """The patient who waits longest, of those who can move earlier."""
        rule, plan = self.classes[agent.agent_class], agent.solution.places
        by_wait = np.argsort(-agent.solution.blame, kind="stable").tolist()
        return next((each for each in by_wait if len(earlier_slots(rule, plan, each))), None)

    def neighbours(self, agent: Agent, item: int, reach: int) -> Plan:
        rule, plan = self.classes[agent.agent_class], agent.solution.places
        slots = earlier_slots(rule, plan, item)
        # However short the reach, it spans one step of the agent's timeline.
        slots = slots[slots >= min(plan[item] - reach, slots[-1])]
        return np.array(
            [
                move(rule, plan, item, int(slot), self.rng)
                for move in (insert, exchange)
                for slot in slots[spread_evenly(len(slots), self.parameters.neighbours, self.rng)]
            ]
        )

    def screen(self) -> NDArray[np.float64]:
        return with_neighbours(self.weights.table)

    def newborn(self, shares: NDArray[np.float64], stage: float) -> tuple[int, Plan]:
        rule = self.classes[VARIABLE]
        # A slot ties with its neighbours, who share its count; the tiny term lets it win.
        votes = (with_neighbours(shares) + 1e-9 * shares) * rule.allowed[rule.types]
        return VARIABLE, self._complete(
            VARIABLE, assign(votes, np.array(rule.capacity), quorum(stage))
        )

    def evaluate(self, batch: Plan) -> list[Solution]:
        """The thesis knows no books, so agents hold only slots, and books are chosen here."""
        plans = np.array(
            [self.space.nearest(slots) for slots in batch[: self.budget.room(len(batch))]]
        )
        if not len(plans):
            return []
        with calling_cost(plans.tolist()):
            costs, waits = self.simulate(plans.copy())
            found = [
                Solution(plan, float(cost), np.nan_to_num(np.array(wait, float)).reshape(len(plan)))
                for plan, cost, wait in zip(plans, costs, waits, strict=True)
            ]
        for solution in sorted(found, key=lambda each: math.isnan(each.cost)):
            self.budget.record(solution.places, solution.cost)
        return [replace(each, places=self.space.split(each.places)[1]) for each in found]

    def result(self) -> SlotResult:
        by_type = np.ones(self.space.allowed.shape)
        for kind in np.unique(self.space.types):
            by_type[kind] = self.weights.table[self.space.types == kind].mean(axis=0)
        return SlotResult(
            solution=self.space.canonical(self.budget.best),
            value=self.budget.value,
            evaluations=self.budget.evaluations,
            history=tuple(self.history),
            slot_weights=by_type,
            cancelled=self.budget.cancelled,
        )

    def _complete(self, agent_class: int, partial: Plan) -> Plan:
        """A plan of the class, with random slots for the patients who have none."""
        rule = self.classes[agent_class]
        room, allowed = np.array(rule.capacity), rule.allowed[rule.types]
        return rule.split(rule.nearest(fill_at_random(partial, room, allowed, self.rng)))[1]


def earlier_slots(rule: SlotSpace, plan: Plan, patient: int) -> Plan:
    """The earlier slots open to a patient: those with room, or with someone who can give way."""
    usable = np.bincount(plan, minlength=len(rule.capacity)) < rule.capacity
    usable[plan[rule.allowed[rule.types, plan[patient]]]] = True
    return np.flatnonzero((usable & rule.allowed[rule.types[patient]])[: plan[patient]])


def insert(rule: SlotSpace, plan: Plan, patient: int, slot: int, rng: np.random.Generator) -> Plan:
    """Move a patient to an earlier slot. A full slot passes someone on to the next one."""
    moved, carried = plan.copy(), patient
    for here in range(slot, plan[patient]):
        if np.count_nonzero(plan == here) < rule.capacity[here]:
            moved[carried] = here
            return moved
        yielder = _yielder(rule, plan, patient, here, rng)
        if yielder is not None:
            moved[carried], carried = here, yielder
    moved[carried] = plan[patient]
    return moved


def exchange(
    rule: SlotSpace, plan: Plan, patient: int, slot: int, rng: np.random.Generator
) -> Plan:
    """Swap a patient with someone in an earlier slot, or take the slot if nobody there can swap."""
    moved = plan.copy()
    yielder = _yielder(rule, plan, patient, slot, rng)
    if yielder is not None:
        moved[yielder] = plan[patient]
    moved[patient] = slot
    return moved


def _yielder(
    rule: SlotSpace, plan: Plan, patient: int, slot: int, rng: np.random.Generator
) -> int | None:
    """Someone at random in a slot who may be booked as late as the patient is now."""
    able = np.flatnonzero((plan == slot) & rule.allowed[rule.types, plan[patient]])
    return int(able[rng.integers(len(able))]) if len(able) else None
