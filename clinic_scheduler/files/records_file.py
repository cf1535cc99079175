"""A clinic's records of past visits, as numbers. No patient's label is kept."""

from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass, replace
from typing import TypeVar
from unicodedata import normalize

import numpy as np
from numpy.typing import NDArray

from clinic_scheduler.files import limits
from clinic_scheduler.files.amounts import read_durations
from clinic_scheduler.files.atomic import FilePath
from clinic_scheduler.files.attendance import Status, read_attendance
from clinic_scheduler.files.column import Column, as_text, name_key, one_line, shown
from clinic_scheduler.files.options import LONGEST, ReadOptions, ambiguous
from clinic_scheduler.files.record_columns import RecordColumns, guess_columns, wanted_names
from clinic_scheduler.files.table import Table, read_table
from clinic_scheduler.files.text import reading
from clinic_scheduler.files.times import Timestamps, read_moments
from simulation.description.clinic import Clinic
from simulation.description.limits import NAME_LENGTH
from simulation.description.problems import InputError

Floats = NDArray[np.float64]
Mask = NDArray[np.bool_]
Value = TypeVar("Value")

_EXAMPLE_ROWS = 10
_MANY = 0.2
_HALF_A_SECOND = 1 / 120


@dataclass(frozen=True)
class LeftOut:
    """`count` rows were not used, for this reason. `rows` are the numbers of the first few."""

    reason: str
    count: int
    rows: tuple[int, ...]

    @classmethod
    def of(cls, reason: str, rows: Sequence[int] | NDArray[np.intp]) -> "LeftOut":
        return cls(reason, len(rows), tuple(map(int, rows[:_EXAMPLE_ROWS])))

    def __str__(self) -> str:
        rows = ", ".join(map(str, self.rows[:5])) + (", ..." if self.count > 5 else "")
        return f"{self.count:,} {self.reason} (row{'s' * (self.count > 1)} {rows})"


@dataclass(frozen=True, eq=False)
class Labels:
    """Row `i` is called `names[codes[i]]`. Without a column there is one name, the empty one."""

    names: tuple[str, ...]
    codes: NDArray[np.intp]

    @property
    def blank(self) -> Mask:
        return np.array([not name for name in self.names], dtype=bool)[self.codes]


@dataclass(frozen=True, eq=False)
class Records:
    """A value for each row of the table. `minutes` is NaN in the rows that were left out."""

    source: str
    columns: RecordColumns
    rows: NDArray[np.intp]
    minutes: Floats
    types: Labels
    roles: Labels
    visits: NDArray[np.intp] | None
    status: NDArray[np.int8] | None
    start: Timestamps | None
    appointment: Timestamps | None
    arrival: Timestamps | None
    waits: Floats | None
    left_out: tuple[LeftOut, ...]
    notes: tuple[str, ...]


def read_records_table(
    path: FilePath, columns: RecordColumns, options: ReadOptions | None, clinic: Clinic | None
) -> Table:
    types, roles = names_in(clinic)
    return read_table(path, wanted=wanted_names(columns), known=[*types, *roles], options=options)


def names_in(clinic: Clinic | None) -> tuple[list[str], list[str]]:
    """Of the patient types, and of the roles and delays."""
    if clinic is None:
        return [], []
    delays = [step.delay for kind in clinic.patient_types for step in kind.route if step.delay]
    return [k.name for k in clinic.patient_types], [r.name for r in clinic.roles] + delays


def records_in(
    table: Table, given: RecordColumns, clinic: Clinic | None, *, longest: float = LONGEST
) -> Records:
    with reading(table.source):
        return _Reader(table, given, clinic).records(longest)


