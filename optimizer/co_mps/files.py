"""Readers of jobs: OR-Library's weighted tardiness files, and CSV."""

import csv
import re
import warnings
from collections.abc import Iterator, Sequence
from pathlib import Path

from optimizer.co_mps.jobs import Jobs
from optimizer.core.parameters import check_number
from optimizer.core.text_files import FileError, FilePath, number, read_lines

_HEADINGS = {
    "name": ("name", "job", "id", "jobname", "jobid"),
    "duration": ("duration", "processingtime", "processing", "time", "p"),
    "weight": ("weight", "w"),
    "due": ("due", "duedate", "duetime", "d"),
}
_COLUMNS = {heading: column for column, known in _HEADINGS.items() for heading in known}
_TOTAL = re.compile(r"(grand |sub)?(totals?|sum):?", re.IGNORECASE)
Rows = Iterator[tuple[int, list[str]]]


def read_orlib(path: FilePath, size: int) -> tuple[Jobs, ...]:
    """Every instance of a file that lists `size` durations, weights and due dates for each."""
    check_number("size", size, 1)
    lines = enumerate(read_lines(path), 1)
    values = [number(word, path, line) for line, text in lines for word in text.split()]
    if not values or len(values) % (3 * size):
        cause = f"its {len(values)} numbers do not make whole instances of {size} jobs."
        raise FileError(path, f"{cause} Each job needs three; check the size.")
    if (named := re.match(r"wt(\d+)", Path(path).name)) and int(named[1]) != size:
        warnings.warn(f"The name of {path} suggests {named[1]} jobs, not {size}.", stacklevel=2)
    lists = [tuple(values[at : at + size]) for at in range(0, len(values), size)]
    return tuple(
        _jobs(path, f"instance {at // 3 + 1}: ", *lists[at : at + 3])
        for at in range(0, len(lists), 3)
    )


def read_jobs(path: FilePath) -> Jobs:
    """A CSV with the columns `duration` and `due`, and optionally `weight` (or 1) and `name`."""
    columns, width, rows, delimiter = _find_header(path, read_lines(path))
    figures: dict[str, list[float]] = {column: [] for column in columns if column != "name"}
    names = []
    for line, cells in rows:
        if any(cells[width:]):
            raise FileError(path, f"there are more cells than the {width} headings.", line)
        cells += [""] * (width - len(cells))
        if _TOTAL.fullmatch(cells[columns.get("name", 0)]):
            raise FileError(path, "this looks like a row of totals. Remove or rename it.", line)
        for column, values in figures.items():
            values.append(_figure(cells[columns[column]], column, delimiter, path, line))
        if "name" in columns:
            names.append(cells[columns["name"]])
    weights = figures.get("weight", [1.0] * len(figures["due"]))
    return _jobs(
        path,
        "",
        tuple(figures["duration"]),
        tuple(weights),
        tuple(figures["due"]),
        names=tuple(names),
    )


def _jobs(path: FilePath, place: str, *figures: Sequence[float], names: Sequence[str] = ()) -> Jobs:
    durations, weights, due = figures
    try:
        return Jobs(durations, weights, due, names)
    except ValueError as error:
        raise FileError(path, f"{place}{error}") from None


def _find_header(path: FilePath, lines: list[str]) -> tuple[dict[str, int], int, Rows, str]:
    """The columns by name, how many there are, the rows below them, and what separates cells."""
    for top, text in enumerate(lines):
        for delimiter in ",;\t|":
            if {"duration", "due"} <= set(map(_column, text.split(delimiter))):
                rows = _rows(path, lines, top, delimiter)
                cells = next(rows)[1]
                return _columns(path, cells, top + 1), len(cells), rows, delimiter
    cause = "no line has the headings 'duration' and 'due'. An OR-Library file needs its size."
    raise FileError(path, cause)


def _columns(path: FilePath, cells: list[str], line: int) -> dict[str, int]:
    columns: dict[str, int] = {}
    for index, cell in enumerate(cells):
        column = _column(cell)
        if column in columns and column != "name":
            raise FileError(path, f"two columns give the {column}. Rename one of them.", line)
        if column:
            columns.setdefault(column, index)
    unknown = [cell for cell in cells if cell and not _column(cell)]
    if unknown and "weight" not in columns:
        cause = f"there is no column 'weight', and {unknown[0]!r} is not a known heading."
        raise FileError(path, f"{cause} Rename it, remove it, or add the weights.", line)
    if not {"duration", "due"} <= columns.keys():
        raise FileError(path, "'duration' and 'due' need a column each.", line)
    return columns


def _column(heading: str) -> str | None:
    """What a heading stands for, whatever its case, spacing and unit in brackets."""
    return _COLUMNS.get(re.sub(r"\(.*\)|[\W_]", "", heading.lower()))


def _rows(path: FilePath, lines: list[str], top: int, delimiter: str) -> Rows:
    """The rows that are not blank, from line `top` on, each with its line number."""
    # The blank line at the end stays a row of its own unless an open quotation swallows it.
    source = [f"{text}\n" for text in [*lines[top:], ""]]
    reader = csv.reader(source, delimiter=delimiter, skipinitialspace=True)
    line = top + 1
    try:
        for row in reader:
            if row and reader.line_num == len(source):
                raise FileError(path, "a quotation mark is never closed.", line)
            if any(cells := [cell.strip() for cell in row]):
                yield line, cells
            line = top + reader.line_num + 1
    except csv.Error as error:
        raise FileError(path, f"this is not CSV: {error}.", line) from None


def _figure(cell: str, column: str, delimiter: str, path: FilePath, line: int) -> float:
    if not cell:
        raise FileError(path, f"the {column} is missing.", line)
    marks = ".," if delimiter == ";" else ","
    if re.fullmatch(rf"[+-]?[1-9]\d{{0,2}}[{marks}]\d{{3}}", cell):
        cause = (
            f"{cell!r} could be thousands or a fraction. Remove the mark, or add a 0 at the end."
        )
        raise FileError(path, cause, line)
    value = number(re.sub(r"^([+-]?\d+),(\d+)$", r"\1.\2", cell), path, line)
    if value < 0 and column != "due":
        raise FileError(path, f"the {column} cannot be negative, but is {cell}.", line)
    return value
