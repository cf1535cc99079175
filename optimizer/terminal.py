"""Running a search in a terminal: parameters from text, progress, Ctrl-C, results and errors."""

import json
import signal
import sys
import warnings
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, fields, replace
from typing import Any

from optimizer.core.budget import SearchError
from optimizer.core.parameters import Settings
from optimizer.core.progress import Cancel, OnProgress
from optimizer.core.result import Result


@dataclass(frozen=True)
class Run:
    """The options that every command has."""

    seed: int
    evaluations: int | None
    changes: Sequence[str]
    as_json: bool

    def search(self, solve: Callable[..., Result], preset: Settings) -> Result:
        parameters = _changed(preset, self.changes)
        with _ctrl_c() as cancel, _progress_bar() as progress:
            return solve(
                seed=self.seed,
                parameters=parameters,
                max_evaluations=self.evaluations,
                progress=progress,
                cancel=cancel,
            )

    def show(
        self, result: Result, measure: str, solution: list[Any], in_words: str, **extra: Any
    ) -> None:
        if result.cancelled:
            print("Stopped early. This is the best so far.", file=sys.stderr)
        if self.as_json:
            value = int(result.value) if result.value.is_integer() else result.value
            answer = {"value": value, "solution": solution, "evaluations": result.evaluations}
            print(json.dumps({**answer, "seed": self.seed, "cancelled": result.cancelled, **extra}))
        else:
            print(f"{measure}: {result.value:.12g}")
            print(_printable(in_words))
            print(f"Evaluations: {result.evaluations}")


@contextmanager
def plain_errors() -> Iterator[None]:
    """Warnings and bad input become a line on standard error. Bad input exits with 2."""
    with warnings.catch_warnings():
        warnings.showwarning = lambda message, *_: _complain(f"Warning: {message}")
        try:
            yield
        except (ValueError, SearchError) as error:
            _complain(f"Error: {error}")
            raise SystemExit(2) from None
        except MemoryError:
            _complain(
                "Error: the problem, or a parameter, is too large for this computer's memory."
            )
            raise SystemExit(2) from None


def _complain(message: str) -> None:
    print(_printable(message), file=sys.stderr)


def _printable(text: str) -> str:
    """Text from a file, with escapes for control codes and whatever the terminal cannot show."""
    shown = "".join(each if each.isprintable() else ascii(each)[1:-1] for each in text)
    encoding = sys.stdout.encoding or "utf-8"
    return shown.encode(encoding, "backslashreplace").decode(encoding)


def _changed(preset: Settings, changes: Sequence[str]) -> Settings:
    kinds = {item.name: item.type for item in fields(preset)}
    values: dict[str, float] = {}
    for change in changes:
        name, _, text = change.partition("=")
        name = name.strip().replace("-", "_")
        if name not in kinds:
            raise ValueError(f"--set {change}: the parameters are {', '.join(kinds)}.")
        try:
            values[name] = int(text) if kinds[name] is int else float(text)
        except ValueError:
            kind = "a whole number" if kinds[name] is int else "a number"
            raise ValueError(f"--set {change}: write {name}= and {kind}.") from None
    return replace(preset, **values)


@contextmanager
def _ctrl_c() -> Iterator[Cancel]:
    """The first Ctrl-C asks the search to stop. A second one acts as usual."""
    usual, pressed = signal.getsignal(signal.SIGINT), []

    def ask_to_stop(*_: object) -> None:
        pressed.append(True)
        signal.signal(signal.SIGINT, usual)

    signal.signal(signal.SIGINT, ask_to_stop)
    try:
        yield lambda: bool(pressed)
    finally:
        signal.signal(signal.SIGINT, usual)


@contextmanager
def _progress_bar() -> Iterator[OnProgress]:
    from rich.console import Console
    from rich.progress import Progress

    console = Console(stderr=True)
    with Progress(console=console, transient=True, disable=not console.is_terminal) as bar:
        task = bar.add_task("Searching", total=1)
        yield lambda now: bar.update(task, completed=now.fraction, description=f"Best {now.best:g}")
