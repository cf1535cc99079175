"""Sentences that a manager can forward."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

from clinic_scheduler.present.readable import counted
from clinic_scheduler.studies.difference import Difference, money
from clinic_scheduler.studies.what_if.scenario import Change, Scenario
from clinic_scheduler.studies.what_if.sweep import NOT_RUN
from simulation.description.clinic import Clinic
from simulation.results.measures import Results

if TYPE_CHECKING:
    from clinic_scheduler.studies.what_if.capacity import Limit


def listed(words: Sequence[str]) -> str:
    return " and ".join(filter(None, [", ".join(words[:-1]), *words[-1:]]))


def head_counts(changes: Sequence[Change]) -> str:
    return listed([factor.label(value) for factor, value in changes])


def has_wages(clinic: Clinic) -> bool:
    return any(role.wage is not None for role in clinic.roles)


def basis(clinic: Clinic) -> str:
    """Which cost is in use."""
    if not has_wages(clinic):
        return f"No wages are given, so the cost is the clinic's usual one: {_charged(clinic)}."
    late = ", lateness" if any(kind.due for kind in clinic.patient_types) else ""
    text = f"The cost is wages, waiting{late} and overtime. Idle time is not charged again"
    if unpaid := [role.name for role in clinic.roles if role.wage is None]:
        return f"{text}, except where no wage is given: {listed(unpaid)}."
    return f"{text}."


def _phrases(changes: Sequence[Change]) -> list[str]:
    return [factor.phrase(value) for factor, value in changes if value != factor.today]


def _capital(text: str) -> str:
    return text[:1].upper() + text[1:]


def _waiting(before: Results, after: Results) -> str:
    old, new = before.mean_wait, after.mean_wait
    was, now = f"{old.mean:.1f}", f"{new.mean:.1f}"
    if was == now:
        return f"leaves the mean wait at about {now} minutes"
    if abs(old.mean - new.mean) <= old.margin + new.margin:
        return f"makes no clear difference to the mean wait ({now} minutes against {was})"
    verb = "cuts" if new.mean < old.mean else "raises"
    return f"{verb} the mean wait from {was} to {now} minutes"


def _charged(clinic: Clinic) -> str:
    """What the cost holds besides wages."""
    late = ["lateness"] if any(kind.due for kind in clinic.patient_types) else []
    idle = ["idle time"] if any(role.wage is None for role in clinic.roles) else []
    return listed(["waiting", *late, *idle, "overtime"])


def _cost(difference: Difference, wages: float, charged: str) -> str:
    saving, currency = difference.saving, difference.currency
    size, low, high = (
        money(abs(saving.mean) + change, currency) for change in (0, -saving.margin, saving.margin)
    )
    effect = "makes no clear difference to the cost"
    if difference.clear:
        effect = f"{'saves' if saving.mean > 0 else 'adds'} {size} a day"
        effect += f" (95% interval: {low} to {high})"
    if abs(wages) >= 0.005:
        pay = f"{'adds' if wages > 0 else 'saves'} {money(abs(wages), currency)} a day in wages"
        return f"{pay}. With {charged} counted too, it {effect}"
    if not difference.clear:
        return effect
    return f"{effect}, counting {charged}"


def change(baseline: Scenario, scenario: Scenario, difference: Difference | None) -> str:
    """The scenario against the clinic as it is, each with its best schedule."""
    if not (scenario.results and scenario.cost and scenario.clinic):
        return f"{scenario.name}: {scenario.reason}"
    clinic, results = scenario.clinic, scenario.results
    if difference and baseline.results:
        first, *others = _phrases(scenario.changes) or ["this"]
        subject = f"{first}, together with {listed(others)}," if others else first
        cost = _cost(difference, scenario.wages - baseline.wages, _charged(clinic))
        text = f"{_capital(subject)} {_waiting(baseline.results, results)}, and {cost}."
    else:
        text = (
            f"With the best schedule for the clinic as it is, the mean wait is "
            f"{results.waits.mean:.1f} minutes and a day costs "
            f"{money(scenario.cost.mean, clinic.costs.currency)}."
        )
    if check := results.promise:
        text += (
            f" It {'keeps' if check.kept else 'does not keep'} the promise that {check.promise}."
        )
    return text


def bottleneck(scenario: Scenario) -> str:
    if not (busiest := scenario.bottleneck):
        return ""
    return f"The bottleneck is {busiest[0]}, with work for {busiest[1]:.0%} of its hours."


def kept(scenario: Scenario) -> str:
    """What happens in the scenario if today's schedule stays."""
    if not (scenario.clinic and scenario.results):
        return ""
    if not (scenario.kept and scenario.kept_cost):
        return "Today's schedule cannot be kept, as it books other patients."
    cost = money(scenario.kept_cost.mean, scenario.clinic.costs.currency)
    return (
        f"If today's schedule is kept, the mean wait is {scenario.kept.waits.mean:.1f} minutes "
        f"and a day costs {cost}."
    )


def capacity(clinic: Clinic, limit: "Limit") -> str:
    staff = f"With {head_counts(limit.changes)}" if limit.changes else "With today's staff"
    promise, patients = f"the promise that {clinic.promise}", limit.patients
    failed = limit.tried[limit.too_many] if limit.too_many else None
    if not (patients and (results := limit.scenario.results)):
        if failed and failed.clinic and limit.settled:
            return f"{staff}, no schedule was found that keeps {promise}."
        return f"{staff}: {failed.reason if failed and limit.settled else NOT_RUN}"
    today = sum(kind.count for kind in clinic.patient_types)
    text = (
        f"{staff}, the clinic can book {'up to' if limit.settled else 'at least'} "
        f"{counted(patients, 'patient')} a day (today: {today}) and keep {promise}. Staff then "
        f"work {sum(results.overtime.values()):.0f} minutes of overtime a day in all."
    )
    full = limit.settled and failed and not failed.clinic
    return f"{text} No more fit into its slots." if full else text
