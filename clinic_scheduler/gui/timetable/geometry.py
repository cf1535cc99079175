"""Where a sheet's rows, columns and blocks lie in a widget, in pixels."""

from bisect import bisect_right, insort

from PySide6.QtCore import QPointF, QRectF, QSize
from PySide6.QtGui import QFontMetrics

from clinic_scheduler.gui.timetable.sheet import Cell, Sheet
from clinic_scheduler.present.formats import clock

_WIDEST_LANE, _NARROWEST_LANE = 230, 36
_TALLEST_BLOCK, _LOWEST_ROW = 44, 4


class Geometry:
    """A sheet fitted to a size. Times stand in the `gutter`, and providers in the `head`."""

    def __init__(self, sheet: Sheet, size: QSize, metrics: QFontMetrics) -> None:
        self.sheet, self._line = sheet, metrics.height()
        self.gutter = max(metrics.horizontalAdvance(clock(time)) for time in sheet.times) + 14
        self.head = self._line + 10 if sheet.to_scale else 0
        booked = (kind for kind in sheet.clinic.patient_types if kind.count)
        shortest = max(1, min(map(sheet.height_of, booked), default=1))
        lowest = max(_LOWEST_ROW, (self._line + 5) / shortest)
        self.least = QSize(
            self.gutter + _NARROWEST_LANE * sheet.lefts[-1],
            self.head + round(lowest * sheet.tops[-1]),
        )
        """The smallest size in which every block can be read."""
        fitting = (size.height() - self.head) / sheet.tops[-1]
        self._slot = max(lowest, min(_TALLEST_BLOCK / shortest, fitting))
        self._width = max(size.width(), self.least.width())
        self._lane = (self._width - self.gutter - 2) / sheet.lefts[-1]

    def row_box(self, row: int) -> QRectF:
        """A whole row, its time included."""
        top, bottom = (self.head + self._slot * top for top in self.sheet.tops[row : row + 2])
        return QRectF(0, top, self._width, bottom - top)

    def span_box(self, column: int, start: float, end: float) -> QRectF:
        """A column between two times."""
        left, right = (self.gutter + self._lane * at for at in self.sheet.lefts[column:][:2])
        top, bottom = (self.head + self._slot * self.sheet.top_of(time) for time in (start, end))
        return QRectF(left, top, right - left, bottom - top)

    def cell_box(self, cell: Cell) -> QRectF:
        """Where a row and a column meet."""
        row, column = self.row_box(cell.row), self.span_box(cell.column, 0, 0)
        return QRectF(column.left(), row.top(), column.width(), row.height())

    def block_box(self, index: int, moved_to: Cell | None = None) -> QRectF:
        """An appointment where it is, or where it would be dropped."""
        sheet, block = self.sheet, self.sheet.blocks[index]
        cell, lane, lanes = self.cell_box(moved_to or sheet.cell(index)), block.lane, block.lanes
        if moved_to and sheet.to_scale:
            lane, lanes = 0, 1
        elif moved_to:
            lane = sum(b.start == sheet.times[moved_to.row] for b in sheet.blocks)
            lanes = max(2, lane + 1)
        width, height = cell.width() / lanes, self._slot * sheet.height_of(sheet.kind(index))
        if sheet.to_scale:
            box = QRectF(cell.left() + lane * width, cell.top(), width, max(height, 8))
            return box.adjusted(4, 1, -14 if lane == lanes - 1 else 0, -1)
        width = min(_WIDEST_LANE, width)
        return QRectF(cell.left() + lane * width, cell.top() + 2, width - 4, height - 3)

    def cell_at(self, point: QPointF) -> Cell:
        """The cell nearest to a point."""
        sheet = self.sheet
        row = bisect_right(sheet.tops, (point.y() - self.head) / self._slot, 1, len(sheet.times))
        across = (point.x() - self.gutter) / self._lane
        return Cell(row - 1, bisect_right(sheet.lefts, across, 1, len(sheet.columns)) - 1)

    def block_at(self, point: QPointF) -> int | None:
        """The appointment under a point, if any."""
        row, column = self.cell_at(point)
        time, blocks = self.sheet.times[row], enumerate(self.sheet.blocks)
        near = (n for n, b in blocks if b.column == column and b.start <= time <= b.end)
        return next((index for index in near if self.block_box(index).contains(point)), None)

    def named_rows(self) -> set[int]:
        """The rows whose time has room to be written. Round times come first."""
        times, named = self.sheet.times, set()
        taken = [self.row_box(len(times) - 1).bottom()]
        steps = (60, 30, 15, 10, 5)
        for row in sorted(range(len(times)), key=lambda r: [times[r] % s > 0 for s in steps]):
            top = self.row_box(row).top()
            at = bisect_right(taken, top)
            if all(abs(top - other) >= self._line + 2 for other in taken[max(0, at - 1) : at + 1]):
                insort(taken, top)
                named.add(row)
        return named
