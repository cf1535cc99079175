"""A progress bar on standard error, and Ctrl-C as the way to cancel."""

import contextlib
import math
import os
import signal
import sys
import threading
from collections.abc import Callable, Iterator
from typing import TYPE_CHECKING

from clinic_scheduler.cli import terminal
from clinic_scheduler.present.formats import money

if TYPE_CHECKING:
    from rich.progress import Progress as Bar

    from optimizer.core.progress import Progress

_GIVEN_UP = 130
_STARTING = "starting (the first run takes longer)"
_STOPPING = "stopping (Ctrl-C again gives up)"


class Watch:
    """A study's progress bar and its stop. Give it `progress` and `cancel`."""

    def __init__(self, title: str, bar: "Bar") -> None:
        self._bar = bar
        self._task = bar.add_task(title, total=None, detail=_STARTING)
        self._cancelled = False
        self.best: Callable[[float], str] = lambda best: f"best score so far {money(best, '')}"
        """Puts the best figure so far into words."""

    def progress(self, progress: "Progress") -> None:
        """Move the bar, and show the best figure so far."""
        self.update(
            progress.fraction, self.best(progress.best) if math.isfinite(progress.best) else ""
        )

    def update(self, fraction: float, detail: str = "") -> None:
        """For work that reports in another form than `Progress`."""
        detail = _STOPPING if self._cancelled else detail
        self._bar.update(self._task, total=1, completed=min(fraction, 0.99), detail=detail)

    def cancel(self) -> bool:
        """Whether Ctrl-C was pressed."""
        return self._cancelled

    def interrupt(self, *_: object) -> None:
        """Raises nothing the first time, so that compiling and importing come to a clean end."""
        if self._cancelled:
            self._bar.live.stop()
            os._exit(_GIVEN_UP)  # An exception would wait for a compilation in another thread.
        self._cancelled = True
        self._bar.update(self._task, detail=_STOPPING)


@contextlib.contextmanager
def watching(title: str) -> Iterator[Watch]:
    """Import the study inside this too, so that an early Ctrl-C still gives a result."""
    from rich import progress

    bar = progress.Progress(
        progress.TextColumn("{task.description}", markup=False),
        progress.BarColumn(bar_width=20),
        progress.TaskProgressColumn(),
        progress.TimeElapsedColumn(),
        progress.TextColumn("{task.fields[detail]}", markup=False),
        console=terminal.console(stderr=True),
        transient=True,
        refresh_per_second=5,
        redirect_stdout=False,
    )
    watch = Watch(title, bar)
    with contextlib.ExitStack() as stack:
        if threading.current_thread() is threading.main_thread():
            usual = signal.signal(signal.SIGINT, watch.interrupt)
            stack.callback(signal.signal, signal.SIGINT, usual)
        if sys.stderr.isatty():
            stack.enter_context(bar)
        yield watch
