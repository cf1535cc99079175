import itertools
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from optimizer.co_mps import Jobs, Ordering, co_mps, published_parameters, tardiness
from optimizer.co_mps.search import exchange, insert
from optimizer.core.budget import CostError

TABLE_4_1 = Jobs(durations=(8, 4, 1, 7, 3), weights=(4, 5, 3, 1, 2), due=(10, 18, 8, 19, 15))


def job_lists(most):
    job = st.tuples(st.integers(0, 30), st.integers(0, 9), st.integers(-5, 80))
    scaled = job.map(lambda figures: [figure / 10 for figure in figures])
    return st.lists(scaled, min_size=1, max_size=most).map(
        lambda rows: Jobs(*zip(*rows, strict=True))
    )


def total(jobs, order):
    now = cost = 0
    for job in order:
        now += jobs.durations[job]
        cost += jobs.weights[job] * max(now - jobs.due[job], 0)
    return cost


def test_the_example_of_section_4_4_4():
    seed = np.array([4, 3, 1, 2, 5])
    assert tardiness(TABLE_4_1).cost(seed - 1).tolist() == [24, 10, 0, 0, 16]
    for move, expected in ((insert, [2, 4, 3, 1, 5]), (exchange, [2, 3, 1, 4, 5])):
        order = seed.copy()
        move(order, 3, 3, 0)
        assert order.tolist() == expected


def test_the_dispatching_rules():
    by_urgency, by_ratio, by_date = (list(np.add(s, 1)) for s in tardiness(TABLE_4_1).starts)
    assert by_urgency == [3, 1, 2, 5, 4]
    assert by_ratio == [3, 2, 5, 1, 4]
    assert by_date == [3, 1, 5, 2, 4]


@settings(max_examples=25)
@given(job_lists(6))
def test_small_cases_match_brute_force(jobs):
    best = min(total(jobs, order) for order in itertools.permutations(range(len(jobs.due))))
    result = co_mps(tardiness(jobs), max_evaluations=200)
    assert result.value == pytest.approx(best) == total(jobs, result.solution)


@given(job_lists(14), st.integers(0, 99))
def test_no_exchange_or_insertion_improves_a_descent(jobs, seed):
    start = np.random.default_rng(seed).permutation(len(jobs.due))
    order = tardiness(jobs).improve(start.copy()).tolist()
    assert sorted(order) == sorted(start)
    rivals = [start]
    for here, there in itertools.permutations(range(len(order)), 2):
        moved, swapped = order.copy(), order.copy()
        moved.insert(there, moved.pop(here))
        swapped[here], swapped[there] = order[there], order[here]
        rivals += [moved, swapped]
    assert total(jobs, order) <= min(total(jobs, rival) for rival in rivals) + 1e-8


def test_the_published_method_solves_a_small_case_without_the_compiled_search():
    jobs = Jobs(*np.random.default_rng(1).integers(1, (20, 9, 60), (7, 3)).T.tolist())
    best = min(total(jobs, order) for order in itertools.permutations(range(7)))
    problem = replace(tardiness(jobs), starts=(), improve=lambda order: 1 / 0)
    result = co_mps(problem, parameters=replace(published_parameters(7), iterations=14))
    assert result.value == best
    born = {entry.agent: entry.agent_class for entry in result.history}
    assert list(born.values()) == [1] * 7 + [2] * 7 + [3] * 6


def test_a_stuck_agent_tries_the_exchanges_of_section_4_4_9():
    tried, problem = [], tardiness(TABLE_4_1)

    def cost(order):
        tried.append((order + 1).tolist())
        return problem.cost(order) + (1000 if len(tried) in (2, 3) else 0)

    lone = {"agents": 1, "max_agents": 1, "patience": 1, "big_samples": 0, "small_samples": 1}
    parameters = replace(published_parameters(5), iterations=2, **lone)
    co_mps(replace(problem, cost=cost, starts=[[3, 2, 0, 1, 4]]), parameters=parameters)
    assert tried[3:5] == [[1, 3, 4, 2, 5], [1, 3, 2, 4, 5]]


def test_the_search_ends_at_a_target_or_when_nothing_is_late():
    assert co_mps(tardiness(TABLE_4_1), target=1000).evaluations == 1
    assert co_mps(tardiness(Jobs((1, 2), (1, 1), (9, 9)))).evaluations == 1


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: Jobs((), (), ()), "There must be jobs"),
        (lambda: Jobs((1, 2), (1,), (1, 2)), "each with one duration"),
        (lambda: Jobs((1, -2), (1, 1), (1, 2)), "The duration of job 2"),
        (lambda: Jobs((1,), (1,), (float("nan"),)), "The due date of job 1"),
        (lambda: Ordering(0, sum), "size must be"),
        (lambda: Ordering(3, sum, starts=[[1, 2, 3]]), "not an order of the items 0 to 2"),
    ],
)
def test_bad_problems_are_named(make, message):
    with pytest.raises(ValueError, match=message):
        make()


@pytest.mark.parametrize(
    ("problem", "message"),
    [
        (Ordering(3, lambda order: [1, 2]), "one for each of the 3 items"),
        (Ordering(3, sum, improve=lambda order: [0, 0, 1]), "not an order"),
    ],
)
def test_functions_that_return_the_wrong_thing_are_named(problem, message):
    with pytest.raises(CostError, match=message):
        co_mps(problem)
