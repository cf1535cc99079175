"""What `compare` and `what-if` both print and save."""

from collections.abc import Callable, Iterable, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import clinic_scheduler as api
from clinic_scheduler.cli import terminal
from clinic_scheduler.cli.options import file_option
from clinic_scheduler.cli.outputs import check_outputs, write_outputs
from clinic_scheduler.files.table_export import ENDINGS
from clinic_scheduler.present.formats import cell_text

if TYPE_CHECKING:
    from pandas import DataFrame

    from clinic_scheduler.studies.compare import Comparison
    from clinic_scheduler.studies.what_if import Capacity, WhatIf

TableFile = Annotated[Path | None, file_option("--table", "Save the whole table (.csv, .xlsx).")]
ChartFile = Annotated[Path | None, file_option("--chart", "Save the chart (.png, .svg).")]


class StudyFiles:
    """Checked at once, before any work is done."""

    def __init__(
        self, table: Path | None, chart: Path | None, inputs: Iterable[Path | None]
    ) -> None:
        check_outputs([(table, ENDINGS), (chart, (".png", ".svg"))], inputs=inputs)
        self._table, self._chart = table, chart

    def hand_over(
        self, result: "Comparison | WhatIf | Capacity", show: Callable[[], None] | None
    ) -> None:
        """Print the result by `show`, or else as JSON, and then save the files."""
        if show:
            show()
        else:
            terminal.show_json(result.to_json())
        for warning in result.warnings:
            terminal.warn(warning)
        write_outputs(
            [
                (self._table, lambda path: api.save_table(result.to_frame(), path)),
                (self._chart, lambda path: api.save_chart(result.chart(), path)),
            ]
        )


def show_frame(title: str, frame: "DataFrame", *, apart: Sequence[str] = ()) -> None:
    """The columns named in `apart` hold long text, which goes under the row's first cell."""
    header = [str(name) for name in frame.columns if name not in apart]
    rows = []
    for row in frame.to_dict("records"):
        cells = [cell_text(row[name], name) for name in header]
        remarks = filter(None, (cell_text(row.get(name), name) for name in apart))
        rows.append(["\n  ".join([cells[0], *remarks]), *cells[1:]])
    terminal.show_table(title, [name.replace(" (", "\n(") for name in header], rows)
