"""Which column of a clinic's records holds what."""

import re
from collections.abc import Collection
from dataclasses import dataclass, replace

import numpy as np

from clinic_scheduler.files.amounts import unit_in
from clinic_scheduler.files.booking_table import TYPE_NAMES
from clinic_scheduler.files.column import name_key
from clinic_scheduler.files.header import Wanted, header_key, words_of
from clinic_scheduler.files.options import Unit
from clinic_scheduler.files.table import Table


@dataclass(frozen=True, kw_only=True)
class RecordColumns:
    """Column names. None guesses the column, and "" says that there is none.

    A row is one service. Its length is in `duration`, or runs from `start` to `end`.
    """

    duration: str | None = None
    unit: Unit | None = None
    start: str | None = None
    end: str | None = None
    type: str | None = None
    role: str | None = None
    attendance: str | None = None
    no_show_value: str | None = None
    """What `attendance` holds for a patient who did not come."""
    appointment: str | None = None
    arrival: str | None = None
    wait: str | None = None
    wait_unit: Unit | None = None
    visit: str | None = None
    """With `date`, it tells which rows are steps of one visit."""
    date: str | None = None

    @property
    def used(self) -> dict[str, str]:
        return {kind: name for kind in _NAMES if (name := getattr(self, kind))}


NO_SHOW_WORDS = ("no show", "no shows", "dna", "did not attend", "missed", "absent", "failed")
CAME_WORDS = ("attended", "show", "showed", "showed up", "came", "present", "kept")
_NAMES = {
    "duration": (
        *("duration", "service time", "serv time", "service duration", "service minutes"),
        *("minutes", "seconds", "mins", "length", "time taken", "dauer", "durée", "duración"),
        "时长",
    ),
    "start": (
        *("start", "start time", "started", "begin", "time in", "called", "seen at", "from"),
        *("beginn", "début", "inicio", "开始"),
    ),
    "end": (
        *("end", "end time", "ended", "finish", "finished", "time out", "stop", "to", "until"),
        *("ende", "fin", "结束"),
    ),
    "type": TYPE_NAMES,
    "role": ("role", "staff role", "staff type", "provider type", "station", "step", "seen by"),
    "attendance": (*NO_SHOW_WORDS, *CAME_WORDS, "attendance", "status", "outcome"),
    "appointment": (
        *("appointment", "appointment time", "appt", "appt time", "booked", "booked for"),
        *("booked time", "scheduled", "scheduled time", "slot", "termin"),
    ),
    "arrival": ("arrival", "arrival time", "arrived", "check in", "checked in", "check in time"),
    "wait": ("wait", "waiting", "wait time", "waiting time", "waited", "wartezeit", "attente"),
    "date": ("date", "visit date", "appointment date", "datum", "fecha", "日期"),
    "visit": ("visit id", "visit", "encounter", "encounter id", "appointment id"),
}
_PATIENT_NAMES = ("patient id", "patient", "mrn", "id", "name")
_LOOSE = {
    "wait": {"wait", "waiting", "waited"},
    "arrival": {"arrival", "arrived"},
    "start": {"start", "started", "begin"},
    "end": {"end", "ended", "finish", "finished"},
    "duration": {"duration", "length", "serv", "service", "consult", "consultation"},
}
_NOT_ACTUAL = {"scheduled", "planned", "booked", "slot", "expected", "date", "id", "no", "code"}
_CLOCKS = ("start", "end", "appointment", "arrival")
_SAMPLE_ROWS = 300


def wanted_names(given: RecordColumns) -> Wanted:
    """What the header is known by, the columns that measure a service first."""
    names = {kind: [name] if (name := getattr(given, kind)) else _NAMES[kind] for kind in _NAMES}
    if given.duration:
        return [names.pop("duration")] * 2 + list(names.values())
    if given.start or given.end:
        return [names.pop("start"), names.pop("end"), *names.values()]
    length = names.pop("duration")
    return [[*length, *names.pop("start")], [*length, *names.pop("end")], *names.values()]


