"""Clinic Scheduler's public Python API: the names below, and no others. See docs/python.md.

Each is imported on first use, so that `import clinic_scheduler` and `--help` come at once.
"""

import importlib
from typing import Any

from clinic_scheduler.version import __version__

_HOMES = {
    "Appointment": "simulation.schedule",
    "Clinic": "simulation.clinic",
    "InputError": "simulation.problems",
    "Schedule": "simulation.schedule",
    "build_clinic": "simulation.validation",
    "PublishedParameters": "optimizer.as_mps.parameters",
    "examples": "clinic_scheduler.bundled",
    "chart": "clinic_scheduler.charts.catalogue",
    "result_tables": "clinic_scheduler.studies.tables",
    "save_report": "clinic_scheduler.files.report",
    "save_wall_timetable": "clinic_scheduler.files.report_wall",
    "save_chart": "clinic_scheduler.charts.style",
    "load_clinic": "clinic_scheduler.files.clinic_file",
    "save_clinic": "clinic_scheduler.files.clinic_file",
    "load_schedule": "clinic_scheduler.files.schedule_file",
    "save_schedule": "clinic_scheduler.files.schedule_file",
    "save_table": "clinic_scheduler.files.table_export",
    "save_tables": "clinic_scheduler.files.table_export",
    "Rule": "clinic_scheduler.studies.rules",
    "compare": "clinic_scheduler.studies.compare",
    **dict.fromkeys(("what_if", "best_staffing", "capacity"), "clinic_scheduler.studies.what_if"),
    "difference": "clinic_scheduler.studies.difference",
    "optimize": "clinic_scheduler.studies.optimize",
    "simulate": "clinic_scheduler.studies.simulate",
}
__all__ = ["__version__", *_HOMES]


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module '{__name__}' has no attribute '{name}'")
    return getattr(importlib.import_module(_HOMES[name]), name)


def __dir__() -> list[str]:
    return __all__
