"""What schedules and patient lists share: rows of a time, a type and a label."""

import math
import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace

import numpy as np

from clinic_scheduler.files import limits
from clinic_scheduler.files.atomic import FilePath
from clinic_scheduler.files.column import Column, is_blank, name_key, one_line, shown
from clinic_scheduler.files.options import ListColumns, ReadOptions, ambiguous
from clinic_scheduler.files.table import EMPTY_ROW, Table, read_table
from clinic_scheduler.files.text import Notify
from clinic_scheduler.files.times import read_moments
from simulation.description.clinic import Clinic
from simulation.description.clock import format_clock
from simulation.description.limits import NAME_LENGTH, PATIENTS
from simulation.description.problems import InputError, Problem, suggestion

TYPE_NAMES = (
    *("type", "patient type", "visit type", "appointment type", "appt type", "category", "kind"),
    *("typ", "tipo", "类型"),
)
_TIME_NAMES = (
    *("time", "fixed time", "appointment time", "appt time", "appointment", "start time", "start"),
    *("slot", "fixed", "pinned", "heure", "uhrzeit", "zeit", "hora", "时间"),
)
_LABEL_NAMES = (
    *("patient", "label", "patient name", "name", "patient id", "id", "mrn", "surname"),
    *("nom", "nombre", "paciente", "姓名", "患者"),
)
_NO_TIME = {"any", "any time", "anytime", "flexible", "tbd", "tbc"}
_SLOT = re.compile(r"^(\d\d?:\d\d) ?[-–] ?\d\d?:\d\d$")
_SAMPLE_ROWS = 200
_NOON = 12 * 60


@dataclass(frozen=True)
class BookingRow:
    """One patient. `time` is in minutes after midnight, and `row` is their row in the file."""

    label: str
    type: str
    time: float | None = None
    row: int = 0


def read_booking_table(
    path: FilePath, clinic: Clinic, columns: ListColumns | None, options: ReadOptions | None
) -> Table:
    columns = columns or ListColumns()
    wanted = [
        [columns.type] if columns.type else TYPE_NAMES,
        [columns.time] if columns.time else _TIME_NAMES,
        [columns.patient] if columns.patient else _LABEL_NAMES,
    ]
    known = [kind.name for kind in clinic.patient_types]
    return read_table(path, wanted=wanted, known=known, options=options, limit=limits.LIST)


def find_columns(
    table: Table, clinic: Clinic, given: ListColumns | None, notify: Notify
) -> ListColumns:
    """Each column as given, else by its name, else as the only one that holds such values."""
    given = given or ListColumns()
    types = {name_key(kind.name) for kind in clinic.patient_types}
    taken = {name for name in (given.time, given.type, given.patient) if name}
    sample = table.head(_SAMPLE_ROWS)

    def find(what: str, names: tuple[str, ...], holds: Callable[[str], object]) -> str:
        if (chosen := getattr(given, what)) is not None:
            return str(chosen and table.column(chosen).name)
        named = [name for name in table.find(*names) if name not in taken]
        found = named or [n for n in table.names if n not in taken and _mostly(sample, n, holds)]
        if len(found) > 1 and (named or what != "patient"):
            listed = " or ".join(map(shown, found[:10]))
            raise ambiguous(f"the {what} could be in {listed}.", f"{what}_column")
        rivals = {name for other in names for name in table.find(other)} - taken
        if len(found) == 1 and (not named or (len(rivals) > 1 and not table.find(names[0]))):
            notify(f"The {what} was read from column {shown(found[0])}.")
        taken.update(found[:1])
        return found[0] if len(found) == 1 else ""

    kind = find("type", TYPE_NAMES, lambda text: name_key(text) in types)
    time = find("time", _TIME_NAMES, _looks_like_time)
    # Under a header, a column of another name is not a label: it is ignored.
    headless = not any(heading.parts for heading in table.headings)
    return ListColumns(
        type=kind, time=time, patient=find("patient", _LABEL_NAMES, lambda _: headless)
    )


def _looks_like_time(text: str) -> bool:
    return len(text) > 3 and any(mark in text for mark in ":h") and text[0].isdigit()


def _mostly(table: Table, name: str, holds: Callable[[str], object]) -> bool:
    texts = [text for text in table.column(name).texts if text]
    return 2 * sum(bool(holds(text)) for text in texts) > len(texts)


