"""From what was typed to a clinic or a schedule."""

from pathlib import Path
from typing import TYPE_CHECKING

from clinic_scheduler.bundled import examples
from clinic_scheduler.cli import terminal
from simulation.description.problems import InputError, suggestion

if TYPE_CHECKING:
    from clinic_scheduler.files.options import ListColumns, ReadOptions
    from simulation.description.clinic import Clinic
    from simulation.description.schedule import Schedule

SCHEDULE_HELP = "A CSV or xlsx file, or the name of a schedule saved in the clinic."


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


def open_clinic(name: str) -> tuple["Clinic", Path]:
    """The clinic and its file, which no output may overwrite."""
    path = clinic_path(name)
    from clinic_scheduler.files.clinic_file import load_clinic

    return load_clinic(path, notify=terminal.warn), path


def open_schedule(
    name: str, clinic: "Clinic", columns: "ListColumns", options: "ReadOptions"
) -> tuple["Schedule", Path | None]:
    """The schedule in that file, with the file, or else the clinic's own schedule of that name."""
    path, saved = Path(name), {schedule.name: schedule for schedule in clinic.schedules}
    if saved and not path.is_file():
        if name in saved:
            return saved[name], None
        if path.name == name and not path.suffix:
            raise InputError(f"There is no file or schedule '{name}'. {suggestion(name, saved)}")
    from clinic_scheduler.files.schedule_file import load_schedule

    return load_schedule(path, clinic, columns=columns, options=options, notify=terminal.warn), path
