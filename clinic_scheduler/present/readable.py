"""A result in words and rounded figures, the same in the terminal and in the report."""

from collections import Counter
from collections.abc import Iterable, Sequence
from itertools import groupby
from textwrap import fill
from typing import NamedTuple

from clinic_scheduler.present import measures
from clinic_scheduler.present.formats import clock, counted, interval, money
from clinic_scheduler.studies.optimize import Optimization
from clinic_scheduler.studies.simulate import Simulation
from simulation.description.clinic import Clinic
from simulation.results.estimates import Estimate
from simulation.results.measures import CAUSES, Waits

Result = Simulation | Optimization

_MOST_LISTED_SINGLY = 60
_HEADING_WIDTH = 12
"""Characters, so that the table of waits fits a terminal of 80."""


class Listing(NamedTuple):
    """A table to read. The first `text_columns` hold words, and the rest figures."""

    title: str
    header: Sequence[str]
    rows: Sequence[Sequence[str]]
    text_columns: int = 1


def simulation_of(result: Result) -> Simulation:
    """The simulation itself, or the one behind a search's figures."""
    return result.simulation if isinstance(result, Optimization) else result


def staff_names(clinic: Clinic) -> list[str]:
    """Each member's name, with the role where the name does not already tell it."""
    return [
        member.name
        if role.name.casefold() in member.name.casefold()
        else f"{member.name} ({role.name})"
        for role, member in clinic.staff
    ]


def tallied(types: Iterable[str]) -> dict[str, str]:
    """For each type among them, its name with its number if that is more than one."""
    return {name: name if n == 1 else f"{n} × {name}" for name, n in Counter(types).items()}


def headline(result: Result) -> str:
    """What a day costs, in a sentence."""
    cost, currency = result.cost, result.clinic.costs.currency
    mean = money(cost.mean, currency)
    if result.results.days == 1:
        return f"The one simulated day cost {mean}."
    return f"An average day costs {mean} {interval(cost.mean, cost.margin, currency)}."


def provenance(result: Result) -> str:
    """What stands behind the figures, and what it takes to get them again."""
    simulation = simulation_of(result)
    figures = (
        f"Figures from {counted(result.results.days, 'fresh simulated day')}; "
        f"seed {simulation.seed}, {simulation.engine} engine."
    )
    if not isinstance(result, Optimization):
        return figures
    return (
        f"Found by {result.method} in {counted(result.evaluations, 'evaluation')} "
        f"({counted(result.simulated_days, 'simulated day')}). {figures}"
    )


def timetable_listing(result: Result) -> Listing:
    """A row for each patient, or on a long day for each time. It shows no patient's label."""
    booked, mean_wait = (
        result.results.waits_by_appointment,
        measures.MEAN_WAIT.heading(result.clinic),
    )
    if len(booked) <= _MOST_LISTED_SINGLY:
        header = ("Time", "Patient type", mean_wait, measures.P90_WAIT.heading(result.clinic))
        rows = [
            [clock(a.time), a.type, *_figures((measures.MEAN_WAIT, measures.P90_WAIT), w)]
            for a, w in booked
        ]
        return Listing("Timetable", header, rows, 2)
    rows = []
    for time, group in groupby(booked, key=lambda pair: pair[0].time):
        appointments, waits = zip(*group, strict=True)
        came = sum(each.patients for each in waits)
        mean = sum(each.mean * each.patients for each in waits) / came if came else 0
        who = ", ".join(tallied(a.type for a in appointments).values())
        rows.append([clock(time), who, measures.MEAN_WAIT.figure(mean)])
    return Listing("Timetable", ("Time", "Patients", mean_wait), rows, 2)


def _figures(shown: Iterable[measures.Measure], part: object) -> list[str]:
    return [measure.figure(measure.of_part(part)) for measure in shown]


def cost_groups(result: Result) -> list[tuple[str, Estimate]]:
    """The cost of each cause, by its name for people, and then the total."""
    causes = result.results.cost_by_cause
    return [*((CAUSES[cause], cost) for cause, cost in causes.items()), ("Total", result.cost)]


def cost_listing(result: Result) -> Listing:
    """A row for each cause of cost, with no more decimals than chance leaves meaning to."""
    total = result.cost
    digits = 0 if total.margin >= 10 else 1 if total.margin >= 1 else 2
    rows = []
    for name, cost in cost_groups(result):
        mean, low, high = (money(x, "", digits) for x in (cost.mean, max(0, cost.low), cost.high))
        share = f"{cost.mean / total.mean:.0%}" if total.mean else "-"
        rows.append((name, mean, f"{low} to {high}", share))
    header = ("Cause", measures.COST.heading(result.clinic), "95% interval", "Share")
    return Listing("Cost by cause", header, rows)


def wait_groups(result: Result) -> list[tuple[str, Waits]]:
    """Each booked type, all of them together, and then the walk-ins, who are counted apart."""
    results = result.results
    groups = list(results.waits_by_type.items())
    if len(groups) > 1:
        groups.append(("All booked patients", results.waits))
    for name, waits in results.walk_in_waits.items():
        says_so = "walk" in name.casefold() and name not in results.waits_by_type
        groups.append((name if says_so else f"{name} (walk-ins)", waits))
    return groups


def waits_listing(result: Result) -> Listing:
    """A row for each of the `wait_groups`."""
    shown = (measures.PATIENTS, *measures.OF_WAITS)
    header = ("Patient type", *(fill(each.title(result.clinic), _HEADING_WIDTH) for each in shown))
    rows = [(name, *_figures(shown, waits)) for name, waits in wait_groups(result)]
    return Listing("Waiting over the whole visit (minutes)", header, rows)


def staff_listing(result: Result) -> Listing:
    """A row for each member of staff."""
    staff = result.results.staff
    shown = [measures.UTILISATION, measures.SERVING, measures.IDLE, measures.OVERTIME]
    if any(member.away for member in staff):
        shown.append(measures.AWAY)
    people = zip(staff_names(result.clinic), staff, strict=True)
    rows = [(name, *_figures(shown, member)) for name, member in people]
    return Listing("Staff (minutes a day)", ("Person", *(each.name for each in shown)), rows)


def findings(result: Result) -> list[str]:
    """Sentences on the end of the day, and on due times and the promise if there are any."""
    results = result.results
    mean, p90, late = _figures(
        (measures.FINISH, measures.P90_FINISH, measures.PAST_CLOSING), results.finish
    )
    sentences = [
        f"The last patient leaves at {mean} on average, and by {p90} on 9 days in 10. "
        f"The day runs past closing ({clock(result.clinic.day.closes)}) on {late} of days."
    ]
    if "lateness" in results.cost_by_cause:
        sentences.append(
            f"Leaving after the due time adds up to {results.lateness:,.1f} minutes a day."
        )
    if results.promise:
        sentences.append(str(results.promise))
    return sentences
