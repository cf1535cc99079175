"""Keeps NumPy's linear algebra to one thread while any search runs."""

import contextlib
import functools
import threading
from collections.abc import Iterator

from threadpoolctl import ThreadpoolController

_controller = functools.cache(ThreadpoolController)
_lock = threading.Lock()
_limits = contextlib.ExitStack()
_users: list[object] = []


@contextlib.contextmanager
def one_blas_thread() -> Iterator[None]:
    """More threads would spin against the simulation's, and round by their number.

    The limit is the whole process's, so the first search to start sets it and the last lifts it.
    """
    with _lock:
        if not _users:
            _limits.enter_context(_controller().limit(limits=1, user_api="blas"))
        _users.append(None)
    try:
        yield
    finally:
        with _lock:
            _users.pop()
            if not _users:
                _limits.close()
