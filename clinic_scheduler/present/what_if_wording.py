"""A what-if in sentences that a manager can forward."""

from collections.abc import Sequence

from clinic_scheduler.present import what_if_effect
from clinic_scheduler.present.difference import whose_waits
from clinic_scheduler.present.formats import counted, listed, with_clocks
from clinic_scheduler.present.goals import AIMS, GAINS
from clinic_scheduler.present.headline import average_day
from clinic_scheduler.studies.what_if.capacity import Capacity, Limit
from clinic_scheduler.studies.what_if.effect import Effect
from clinic_scheduler.studies.what_if.result import Study, WhatIf
from clinic_scheduler.studies.what_if.scenario import Axes, Change, Scenario
from clinic_scheduler.studies.what_if.sweep import NOT_RUN
from simulation.description.clinic import Clinic

NEVER_A_SAVING = "More or slower work never counts as a saving, even where waits fall."


def sentence(study: Study) -> str:
    """The study's `answer` as one text."""
    return " ".join(answer(study))


def answer(study: Study) -> list[str]:
    """The best change against today, or the first few staffings' capacity, a sentence at a time."""
    if not isinstance(study, WhatIf):
        return [each for scenario in study.scenarios[:4] for each in account(study, scenario)]
    best = study.best
    if best is None:
        return ["No scenario was finished." if study.stopped else "No scenario is possible."]
    words = account(study, study.featured or best)
    cheaper = [s for s in study.ranked if s.rank()[1] < best.rank()[1]]
    by_cost = study.plans or study.goal == "cost"
    if study.plans:
        words.insert(0, _best_staffing(study, best))
    elif len(study.ranked) > 1 and not study.gains(best) and study.baseline.keeps_promise:
        which = " that keeps the promise" if study.clinic.promise else ""
        beyond = ", beyond what a new schedule does" * bool(study.today)
        words.append(f"No change tried{which} clearly {GAINS[study.goal]}{beyond}.")
    if not best.keeps_promise:
        words.append("No scenario keeps the promise.")
    elif by_cost and cheaper and not any(s.keeps_promise for s in cheaper):
        words.append("Every scenario that costs less than the best breaks the promise.")
    return words


def _best_staffing(study: WhatIf, best: Scenario) -> str:
    as_now = ", as today" if study.is_today(best) else ""
    found = "" if len(study.scenarios) == study.plans and not study.stopped else " found"
    text = f"The best staffing{found} is {head_counts(best.changes)}{as_now}."
    for rival in study.ranked[1:2]:
        effect = Effect.of(best, rival, kept=False)
        if effect and not effect.difference.clear and rival.keeps_promise == best.keeps_promise:
            text += f" It is not clearly better than {head_counts(rival.changes)}."
    return text


def sentence_for(study: Study, scenario: Scenario) -> str:
    """One scenario's `account` as one text."""
    return " ".join(account(study, scenario))


def account(study: Study, scenario: Scenario) -> list[str]:
    """One scenario's capacity, or its effect against today, a sentence at a time."""
    if isinstance(study, Capacity):
        return _capacity(study, study.limit_of(scenario))
    assert isinstance(study, WhatIf)
    return list(what_if_effect.sentences(study, scenario))


def notes(study: Study) -> tuple[str, ...]:
    """Which cost is in use, how the changes were made, and what they are set against."""
    found = [basis(study.clinic), *whose_waits(study.clinic), *notes_on(study.axes)]
    if isinstance(study, WhatIf):
        found.append(
            f"Today is the schedule '{study.today}'. Each new schedule is for {AIMS[study.goal]}."
            if study.today
            else "There is no current schedule, so the best one found for the clinic as it is "
            "stands in for today's."
        )
        if study.clinic.has_prices and any(s.only_adds_work for s in study.scenarios):
            found.append(NEVER_A_SAVING)
        if study.plans:
            found.append(f"{len(study.scenarios):,} of {study.plans:,} staffing plans were tried.")
    return tuple(found)


def notes_on(axes: Axes) -> list[str]:
    """How each kind of change is made, such as who is copied when staff are added."""
    found = (note for factor, values in axes.items() for note in factor.notes(values))
    return list(dict.fromkeys(map(with_clocks, found)))


def why_no_figures(scenario: Scenario) -> str:
    """What stands in a table or chart for a scenario that has no results."""
    return "not run" if scenario.reason == NOT_RUN else "impossible"


def head_counts(changes: Sequence[Change]) -> str:
    """The changes in a row, as a staffing plan is named."""
    return listed([factor.label(value) for factor, value in changes])


def has_wages(clinic: Clinic) -> bool:
    """Whether any role has a wage."""
    return any(role.wage is not None for role in clinic.roles)


def basis(clinic: Clinic) -> str:
    """Which cost is in use."""
    if not clinic.has_prices:
        return (
            "The clinic has no prices, so scenarios are told in minutes and staff hours. "
            "Where they are ranked by cost, that weighs patients' minutes and the staff's."
        )
    late = ", lateness" if any(kind.due for kind in clinic.patient_types) else ""
    if not has_wages(clinic):
        return (
            f"No wages are given, so the cost is staff time, waiting{late} and overtime. "
            "Staff are charged at their role's idle rate, whether busy or idle."
        )
    text = f"The cost is wages, waiting{late} and overtime."
    if unpaid := [role.name for role in clinic.roles if role.wage is None]:
        return f"{text} The idle rate, busy or idle, stands in for the wage of {listed(unpaid)}."
    return text


def bottleneck(scenario: Scenario) -> str:
    """The busiest role, provider or equipment, in a sentence."""
    if not (busiest := scenario.bottleneck):
        return ""
    return f"The bottleneck is {busiest[0]}, with work for {busiest[1]:.0%} of the time."


def _capacity(study: Capacity, limit: Limit) -> list[str]:
    clinic = study.clinic
    staff = f"With {head_counts(limit.changes)}" if limit.changes else "With today's staff"
    promise, patients = f"the promise that {clinic.promise}", limit.patients
    failed = limit.tried[limit.too_many] if limit.too_many else None
    if not (patients and (results := limit.scenario.results)):
        if failed and failed.results and limit.settled:
            if failed.results.promise and failed.results.promise.nobody:
                return [f"{staff}: {failed.results.promise}"]
            return [f"{staff}, no schedule was found that keeps {promise}."]
        return [f"{staff}: {failed.reason if failed and limit.settled else NOT_RUN}"]
    today = sum(kind.count for kind in clinic.patient_types)
    text = (
        f"{staff}, the clinic can book {'up to' if limit.settled else 'at least'} "
        f"{counted(patients, 'patient')} a day (today: {today}) and keep {promise}."
    )
    words = [text, average_day(results), *what_if_effect.moved(study, limit.scenario)]
    if limit.settled and failed and not failed.results:
        words.append("No more fit into its slots.")
    return words
