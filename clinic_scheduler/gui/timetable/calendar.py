"""A day as a booking sheet that takes the mouse and keys. It changes nothing itself."""

from collections.abc import Iterable
from typing import NamedTuple

from PySide6.QtCore import QEvent, QPointF, QRectF, Qt, Signal
from PySide6.QtGui import (
    QAccessible,
    QAccessibleEvent,
    QHelpEvent,
    QKeyEvent,
    QMouseEvent,
    QPainter,
    QPaintEvent,
)
from PySide6.QtWidgets import QScrollArea, QToolTip, QWidget

from clinic_scheduler.gui.timetable.geometry import Geometry
from clinic_scheduler.gui.timetable.painting import SheetPainter
from clinic_scheduler.gui.timetable.sheet import Cell, Offer, Sheet
from clinic_scheduler.gui.widgets.basic import holder, row, scrolling, tip

_ARROWS: dict[int, tuple[int, int]] = {
    Qt.Key.Key_Up: (-1, 0),
    Qt.Key.Key_Down: (1, 0),
    Qt.Key.Key_Left: (0, -1),
    Qt.Key.Key_Right: (0, 1),
}


class _Drag(NamedTuple):
    """An appointment that is held `grip` pixels below its first row, and where it would land."""

    held: int
    grip: float
    target: Cell | None = None


