"""The steps of one patient type's visit."""

from PySide6.QtWidgets import QCheckBox, QComboBox, QLayout, QWidget

from clinic_scheduler.gui.draft import Data, Draft
from clinic_scheduler.gui.editor import duration
from clinic_scheduler.gui.editor.codecs import PERCENT, TEXT
from clinic_scheduler.gui.editor.duration_curve import duration_preview
from clinic_scheduler.gui.editor.form import Form, keyed
from clinic_scheduler.gui.editor.layout import Lines, Table, inset
from clinic_scheduler.gui.widgets.basic import (
    card,
    column,
    label,
    literal,
    note,
    row,
)
from simulation.description.problems import Path

_NO_STAFF = ""


def new_step(draft: Draft, route: Path) -> Data:
    """With the first role that the visit does not have yet."""
    roles = draft.names(("roles",))
    used = {step.get("role") for step in draft.get(route, [])}
    role = next((name for name in roles if name not in used), roles[0] if roles else None)
    return {**({"role": role} if role else {"delay": "Delay"}), **duration.usual_duration(10)}


def route_card(form: Form, kind: Path, *buttons: QWidget) -> QWidget:
    route = (*kind, "route")
    table = Table("", "Seen by", "Takes on average", wide=3)
    for step in form.draft.paths(route):
        _add_step(form, table, step)
    add = form.add_button(route, "Add a step", lambda: new_step(form.draft, route))
    return card("The visit, step by step", table, form.complaint(route), row(add, None, *buttons))


def _add_step(form: Form, table: Table, step: Path) -> None:
    data, name = form.draft.get(step), f"step {int(step[-1]) + 1}"
    hidden = [(*step, key) for key in ("probability", "equipment", "k", "distribution")]
    in_use = (data.get("probability", 1) != 1) + bool(data.get("equipment"))
    table.add(
        label(f"{int(step[-1]) + 1}", "strong"),
        _seen_by(form, step, name),
        duration.duration_inputs(form, step, name),
        duration_preview(form, step),
        form.fold(step, f"More about {name}", hidden, in_use),
        row(*form.move_buttons(step, name), form.remove_button(step, name), spacing=0),
    )
    if step in form.unfolded:
        table.across(_more(form, step, name), start=1)
    table.across(form.complaint(step), start=1)


def _seen_by(form: Form, step: Path, name: str) -> QLayout:
    def put(draft: Draft, role: str) -> Draft:
        draft = draft.set((*step, "role"), role or None)
        return draft.set((*step, "delay"), None if role else "Delay")

    role = form.draft.get((*step, "role"), _NO_STAFF)
    roles = {each: each for each in (*form.draft.names(("roles",)), role) if each}
    options = {**roles, _NO_STAFF: "Nobody (a delay)"}
    choice = form.choice((*step, "role"), f"Role of {name}", options, role, put)
    choice.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
    choice.setMinimumContentsLength(13)
    if role:
        return column(choice)
    delay = form.entry((*step, "delay"), f"Name of {name}", TEXT, characters=0)
    return column(choice, delay, spacing=3)


def _more(form: Form, step: Path, name: str) -> QWidget:
    lines = Lines(130)
    lines.add(
        "Needed by",
        form.entry((*step, "probability"), f"Share of {name}", PERCENT, default=1, characters=4),
        "% of these patients",
    )
    path = (*step, "equipment")
    names = dict.fromkeys([*form.draft.names(("equipment",)), *form.draft.get(path, [])])
    boxes = [_needs(form, path, item) for item in names]
    lines.add("Equipment", column(*boxes or [note("Add some under Hours and rooms.")], spacing=4))
    duration.add_shape_line(lines, form, step, name)
    return inset(lines)


def _needs(form: Form, path: Path, item: str) -> QWidget:
    def toggle(on: bool) -> None:
        others = [each for each in form.draft.get(path, []) if each != item]
        needed = [*others, item] if on else others
        form.document.edit("change of equipment", form.draft.set(path, needed or None))

    box = keyed(QCheckBox(literal(item)), (*path, item))
    box.setChecked(item in form.draft.get(path, []))
    box.toggled.connect(toggle)
    return box
