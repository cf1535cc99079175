"""`optimize`: find the best schedule."""

from collections.abc import Sequence
from dataclasses import fields, replace
from pathlib import Path
from typing import Annotated, Any

import typer

import clinic_scheduler as api
from clinic_scheduler.bundled import THESIS_CLINIC, examples
from clinic_scheduler.cli.inputs import SCHEDULE_HELP, open_clinic, open_schedule
from clinic_scheduler.cli.options import (
    CLINIC_HELP,
    EffortName,
    Run,
    TimeLimit,
    bundled_options,
    file_option,
    option,
)
from clinic_scheduler.cli.progress import watching
from clinic_scheduler.cli.results import Exports
from clinic_scheduler.files.options import ListColumns, ReadOptions
from clinic_scheduler.studies.settings import Method, check_choice
from optimizer.as_mps.parameters import PublishedParameters
from simulation.description.problems import InputError

_SETTINGS = {item.name: item for item in fields(PublishedParameters)}
_PARAMETER_HELP = "A setting of as-mps-2007. Repeat it for several.\n\n" + "\n\n".join(
    f"{name}={item.default:g}: {item.metadata['help']}" for name, item in _SETTINGS.items()
)


@bundled_options
def optimize(
    clinic: Annotated[
        str | None,
        typer.Argument(metavar="CLINIC", help=f"{CLINIC_HELP}  [default: {THESIS_CLINIC}]"),
    ] = None,
    output: Annotated[
        Path | None, file_option("--output", "Save the schedule (.csv, .xlsx).")
    ] = None,
    current: Annotated[
        str | None,
        option("--current", "SCHEDULE", f"Start from it too, and show the saving. {SCHEDULE_HELP}"),
    ] = None,
    effort: EffortName = "normal",
    time_limit: TimeLimit = None,
    method: Annotated[
        Method, option("--method", None, "as-mps-2007 is the method as published.")
    ] = "as-mps",
    evaluations: Annotated[
        int | None, option("--evaluations", "N", "Search on at most N x D simulated days.")
    ] = None,
    days_per_evaluation: Annotated[
        int | None, option("--days-per-evaluation", "D", "See --evaluations.")
    ] = None,
    parameter: Annotated[
        list[str] | None, option("--parameter", "NAME=VALUE", _PARAMETER_HELP)
    ] = None,
    *,
    exports: Exports,
    run: Run,
    columns: ListColumns,
    reading: ReadOptions,
) -> None:
    """Find the best schedule for a clinic.

    Ctrl-C stops the search and gives the best schedule so far.
    """
    parameters = _parameters(parameter, method) if parameter else None
    described, clinic_file = open_clinic(
        str(examples()[THESIS_CLINIC]) if clinic is None else clinic
    )
    old, old_file = open_schedule(current, described, columns, reading) if current else (None, None)
    exports = replace(exports, searched=True, schedule=output)
    exports.check(described, inputs=(clinic_file, old_file))
    with watching("Searching") as watch:
        found = api.optimize(
            described,
            method=method,
            effort=effort,
            time_limit=time_limit,
            evaluations=evaluations,
            days_per_evaluation=days_per_evaluation,
            parameters=parameters,
            starts=[old] if old else [],
            progress=watch.progress,
            cancel=watch.cancel,
            **vars(run),
        )
        notes, more = [], {}
        if old:
            from clinic_scheduler.present.json import estimate_json

            same_days = replace(run, days=found.results.days)
            gain = api.difference(described, old, found.schedule, **vars(same_days))
            notes = [gain.sentence()]
            if old.counts != found.schedule.counts:
                notes.append("The two book different numbers of patients.")
            more = {
                "current_cost": estimate_json(gain.before),
                "saving": estimate_json(gain.saving),
            }
    exports.hand_over(found, notes, more)


def _parameters(settings: Sequence[str], method: Method) -> PublishedParameters:
    if method != "as-mps-2007":
        raise InputError("--parameter sets the published method. Add --method as-mps-2007.")
    values: dict[str, Any] = {}
    for setting in settings:
        name, equals, text = setting.partition("=")
        name = name.strip().replace("-", "_")
        if not equals:
            raise InputError(f"--parameter {setting}: write NAME=VALUE, like iterations=20.")
        check_choice("parameter", name, list(_SETTINGS))
        if name in values:
            raise InputError(f"--parameter {name} is given twice. Remove one.")
        try:
            values[name] = (int if _SETTINGS[name].type is int else float)(text)
        except ValueError:
            values[name] = text  # The parameters' own check says what it must be.
    try:
        return PublishedParameters(**values)
    except ValueError as error:
        raise InputError(f"--parameter {error}") from None
