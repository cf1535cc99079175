"""From what was typed to a clinic or a schedule."""

from pathlib import Path

import clinic_scheduler as api
from clinic_scheduler.bundled import examples
from clinic_scheduler.cli import terminal
from simulation.description.problems import InputError, suggestion

SCHEDULE_HELP = "A CSV file or workbook, or the name of a schedule saved in the clinic."


def clinic_path(name: str) -> Path:
    """The file of that name if there is one, or else the example of that name."""
    path, known = Path(name), examples()
    if path.is_file():
        return path
    if name in known:
        return known[name]
    if path.name == name and not path.suffix and not path.exists():
        raise InputError(f"There is no file or example '{name}'. {suggestion(name, known)}")
    return path


def open_clinic(name: str) -> tuple["api.Clinic", Path]:
    """The clinic and its file, which no output may overwrite."""
    path = clinic_path(name)
    return api.load_clinic(path, notify=terminal.warn), path


def open_schedule(
    name: str,
    clinic: "api.Clinic",
    columns: "api.ListColumns",
    options: "api.ReadOptions",
    *,
    week: bool = False,
) -> tuple["api.Schedule", Path | None]:
    """The schedule in that file, with the file, or else the clinic's own schedule of that name."""
    path, saved = Path(name), {schedule.name: schedule for schedule in clinic.schedules}
    if saved and not path.is_file():
        if name in saved:
            return saved[name], None
        if path.name == name and not path.suffix:
            raise InputError(f"There is no file or schedule '{name}'. {suggestion(name, saved)}")
    read = api.load_schedule(
        path, clinic, columns=columns, options=options, notify=terminal.warn, week=week
    )
    return read, path
