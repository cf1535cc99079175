"""D-MPS, Co-MPS and TSP-MPS beside the published methods, Optuna, and local search alone.

    python -m benchmarks.algorithms design
    python -m benchmarks.algorithms tardiness FOLDER    # OR-Library's wt files
    python -m benchmarks.algorithms tsp FOLDER          # TSPLIB's .tsp files

Times are CPU seconds; set OPENBLAS_NUM_THREADS=1, or idle threads are counted too. As in the
thesis, a tardiness or tsp run is given the best known value as its target, and stops there.
"""

import argparse
import math
import time
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path

import numpy as np

from benchmarks.table import heading, row
from optimizer import co_mps, tsp_mps
from optimizer.core.ordering import Ordering
from optimizer.core.parameters import OrderParameters
from optimizer.core.result import Result
from optimizer.d_mps import DesignParameters, d_mps
from optimizer.d_mps.designs import DESIGNS, Design

Search = Callable[..., Result]
Case = tuple[Ordering, float, int]
"""A problem, its best known value and a seed."""

SEEDS = {"camel": 30, "gear": 15, "vessel": 30}
SLOW_SEEDS = {"camel": 30, "gear": 3, "vessel": 5}
BEST_KNOWN_FILES = {40: "wtopt40.txt", 50: "wtopt50.txt", 100: "wtbest100b.txt"}
SHORTEST_TOURS = {"burma14": 3323, "gr21": 2707, "gr96": 55209}
PUBLISHED_STRIDE = {"wt40": 6, "wt50": 6, "wt100": 26, "burma14": 1, "gr21": 1, "gr96": 9}
"""The published methods are slow, so they run only one case in so many."""


def by_d_mps(parameters: DesignParameters, design: Design, seed: int) -> float:
    return d_mps(
        design.variables,
        design.cost,
        feasible=design.feasible,
        parameters=parameters,
        max_evaluations=design.evaluations,
        seed=seed,
    ).value


def by_optuna(design: Design, seed: int) -> float:
    """Multivariate TPE. An infeasible point is free, up to twice as many trials in all."""
    import optuna

    optuna.logging.set_verbosity(optuna.logging.ERROR)
    study = optuna.create_study(sampler=optuna.samplers.TPESampler(seed=seed, multivariate=True))
    costs: list[float] = []
    for _ in range(2 * design.evaluations):
        if len(costs) == design.evaluations:
            break
        trial = study.ask()
        named = zip(design.names, design.variables, strict=True)
        point = tuple(values[trial.suggest_int(name, 0, len(values) - 1)] for name, values in named)
        feasible = design.feasible is None or design.feasible(point)
        if feasible:
            costs.append(design.cost(point))
        study.tell(trial, costs[-1] if feasible else math.inf)
    return min(costs)


def design_table() -> None:
    heading("Problem", "Method", "Seeds", "Mean", "Median", "Worst", "CPU s a run")
    for name, design in DESIGNS.items():
        methods: list[tuple[str, Callable[[Design, int], float], int]] = [
            ("D-MPS", partial(by_d_mps, DesignParameters()), SEEDS[name]),
            ("as published", partial(by_d_mps, design.published), SLOW_SEEDS[name]),
            ("Optuna", by_optuna, SLOW_SEEDS[name]),
        ]
        for method, solve, seeds in methods:
            began = time.process_time()
            values = [solve(design, seed) for seed in range(seeds)]
            seconds = (time.process_time() - began) / seeds
            figures = (f"{x:.6g}" for x in (np.mean(values), np.median(values), max(values)))
            row(name, method, seeds, *figures, f"{seconds:.2f}")


def measure(name: str, method: str, search: Search, cases: Sequence[Case]) -> None:
    """Where the best known value is 0, the excess is taken as if it were 1."""
    began = time.process_time()
    results = [search(problem, target=best, seed=seed) for problem, best, seed in cases]
    seconds = (time.process_time() - began) / len(cases)
    values, bests = np.array([each.value for each in results]), np.array([c[1] for c in cases])
    excess = np.mean((values - bests) / np.maximum(bests, 1))
    evaluations = np.mean([each.evaluations for each in results])
    hits = f"{np.sum(values <= bests)} of {len(cases)}"
    row(name, method, f"{excess:.4%}", hits, f"{evaluations:.0f}", f"{seconds:.3f}")


def order_rows(
    name: str,
    search: Search,
    defaults: OrderParameters,
    published: OrderParameters,
    cases: Sequence[Case],
) -> None:
    """The defaults; the same local search with less and less around it; and the thesis's method."""
    budget = defaults.iterations * defaults.agents * (defaults.small_samples + defaults.big_samples)
    restarts = replace(defaults, agents=budget, max_agents=budget)
    lone = replace(defaults, agents=1, max_agents=1, lifetime=0, iterations=budget)
    lone = replace(lone, neighbours=1, small_samples=0, big_samples=1, reach_step=0, spread=0)
    search(cases[0][0], max_evaluations=1)  # compiles, or loads, the local search
    starts = len(cases[0][0].starts)
    measure(name, "defaults", search, cases)
    measure(name, "one agent, no memory", partial(search, parameters=lone), cases)
    for method, count in (("local search, restarted", budget), ("local search, once", starts)):
        measure(name, method, partial(search, parameters=restarts, max_evaluations=count), cases)
    some = cases[:: PUBLISHED_STRIDE[name]]
    measure(name, "as published", partial(search, parameters=published), some)
    untargeted = [(problem, seed) for problem, _, seed in cases[len(cases) // 2 :][:3]]
    began = time.process_time()
    spent = [search(problem, seed=seed).evaluations for problem, seed in untargeted]
    seconds = (time.process_time() - began) / len(spent)
    row(name, "defaults, no target (3 runs)", "", "", f"{np.mean(spent):.0f}", f"{seconds:.3f}")


def tardiness_table(folder: Path) -> None:
    for size, best_known in BEST_KNOWN_FILES.items():
        instances = co_mps.read_orlib(folder / f"wt{size}.txt", size)
        bests = map(float, (folder / best_known).read_text().split())
        cases = [(co_mps.tardiness(j), best, 0) for j, best in zip(instances, bests, strict=True)]
        published = co_mps.published_parameters(size)
        order_rows(f"wt{size}", co_mps.co_mps, co_mps.DEFAULTS, published, cases)


def tsp_table(folder: Path) -> None:
    for name, best in SHORTEST_TOURS.items():
        problem = tsp_mps.round_trip(tsp_mps.read_tsplib(folder / f"{name}.tsp"))
        cases = [(problem, best, seed) for seed in range(25)]
        published = tsp_mps.published_parameters(problem.size)
        order_rows(name, tsp_mps.tsp_mps, tsp_mps.DEFAULTS, published, cases)


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawTextHelpFormatter
    )
    parser.add_argument("table", choices=["design", "tardiness", "tsp"])
    parser.add_argument("folder", type=Path, nargs="?", help="where the instances are")
    arguments = parser.parse_args()
    if arguments.table == "design":
        design_table()
        return
    if arguments.folder is None or not arguments.folder.is_dir():
        parser.error(f"{arguments.table} needs the folder of its instances")
    heading("Instances", "Method", "Mean excess", "At the best known", "Evaluations", "CPU s a run")
    (tardiness_table if arguments.table == "tardiness" else tsp_table)(arguments.folder)


if __name__ == "__main__":
    main()
