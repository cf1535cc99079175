"""A result as pandas tables. Units are in the headers, and no figure is rounded."""

from collections.abc import Callable, Iterable, Iterator, Sequence

from pandas import DataFrame

from clinic_scheduler.present import measures
from clinic_scheduler.present.formats import in_unit
from clinic_scheduler.present.measures import OF_WAITS, Measure, cells
from clinic_scheduler.present.readable import Result, cost_groups, simulation_of, wait_groups
from clinic_scheduler.studies.optimize import Optimization
from clinic_scheduler.version import __version__
from simulation.description.clinic import Clinic
from simulation.description.clock import DAY_END, format_clock
from simulation.results.day_log import DayLog, Visit

_LABEL = "Patient"
_OPTIONAL = (_LABEL, "Provider", "Weekday")
"""An appointment's columns that are left out where no row has them."""
_EVENT_COLUMNS = (
    "Number",
    "Patient type",
    _LABEL,
    "Appointment",
    "Event",
    "Step",
    "Role or delay",
    "Staff",
    "Equipment",
    "From",
    "To",
    "Length (min)",
    "Wait before (min)",
)


def summary_table(result: Result) -> DataFrame:
    """The whole clinic's figures, and what it takes to get them again."""
    return DataFrame(list(_summary(result)), columns=["Measure", "Value"], dtype=object)


def _summary(result: Result) -> Iterator[tuple[str, object]]:
    clinic, results, simulation = result.clinic, result.results, simulation_of(result)
    yield "Clinic", clinic.name
    yield "Booked patients", len(result.schedule.appointments)
    for name, amount in (
        ("Cost per day", results.cost.mean),
        ("Cost per day, 95% low", results.cost.low),
        ("Cost per day, 95% high", results.cost.high),
        ("Standard deviation of daily cost", results.cost_sd),
    ):
        yield in_unit(name, clinic.costs.currency), amount
    yield from cells(clinic, OF_WAITS, results.waits).items()
    yield in_unit(measures.TOTAL_IDLE.name, "min per day"), results.total_idle
    yield in_unit(measures.TOTAL_OVERTIME.name, "min per day"), results.total_overtime
    if "walk_in_waiting" in results.cost_by_cause:
        yield "Walk-ins' waiting (min per day)", results.walk_in_waiting
    if "lateness" in results.cost_by_cause:
        yield "Leaving after the due time (min per day)", results.lateness
    yield measures.FINISH.column(clinic), format_clock(round(results.finish.mean))
    yield measures.P90_FINISH.column(clinic), format_clock(results.finish.p90)
    yield measures.PAST_CLOSING.column(clinic), 100 * results.finish.past_closing
    if promise := results.promise:
        yield "Promise", str(promise.promise)
        yield "Promise kept", "yes" if promise.kept else "no"
        yield "Within the promised wait (%)", 100 * promise.share
        yield "Within the promised wait, lower bound (%)", 100 * promise.at_least
    yield "Fresh days", results.days
    yield "Seed", str(simulation.seed)  # Excel keeps only 15 digits of a number.
    yield "Engine", simulation.engine
    if isinstance(result, Optimization):
        yield "Method", result.method
        yield "Evaluations", result.evaluations
        yield "Days simulated by the search", result.simulated_days
    yield "Version", __version__
    yield from (("Warning", warning) for warning in result.warnings)


def _without_empty(frame: DataFrame) -> DataFrame:
    return frame.drop(columns=[n for n in _OPTIONAL if n in frame and not frame[n].any()])


def _table(
    clinic: Clinic, names: Sequence[str], shown: Sequence[Measure], rows: Iterable[Sequence[object]]
) -> DataFrame:
    """Each row holds a cell for each of the `names`, and then the part that is measured."""
    filled = [(*row[:-1], *cells(clinic, shown, row[-1]).values()) for row in rows]
    return DataFrame(filled, columns=[*names, *(measure.column(clinic) for measure in shown)])


def timetable_table(result: Result) -> DataFrame:
    """Each appointment with its waits. Saved on its own, it reads back as the schedule."""
    booked = result.results.waits_by_appointment
    rows = ((a.clock, a.type, a.patient, a.provider, a.weekday, waits) for a, waits in booked)
    return _without_empty(_table(result.clinic, ["Time", "Type", *_OPTIONAL], OF_WAITS, rows))


