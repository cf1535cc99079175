"""An existing Dask cluster as a standard executor."""

import contextlib
import logging
import threading
import time
from collections.abc import Callable, Iterator
from concurrent.futures import CancelledError, Executor
from typing import Any

from simulation.description.problems import InputError

_WAIT_SECONDS = 10
_WITHOUT_WORKERS_SECONDS = 120
"""Time enough for a worker to be started again, by Dask or by hand."""
_LOOK_SECONDS = 1.0
_log = logging.getLogger(__name__)


@contextlib.contextmanager
def cluster_executor(address: str, give_up: Callable[[str], None]) -> Iterator[Executor]:
    """An executor whose jobs run on the cluster at the address.

    Dask gives a lost worker's jobs to another, and waits for ever if there is none. So after two
    minutes without workers, `give_up` is called with the reason, from another thread.
    """
    try:
        from distributed import Client, KilledWorker
        from distributed import client as internals
    except ImportError:
        install = 'pip install "clinic-scheduler[cluster]"'
        raise InputError(f"A cluster needs Dask, which is not installed. Run: {install}") from None
    closed = getattr(internals, "ClosedClientError", RuntimeError)  # Not a public name of Dask's.
    if not address.strip():  # Dask would start a cluster of its own.
        raise InputError("The cluster's address is empty. Give it like tcp://HOST:8786.")
    try:
        client = Client(address, timeout=_WAIT_SECONDS, set_as_default=False)
    except (OSError, ValueError, RuntimeError) as error:
        raise InputError(
            f"No Dask scheduler answers at '{address}'. Check the address (like tcp://HOST:8786) "
            f"and that the scheduler is running. Dask says: {error}"
        ) from error
    with client:
        try:
            client.wait_for_workers(1, timeout=_WAIT_SECONDS)
        except TimeoutError:
            raise InputError(f"The cluster at '{address}' has no workers. Start one.") from None
        done = threading.Event()
        watcher = threading.Thread(target=_watch, args=(client, done, give_up), daemon=True)
        watcher.start()
        try:
            yield client.get_executor(pure=False)
        # A scheduler that lacks this package reports it as a RuntimeError.
        except (KilledWorker, CancelledError, closed, ImportError, RuntimeError) as error:
            raise InputError(
                f"The cluster at '{address}' could not finish the work. Check that it is running "
                "and that all its machines have Clinic Scheduler, then run the same sweep "
                f"again to resume. Dask says: {type(error).__name__} {error}"
            ) from error
        finally:
            done.set()
            watcher.join(_WAIT_SECONDS)


def _watch(client: Any, done: threading.Event, give_up: Callable[[str], None]) -> None:
    """Warn when the last worker goes, and give up if none comes back."""
    limit, lost_at = f"{_WITHOUT_WORKERS_SECONDS:g} seconds", None
    while not done.wait(_LOOK_SECONDS):
        if _has_workers(client):
            if lost_at is not None:
                _log.warning("The cluster has workers again.")
            lost_at = None
        elif lost_at is None:
            lost_at = time.monotonic()
            _log.warning("The cluster has lost all its workers. Waiting %s for one.", limit)
        elif time.monotonic() - lost_at >= _WITHOUT_WORKERS_SECONDS:
            give_up(f"The cluster had no workers for {limit}. The finished scenarios are kept.")
            return


def _has_workers(client: Any) -> bool:
    """A scheduler that does not answer counts as having none."""
    try:
        return bool(client.nthreads(callback_timeout=_WAIT_SECONDS))
    except Exception:
        return False
