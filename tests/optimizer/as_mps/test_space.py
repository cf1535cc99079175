import itertools

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from optimizer.as_mps.space import SlotSpace


def test_overflow_spills_into_the_nearest_slots_with_room():
    space = SlotSpace(capacity=(2, 2, 0, 2, 2), counts=(6,), windows=((0, 5),))
    assert space.nearest([1, 1, 1, 1, 1, 99]).tolist() == [1, 1, 0, 0, 3, 4]
    assert space.nearest([0.4, 0.5, 1.9, 2.1, -3, 3.5]).tolist() == [0, 1, 1, 3, 0, 4]


@settings(max_examples=200)
@given(st.randoms(use_true_random=True))
def test_nearest_finds_a_plan_whenever_one_exists(random):
    windows = tuple(tuple(sorted(random.sample(range(5), 2))) for _ in range(3))
    space = SlotSpace(tuple(random.choices([0, 1, 2], k=4)), (2, 1, 1), windows)
    wanted = [random.uniform(-1, 5) for _ in range(4)]
    if any(space.holds(np.array(plan)) for plan in itertools.product(range(4), repeat=4)):
        plan = space.nearest(wanted)
        assert space.holds(plan)
        assert space.holds(space.canonical(plan))
    else:
        with pytest.raises(ValueError, match="do not fit"):
            space.nearest(wanted)
