"""The rows of an Excel workbook's sheets."""

import contextlib
import datetime
import io
import re
import zipfile
import zlib
from collections.abc import Iterator
from typing import IO, Any

from clinic_scheduler.files import limits
from clinic_scheduler.files.column import Cell
from simulation.description.problems import InputError

_ZIP, _COMPOUND = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_DAMAGED = "is damaged, or is not an Excel workbook. Open it in Excel and save it as .xlsx."
_MOST_PARTS = 10_000
_CHUNK = 4_000_000
_EMPTY_CELL = re.compile(rb"<c [^<>]*+(?:(?<=/)>|></c>)")
_EMPTY_ROW = re.compile(rb"<row [^<>]*+(?:(?<=/)>|></row>)")
_ROW = re.compile(rb"""r(?<=\sr)=["'][A-Za-z]*+(\d+)["']""")
_COLUMN = re.compile(rb"""r(?<=\sr)=["']([A-Za-z]++)\d+["']""")


def is_workbook(data: bytes) -> bool:
    if data.startswith(_COMPOUND):
        raise InputError(
            "is an old Excel file (.xls), or has a password. Save a copy as .xlsx without one."
        )
    return data.startswith(_ZIP)


class Workbook:
    """Measured before it is opened, as the reader sets aside memory for every cell's place."""

    def __init__(self, data: bytes, limit: limits.TableLimit) -> None:
        from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

        _check_size(data, limit)
        with _explained():
            self._book = CalamineWorkbook.from_filelike(io.BytesIO(data))
        sheets = [s for s in self._book.sheets_metadata if s.typ == SheetTypeEnum.WorkSheet]
        if len(sheets) > limits.SHEETS:
            raise InputError(f"has more than {limits.SHEETS} sheets, which is the limit.")
        self.names = tuple(sheet.name for sheet in sheets)
        self.visible = tuple(s.name for s in sheets if s.visible == SheetVisibleEnum.Visible)

    def rows(self, name: str) -> Iterator[list[Cell]]:
        """Cells that are merged down a column each hold the value that they show."""
        with _explained():
            sheet = self._book.get_sheet_by_name(name)
            if sheet.start is None:
                return
            margin: list[Cell] = [""] * sheet.start[1]
            merged = {(r, c): last for (r, c), (last, _) in sheet.merged_cell_ranges or ()}
            above: list[Cell] = []
            for number, values in enumerate(sheet.iter_rows()):
                row = margin + [v if isinstance(v, Cell) else _cell(v) for v in values]
                for column in range(min(len(row), len(above)) if merged else 0):
                    if (last := merged.get((number - 1, column), -1)) >= number:
                        row[column], merged[number, column] = above[column], last
                yield (above := row)


def _cell(value: Any) -> Cell:
    if isinstance(value, datetime.timedelta):
        minutes, seconds = divmod(round(abs(value.total_seconds())), 60)
        return f"{'-' if value.days < 0 else ''}{minutes // 60}:{minutes % 60:02d}:{seconds:02d}"
    return str(value).upper() if isinstance(value, bool) else str(value)


@contextlib.contextmanager
def _explained() -> Iterator[None]:
    try:
        yield
    except BaseException as error:
        # A panic in the reader's Rust code is no Exception, and its class cannot be imported.
        if isinstance(error, Exception) or type(error).__name__ == "PanicException":
            raise InputError(_DAMAGED) from error
        raise


def _check_size(data: bytes, limit: limits.TableLimit) -> None:
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            parts = archive.infolist()
            if len(parts) > _MOST_PARTS or sum(p.file_size for p in parts) > limit.unzipped_bytes:
                size = limit.unzipped_bytes // limits.MEGABYTE
                raise InputError(f"unzips to more than the limit of {size} MB for such a file.")
            if "xl/workbook.xml" not in archive.namelist():
                raise InputError("is not an Excel workbook. Save it as .xlsx or .csv.")
            cells = 0
            for part in parts:
                with archive.open(part) as stream:
                    cells += _cells_spanned(stream, limit, limit.cells - cells)
    except InputError:
        raise
    except (zipfile.BadZipFile, zlib.error, EOFError, OSError, RuntimeError, ValueError) as error:
        raise InputError(_DAMAGED) from error


def _cells_spanned(stream: IO[bytes], limit: limits.TableLimit, room: int) -> int:
    """From A1 to a sheet's last row and column. Reading a part to its end also checks its sum."""
    rows = columns = 0
    is_sheet, tail = False, b""
    while chunk := stream.read(_CHUNK):
        chunk, tail = tail + chunk, chunk[-40:]
        is_sheet = is_sheet or b"sheetData" in chunk
        if not is_sheet:
            continue
        # Excel also lists cells that have only a colour or a border, and those cost nothing.
        chunk = _EMPTY_ROW.sub(b"", _EMPTY_CELL.sub(b"", chunk))
        rows = max([rows, *map(int, set(_ROW.findall(chunk)))])
        columns = max([columns, *map(_column_number, set(_COLUMN.findall(chunk)))])
        for found, most, noun in (
            (rows, limit.rows, "rows"),
            (columns, limits.COLUMNS, "columns"),
            (rows * columns, room, "cells"),
        ):
            if found > most:
                raise InputError(
                    f"has more than {limit.cells if noun == 'cells' else most:,} {noun}, which "
                    "is the limit. Copy only the table to a new workbook."
                )
    return rows * columns


def _column_number(letters: bytes) -> int:
    return sum((letter - 64) * 26**place for place, letter in enumerate(letters[:5].upper()[::-1]))
