"""The headline figures of a schedule, in a manager's words."""

from __future__ import annotations

from typing import TYPE_CHECKING

from PySide6.QtCore import QSize
from PySide6.QtWidgets import QFrame, QLayout, QWidget

from clinic_scheduler.gui import warm_up
from clinic_scheduler.gui.editor.layout import short_label
from clinic_scheduler.gui.timetable.live import Figures, Live
from clinic_scheduler.gui.widgets.basic import clear, column, label, note, row, side_panel
from clinic_scheduler.present.measures import MEAN_WAIT, Measure, headline_measures
from simulation.description.clinic import Clinic

if TYPE_CHECKING:
    from simulation.results.measures import Results


def _change(measure: Measure, now: Results, before: Results, clinic: Clinic) -> QWidget:
    gap = measure.of(now) - measure.of(before)
    size = measure.show_change(abs(gap), clinic)
    if size == measure.show_change(0, clinic):
        return label()
    widget = label(f"{'▲' if gap > 0 else '▼'} {size}", "error" if gap > 0 else "accent")
    widget.setToolTip("Since the last change")
    widget.setAccessibleName(f"{'Up' if gap > 0 else 'Down'} {size}")
    return widget


class FiguresPanel(QFrame):
    """Minutes first, and money only where the clinic has prices."""

    def __init__(self) -> None:
        super().__init__()
        self._lines = column(spacing=12)
        side_panel(self, self._lines)
        self.setAccessibleName("Figures")

    def sizeHint(self) -> QSize:
        return QSize(250, 300)

    def show_figures(self, live: Live, both: bool) -> None:
        """With `both`, the current schedule's figures stand beside the timetable's."""
        clear(self._lines)
        if live.figures:
            self._fill(live.figures, both)
        else:
            waiting = "Working it out…" if warm_up.is_ready() else warm_up.PREPARING
            self._lines.addWidget(note(live.error or waiting))
        self.setEnabled(live.is_fresh or not live.figures)

    def _fill(self, figures: Figures, both: bool) -> None:
        results = figures.timetable or figures.current
        if results is None:
            return
        beside = figures.current if both and figures.timetable else None
        if beside:
            self._lines.addLayout(
                row(label("Current", "strong"), None, label("Timetable", "strong"))
            )
        elif not figures.timetable:
            self._lines.addWidget(label("Current schedule", "strong"))
        clinic = figures.question.clinic
        for measure in headline_measures(clinic):
            kind = "figure" if measure is MEAN_WAIT else "heading"
            value = label(measure.show(measure.of(results), clinic), kind)
            value.setObjectName(measure.name)
            line = row(value, None)
            if beside:
                line = row(label(measure.show(measure.of(beside), clinic), kind), None, value)
            elif figures.earlier and figures.timetable:
                line.addWidget(_change(measure, results, figures.earlier, clinic))
            self._lines.addLayout(column(label(measure.name, "muted"), line, spacing=0))
        if len(results.waits_by_provider) > 1:
            self._lines.addLayout(_by_provider(results, beside, clinic))
        if promise := results.promise:
            self._lines.addWidget(label(str(promise), "" if promise.kept else "error", wrap=True))
        holds = " Results shows how the advice holds." * bool(figures.saving)
        self._lines.addWidget(note(f"From {results.days:,} simulated days.{holds}"))


def _by_provider(results: Results, beside: Results | None, clinic: Clinic) -> QLayout:
    lines = column(label(f"{MEAN_WAIT.name} by provider", "muted"), spacing=2)
    for name, waits in results.waits_by_provider.items():
        figure = MEAN_WAIT.show(waits.mean, clinic)
        if beside and (before := beside.waits_by_provider.get(name)):
            figure = f"{MEAN_WAIT.figure(before.mean)} → {figure}"
        lines.addLayout(row(short_label(name, 90), None, label(figure)))
    return lines