class Calendar(QWidget):
    """Shows a `Sheet`, and tells by signals what the user wants done with it."""

    selected = Signal(int)
    moved = Signal(int, object)
    """An appointment was dropped: its index, and the `Appointment` that it would become."""
    add_wanted = Signal(float, object)
    """An empty place was double-clicked: its time and its `Column`."""
    offer_taken = Signal(object)
    """A shaded place was double-clicked: the `Appointment` that it offers."""
    edit_wanted = Signal()
    scrolled_to = Signal(QRectF)
    """This part of the sheet should be in view."""

    def __init__(self, name: str) -> None:
        super().__init__()
        self.setAccessibleName(name)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setMouseTracking(True)
        self.sheet: Sheet | None = None
        self.selection: int | None = None
        self._drag: _Drag | None = None

    def show_sheet(self, sheet: Sheet, selection: int | None) -> None:
        """Show this from now on. A drag goes on unless the appointments or rows have changed."""
        old = self.sheet
        if old is None or (sheet.schedule, sheet.ruling) != (old.schedule, old.ruling):
            self._drag = None
        self.sheet, self.selection = sheet, selection
        self.setMinimumSize(self.places().least)
        words = "" if selection is None else sheet.words(selection)
        if words != self.accessibleDescription():
            self.setAccessibleDescription(words)
            if self.hasFocus():  # Makes a screen reader say what is selected now.
                QAccessible.updateAccessibility(QAccessibleEvent(self, QAccessible.Event.Focus))
        self.update()

    def places(self) -> Geometry:
        """Where everything on the sheet lies, at the present size."""
        assert self.sheet
        return Geometry(self.sheet, self.size(), self.fontMetrics())

    def _top_in_view(self) -> int:
        return self.visibleRegion().boundingRect().top()

    def _block_at(self, point: QPointF) -> int | None:
        if self.sheet is None or self._is_on_head(point):
            return None
        return self.places().block_at(point)

    def _offer_at(self, point: QPointF) -> Offer | None:
        if self.sheet is None or self._is_on_head(point):
            return None
        return self.sheet.offered.get(self.places().cell_at(point))

    def _is_on_head(self, point: QPointF) -> bool:
        return point.y() < self._top_in_view() + self.places().head

    def paintEvent(self, event: QPaintEvent) -> None:
        if (sheet := self.sheet) is None:
            return
        area, places = QRectF(event.rect()), self.places()
        held, _, target = self._drag or (None, 0, None)
        with QPainter(self) as painter:
            paint = SheetPainter(painter, places, area)
            paint.ruling(target.row if target else None)
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            outline = 2.5 if self.hasFocus() else 1.5
            for index in range(len(sheet.blocks)):
                if (box := places.block_box(index)).adjusted(-2, -2, 2, 2).intersects(area):
                    painter.setOpacity(0.35 if target and index == held else 1)
                    paint.block(index, box, outline * (index == self.selection))
            painter.setOpacity(1)
            paint.best_offers()
            if target and held is not None:
                paint.dragged(held, target, outline)
            if sheet.to_scale:
                paint.head(self._top_in_view())

    def event(self, event: QEvent) -> bool:
        if isinstance(event, QHelpEvent) and event.type() == QEvent.Type.ToolTip and self.sheet:
            point = QPointF(event.pos())
            index, offer = self._block_at(point), self._offer_at(point)
            words = self.sheet.words(index) if index is not None else offer.words if offer else ""
            QToolTip.showText(event.globalPos(), tip(words), self)
            return True
        return super().event(event)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        point = event.position()
        if self.sheet and (index := self._block_at(point)) is not None:
            grip = point.y() - self.places().row_box(self.sheet.cell(index).row).center().y()
            self.selected.emit(index)
            left = event.button() == Qt.MouseButton.LeftButton
            self._drag = _Drag(index, grip if self.sheet.to_scale else 0) if left else None

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        if self._drag is None or self.sheet is None:
            over = self._block_at(event.position()) is not None
            self.setCursor(Qt.CursorShape.OpenHandCursor if over else Qt.CursorShape.ArrowCursor)
            return
        point, home = event.position(), self.sheet.cell(self._drag.held)
        cell = self.places().cell_at(point - QPointF(0, self._drag.grip))
        if not self.sheet.takes(cell.column, self._drag.held):
            cell = cell._replace(column=home.column)
        self._drag = self._drag._replace(target=None if cell == home else cell)
        self.scrolled_to.emit(QRectF(point, point))
        self.update()

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        drag, self._drag = self._drag, None
        self.update()
        if self.sheet and drag and drag.target:
            self.moved.emit(drag.held, self.sheet.moved(drag.held, drag.target))

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        if self._block_at(event.position()) is not None:
            self.edit_wanted.emit()
        elif offer := self._offer_at(event.position()):
            self.offer_taken.emit(offer.appointment)
        elif self.sheet and not self._is_on_head(event.position()):
            cell = self.places().cell_at(event.position())
            self.add_wanted.emit(self.sheet.times[cell.row], self.sheet.columns[cell.column])

    def keyPressEvent(self, event: QKeyEvent) -> None:
        sheet, key, at = self.sheet, event.key(), self.selection
        if sheet and sheet.blocks and key in _ARROWS:
            self.selected.emit(0 if at is None else sheet.neighbour(at, *_ARROWS[key]))
        elif sheet and sheet.blocks and key in (Qt.Key.Key_Home, Qt.Key.Key_End):
            self.selected.emit(0 if key == Qt.Key.Key_Home else len(sheet.blocks) - 1)
        elif key in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
            self.edit_wanted.emit()
        else:
            super().keyPressEvent(event)


def side_by_side(calendars: Iterable[Calendar]) -> QScrollArea:
    """Calendars that scroll together, each with its providers' names staying in view."""
    calendars = list(calendars)
    area = scrolling(holder(row(*calendars, spacing=14)))
    for calendar in calendars:

        def bring_into_view(box: QRectF, calendar: Calendar = calendar) -> None:
            middle = calendar.mapToParent(box.center()).toPoint()
            room = round(box.height() / 2) + calendar.places().head + 20
            area.ensureVisible(middle.x(), middle.y(), round(box.width() / 2) + 20, room)

        calendar.scrolled_to.connect(bring_into_view)
        area.verticalScrollBar().valueChanged.connect(lambda _, shown=calendar: shown.update())
    return area
