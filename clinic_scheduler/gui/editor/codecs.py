"""Between what people type and the values of a clinic file.

Text that cannot be read goes into the draft as it is. So it is never lost, and the clinic's own
validation says what is wrong with it.
"""

import math
import re
from collections.abc import Callable
from typing import Any, NamedTuple

from PySide6.QtCore import QLocale

_CLOCK = re.compile(r"(\d{1,2}?)(?:[:.h]?(\d\d)(:\d\d)?|h)?\s*(?:([ap])\.?m?\.?)?", re.IGNORECASE)
_CONTROL = re.compile("[\x00-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]")
_THOUSANDS_OR_DECIMAL = re.compile(r"[-+−]?[1-9]\d{0,2}([,.])\d{3}")


class Codec(NamedTuple):
    read: Callable[[str], Any]
    show: Callable[[Any], str] = str


def read_clock(text: str) -> str:
    """ "9", "930", "9.30", "9h30" and "2:30 pm" become "09:30" and the like."""
    match = _CLOCK.fullmatch(text.strip())
    if not match or (match[4] and not 1 <= int(match[1]) <= 12):
        return text.strip()
    hour = int(match[1])
    if match[4]:
        hour = hour % 12 + (12 if match[4].lower() == "p" else 0)
    return f"{hour:02d}:{match[2] or '00'}{match[3] or ''}"


def _read_span(text: str) -> str:
    ends = re.split(r"[-–—]|\bto\b", text)
    return "-".join(map(read_clock, ends)) if len(ends) == 2 else text.strip()


def _may_be_thousands(digits: str) -> bool:
    """Whether it is like "1,500" or, where decimals are written with a comma, "1.500"."""
    match = _THOUSANDS_OR_DECIMAL.fullmatch(digits.strip())
    return match is not None and "," in (match[1], QLocale().decimalPoint())


def scaled(factor: float) -> Codec:
    """A number that is shown multiplied by the factor. Either decimal separator is taken."""

    def read(text: str) -> float | str:
        digits = text.strip().removesuffix("%") if factor == 100 else text.strip()
        if _may_be_thousands(digits):
            return text
        try:
            value = float(digits.replace(",", ".").replace("−", "-")) / factor
        except ValueError:
            return text
        if not math.isfinite(value):
            return text
        return int(value) if value.is_integer() else float(f"{value:.12g}")

    def show(value: float | str) -> str:
        if isinstance(value, str):
            return value
        digits = f"{float(f'{value * factor:.6g}'):.12g}"
        return f"{digits}0" if _may_be_thousands(digits) else digits

    return Codec(read, show)


def listed(item: Codec, separators: str = "[,;]") -> Codec:
    return Codec(
        lambda text: [item.read(part) for part in re.split(separators, text) if part.strip()],
        lambda values: ", ".join(map(item.show, values)),
    )


TEXT = Codec(lambda text: _CONTROL.sub(" ", text).strip())
NUMBER = scaled(1)
PERCENT = scaled(100)
CLOCK = Codec(read_clock)
SPAN = Codec(_read_span)
SPANS = listed(SPAN)
CLOCKS = listed(CLOCK)
NUMBERS = listed(NUMBER, r"[,;]\s+|[;\s]")
