import math

import numpy as np
import pytest

from optimizer.core.compiling import compiled
from optimizer.core.double_sphere import DoubleSphere, Streak, Turn
from optimizer.core.memory import Elite, Reaches, Solution, Weights, look_up, with_neighbours
from optimizer.core.newborn import FREE, assign, place_shares, quorum
from optimizer.core.ordering import inverse
from optimizer.core.sampling import inverse_cdf, pursue_mode, spread_evenly


def sequence(*jobs, cost=0.0, blame=(0, 0, 0, 0, 0)):
    """A solution of the thesis's five-job example, with the jobs counted from 1."""
    return Solution(inverse(np.array(jobs)), cost, np.array(blame, dtype=float))


def elite_of_the_example():
    elite = Elite(2)
    for jobs, cost in [((1, 2, 3, 4, 5), 90), ((3, 2, 5, 1, 4), 28), ((3, 2, 5, 1, 4), 28)]:
        elite.offer(sequence(*jobs, cost=cost))
    elite.offer(sequence(2, 3, 5, 1, 4, cost=28))
    return elite


@pytest.mark.parametrize(
    ("weights", "shares"), [((1, 0, 3), (0.25, 0, 0.75)), ((0, 0), (0.5, 0.5))]
)
def test_draws_follow_the_weights(weights, shares):
    drawn = inverse_cdf(np.array(weights, dtype=float), 20_000, np.random.default_rng(0))
    assert np.bincount(drawn) / 20_000 == pytest.approx(shares, abs=0.01)


def test_mode_pursuit_favours_low_estimates_and_never_repeats():
    rng, estimates = np.random.default_rng(0), np.array([3.0, 0.0, 4.0])
    firsts = [pursue_mode(estimates, 1, 0, rng)[0] for _ in range(2000)]
    assert np.bincount(firsts) / 2000 == pytest.approx([0.2, 0.8], abs=0.03)
    assert pursue_mode(estimates, 9, 1, rng) == [1, 0, 2]


def test_no_distance_is_repeated_until_all_are_used():
    assert sorted(np.bincount(spread_evenly(3, 7, np.random.default_rng(0)))) == [2, 2, 3]


def test_the_spheres_move_against_each_other_and_bounce_back():
    spheres, streak, radii = DoubleSphere(2, 8, 1, 8, 0.5), Streak(2), []
    for improved in [True] + [False] * 8:
        spheres.turn(streak.turn(improved))
        radii.append((spheres.small, spheres.big))
    assert radii[::2] == [(4, 4), (2, 8), (1, 8), (1, 1), (1, 2)]
    assert radii[1::2] == radii[:-1:2]


def test_reaches_follow_equations_4_9_to_4_12_within_their_bounds():
    reaches = Reaches(1, 6, step=2, spread=1)
    reaches.small[:] = reaches.big[:] = 2
    reaches.turn(np.array([1]), Turn.SUCCESS)
    assert reaches.small.tolist() == [[5, 4, 5, 2, 2, 2]]
    assert reaches.big.tolist() == [[1, 1, 1, 2, 2, 2]]
    reaches.turn(np.array([0]), Turn.FAILURE)
    assert reaches.small.tolist() == [[3, 3, 5, 2, 2, 2]]
    assert reaches.big.tolist() == [[3, 4, 1, 2, 2, 2]]


def test_weights_follow_the_example_of_section_4_4_7():
    seed = sequence(4, 3, 1, 2, 5, cost=50, blame=(24, 10, 0, 0, 16))
    weights, elite = Weights(5, 5), elite_of_the_example()
    weights.reward(seed, elite, record=False)
    gains = (1 - 50 / 56) * (1 - seed.blame / 50)
    assert weights.table[range(5), seed.places] == pytest.approx(1 + gains)
    assert look_up(weights.table, seed.places) == pytest.approx(5 + gains.sum())
    weights.reward(seed, elite, record=True)
    assert weights.table[3, 0] == pytest.approx(1 + 2 * gains[3] + 1 - (50 / 56) ** 2)


@pytest.mark.parametrize("cost", [57, math.inf])
def test_a_solution_dearer_than_the_whole_elite_takes_no_weight_away(cost):
    weights = Weights(5, 5)
    weights.reward(sequence(1, 2, 3, 4, 5, cost=cost), elite_of_the_example(), record=False)
    assert (weights.table == 1).all()


def test_a_slot_is_weighed_with_both_neighbours():
    assert with_neighbours(np.array([[1.0, 2, 4, 8]])).tolist() == [[3, 7, 14, 12]]


def test_the_newborns_of_section_4_4_8():
    agents = [sequence(4, 3, 1, 2, 5), sequence(3, 2, 4, 1, 5), sequence(3, 5, 2, 1, 4)]
    shares, room = place_shares(elite_of_the_example().solutions + agents, 5), np.ones(5, int)
    assert quorum(10 / 100) == pytest.approx(0.406, abs=0.001)
    # The thesis overlooks that job 3 is first in three of the five sequences.
    assert assign(shares, room, quorum(0.1)).tolist() == [3, FREE, 0, 4, FREE]
    assert (inverse(assign(shares, room)) + 1).tolist() == [3, 2, 5, 1, 4]


def test_a_kernel_runs_where_numba_has_nowhere_to_cache_it():
    namespace = {}
    exec("def double(x): return 2 * x", namespace)
    assert compiled(namespace["double"])(21) == 42
