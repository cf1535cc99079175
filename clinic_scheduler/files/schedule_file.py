"""Schedules as tables: a row for each appointment."""

from pathlib import Path

from clinic_scheduler.files.atomic import FilePath
from clinic_scheduler.files.booking_table import read_booking_table, read_entries
from clinic_scheduler.files.column import one_line
from clinic_scheduler.files.options import ListColumns, ReadOptions
from clinic_scheduler.files.table import Table
from clinic_scheduler.files.table_export import save_rows
from clinic_scheduler.files.text import Notify, reading, warn
from simulation.description.clinic import Clinic
from simulation.description.limits import NAME_LENGTH
from simulation.description.schedule import Appointment, Schedule
from simulation.description.schedule_checks import check_schedule


def load_schedule(
    path: FilePath,
    clinic: Clinic,
    *,
    columns: ListColumns | None = None,
    options: ReadOptions | None = None,
    notify: Notify = warn,
) -> Schedule:
    """The schedule in a CSV or xlsx file, named after the file.

    Raises InputError with every faulty row. `notify` hears of whatever had to be assumed.
    """
    table = read_booking_table(path, clinic, columns, options)
    return schedule_in(table, clinic, columns, lambda note: notify(f"{table.source}: {note}"))


def schedule_in(
    table: Table, clinic: Clinic, columns: ListColumns | None, notify: Notify
) -> Schedule:
    with reading(table.source):
        entries = read_entries(table, clinic, columns, notify, timed=True)
        schedule = Schedule(
            name=one_line(Path(table.source).stem)[:NAME_LENGTH],
            appointments=tuple(Appointment.at(e.time or 0, e.type, e.label) for e in entries),
        )
        check_schedule(clinic, schedule)
    return schedule


def save_schedule(schedule: Schedule, path: FilePath) -> None:
    """CSV or xlsx, by the path's ending. There is a `patient` column if anyone has a label."""
    width = 3 if any(a.patient for a in schedule.appointments) else 2
    rows = [(a.clock, a.type, a.patient) for a in schedule.appointments]
    save_rows([row[:width] for row in [("time", "type", "patient"), *rows]], path, sheet="Schedule")
