"""The arguments and options that several commands share."""

from pathlib import Path
from typing import Annotated

import typer

from clinic_scheduler.studies.settings import Effort, EngineName

CLINIC_HELP = "A clinic file, or the name of an example (see the command 'examples')."

ClinicName = Annotated[str, typer.Argument(metavar="CLINIC", help=CLINIC_HELP)]
Seed = Annotated[
    int, typer.Option("--seed", metavar="S", help="The same seed gives the same result.")
]
EngineOption = Annotated[
    EngineName, typer.Option("--engine", help="Both give the same numbers; compiled is far faster.")
]
EffortName = Annotated[Effort, typer.Option("--effort", help="How long to search.")]
Jobs = Annotated[
    int | None, typer.Option("--jobs", metavar="N", help="Use at most N cores.  [default: all]")
]
Days = Annotated[
    int | None,
    typer.Option(
        "--days",
        metavar="N",
        help="Fresh days behind the figures.  [default: 20,000, or fewer for a large clinic]",
    ),
]
Json = Annotated[bool, typer.Option("--json", help="Print the result as one JSON object.")]


def file_option(flag: str, meaning: str) -> typer.models.OptionInfo:
    """For `Annotated[Path | None, ...]`. The product's own checks name what is wrong with it."""
    option: typer.models.OptionInfo = typer.Option(
        flag, metavar="FILE", help=meaning, readable=False
    )
    return option


Tables = Annotated[
    Path | None, file_option("--tables", "Save every table: one .xlsx, or a .csv for each.")
]
