"""The search for the best staffing against trying every plan, and what the studies cost in time.

python -m benchmarks.studies staffing
python -m benchmarks.studies speed
"""

import argparse
import math
import statistics
import tempfile
import time
from collections.abc import Callable, Mapping
from functools import partial

import numpy as np

from benchmarks.table import heading, row
from clinic_scheduler.bundled import examples
from clinic_scheduler.files.clinic_file import load_clinic
from clinic_scheduler.studies.compare import compare
from clinic_scheduler.studies.optimize import optimize
from clinic_scheduler.studies.simulate import warm_up
from clinic_scheduler.studies.what_if import WhatIf, best_staffing, what_if
from clinic_scheduler.studies.what_if.staffing import search
from optimizer.d_mps.grid import Point
from simulation.description.clinic import Clinic
from simulation.description.validation import build_clinic

HEAD_COUNTS = {
    "Clerk": range(1, 4),
    "Nurse": range(1, 6),
    "Technician": range(1, 5),
    "Doctor": range(1, 5),
}
DAYS = 4_000
TRIALS = 100


def busy_morning() -> Clinic:
    """An invented clinic whose best staffing lies inside the space, and far from today's."""
    hours = ["08:00-10:00"]
    wages = {"Clerk": 0.4, "Nurse": 0.8, "Technician": 0.7, "Doctor": 2.2}
    routes = {
        "New": {"Clerk": 9, "Nurse": 25, "Technician": 20, "Doctor": 22},
        "Review": {"Clerk": 6, "Nurse": 15, "Technician": 10, "Doctor": 12},
    }
    staff = [{"name": "First", "shifts": hours}]
    step = {"distribution": "erlang", "k": 3}
    return build_clinic(
        {
            "day": {"opens": "08:00", "closes": "10:00", "slot_minutes": 10},
            "costs": {"waiting_line": 0.5, "waiting_between": 0.5},
            "roles": [
                {"name": name, "idle_cost": wage, "wage": wage, "staff": staff}
                for name, wage in wages.items()
            ],
            "patient_types": [
                {
                    "name": name,
                    "count": 6,
                    "route": [{"role": role, "mean": mean, **step} for role, mean in route.items()],
                }
                for name, route in routes.items()
            ],
        }
    )


def costs_at(every: WhatIf, multiples: Mapping[str, float]) -> dict[Point, float]:
    """Each plan's cost at other wages. These change no plan's best schedule."""
    costs: dict[Point, float] = {}
    for scenario in every.scenarios:
        assert scenario.clinic and scenario.results
        wages = sum(
            (role.wage or 0) * multiples[role.name] * scenario.clinic.duty_minutes(member)
            for role, member in scenario.clinic.staff
        )
        costs[tuple(value for _, value in scenario.changes)] = scenario.results.cost.mean + wages
    return costs


def excesses(every: WhatIf, budget: int, seed: int) -> tuple[float, float]:
    """Over the best plan at random wages: of D-MPS, and of as many plans drawn at random."""
    rng = np.random.default_rng(seed)
    costs = costs_at(every, {name: 4 ** rng.uniform(-1, 1) for name in HEAD_COUNTS})
    seen: list[float] = []

    def cost(point: Point) -> float:
        seen.append(costs[point])
        return costs[point]

    search(every.clinic, every.axes, cost, budget, seed)
    drawn = rng.choice(list(costs.values()), budget, replace=False)
    return min(seen) / min(costs.values()) - 1, drawn.min() / min(costs.values()) - 1


def staffing() -> None:
    clinic = busy_morning()
    with tempfile.TemporaryDirectory() as folder:
        every = what_if(clinic, staff=HEAD_COUNTS, days=DAYS, checkpoint=folder)
        found = best_staffing(clinic, staff=HEAD_COUNTS, days=DAYS, checkpoint=folder)
    heading("Method", "Plans tried", "Best plan", "Cost")
    for name, study in (("Every plan", every), ("best_staffing", found)):
        assert study.best and study.best.cost
        row(name, len(study.scenarios), study.best.name, f"{study.best.cost.mean:.2f}")
    print()
    budget = len(found.scenarios)
    trials = np.array([excesses(every, budget, seed) for seed in range(TRIALS)])
    heading(f"{budget} plans, {TRIALS} sets of wages", "Best", "Within 1%", "Median", "Worst")
    for name, excess in zip(("D-MPS", "At random"), trials.T, strict=True):
        shares = f"{statistics.median(excess):.2%}", f"{excess.max():.2%}"
        row(name, (excess == 0).sum(), (excess <= 0.01).sum(), *shares)


def speed() -> None:
    """Each beside one search of the same effort, whose speed it rests on."""
    warm_up()
    clinic = load_clinic(examples()["pac-full-day"])
    staff = {"Nurse": range(1, 5), "Doctor": range(1, 4)}
    sweep = partial(what_if, clinic, staff=staff, checkpoint=False)
    heading("On pac-full-day", "Seconds", "Times one search")
    search_seconds = math.nan
    works: dict[str, Callable[[], object]] = {
        "One search, normal effort": partial(optimize, clinic),
        "compare": partial(compare, clinic),
        "One search, quick effort, one core": partial(optimize, clinic, effort="quick", jobs=1),
        "12 scenarios, all cores": sweep,
    }
    for name, work in works.items():
        start = time.perf_counter()
        work()
        wall = time.perf_counter() - start
        search_seconds = wall if name.startswith("One search") else search_seconds
        row(name, f"{wall:.1f}", f"{wall / search_seconds:.1f}")


if __name__ == "__main__":
    parts = {"staffing": staffing, "speed": speed}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("part", choices=parts)
    parts[parser.parse_args().part]()
