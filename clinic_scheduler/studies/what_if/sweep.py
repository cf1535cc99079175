"""Runs scenarios through an executor, and saves each as it ends."""

import contextlib
import math
import threading
from collections.abc import Iterable, Mapping
from concurrent.futures import FIRST_COMPLETED, Executor, Future, ThreadPoolExecutor, wait
from concurrent.futures.process import BrokenProcessPool
from dataclasses import replace
from multiprocessing import current_process
from typing import Any, Self, TypedDict

from clinic_scheduler.files.atomic import FilePath
from clinic_scheduler.files.saved_schedules import CURRENT, saved_as
from clinic_scheduler.studies.settings import (
    EFFORTS,
    ONE_DAY,
    Effort,
    EngineName,
    check_choice,
    check_run,
    spelt_out,
)
from clinic_scheduler.studies.simulate import default_days
from clinic_scheduler.studies.what_if.checkpoints import Checkpoints
from clinic_scheduler.studies.what_if.cluster import cluster_executor
from clinic_scheduler.studies.what_if.job import ScenarioJob, ScenarioOutcome, run_job
from clinic_scheduler.studies.what_if.processes import process_pool, run_in_worker
from clinic_scheduler.studies.what_if.scenario import Change, Scenario, priced, with_wages
from optimizer.core.progress import Cancel, OnProgress, Progress
from simulation import cores
from simulation.description.clinic import Clinic
from simulation.description.problems import InputError
from simulation.description.schedule import Schedule
from simulation.description.schedule_checks import check_schedule, count_warnings
from simulation.results.measures import Results

NOT_RUN = "Not run: the sweep was stopped."
_POLL_SECONDS = 0.1
_LENGTHS = {"quick": 1, "normal": 8, "thorough": 48}
WORTH_PROCESSES: float = 150
"""Searches × patients at quick effort, from which a sweep outlasts the start of processes."""


class Options(TypedDict, total=False):
    """What `what_if`, `best_staffing` and `capacity` all take. See docs/what-if.md."""

    wages: Mapping[str, float | None] | None
    effort: Effort
    days: int | None
    seed: int
    engine: EngineName
    jobs: int | None
    executor: Executor | None
    cluster: str | None
    checkpoint: FilePath | bool
    progress: OnProgress | None
    cancel: Cancel | None


_DEFAULTS: Options = {"effort": "quick", "seed": 0, "engine": "compiled", "checkpoint": True}
takes_options = spelt_out(Options, _DEFAULTS)


