"""The day as a booking sheet: a row for each time, and a coloured chip for each appointment."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property

from PySide6.QtCore import QEvent, QPointF, QRectF, Qt, Signal
from PySide6.QtGui import (
    QAccessible,
    QAccessibleEvent,
    QBrush,
    QColor,
    QHelpEvent,
    QKeyEvent,
    QMouseEvent,
    QPainter,
    QPaintEvent,
    QPen,
)
from PySide6.QtWidgets import QToolTip, QWidget

from clinic_scheduler.gui import theme
from clinic_scheduler.gui.widgets.basic import tip
from clinic_scheduler.present.charts.palette import text_on, type_colours
from clinic_scheduler.present.formats import clock
from simulation.description.clinic import Clinic
from simulation.description.schedule import Appointment, Schedule

_WIDEST_CHIP = 230
_FLAG = Qt.AlignmentFlag


def row_times(clinic: Clinic, schedules: Sequence[Schedule]) -> list[float]:
    """Each slot, the start of each break, and any other time at which somebody is booked."""
    day = clinic.day
    breaks = (pause.start for pause in day.breaks if day.opens <= pause.start < day.closes)
    booked = (each.time for schedule in schedules for each in schedule.appointments)
    return sorted({*day.slots, *breaks, *booked})


@dataclass(frozen=True)
class Sheet:
    """What a calendar shows. `waits` are the average minutes that each appointment waits."""

    clinic: Clinic
    schedule: Schedule
    times: Sequence[float]
    pinned: frozenset[int] = frozenset()
    waits: Mapping[int, float] = field(default_factory=dict)

    @cached_property
    def rows(self) -> dict[float, list[int]]:
        rows: dict[float, list[int]] = {time: [] for time in self.times}
        for index, booked in enumerate(self.schedule.appointments):
            rows[booked.time].append(index)
        return rows

    @cached_property
    def places(self) -> dict[int, tuple[int, int]]:
        """The row and column of each appointment."""
        rows = enumerate(self.rows.values())
        return {index: (r, c) for r, indices in rows for c, index in enumerate(indices)}

    @cached_property
    def columns(self) -> int:
        return max(2, *map(len, self.rows.values()))

    def words(self, index: int) -> str:
        booked = self.schedule.appointments[index]
        wait = f"waits {self.waits[index]:.0f} minutes on average" if index in self.waits else ""
        parts = (
            clock(booked.time),
            booked.type,
            booked.patient,
            "pinned" * (index in self.pinned),
            wait,
        )
        return ", ".join(filter(None, parts))


class Calendar(QWidget):
    selected = Signal(int)
    moved = Signal(int, float)
    """An appointment was dropped on a time."""
    add_wanted = Signal(float)
    edit_wanted = Signal()
    scrolled_to = Signal(QRectF)
    """A drag has reached this row, which should be in view."""

    def __init__(self, name: str) -> None:
        super().__init__()
        self.setAccessibleName(name)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setMouseTracking(True)
        self.sheet: Sheet | None = None
        self.selection: int | None = None
        self._held: int | None = None
        self._target: int | None = None

    def show_sheet(self, sheet: Sheet, selection: int | None) -> None:
        if self.sheet is None or (sheet.schedule, sheet.times) != (
            self.sheet.schedule,
            self.sheet.times,
        ):
            self._held = self._target = None
        self.sheet, self.selection = sheet, selection
        self.setMinimumHeight(len(sheet.times) * (self.fontMetrics().height() + 5))
        self.setMinimumWidth(self._gutter + 36 * sheet.columns)
        words = "" if selection is None else sheet.words(selection)
        if words != self.accessibleDescription():
            self.setAccessibleDescription(words)
            if self.hasFocus():  # Makes a screen reader say what is selected now.
                QAccessible.updateAccessibility(QAccessibleEvent(self, QAccessible.Event.Focus))
        self.update()

    @property
    def _gutter(self) -> int:
        seconds = self.sheet and any(time % 1 for time in self.sheet.times)
        return self.fontMetrics().horizontalAdvance("00:00:00" if seconds else "00:00") + 14

    @property
    def _row_height(self) -> float:
        return min(44, self.height() / len(self.sheet.times)) if self.sheet else 1

    def row_box(self, row: int) -> QRectF:
        return QRectF(0, row * self._row_height, self.width(), self._row_height)

    def chip_box(self, index: int) -> QRectF:
        assert self.sheet
        return self._box(*self.sheet.places[index])

    def _box(self, row: int, place: int) -> QRectF:
        assert self.sheet
        width = min(_WIDEST_CHIP, (self.width() - self._gutter - 2) / self.sheet.columns)
        left = min(self._gutter + place * width, self.width() - width)
        return QRectF(left, row * self._row_height + 2, width - 4, self._row_height - 3)

    def _row_at(self, point: QPointF) -> int:
        assert self.sheet
        return max(0, min(len(self.sheet.times) - 1, int(point.y() / self._row_height)))

    def _chip_at(self, point: QPointF) -> int | None:
        if self.sheet is None:
            return None
        in_row = self.sheet.rows[self.sheet.times[self._row_at(point)]]
        return next((index for index in in_row if self.chip_box(index).contains(point)), None)

    def paintEvent(self, event: QPaintEvent) -> None:
        if (sheet := self.sheet) is None:
            return
        area, fills = QRectF(event.rect()), type_colours(sheet.clinic)
        rows = range(self._row_at(area.topLeft()), self._row_at(area.bottomLeft()) + 1)
        with QPainter(self) as painter:
            for row in rows:
                self._paint_row(painter, sheet, row)
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            for index in (index for row in rows for index in sheet.rows[sheet.times[row]]):
                painter.setOpacity(0.35 if index == self._held and self._target is not None else 1)
                self._paint_chip(painter, sheet, index, self.chip_box(index), fills)
            if self._held is not None and self._target is not None:
                painter.setOpacity(1)
                box = self._box(self._target, len(sheet.rows[sheet.times[self._target]]))
                self._paint_chip(painter, sheet, self._held, box, fills)

    def _paint_row(self, painter: QPainter, sheet: Sheet, row: int) -> None:
        colours, time, box = theme.colours(), sheet.times[row], self.row_box(row)
        day, inside = sheet.clinic.day, box.adjusted(self._gutter, 0, 0, 0)
        pause = next((span for span in day.breaks if span.holds(time)), None)
        painter.setPen(QColor(colours.muted))
        if row == self._target:
            painter.fillRect(box, QColor(colours.accent_tint))
        elif pause or not day.opens <= time < day.closes:
            painter.fillRect(inside, QBrush(QColor(colours.line), Qt.BrushStyle.BDiagPattern))
            if pause and not sheet.rows[time]:
                painter.drawText(inside, _FLAG.AlignCenter, f"Break until {clock(pause.end)}")
        on_the_hour = not time % 60
        rule = QRectF(0 if on_the_hour else self._gutter, int(box.top()), self.width(), 1)
        painter.fillRect(rule, QColor(colours.edge if on_the_hour else colours.line))
        painter.setPen(QColor(colours.text if on_the_hour else colours.muted))
        painter.drawText(box.adjusted(2, 1, 0, 0), _FLAG.AlignVCenter, clock(time))

    def _paint_chip(
        self, painter: QPainter, sheet: Sheet, index: int, box: QRectF, fills: Mapping[str, str]
    ) -> None:
        booked: Appointment = sheet.schedule.appointments[index]
        ink, metrics = text_on(fills[booked.type]), self.fontMetrics()
        painter.setBrush(QColor(fills[booked.type]))
        outline = QPen(QColor(theme.colours().text), 2.5 if self.hasFocus() else 1.5)
        painter.setPen(outline if index == self.selection else QPen(Qt.PenStyle.NoPen))
        painter.drawRoundedRect(box, 4, 4)
        painter.setPen(QColor(ink))
        inside = box.adjusted(7, 0, -6, 0)
        if index in sheet.pinned:
            spot = QRectF(inside.left() - 3, box.center().y() - 7, 14, 14)
            theme.icon("pin", ink).paint(painter, spot.toRect())
            inside.setLeft(spot.right() + 2)
        name = " · ".join(filter(None, (booked.patient, booked.type)))
        wait = f"  waits {sheet.waits[index]:.0f} min" if index in sheet.waits else ""
        if box.width() > 2.2 * metrics.horizontalAdvance("  waits 00 min"):
            painter.drawText(inside, _FLAG.AlignVCenter | _FLAG.AlignRight, wait)
            inside.setRight(inside.right() - metrics.horizontalAdvance(wait))
        name = metrics.elidedText(name, Qt.TextElideMode.ElideRight, int(inside.width()))
        painter.drawText(inside, _FLAG.AlignVCenter, name)

    def event(self, event: QEvent) -> bool:
        if isinstance(event, QHelpEvent) and event.type() == QEvent.Type.ToolTip and self.sheet:
            index = self._chip_at(QPointF(event.pos()))
            words = "" if index is None else self.sheet.words(index)
            QToolTip.showText(event.globalPos(), tip(words), self)
            return True
        return super().event(event)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        if (index := self._chip_at(event.position())) is not None:
            self.selected.emit(index)
            self._held = index if event.button() == Qt.MouseButton.LeftButton else None

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        if self._held is None or self.sheet is None:
            over = self._chip_at(event.position()) is not None
            self.setCursor(Qt.CursorShape.OpenHandCursor if over else Qt.CursorShape.ArrowCursor)
            return
        row = self._row_at(event.position())
        self._target = None if row == self.sheet.places[self._held][0] else row
        self.scrolled_to.emit(self.row_box(row))
        self.update()

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        held, target = self._held, self._target
        self._held = self._target = None
        self.update()
        if self.sheet and held is not None and target is not None:
            self.moved.emit(held, self.sheet.times[target])

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        if self._chip_at(event.position()) is not None:
            self.edit_wanted.emit()
        elif self.sheet:
            self.add_wanted.emit(self.sheet.times[self._row_at(event.position())])

    def keyPressEvent(self, event: QKeyEvent) -> None:
        count = len(self.sheet.schedule.appointments) if self.sheet else 0
        at, key = -1 if self.selection is None else self.selection, Qt.Key
        wanted: dict[int, int] = {
            **dict.fromkeys((key.Key_Up, key.Key_Left), at - 1),
            **dict.fromkeys((key.Key_Down, key.Key_Right), at + 1),
            key.Key_Home: 0,
            key.Key_End: count - 1,
        }
        if count and event.key() in wanted:
            self.selected.emit(max(0, min(count - 1, wanted[event.key()])))
        elif event.key() in (key.Key_Return, key.Key_Enter):
            self.edit_wanted.emit()
        else:
            super().keyPressEvent(event)
