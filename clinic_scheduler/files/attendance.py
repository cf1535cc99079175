"""Who came, from a column of statuses or of yes and no."""

from enum import IntEnum

import numpy as np
from numpy.typing import NDArray

from clinic_scheduler.files.column import Cell, Column, as_text, is_blank, name_key, shown
from clinic_scheduler.files.header import header_key
from clinic_scheduler.files.options import ambiguous
from clinic_scheduler.files.record_columns import CAME_WORDS, NO_SHOW_WORDS
from simulation.description.problems import InputError, suggestion


class Status(IntEnum):
    UNKNOWN = 0
    CANCELLED = 1
    NO_SHOW = 2
    CAME = 3


_YES = {"yes", "y", "true", "1", "x", "ja", "oui", "si", "sí", "wahr", "vrai", "是"}
_NO = {"no", "n", "false", "0", "nein", "non", "falsch", "faux", "否"}
_CAME = (*CAME_WORDS, "seen", "completed", "complete", "arrived", "done", "checked out")
_WORDS = {
    **dict.fromkeys(map(header_key, _CAME), Status.CAME),
    **dict.fromkeys(map(header_key, (*NO_SHOW_WORDS, "ns", "fta", "not attended")), Status.NO_SHOW),
}


def read_attendance(column: Column, no_show_value: str | None) -> NDArray[np.int8]:
    """A `Status` for each row. Yes and no mean what the column's name says."""
    texts = [as_text(value) for value in column.values]
    if no_show_value is not None and name_key(no_show_value) not in map(name_key, texts):
        hint = suggestion(no_show_value, texts[:100])
        raise InputError(f"column '{column.name}' never holds {shown(no_show_value)}. {hint}")
    yes_means = _WORDS.get(header_key(column.name))

    def status(cell: Cell) -> Status:
        text = name_key(as_text(cell))
        if no_show_value is not None and text == name_key(no_show_value):
            return Status.NO_SHOW
        if "cancel" in text or "resched" in text:
            return Status.CANCELLED
        if no_show_value is not None:
            return Status.UNKNOWN if is_blank(cell) else Status.CAME
        if text in _YES | _NO:
            if yes_means is None:
                cause = f"{shown(cell)} could mean that the patient came, or did not."
                raise ambiguous(f"{column.place_of(cell)}: {cause}", "no_show_value")
            came = (text in _YES) == (yes_means is Status.CAME)
            return Status.CAME if came else Status.NO_SHOW
        return _WORDS.get(header_key(text), Status.UNKNOWN)

    statuses = column.map(status, np.int8)
    if yes_means is not Status.NO_SHOW and not (statuses == Status.NO_SHOW).any():
        unknown = [value for value in column.values if status(value) is Status.UNKNOWN]
        if unknown:
            listed = ", ".join(map(shown, unknown[:6]))
            cause = f"which value in column '{column.name}' means a no-show: {listed}?"
            raise ambiguous(cause, "no_show_value")
    return statuses
