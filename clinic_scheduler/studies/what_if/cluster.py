"""An existing Dask cluster as a standard executor."""

import contextlib
from collections.abc import Iterator
from concurrent.futures import CancelledError, Executor

from simulation.description.problems import InputError

_WAIT_SECONDS = 10


@contextlib.contextmanager
def cluster_executor(address: str) -> Iterator[Executor]:
    """Dask itself gives the work of a worker that is lost to another."""
    try:
        from distributed import Client, KilledWorker
        from distributed.client import ClosedClientError
    except ImportError:
        install = 'pip install "clinic-scheduler[cluster]"'
        raise InputError(f"A cluster needs Dask, which is not installed. Run: {install}") from None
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
        try:
            yield client.get_executor(pure=False)
        # A scheduler that lacks this package reports it as a RuntimeError.
        except (
            KilledWorker,
            CancelledError,
            ClosedClientError,
            ImportError,
            RuntimeError,
        ) as error:
            raise InputError(
                f"The cluster at '{address}' could not finish the work. Check that it is running "
                "and that all its machines have Clinic Scheduler, then run the same sweep "
                f"again to resume. Dask says: {type(error).__name__} {error}"
            ) from error