def guess_columns(
    table: Table,
    given: RecordColumns | None = None,
    *,
    types: Collection[str] = (),
    roles: Collection[str] = (),
) -> RecordColumns:
    """`given`, with each None replaced by a guess or by "". The clinic's names help."""
    given = given or RecordColumns()
    guesser = _Guesser(table.head(_SAMPLE_ROWS), given)
    if given.duration:
        guesser.found.setdefault("end", "")
    elif given.end:
        guesser.found.setdefault("duration", "")
    guesser.by_values("type", types)
    guesser.by_values("role", roles)
    for kind, names in _NAMES.items():
        guesser.by_name(kind, names)
    for kind in _LOOSE:
        guesser.by_word(kind)
    found = guesser.found
    if found.get("date") or any(guesser.is_dated(found.get(kind)) for kind in _CLOCKS):
        guesser.by_name("visit", _PATIENT_NAMES)
    if not found.get("end") or not found.get("start"):
        guesser.only_number("duration")
    if found.get("duration") and not given.end:
        found["end"] = ""
        if not (given.start or found.get("arrival") or found.get("role")):
            found["start"] = ""
    if not found.get("role") and not given.visit:
        found["visit"] = ""
    names_found = {kind: found.get(kind, "") for kind in _NAMES}
    return replace(given, **names_found)  # type: ignore[arg-type]


class _Guesser:
    def __init__(self, sample: Table, given: RecordColumns) -> None:
        self._sample = sample
        self._texts = {name: list(filter(None, sample.column(name).texts)) for name in sample.names}
        chosen = {kind: getattr(given, kind) for kind in _NAMES}
        self.found = {k: n and sample.column(n).name for k, n in chosen.items() if n is not None}

    def _free(self, kind: str) -> list[str]:
        taken = self.found.values()
        return [n for n in self._sample.names if n not in taken and self._could_be(kind, n)]

    def _could_be(self, kind: str, name: str) -> bool:
        if kind in _CLOCKS:
            return self._share(name, r"\d ?[:h.,] ?\d|^\d{3,4}$|\d ?[ap]m") > 0.5
        if kind in ("duration", "wait"):
            is_amount = r"^(?!\d{4}-|\d+/)-?[\d.,: ]+(e.\d+| ?[a-z]+[\d a-z]*)?$"
            return self._share(name, is_amount) >= 0.5
        return kind == "attendance" or bool(self._texts[name])

    def _share(self, name: str, pattern: str) -> float:
        hits = [bool(re.search(pattern, text[:80].lower())) for text in self._texts[name]]
        return float(np.mean(hits)) if hits else 0

    def is_dated(self, name: str | None) -> bool:
        return bool(name) and self._share(str(name), r"\d[-/.]\d+[-/.]\d|^\d{5}\.") > 0.5

    def _take(self, kind: str, names: list[str]) -> None:
        if len(names) == 1:
            self.found.setdefault(kind, names[0])

    def by_values(self, kind: str, known: Collection[str]) -> None:
        keys = set(map(name_key, known))
        shares = {
            name: np.mean([name_key(text) in keys for text in self._texts[name]] or [False])
            for name in self._free(kind)
        }
        self._take(kind, [name for name, share in shares.items() if share > 0.5])

    def by_name(self, kind: str, names: Collection[str]) -> None:
        free = self._free(kind)
        for name in names:
            self._take(kind, [found for found in self._sample.find(name) if found in free])

    def by_word(self, kind: str) -> None:
        def hints(name: str) -> bool:
            words = set(words_of(name))
            by_unit = kind == "duration" and unit_in(name) and not words & _LOOSE["wait"]
            return bool(words & _LOOSE[kind] or by_unit) and not words & _NOT_ACTUAL

        self._take(kind, list(filter(hints, self._free(kind))))

    def only_number(self, kind: str) -> None:
        """In a table of little else, the one column of numbers is the durations."""
        if len(self._sample.names) <= 3:
            self._take(kind, [n for n in self._free(kind) if header_key(n) not in _PATIENT_NAMES])
