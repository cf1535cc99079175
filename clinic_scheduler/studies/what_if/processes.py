"""A pool of processes that needs no `__main__` guard, and never outlives its parent."""

import contextlib
import importlib
import multiprocessing
import os
import signal
import sys
import threading
from collections.abc import Iterator
from concurrent.futures import Executor, ProcessPoolExecutor
from multiprocessing.context import SpawnContext, SpawnProcess
from types import ModuleType
from typing import Any

from clinic_scheduler.studies.what_if.job import ScenarioJob, ScenarioOutcome, run_job

_MOST_ON_WINDOWS = 61
_BLAS_THREADS = "OPENBLAS_NUM_THREADS"
_starting = threading.Lock()
_stop = threading.Event()
"""In a worker: the pool is closed."""


class _Process(SpawnProcess):
    def start(self) -> None:
        """A spawned child would run the user's script again, though no job needs it."""
        with _starting, contextlib.ExitStack() as restore:
            restore.callback(sys.modules.__setitem__, "__main__", sys.modules["__main__"])
            sys.modules["__main__"] = ModuleType("__main__")
            if sys.platform != "win32":  # The child inherits this, so an early Ctrl-C spares it.
                usual = signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGINT])
                restore.callback(signal.pthread_sigmask, signal.SIG_SETMASK, usual)
            # As it loads, OpenBLAS sets memory aside for every core. A worker has one core.
            if (threads := os.environ.get(_BLAS_THREADS)) is None:
                restore.callback(os.environ.pop, _BLAS_THREADS)
            else:
                restore.callback(os.environ.__setitem__, _BLAS_THREADS, threads)
            os.environ[_BLAS_THREADS] = "1"
            super().start()


class _Context(SpawnContext):
    Process = _Process


def _begin(lifeline: Any) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=_follow_parent, args=[lifeline], daemon=True).start()


def _follow_parent(lifeline: Any) -> None:
    with contextlib.suppress(EOFError, OSError):
        lifeline.recv()
    _stop.set()
    if parent := multiprocessing.parent_process():
        parent.join()
        os._exit(1)


def _load() -> None:
    importlib.import_module("simulation.simulator")


def run_in_worker(job: ScenarioJob) -> ScenarioOutcome | None:
    """Run a job in one of the pool's processes, until it ends or the pool closes."""
    return run_job(job, cancel=_stop.is_set)


@contextlib.contextmanager
def process_pool(workers: int) -> Iterator[Executor]:
    """The workers start loading at once. Leaving cancels their jobs, and does not wait."""
    workers = min(workers, _MOST_ON_WINDOWS)
    lifeline, held = multiprocessing.Pipe(duplex=False)
    with lifeline, held:
        pool = ProcessPoolExecutor(workers, _Context(), _begin, (lifeline,))
        try:
            for _ in range(workers):
                pool.submit(_load)
            yield pool
        finally:
            pool.shutdown(wait=False, cancel_futures=True)
