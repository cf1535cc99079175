"""What a schedule means for patients, staff and cost, as charts and as tables."""

from __future__ import annotations

from functools import partial
from typing import TYPE_CHECKING, NamedTuple

from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QCheckBox, QStackedWidget, QTabBar

from clinic_scheduler.gui import outputs, warm_up
from clinic_scheduler.gui.editor.fields import Choice
from clinic_scheduler.gui.timetable.changes import is_stale, without_pins
from clinic_scheduler.gui.widgets.basic import (
    Banner,
    button,
    card,
    clear,
    column,
    holder,
    label,
    note,
    row,
)
from clinic_scheduler.gui.widgets.chart import ChartView
from clinic_scheduler.gui.widgets.page import Page, empty_state
from clinic_scheduler.gui.widgets.table import TableView
from clinic_scheduler.gui.worker import TaskHandle, Worker
from clinic_scheduler.gui.workspace import Workspace
from clinic_scheduler.present.measures import headline_measures
from simulation.description.clinic import Clinic
from simulation.description.problems import InputError
from simulation.description.schedule import Schedule

if TYPE_CHECKING:
    from clinic_scheduler.present.readable import Result
    from clinic_scheduler.studies.optimize import Optimization
    from clinic_scheduler.studies.simulate import Simulation

STALE = "These results are out of date: the clinic has changed since they were worked out."


class _View(NamedTuple):
    """The names of a chart and of the table behind it. The search's own need a search."""

    title: str
    chart: str
    table: str
    of_search: bool = False
    needs: str = ""
    """A field of `Results`. While that is empty, the view is not offered."""


_VIEWS = (
    _View("Cost", "cost-by-cause", "Cost by cause"),
    _View("Waits", "wait-by-appointment", "Timetable"),
    _View("By type", "", "Waits by type"),
    _View("By provider", "", "Providers", needs="waits_by_provider"),
    _View("Staff", "utilisation", "Staff"),
    _View("Equipment", "", "Equipment", needs="equipment"),
    _View("Day to day", "daily-costs", "Summary"),
    _View("A typical day", "typical-day", "Typical day"),
    _View("A bad day", "bad-day", "Bad day"),
    _View("Good times", "search-memory", "", of_search=True),
    _View("Agents", "agent-costs", "Search history", of_search=True),
)
_COST_TAB = [view.title for view in _VIEWS].index("Cost")


def _simulate(clinic: Clinic, schedule: Schedule, seed: int, job: TaskHandle) -> Simulation | None:
    if not warm_up.wait_until_ready(job.cancelled):
        return None
    from clinic_scheduler.studies.simulate import simulate

    return simulate(clinic, schedule, seed=seed, cancel=job.cancelled)


