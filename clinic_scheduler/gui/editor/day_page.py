"""Opening hours, booking, punctuality, rooms and equipment."""

from PySide6.QtWidgets import QWidget

from clinic_scheduler.gui.draft import Draft
from clinic_scheduler.gui.editor.codecs import CLOCK, SPANS, TEXT
from clinic_scheduler.gui.editor.form import Form
from clinic_scheduler.gui.editor.layout import Lines, Table
from clinic_scheduler.gui.editor.page import EditorPage
from clinic_scheduler.gui.edits import unused_name
from clinic_scheduler.gui.widgets.basic import Part, card, note, row
from clinic_scheduler.gui.workspace import Workspace

_QUEUE_ORDERS = {"arrival": "Whoever came first", "appointment": "Whoever is booked first"}
_NINE_IN_TEN = 1.645


class DayPage(EditorPage):
    def __init__(self, workspace: Workspace) -> None:
        explanation = "When the clinic is open, and how appointments are booked."
        super().__init__(workspace, "Hours and rooms", explanation)

    def build(self, form: Form) -> list[Part]:
        return [card("The day", hours_lines(form)), _flow(form), _equipment(form)]


def hours_lines(form: Form) -> Lines:
    lines = Lines()
    lines.add("Clinic's name", form.entry(("name",), "Name", TEXT, default="Clinic", characters=40))
    lines.add(
        "Open from",
        form.entry(("day", "opens"), "Opening time", CLOCK),
        "to",
        form.entry(("day", "closes"), "Closing time", CLOCK),
    )
    lines.add(
        "Breaks",
        form.entry(("day", "breaks"), "Breaks", SPANS, empty="None", characters=22),
        why="Nobody works and nothing is booked. Like 10:30-10:45, 12:00-13:00.",
    )
    lines.add(
        "Book every",
        form.entry(("day", "slot_minutes"), "Booking grid", default=15),
        "minutes",
        why="The grid on which appointments start.",
    )
    lines.add(
        "Most patients at one time",
        form.entry(("day", "max_per_slot"), "Most at one time", empty="No limit", characters=8),
        why="How many may be given the same appointment time.",
    )
    lines.below(form.complaint(("name",), ("day",)))
    return lines


def _flow(form: Form) -> QWidget:
    lines = Lines()
    lines.add(
        "Patients arrive",
        form.entry(("arrivals", "mean"), "Average lateness", default=0),
        "minutes late, give or take",
        form.entry(("arrivals", "sd"), "Spread of lateness", default=0),
        "minutes",
    )
    lines.below(form.caption(_punctuality, wrap=True))
    path = ("day", "queue_order")
    lines.add(
        "Called in next",
        form.choice(path, "Queue order", _QUEUE_ORDERS, form.draft.get(path, "arrival")),
    )
    lines.add(
        "Rooms",
        form.entry(("day", "rooms"), "Rooms", empty="No limit", characters=8),
        why="A patient keeps a room for the whole visit. The others wait outside.",
    )
    lines.below(form.complaint(("arrivals",), ("day", "rooms")))
    return card("Arriving and waiting", lines)


def _punctuality(draft: Draft) -> str:
    mean, sd = (draft.get(("arrivals", key), 0) for key in ("mean", "sd"))
    hint = "Write early with a minus, like -5."
    if isinstance(mean, str) or isinstance(sd, str):
        return hint
    first, last = (_early_or_late(mean + side * _NINE_IN_TEN * sd) for side in (-1, 1))
    if first == last:
        return f"Everybody arrives {first}. {hint}"
    return f"9 in 10 arrive between {first} and {last}. {hint}"


def _early_or_late(minutes: float) -> str:
    if not round(minutes):
        return "on time"
    return f"{abs(minutes):.0f} min {'late' if minutes > 0 else 'early'}"


def _equipment(form: Form) -> QWidget:
    path = ("equipment",)
    table = Table("Name", "How many", "", wide=3)
    for item in form.draft.paths(path):
        name = form.draft.get((*item, "name"))
        table.add(
            form.name_entry(item, "Equipment name"),
            form.entry((*item, "count"), f"Number of {name}"),
            form.remove_button(item, name),
        )
        table.across(form.complaint(item))
    add = form.add_button(
        path,
        "Add equipment",
        lambda: {"name": unused_name("Equipment", form.draft.names(path)), "count": 1},
    )
    explanation = note(
        "Beds and instruments that patients may have to wait for. "
        "Say which steps need them under Patients, with a step's More button."
    )
    listed = [table] if form.draft.get(path) else []
    return card("Equipment", explanation, *listed, form.complaint(path), row(add, None))
