"""A day's list of patients: a label, a type and perhaps a fixed time for each."""

from collections import Counter
from dataclasses import dataclass, field, replace

from clinic_scheduler.files.atomic import FilePath
from clinic_scheduler.files.booking_table import (
    BookingRow,
    read_booking_table,
    read_entries,
)
from clinic_scheduler.files.options import ListColumns, ReadOptions
from clinic_scheduler.files.table import Table
from clinic_scheduler.files.text import Notify, reading, warn
from simulation.description.booking import Bookings
from simulation.description.clinic import Clinic
from simulation.description.clock import format_clock
from simulation.description.problems import InputError, Problem, suggestion
from simulation.description.schedule import Appointment, Schedule
from simulation.description.validation import build_clinic


@dataclass(frozen=True)
class PatientList:
    """The labels stay here: a search sees only the clinic that `applied_to` returns."""

    patients: tuple[BookingRow, ...] = field(repr=False)

    @property
    def counts(self) -> Counter[str]:
        return Counter(patient.type for patient in self.patients)

    @property
    def fixed(self) -> tuple[BookingRow, ...]:
        return tuple(patient for patient in self.patients if patient.time is not None)

    def applied_to(self, clinic: Clinic) -> Clinic:
        """The clinic with this list's counts, and its fixed times in place of any pins."""
        if problems := self._objections(clinic):
            raise InputError(problems)
        data, counts = clinic.to_data(), self.counts
        for kind in data["patient_types"]:
            times = sorted(p.time or 0 for p in self.fixed if p.type == kind["name"])
            kind.update(count=counts[kind["name"]], pinned=list(map(format_clock, times)))
        return build_clinic(data)

    def booked_in(self, schedule: Schedule) -> Schedule:
        """The schedule with a label on each appointment.

        Patients with a fixed time get it. The others get their type's times in the list's order.
        """
        if schedule.counts != self.counts:
            raise InputError(
                f"The timetable books {_counted(schedule.counts)}, but the list has "
                f"{_counted(self.counts)}. Search for a timetable for this list."
            )
        left = Counter((a.type, a.time) for a in schedule.appointments)
        left.subtract((patient.type, patient.time or 0) for patient in self.fixed)
        if lost := [f"{kind} at {format_clock(time)}" for kind, time in -left]:
            raise InputError(f"The timetable lacks these fixed times: {', '.join(lost)}.")
        free = {kind: iter([t for k, t in left.elements() if k == kind]) for kind in self.counts}
        booked = (
            Appointment.at(next(free[p.type]) if p.time is None else p.time, p.type, p.label)
            for p in self.patients
        )
        return Schedule(name=schedule.name, appointments=tuple(booked))

    def _objections(self, clinic: Clinic) -> list[Problem]:
        types, bookings = {kind.name: kind for kind in clinic.patient_types}, Bookings(clinic)
        most, taken = clinic.day.max_per_slot, Counter[float]()
        problems = []
        for patient in self.patients:
            place = f"row {patient.row}" if patient.row else ""
            if patient.type not in types:
                hint = suggestion(patient.type, types)
                problems.append(Problem(f"no patient type '{patient.type}'. {hint}", place))
            elif (time := patient.time) is not None:
                taken[time] += 1
                objection = bookings.objection(types[patient.type], time)
                if not objection and most and taken[time] > most:
                    objection = f"is already full: at most {most} may be booked at one time"
                if objection:
                    message = f"{format_clock(time)} {objection}. Change it, or leave it blank."
                    problems.append(Problem(message, place))
        return problems


def _counted(counts: Counter[str]) -> str:
    return ", ".join(f"{count} {name}" for name, count in sorted(counts.items())) or "nobody"


def load_patients(
    path: FilePath,
    clinic: Clinic,
    *,
    columns: ListColumns | None = None,
    options: ReadOptions | None = None,
    notify: Notify = warn,
) -> PatientList:
    """The list in a CSV or xlsx file. Raises InputError with every row that cannot be booked."""
    table = read_booking_table(path, clinic, columns, options)
    return patients_in(table, clinic, columns, lambda note: notify(f"{table.source}: {note}"))


def patients_in(
    table: Table, clinic: Clinic, columns: ListColumns | None, notify: Notify
) -> PatientList:
    """A patient without a label is called after their row, so that they can be found again."""
    with reading(table.source):
        entries = read_entries(table, clinic, columns, notify, timed=False)
        patients = PatientList(tuple(replace(e, label=e.label or f"Row {e.row}") for e in entries))
        patients.applied_to(clinic)
    first: dict[str, int] = {}
    twice = [
        (first[e.label], e.row)
        for e in patients.patients
        if first.setdefault(e.label, e.row) != e.row
    ]
    if twice:
        rows = "; ".join(f"{one} and {other}" for one, other in twice[:5])
        notify(f"Rows {rows} have the same label. Each row is booked.")
    return patients
