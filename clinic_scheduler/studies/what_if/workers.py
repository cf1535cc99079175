"""Where scenarios run: on threads, on processes, on the user's executor or on a cluster."""

import contextlib
from collections.abc import Callable
from concurrent.futures import Executor, Future, ThreadPoolExecutor
from concurrent.futures.process import BrokenProcessPool
from multiprocessing import current_process

from clinic_scheduler.studies.what_if.cluster import cluster_executor
from clinic_scheduler.studies.what_if.job import ScenarioJob, ScenarioOutcome, run_job
from clinic_scheduler.studies.what_if.processes import process_pool, run_in_worker
from optimizer.core.progress import Cancel, OnProgress

Running = Future[ScenarioOutcome | None]


class Workers(contextlib.ExitStack):
    """The executors of one sweep, which close with it. They are `local` or else the user's."""

    def __init__(self, executor: Executor | None, cluster: str | None) -> None:
        super().__init__()
        self.local = executor is None and cluster is None
        self._executor, self._cluster = executor, cluster
        self._processes: Executor | None = None

    def start(self, threads: int, processes: int, give_up: Callable[[str], None]) -> None:
        """Open the executors. If processes cannot be had, the threads do the work."""
        if self._cluster is not None:
            self._executor = self.enter_context(cluster_executor(self._cluster, give_up))
        if self.local:
            self._executor = ThreadPoolExecutor(threads, thread_name_prefix="scenario")
            self.callback(self._executor.shutdown, cancel_futures=True)
            if processes > 1 and not current_process().daemon:
                with contextlib.suppress(OSError, NotImplementedError, BrokenProcessPool):
                    self._processes = self.enter_context(process_pool(processes))

    def submit(
        self, job: ScenarioJob, progress: OnProgress, cancel: Cancel, *, apart: bool
    ) -> Running:
        """Start a job; `apart` in another process, if there are any. Only threads call back."""
        assert self._executor
        if not self.local:
            return self._executor.submit(run_job, job)
        if apart and self._processes:
            with contextlib.suppress(BrokenProcessPool, OSError):
                return self._processes.submit(run_in_worker, job)
        return self._executor.submit(run_job, job, progress, cancel)
