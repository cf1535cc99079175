"""Typing appointments: a whole schedule at once, or one of them."""

from PySide6.QtWidgets import QDialog, QLineEdit, QWidget

from clinic_scheduler.gui.editor.codecs import CLOCKS, TEXT, read_clock
from clinic_scheduler.gui.editor.fields import Choice
from clinic_scheduler.gui.editor.layout import Lines, Table, short_label
from clinic_scheduler.gui.theme import styled
from clinic_scheduler.gui.timetable.changes import carried_over
from clinic_scheduler.gui.widgets.basic import (
    Part,
    button,
    column,
    holder,
    label,
    note,
    row,
    scrolling,
)
from clinic_scheduler.present.formats import clock
from simulation.description import limits
from simulation.description.clinic import Clinic
from simulation.description.clock import parse_clock
from simulation.description.schedule import Appointment, Schedule

_NOT_TYPED = Appointment.model_fields.keys() - {"time", "type"}


class _Dialog(QDialog):
    def __init__(self, parent: QWidget, title: str) -> None:
        super().__init__(parent)
        self.setWindowTitle(title)
        self._complaint = label(kind="error", wrap=True)

    def lay_out(self, *parts: Part) -> None:
        done = button("OK", self._finish, "primary")
        done.setDefault(True)
        buttons = row(None, done, button("Cancel", self.reject))
        self.setLayout(column(*parts, self._complaint, buttons))
        self.setContentsMargins(16, 14, 16, 14)

    def read(self) -> None:
        """Take in what was typed, or raise ValueError."""
        raise NotImplementedError

    def times_in(self, entry: QLineEdit, texts: list[str]) -> list[float]:
        try:
            times = [parse_clock(text) for text in texts]
        except ValueError:
            styled(entry, "wrong").setFocus()
            raise
        styled(entry, "")
        return times

    def _finish(self) -> None:
        try:
            self.read()
        except ValueError as error:
            self._complaint.setText(str(error))
        else:
            self.accept()


class TimesDialog(_Dialog):
    """A line of times for each patient type. Once accepted, it has the `schedule`."""

    def __init__(self, parent: QWidget, title: str, clinic: Clinic, old: Schedule | None) -> None:
        super().__init__(parent, title)
        self.schedule = self._old = old
        self._entries: dict[str, QLineEdit] = {}
        table = Table("Type", "Appointment times", "Booked", wide=1)
        for kind in clinic.patient_types:
            self._entries[kind.name] = entry = QLineEdit(maxLength=100_000)
            entry.setAccessibleName(f"Times of {kind.name}")
            entry.setPlaceholderText("9:00, 9:00, 9:30, 14:15")
            count = label(kind="muted")

            def show_count(text: str, count: QWidget = count, of: int = kind.count) -> None:
                count.setProperty("text", f"{len(CLOCKS.read(text))} of {of}")

            entry.textChanged.connect(show_count)
            show_count("")
            booked = old.appointments if old else ()
            entry.setText(", ".join(clock(each.time) for each in booked if each.type == kind.name))
            table.add(short_label(kind.name), entry, count)
        advice = note("Put commas between the times. Write a time twice for two patients at once.")
        self.lay_out(advice, scrolling(holder(column(table, None))))
        self.resize(min(760, parent.width()), min(440, 170 + 34 * len(self._entries)))

    def read(self) -> None:
        pairs = [
            (time, name)
            for name, entry in self._entries.items()
            for time in self.times_in(entry, CLOCKS.read(entry.text()))
        ]
        if len(pairs) > limits.PATIENTS:
            raise ValueError(f"A day holds at most {limits.PATIENTS:,} appointments.")
        old = self._old.appointments if self._old else ()
        self.schedule = (
            carried_over(Schedule.of(pairs), self._old, old, _NOT_TYPED) if pairs else None
        )


class AppointmentDialog(_Dialog):
    """Once accepted, it has the `appointment`."""

    def __init__(self, parent: QWidget, title: str, clinic: Clinic, booked: Appointment) -> None:
        super().__init__(parent, title)
        self.appointment = booked
        self._time = QLineEdit(clock(booked.time))
        self._time.setAccessibleName("Time")
        self._time.selectAll()
        self._type = Choice("Type", {k.name: k.name for k in clinic.patient_types}, booked.type)
        self._patient = QLineEdit(booked.patient, maxLength=limits.NAME_LENGTH)
        self._patient.setAccessibleName("Patient")
        self._patient.setPlaceholderText("Optional")
        lines = Lines(70)
        for widget in (self._time, self._type, self._patient):
            widget.setFixedWidth(240)
            lines.add(widget.accessibleName(), widget)
        self.lay_out(lines)

    def read(self) -> None:
        (time,) = self.times_in(self._time, [read_clock(self._time.text())])
        patient = TEXT.read(self._patient.text())
        self.appointment = self.appointment.changed(
            time=time, type=self._type.value, patient=patient
        )
