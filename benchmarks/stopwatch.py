"""Times the code of whichever checkout it is run in, so it uses only what a release has too.

It reads a line for each piece of work: what to do, how many days (or, for "normal", a seed), and
the stem of a clinic's and a schedule's files. It answers with the CPU seconds and the wall seconds.
A normal search leaves its result in the schedule's file.
"""

import functools
import sys
import time
from typing import Any

import numpy as np

import clinic_scheduler as cs
from simulation.simulator import Simulator

SCHEDULES, DAYS_IN_A_CALL = 8, 32
_TEN_MINUTES = 600_000_000


@functools.cache
def _loaded(stem: str) -> tuple[Any, Any]:
    clinic = cs.load_clinic(f"{stem}.toml")
    return clinic, cs.load_schedule(f"{stem}.csv", clinic)


@functools.cache
def _drawn(stem: str, days: int, schedules: int) -> tuple[Any, Any, Any]:
    """A simulator, schedules that each differ from the first in one appointment, and days."""
    clinic, schedule = _loaded(stem)
    simulator: Any = Simulator(clinic, jobs=1)
    if hasattr(simulator, "model"):
        one = simulator.model.columns(schedule)[1]
        rows = one._make(np.repeat(each, schedules, axis=0) for each in one)
        times = rows.times
    else:
        rows = times = np.tile(simulator.columns(schedule)[1], (schedules, 1))
    for row in range(1, schedules):
        times[row, row * times.shape[1] // schedules] += _TEN_MINUTES
    return simulator, rows, simulator.draw(days)


def _play(how: str, days: int, stem: str) -> None:
    if how == "simulate":
        cs.simulate(*_loaded(stem), days=days, jobs=1)
    elif how == "optimize":
        cs.optimize(_loaded(stem)[0], evaluations=days, days_per_evaluation=8, days=8, jobs=1)
    elif how == "normal":
        found = cs.optimize(cs.load_clinic(f"{stem}.toml"), seed=days)
        cs.save_schedule(found.schedule, f"{stem}.csv")
    elif how == "drawn":
        simulator, rows, drawn = _drawn(stem, days, 1)
        simulator.scores(rows, drawn)
    else:
        simulator, rows, drawn = _drawn(stem, days // SCHEDULES, SCHEDULES)
        for first in range(0, drawn.length, DAYS_IN_A_CALL):
            simulator.scores(rows, drawn.between(first, first + DAYS_IN_A_CALL))


if __name__ == "__main__":
    for line in sys.stdin:
        how, days, stem = line.rstrip("\n").split(" ", 2)
        cpu, wall = time.process_time(), time.perf_counter()
        _play(how, int(days), stem)
        print(time.process_time() - cpu, time.perf_counter() - wall, flush=True)
