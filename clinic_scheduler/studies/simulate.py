"""What a given schedule costs."""

from dataclasses import asdict, dataclass
from typing import TYPE_CHECKING, Any

import numpy as np

from clinic_scheduler.studies.settings import EngineName, check_run
from optimizer.core.progress import Cancel, OnProgress, Progress
from simulation.description.booking import check_schedule, count_warnings
from simulation.description.clinic import Clinic
from simulation.description.clock import format_clock
from simulation.description.schedule import Schedule
from simulation.description.validation import build_clinic, check_clinic
from simulation.model.roster import Roster
from simulation.results.day_log import DayLog
from simulation.results.estimates import Estimate
from simulation.results.measures import Results

if TYPE_CHECKING:
    from simulation.simulator import Simulator

# The most days by default, and the events after which a large clinic makes do with fewer.
_DEFAULT_DAYS = {"compiled": (20_000, 8e6), "simpy": (2_000, 1e5)}


@dataclass(frozen=True)
class Simulation:
    """`typical_day` has the median cost, and one day in 20 costs more than `bad_day`."""

    clinic: Clinic
    schedule: Schedule
    results: Results
    typical_day: DayLog
    bad_day: DayLog
    seed: int
    engine: EngineName
    warnings: tuple[str, ...]

    @property
    def cost(self) -> Estimate:
        return self.results.cost

    def to_json(self) -> dict[str, Any]:
        """What `--json` prints. It holds no patient's label."""
        results, promise = self.results, self.results.promise
        return {
            "cost": estimate_json(results.cost),
            "cost_by_cause": {k: estimate_json(v) for k, v in results.cost_by_cause.items()},
            "cost_sd": results.cost_sd,
            "currency": self.clinic.costs.currency,
            "waiting_line": results.waiting_line,
            "waiting_between": results.waiting_between,
            "walk_in_waiting": results.walk_in_waiting,
            "lateness": results.lateness,
            "idle": dict(results.idle),
            "overtime": dict(results.overtime),
            "long_wait": self.clinic.long_wait,
            "waits": asdict(results.waits),
            "waits_by_type": {k: asdict(v) for k, v in results.waits_by_type.items()},
            "waits_by_appointment": [
                {"time": appointment.clock, "type": appointment.type, **asdict(waits)}
                for appointment, waits in results.waits_by_appointment
            ],
            "walk_in_waits": {k: asdict(v) for k, v in results.walk_in_waits.items()},
            "staff": [{**asdict(m), "utilisation": m.utilisation} for m in results.staff],
            "finish": {
                "mean": format_clock(round(results.finish.mean)),
                "p90": format_clock(results.finish.p90),
                "past_closing": results.finish.past_closing,
            },
            "promise": promise
            and {
                **promise.promise.model_dump(),
                "reached": promise.share,
                "at_least": promise.at_least,
                "kept": promise.kept,
            },
            "days": results.days,
            "seed": self.seed,
            "engine": self.engine,
            "warnings": list(self.warnings),
        }


def estimate_json(estimate: Estimate) -> dict[str, Any]:
    return {"mean": estimate.mean, "ci95": [estimate.low, estimate.high]}


def schedule_json(clinic: Clinic, schedule: Schedule) -> list[dict[str, str]]:
    return [{"time": booked.clock, "type": booked.type} for booked in clinic.ranked(schedule)]


def default_days(clinic: Clinic, engine: EngineName = "compiled") -> int:
    """How many fresh days stand behind a figure, unless the user says."""
    most, events = _DEFAULT_DAYS[engine]
    days = min(most, max(100, int(round(events / Roster(clinic).work, -2))))
    # A narrower interval lets a schedule keep a promise with less to spare.
    return 3 * days if clinic.promise else days


def simulator_for(
    clinic: Clinic, schedule: Schedule, *, seed: int, engine: EngineName, jobs: int | None
) -> "Simulator":
    """One that plays the fresh days. Numba loads only here, once the input has proved sound."""
    check_clinic(clinic)
    check_schedule(clinic, schedule)
    from simulation.simulator import Simulator

    return Simulator(clinic, schedule.counts, seed=seed, engine=engine, jobs=jobs)


def simulate(
    clinic: Clinic,
    schedule: Schedule,
    *,
    days: int | None = None,
    seed: int = 0,
    engine: EngineName = "compiled",
    jobs: int | None = None,
    progress: OnProgress | None = None,
    cancel: Cancel | None = None,
) -> Simulation:
    """Play the schedule on fresh days: the same days for every schedule, given the same seed.

    Cancelling gives the results of the days played so far.
    """
    check_run(days=days, seed=seed, engine=engine, jobs=jobs)
    simulator = simulator_for(clinic, schedule, seed=seed, engine=engine, jobs=jobs)
    total = days or default_days(clinic, engine)

    def go_on(done: int) -> bool:
        if progress:
            progress(Progress(done / total, 0, float("inf")))
        return not (cancel and cancel())

    results = simulator.results(schedule, total, go_on)
    by_cost = np.argsort(results.daily_costs.round(6), kind="stable").tolist()
    typical, bad = (simulator.replay(schedule, by_cost[int(len(by_cost) * q)]) for q in (0.5, 0.95))
    warnings = count_warnings(clinic, schedule)
    if results.days == 1:
        warnings += ("One day cannot show how uncertain the figures are. Simulate more days.",)
    return Simulation(clinic, schedule, results, typical, bad, seed, engine, warnings)


def warm_up() -> None:
    """Compile the engine, or load it from the cache, so that the first real run need not."""
    hour = ["09:00-10:00"]
    step = {"role": "A", "distribution": "fixed", "mean": 1}
    clinic = build_clinic(
        {
            "day": {"opens": "09:00", "closes": "10:00"},
            "roles": [{"name": "A", "idle_cost": 1, "staff": [{"name": "A", "shifts": hour}]}],
            "patient_types": [{"name": "A", "count": 1, "route": [step]}],
        }
    )
    simulate(clinic, Schedule.of([("09:00", "A")]), days=1)
