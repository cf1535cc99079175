"""Three timetables to choose from, each beside today's. The chosen goal's comes first."""

from functools import partial

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QGridLayout, QWidget

from clinic_scheduler.gui.search.request import Answer, Request
from clinic_scheduler.gui.widgets.basic import Part, button, card, clear, label, note, row
from clinic_scheduler.gui.worker import Worker
from clinic_scheduler.gui.workspace import Workspace
from clinic_scheduler.present import goals
from clinic_scheduler.present.formats import with_clocks
from clinic_scheduler.present.measures import leading_measures
from clinic_scheduler.studies.settings import Goal

OFFERED: tuple[Goal, ...] = ("waits", "finish", "balanced")


class GoalCards(QWidget):
    """The other goals are searched one by one in the background, whenever no other job runs."""

    chosen = Signal(object)
    """The `Answer` whose timetable the user wants."""

    def __init__(self, workspace: Workspace) -> None:
        super().__init__()
        self.answers: dict[Goal, Answer] = {}
        self._workspace, self._worker = workspace, Worker(self)
        self._request: Request | None = None
        self._wanted: list[Goal] = []
        self._cards = row(spacing=10)
        self.setLayout(self._cards)
        workspace.worker.busy_changed.connect(self._give_way)
        workspace.document.changed.connect(self._drop_if_stale)
        workspace.clock_changed.connect(self._redraw)
        self.hide()

    def offer(self, request: Request, first: Answer) -> None:
        """Show the chosen goal's card at once. Unless its search was stopped, seek the others."""
        goal = first.found.goal
        self._request, self.answers = request, {goal: first}
        self._wanted = [] if first.found.stopped else [each for each in OFFERED if each != goal]
        self._go_on()
        self._drop_if_stale()

    def forget(self) -> None:
        """Take the cards away, and end their searches."""
        self._worker.abandon()
        self._request, self.answers, self._wanted = None, {}, []
        self.hide()

    def _drop_if_stale(self) -> None:
        if self._request and not self._request.is_about(self._workspace.document):
            self.forget()

    def _redraw(self) -> None:
        if self._request:
            clear(self._cards)
            self._show()

    def _give_way(self, busy: bool) -> None:
        if busy:
            self._worker.abandon()
        elif self._request:
            self._go_on()

    def _go_on(self) -> None:
        if self._request and self._wanted and not self._workspace.worker.busy:
            self._worker.start("", partial(self._request.search, self._wanted[0]), self._take)
        self._show()

    def _take(self, answer: Answer | None) -> None:
        assert answer is not None, "These searches are abandoned, never stopped."
        self.answers[self._wanted.pop(0)] = answer
        self._go_on()

    def _show(self) -> None:
        """The cards before the newest answer's stay as they are, so that no click is lost."""
        assert self._request is not None
        clinic = self._request.clinic
        while item := self._cards.takeAt(len(self.answers) - 1):
            if widget := item.widget():
                widget.hide()
                widget.deleteLater()
        for goal in [*self.answers, *self._wanted][self._cards.count() :]:
            answer = self.answers.get(goal)
            body = self._body(answer) if answer else [note("Searching…"), None]
            self._cards.addWidget(card(goals.title(goal, clinic), *body), 1)
        self.show()

    def _body(self, answer: Answer) -> list[Part]:
        from clinic_scheduler.present import advice as told

        advice = answer.advice
        assert advice is not None, "These goals are set against a current schedule."
        if advice.keep_current:
            return [_figures(answer), label(told.keep_what_you_have(advice), wrap=True), None]
        cautions = [*map(with_clocks, answer.found.warnings), *told.cautions(advice)]
        use = button("Use this timetable", lambda: self.chosen.emit(answer))
        use.setAccessibleName(f"Use the timetable for {goals.title(advice.goal, advice.clinic)}")
        said = [label(words, "warning", wrap=True) for words in cautions]
        return [_figures(answer), use, *said, None]


def _figures(answer: Answer) -> QGridLayout:
    found, grid = answer.found, QGridLayout()
    assert answer.advice is not None
    old, new = answer.advice.difference.old, answer.advice.difference.new
    lines = [[label(), label("Today", "muted"), label("New", "muted")]]
    for measure in leading_measures(found.clinic):
        before, after = (measure.show(measure.of(each), found.clinic) for each in (old, new))
        lines.append([label(measure.name, wrap=True), label(before), label(after, "strong")])
    for down, line in enumerate(lines):
        grid.addWidget(line[0], down, 0)
        for across in (1, 2):
            grid.addWidget(line[across], down, across, Qt.AlignmentFlag.AlignRight)
    grid.setColumnStretch(0, 1)
    grid.setHorizontalSpacing(14)
    return grid
