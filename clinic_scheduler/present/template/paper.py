"""The size of paper that the user prints on. Light to import."""

import os
import re
import sys
from typing import Literal

Paper = Literal["a4", "letter"]

POINTS: dict[Paper, tuple[float, float]] = {"a4": (595.28, 841.89), "letter": (612, 792)}
"""Width and height."""

_LETTER_LOCALES = re.compile(r"[a-z]+_(BZ|CA|CL|CO|CR|GT|MX|NI|PA|PH|PR|SV|US|VE)")
"""The territories for which Unicode's CLDR gives US Letter."""
_PAPER_SIZE = 0x100A
"""Windows's LOCALE_IPAPERSIZE, which is 1 for Letter, 5 for Legal, 8 for A3 and 9 for A4."""


def local_paper() -> Paper:
    """The paper of the user's locale."""
    if sys.platform == "win32":
        import ctypes

        size = ctypes.create_unicode_buffer(8)
        ctypes.windll.kernel32.GetLocaleInfoEx(None, _PAPER_SIZE, size, len(size))
        return "letter" if size.value in ("1", "5") else "a4"
    name = next(filter(None, map(os.environ.get, ("LC_ALL", "LC_PAPER", "LANG"))), "")
    return "letter" if _LETTER_LOCALES.match(name) else "a4"
