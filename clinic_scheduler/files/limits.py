"""The largest files that are read. All lie well above real use."""

from dataclasses import dataclass

MEGABYTE = 1_000_000

CLINIC_BYTES = 8 * MEGABYTE
NESTING = 20
"""Brackets within brackets, or parts of one dotted key, in a clinic file."""

ROWS = 1_048_576
"""As many as a sheet holds in Excel."""
COLUMNS = 702
"""Up to column ZZ."""
SHEETS = 200
LINE_LENGTH = 100_000
GROUPS = 500
"""Combinations of patient type and role that are fitted at once."""


@dataclass(frozen=True)
class TableLimit:
    """The most that one kind of table may hold, and how closely its workbook is looked at."""

    file_bytes: int
    unzipped_bytes: int
    rows: int
    cells: int
    finds_faults: bool = False
    """Whether an xlsx file is searched for error cells, which takes longer than reading it."""


LIST = TableLimit(5 * MEGABYTE, 50 * MEGABYTE, rows=100_000, cells=2_000_000, finds_faults=True)
"""A schedule or a patient list."""
RECORDS = TableLimit(150 * MEGABYTE, 600 * MEGABYTE, rows=ROWS, cells=20_000_000)
