"""The work on one scenario, in a form that can be sent to another process or machine."""

import hashlib
import json
from dataclasses import dataclass
from typing import Any, NamedTuple

from clinic_scheduler.studies.optimize import optimize
from clinic_scheduler.studies.settings import Effort, EngineName
from clinic_scheduler.studies.simulate import simulate
from clinic_scheduler.version import __version__
from optimizer.core.progress import Cancel, OnProgress
from simulation.description.clinic import Clinic
from simulation.description.problems import InputError
from simulation.description.schedule import Schedule
from simulation.results.measures import Results

_GUIDE_SHARE = 1 / 4


class ScenarioOutcome(NamedTuple):
    """`guide` is the schedule's results on other days than the fresh ones, for a search to see."""

    schedule: Schedule
    results: Results
    kept: Results | None
    guide: Results | None


@dataclass(frozen=True)
class ScenarioJob:
    """`found` is the best schedule, where an earlier run has saved it. Nothing holds a label."""

    clinic: Clinic
    today: Schedule | None
    effort: Effort
    days: int
    seed: int
    engine: EngineName
    guided: bool = False
    jobs: int = 1
    found: Schedule | None = None
    version: str = __version__

    @property
    def key(self) -> str:
        """Changes with everything that the best schedule depends on."""
        today = self.today and self.today.model_dump(mode="json")
        facts = self.clinic.to_data(), today, self.effort, self.engine, self.version
        text = json.dumps([facts, int(self.days), int(self.seed)], sort_keys=True)
        return hashlib.sha256(text.encode()).hexdigest()[:40]


def run_job(
    job: ScenarioJob, progress: OnProgress | None = None, cancel: Cancel | None = None
) -> ScenarioOutcome | None:
    """Search and play one scenario. None if cancelled: half a search must not pass for a whole."""
    if job.version != __version__:
        raise InputError(
            f"A worker has Clinic Scheduler {__version__}, and this is {job.version}. "
            "Install the same version everywhere."
        )
    from simulation.simulator import Simulator

    settings: dict[str, Any] = {"seed": job.seed, "engine": job.engine, "jobs": job.jobs}

    def play(schedule: Schedule) -> Results:
        return simulate(job.clinic, schedule, days=job.days, cancel=cancel, **settings).results

    if job.found:
        schedule, results = job.found, play(job.found)
    else:
        best = optimize(
            job.clinic,
            effort=job.effort,
            days=job.days,
            starts=[job.today] if job.today else [],
            progress=progress,
            cancel=cancel,
            **settings,
        )
        schedule, results = best.schedule, best.results
    kept = play(job.today) if job.today else None
    guide = None
    if job.guided:
        days = max(2, int(job.days * _GUIDE_SHARE))
        simulator = Simulator(job.clinic, stream="check", **settings)
        guide = simulator.results(schedule, days, lambda done: not (cancel and cancel()))
    return None if cancel and cancel() else ScenarioOutcome(schedule, results, kept, guide)
