"""How fast the engines are beside Ciw, and how time and memory grow."""

import functools
import time
from collections.abc import Callable

import numpy as np

from benchmarks import ciw_peer
from benchmarks.cases import LARGE, Case
from benchmarks.memory import peak_megabytes
from benchmarks.table import heading, row
from clinic_scheduler.studies.simulate import simulate
from simulation.clinic import Clinic
from simulation.schedule import Schedule
from simulation.simulator import EngineName, Simulator
from simulation.validation import build_clinic


def _per_day(work: Callable[[], object], days: int, repeats: int) -> float:
    """The quickest of the repeats, in microseconds."""
    seconds = []
    for _ in range(repeats):
        started = time.perf_counter()
        work()
        seconds.append(time.perf_counter() - started)
    return min(seconds) / days * 1e6


def _speeds(
    clinic: Clinic, schedule: Schedule, engine: EngineName, jobs: int, days: int, repeats: int
) -> tuple[float, float]:
    """The engine on days already drawn; and with the draws and all the measures too."""
    simulator = Simulator(clinic, engine=engine, jobs=jobs)
    times, drawn = simulator.columns(schedule)[1][None], simulator.draw(days)
    return (
        _per_day(functools.partial(simulator.scores, times, drawn), days, repeats),
        _per_day(functools.partial(simulator.results, schedule, days), days, repeats),
    )


def speed(repeats: int = 7) -> None:
    """Days a second on pac-winnipeg, as multiples of Ciw's."""
    case = Case("pac-winnipeg")
    clinic, schedule = case.clinic, case.best_known
    ciw = _per_day(lambda: ciw_peer.play(ciw_peer.network(clinic, schedule), 200), 200, repeats)
    heading("pac-winnipeg", "engine, µs a day", "× Ciw", "with draws and measures", "× Ciw")
    row("Ciw", f"{ciw:,.0f}", "1", f"{ciw:,.0f}", "1")
    runs: list[tuple[EngineName, int, int]] = [
        ("simpy", 1, 300),
        ("compiled", 1, 200_000),
        ("compiled", 2, 200_000),
    ]
    for engine, jobs, days in runs:
        speeds = _speeds(clinic, schedule, engine, jobs, days, repeats)
        cells = (text for each in speeds for text in (f"{each:,.2f}", f"{ciw / each:,.1f}"))
        row(f"{engine}, {jobs} core{'s' * (jobs > 1)}", *cells)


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


def growth(repeats: int = 7) -> None:
    """Time against the size of the clinic, and memory against the number of days."""
    small, big = (
        _speeds(*_multiplied(Case(LARGE).clinic, times), "compiled", 1, 10_000 // times, repeats)
        for times in (1, 10)
    )
    heading("One core, µs a day", "150 patients", "1,500", "ratio")
    for name, one, ten in zip(("engine", "with draws and measures"), small, big, strict=True):
        row(name, f"{one:,.1f}", f"{ten:,.1f}", f"{ten / one:.1f}")
    case = Case("pac-winnipeg")
    heading("Days simulated", "peak MB")
    for days in (100_000, 5_000_000):
        run = functools.partial(simulate, days=days)
        row(f"{days:,}", f"{peak_megabytes(run, case.clinic, case.best_known):.0f}")
