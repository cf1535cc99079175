"""How fast the engines are beside Ciw, and how time and memory grow."""

import functools
import itertools
import math
import time
from collections.abc import Callable, Sequence

import numpy as np

from benchmarks import ciw_peer
from benchmarks.cases import LARGE, Case
from benchmarks.memory import peak_megabytes
from benchmarks.table import heading, row
from clinic_scheduler.studies.simulate import simulate
from simulation.description.clinic import Clinic
from simulation.description.schedule import Schedule
from simulation.description.validation import build_clinic
from simulation.simulator import EngineName, Simulator

Timed = tuple[Callable[[], object], int]
"""Some work, and the days that it simulates."""


def _per_day(works: Sequence[Timed], repeats: int) -> list[float]:
    """Each one's quickest, in microseconds. They take turns, as a machine's speed drifts."""
    quickest = [math.inf] * len(works)
    for _ in range(repeats):
        for index, (work, days) in enumerate(works):
            started = time.perf_counter()
            work()
            quickest[index] = min(quickest[index], (time.perf_counter() - started) / days * 1e6)
    return quickest


def _works(
    clinic: Clinic, schedule: Schedule, engine: EngineName, jobs: int, days: int
) -> list[Timed]:
    """The engine on days already drawn; and with the draws and all the measures too."""
    simulator = Simulator(clinic, engine=engine, jobs=jobs)
    times, drawn = simulator.model.columns(schedule)[1], simulator.draw(days)
    return [
        (functools.partial(simulator.scores, times, drawn), days),
        (functools.partial(simulator.results, schedule, days), days),
    ]


def speed(repeats: int = 25) -> None:
    """Days a second on pac-winnipeg, as multiples of Ciw's."""
    case = Case("pac-winnipeg")
    clinic, schedule = case.clinic, case.best_known
    runs = {
        "SimPy": _works(clinic, schedule, "simpy", 1, 150),
        "compiled, one core": _works(clinic, schedule, "compiled", 1, 100_000),
        "compiled, two cores": _works(clinic, schedule, "compiled", 2, 100_000),
    }
    peer = functools.partial(ciw_peer.play, ciw_peer.network(clinic, schedule), 50), 50
    ciw, *ours = _per_day([peer, *itertools.chain(*runs.values())], repeats)
    heading("pac-winnipeg", "engine, µs a day", "× Ciw", "with draws and measures", "× Ciw")
    row("Ciw", "", "", f"{ciw:,.0f}", "1")
    for name, *speeds in zip(runs, ours[::2], ours[1::2], strict=True):
        row(name, *(text for each in speeds for text in (f"{each:,.2f}", f"{ciw / each:,.1f}")))


def _multiplied(clinic: Clinic, times: int) -> tuple[Clinic, Schedule]:
    """With so many times the patients, staff and rooms, booked evenly in random order."""
    data = clinic.to_data()
    data["day"] |= {key: data["day"][key] * times for key in ("rooms", "max_per_slot")}
    for role in data["roles"]:
        role["staff"] = [{**m, "name": f"{n}"} for n, m in enumerate(role["staff"] * times)]
    for kind in data["patient_types"]:
        kind["count"] *= times
    names = [kind["name"] for kind in data["patient_types"] for _ in range(kind["count"])]
    slots, order = clinic.day.slots, np.random.default_rng(0).permutation(len(names))
    booked = ((slots[n * len(slots) // len(names)], names[p]) for n, p in enumerate(order))
    return build_clinic(data), Schedule.of(booked)


def growth(repeats: int = 15) -> None:
    """Time against the size of the clinic, and memory against the number of days."""
    clinic = Case(LARGE).clinic
    sizes = (_works(*_multiplied(clinic, n), "compiled", 1, 10_000 // n) for n in (1, 10))
    speeds = _per_day(list(itertools.chain(*sizes)), repeats)
    small, big = speeds[:2], speeds[2:]
    heading("One core, µs a day", "150 patients", "1,500", "ratio")
    for name, one, ten in zip(("engine", "with draws and measures"), small, big, strict=True):
        row(name, f"{one:,.1f}", f"{ten:,.1f}", f"{ten / one:.1f}")
    case = Case("pac-winnipeg")
    heading("Days simulated", "peak MB")
    for days in (100_000, 5_000_000):
        run = functools.partial(simulate, days=days)
        row(f"{days:,}", f"{peak_megabytes(run, case.clinic, case.best_known):.0f}")
