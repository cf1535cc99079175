"""Loading the slow parts in the background, so that the window is up at once."""

import contextlib
import functools
import importlib
import threading

from clinic_scheduler.gui.worker import THREAD_NAME
from optimizer.core.progress import Cancel

PREPARING = "Getting ready. The first time after installing, this can take a minute."

_ready = threading.Event()


@functools.cache
def start_warm_up() -> None:
    threading.Thread(target=_warm_up, name=THREAD_NAME, daemon=True).start()


def is_ready() -> bool:
    return _ready.is_set()


def wait_until_ready(cancel: Cancel) -> bool:
    """Call this first in a task: compiling cannot be stopped, but waiting for it can."""
    start_warm_up()
    while not _ready.wait(0.05):
        if cancel():
            return False
    return True


def _warm_up() -> None:
    # Whatever fails here fails again in the task that needs it, which reports it.
    with contextlib.suppress(Exception):
        from clinic_scheduler.studies.simulate import warm_up

        warm_up(_finish_loading)
    _finish_loading()  # In case it failed before that.


def _finish_loading() -> None:
    # Before any result can come: two threads that import matplotlib at once can leave it broken.
    with contextlib.suppress(Exception):
        for module in ("pandas", "matplotlib.figure", "matplotlib.backends.backend_agg"):
            importlib.import_module(module)
    _ready.set()
