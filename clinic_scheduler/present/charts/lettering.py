"""Text in charts: plain, in a font that has its characters, and cut or wrapped to fit."""

import functools
import re
import unicodedata
from typing import Any

from matplotlib import font_manager
from matplotlib.text import Text

_FIRST = "DejaVu Sans"
_PREFERRED = (
    "Microsoft YaHei",
    "Microsoft JhengHei",
    "Malgun Gothic",
    "Yu Gothic",
    "Nirmala UI",
    "Leelawadee UI",
    "PingFang SC",
    "Hiragino Sans GB",
    "Noto Sans CJK SC",
    "Noto Sans CJK JP",
    "WenQuanYi Micro Hei",
    "Arial Unicode MS",
)
_REGULAR, _BOLD = 400, 700
_BOLD_WIDTH = 1.16
_HINTING_MARGIN = 1.03


def _font(family: str) -> Any:
    wanted = font_manager.FontProperties(family=[family])
    return font_manager.get_font(font_manager.findfont(wanted, fallback_to_default=False))


@functools.cache
def _families(weight: int) -> frozenset[str]:
    fonts = font_manager.fontManager.ttflist
    return frozenset(font.name for font in fonts if (font.weight, font.style) == (weight, "normal"))


@functools.cache
def _installed() -> tuple[str, ...]:
    """In the order in which they are tried. "Last Resort" has only placeholders."""
    names = _families(_REGULAR)
    others = sorted(name for name in names if "lastresort" not in name.replace(" ", "").lower())
    return tuple(name for name in dict.fromkeys((_FIRST, *_PREFERRED, *others)) if name in names)


@functools.cache
def _family_of(character: str) -> str:
    for family in _installed():
        try:
            if _font(family).get_char_index(ord(character)):
                return family
        except (OSError, RuntimeError, ValueError):  # A font that is gone or damaged.
            continue
    return _FIRST


def make_plain(text: Text) -> None:
    """`$x$` stays `$x$`, and Chinese finds a font."""
    foreign = (_family_of(c) for c in text.get_text() if not c.isascii())
    families = list(dict.fromkeys((_FIRST, *foreign)))
    if text.get_parse_math() or text.get_fontfamily() != families:
        text.set(parse_math=False, usetex=False, fontfamily=families)
    if len(families) > 1 and not _families(_BOLD).issuperset(families):
        text.set_fontweight("normal")


@functools.cache
def _ems(character: str) -> float:
    if unicodedata.combining(character):
        return 0.0
    font = _font(_family_of(character))
    font.set_size(100, 72)
    if not font.get_char_index(ord(character)):
        return 1.2
    return float(font.load_char(ord(character)).linearHoriAdvance) / 65536 / 100


def width(text: str, size: float, *, bold: bool = False) -> float:
    """In points, for one line at this font size. Far quicker than asking a renderer."""
    return sum(map(_ems, text)) * size * _HINTING_MARGIN * (_BOLD_WIDTH if bold else 1)


def shorten(text: str, room: float, size: float = 9, *, bold: bool = False) -> str:
    """At most `room` points wide. The middle goes, since names often differ only at the end."""
    if width(text, size, bold=bold) <= room + 1e-6:
        return text
    for kept in range(min(len(text) - 1, int(room / size * 4)), 0, -1):
        tail = kept // 4
        short = f"{text[: kept - tail].rstrip()}…{text[len(text) - tail :].lstrip()}"
        if width(short, size, bold=bold) <= room:
            return short
    return "…"


def wrap(text: str, room: float, size: float = 9, *, bold: bool = False) -> list[str]:
    """Lines of at most `room` points, broken at spaces, or within a word that is too long."""
    lines = [""]
    for word in re.findall(r" *[^ ]+", text.replace("\n", " ")):
        too_long = width(word, size, bold=bold) > room
        for piece in word if too_long else [word]:
            if lines[-1] and width(lines[-1] + piece, size, bold=bold) > room + 1e-6:
                lines.append(piece.lstrip())
            else:
                lines[-1] += piece
    return lines
