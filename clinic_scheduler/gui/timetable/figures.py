"""The headline figures of a schedule, in a manager's words."""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING, NamedTuple

from PySide6.QtCore import QSize
from PySide6.QtWidgets import QFrame, QWidget

from clinic_scheduler.gui import warm_up
from clinic_scheduler.gui.timetable.live import Figures, Live
from clinic_scheduler.gui.widgets.basic import clear, column, label, note, row, side_panel
from simulation.description.clinic import Clinic
from simulation.description.clock import DAY_END, format_clock

if TYPE_CHECKING:
    from simulation.results.measures import Results


class Measure(NamedTuple):
    """For all of them, less is better. `change` shows a difference, if not as `show` does."""

    title: str
    value: Callable[[Results], float]
    show: Callable[[float], str]
    change: Callable[[float], str] | None = None


def _minutes(value: float) -> str:
    return f"{value:,.1f} min" if value < 99.95 else f"{value:,.0f} min"


def _clock(minutes: float) -> str:
    days, rest = divmod(round(minutes), DAY_END)
    return format_clock(rest) + (f" +{days} d" if days else "")


def headline(clinic: Clinic) -> list[Measure]:
    from clinic_scheduler.studies.difference import money

    return [
        Measure("Cost a day", lambda r: r.cost.mean, lambda v: money(v, clinic.costs.currency)),
        Measure("Average wait", lambda r: r.waits.mean, _minutes),
        Measure("9 in 10 wait under", lambda r: r.waits.p90, _minutes),
        Measure("Staff overtime", lambda r: sum(r.overtime.values()), _minutes),
        Measure("Last patient leaves", lambda r: r.finish.mean, _clock, _minutes),
        Measure("Days that run late", lambda r: r.finish.past_closing, "{:.0%}".format),
    ]


def _change(measure: Measure, now: Results, before: Results) -> QWidget:
    gap, show = measure.value(now) - measure.value(before), measure.change or measure.show
    if show(abs(gap)) == show(0):
        return label()
    widget = label(f"{'▲' if gap > 0 else '▼'} {show(abs(gap))}", "error" if gap > 0 else "accent")
    widget.setToolTip("Since the last change")
    widget.setAccessibleName(f"{'Up' if gap > 0 else 'Down'} {show(abs(gap))}")
    return widget


class FiguresPanel(QFrame):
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
        measures = headline(figures.question.clinic)
        for measure in measures:
            kind = "figure" if measure is measures[0] else "heading"
            value = label(measure.show(measure.value(results)), kind)
            value.setObjectName(measure.title)
            line = row(value, None)
            if beside:
                line = row(label(measure.show(measure.value(beside)), kind), None, value)
            elif figures.earlier and figures.timetable:
                line.addWidget(_change(measure, results, figures.earlier))
            self._lines.addLayout(column(label(measure.title, "muted"), line, spacing=0))
        if promise := results.promise:
            self._lines.addWidget(label(str(promise), "" if promise.kept else "error", wrap=True))
        margin = measures[0].show(results.cost.margin)
        days = f"From {results.days:,} simulated days. The cost is good to ± {margin} (95%)."
        self._lines.addWidget(note(days))
