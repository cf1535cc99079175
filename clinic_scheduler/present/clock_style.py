"""Whether people are shown the 12-hour or the 24-hour clock. Light to import.

A choice made with `use` comes first, then the environment variable, then the user's locale.
"""

import functools
import os
import re
import sys
from typing import Literal

ClockStyle = Literal["12", "24"]

VARIABLE = "CLINIC_SCHEDULER_CLOCK"

_TWELVE_HOUR_LOCALES = re.compile(
    r"en_(CA|AU|NZ|SG|HK)|[a-z]+_(US|PR|IN|PK|BD|PH|MY|EG|SA|AE|JO|CO|KR|TW)"
)
_SHORT_TIME = 0x79
"""Windows's LOCALE_SSHORTTIME: a pattern such as "h:mm tt", in which "H" is an hour of 24."""

_chosen: ClockStyle | None = None


def use(style: ClockStyle | None) -> None:
    """Show this clock from now on, in the whole program. None leaves it to the system again."""
    global _chosen
    _chosen = style


def is_twelve_hour() -> bool:
    """Whether times are shown like "1:30 PM"."""
    return (_chosen or from_environment() or _of_locale()) == "12"


def from_environment() -> ClockStyle | None:
    """The style that the environment variable asks for, if it names one."""
    styles: dict[str, ClockStyle] = {"12": "12", "24": "24"}
    return styles.get(os.environ.get(VARIABLE, "").strip())


def of_pattern(pattern: str) -> ClockStyle:
    """The style of a time pattern of Windows or Qt, where quotes hold literal text."""
    return "12" if re.search("h.*[Aat]|[Aat].*h", re.sub("'[^']*'", "", pattern)) else "24"


def _of_locale() -> ClockStyle:
    if pattern := _windows_pattern():
        return of_pattern(pattern)
    name = next(filter(None, map(os.environ.get, ("LC_ALL", "LC_TIME", "LANG"))), "")
    return "12" if _TWELVE_HOUR_LOCALES.match(name) else "24"


@functools.cache
def _windows_pattern() -> str:
    """The short time of the user's regional settings. Other systems have none."""
    pattern = ""
    if sys.platform == "win32":
        import ctypes

        buffer = ctypes.create_unicode_buffer(80)
        ctypes.windll.kernel32.GetLocaleInfoEx(None, _SHORT_TIME, buffer, len(buffer))
        pattern = buffer.value
    return pattern
