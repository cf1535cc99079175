"""What each value of a draft rests on."""

from dataclasses import dataclass

from clinic_scheduler.words import counted
from simulation.description.problems import Path


@dataclass(frozen=True)
class Finding:
    """The value at `path` in the clinic's data rests on `basis`, such as "from 412 visits"."""

    path: Path
    basis: str


def from_(count: int, noun: str) -> str:
    """A basis, such as "from 412 visits"."""
    return f"from {counted(count, noun)}"


def assumed(reason: str) -> str:
    """The basis of a value that the log does not show."""
    return f"assumed: {reason}"
