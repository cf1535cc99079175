"""What `simulate` and `optimize` print and save."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import clinic_scheduler as api
from clinic_scheduler.cli import terminal
from clinic_scheduler.cli.options import Bundle, Json, Tables, file_option
from clinic_scheduler.cli.outputs import (
    Output,
    Writer,
    check_outputs,
    print_and_save,
)
from clinic_scheduler.files.table_export import ENDINGS

if TYPE_CHECKING:
    from clinic_scheduler.files.patient_list import PatientList
    from clinic_scheduler.present.readable import Result

_PICTURES = (".png", ".svg")

Report = Annotated[Path | None, file_option("--report", "Save a report with charts (.pdf).")]
Wall = Annotated[
    Path | None, file_option("--timetable", "Save a one-page timetable (.pdf, .png, .svg).")
]
Charts = Annotated[
    Path | None, file_option("--charts", "Save every chart: c.png or c.svg gives c-NAME files.")
]
EventLog = Annotated[
    Path | None, file_option("--event-log", "Save a typical day's events (.csv, .xlsx).")
]


@dataclass(frozen=True)
class Exports(Bundle):
    """The forms in which a result was asked for. A command sets the last three fields itself."""

    report: Report = None
    wall: Wall = None
    tables: Tables = None
    charts: Charts = None
    event_log: EventLog = None
    as_json: Json = False
    schedule: Path | None = None
    patients: "PatientList | None" = None
    """The list whose other columns are saved with the schedule."""
    searched: bool = False
    """Adds the search's own charts and table."""

    def check(self, clinic: "api.Clinic", inputs: Iterable[Path | None]) -> None:
        """Refuse, before any work is done, a file that cannot be written or is an input."""
        outputs: list[Output] = [
            (self.schedule, ENDINGS),
            (self.report, (".pdf",)),
            (self.wall, (".pdf", *_PICTURES)),
            (self.event_log, ENDINGS),
        ]
        outputs += [(path, ENDINGS) for path in self._table_files(clinic).values() or [self.tables]]
        outputs += [(path, _PICTURES) for path in self._chart_files().values() or [self.charts]]
        check_outputs(outputs, inputs=inputs)

    def hand_over(
        self, result: "Result", notes: Sequence[str] = (), more: Mapping[str, Any] | None = None
    ) -> None:
        """Print the result, with `notes` in words or `more` in JSON, and save the files."""
        clinic, schedule = result.clinic, result.schedule
        writers: list[Writer] = [
            (self.schedule, lambda path: api.save_schedule(schedule, path, patients=self.patients)),
            (self.wall, lambda path: api.save_wall_timetable(clinic, schedule, path)),
            (self.report, lambda path: api.save_report(result, path, notes=notes)),
            (self.tables, lambda path: api.save_tables(api.result_tables(result), path)),
            (self.event_log, lambda p: api.save_table(api.result_tables(result)["Typical day"], p)),
        ]
        writers += [(path, _chart_writer(result, n)) for n, path in self._chart_files().items()]
        show = (
            {**result.to_json(), **(more or {})} if self.as_json else lambda: _show(result, notes)
        )
        print_and_save(show, result.warnings, writers)

    def _table_files(self, clinic: "api.Clinic") -> dict[str, Path]:
        """As `save_tables` names them."""
        if not self.tables or self.tables.suffix.lower() != ".csv":
            return {}
        from clinic_scheduler.present.tables import table_titles

        return _one_each(self.tables, table_titles(clinic, searched=self.searched))

    def _chart_files(self) -> dict[str, Path]:
        if not self.charts or self.charts.suffix.lower() not in _PICTURES:
            return {}
        from clinic_scheduler.present.charts.catalogue import chart_names

        return _one_each(self.charts, chart_names(searched=self.searched))


def _one_each(path: Path, names: Iterable[str]) -> dict[str, Path]:
    return {name: path.with_stem(f"{path.stem}-{name.lower().replace(' ', '-')}") for name in names}


def _chart_writer(result: "Result", name: str) -> Callable[[Path], object]:
    return lambda path: api.save_chart(api.chart(result, name), path)


def _show(result: "Result", notes: Sequence[str]) -> None:
    from clinic_scheduler.present import headline, readable

    terminal.show(f"{result.clinic.name}: {result.schedule.name}", bold=True)
    for title, header, rows, text_columns in (
        readable.timetable_listing(result),
        readable.waits_listing(result),
        readable.provider_listing(result),
        readable.staff_listing(result),
        readable.equipment_listing(result),
        readable.cost_listing(result),
    ):
        if rows:
            terminal.show_table(title, header, rows, text_columns=text_columns)
    terminal.show()
    terminal.show(headline.average_day(result.results), bold=True)
    for sentence in (
        *notes,
        *headline.daily_cost(result.clinic, result.results),
        *readable.findings(result),
        readable.provenance(result),
    ):
        terminal.show(sentence)
