"""The clock of a replay, with its controls: play and pause, speed, and a slider."""

import math

from PySide6.QtCore import QElapsedTimer, QSignalBlocker, Qt, QTimer, Signal
from PySide6.QtGui import QHideEvent
from PySide6.QtWidgets import QSlider, QWidget

from clinic_scheduler.gui.editor.fields import Choice
from clinic_scheduler.gui.widgets.basic import button, label, row
from clinic_scheduler.present.formats import clock

_SPEEDS = {minutes: f"{minutes} min a second" for minutes in (1, 3, 10, 30)}
_USUAL_SPEED = 10
_FRAME_MS = 16
_GLIDE_SECONDS = 0.25


class Player(QWidget):
    """Runs `time` through a day. It goes by the real clock, so a late frame is only skipped."""

    moved = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.time = 0.0
        self._timer = QTimer(self, interval=_FRAME_MS, timerType=Qt.TimerType.PreciseTimer)
        self._watch = QElapsedTimer()
        self._button = button("Play", self._toggle, "primary")
        self._button.setMinimumWidth(self.fontMetrics().horizontalAdvance("Pause") + 40)
        self._clock = label(kind="heading")
        self._clock.setAccessibleName("Clock")
        self._clock.setMinimumWidth(self.fontMetrics().horizontalAdvance("00:00 AM") * 3 // 2)
        self._slider = QSlider(Qt.Orientation.Horizontal)
        self._slider.setPageStep(30)
        self._slider.setAccessibleName("Time of day")
        self._speed = Choice("Speed", _SPEEDS, _USUAL_SPEED)
        self.setLayout(row(self._button, self._clock, self._slider, self._speed))
        self._slider.valueChanged.connect(self.go_to)
        self._timer.timeout.connect(self._advance)

    @property
    def glide(self) -> float:
        """The minutes that a patient takes to move. A still picture has nobody midway."""
        return _GLIDE_SECONDS * self._speed.value if self._timer.isActive() else 0

    def set_day(self, start: float, end: float) -> None:
        """Stop, and go to the start of a day with these limits."""
        with QSignalBlocker(self._slider):
            self._slider.setRange(math.floor(start), math.ceil(end))
        self.time = math.floor(start)
        self._run(False)

    def go_to(self, time: float) -> None:
        """Show this time of day."""
        self.time = min(time, self._slider.maximum())
        with QSignalBlocker(self._slider):
            self._slider.setValue(math.floor(self.time))
        self._clock.setText(clock(math.floor(self.time)))
        self.moved.emit()

    def hideEvent(self, event: QHideEvent) -> None:
        self._run(False)

    def _toggle(self) -> None:
        if self.time >= self._slider.maximum():
            self.time = self._slider.minimum()
        self._run(not self._timer.isActive())

    def _run(self, playing: bool) -> None:
        self._watch.start()
        if playing:
            self._timer.start()
        else:
            self._timer.stop()
        self._button.setText("Pause" if playing else "Play")
        self.go_to(self.time)

    def _advance(self) -> None:
        seconds = self._watch.restart() / 1000
        if not self._slider.isSliderDown():
            self.go_to(self.time + seconds * self._speed.value)
        if self.time >= self._slider.maximum():
            self._run(False)
