"""`gui`: open the window."""

import os
import sys
from typing import Annotated

import typer

from clinic_scheduler.cli.inputs import clinic_path
from clinic_scheduler.cli.options import CLINIC_HELP
from simulation.description.problems import InputError

_INSTEAD = "The other commands need no window: try 'clinic-scheduler optimize', or --help."
_DISPLAYS = ("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM")


def has_display() -> bool:
    """Whether a window can be shown here."""
    return sys.platform in ("win32", "darwin") or any(map(os.environ.get, _DISPLAYS))


def gui(
    clinic: Annotated[str | None, typer.Argument(metavar="CLINIC", help=CLINIC_HELP)] = None,
) -> None:
    """Open the window."""
    path = clinic_path(clinic) if clinic else None
    if not has_display():
        raise InputError(f"There is no display to open the window on. {_INSTEAD}")
    try:
        from clinic_scheduler.gui.app import run
    except ImportError as error:
        raise InputError(f"The window cannot open: {error}. {_INSTEAD}") from error
    raise typer.Exit(run(path))
