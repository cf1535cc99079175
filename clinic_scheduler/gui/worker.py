"""Long work, off the window's thread.

The thread never touches Qt: it leaves its news on the job, where a timer collects it. So a page
or the whole window can go away at any moment, and a flood of progress costs nothing.
"""

import threading
from collections.abc import Callable
from typing import Any, Generic, TypeVar

from PySide6.QtCore import QObject, QTimer, Signal

from simulation.description.problems import InputError

Result = TypeVar("Result")

THREAD_NAME = "clinic-scheduler"
_POLL_MS = 15


def all_ended(seconds: float) -> bool:
    """Wait so long for each of the window's threads, and tell if none is left."""
    threads = [thread for thread in threading.enumerate() if thread.name == THREAD_NAME]
    for thread in threads:
        thread.join(seconds)
    return not any(thread.is_alive() for thread in threads)


class TaskHandle:
    """What a task is given: pass `job.report` as `progress=` and `job.cancelled` as `cancel=`."""

    def __init__(self) -> None:
        self._stop = threading.Event()
        self._news: list[Any] = []

    def report(self, progress: Any) -> None:
        """Tell of progress: a fraction from 0 to 1, or any object, perhaps with a `fraction`."""
        self._news.append(progress)

    def cancelled(self) -> bool:
        return self._stop.is_set()

    def cancel(self) -> None:
        self._stop.set()

    def take_news(self) -> list[Any]:
        return [self._news.pop(0) for _ in range(len(self._news))]


class _Run(threading.Thread, Generic[Result]):
    def __init__(
        self,
        task: Callable[[TaskHandle], Result],
        done: Callable[[Result], object],
        progress: Callable[[Any], object] | None,
        failed: Callable[[InputError], object] | None,
    ) -> None:
        super().__init__(name=THREAD_NAME, daemon=True)
        self.job = TaskHandle()
        self.task, self.done, self.progress, self.failed = task, done, progress, failed
        self.outcome: list[Result] = []
        self.error: Exception | None = None

    def run(self) -> None:
        try:
            self.outcome.append(self.task(self.job))
        except Exception as error:
            self.error = error


class Worker(QObject):
    """Runs one task at a time. All callbacks come on the window's thread."""

    busy_changed = Signal(bool)
    stopping = Signal()
    advanced = Signal(float)
    """The share of the task that is done."""

    def __init__(self, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self.title = ""
        self._run: _Run[Any] | None = None
        self._timer = QTimer(self, interval=_POLL_MS)
        self._timer.timeout.connect(self._collect)

    @property
    def busy(self) -> bool:
        return self._run is not None

    def start(
        self,
        title: str,
        task: Callable[[TaskHandle], Result],
        done: Callable[[Result], object],
        *,
        progress: Callable[[Any], object] | None = None,
        failed: Callable[[InputError], object] | None = None,
    ) -> TaskHandle:
        """Run `task(job)` in a thread, then `done(result)`. The task must not touch widgets.

        If it simulates, begin it with `warm_up.wait_until_ready(job.cancelled)`.
        After `stop`, `done` still gets whatever the task returns. `failed` is told why there is no
        result. Whatever is not bad input goes on to the window's error dialog. A task that is
        still running is abandoned, so disable your button while the worker is `busy`.
        """
        self.abandon()
        self.title = title
        self._run = run = _Run(task, done, progress, failed)
        run.start()
        self._timer.start()
        self.busy_changed.emit(True)
        return run.job

    def stop(self) -> None:
        """Ask the task to return what it has."""
        if self._run:
            self._run.job.cancel()
            self.stopping.emit()

    def abandon(self) -> None:
        """Stop the task and drop its result: none of its callbacks is called again."""
        if self._run:
            self._run.job.cancel()
            self._release()

    def _release(self) -> None:
        self._run = None
        self._timer.stop()
        self.busy_changed.emit(False)

    def _collect(self) -> None:
        if (run := self._run) is None:
            return
        ended = not run.is_alive()
        for news in run.job.take_news():
            if run.progress:
                run.progress(news)
            if isinstance(fraction := getattr(news, "fraction", news), float | int):
                self.advanced.emit(fraction)
        if not ended or run is not self._run:
            return
        self._release()
        if run.error is None:
            run.done(run.outcome[0])
        elif run.failed and isinstance(run.error, InputError):
            run.failed(run.error)
        else:
            if run.failed:
                run.failed(InputError("Something went wrong inside the program."))
            raise run.error
