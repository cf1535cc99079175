"""The default AS-MPS on black boxes whose best plan is known."""

import itertools

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from optimizer.as_mps.classes import agent_classes
from optimizer.as_mps.improved import as_mps
from optimizer.as_mps.improved.births import splice, spread_at_random
from optimizer.as_mps.improved.habit import Habit
from optimizer.as_mps.improved.memory import CostMemory
from optimizer.as_mps.improved.moves import Timeline
from optimizer.as_mps.space import SlotSpace
from optimizer.core.racing import Judge, race, tournament
from optimizer.core.trials import NoisyCost, Stopped, Trials

SPACE = SlotSpace((2, 2, 2, 2, 0, 0, 2, 2, 2, 2, 2, 2), (3, 0, 2), ((0, 12), (0, 12), (2, 9)))
IDEAL = np.array([0, 3, 10, 3, 7])
NOISE = np.random.default_rng(0).normal(size=(5, 12, 4000))


def distance(plans):
    return ((plans - IDEAL) ** 2).sum(axis=1)


def noisy(violation=lambda plans: np.zeros(len(plans)), seen=None, loudness=1):
    def score(plans, first, stop):
        if seen is not None:
            seen.append((plans.copy(), stop - first))
        noise = loudness * NOISE[np.arange(5), plans, first:stop].sum(axis=1)
        return np.stack(
            np.broadcast_arrays(distance(plans)[:, None] + noise, violation(plans)[:, None]), 2
        )

    return NoisyCost(score, days=4000)


def test_it_finds_the_best_plan_through_the_noise():
    found = as_mps(SPACE, noisy(), budget=60_000)
    assert found.solution.tolist() == IDEAL.tolist()
    assert {row.agent_class for row in found.history} == {1, 2, 3}
    assert found.slot_weights.shape == SPACE.allowed.shape
    assert not found.slot_weights[~SPACE.allowed].any()


def test_a_warm_search_keeps_the_usual_places_where_a_change_gains_too_little():
    usual = np.array([0, 2, 6, 3, 8])
    habit = Habit(SPACE, usual, price=1.5)
    found = as_mps(SPACE, noisy(), budget=60_000, starts=usual[None], warm=True, habit=habit)
    assert found.solution.tolist() == [0, 2, 10, 3, 8]


def test_no_change_is_undone_that_a_limit_needs():
    """Both usual places cost the same as the new ones, but the first breaks a cheap limit."""

    def score(plans, first, stop):
        scores = np.zeros((len(plans), stop - first, 2))
        scores[..., 1] = np.where(plans[:, [0]] == 0, 0.1, -0.1)
        return scores

    habit = Habit(SPACE, np.array([0, 3, 6, 2, 7]), price=1)
    trials = Trials(NoisyCost(score, days=1000), 10_000, surcharge=habit.costs)
    plan, means = np.array([1, 3, 6, 2, 8]), np.array([2, -0.1])
    restored = habit.restored(trials, Judge(np.ones(1)), plan, means, 10_000)
    assert restored.tolist() == [1, 3, 6, 2, 7]


def test_a_habit_counts_equal_appointments_one_by_one():
    habit = Habit(SPACE, np.array([1, 1, 2, 3, 3]), price=1)
    plans = np.array([[1, 1, 2, 3, 3], [1, 2, 2, 3, 3], [1, 1, 3, 2, 3], [0, 0, 7, 6, 6]])
    assert habit.costs(plans).tolist() == [0, 1, 2, 5]


def test_it_keeps_several_constraints_at_once():
    def score(plans, first, stop):
        scores = noisy().score(plans, first, stop)
        limits = np.stack([plans[:, 2] - 8.5, 4.5 - plans[:, 3]], axis=1)
        return np.dstack([scores, np.repeat(limits[:, None], stop - first, axis=1)])

    found = as_mps(SPACE, NoisyCost(score, days=4000), budget=200_000)
    assert found.solution.tolist() == [0, 3, 8, 6, 7]


