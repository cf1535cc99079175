"""From what was typed to a clinic."""

from pathlib import Path
from typing import TYPE_CHECKING

from clinic_scheduler.bundled import examples
from clinic_scheduler.cli import terminal
from simulation.problems import InputError, suggestion

if TYPE_CHECKING:
    from simulation.clinic import Clinic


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
