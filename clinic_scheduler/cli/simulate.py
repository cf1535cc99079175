"""`simulate`: what a given schedule costs."""

from typing import Annotated

import typer

import clinic_scheduler as api
from clinic_scheduler.cli.inputs import SCHEDULE_HELP, open_clinic, open_schedule
from clinic_scheduler.cli.options import (
    ClinicName,
    Run,
    bundled_options,
)
from clinic_scheduler.cli.progress import watching
from clinic_scheduler.cli.results import Exports
from clinic_scheduler.cli.terminal import warn
from clinic_scheduler.files.options import ListColumns, ReadOptions


@bundled_options
def simulate(
    clinic: ClinicName,
    schedule: Annotated[str, typer.Argument(metavar="SCHEDULE", help=SCHEDULE_HELP)],
    *,
    exports: Exports,
    run: Run,
    columns: ListColumns,
    reading: ReadOptions,
) -> None:
    """Show what a schedule costs, and who waits."""
    described, clinic_file = open_clinic(clinic)
    booked, schedule_file = open_schedule(schedule, described, columns, reading)
    exports.check(described, inputs=(clinic_file, schedule_file))
    with watching("Simulating") as watch:
        result = api.simulate(
            described, booked, **vars(run), progress=watch.progress, cancel=watch.cancel
        )
    if watch.cancel():
        warn(f"Stopped. The figures rest on the {result.results.days:,} days simulated so far.")
    exports.hand_over(result)
