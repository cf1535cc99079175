"""`simulate`: what a given schedule costs."""

from typing import Annotated

import typer

from clinic_scheduler.cli.inputs import SCHEDULE_HELP, open_clinic, open_schedule
from clinic_scheduler.cli.options import ClinicName, Days, EngineOption, Jobs, Json, Seed, Tables
from clinic_scheduler.cli.progress import watching
from clinic_scheduler.cli.reading import reads_tables
from clinic_scheduler.cli.results import Charts, EventLog, Exports, Report, Wall, hand_over
from clinic_scheduler.cli.terminal import warn
from clinic_scheduler.files.options import ListColumns, ReadOptions
from clinic_scheduler.studies.settings import check_run


@reads_tables
def simulate(
    clinic: ClinicName,
    schedule: Annotated[str, typer.Argument(metavar="SCHEDULE", help=SCHEDULE_HELP)],
    days: Days = None,
    seed: Seed = 0,
    engine: EngineOption = "compiled",
    jobs: Jobs = None,
    as_json: Json = False,
    report: Report = None,
    wall: Wall = None,
    tables: Tables = None,
    charts: Charts = None,
    event_log: EventLog = None,
    *,
    columns: ListColumns,
    reading: ReadOptions,
) -> None:
    """Show what a schedule costs, and who waits."""
    check_run(days=days, seed=seed, engine=engine, jobs=jobs)
    described, clinic_file = open_clinic(clinic)
    booked, schedule_file = open_schedule(schedule, described, columns, reading)
    exports = Exports(
        searched=False, report=report, wall=wall, tables=tables, charts=charts, event_log=event_log
    )
    exports.check(inputs=(clinic_file, schedule_file))
    with watching("Simulating") as watch:
        from clinic_scheduler.studies import simulate as study

        result = study.simulate(
            described,
            booked,
            days=days,
            seed=seed,
            engine=engine,
            jobs=jobs,
            progress=watch.progress,
            cancel=watch.cancel,
        )
    if watch.cancel():
        warn(f"Stopped. The figures rest on the {result.results.days:,} days simulated so far.")
    hand_over(result, exports, as_json=as_json)