class Sweep:
    """The work on a study's scenarios, as a context manager.

    `run` may be called from several threads at once.
    By default a short sweep runs on threads. A long one is worth starting processes for, since
    half of a search holds the GIL. If those fail, the threads take over.
    """

    def __init__(self, clinic: Clinic, options: Options) -> None:
        if unknown := sorted(set(options) - set(Options.__annotations__)):
            raise TypeError(f"unexpected keyword argument '{unknown[0]}'")
        self._options = options = _DEFAULTS | options
        self.effort, self.seed = options["effort"], options["seed"]
        self.engine, jobs = options["engine"], options.get("jobs")
        check_run(days=options.get("days"), seed=self.seed, engine=self.engine, jobs=jobs)
        check_choice("effort", self.effort, EFFORTS)
        if options.get("cluster") is not None and options.get("executor"):
            raise InputError("Give a cluster or an executor, not both.")
        clinic = clinic.usual_day()
        self.clinic = with_wages(clinic, options.get("wages"))
        self.days = options.get("days") or default_days(clinic, self.engine)
        self.today: Schedule | None = None
        self.expected = 1
        """How many searches there will be in all, for the progress."""
        self.guided = False
        self.guides: dict[tuple[Change, ...], Results | None] = {}
        self.resumed = 0
        self.stopped = False
        self._saved = saved_as(CURRENT, clinic.schedules)
        self._cores = min(jobs or cores.available(), cores.available())
        self._outcomes: dict[Clinic, ScenarioOutcome] = {}
        self._shares: dict[Clinic, float] = {}
        self._fraction = 0.0
        self._notes: list[str] = []
        self._closing = threading.Event()
        self._lock = threading.Lock()
        self._processes: Executor | None = None
        self._stack = contextlib.ExitStack()
        self._checkpoints = Checkpoints(options["checkpoint"])

    def __enter__(self) -> Self:
        executor, cluster = self._options.get("executor"), self._options.get("cluster")
        self._local = executor is None and cluster is None
        if cluster is not None:
            executor = self._stack.enter_context(cluster_executor(cluster, self._give_up))
        if executor is None:
            executor = ThreadPoolExecutor(self._cores, thread_name_prefix="scenario")
            self._stack.callback(executor.shutdown, cancel_futures=True)
        self._executor = executor
        workers = min(self._cores, self.expected)
        if self._local and workers > 1 and self._is_long() and not current_process().daemon:
            with contextlib.suppress(OSError, NotImplementedError, BrokenProcessPool):
                self._processes = self._stack.enter_context(process_pool(workers))
        return self

    def _is_long(self) -> bool:
        patients = sum(kind.count for kind in self.clinic.patient_types)
        return self.expected * patients * _LENGTHS[self.effort] >= WORTH_PROCESSES

    def __exit__(self, kind: type[BaseException] | None, *error: Any) -> None:
        self._closing.set()
        self._stack.__exit__(kind, *error)
        if kind is None and not self.stopped:
            self._checkpoints.tidy()
            self.expected = 0
            self._report()

    @property
    def warnings(self) -> tuple[str, ...]:
        """What the user must be told beside the figures."""
        notes = [*self._notes, self._checkpoints.warning]
        if self.days == 1:
            notes.append(ONE_DAY)
        if self.stopped:
            saved = self._options["checkpoint"] and not self._checkpoints.warning
            notes.append("The sweep was stopped early." + " Run it again to resume." * bool(saved))
        return tuple(filter(None, notes))

    def stopping(self) -> bool:
        """Whether the sweep was cancelled, or is closing."""
        cancel = self._options.get("cancel")
        if not self.stopped and cancel and cancel():
            self.stopped = True
        return self.stopped or self._closing.is_set()

    def _give_up(self, reason: str) -> None:
        self._notes.append(reason)
        self.stopped = True

    def keep(self, today: Schedule | None) -> str:
        """Take this as today's schedule, or else the clinic's current one. Returns its name."""
        if today := today or self._saved:
            check_schedule(self.clinic, today)
            self._notes += count_warnings(self.clinic, today)
            self.today = today.unlabelled().named("")
        return today.name or "Own schedule" if today else ""

    def baseline(self) -> Scenario:
        """The clinic as it is. Its best schedule stands in for today's, if there is none."""
        (scenario,) = self.run([()])
        if self.today is None and scenario.clinic and scenario.schedule:
            self.today = scenario.schedule.named("")
            outcome = self._outcomes[scenario.clinic]
            self._outcomes[scenario.clinic] = outcome._replace(kept=outcome.results)
        return self._filled(scenario)

    def run(self, changes: Iterable[Iterable[Change]], *, alone: bool = True) -> list[Scenario]:
        """Search each set of changes. `alone`, with no other call running, may use all cores."""
        scenarios = [Scenario.of(self.clinic, each) for each in changes]
        clinics = dict.fromkeys(s.clinic for s in scenarios if s.clinic)
        new = [clinic for clinic in clinics if clinic not in self._outcomes]
        jobs = max(1, self._cores // max(1, len(new))) if self._local and alone else 1
        running: dict[Future[ScenarioOutcome | None], tuple[Clinic, ScenarioJob]] = {}
        try:
            for clinic in new:
                if not self.stopping():
                    job = self._job(clinic, jobs)
                    future = self._submit(clinic, job, apart=len(new) > 1 or not alone)
                    running[future] = clinic, job
            while running and not self.stopping():
                wait(running, _POLL_SECONDS, FIRST_COMPLETED)
                for future in [future for future in running if future.done()]:
                    clinic, job = running.pop(future)
                    try:
                        self._finish(clinic, job, future.result())
                    except BrokenProcessPool:
                        if not self._local:
                            raise
                        running[self._submit(clinic, job, apart=False)] = clinic, job
                self._report()
        finally:
            # Our own pools drop their waiting jobs as they close.
            for future in () if self._local else running:
                future.cancel()
        return [self._filled(scenario) for scenario in scenarios]

    def _job(self, clinic: Clinic, jobs: int) -> ScenarioJob:
        pairs = zip(clinic.patient_types, self.clinic.patient_types, strict=True)
        today = self.today if all(new.count == old.count for new, old in pairs) else None
        try:
            if today:
                check_schedule(clinic, today)
        except InputError:
            today = None
        settings = self.effort, self.days, self.seed, self.engine
        job = ScenarioJob(priced(clinic), today, *settings, guided=self.guided, jobs=jobs)
        return replace(job, found=self._checkpoints.load(job))

    def _submit(
        self, clinic: Clinic, job: ScenarioJob, *, apart: bool
    ) -> Future[ScenarioOutcome | None]:
        """`apart` asks for another process, if there are any."""
        if not self._local:
            return self._executor.submit(run_job, job)
        if apart and self._processes:
            with contextlib.suppress(BrokenProcessPool, OSError):
                return self._processes.submit(run_in_worker, job)

        def heard(progress: Progress) -> None:
            with self._lock:
                self._shares[clinic] = progress.fraction

        return self._executor.submit(run_job, job, heard, self.stopping)

    def _finish(self, clinic: Clinic, job: ScenarioJob, outcome: ScenarioOutcome | None) -> None:
        if outcome is None:
            return
        if not job.found:
            self._checkpoints.save(job, outcome.schedule)
        with self._lock:
            self.resumed += bool(job.found)
            self._outcomes[clinic] = outcome
            self._shares[clinic] = 1

    def _filled(self, scenario: Scenario) -> Scenario:
        if not scenario.clinic:
            return scenario
        if not (outcome := self._outcomes.get(scenario.clinic)):
            return replace(scenario, reason=NOT_RUN)
        schedule, results, kept, self.guides[scenario.changes] = outcome
        return replace(scenario, schedule=schedule, results=results, kept=kept)

    def _report(self) -> None:
        if progress := self._options.get("progress"):
            with self._lock:
                share = sum(self._shares.values()) / self.expected if self.expected else 1
                self._fraction = min(1, max(self._fraction, share))
                progress(Progress(self._fraction, len(self._outcomes), math.inf))
