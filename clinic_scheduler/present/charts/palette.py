"""The colours of charts and timetables. It loads no matplotlib, so the window starts quickly."""

from dataclasses import dataclass
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from simulation.description.clinic import Clinic

# Okabe and Ito's seven, and five more. Each of those was the farthest from all before it, for
# normal sight and for protanopia, deuteranopia and tritanopia as Machado et al. (2009) model them.
COLOURS = (
    "#0072b2",
    "#e69f00",
    "#009e73",
    "#cc79a7",
    "#56b4e9",
    "#d55e00",
    "#f0e442",
    "#884477",
    "#aadd88",
    "#994433",
    "#22eebb",
    "#999955",
)
_HATCHES = ("", "////", "....", "\\\\\\\\", "xxxx", "----")


@dataclass(frozen=True)
class Theme:
    """`band` shades a region, `neutral` fills a bar that has no meaning of its own."""

    background: str
    text: str
    muted: str
    grid: str
    band: str
    neutral: str
    accent: str
    warning: str


LIGHT = Theme(
    "#ffffff", "#1b2330", "#576273", "#dde2e9", "#eff2f6", "#b4bcc8", "#0072b2", "#d55e00"
)
DARK = Theme("#22262d", "#e8ebf0", "#a5aebb", "#3b424d", "#2d333c", "#69727f", "#56b4e9", "#ff9c6b")


def colour(index: int) -> str:
    """The same in both themes. After the twelfth they repeat, and `hatch` tells them apart."""
    return COLOURS[index % len(COLOURS)]


def hatch(index: int) -> str:
    """The pattern that tells apart types of the same colour."""
    return _HATCHES[index // len(COLOURS) % len(_HATCHES)]


def type_colours(clinic: "Clinic") -> dict[str, str]:
    """By type name. A type's colour follows from its place in the clinic, and nothing else."""
    return {kind.name: colour(index) for index, kind in enumerate(clinic.patient_types)}


def text_on(fill: str) -> str:
    """Black or white, whichever has more contrast with this "#rrggbb", by WCAG's formula."""
    channels = (int(fill[at : at + 2], 16) / 255 for at in (1, 3, 5))
    red, green, blue = (
        c / 12.92 if c <= 0.04045 else ((c + 0.055) / 1.055) ** 2.4 for c in channels
    )
    return "#000000" if 0.2126 * red + 0.7152 * green + 0.0722 * blue > 0.179 else "#ffffff"