class _Reader:
    def __init__(self, table: Table, given: RecordColumns, clinic: Clinic | None) -> None:
        self._table, self._given = table, given
        self._types, self._roles = names_in(clinic)
        self._columns = guess_columns(table, given, types=self._types, roles=self._roles)
        self._notes = list(table.notes)
        self._left_out = [LeftOut.of(reason, rows) for reason, rows in table.skipped.items()]
        self._used = np.ones(len(table.rows), dtype=bool)

    def records(self, longest: float) -> Records:
        columns = self._columns
        self._require_columns()
        status = self._optional("attendance", lambda c: read_attendance(c, columns.no_show_value))
        types, roles = self._labels("type", self._types), self._labels("role", self._roles)
        self._leave_out("more cells than the header", self._table.overlong)
        if status is not None:
            self._leave_out("did not come", status == Status.NO_SHOW)
            self._leave_out("cancelled", status == Status.CANCELLED)
        served = int(self._used.sum())
        minutes, start = self._from_duration() if columns.duration else self._from_times()
        self._leave_out("negative", minutes < 0)
        self._leave_out("zero", minutes < _HALF_A_SECOND)
        self._leave_out(f"longer than {longest:g} minutes", minutes > longest)
        for kind, labels in (("type", types), ("role", roles)):
            if getattr(columns, kind):
                self._leave_out(f"no {kind}", labels.blank)
        if not self._used.any():
            reasons = "; ".join(map(str, self._left_out))
            raise InputError(f"no row can be used: {reasons}.")
        if (faulty := served - int(self._used.sum())) > _MANY * served:
            advice = "Check the columns and the unit."
            self._notes.append(f"{faulty / served:.0%} of the services were left out. {advice}")
        appointment = self._optional("appointment", self._moments)
        arrival = self._optional("arrival", self._moments)
        waits = self._optional("wait", self._waits)
        return Records(
            source=self._table.source,
            columns=self._columns,
            rows=self._table.rows,
            minutes=np.where(self._used, minutes, np.nan),
            types=types,
            roles=roles,
            visits=self._visits([start, appointment, arrival]),
            status=status,
            start=start,
            appointment=appointment,
            arrival=arrival,
            waits=waits,
            left_out=tuple(self._left_out),
            notes=tuple(self._notes),
        )

    def _require_columns(self) -> None:
        columns = self._columns
        if not len(self._used):
            raise InputError("has no rows below its header.")
        if columns.duration and columns.end:
            raise InputError("give either a duration column, or start and end columns, not both.")
        if not (columns.duration or (columns.start and columns.end)):
            listed = ", ".join(map(shown, self._table.names[:30]))
            missing = "end" if self._given.start else "start" if self._given.end else "duration"
            raise ambiguous(f"which column holds the {missing}? There are {listed}.", missing)

    def _column(self, kind: str) -> Column:
        return self._table.column(getattr(self._columns, kind))

    def _optional(self, kind: str, read: Callable[[Column], Value]) -> Value | None:
        """A column that was only guessed must not stand in the way of the service times."""
        if not getattr(self._columns, kind):
            return None
        try:
            return read(self._column(kind))
        except InputError as error:
            if getattr(self._given, kind) or (kind == "attendance" and self._given.no_show_value):
                raise
            self._notes.append(
                f"Column {shown(getattr(self._columns, kind))} was not used: {error}"
            )
            self._columns = replace(self._columns, **{kind: ""})  # type: ignore[arg-type]
            return None

    def _leave_out(self, reason: str, rows: Mask) -> None:
        """A row is counted once, under the first reason that it meets."""
        if (rows := rows & self._used).any():
            self._left_out.append(LeftOut.of(reason, self._table.rows[rows]))
            self._used &= ~rows

    def _moments(self, column: Column) -> Timestamps:
        return read_moments(column, self._table.options.times, self._notes.append)

    def _from_duration(self) -> tuple[Floats, Timestamps | None]:
        column, options = self._column("duration"), self._table.options
        minutes = read_durations(column, self._columns.unit, options, self._notes.append)
        self._leave_out("blank", column.blank)
        self._leave_out("not a duration", np.isnan(minutes))
        needed = self._columns.arrival or self._columns.role
        return minutes, self._optional("start", self._moments) if needed else None

    def _from_times(self) -> tuple[Floats, Timestamps]:
        first, last = self._column("start"), self._column("end")
        start = self._moments(first)
        minutes = self._moments(last).since(start)
        self._leave_out("blank", first.blank | last.blank)
        self._leave_out("not a time", np.isnan(minutes))
        return minutes, start

    def _waits(self, column: Column) -> Floats:
        unit, options = self._columns.wait_unit, self._table.options
        fallback = self._columns.unit or "minutes"
        notify = self._notes.append
        return read_durations(
            column, unit, options, notify, unit_option="wait_unit", fallback=fallback
        )

    def _labels(self, kind: str, known: Collection[str]) -> Labels:
        """Names that differ only in case are one, spelt as in the clinic or as first met."""
        if not getattr(self._columns, kind):
            return Labels(("",), np.zeros(len(self._used), dtype=np.intp))
        column = self._column(kind)
        spelling = {name_key(name): name for name in known}
        texts = (
            normalize("NFC", one_line(as_text(value)))[:NAME_LENGTH] for value in column.values
        )
        names = [spelling.setdefault(name_key(text), text) for text in texts]
        codes = {name: code for code, name in enumerate(dict.fromkeys(names))}
        if len(codes) > limits.GROUPS:
            raise InputError(
                f"column '{column.name}' has {len(codes):,} different values, and the limit is "
                f"{limits.GROUPS}. Choose another column for the {kind}."
            )
        return Labels(tuple(codes), np.array([codes[n] for n in names], np.intp)[column.codes])

    def _visits(self, moments: Sequence[Timestamps | None]) -> NDArray[np.intp] | None:
        """Rows of one visit get one number. A row without a visit's name is a visit by itself."""
        if not self._columns.visit:
            return None
        column = self._column("visit")
        days = np.full(len(self._used), np.nan)
        if self._columns.date:
            days = _numbered(self._column("date")).astype(float)
        for dated in filter(None, moments):
            days = np.where(np.isnan(days), dated.days, days)
        _, day = np.unique(np.nan_to_num(days), return_inverse=True)
        keys = np.where(column.blank, -self._table.rows, _numbered(column) * len(day) + day)
        return np.unique(keys, return_inverse=True)[1]


def _numbered(column: Column) -> NDArray[np.int64]:
    numbers: dict[str, int] = {}
    return column.map(lambda value: numbers.setdefault(as_text(value), len(numbers)), np.int64)
