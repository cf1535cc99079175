"""Where the waiting room's seats, the staff and the rooms lie on a stage, in pixels."""

import math
from collections.abc import Mapping

from PySide6.QtCore import QPointF, QRectF

from clinic_scheduler.gui.replay.film import Area, Spot

_TITLES: dict[Area, str] = {
    "waiting": "Waiting room",
    "staff": "Staff",
    "rooms": "Rooms and equipment",
    "unstaffed": "In a step that needs no staff",
}
_GAP = 4
_WIDEST_IN_A_ROW = 3
_MOST_TILES = 12
"""More rooms than this are drawn as small squares, so that the whole clinic stays in view."""


class FloorPlan:
    """The areas, one under the other, with room for so many `spots` in each.

    `line` is the height of a line of text, from which all sizes follow. `areas` has each one's
    title and box, and `dot` is a patient's diameter.
    """

    def __init__(self, spots: Mapping[Area, int], width: float, line: int) -> None:
        self.dot, self._width = line + 8, width
        self.areas: dict[Area, tuple[str, QRectF]] = {}
        self._grids: dict[Area, tuple[int, float, float]] = {}
        self.tiled: set[Area] = {"staff", "rooms"} if spots["rooms"] <= _MOST_TILES else {"staff"}
        """The areas whose spots have room for words."""
        top = 0.0
        for area, title in _TITLES.items():
            if count := max(spots[area], area == "waiting"):
                across = down = self.dot + 2.0 * _GAP
                if area in self.tiled:
                    across, down = 7.5 * line, 2 * line + 5 + _GAP
                columns = max(1, int(width / across))
                if area in self.tiled:  # A few get wide tiles, so that their names fit.
                    columns = min(columns, max(count, _WIDEST_IN_A_ROW))
                self._grids[area] = columns, width / columns, down
                box = QRectF(0, top + line + 2, width, math.ceil(count / columns) * down - _GAP)
                self.areas[area], top = (title, box), box.bottom() + _GAP
        self.height = math.ceil(top)

    def box(self, spot: Spot) -> QRectF:
        """A station's tile, or a seat."""
        columns, across, down = self._grids[spot.area]
        row, column = divmod(spot.number, columns)
        top = self.areas[spot.area][1].top() + row * down
        return QRectF(column * across, top, across - _GAP, down - _GAP)

    def point(self, spot: Spot) -> QPointF:
        """The middle of a patient who is there. The door is off the waiting room's far end."""
        if spot.area == "door":
            return QPointF(self._width + self.dot, self.point(Spot("waiting")).y())
        box = self.box(spot)
        if spot.area in self.tiled:
            return QPointF(box.right() - self.dot / 2 - _GAP, box.center().y())
        return box.center()
