"""The short guide to a new clinic: hours, staff, patient types."""

from collections.abc import Callable
from functools import partial
from typing import Any, NamedTuple

from PySide6.QtWidgets import QDialog, QWidget

from clinic_scheduler.gui import dialogs
from clinic_scheduler.gui.document import Document
from clinic_scheduler.gui.draft import Data, Draft
from clinic_scheduler.gui.editor.codecs import PERCENT, TEXT
from clinic_scheduler.gui.editor.day_page import hours_lines
from clinic_scheduler.gui.editor.duration import usual_duration
from clinic_scheduler.gui.editor.form import Form, keyed
from clinic_scheduler.gui.editor.layout import Lines, Table, short_label
from clinic_scheduler.gui.editor.number_field import NumberField
from clinic_scheduler.gui.editor.patients_page import TYPES, new_type
from clinic_scheduler.gui.editor.shift_bar import opening_span
from clinic_scheduler.gui.editor.staff_page import ROLES, new_role
from clinic_scheduler.gui.widgets.basic import Part, button, card, column, label, note, row
from simulation.description.problems import Path

_MOST_PEOPLE = 99
_MINUTES_PER_PATIENT = 21
_PERSON = {"name": "Person", "shifts": ["00:00-24:00"]}


def _kind(name: str, nurse: int, doctor: int) -> Data:
    route = [
        {"role": "Nurse", **usual_duration(nurse)},
        {"role": "Doctor", **usual_duration(doctor)},
    ]
    return {"name": name, "count": 0, "no_show": 0.05, "route": route}


_STARTER: Data = {
    "format": 1,
    "name": "My clinic",
    "day": {"opens": "09:00", "closes": "17:00", "breaks": ["12:00-13:00"]},
    "costs": {"waiting_line": 0.5, "waiting_between": 0.5},
    "roles": [
        {"name": "Nurse", "idle_cost": 0.75, "staff": [_PERSON]},
        {"name": "Doctor", "idle_cost": 2.5, "staff": [_PERSON]},
    ],
    "patient_types": [_kind("New patient", 10, 25), _kind("Follow-up", 5, 12)],
}


class _Step(NamedTuple):
    """`keys` are those of the clinic file that the step asks about."""

    title: str
    explanation: str
    build: Callable[[Form], list[Part]]
    keys: tuple[str, ...]


class NewClinic(QDialog):
    """Once it is accepted, `document.draft` is a valid clinic."""

    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent)
        self.setWindowTitle("New clinic")
        self.document = Document(self)
        self.document.open(Draft(_STARTER))
        self._step = 0
        self._title, self._explanation = label(kind="title"), note()
        self._count = label(kind="muted")
        self.form = Form(self.document, lambda form: [card("", *_STEPS[self._step].build(form))])
        self.back_button = button("&Back", partial(self._show, -1))
        self.next_button = button("", self._next, "primary")
        self.next_button.setDefault(True)
        buttons = row(self._count, None, self.back_button, self.next_button)
        buttons.addWidget(button("Cancel", self.reject))
        self.setLayout(column(self._title, self._explanation, self.form, buttons))
        self.setContentsMargins(20, 16, 16, 16)
        self.resize(min(820, parent.width() - 30), 410)
        self.document.changed.connect(self.form.refresh)
        self._show(0)

    def _show(self, by: int) -> None:
        self._step += by
        title, explanation, _, keys = _STEPS[self._step]
        self._title.setText(title)
        self._explanation.setText(explanation)
        self._count.setText(f"Step {self._step + 1} of {len(_STEPS)}")
        self.back_button.setEnabled(self._step > 0)
        self.next_button.setText("&Finish" if self._step == len(_STEPS) - 1 else "&Next")
        self.form.rebuild()
        self.form.go_to(keys[:1])

    def _next(self) -> None:
        for field in self.form.findChildren(NumberField):
            if field.isVisible() and field.mistake:
                field.setFocus()
                dialogs.tell(self, field.mistake)
                return
        self.document.edit("staffing", _staffed(self.document.draft))
        last, keys = self._step == len(_STEPS) - 1, _STEPS[self._step].keys
        problems = [p for p in self.document.problems if last or p.path[0] in keys]
        if problems:
            self.form.go_to(problems[0].path)
        elif last:
            self.accept()
        else:
            self.document.edit("counts", _with_counts(self.document.draft))
            self._show(1)


