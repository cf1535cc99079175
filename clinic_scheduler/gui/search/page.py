"""Start the search, watch it, stop it."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from PySide6.QtWidgets import QProgressBar

from clinic_scheduler.gui import dialogs, warm_up
from clinic_scheduler.gui.editor.wording import count_of
from clinic_scheduler.gui.search.cost_curve import CostCurve
from clinic_scheduler.gui.search.options import SearchOptions
from clinic_scheduler.gui.timetable import changes
from clinic_scheduler.gui.widgets.basic import (
    Banner,
    button,
    card,
    column,
    holder,
    label,
    note,
    row,
    scrolling,
)
from clinic_scheduler.gui.widgets.page import Page
from clinic_scheduler.gui.worker import TaskHandle
from clinic_scheduler.gui.workspace import Workspace
from clinic_scheduler.present import formats
from optimizer.core.progress import Progress
from simulation.description.clinic import Clinic
from simulation.description.problems import InputError
from simulation.description.schedule import Schedule

if TYPE_CHECKING:
    from clinic_scheduler.studies.optimize import Optimization

_READY = "Ready to search."


def summary(clinic: Clinic) -> str:
    booked = count_of(sum(kind.count for kind in clinic.patient_types), "patient")
    hours = formats.hours(clinic.day.opens, clinic.day.closes)
    sentences = [f"{booked} to book with {len(clinic.staff)} staff, {hours}."]
    if pinned := sum(len(kind.pinned) for kind in clinic.patient_types):
        sentences.append(f"{count_of(pinned, 'pinned appointment')} will stay put.")
    if clinic.promise:
        sentences.append(f"The promise to keep: {clinic.promise}.")
    return " ".join(sentences)


def overload_warning(clinic: Clinic) -> str:
    over = [role.name for role in clinic.roles if clinic.workload(role) > clinic.capacity(role)]
    return f"More work than hours: {', '.join(over)}. Any schedule will run late." if over else ""


def _search(
    clinic: Clinic, starts: list[Schedule], options: dict[str, Any], job: TaskHandle
) -> Optimization | None:
    if not warm_up.wait_until_ready(job.cancelled):
        return None
    from clinic_scheduler.studies.optimize import optimize

    return optimize(clinic, starts=starts, progress=job.report, cancel=job.cancelled, **options)


class SearchPage(Page):
    def __init__(self, workspace: Workspace) -> None:
        explanation = "Each schedule is tried on many simulated days, to find the cheapest."
        super().__init__(workspace, "Find a schedule", explanation)
        self._job: TaskHandle | None = None
        self._under_way = False
        self._summary, self._status = label(kind="heading", wrap=True), label(_READY, wrap=True)
        self._warning = Banner()
        self.options, self.curve = SearchOptions(), CostCurve()
        self._start = button("Start the search", workspace.find_schedule, "primary")
        self._stop = button("Stop and keep the best", workspace.worker.stop)
        self._export = button("Export chart…", self.curve.export, "link")
        self._bar = QProgressBar(textVisible=False, maximum=1000)
        self._bar.setAccessibleName("Progress of the search")
        controls = row(self._start, self._stop, self._status, spacing=10)
        controls.setStretch(2, 1)
        footer = row(note("The search's own rough estimate, as its work goes on."), self._export)
        footer.setStretch(0, 1)
        cards = column(
            self._warning,
            card("", self._summary, self.options, controls, self._bar),
            card("Cost a day of the best schedule so far", self.curve, footer),
            spacing=10,
        )
        cards.setStretch(2, 1)
        self.body.addWidget(scrolling(holder(cards)), 1)
        workspace.search_wanted.connect(self._begin)
        workspace.worker.stopping.connect(self._answer_stop)
        workspace.worker.busy_changed.connect(self._show_busy)
        self._show_busy(workspace.worker.busy)

    def refresh(self) -> None:
        clinic = self.document.clinic
        self._summary.setText(
            summary(clinic) if clinic else "The clinic has a mistake to put right."
        )
        self._warning.say(overload_warning(clinic) if clinic else "")

    def forget(self) -> None:
        self.curve.clear()
        self._status.setText(_READY)
        self._show_busy(False)

    def _begin(self) -> None:
        clinic = self.document.clinic
        assert clinic is not None
        try:
            options = self.options.arguments()
        except InputError as error:
            dialogs.tell(self, str(error))
            return
        # Only the current schedule is a start, so that one seed always gives one timetable.
        starts = [self.document.current.unlabelled()] if self.document.current else []
        self.curve.clear()
        self.options.unfold(False)
        self._under_way = False
        self._status.setText("Searching…" if warm_up.is_ready() else warm_up.PREPARING)
        self._job = self.workspace.worker.start(
            "Finding the best schedule",
            lambda job: _search(clinic, starts, options, job),
            self._adopt,
            progress=self._advance,
            failed=self._fail,
        )
        self._show_busy(True)
        self._bar.setRange(0, 0)
        self._stop.setFocus()

    def _show_busy(self, busy: bool) -> None:
        if not busy:
            self._job = None
            self._bar.setRange(0, 1000)
            self._bar.reset()
        self._start.setEnabled(not busy)
        self.options.setEnabled(self._job is None)
        self._stop.setEnabled(self._job is not None)
        self._export.setEnabled(not busy and bool(self.curve.points))

    def _answer_stop(self) -> None:
        """Setting up cannot be interrupted, and has found nothing that is worth waiting for."""
        if self._job and self._under_way:
            self._status.setText("Stopping…")
        elif self._job:
            self.workspace.worker.abandon()
            self._status.setText("Stopped before any schedule was tried.")

    def _advance(self, progress: Progress) -> None:
        self._under_way = progress.evaluations > 0
        self.curve.add(progress)
        self._bar.setRange(0, 1000)
        self._bar.setValue(round(progress.fraction * 1000))
        tried = f" {count_of(progress.evaluations, 'schedule')} tried." if self._under_way else ""
        self._status.setText(f"Searching…{tried}")

    def _fail(self, error: Exception) -> None:
        self._status.setText("The search failed.")
        raise error

    def _adopt(self, found: Optimization | None) -> None:
        assert found is not None, "A search that is stopped while it waits is abandoned."
        from clinic_scheduler.present.formats import money

        cost = money(found.cost.mean, found.clinic.costs.currency)
        outcome = f"Stopped after {found.evaluations:,} schedules. The best so far is kept."
        if not found.stopped:
            outcome = f"Tried {found.evaluations:,} schedules. The best costs {cost} a day."
        self._status.setText(outcome)
        self.workspace.found = found
        self.document.edit(
            "search", changes.adopt(self.document.draft, found.clinic, found.schedule)
        )
        self.workspace.say(outcome)
        if self.isVisible():
            self.workspace.show_page("timetable")
            self.workspace.focus_wanted.emit()
