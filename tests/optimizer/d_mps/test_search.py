import itertools
import math
import threading
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from optimizer.core.budget import CostError, InfeasibleError
from optimizer.d_mps import DesignParameters, d_mps
from optimizer.d_mps.designs import DESIGNS
from optimizer.d_mps.grid import Grid
from optimizer.d_mps.spline import Spline

STAFF = [range(1, 7), range(1, 6), range(4), (1, 2, 4)]


def bowl(point):
    return sum((value - best) ** 2 for value, best in zip(point, (4, 2, 1, 2), strict=True))


@given(st.lists(st.integers(1, 4), min_size=1, max_size=3), st.integers(0, 99), st.booleans())
def test_a_small_space_is_evaluated_once_and_gives_the_brute_force_best(sizes, seed, published):
    rng = np.random.default_rng(seed)
    table, allowed = rng.normal(size=sizes), rng.random(sizes) < 0.7
    table[rng.random(sizes) < 0.2] = math.inf
    table.flat[0], allowed.flat[0] = 0, True
    result = d_mps(
        [range(size) for size in sizes],
        table.__getitem__,
        feasible=allowed.__getitem__,
        parameters=DesignParameters.published() if published else DesignParameters(),
        seed=seed,
    )
    assert result.value == table[result.solution] == table[allowed].min()
    points = sorted(point for point, _ in result.evaluated)
    assert points == list(map(tuple, np.argwhere(allowed).tolist()))
    assert result.evaluations == len(points)


@pytest.mark.parametrize("seed", range(3))
def test_a_tenth_of_a_staffing_space_finds_its_best_among_infeasible_plans(seed):
    def cost(point):
        return math.inf if point[0] + point[1] < 5 else bowl(point)

    assert d_mps(STAFF, cost, max_evaluations=36, seed=seed).solution == (4, 2, 1, 2)


def test_many_variables_are_searched_within_their_spheres():
    result = d_mps([range(21)] * 15, lambda p: sum((v - 7) ** 2 for v in p), max_evaluations=160)
    assert result.value < result.history[0].cost / 10


def test_an_executor_runs_a_batch_side_by_side_and_changes_nothing():
    everyone = threading.Barrier(4, timeout=30)

    def cost(point):
        everyone.wait()
        return bowl(point)

    with ThreadPoolExecutor(4) as pool:
        result = d_mps(STAFF, cost, executor=pool, max_evaluations=24)
    assert result == d_mps(STAFF, bowl, max_evaluations=24)


def test_a_failure_in_an_executor_keeps_the_rest_of_its_batch():
    bad = (1, 1, 0, 1)
    with ThreadPoolExecutor(2) as pool, pytest.raises(CostError, match="ZeroDivision") as caught:
        d_mps(STAFF, lambda point: 1 / (point != bad), starts=[bad], executor=pool)
    assert len(caught.value.result.evaluated) == 3


def test_cancelling_does_not_wait_for_the_executor():
    start, release, done = (4, 2, 1, 2), threading.Event(), []

    def cost(point):
        assert point == start or release.wait(30)
        return bowl(point)

    with ThreadPoolExecutor(2) as pool:
        result = d_mps(
            STAFF, cost, starts=[start], executor=pool, progress=done.append, cancel=lambda: done
        )
        release.set()
    assert (result.evaluated, result.cancelled) == (((start, 0),), True)


def test_a_search_resumes_from_its_evaluations():
    first, calls = d_mps(STAFF, bowl, max_evaluations=9), []
    more = d_mps(
        STAFF, lambda p: calls.append(p) or bowl(p), known=first.evaluated, max_evaluations=20
    )
    assert more.evaluated[:9] == first.evaluated
    assert len(calls) == 11 and not set(calls) & set(dict(first.evaluated))


def test_an_empty_feasible_region_is_an_error():
    with pytest.raises(InfeasibleError, match="meets the constraints"):
        d_mps(STAFF, bowl, feasible=lambda point: False)
    with pytest.raises(InfeasibleError, match="None of the 10 points") as caught:
        d_mps(STAFF, lambda point: math.inf, max_evaluations=10)
    assert len(caught.value.result.evaluated) == 10


def test_a_single_feasible_point_is_found():
    result = d_mps([range(120)] * 2, sum, feasible=lambda point: point == (77, 3))
    assert (result.solution, result.evaluations) == ((77, 3), 1)


def test_constraints_that_raise_are_named():
    with pytest.raises(CostError, match="The constraints failed at"):
        d_mps(STAFF, bowl, feasible=lambda point: point[9])


@pytest.mark.parametrize(
    ("variables", "starts", "message"),
    [
        ([], [], "at least one variable"),
        ([[1], []], [], "Variable 2 needs"),
        ([[1, 1]], [], "Variable 1 needs"),
        ([[1, 2]], [(3,)], r"\(3,\) does not have"),
        ([[1, 2]], [(1, 2)], r"\(1, 2\) does not have"),
    ],
)
def test_bad_variables_and_starts_are_named(variables, starts, message):
    with pytest.raises(ValueError, match=message):
        d_mps(variables, sum, starts=starts)


def test_the_ellipsoid_lets_a_coarse_variable_change_in_a_small_sphere():
    cells = Grid([range(2), range(201)]).shell((0, 100), 0, 0.11, 500, np.random.default_rng(0))
    every = itertools.product(range(2), range(201))
    inside = {
        (a, b) for a, b in every if 2 / 201 * a**2 + ((b - 100) / 200) ** 2 <= 0.11**2 + 1e-12
    }
    assert set(map(tuple, cells.tolist())) == inside and (1, 100) in inside


@pytest.mark.parametrize("degree", [0, 1, 4])
def test_the_spline_passes_through_its_points(degree):
    points = np.random.default_rng(0).random((20, 3))
    costs = np.linspace(0, 1, 20)
    assert Spline(points, 7 + 3 * costs, degree)(points) == pytest.approx(costs, abs=1e-5)


@pytest.mark.parametrize(
    ("name", "point", "value"),
    [
        ("camel", (-0.09, 0.71), -1.0316),
        ("gear", (16, 19, 43, 49), 2.7009e-12),
        ("vessel", (1, 0.625, 51.3, 89.2), 7072.9156),
    ],
)
def test_the_designs_cost_what_the_thesis_reports(name, point, value):
    design = DESIGNS[name]
    assert Grid(design.variables).cell(point)
    assert design.cost(point) == pytest.approx(value, rel=1e-4, abs=0)


@pytest.mark.parametrize(("name", "bound"), [("camel", -1.031), ("vessel", 7050)])
def test_the_defaults_beat_the_thesis(name, bound):
    design = DESIGNS[name]
    result = d_mps(
        design.variables,
        design.cost,
        feasible=design.feasible,
        max_evaluations=design.evaluations,
        target=bound,
    )
    assert result.value <= bound
    assert design.feasible is None or design.feasible(result.solution)