def cost_table(result: Result) -> DataFrame:
    """The cost of each cause, with its interval and its share of the total."""
    total, currency = result.cost, result.clinic.costs.currency
    rows = [
        (name, cost.mean, cost.low, cost.high, 100 * cost.mean / total.mean if total.mean else None)
        for name, cost in cost_groups(result)
    ]
    amounts = [in_unit(name, currency) for name in (measures.COST.released, "95% low", "95% high")]
    return DataFrame(rows, columns=["Cause", *amounts, "Share (%)"])


def waits_table(result: Result) -> DataFrame:
    """The waits of each patient type."""
    shown = (measures.PATIENTS, *OF_WAITS)
    return _table(result.clinic, ["Patient type"], shown, wait_groups(result))


def staff_table(result: Result) -> DataFrame:
    """How each member of staff spends the day."""
    rows = ((member.name, member.role, member) for member in result.results.staff)
    return _table(result.clinic, ["Person", "Role"], measures.OF_STAFF, rows)


def history_table(found: Optimization) -> DataFrame:
    """Each agent's cost by iteration of the search."""
    rows = [(p.iteration, p.agent, p.agent_class, p.cost) for p in found.history]
    cost = in_unit("Estimated cost per day", found.clinic.costs.currency)
    return DataFrame(rows, columns=["Iteration", "Agent", "Class", cost])


def event_log(log: DayLog) -> DataFrame:
    """A day's events in order of time. A patient's waits add up to their wait for the visit."""
    events = [event for visit in log.visits for event in _events_of(visit)]
    events += [
        _event("Does not come", booked.time)
        | {"Patient type": booked.type, _LABEL: booked.patient, "Appointment": booked.clock}
        for booked in log.no_shows
    ]
    events += [
        _event("Staff away", away.start, away.end)
        | {"Role or delay": away.role, "Staff": away.staff}
        for away in log.absences
    ]
    frame = DataFrame(events, columns=list(_EVENT_COLUMNS)).sort_values("From", kind="stable")
    for column in ("From", "To"):
        frame[column] = frame[column].map(_to_the_second, na_action="ignore")
    frame[_LABEL] = frame[_LABEL].fillna("")
    frame = frame.astype({"Number": "Int64", "Step": "Int64"}).reset_index(drop=True)
    return _without_empty(frame)


def _to_the_second(minutes: float) -> str:
    clock = format_clock(minutes % DAY_END if minutes < 0 else minutes)
    return clock if clock.count(":") == 2 else f"{clock}:00"


def _event(name: str, start: float, end: float | None = None) -> dict[str, object]:
    span = {} if end is None else {"To": end, "Length (min)": end - start}
    return {"Event": name, "From": start, **span}


def _events_of(visit: Visit) -> Iterator[dict[str, object]]:
    booked = visit.appointment
    who = {"Number": visit.number, "Patient type": visit.type}
    if booked:
        who |= {_LABEL: booked.patient, "Appointment": booked.clock}
    yield who | _event("Arrives" if booked else "Walks in", visit.arrives)
    if visit.enters > visit.arrives:
        yield who | _event("Gets a room", visit.enters)
    for index, step in enumerate(visit.steps):
        yield {
            **who,
            **_event("Service" if step.staff else "Delay", step.start, step.end),
            "Step": step.step,
            "Role or delay": step.title,
            "Staff": step.staff,
            "Equipment": ", ".join(step.equipment) or None,
            "Wait before (min)": step.start - step.joined if index else visit.waiting_line,
        }
    yield who | _event("Leaves", visit.leaves)


_OF_SIMULATION: dict[str, Callable[[Result], DataFrame]] = {
    "Summary": summary_table,
    "Timetable": timetable_table,
    "Cost by cause": cost_table,
    "Waits by type": waits_table,
    "Staff": staff_table,
    "Typical day": lambda result: event_log(simulation_of(result).typical_day),
    "Bad day": lambda result: event_log(simulation_of(result).bad_day),
}
_HISTORY = "Search history"


def table_titles(*, searched: bool) -> list[str]:
    """The titles that `result_tables` gives, for a simulation or for a search."""
    return [*_OF_SIMULATION, *([_HISTORY] if searched else [])]


def result_tables(result: Result) -> dict[str, DataFrame]:
    """Give every table of a result as a pandas DataFrame, by title. No figure is rounded.

    The titles are "Summary", "Timetable", "Cost by cause", "Waits by type", "Staff",
    "Typical day", "Bad day" and, after a search, "Search history".

    Args:
        result: What `simulate`, `optimize` or `book` returned.

    Example:
        >>> save_tables(result_tables(best), "tables.xlsx")
    """
    tables = {title: table(result) for title, table in _OF_SIMULATION.items()}
    if isinstance(result, Optimization):
        tables[_HISTORY] = history_table(result)
    return tables