def read_entries(
    table: Table, clinic: Clinic, columns: ListColumns | None, notify: Notify, *, timed: bool
) -> list[BookingRow]:
    """Every row, or InputError with every faulty one. `timed` says that each needs a time."""
    if len(table.rows) > PATIENTS:
        raise InputError(f"has {len(table.rows):,} rows. The limit is {PATIENTS:,} patients a day.")
    for note in table.notes:
        notify(note)
    for reason, rows in table.skipped.items():
        if reason != EMPTY_ROW:
            notify(f"Row {', '.join(map(str, rows[:10]))} was skipped: {reason}.")
    columns = find_columns(table, clinic, columns, notify)
    _require_columns(table, clinic, columns, timed=timed)
    faults = _Faults(table)
    types = _types(table, clinic, columns.type, faults)
    times = _times(table, columns.time, faults, notify, timed=timed)
    labels = _labels(table, columns.patient, faults)
    faults.raise_any()
    entries = list(map(BookingRow, labels, types, times, table.rows.tolist()))
    for note in _doubts(table, clinic, entries):
        notify(note)
    return entries


def _require_columns(table: Table, clinic: Clinic, columns: ListColumns, *, timed: bool) -> None:
    listed = ", ".join(map(shown, table.names[:15]))
    if timed and not columns.time:
        raise ambiguous(f"no column 'time' among {listed}.", "time_column")
    if not columns.type and len(clinic.patient_types) > 1:
        raise ambiguous(f"no column 'type' among {listed}.", "type_column")
    if not (columns.type or columns.time or columns.patient):
        raise ambiguous(f"no column 'patient' among {listed}.", "patient_column")
    if not len(table.rows) and (not timed or any(kind.count for kind in clinic.patient_types)):
        raise InputError("has no rows below its header. Add a row for each patient.")


class _Faults:
    def __init__(self, table: Table) -> None:
        self._rows = table.rows
        self._found: list[tuple[int, str]] = []

    def add(self, index: int, message: str) -> None:
        self._found.append((self._rows[index], message))

    def raise_any(self) -> None:
        if self._found:
            raise InputError(Problem(text, f"row {row}") for row, text in sorted(self._found))


def _types(table: Table, clinic: Clinic, name: str | None, faults: _Faults) -> list[str]:
    names = [kind.name for kind in clinic.patient_types]
    if not name:
        return names * len(table.rows)
    known = {name_key(kind): kind for kind in names}
    texts = table.column(name).texts
    types = [text if text in names else known.get(name_key(text), "") for text in texts]
    hints: dict[str, str] = {}
    for index, text in enumerate(texts):
        if not types[index]:
            if text not in hints and len(hints) < 100:
                hints[text] = suggestion(text, names)
            cause = f"no patient type {shown(text)}." if text else "the type is blank."
            faults.add(index, f"{cause} {hints.get(text, '')}".strip())
    return types


def _times(
    table: Table, name: str | None, faults: _Faults, notify: Notify, *, timed: bool
) -> list[float | None]:
    if not name:
        return [None] * len(table.rows)
    column = table.column(name)
    if timed:
        starts = [_SLOT.sub(r"\1", v) if isinstance(v, str) else v for v in column.values]
        column = replace(column, values=starts)
    moments = read_moments(column, table.options.times, notify)
    _check_one_day(column, moments.days)
    for index, text in enumerate(column.texts):
        free = is_blank(text) or text.lower() in _NO_TIME
        if math.isnan(moments.minutes[index]) and (timed or not free):
            cause = f"{shown(text)} is not a time of day" if text else "the time is blank"
            faults.add(index, f"{cause}. Write it like 09:30.")
    return [None if math.isnan(m) else round(m * 60) / 60 for m in moments.minutes.tolist()]


def _check_one_day(column: Column, days: np.ndarray) -> None:
    if (count := len(np.unique(days[~np.isnan(days)]))) > 1:
        raise InputError(f"column '{column.name}' holds {count} dates. Keep the rows of one day.")


def _labels(table: Table, name: str | None, faults: _Faults) -> list[str]:
    if not name:
        return [""] * len(table.rows)
    labels = [one_line(text) for text in table.column(name).texts]
    for index, label in enumerate(labels):
        if len(label) > NAME_LENGTH:
            faults.add(index, f"the label is over {NAME_LENGTH} characters long. Shorten it.")
        if table.overlong[index]:
            advice = f"Put a name that holds {table.options.separator!r} in quotes."
            faults.add(index, f"has more cells than the header. {advice}")
    return labels


def _doubts(table: Table, clinic: Clinic, entries: list[BookingRow]) -> Iterator[str]:
    for name in table.find("date"):
        if (count := len(set(table.column(name).texts) - {""})) > 1:
            yield f"Column {shown(name)} holds {count} dates, but all rows were taken as one day."
    day = clinic.day
    for entry in entries:
        if entry.time is not None and entry.time + 60 < day.opens < entry.time + _NOON < day.closes:
            yield (
                f"Row {entry.row} was read as {format_clock(entry.time)} in the morning. "
                f"For the afternoon, write {format_clock(entry.time + _NOON)} or add PM."
            )
            break