def _with_counts(draft: Draft) -> Draft:
    """Until any are typed, numbers of patients that suit the opening hours."""
    kinds, clinic = draft.paths(TYPES), draft.clinic
    if clinic is None or any(draft.get((*kind, "count")) for kind in kinds):
        return draft
    minutes = sum(span.minutes for span in clinic.day.open_spans)
    total = min(minutes // _MINUTES_PER_PATIENT, len(clinic.day.slots))
    for kind, count in zip(kinds, (total // 3, total - total // 3), strict=False):
        draft = draft.set((*kind, "count"), count)
    return draft


def _staffed(draft: Draft) -> Draft:
    """Everybody is named after their role and works the opening hours."""
    shifts = [str(opening_span(draft))]
    for role in draft.paths(ROLES):
        name, count = draft.get((*role, "name")), len(draft.get((*role, "staff")))
        names = [name] if count == 1 else [f"{name:.190} {n + 1}" for n in range(count)]
        draft = draft.set((*role, "staff"), [{"name": each, "shifts": shifts} for each in names])
    return draft


def _hours(form: Form) -> list[Part]:
    return [hours_lines(form)]


def _staff(form: Form) -> list[Part]:
    table = Table("Role", "How many", "Cost of one person's time", wide=4)
    for role in form.draft.paths(ROLES):
        name = form.draft.get((*role, "name"))
        table.add(
            form.name_entry(role, "Role's name"),
            _head_count(form, (*role, "staff"), name),
            row(form.rate((*role, "idle_cost"), f"Cost of {name}"), form.rate_unit()),
            form.remove_button(role, name),
        )
        table.across(form.complaint(role))
    add = form.add_button(ROLES, "Add a role", lambda: new_role(form.draft))
    lines = Lines()
    lines.add("Currency", form.entry(("costs", "currency"), "Currency", TEXT, default="$"))
    waiting = ("costs", "waiting_line")

    def both_waits(draft: Draft, rate: Any) -> Draft:
        return draft.set(waiting, rate).set(("costs", "waiting_between"), rate)

    lines.add(
        "A patient's waiting costs",
        form.rate(waiting, "Cost of waiting", put=both_waits),
        form.rate_unit(),
        why="Raise it for shorter waits.",
    )
    return [table, form.complaint(ROLES), row(add, None), lines, form.complaint(("costs",))]


def _head_count(form: Form, staff: Path, role: str) -> QWidget:
    box = NumberField(f"Number of {role}", len(form.draft.get(staff)), 1, _MOST_PEOPLE, whole=True)

    def write() -> None:
        if not box.mistake:
            people: list[Data] = [{}] * int(box.value())
            form.type_in(staff, "count", _staffed(form.draft.set(staff, people)))

    box.changed.connect(write)
    return keyed(box, staff)


def _patients(form: Form) -> list[Part]:
    roles = form.draft.names(ROLES)
    headings = [short_label(f"{role} (min)", 120, "muted") for role in roles]
    table = Table("Type", "Booked a day", "No-shows (%)", *headings, wide=4 + len(roles))
    for kind in form.draft.paths(TYPES):
        name = form.draft.get((*kind, "name"))
        table.add(
            form.name_entry(kind, "Type's name", 20),
            form.entry((*kind, "count"), f"Number of {name}"),
            form.entry((*kind, "no_show"), f"No-shows of {name}", PERCENT, default=0),
            *(_minutes(form, kind, role) for role in roles),
            form.remove_button(kind, name),
        )
        table.across(form.complaint(kind))
    add = form.add_button(TYPES, "Add a type", lambda: new_type(form.draft))
    return [table, form.complaint(()), row(add, None)]


def _minutes(form: Form, kind: Path, role: str) -> QWidget:
    route = (*kind, "route")

    def by_role(draft: Draft) -> dict[str, Any]:
        return {step["role"]: step["mean"] for step in draft.get(route, [])}

    def put(draft: Draft, minutes: Any) -> Draft:
        times = {**by_role(draft), role: minutes}
        seen_by = [name for name in draft.names(ROLES) if times.get(name)]
        return draft.set(route, [{"role": n, **usual_duration(times[n])} for n in seen_by])

    name = f"Minutes of {form.draft.get((*kind, 'name'))} with {role}"
    return form.entry(
        (*kind, role), name, empty="–", get=lambda draft: by_role(draft).get(role), put=put
    )


_STEPS = (
    _Step(
        "When is the clinic open?",
        "Rough figures will do. You can change everything later.",
        _hours,
        ("name", "day"),
    ),
    _Step(
        "Who works there?",
        "List the roles in the order in which patients see them. Everybody starts with the full "
        "opening hours; set part-time shifts later, under Staff.",
        _staff,
        ("roles", "costs"),
    ),
    _Step(
        "Who comes?",
        "Give each type of patient's average minutes with each role. Leave a role empty if they "
        "do not see it.",
        _patients,
        ("patient_types",),
    ),
)
