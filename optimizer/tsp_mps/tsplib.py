"""Reader of symmetric TSPLIB files. Distances are rounded as TSPLIB's optima assume."""

import re
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from optimizer.core.text_files import FileError, FilePath, number, read_lines
from optimizer.tsp_mps.tours import checked_distances

Array = NDArray[np.float64]
_MOST_CITIES = 5000
_KEYWORD = re.compile(r"([A-Za-z_]+)\s*:(.*)|(\w+_SECTION|EOF)\b(.*)", re.IGNORECASE)


def _squares(points: Array) -> Array:
    x, y = points.T
    return np.asarray((x[:, None] - x) ** 2 + (y[:, None] - y) ** 2)


def _on_the_globe(points: Array) -> Array:
    """Kilometres between points given as degrees.minutes, with TSPLIB's pi and Earth."""
    degrees = np.trunc(points)
    latitude, longitude = (3.141592 * (degrees + 5 * (points - degrees) / 3) / 180).T
    q1 = np.cos(longitude[:, None] - longitude)
    q2, q3 = np.cos(latitude[:, None] - latitude), np.cos(latitude[:, None] + latitude)
    angle = np.arccos(np.clip(((1 + q1) * q2 - (1 - q1) * q3) / 2, -1, 1))
    return np.asarray(np.floor(6378.388 * angle + 1))


_METRICS: dict[str, Callable[[Array], Array]] = {
    "EUC_2D": lambda points: np.floor(np.sqrt(_squares(points)) + 0.5),
    "CEIL_2D": lambda points: np.ceil(np.sqrt(_squares(points))),
    "ATT": lambda points: np.ceil(np.sqrt(_squares(points) / 10)),
    "GEO": _on_the_globe,
}
_LAYOUTS: dict[str, Callable[[NDArray[np.int64], NDArray[np.int64]], NDArray[np.bool_]]] = {
    # Which cells are given, row by row. A triangle by columns mirrors the other one by rows.
    "FULL_MATRIX": lambda row, column: row + column >= 0,
    **dict.fromkeys(("UPPER_ROW", "LOWER_COL"), np.less),
    **dict.fromkeys(("LOWER_ROW", "UPPER_COL"), np.greater),
    **dict.fromkeys(("UPPER_DIAG_ROW", "LOWER_DIAG_COL"), np.less_equal),
    **dict.fromkeys(("LOWER_DIAG_ROW", "UPPER_DIAG_COL"), np.greater_equal),
}


def read_tsplib(path: FilePath) -> Array:
    """The table of distances. The file's city 1 is row 0."""
    file = _parse(path)
    file.choice("TYPE", ["TSP"], default="TSP")
    if "FIXED_EDGES_SECTION" in file.parts:
        raise FileError(
            path, "fixed edges are not supported.", file.part("FIXED_EDGES_SECTION")[0][0]
        )
    size = file.dimension()
    kind = file.choice("EDGE_WEIGHT_TYPE", [*_METRICS, "EXPLICIT"])
    with np.errstate(over="ignore", invalid="ignore"):
        table = file.explicit(size) if kind == "EXPLICIT" else _METRICS[kind](file.points(size))
    try:
        return checked_distances(table)
    except ValueError as error:
        raise FileError(path, str(error)) from None


@dataclass(frozen=True)
class _File:
    """By keyword, the lines that belong to it, each with its number and its words."""

    path: FilePath
    parts: dict[str, list[tuple[int, list[str]]]]

    def part(self, keyword: str) -> list[tuple[int, list[str]]]:
        if keyword not in self.parts:
            raise FileError(self.path, f"there is no {keyword}, which this TSPLIB file needs.")
        return self.parts[keyword]

    def choice(self, keyword: str, options: list[str], default: str = "") -> str:
        if default and keyword not in self.parts:
            return default
        line, words = self.part(keyword)[0]
        value = words[0].upper() if words else ""
        if value not in options:
            cause = f"{keyword} {value!r} is not supported. It can be {', '.join(options)}."
            raise FileError(self.path, cause, line)
        return value

    def dimension(self) -> int:
        line, words = self.part("DIMENSION")[0]
        size = number(" ".join(words), self.path, line)
        if not (size.is_integer() and 1 <= size <= _MOST_CITIES):
            cause = f"DIMENSION must be a whole number from 1 to {_MOST_CITIES}, not {words[0]}."
            raise FileError(self.path, cause, line)
        return int(size)

    def points(self, size: int) -> Array:
        points = np.full((size, 2), np.nan)
        for line, words in self.part("NODE_COORD_SECTION"):
            if not words:
                continue
            if len(words) != 3:
                raise FileError(self.path, "a city needs its number and two coordinates.", line)
            city, *coordinates = (number(word, self.path, line) for word in words)
            if not (city.is_integer() and 1 <= city <= size):
                raise FileError(self.path, f"city {words[0]} is not one of 1 to {size}.", line)
            if not np.isnan(points[int(city) - 1, 0]):
                raise FileError(self.path, f"city {words[0]} is given twice.", line)
            points[int(city) - 1] = coordinates
        if len(missing := np.flatnonzero(np.isnan(points[:, 0]))):
            raise FileError(self.path, f"city {missing[0] + 1} of {size} has no coordinates.")
        return points

    def explicit(self, size: int) -> Array:
        layout = self.choice("EDGE_WEIGHT_FORMAT", list(_LAYOUTS))
        given = _LAYOUTS[layout](np.arange(size)[:, None], np.arange(size))
        lines = self.part("EDGE_WEIGHT_SECTION")
        values = [number(word, self.path, line) for line, words in lines for word in words]
        if len(values) != given.sum():
            cause = f"{layout} for {size} cities has {given.sum()} distances, not {len(values)}."
            raise FileError(self.path, cause, lines[0][0])
        table = np.zeros((size, size))
        table[given] = values
        return np.where(given, table, table.T)


def _parse(path: FilePath) -> _File:
    parts: dict[str, list[tuple[int, list[str]]]] = {}
    keyword = "COMMENT"
    for line, text in enumerate(read_lines(path), 1):
        rest = text.strip()
        if match := _KEYWORD.match(rest):
            keyword, rest = (match[1] or match[3]).upper(), match[2] or match[4] or ""
            if keyword == "EOF":
                break
            if keyword in parts and keyword != "COMMENT":
                raise FileError(path, f"{keyword} is given twice.", line)
        parts.setdefault(keyword, []).append((line, rest.split()))
    return _File(path, parts)
