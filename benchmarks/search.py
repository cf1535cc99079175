"""How good the search's schedules are: against the best known, its peers, and itself."""

import functools
import statistics
import time
from collections.abc import Callable, Sequence

from benchmarks.cases import DAYS, EVALUATIONS, INVENTED, LARGE, REFERENCE, Case
from benchmarks.memory import peak_megabytes
from benchmarks.search_peers import PEERS, run_peer
from benchmarks.table import heading, row
from clinic_scheduler.studies.effort import work_for
from clinic_scheduler.studies.optimize import optimize
from clinic_scheduler.studies.settings import Method
from simulation.description.schedule import Schedule

Search = Callable[[Case, int], Schedule]


def _medians(title: str, names: Sequence[str], searches: dict[str, Search], seeds: int) -> None:
    columns = []
    for case in map(Case, names):
        found = {name: [run(case, seed) for seed in range(seeds)] for name, run in searches.items()}
        columns.append(case.excesses(found))
    heading(f"{title}, median excess of {seeds} seeds", *names)
    for name in searches:
        row(name, *(f"{statistics.median(column[name]):.2f}%" for column in columns))


def _ours(method: Method, case: Case, seed: int) -> Schedule:
    return optimize(
        case.clinic,
        method=method,
        seed=seed,
        evaluations=EVALUATIONS,
        days_per_evaluation=DAYS,
        days=2,
    ).schedule


def budget(seeds: int = 10) -> None:
    """Every method at the thesis's 516 evaluations of 200 days."""
    methods: tuple[Method, ...] = ("as-mps", "as-mps-2007")
    searches: dict[str, Search] = {m: functools.partial(_ours, m) for m in methods}
    searches |= {p: functools.partial(run_peer, p, evaluations=EVALUATIONS) for p in PEERS}
    _medians("516 × 200 days", REFERENCE, searches, seeds)


def _timed(case: Case, seed: int) -> tuple[Schedule, float]:
    started = time.perf_counter()
    return optimize(case.clinic, seed=seed).schedule, time.perf_counter() - started


def normal(seeds: int = 10) -> None:
    """Normal effort, as a user runs it."""
    heading(f"Normal effort, {seeds} seeds", "median excess", "worst", "median seconds")
    for case in map(Case, REFERENCE):
        schedules, seconds = zip(*(_timed(case, seed) for seed in range(seeds)), strict=True)
        excess = case.excesses({"": list(schedules)})[""]
        figures = f"{statistics.median(excess):.2f}%", f"{max(excess):.2f}%"
        row(case.name, *figures, f"{statistics.median(seconds):.1f}")


def equal_time(seeds: int = 1) -> None:
    """Each peer gets the wall time that normal effort took."""
    # Nevergrad 1.0's NGOpt is left out: at these budgets it raises an error under NumPy 2.4.
    peers = [peer for peer in list(PEERS)[1:] if "NGOpt" not in peer]
    heading(f"Equal wall time, median excess of {seeds}", "seconds", "as-mps", *peers)
    for case in map(Case, (*REFERENCE, *INVENTED, LARGE)):
        schedules, times = zip(*(_timed(case, seed) for seed in range(seeds)), strict=True)
        seconds = statistics.median(times)
        hint = work_for(case.space, "normal", "compiled").days // DAYS // 4
        found = {"as-mps": list(schedules)}
        found |= {p: [run_peer(p, case, s, hint, seconds) for s in range(seeds)] for p in peers}
        medians = map(statistics.median, case.excesses(found).values())
        row(case.name, f"{seconds:.1f}", *(f"{median:.2f}%" for median in medians))


def large(seeds: int = 1) -> None:
    """150 patients at normal effort, against a search ten times as long."""
    case = Case(LARGE)
    schedules = [optimize(case.clinic, seed=seed).schedule for seed in range(seeds)]
    days = work_for(case.space, "normal", "compiled").days
    longer = optimize(case.clinic, evaluations=10, days_per_evaluation=days).schedule
    *costs, reference = case.costs([*schedules, longer])
    megabytes = peak_megabytes(optimize, case.clinic)
    heading("150 patients", "peak MB", "above a search ten times as long")
    row(case.name, f"{megabytes:.0f}", f"{statistics.median(costs) / reference - 1:.2%}")
