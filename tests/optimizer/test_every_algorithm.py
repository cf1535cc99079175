"""One suite over all four forms, each on a black box that costs a vector of small integers."""

import math
import pickle
import subprocess
import sys

import numpy as np
import pytest

from optimizer.as_mps.published import as_mps_2007
from optimizer.as_mps.space import SlotSpace
from optimizer.co_mps import Ordering, OrderParameters, co_mps
from optimizer.core.budget import CostError
from optimizer.d_mps import d_mps
from optimizer.tsp_mps import tsp_mps

WANTED = np.array([0, 5, 2, 7, 1, 6, 3, 4])
SHORT = OrderParameters(iterations=12)


def miss(vector):
    return float(((np.asarray(vector) - WANTED) ** 2).sum())


def slots(cost, **options):
    space = SlotSpace((2,) * 10, (1,) * 8, ((0, 10),) * 8)
    return as_mps_2007(space, lambda plans: ([cost(p) for p in plans], plans - WANTED), **options)


def design(cost, **options):
    return d_mps([range(8)] * 8, cost, **{"max_evaluations": 48, **options})


def jobs(cost, **options):
    return co_mps(Ordering(8, cost), parameters=SHORT, **options)


def cities(cost, **options):
    return tsp_mps(Ordering(8, cost), parameters=SHORT, **options)


@pytest.fixture(params=[slots, design, jobs, cities])
def search(request):
    return request.param


class Recorded:
    """The cost, noting each call. Call number `fails_at` does `failure` instead."""

    def __init__(self, fails_at=None, failure=None):
        self.costs, self.fails_at, self.failure = [], fails_at, failure

    def __call__(self, vector):
        if len(self.costs) + 1 == self.fails_at:
            return self.failure()
        self.costs.append(miss(vector))
        return self.costs[-1]


def test_the_result_is_the_best_evaluated_and_beats_the_start(search):
    cost = Recorded()
    result = search(cost)
    assert result.value == miss(result.solution) == min(cost.costs) < min(cost.costs[:4])
    assert result.evaluations == len(cost.costs)
    assert not result.cancelled
    assert pickle.loads(pickle.dumps(result)).history == result.history


def test_no_agent_gets_worse_and_the_history_holds_the_best(search):
    result, latest = search(miss), {}
    assert result.history[0].iteration == 0
    for entry in result.history:
        assert entry.cost <= latest.get(entry.agent, math.inf)
        latest[entry.agent] = entry.cost
    assert min(latest.values()) == result.value


def test_a_seed_decides_the_search(search):
    first, again, other = Recorded(), Recorded(), Recorded()
    for cost, seed in ((first, 1), (again, 1), (other, 2)):
        search(cost, seed=seed)
    assert first.costs == again.costs != other.costs


@pytest.mark.parametrize("budget", [1, 3, 17, 41])
def test_the_budget_is_spent_exactly(search, budget):
    cost = Recorded()
    result = search(cost, max_evaluations=budget)
    assert result.evaluations == len(cost.costs) == budget
    assert result.value == min(cost.costs) == min(entry.cost for entry in result.history)


def test_progress_runs_forward_to_the_end(search):
    reports = []
    result = search(miss, progress=reports.append)
    steps = np.diff([(each.fraction, each.evaluations, -each.best) for each in reports], axis=0)
    assert len(steps) > 10 and (steps >= 0).all()
    last = reports[-1]
    assert (last.fraction, last.evaluations, last.best) == (1, result.evaluations, result.value)


@pytest.mark.parametrize("after", [0, 20])
def test_cancelling_returns_the_best_so_far(search, after):
    cost = Recorded()
    result = search(cost, cancel=lambda: len(cost.costs) >= after)
    assert result.cancelled and result.value == min(cost.costs)
    assert max(after, 1) <= result.evaluations <= after + 5


@pytest.mark.parametrize(
    ("failure", "cause"),
    [
        (lambda: 1 / 0, "ZeroDivisionError"),
        (lambda: math.nan, "returned nan"),
        (lambda: -math.inf, "returned -inf"),
        (lambda: "cheap", "could not convert"),
    ],
)
def test_a_failing_cost_is_named_and_the_work_is_kept(search, failure, cause):
    cost = Recorded(21, failure)
    with pytest.raises(CostError, match=cause) as caught:
        search(cost)
    assert caught.value.result.evaluations == 20
    assert caught.value.result.value == min(cost.costs)


def test_a_cost_that_fails_at_once_leaves_no_result(search):
    with pytest.raises(CostError) as caught:
        search(Recorded(1, lambda: math.nan))
    assert caught.value.result is None


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(
    "cost",
    [lambda v: 0.0, lambda v: miss(v) - 60, lambda v: math.inf if v[1] % 2 else miss(v)],
    ids=["flat", "negative", "partly infeasible"],
)
def test_awkward_costs_are_searched(search, cost):
    result = search(cost)
    assert result.value == cost(result.solution) < math.inf


@pytest.mark.parametrize("options", [{"seed": -1}, {"seed": 0.5}, {"max_evaluations": 0}])
def test_bad_options_are_named(search, options):
    with pytest.raises(ValueError, match=f"{next(iter(options))} must be a whole number"):
        search(miss, **options)


def test_numba_is_not_imported_until_a_compiled_loop_runs():
    code = (
        "import sys, optimizer.cli, optimizer.as_mps.parameters; assert 'numpy' not in sys.modules;"
        "import optimizer.as_mps.published, optimizer.d_mps, optimizer.co_mps, optimizer.tsp_mps;"
        "assert 'numba' not in sys.modules"
    )
    assert subprocess.run([sys.executable, "-c", code], check=False).returncode == 0
