"""Days that are played side by side come out as they do one by one."""

import random

import numpy as np

from simulation.engines.compiled.engine import CompiledEngine
from simulation.engines.compiled.lanes import WIDTH
from simulation.model.day_model import Appointments, DayModel
from simulation.sampling.days import DaySource
from tests.simulation.strategies import clinic_and_schedule


def quick_cases(count):
    chance = random.Random(0)
    while count:
        clinic, schedule = clinic_and_schedule(chance)
        if (model := DayModel(clinic, schedule.counts)).in_order:
            count -= 1
            yield model, model.columns(schedule)[1]


def test_both_paths_give_the_same_days_to_the_last_bit():
    for model, rows in quick_cases(120):
        days = DaySource(model, 0, "fresh").draw(0, 2 * WIDTH + 3)
        quick = CompiledEngine(model)
        model.in_order = False
        general = CompiledEngine(model)
        two = Appointments(np.vstack([rows.times[:, ::-1], rows.times]), rows.providers[[0, 0]])
        scores = quick.score(two, days, True)
        np.testing.assert_array_equal(scores, general.score(two, days, True))
        for ours, theirs in zip(quick.play(rows, days), general.play(rows, days), strict=True):
            np.testing.assert_array_equal(ours, theirs)
        # Neither a day's neighbours nor the seats that earlier days needed make a difference.
        np.testing.assert_array_equal(quick.score(two, days.between(5, 6), True), scores[:, 5:6])
