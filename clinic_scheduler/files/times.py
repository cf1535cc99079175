"""Times of day, in the ways that people and Excel write them."""

import contextlib
import datetime
import math
import re
import unicodedata
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from clinic_scheduler.files.column import Cell, Column, as_text, shown
from clinic_scheduler.files.options import TimeStyle, ambiguous, choose
from clinic_scheduler.files.text import Notify
from simulation.description.clock import DAY_END, format_clock
from simulation.description.problems import InputError

_TIME = re.compile(
    r"(?P<before>上午|下午)?\s*(?P<hour>\d{1,2})"
    r"(?:\s*[:.h点时]\s*(?:(?P<minute>[0-5]\d)分?(?:[:.](?P<second>[0-5]\d(?:[.,]\d+)?))?)?)?"
    r"\s*(?:(?P<half>[ap])\.?\s*(?:m\.?)?|uhr|hrs?|h)?\s*"
    r"(?P<zone>z|utc|(?:\+|(?<=:\d\d:\d\d)-|(?<=\d{3})-)\d\d:?\d\d)?"
)
_DATED = re.compile(
    r"(?P<date>(?:[^\W\d]+\.?,? )?(?:\d{1,4}[-/.年] ?\d{1,2}[-/.月] ?\d{1,4}日?"
    r"|\d{1,2}\.?[- ][^\W\d]+\.?[- ]\d{2,4}|[^\W\d]+\.? \d{1,2},? \d{4}))(?:,? +|t)(?P<time>.+)"
)
_ISO = re.compile(r"\d{4}-\d\d-\d\d[ T]\d\d:")
_PLAIN = re.compile(r"(\d+)(?:[.,](\d+))?")
_MONTHS = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")
_EXCEL_EPOCH = datetime.date(1899, 12, 30).toordinal()
_FIRST_SERIAL = 10_000
"""1927. A smaller number is a time such as 930."""
_NOTHING = (math.nan, math.nan)


@dataclass(frozen=True, eq=False)
class Timestamps:
    """For each row, minutes after midnight and a day's number. Either is NaN where unknown."""

    minutes: NDArray[np.float64]
    days: NDArray[np.float64]

    def since(self, earlier: "Timestamps") -> NDArray[np.float64]:
        """Minutes from one to the other. Without both dates, they lie on one day."""
        days = np.nan_to_num(self.days - earlier.days)
        return np.round((self.minutes - earlier.minutes + days * DAY_END) * 60, 3) / 60


def read_moments(column: Column, style: TimeStyle | None, notify: Notify) -> Timestamps:
    _check_not_minutes(column)
    reader = _Reader(style or _style_of(column, notify))
    pairs = np.array([reader.read(value) for value in column.values]).reshape(-1, 2)[column.codes]
    if reader.saw_zone:
        notify(f"The times in '{column.name}' were taken as written, without their time zone.")
    return Timestamps(pairs[:, 0], pairs[:, 1])


def _style_of(column: Column, notify: Notify) -> TimeStyle | None:
    """9.30 is half past nine. 9.5 and 9.75 may not be, and then the user must say."""
    fractions: dict[str, Cell] = {}
    for value in _short_values(column):
        match = _PLAIN.fullmatch(as_text(value))
        if match and len(match[1]) <= 2 and 1 <= int(match[1]) <= 24:
            fractions.setdefault((match[2] or "").rstrip("0") and match[2], value)
    if not fractions:
        return None
    fractions.pop("", None)
    padded = {digits.ljust(2, "0"): value for digits, value in fractions.items()}
    doubtful = [value for digits, value in padded.items() if len(digits) > 2 or digits >= "60"]
    if not padded.keys() & {"15", "45"}:
        doubtful += [value for digits, value in fractions.items() if len(digits) == 1]
    if doubtful:
        cause = f"{shown(doubtful[0])} could be hours with decimals, or hours and minutes."
        raise ambiguous(f"{column.place_of(doubtful[0])}: {cause}", "times")
    if padded and (padded.keys() <= {"25", "50"} or padded.keys() != fractions.keys()):
        value = next(iter(padded.values()))
        clock = format_clock(_Reader("dotted").read(value)[0])
        notify(f"{shown(value)} in '{column.name}' was read as {clock}. Wrong? {choose('times')}")
    return "dotted"


def _short_values(column: Column) -> Iterator[Cell]:
    """Those that can be a plain number of hours or minutes, and have no date."""
    for value in column.values:
        if ":" not in value if isinstance(value, str) else value < _FIRST_SERIAL:
            yield value


