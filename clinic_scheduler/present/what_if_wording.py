"""A what-if in sentences that a manager can forward."""

from collections.abc import Sequence

from clinic_scheduler.present.difference import whose_waits
from clinic_scheduler.present.formats import counted, interval, listed, money
from clinic_scheduler.present.measures import MEAN_WAIT, TOTAL_OVERTIME
from clinic_scheduler.studies.difference import Difference
from clinic_scheduler.studies.what_if.capacity import Capacity, Limit
from clinic_scheduler.studies.what_if.result import Study, WhatIf
from clinic_scheduler.studies.what_if.scenario import Axes, Change, Scenario
from clinic_scheduler.studies.what_if.sweep import NOT_RUN
from simulation.description.clinic import Clinic
from simulation.results.measures import Results


def sentence(study: Study) -> str:
    """The study's answer: the best change against today, or the first few staffings' capacity."""
    if not isinstance(study, WhatIf):
        return " ".join(map(study.sentence_for, study.scenarios[:4]))
    best = study.best
    if best is None:
        return "No scenario was finished." if study.stopped else "No scenario is possible."
    words = [study.sentence_for(study.featured or best)]
    cheaper = any(s.rank()[1] < best.rank()[1] for s in study.ranked)
    if study.plans:
        staff = head_counts(best.changes)
        as_now = ", as today" if study.is_today(best) else ""
        found = "" if len(study.scenarios) == study.plans and not study.stopped else " found"
        words.insert(0, f"The best staffing{found} is {staff}{as_now}.")
    elif study.is_today(best) and len(study.ranked) > 1:
        which = " that keeps the promise" if cheaper else ""
        words.insert(0, f"No change{which} does better than today.")
    if cheaper:
        words.append("Every scenario that costs less than the best breaks the promise.")
    if not best.keeps_promise:
        words.append("No scenario keeps the promise.")
    return " ".join(words)


def sentence_for(study: Study, scenario: Scenario) -> str:
    """One scenario's capacity, or its effect against today."""
    if isinstance(study, Capacity):
        return _capacity(study.clinic, study.limit_of(scenario))
    assert isinstance(study, WhatIf)
    return _change(study.baseline, scenario, study.difference(scenario))


def notes(study: Study) -> tuple[str, ...]:
    """Which cost is in use, how the changes were made, and what they are set against."""
    found = [basis(study.clinic), *whose_waits(study.clinic), *notes_on(study.axes)]
    if isinstance(study, WhatIf):
        kept = f"'{study.today}'" if study.today else "taken to be the best for the clinic as it is"
        found.append(
            "Each scenario has its own best schedule, and so has the clinic of today that it is "
            f"set against. The schedule that is kept is {kept}."
        )
        if study.plans:
            found.append(f"{len(study.scenarios):,} of {study.plans:,} staffing plans were tried.")
    return tuple(found)


def notes_on(axes: Axes) -> list[str]:
    """How each kind of change is made, such as who is copied when staff are added."""
    return list(dict.fromkeys(n for factor, values in axes.items() for n in factor.notes(values)))


def why_no_figures(scenario: Scenario) -> str:
    """What stands in a table or chart for a scenario that has no results."""
    return "not run" if scenario.clinic else "impossible"


def head_counts(changes: Sequence[Change]) -> str:
    """The changes in a row, as a staffing plan is named."""
    return listed([factor.label(value) for factor, value in changes])


def has_wages(clinic: Clinic) -> bool:
    """Whether any role has a wage."""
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
    was, now = MEAN_WAIT.figure(old.mean), MEAN_WAIT.figure(new.mean)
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
    size = abs(saving.mean)
    effect = "makes no clear difference to the cost"
    if difference.clear:
        effect = f"{'saves' if saving.mean > 0 else 'adds'} {money(size, currency)} a day"
        effect += f" {interval(size, saving.margin, currency)}"
    if abs(wages) >= 0.005:
        pay = f"{'adds' if wages > 0 else 'saves'} {money(abs(wages), currency)} a day in wages"
        return f"{pay}. With {charged} counted too, it {effect}"
    if not difference.clear:
        return effect
    return f"{effect}, counting {charged}"


def _change(baseline: Scenario, scenario: Scenario, difference: Difference | None) -> str:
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
            f"{MEAN_WAIT.figure(results.waits.mean)} minutes and a day costs "
            f"{money(scenario.cost.mean, clinic.costs.currency)}."
        )
    if check := results.promise:
        text += (
            f" It {'keeps' if check.kept else 'does not keep'} the promise that {check.promise}."
        )
    return text


def bottleneck(scenario: Scenario) -> str:
    """The busiest role, in a sentence."""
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
    wait = MEAN_WAIT.figure(scenario.kept.waits.mean)
    return f"If today's schedule is kept, the mean wait is {wait} minutes and a day costs {cost}."


def _capacity(clinic: Clinic, limit: Limit) -> str:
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
        f"work {TOTAL_OVERTIME.figure(results.total_overtime)} minutes of overtime a day in all."
    )
    full = limit.settled and failed and not failed.clinic
    return f"{text} No more fit into its slots." if full else text
