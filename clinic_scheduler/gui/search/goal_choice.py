"""What matters most: the first thing that a search is told."""

from functools import partial

from PySide6.QtWidgets import QRadioButton, QWidget

from clinic_scheduler.gui.widgets.basic import button, column, holder, label, note, row
from clinic_scheduler.gui.workspace import Workspace
from clinic_scheduler.present import goals
from clinic_scheduler.studies.settings import GOALS, Goal

_NEEDS_TODAY = "The first three are set against how you book today."
_LIMITS = "Within a minute of today, on average, counts as no later or longer."
_COST_ALONE = "The method as published in 2007 has only the last goal."


def goal_of(workspace: Workspace) -> Goal:
    """The user's goal: by default the shortest waits, if there is a current schedule to beat."""
    if not workspace.document.current:
        return "cost"
    return next((goal for goal in GOALS if goal == workspace.goal), "waits")


class GoalChoice(QWidget):
    """A button for each goal. The choice is kept in `Workspace.goal`."""

    def __init__(self, workspace: Workspace) -> None:
        super().__init__()
        self._workspace = workspace
        self._buttons = {goal: QRadioButton() for goal in GOALS}
        choices = row(spacing=16)
        for goal, option in self._buttons.items():
            option.setAccessibleDescription(goals.MEANINGS[goal])
            option.clicked.connect(partial(self._choose, goal))
            choices.addLayout(column(option, note(goals.MEANINGS[goal]), None, spacing=1), 1)
        self._why = label(kind="muted")
        enter = partial(workspace.show_page, "timetable")
        self._enter = button("Enter your current schedule on the timetable", enter, "link")
        self._hint = holder(row(self._why, self._enter, None))
        self._limits = label(_LIMITS, "muted")
        heading = row(label("What matters most?", "heading"), None, self._limits)
        self.setLayout(column(heading, choices, self._hint))

    @property
    def value(self) -> Goal:
        """The goal that is marked."""
        return next(goal for goal, option in self._buttons.items() if option.isChecked())

    def refresh(self, *, cost_alone: bool) -> None:
        """Offer the goals that can be had, and say why if some cannot."""
        document = self._workspace.document
        every_goal = bool(document.current) and not cost_alone
        for goal, option in self._buttons.items():
            option.setText(goals.title(goal, document.clinic))
            option.setEnabled(every_goal or goal == "cost")
        self._buttons[goal_of(self._workspace) if every_goal else "cost"].setChecked(True)
        self._why.setText(_COST_ALONE if document.current else _NEEDS_TODAY)
        self._enter.setVisible(not document.current)
        self._hint.setVisible(not every_goal)
        self._limits.setVisible(every_goal)

    def _choose(self, goal: Goal, _checked: bool = True) -> None:
        self._workspace.goal = goal
