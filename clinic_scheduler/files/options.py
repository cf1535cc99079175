"""What settles a table that could be read in more than one way."""

from dataclasses import dataclass
from typing import Literal

from simulation.description.problems import InputError

DecimalMark = Literal["point", "comma"]
TimeStyle = Literal["dotted", "decimal"]
Unit = Literal["seconds", "minutes", "hours", "days"]

LONGEST = 480.0
"""A service of more minutes is taken for a mistake, unless the user says otherwise."""


@dataclass(frozen=True, kw_only=True)
class ReadOptions:
    """Each is worked out from the file unless it is given."""

    sheet: str | None = None
    header_row: int | None = None
    """Counted from 1, as Excel does. 0 says that the table has no header."""
    encoding: str | None = None
    separator: str | None = None
    """One character, or "tab"."""
    decimal: DecimalMark | None = None
    times: TimeStyle | None = None
    """Whether 9.30 is half past nine (dotted) or 9.3 hours (decimal)."""


@dataclass(frozen=True, kw_only=True)
class ListColumns:
    """Of a schedule or a patient list. None finds the column, and "" says that there is none."""

    time: str | None = None
    type: str | None = None
    patient: str | None = None


def choose(option: str) -> str:
    """The sentence that names the option, in words for the window and as the command's flag."""
    return f"Set the {option.replace('_', ' ')} option (--{option.replace('_', '-')})."


def ambiguous(cause: str, option: str) -> InputError:
    return InputError(f"{cause} {choose(option)}")
