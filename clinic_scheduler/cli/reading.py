"""The options of every command that reads a table. The readers' messages name them."""

import dataclasses
import functools
import inspect
from collections.abc import Callable
from typing import Annotated, Any

import typer

from clinic_scheduler.files.options import DecimalMark, ListColumns, ReadOptions, TimeStyle


def _option(kind: Any, flag: str, metavar: str | None, meaning: str) -> Any:
    return Annotated[kind | None, typer.Option(flag, metavar=metavar, help=meaning)]


_OPTIONS: dict[type, dict[str, Any]] = {
    ListColumns: {
        name: _option(str, f"--{name}-column", "COLUMN", f"The column that holds each {what}.")
        for name, what in (("time", "time"), ("type", "patient type"), ("patient", "label"))
    },
    ReadOptions: {
        "sheet": _option(str, "--sheet", "NAME", "The workbook's sheet that holds the table."),
        "header_row": _option(int, "--header-row", "N", "The row of column names; 0 for none."),
        "encoding": _option(str, "--encoding", "NAME", "A CSV's encoding, such as cp1250."),
        "separator": _option(str, "--separator", "MARK", "What is between cells: , ; | or tab."),
        "decimal": _option(DecimalMark, "--decimal", None, "The decimal mark in numbers."),
        "times": _option(TimeStyle, "--times", None, "9.30 is 09:30 (dotted) or 09:18 (decimal)."),
    },
}


def reads_tables(command: Callable[..., None]) -> Callable[..., None]:
    """Turn a command's keyword-only `ReadOptions` and `ListColumns` into an option a field."""
    parameters = inspect.signature(command).parameters.values()
    bundles = {p.name: p.annotation for p in parameters if p.annotation in _OPTIONS}
    spread = [p for p in parameters if p.name not in bundles] + [
        inspect.Parameter(
            f"{name}_{field}", inspect.Parameter.KEYWORD_ONLY, default=None, annotation=option
        )
        for name, kind in bundles.items()
        for field, option in _OPTIONS[kind].items()
    ]

    @functools.wraps(command)
    def gathering(**given: Any) -> None:
        for name, kind in bundles.items():
            fields = (field.name for field in dataclasses.fields(kind))
            given[name] = kind(**{field: given.pop(f"{name}_{field}") for field in fields})
        command(**given)

    gathering.__annotations__ = {parameter.name: parameter.annotation for parameter in spread}
    gathering.__dict__["__signature__"] = inspect.Signature(spread)
    return gathering
