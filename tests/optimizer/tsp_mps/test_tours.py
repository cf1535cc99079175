import itertools
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from optimizer.tsp_mps import published_parameters, round_trip, tsp_mps
from optimizer.tsp_mps.search import three_opt, two_opt


def random_table(size, seed):
    """Symmetric, with ties and zeros, and with no regard for the triangle inequality."""
    upper = np.triu(np.random.default_rng(seed).integers(0, 30, (size, size)), 1) / 10
    return upper + upper.T


def length(table, tour):
    return table[tour, np.roll(tour, 1)].sum()


def shortest(table):
    return min(length(table, (0, *rest)) for rest in itertools.permutations(range(1, len(table))))


def edges(tour):
    return set(map(frozenset, zip(tour, np.roll(tour, 1), strict=True)))


@settings(max_examples=20)
@given(st.integers(1, 7), st.integers(0, 99))
def test_small_cases_match_brute_force(size, seed):
    table = random_table(size, seed)
    result = tsp_mps(round_trip(table), max_evaluations=60)
    assert result.solution[0] == 0 and sorted(result.solution) == list(range(size))
    assert result.value == pytest.approx(shortest(table)) == length(table, result.solution)


def test_the_published_method_solves_a_small_case_without_the_compiled_search():
    table = random_table(8, 3)
    problem = replace(round_trip(table), starts=(), improve=lambda tour: 1 / 0)
    best = shortest(table) + 1e-9
    assert tsp_mps(problem, parameters=published_parameters(8), target=best).value <= best


@given(st.integers(4, 11), st.integers(0, 999))
def test_no_reversal_improves_a_descent(size, seed):
    table, start = random_table(size, seed), np.random.default_rng(seed).permutation(size)
    tour = round_trip(table).improve(start.copy()).tolist()
    assert sorted(tour) == list(range(size))
    cuts = itertools.combinations(range(size + 1), 2)
    rivals = [start, *(tour[:i] + tour[i:j][::-1] + tour[j:] for i, j in cuts)]
    assert length(table, tour) <= min(length(table, rival) for rival in rivals) + 1e-9


@given(st.integers(0, 11), st.integers(1, 10), st.floats(0, 1, exclude_max=True))
def test_moves_replace_at_most_two_or_three_edges_within_reach(position, distance, chance):
    reach = set((position + np.arange(1, distance + 2)) % 12)
    for move, most in ((two_opt, 2), (three_opt, 3)):
        tour = np.arange(12)
        move(tour, position, distance, chance)
        assert sorted(tour) == list(range(12))
        assert len(edges(tour) - edges(np.arange(12))) <= most
        assert set(np.flatnonzero(tour != np.arange(12))) <= reach


def test_farthest_insertion_goes_round_a_circle():
    angles = np.random.default_rng(0).permutation(9)
    points = np.exp(2j * np.pi * angles / 9)
    starts = round_trip(np.abs(points[:, None] - points)).starts
    assert len(starts) == 9
    assert all(edges(start) == edges(np.argsort(angles)) for start in starts)


@pytest.mark.parametrize(
    ("table", "message"),
    [
        ([], "square table"),
        ([[0, 1, 2], [1, 0, 3]], "square table"),
        ([[0, 1], [2, 0]], "city 1 to city 2 differs"),
        ([[0, 1], [np.nan, 0]], "city 2 to city 1 is not a number"),
    ],
)
def test_bad_distances_are_named(table, message):
    with pytest.raises(ValueError, match=message):
        round_trip(table)
