"""`book`: a time for each patient on a list."""

from pathlib import Path
from typing import Annotated

import typer

from clinic_scheduler.cli import terminal
from clinic_scheduler.cli.inputs import open_clinic
from clinic_scheduler.cli.options import (
    ClinicName,
    Days,
    EffortName,
    EngineOption,
    Jobs,
    Json,
    Seed,
    Tables,
    file_option,
)
from clinic_scheduler.cli.progress import watching
from clinic_scheduler.cli.reading import reads_tables
from clinic_scheduler.cli.results import Exports, Report, Wall, hand_over
from clinic_scheduler.files.options import ListColumns, ReadOptions
from clinic_scheduler.studies.settings import check_run

_LIST_HELP = "A CSV or xlsx file with the columns patient, type and, for fixed times, time."


@reads_tables
def book(
    clinic: ClinicName,
    patients: Annotated[Path, typer.Argument(metavar="LIST", help=_LIST_HELP, readable=False)],
    output: Annotated[Path, file_option("--output", "Save the list with times (.csv, .xlsx).")],
    wall: Wall = None,
    report: Report = None,
    tables: Tables = None,
    as_json: Json = False,
    effort: EffortName = "normal",
    time_limit: Annotated[
        float | None, typer.Option("--time-limit", metavar="SECONDS", help="Stop by then.")
    ] = None,
    days: Days = None,
    seed: Seed = 0,
    engine: EngineOption = "compiled",
    jobs: Jobs = None,
    *,
    columns: ListColumns,
    reading: ReadOptions,
) -> None:
    """Give each patient on a list a time.

    The list sets the clinic's counts and pins for this run. Ctrl-C gives the best so far.
    """
    check_run(days=days, seed=seed, engine=engine, jobs=jobs)
    described, clinic_file = open_clinic(clinic)
    from clinic_scheduler.files.patient_list import load_patients

    listed = load_patients(
        patients, described, columns=columns, options=reading, notify=terminal.warn
    )
    files = {"schedule": output, "wall": wall, "report": report, "tables": tables}
    exports = Exports(searched=True, charts=None, event_log=None, **files)
    exports.check(inputs=(clinic_file, patients))
    with watching("Searching") as watch:
        from clinic_scheduler.studies import book as study

        run = {"days": days, "seed": seed, "engine": engine, "jobs": jobs}
        watched = {"time_limit": time_limit, "progress": watch.progress, "cancel": watch.cancel}
        found = study.book(described, listed, effort=effort, **run, **watched)
    hand_over(found, exports, as_json=as_json)
