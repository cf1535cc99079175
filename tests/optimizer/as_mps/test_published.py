from dataclasses import fields

import numpy as np
import pytest
from hypothesis import assume, given
from hypothesis import strategies as st

from optimizer.as_mps.classes import agent_classes
from optimizer.as_mps.published import (
    PublishedParameters,
    as_mps_2007,
    earlier_slots,
    exchange,
    insert,
)
from optimizer.as_mps.space import SlotSpace

THESIS = SlotSpace((4,) * 12 + (0,) * 4 + (4,) * 16, (3, 1, 2, 2, 2), ((0, 32),) * 5)


def lateness(plans):
    """Each patient waits for as long as their slot is late."""
    return plans.sum(axis=1).astype(float), plans.astype(float)


def recording(batches):
    def evaluate(plans):
        batches.append(plans.copy())
        return lateness(plans)

    return evaluate


@st.composite
def spaces(draw):
    """Spaces with closed slots, narrow windows and empty types, which hold at least one plan."""
    capacity = draw(st.lists(st.integers(0, 6), min_size=1, max_size=14))
    left, counts, windows = list(capacity), [], []
    for _ in range(draw(st.integers(1, 4))):
        first = draw(st.integers(0, len(capacity) - 1))
        stop = draw(st.integers(first + 1, len(capacity)))
        taken = [draw(st.integers(0, room)) for room in left[first:stop]]
        left[first:stop] = np.subtract(left[first:stop], taken).tolist()
        counts.append(sum(taken))
        windows.append((first, stop))
    minutes = draw(st.sampled_from([5, 15, 20, 90]))
    return SlotSpace(tuple(capacity), tuple(counts), tuple(windows), minutes)


def test_the_thesis_clinic_gets_the_thesis_classes():
    classes = agent_classes(THESIS)
    assert classes[1].capacity == (2, 0) + (1, 0) * 5 + (0,) * 4 + (1, 0) * 8
    assert classes[2].capacity == (2, 0, 0, 0) * 3 + (0,) * 4 + (2, 0, 0, 0) * 4
    assert classes[3].capacity == THESIS.capacity


def test_a_crowded_day_shortens_the_interval_before_it_enlarges_the_block():
    classes = agent_classes(SlotSpace((9,) * 6, (7,), ((0, 6),)))
    assert classes[1].capacity == (2, 1, 1, 1, 1, 1)
    assert classes[2].capacity == (2,) * 6


def test_patients_who_cannot_fit_are_an_error():
    with pytest.raises(ValueError, match="do not fit"):
        as_mps_2007(SlotSpace((1, 1), (3,), ((0, 2),)), lateness)


def test_it_makes_the_516_evaluations_of_the_thesis():
    batches = []
    result = as_mps_2007(THESIS, recording(batches))
    sizes = [len(batch) for batch in batches]
    assert (sizes.count(6) * 6, sizes.count(1)) == (516, 12)
    assert result.evaluations == sum(sizes) == PublishedParameters().evaluations == 528
    last = [entry.agent_class for entry in result.history if entry.iteration == 8]
    assert last == [1] * 4 + [2] * 4 + [3] * 4


def test_the_moves_of_section_6_4_1():
    rule, rng = agent_classes(THESIS)[1], np.random.default_rng(0)
    plan = np.array([0, 0, 2, 4, 8, 16, 18, 20, 22, 26])
    assert insert(rule, plan, 4, 2, rng).tolist() == [0, 0, 4, 6, 2, 16, 18, 20, 22, 26]
    assert exchange(rule, plan, 4, 4, rng).tolist() == [0, 0, 2, 8, 4, 16, 18, 20, 22, 26]


@given(spaces(), st.integers(0, 99))
def test_every_move_keeps_the_structure_of_its_class(space, seed):
    assume(len(space.types))
    rng = np.random.default_rng(seed)
    for rule in agent_classes(space).values():
        plan = rule.nearest(rng.uniform(0, len(space.capacity), len(space.types)))
        for patient in rng.permutation(len(plan))[:4]:
            for slot in earlier_slots(rule, plan, patient):
                for move in (insert, exchange):
                    moved = move(rule, plan, patient, slot, rng)
                    assert rule.holds(moved) and space.holds(moved)
                    assert moved[patient] == slot < plan[patient]


@given(spaces())
def test_any_space_is_searched_in_full_with_valid_plans(space):
    batches, parameters = [], PublishedParameters(agents=2, neighbours=2, iterations=3)
    result = as_mps_2007(space, recording(batches), parameters=parameters)
    assert all(space.holds(plan) for batch in batches for plan in batch)
    assert result.evaluations == parameters.evaluations
    assert np.array_equal(result.solution, space.canonical(result.solution))
    assert result.slot_weights.shape == space.allowed.shape
    assert (result.slot_weights >= 1).all()


def test_each_agent_is_given_only_plans_of_its_class():
    batches = []
    as_mps_2007(THESIS, recording(batches), seed=3)
    steps = [batch for batch in batches if len(batch) == 6]
    order = [([1] * 4 + [2] * 4 + [3] * 4)[:count] for count in (8, 9, 10, 11, 12, 12, 12, 12)]
    classes = agent_classes(THESIS)
    for agent_class, batch in zip(np.concatenate(order), steps, strict=True):
        assert all(classes[agent_class].holds(plan) for plan in batch)


def test_the_longest_waiter_moves_earlier():
    batches = []
    as_mps_2007(THESIS, recording(batches))
    seed, first_step = batches[0][0], batches[8]
    assert (first_step[:, seed.argmax()] < seed.max()).all()


def test_a_seed_gives_the_same_output():
    first, again, other = (as_mps_2007(THESIS, lateness, seed=seed) for seed in (1, 1, 2))
    assert first.history == again.history != other.history
    assert np.array_equal(first.solution, again.solution)
    assert np.array_equal(first.slot_weights, again.slot_weights)


def test_cancelling_at_once_still_gives_a_plan():
    result = as_mps_2007(THESIS, lateness, cancel=lambda: True)
    assert (result.evaluations, result.cancelled) == (1, True)
    assert THESIS.holds(result.solution)


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"agents": 0}, "agents must be a whole number of at least 1, not 0"),
        ({"elite": 2.5}, "elite must be a whole number"),
        ({"iterations": True}, "iterations must be a whole number"),
        ({"reach_step": float("nan")}, "reach_step must be a number of at least 0"),
        ({"reach_step": float("inf")}, "reach_step must be a number"),
        ({"agents": 13}, r"max_agents \(12\) must be at least agents \(13\)"),
        ({"big_samples": 0, "small_samples": 0}, "cannot both be 0"),
    ],
)
def test_bad_parameters_are_named(changes, message):
    with pytest.raises(ValueError, match=message):
        PublishedParameters(**changes)


def test_every_parameter_has_help():
    assert all(item.metadata["help"] for item in fields(PublishedParameters))