def _check_not_minutes(column: Column) -> None:
    """930 is half past nine, but not in a column that also holds 575 and 590."""
    numbers = [v for v in _short_values(column) if re.fullmatch(r"[0-9]{3,4}", as_text(v))]
    odd = [value for value in numbers if int(value) % 100 >= 60]
    if 5 * len(odd) > len(column.values):
        cause = f"{shown(odd[0])} is not a time of day. Write times like 09:30, not in minutes."
        raise InputError(f"{column.place_of(odd[0])}: {cause}")


class _Reader:
    """Dates and times of day repeat far more than their pairs do, so each is read once."""

    def __init__(self, style: TimeStyle | None) -> None:
        self._style = style
        self._times: dict[str, float] = {}
        self._dates: dict[str, float] = {}
        self.saw_zone = False

    def read(self, cell: Cell) -> tuple[float, float]:
        if not isinstance(cell, str) and _FIRST_SERIAL <= cell < 10 * _FIRST_SERIAL and cell % 1:
            return round(cell % 1 * DAY_END * 60) / 60, cell // 1 + _EXCEL_EPOCH
        text = as_text(cell)
        if len(text) > 60:
            return _NOTHING
        if _ISO.match(text):
            return self._time(text[11:].lower()), self._date(text[:10])
        text = unicodedata.normalize("NFKC", text).lower()
        if plain := _PLAIN.fullmatch(text):
            return self._number(plain[1], plain[2] or "")
        if dated := _DATED.fullmatch(text):
            return self._time(dated["time"]), self._date(dated["date"])
        return self._time(text), math.nan

    def _number(self, whole: str, digits: str) -> tuple[float, float]:
        fraction = float(f"0.{digits}")
        if int(whole) >= _FIRST_SERIAL:
            is_time = digits and int(whole) < 10 * _FIRST_SERIAL
            return (_of_day(fraction), int(whole) + _EXCEL_EPOCH) if is_time else _NOTHING
        if len(whole) > 2:
            return _NOTHING if fraction else (self._time(f"{whole[:-2]}:{whole[-2:]}"), math.nan)
        if not int(whole) and (self._style is None or len(digits) > 2):
            return _of_day(fraction), math.nan
        if self._style == "decimal":
            minutes = round((int(whole) + fraction) * 3600) / 60
            return (minutes, math.nan) if minutes <= DAY_END else _NOTHING
        return self._time(f"{whole}:{digits.rstrip('0').ljust(2, '0')}"), math.nan

    def _time(self, text: str) -> float:
        if text not in self._times:
            match = _TIME.fullmatch(text)
            self.saw_zone |= bool(match and match["zone"])
            self._times[text] = _minutes(match) if match else math.nan
        return self._times[text]

    def _date(self, text: str) -> float:
        """A date that cannot be placed still gets a day of its own, far from all others."""
        if text not in self._dates:
            self._dates[text] = _ordinal(text) or -10 * (len(self._dates) + 1)
        return self._dates[text]


def _of_day(fraction: float) -> float:
    """A number cut to four decimals, such as 0.3854, still means the whole minute."""
    minutes = fraction * DAY_END
    is_cut = round(fraction, 4) == fraction == round(round(minutes) / DAY_END, 4)
    return round(minutes) if is_cut else round(minutes * 60) / 60


def _minutes(match: re.Match[str]) -> float:
    hour = int(match["hour"])
    if half := match["half"] or {"上午": "a", "下午": "p"}.get(match["before"]):
        if hour > 12 and half == "a":
            return math.nan
        hour = hour % 12 + (12 if half == "p" else 0) if hour < 24 else hour
    seconds = float((match["second"] or "0").replace(",", "."))
    minutes = hour * 60 + int(match["minute"] or 0) + seconds / 60
    return minutes if minutes <= DAY_END else math.nan


def _ordinal(text: str) -> int | None:
    """Day and month may come in either order: only a visit that spans midnight could tell."""
    numbers = [int(digits) for digits in re.findall(r"\d+", text)]
    if month := next((n for n, name in enumerate(_MONTHS, 1) if name in text), 0):
        numbers.insert(1, month)
    if len(numbers) == 3:
        a, b, c = numbers
        for year, month, day in [(a, b, c)] if a > 31 else [(c, b, a), (c, a, b)]:
            with contextlib.suppress(ValueError):
                return datetime.date(year + 2000 * (year < 100), month, day).toordinal()
    return None
