"""The PDF report of a simulation or a search."""

from collections.abc import Iterable

from clinic_scheduler.files.atomic import FilePath
from clinic_scheduler.present import headline, readable
from clinic_scheduler.present.assumptions import assumptions
from clinic_scheduler.present.charts.catalogue import chart
from clinic_scheduler.present.charts.palette import LIGHT
from clinic_scheduler.present.measures import LONG_WAITS, MEAN_WAIT, P90_WAIT
from clinic_scheduler.present.pdf.pages import Flow, Page, save_pdf
from clinic_scheduler.present.readable import Result
from clinic_scheduler.studies.optimize import Optimization
from clinic_scheduler.version import __version__

_CAVEAT = (
    "The figures come from a simulation, and are only as good as these assumptions. The 95% "
    "intervals allow for chance among the simulated days, not for errors in the assumptions."
)


def save_report(result: Result, path: FilePath, *, notes: Iterable[str] = ()) -> None:
    """Save the timetable, measures, charts and assumptions as a PDF, with no patient's label.

    Args:
        result: What `simulate`, `optimize` or `book` returned.
        path: The PDF file.
        notes: Sentences for the first page, such as the saving against the current schedule.

    Example:
        >>> save_report(best, "report.pdf", notes=["For the meeting on Monday."])
    """
    save_pdf(report_pages(result, notes=notes), path, title=result.clinic.name)


def report_pages(result: Result, *, notes: Iterable[str] = ()) -> list[Page]:
    """A figure for each sheet of A4."""
    flow = Flow()
    _opening(flow, result, notes)
    for name in ("timetable", "cost-by-cause", "daily-costs"):
        flow.chart(chart(result, name))
    if result.results.waits_by_appointment or result.results.walk_in_waits:
        flow.section("Patients")
        flow.table(readable.timetable_listing(result))
        flow.table(readable.waits_listing(result))
        flow.table(readable.provider_listing(result))
    if result.results.waits_by_appointment:
        flow.chart(chart(result, "wait-by-appointment"))
    flow.section("Staff and equipment" if result.results.equipment else "Staff")
    flow.chart(chart(result, "utilisation"))
    flow.table(readable.staff_listing(result))
    flow.table(readable.equipment_listing(result))
    flow.section("Two of the simulated days")
    for name in ("typical-day", "bad-day"):
        flow.chart(chart(result, name))
    if isinstance(result, Optimization):
        flow.section("The search")
        flow.chart(chart(result, "agent-costs"))
        flow.chart(chart(result, "search-memory"))
    flow.section("Assumptions")
    flow.text(_CAVEAT)
    for listing in assumptions(result.clinic):
        flow.table(listing)
    maker = f"Clinic Scheduler {__version__}, seed {readable.simulation_of(result).seed}"
    for number, page in enumerate(flow.pages, start=1):
        page.sign(result.clinic.name, f"{maker}, page {number} of {len(flow.pages)}")
    return flow.pages


def _opening(flow: Flow, result: Result, notes: Iterable[str]) -> None:
    flow.text(result.clinic.name, 19, bold=True)
    flow.text(result.schedule.name, 11, colour=LIGHT.muted)
    flow.text(headline.average_day(result.results), 11.5, bold=True)
    for warning in result.warnings:
        flow.text(warning, colour=LIGHT.warning, bold=True)
    waits, long_wait = result.results.waits, result.clinic.long_wait
    if waits.patients:
        mean, p90, share = (m.figure(m.of_part(waits)) for m in (MEAN_WAIT, P90_WAIT, LONG_WAITS))
        flow.text(
            f"Booked patients wait {mean} minutes on average; {P90_WAIT.name} {p90} minutes, "
            f"and {share} over {long_wait:g}."
        )
    for sentence in (
        *notes,
        *headline.daily_cost(result.clinic, result.results),
        *readable.findings(result),
    ):
        if not any(sentence in warning for warning in result.warnings):
            flow.text(sentence)
    flow.text(readable.provenance(result), 8.5, colour=LIGHT.muted)
