"""How fast the engines are beside Ciw and a release, and how time and memory grow.

python -m benchmarks.engines CHECKOUT
"""

import argparse
import contextlib
import functools
import itertools
import math
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path

from benchmarks import ciw_peer
from benchmarks.cases import LARGE, Case
from benchmarks.checkouts import THIS, inside
from benchmarks.memory import peak_megabytes
from benchmarks.sizes import booked_evenly, multiplied, repeated
from benchmarks.table import heading, row
from clinic_scheduler.files.clinic_file import save_clinic
from clinic_scheduler.files.schedule_file import load_schedule, save_schedule
from clinic_scheduler.studies.simulate import simulate
from simulation.description.clinic import Clinic
from simulation.description.schedule import Schedule
from simulation.simulator import EngineName, Simulator

Timed = tuple[Callable[[], object], int]
"""Some work, and the days that it simulates."""
_WITH_NEW_KEYS = ("two-doctors", "primary-care", "infusion", "teaching")
_RELEASED = THIS / "tests" / "released" / "b6707f4"
_FORMAT_1 = ("single-doctor", "pac-winnipeg", "pac-full-day", "eye-clinic", "family-practice")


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


def _department(times: int) -> tuple[Clinic, Schedule]:
    clinic = multiplied(Case(LARGE).clinic, times)
    return clinic, booked_evenly(clinic)


def _example(name: str, times: int) -> tuple[Clinic, Schedule]:
    clinic = Case(name).clinic
    return multiplied(clinic, times), repeated(clinic.schedules[0], times)


def growth(repeats: int = 15) -> None:
    """Time against the size of the clinic, and memory against the number of days."""
    pairs = {LARGE: [_department(n) for n in (1, 10)]}
    pairs |= {name: [_example(name, n) for n in (3, 30)] for name in _WITH_NEW_KEYS}
    heading("One core", "Patients", "µs a day", "Ten times as large", "Ratio", "With draws")
    for name, pair in pairs.items():
        sizes = (_works(*c, "compiled", 1, days) for c, days in zip(pair, (1600, 160), strict=True))
        one, all_of_one, ten, all_of_ten = _per_day(list(itertools.chain(*sizes)), repeats)
        ratios = f"{ten / one:.1f}", f"{all_of_ten / all_of_one:.1f}"
        row(name, len(pair[0][1].appointments), f"{one:,.1f}", f"{ten:,.1f}", *ratios)
    case = Case("pac-winnipeg")
    heading("Days simulated", "peak MB")
    for days in (100_000, 5_000_000):
        run = functools.partial(simulate, days=days)
        row(f"{days:,}", f"{peak_megabytes(run, case.clinic, case.best_known):.0f}")


def steps(repeats: int = 25) -> None:
    """The time of a step served, in clinics with lists and held rooms and in plain ones."""
    names, days = ("pac-full-day", "eye-clinic", *_WITH_NEW_KEYS), 1_000
    works: list[Timed] = []
    for name in names:
        clinic = Case(name).clinic
        schedule = clinic.schedules[0] if name in _WITH_NEW_KEYS else _as_saved(name)
        served = int((Simulator(clinic).draw(days).service > 0).sum())
        works.append((_works(clinic, schedule, "compiled", 1, days)[0][0], served))
    speeds = _per_day(works, repeats)
    heading("On drawn days", "ns a step", *(f"× {name}" for name in names[:2]))
    for name, speed in zip(names, speeds, strict=True):
        row(name, f"{speed * 1000:.0f}", *(f"{speed / plain:.1f}" for plain in speeds[:2]))


def _as_saved(name: str) -> Schedule:
    return load_schedule(_RELEASED / f"{name}.csv", Case(name).clinic)


@contextlib.contextmanager
def _stopwatch(checkout: Path, cache: Path) -> Iterator[Callable[[str, int, Path], float]]:
    """Gives a function that has `stopwatch.py` time some work in a checkout."""
    command = [sys.executable, str(THIS / "benchmarks" / "stopwatch.py")]
    there, pipe = inside(checkout, NUMBA_CACHE_DIR=str(cache)), subprocess.PIPE
    with subprocess.Popen(command, stdin=pipe, stdout=pipe, text=True, **there) as process:

        def seconds(how: str, days: int, stem: Path) -> float:
            assert process.stdin and process.stdout
            print(how, days, stem, file=process.stdin, flush=True)
            return float(process.stdout.readline())

        yield seconds


def release(checkout: Path, repeats: int = 15) -> None:
    """The compiled engine and its first compilation, in turn with a release's."""
    with contextlib.ExitStack() as stack:
        folder = Path(stack.enter_context(tempfile.TemporaryDirectory()))
        old = stack.enter_context(_stopwatch(checkout, folder / "old"))
        new = stack.enter_context(_stopwatch(THIS, folder / "new"))
        heading("First run", "Release (s)", "Now (s)", "Ratio so far")
        before = now = 0.0
        for how, name in (
            ("simulate", "pac-winnipeg"),
            ("simulate", "eye-clinic"),
            ("optimize", "pac-winnipeg"),
        ):
            before += old(how, 64, _RELEASED / name)
            now += new(how, 64, _RELEASED / name)
            row(f"{how} {name}", f"{before:.1f}", f"{now:.1f}", f"{now / before:.2f}")
        cases = {_RELEASED / name: 2_048 for name in _FORMAT_1}
        for times in 1, 10:
            stem, (clinic, schedule) = folder / f"{150 * times} patients", _department(times)
            save_clinic(clinic, f"{stem}.toml")
            save_schedule(schedule, f"{stem}.csv")
            cases[stem] = 128 * (8 // times or 1)
        heading("Times as fast", "µs a day", "On drawn days", "As a search calls it", "`simulate`")
        for stem, days in cases.items():
            quickest = []
            for how, count, turns in (
                ("drawn", days, repeats),
                ("search", days, repeats),
                ("simulate", 16 * days, 1 + repeats // 4),
            ):
                each = [(old(how, count, stem), new(how, count, stem)) for _ in range(1 + turns)]
                quickest.append([min(side) for side in zip(*each, strict=True)])
            ratios = (f"{before / now:.2f}" for before, now in quickest)
            row(stem.name, f"{quickest[0][1] / days * 1e6:.2f}", *ratios)


def main() -> None:
    """Measure against the release that the command line names."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("checkout", type=Path, help="a folder that holds the release's source")
    release(parser.parse_args().checkout)
    steps()
    growth()


if __name__ == "__main__":
    main()
