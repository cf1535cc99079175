"""A result as pandas tables. Units are in the headers, and no figure is rounded."""

from collections.abc import Callable, Iterator

from pandas import DataFrame

from clinic_scheduler.present.readable import Result, in_unit, simulation_of, wait_groups
from clinic_scheduler.studies.optimize import Optimization
from clinic_scheduler.version import __version__
from simulation.description.clinic import Clinic
from simulation.description.clock import DAY_END, format_clock
from simulation.results.day_log import DayLog, Visit
from simulation.results.measures import CAUSES, Waits

_LABEL = "Patient"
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
    yield from _wait_cells(clinic, results.waits).items()
    yield "Staff idle (min per day)", sum(results.idle.values())
    yield "Staff overtime (min per day)", sum(results.overtime.values())
    if "walk_in_waiting" in results.cost_by_cause:
        yield "Walk-ins' waiting (min per day)", results.walk_in_waiting
    if "lateness" in results.cost_by_cause:
        yield "Leaving after the due time (min per day)", results.lateness
    yield "Mean finishing time", format_clock(round(results.finish.mean))
    yield "90th percentile of finishing time", format_clock(results.finish.p90)
    yield "Days past closing (%)", 100 * results.finish.past_closing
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


def _wait_cells(clinic: Clinic, waits: Waits) -> dict[str, float]:
    return {
        "Mean wait (min)": waits.mean,
        "90th percentile wait (min)": waits.p90,
        f"Waiting over {clinic.long_wait:g} min (%)": 100 * waits.long_share,
        "Mean visit (min)": waits.visit,
    }


def _without_empty_labels(frame: DataFrame) -> DataFrame:
    return frame if frame[_LABEL].any() else frame.drop(columns=_LABEL)


def timetable_table(result: Result) -> DataFrame:
    """Saved on its own, it reads back as the schedule."""
    clinic, results = result.clinic, result.results
    rows = [
        (booked.clock, booked.type, booked.patient, *_wait_cells(clinic, waits).values())
        for booked, waits in results.waits_by_appointment
    ]
    columns = ["Time", "Type", _LABEL, *_wait_cells(clinic, results.waits)]
    return _without_empty_labels(DataFrame(rows, columns=columns))


def cost_table(result: Result) -> DataFrame:
    costs = {CAUSES[cause]: cost for cause, cost in result.results.cost_by_cause.items()}
    total = result.cost
    rows = [
        (name, cost.mean, cost.low, cost.high, 100 * cost.mean / total.mean if total.mean else None)
        for name, cost in {**costs, "Total": total}.items()
    ]
    currency = result.clinic.costs.currency
    amounts = [in_unit(name, currency) for name in ("Cost per day", "95% low", "95% high")]
    return DataFrame(rows, columns=["Cause", *amounts, "Share (%)"])


def waits_table(result: Result) -> DataFrame:
    clinic = result.clinic
    rows = [(name, w.patients, *_wait_cells(clinic, w).values()) for name, w in wait_groups(result)]
    columns = ["Patient type", "Patients per day", *_wait_cells(clinic, result.results.waits)]
    return DataFrame(rows, columns=columns)


def staff_table(result: Result) -> DataFrame:
    rows = [
        (m.name, m.role, 100 * m.utilisation, m.duty, m.serving, m.idle, m.overtime, m.away)
        for m in result.results.staff
    ]
    spent = [f"{name} (min)" for name in ("Duty", "With patients", "Idle", "Overtime", "Away")]
    return DataFrame(rows, columns=["Person", "Role", "Utilisation (%)", *spent])


def history_table(found: Optimization) -> DataFrame:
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
    return _without_empty_labels(frame)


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
    return [*_OF_SIMULATION, *([_HISTORY] if searched else [])]


def result_tables(result: Result) -> dict[str, DataFrame]:
    """Every table of what `simulate` or `optimize` returned, by title."""
    tables = {title: table(result) for title, table in _OF_SIMULATION.items()}
    if isinstance(result, Optimization):
        tables[_HISTORY] = history_table(result)
    return tables