class ResultsPage(Page):
    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace, "Results")
        self.result: Simulation | None = None
        self._found: Optimization | None = None
        self._asked: tuple[Clinic, Schedule, int] | None = None
        self._shown: tuple[Result, _View, bool] | None = None
        self._worker = Worker(self)
        self._which = Choice("Schedule", {})
        self._which.setSizeAdjustPolicy(Choice.SizeAdjustPolicy.AdjustToContents)
        self._report = button("PDF report…", partial(outputs.export_report, workspace))
        self._all = button("Export all tables…", partial(outputs.export_tables, workspace))
        for widget in (self._which, self._report, self._all):
            self.header.addWidget(widget)
        self.banner = Banner(
            button("Update", self._update), button("Search again", workspace.find_schedule)
        )
        self.tabs = QTabBar(expanding=False, usesScrollButtons=True)
        self.tabs.setAccessibleName("Result")
        for view in _VIEWS:
            self.tabs.addTab(view.title)
        self._as_table = QCheckBox("As a &table")
        self.chart, self.table = ChartView("Chart"), TableView("Table")
        self._views = QStackedWidget()
        self._views.addWidget(self.chart)
        self._views.addWidget(self.table)
        self._tiles, self._promise, self._waiting = row(), label(wrap=True), note()
        details = card("", row(self.tabs, None, self._as_table), self._views)
        self._headline = card("", self._tiles, self._promise)
        self._content = holder(column(self._headline, details))
        self._empty = empty_state(
            "No results yet",
            "Results appear once there is a timetable, or you have entered your current schedule.",
            button("Find the best schedule", workspace.find_schedule, "primary"),
        )
        self._busy = holder(column(None, row(None, self._waiting, None), None))
        self._stack = QStackedWidget()
        for state in (self._empty, self._busy, self._content):
            self._stack.addWidget(state)
        self.body.addWidget(self.banner)
        self.body.addWidget(self._stack, 1)
        self._which.chosen.connect(self._update)
        self.tabs.currentChanged.connect(self._show_view)
        self._as_table.toggled.connect(self._show_view)
        workspace.clock_changed.connect(self._redraw)

    def refresh(self) -> None:
        document, found = self.document, self.workspace.found
        schedules = [s for s in (document.timetable, document.current) if s]
        chosen, basis = self._which.value, document.draft.basis if document.timetable else None
        if found is not self._found:
            self._found, self._asked, chosen = found, None, None
            self._worker.abandon()
            self.result = found.simulation if found else None
        self._which.offer({s.name: s.name for s in schedules}, chosen)
        self._which.setVisible(len(schedules) > 1)
        if not schedules:
            self.forget()
        elif not self._is_stale() or (basis and not is_stale(basis, document.clinic)):
            self._ask()
        self._show()

    def forget(self) -> None:
        self._worker.abandon()
        self.result = self._asked = self._shown = None

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self._headline.setVisible(not self.is_short)

    def _redraw(self) -> None:
        self._shown = None
        self._show_view()

    def _is_stale(self) -> bool:
        return self.result is not None and is_stale(self.result.clinic, self.document.clinic)

    def _update(self) -> None:
        if self.workspace.valid_clinic():
            self._ask()

    def _ask(self) -> None:
        clinic, schedule = self.document.clinic, self.document.draft.schedule(self._which.value)
        if clinic is None or schedule is None:
            self._waiting.setText("The clinic has a mistake to put right first.")
        elif (asked := (without_pins(clinic), schedule, self.workspace.seed)) != self._asked:
            self._asked = asked
            self._waiting.setText("Working it out…" if warm_up.is_ready() else warm_up.PREPARING)
            self._worker.start("", partial(_simulate, *asked), self._take, failed=self._fail)

    def _take(self, result: Simulation | None) -> None:
        self.result = result
        self._show()

    def _fail(self, error: Exception) -> None:
        if not isinstance(error, InputError):
            raise error
        self._waiting.setText(str(error))
        self._take(None)

    def _show(self) -> None:
        result, has_schedule = self.result, self._which.value is not None
        self._report.setEnabled(has_schedule)
        self._all.setEnabled(has_schedule)
        if result is None:
            self.banner.say("")
            self._stack.setCurrentWidget(self._busy if has_schedule else self._empty)
            return
        self.banner.say(STALE if self._is_stale() else " ".join(result.warnings[:2]))
        clear(self._tiles)
        for measure in headline_measures(result.clinic):
            value = label(measure.show(measure.of(result.results), result.clinic), "figure")
            value.setEnabled(not self._is_stale())
            self._tiles.addLayout(column(label(measure.name, "muted"), value, spacing=0), 1)
        self._promise.setText(str(result.results.promise or ""))
        self._promise.setVisible(result.results.promise is not None)
        found = self.workspace.found
        searched = found is not None and not is_stale(found.clinic, result.clinic)
        for index, view in enumerate(_VIEWS):
            self.tabs.setTabVisible(index, bool(getattr(result.results, view.needs, True)))
            self.tabs.setTabEnabled(index, searched or not view.of_search)
            self.tabs.setTabToolTip(index, "Shown after a search" * (view.of_search > searched))
        self.tabs.setTabText(_COST_TAB, "Cost" if result.clinic.has_prices else "Time")
        self._stack.setCurrentWidget(self._content)
        self._show_view()

    def _show_view(self) -> None:
        view = _VIEWS[self.tabs.currentIndex()]
        result = self.workspace.found if view.of_search else self.result
        as_table = not view.chart or (bool(view.table) and self._as_table.isChecked())
        self._as_table.setEnabled(bool(view.chart and view.table))
        last = self._shown
        if result is None or (last and last[0] is result and last[1:] == (view, as_table)):
            return
        self._shown = (result, view, as_table)
        if as_table:
            from clinic_scheduler.present.tables import result_tables

            self.table.show_frame(result_tables(result)[view.table], view.table)
        else:
            from clinic_scheduler.present.charts.catalogue import chart

            name = view.chart.replace("-", " ").capitalize()
            self.chart.show_chart(lambda dark: chart(result, view.chart, dark=dark), name)
        self._views.setCurrentWidget(self.table if as_table else self.chart)