def test_it_finds_the_cheapest_plan_that_keeps_a_constraint():
    def violation(plans):
        return plans.sum(axis=1) - 17.5

    plans = np.array([p for p in itertools.product(range(12), repeat=5) if sum(p) < 17.5])
    best = next(p for p in plans[np.argsort(distance(plans))] if SPACE.holds(p))
    found = as_mps(SPACE, noisy(violation), budget=200_000).solution[None]
    assert violation(found) <= 0
    assert distance(found) == distance(best[None])


def test_with_no_feasible_plan_it_gives_the_nearest():
    found = as_mps(SPACE, noisy(lambda plans: plans.sum(axis=1) + 1.0), budget=100_000)
    assert found.solution.tolist() == [0, 0, 1, 2, 2]


@pytest.mark.parametrize("budget", [1, 2, 3, 50, 700, 20_000])
def test_it_keeps_its_budget_and_tries_only_valid_canonical_plans(budget):
    seen = []
    assert SPACE.holds(as_mps(SPACE, noisy(seen=seen), budget=budget).solution)
    assert 0 < sum(len(plans) * days for plans, days in seen) <= budget
    for plan in np.unique(np.vstack([plans for plans, _ in seen]), axis=0):
        assert SPACE.holds(plan)
        assert SPACE.canonical(plan).tolist() == plan.tolist()


@pytest.mark.parametrize("calls", [0, 1, 3, 40])
def test_cancelling_returns_a_plan_at_the_next_call(calls):
    seen = []
    found = as_mps(SPACE, noisy(seen=seen), budget=10**6, cancel=lambda: len(seen) >= calls)
    assert found.cancelled
    assert len(seen) == max(1, calls)
    assert SPACE.holds(found.solution)


def test_a_time_limit_shortens_every_stage(monkeypatch):
    seen = []
    monkeypatch.setattr("time.monotonic", lambda: sum(len(p) * days for p, days in seen) / 1000)
    found = as_mps(SPACE, noisy(seen=seen), budget=10**9, time_limit=60)
    assert sum(len(plans) * days for plans, days in seen) <= 60_000
    assert found.solution.tolist() == IDEAL.tolist()


@given(st.integers(0, 1000), st.sampled_from([1, 2, 3]))
def test_moves_and_births_keep_each_class_in_its_structure(seed, agent_class):
    rule, rng = agent_classes(SPACE)[agent_class], np.random.default_rng(seed)
    one, other = (spread_at_random(rule, length, rng) for length in (1, 0.3))
    near = Timeline(rule).neighbours(one, rng.random(60), rng)
    assert len(near)
    assert all(rule.holds(plan) for plan in (one, other, splice(rule, one, other, rng), *near))


def test_the_memory_learns_to_rank_moves_that_it_has_not_seen():
    rng, memory = np.random.default_rng(0), CostMemory(SPACE)
    timeline, price = Timeline(SPACE), rng.normal(size=(3, 12)).cumsum(axis=1)

    def lesson():
        holder = spread_at_random(SPACE, 1, rng)
        near = timeline.neighbours(holder, np.ones(40), rng)
        return holder, near, (price[SPACE.types, near] - price[SPACE.types, holder]).sum(axis=1)

    for _ in range(12):
        holder, near, gaps = lesson()
        memory.learn(holder, near, gaps, np.zeros(len(gaps)))
    holder, near, gaps = lesson()
    assert np.corrcoef(memory.predict(holder, near), gaps)[0, 1] > 0.9


def test_a_race_drops_the_clearly_worse_early_and_names_the_winner():
    seen = []
    holder = IDEAL + np.array([1, 0, 0, 0, 0])
    challengers = np.array([[0, 0, 1, 2, 2], IDEAL])
    result = race(
        Trials(noisy(seen=seen, loudness=5), 10**6),
        Judge(),
        holder,
        np.zeros(2),
        challengers,
        [16, 3000],
    )
    assert result.winners.tolist() == [1]
    assert [(len(plans), days) for plans, days in seen] == [(3, 16), (2, 2984)]


def test_a_tournament_finds_the_best_within_its_budget():
    plans = np.array([[a, b, 10, 3, 7] for a in range(4) for b in range(3, 11)][::-1])
    trials = Trials(noisy(), 3000)
    assert plans[tournament(trials, Judge(), plans, 1, 3000).order[0]].tolist() == IDEAL.tolist()
    with pytest.raises(Stopped):
        trials.run(plans, 100)
