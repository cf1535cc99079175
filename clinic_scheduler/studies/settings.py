"""The choices that every study shares. Light to import, so that mistakes are named at once."""

import numbers
from collections.abc import Sequence
from typing import Literal, get_args

from simulation.description import limits
from simulation.description.problems import InputError, suggestion

EngineName = Literal["compiled", "simpy"]
Method = Literal["as-mps", "as-mps-2007"]
Effort = Literal["quick", "normal", "thorough"]

ENGINES: tuple[EngineName, ...] = get_args(EngineName)
METHODS: tuple[Method, ...] = get_args(Method)
EFFORTS: tuple[Effort, ...] = get_args(Effort)


def check_choice(name: str, value: str, choices: Sequence[str]) -> None:
    if value not in choices:
        raise InputError(f"There is no {name} '{value}'. {suggestion(str(value), choices)}")


def check_count(name: str, value: int | None, most: int, least: int = 1) -> None:
    """None stands for the default."""
    if value is not None and not (isinstance(value, numbers.Integral) and least <= value <= most):
        raise InputError(f"{name} must be a whole number from {least} to {most:,}, not {value!r}.")


def check_run(*, days: int | None, seed: int, engine: EngineName, jobs: int | None) -> None:
    check_count("days", days, limits.DAYS)
    check_count("seed", seed, 2**64 - 1, least=0)
    check_count("jobs", jobs, 1024)
    check_choice("engine", engine, ENGINES)
