"""A result in words and rounded figures, the same in the terminal and in the report."""

from collections import Counter
from collections.abc import Iterable, Sequence
from itertools import groupby
from typing import NamedTuple

from clinic_scheduler.studies.difference import money
from clinic_scheduler.studies.optimize import Optimization
from clinic_scheduler.studies.simulate import Simulation
from simulation.description.clinic import Clinic
from simulation.description.clock import format_clock
from simulation.results.estimates import Estimate
from simulation.results.measures import CAUSES, Waits

Result = Simulation | Optimization

_MOST_LISTED_SINGLY = 60


class Listing(NamedTuple):
    """A table to read. The first `text_columns` hold words, and the rest figures."""

    title: str
    header: Sequence[str]
    rows: Sequence[Sequence[str]]
    text_columns: int = 1


def simulation_of(result: Result) -> Simulation:
    return result.simulation if isinstance(result, Optimization) else result


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def in_unit(name: str, unit: str) -> str:
    return f"{name} ({unit})" if unit else name


def with_margin(cost: Estimate, currency: str) -> str:
    """As "$1,234 ± 12"."""
    digits = 0 if cost.mean >= 99.995 and cost.margin >= 0.5 else 2
    return f"{money(cost.mean, currency)} ± {cost.margin:,.{digits}f}"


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
    cost, currency = result.cost, result.clinic.costs.currency
    mean, low, high = (money(amount, currency) for amount in (cost.mean, cost.low, cost.high))
    if result.results.days == 1:
        return f"The one simulated day cost {mean}."
    return f"An average day costs {mean} (95% interval: {low} to {high})."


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
    booked = result.results.waits_by_appointment
    if len(booked) <= _MOST_LISTED_SINGLY:
        header = ("Time", "Patient type", "Mean wait (min)", "9 in 10 within (min)")
        rows = [[a.clock, a.type, f"{waits.mean:.1f}", f"{waits.p90:.0f}"] for a, waits in booked]
        return Listing("Timetable", header, rows, 2)
    rows = []
    for clock, group in groupby(booked, key=lambda pair: pair[0].clock):
        appointments, waits = zip(*group, strict=True)
        came = sum(each.patients for each in waits)
        mean = sum(each.mean * each.patients for each in waits) / came if came else 0
        rows.append(
            [clock, ", ".join(tallied(a.type for a in appointments).values()), f"{mean:.1f}"]
        )
    return Listing("Timetable", ("Time", "Patients", "Mean wait (min)"), rows, 2)


def cost_listing(result: Result) -> Listing:
    total = result.cost
    costs = {CAUSES[cause]: cost for cause, cost in result.results.cost_by_cause.items()}
    digits = 0 if total.margin >= 10 else 1 if total.margin >= 1 else 2
    rows = [
        (
            name,
            f"{cost.mean:,.{digits}f}",
            f"{max(0, cost.low):,.{digits}f} to {cost.high:,.{digits}f}",
            f"{cost.mean / total.mean:.0%}" if total.mean else "-",
        )
        for name, cost in {**costs, "Total": total}.items()
    ]
    header = ("Cause", in_unit("Per day", result.clinic.costs.currency), "95% interval", "Share")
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
    long_wait = f"Over {result.clinic.long_wait:g} min"
    header = ("Patient type", "Per day", "Mean wait", "9 in 10 within", long_wait, "Visit")
    rows = [
        (
            name,
            f"{w.patients:.1f}",
            f"{w.mean:.1f}",
            f"{w.p90:.0f}",
            f"{w.long_share:.1%}",
            f"{w.visit:.0f}",
        )
        for name, w in wait_groups(result)
    ]
    return Listing("Waiting over the whole visit (minutes)", header, rows)


def staff_listing(result: Result) -> Listing:
    staff = result.results.staff
    columns = {"With patients": "serving", "Idle": "idle", "Overtime": "overtime"}
    if any(member.away for member in staff):
        columns["Away"] = "away"
    rows = [
        (name, f"{m.utilisation:.0%}", *(f"{getattr(m, key):.1f}" for key in columns.values()))
        for name, m in zip(staff_names(result.clinic), staff, strict=True)
    ]
    return Listing("Staff (minutes per day)", ("Person", "Utilisation", *columns), rows)


def findings(result: Result) -> list[str]:
    """Sentences on the end of the day, and on due times and the promise if there are any."""
    clinic, results = result.clinic, result.results
    finish = results.finish
    sentences = [
        f"The last patient leaves at {format_clock(round(finish.mean))} on average, and by "
        f"{format_clock(finish.p90)} on 9 days in 10. The day runs past closing "
        f"({format_clock(clinic.day.closes)}) on {finish.past_closing:.1%} of days."
    ]
    if "lateness" in results.cost_by_cause:
        sentences.append(
            f"Leaving after the due time adds up to {results.lateness:,.1f} minutes a day."
        )
    if results.promise:
        sentences.append(str(results.promise))
    return sentences
