"""`python -m optimizer`: D-MPS, Co-MPS and TSP-MPS on the thesis's test problems."""

from enum import StrEnum
from functools import partial
from pathlib import Path
from typing import Annotated

import typer

from optimizer.terminal import Run, plain_errors

app = typer.Typer(
    help="Mode Pursuing Sampling on test problems. Ctrl-C prints the best found so far.",
    add_completion=False,
    no_args_is_help=True,
    pretty_exceptions_enable=False,
)

Seed = Annotated[int, typer.Option(min=0, help="The same seed gives the same output.")]
Evaluations = Annotated[int | None, typer.Option(min=1, help="Stop after this many evaluations.")]
Published = Annotated[bool, typer.Option("--published", help="Use the thesis's own method.")]
Changes = Annotated[
    list[str] | None,
    typer.Option("--set", metavar="NAME=VALUE", help="Change a parameter. May be repeated."),
]
Json = Annotated[bool, typer.Option("--json", help="Print one JSON object.")]


class DesignName(StrEnum):
    CAMEL = "camel"
    GEAR = "gear"
    VESSEL = "vessel"


@app.command()
def design(
    problem: DesignName,
    seed: Seed = 0,
    evaluations: Evaluations = None,
    published: Published = False,
    changes: Changes = None,
    json: Json = False,
) -> None:
    """Solve a design problem with D-MPS, by default in as many evaluations as the thesis."""
    from optimizer.d_mps import DesignParameters, d_mps
    from optimizer.d_mps.designs import DESIGNS

    with plain_errors():
        chosen = DESIGNS[problem]
        search = partial(d_mps, chosen.variables, chosen.cost, feasible=chosen.feasible)
        run = Run(seed, evaluations or chosen.evaluations, changes or [], json)
        result = run.search(search, chosen.published if published else DesignParameters())
        words = [f"{name} = {x:g}" for name, x in zip(chosen.names, result.solution, strict=True)]
        run.show(result, "Cost", list(result.solution), "Design: " + ", ".join(words))


@app.command()
def tardiness(
    file: Annotated[Path, typer.Argument(help="A CSV of jobs, or with --size an OR-Library file.")],
    size: Annotated[int | None, typer.Option(min=1, help="Jobs in each instance.")] = None,
    instance: Annotated[int, typer.Option(min=1, help="Which instance, counted from 1.")] = 1,
    seed: Seed = 0,
    evaluations: Evaluations = None,
    published: Published = False,
    changes: Changes = None,
    json: Json = False,
) -> None:
    """Order jobs on one machine for the least weighted tardiness, with Co-MPS."""
    from optimizer import co_mps

    with plain_errors():
        instances = co_mps.read_orlib(file, size) if size else (co_mps.read_jobs(file),)
        if instance > len(instances):
            raise ValueError(f"{file}: there is no instance {instance}; it has {len(instances)}.")
        jobs = instances[instance - 1]
        problem = co_mps.tardiness(jobs)
        run = Run(seed, evaluations, changes or [], json)
        result = run.search(
            partial(co_mps.co_mps, problem),
            co_mps.published_parameters(problem.size) if published else co_mps.DEFAULTS,
        )
        names = [(jobs.names and jobs.names[job]) or str(job + 1) for job in result.solution]
        numbers = [job + 1 for job in result.solution]
        run.show(result, "Weighted tardiness", numbers, "Order: " + ", ".join(names), names=names)


@app.command()
def tsp(
    file: Annotated[Path, typer.Argument(help="A symmetric TSPLIB file.")],
    seed: Seed = 0,
    evaluations: Evaluations = None,
    published: Published = False,
    changes: Changes = None,
    json: Json = False,
) -> None:
    """Find a short round trip with TSP-MPS."""
    from optimizer import tsp_mps

    with plain_errors():
        problem = tsp_mps.round_trip(tsp_mps.read_tsplib(file))
        run = Run(seed, evaluations, changes or [], json)
        result = run.search(
            partial(tsp_mps.tsp_mps, problem),
            tsp_mps.published_parameters(problem.size) if published else tsp_mps.DEFAULTS,
        )
        cities = [city + 1 for city in result.solution]
        run.show(result, "Length", cities, "Tour: " + " ".join(map(str, cities)))
