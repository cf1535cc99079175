"""One scenario's effect in words: minutes first, with today's schedule kept and with a new one."""

from collections.abc import Iterator
from dataclasses import replace

from clinic_scheduler.present import changes
from clinic_scheduler.present.formats import counted, interval, listed, minutes, money, with_clocks
from clinic_scheduler.present.goals import AIMS
from clinic_scheduler.present.headline import average_day
from clinic_scheduler.present.measures import FINISH, NOT_CASH
from clinic_scheduler.studies.what_if.effect import Effect, Movement
from clinic_scheduler.studies.what_if.result import Study, WhatIf
from clinic_scheduler.studies.what_if.scenario import Scenario
from simulation.description.clinic import Clinic
from simulation.results.measures import Results

_MOST_MOVES = 4


def sentences(study: WhatIf, scenario: Scenario) -> Iterator[str]:
    """All that must go with a scenario when it is forwarded alone."""
    if not scenario.results:
        yield f"{with_clocks(scenario.name)}: {scenario.reason}"
        return
    if study.days == 1:
        yield "This rests on one simulated day."
    if study.is_today(scenario) or not study.baseline.results:
        yield from _unchanged(study, scenario.results)
    elif _is_in_vain(study, scenario):
        yield from _in_vain(study, scenario)
    else:
        first, *rest = (_against_today if study.today else _against_best)(study, scenario)
        yield first
        if resources := _resources(study, scenario):
            yield f"The change {resources}."
        yield from rest
        yield from _weighted_costs(study, scenario)
    yield from moved(study, scenario)
    yield from _no_effect(scenario)
    if check := scenario.results.promise:
        verdict = "keeps" if check.kept else "does not keep"
        nobody = ", as it covers nobody who comes" * check.nobody
        yield f"The new schedule {verdict} the promise that {check.promise}{nobody}."


def _subject(scenario: Scenario) -> str:
    phrases = [with_clocks(factor.phrase(value)) for factor, value in scenario.real_changes]
    first, *others = phrases or ["this"]
    return f"{first}, together with {listed(others)}," if others else first


def _capital(text: str) -> str:
    return text[:1].upper() + text[1:]


def _day(results: Results) -> str:
    """The average day, to follow a colon."""
    text = average_day(results)
    return text[:1].lower() + text[1:]


def _less_new_hours(new: Results, old: Results) -> Results:
    """The results, with idle time as before if more hours are worked: those are told instead."""
    before, after = (sum(person.duty for person in each.staff) for each in (old, new))
    return replace(new, idle=old.idle) if after > before else new


def _unchanged(study: WhatIf, results: Results) -> Iterator[str]:
    today = study.baseline.kept
    if not (study.today and today):
        yield f"With the best schedule found for it: {_day(results)}"
        return
    yield f"Today: {_day(today)}"
    if results == today:
        yield "No clearly better schedule was found."
    else:
        yield f"A new schedule alone, for {AIMS[study.goal]}, {changes.effect(today, results)}."


def _is_level(effect: Effect | None) -> bool:
    """Whether nothing is better or worse. One day cannot show that."""
    if not effect or effect.before.days == 1 or effect.walk_in_wait.better:
        return False
    return all(change.verdict in ("same", "unclear") for change in found(effect))


def _is_in_vain(study: WhatIf, scenario: Scenario) -> bool:
    """Whether nothing moves, with today's schedule kept or with a new one."""
    both = (study.effect(scenario, kept=kept) for kept in (True, False))
    return bool(study.today) and all(map(_is_level, both))


def _in_vain(study: WhatIf, scenario: Scenario) -> Iterator[str]:
    """The plain answer first, and then what a new schedule would give in any case."""
    today, new, kept = study.baseline.kept, scenario.results, study.effect(scenario, kept=True)
    assert today and new and kept
    resources = _resources(study, scenario)
    yield (
        f"{_capital(_subject(scenario))} makes no real difference to waits, the finish or overtime"
        f"{f', and {resources}' if resources else ''}."
    )
    if new == scenario.kept:
        yield f"With today's schedule kept, it {_beside_today(new, today)}."
    else:
        if study.baseline.results != today:
            yield f"A new schedule for {AIMS[study.goal]} does about as well without the change."
        else:
            yield "What a new schedule gains with it may be the luck of the search."
        yield f"The change with a new schedule {_beside_today(new, today)}."
        yield from _losses(new, today)
    if study.clinic.has_prices:
        yield f"With today's schedule kept, the weighted cost {_cost(kept)}; {NOT_CASH}."


def _losses(new: Results, today: Results) -> Iterator[str]:
    if losses := listed(list(changes.other_losses(today, _less_new_hours(new, today)))):
        yield f"Against today, that also {losses}."


def _against_today(study: WhatIf, scenario: Scenario) -> Iterator[str]:
    today, new, effect = study.baseline.kept, scenario.results, study.effect(scenario)
    assert today and new and effect
    subject, aim = _subject(scenario), AIMS[study.goal]
    if _is_level(study.effect(scenario, kept=True)):
        yield (
            f"{_capital(subject)} matters only with a new schedule: against a new schedule alone, "
            f"it {does(effect)}."
        )
        yield f"With a new schedule for {aim}, it {_beside_today(new, today)}."
        yield from _losses(new, today)
        return
    if scenario.kept:
        kept = changes.effect(today, _less_new_hours(scenario.kept, today))
        yield f"With today's schedule kept, {subject} {kept}."
        if new == scenario.kept:
            yield "No clearly better schedule was found for it."
            return
        yield f"With a new schedule for {aim} as well, it {_beside_today(new, today)}."
    else:
        subject = _capital(subject).removesuffix(",")
        yield f"{subject}, with a new schedule for {aim}, {_beside_today(new, today)}."
    yield from _losses(new, today)
    if not scenario.kept:
        yield "Today's schedule cannot be kept."
    if study.baseline.results != today:
        yield f"Against a new schedule alone, the change {does(effect)}."


def _beside_today(new: Results, today: Results) -> str:
    """The leading figures beside today's, with no word on which is better: that may be luck."""
    waits = [
        f"{whose} of {minutes(after)} minutes (today {minutes(before)})"
        for whose, before, after, any_come in (
            ("a mean wait", today.waits.mean, new.waits.mean, new.waits.patients),
            (
                "a wait for walk-ins",
                today.mean_walk_in_wait,
                new.mean_walk_in_wait,
                new.walk_in_waits,
            ),
        )
        if any_come
    ]
    finish, was = FINISH.figure(new.finish.mean), FINISH.figure(today.finish.mean)
    over, before = minutes(new.total_overtime), minutes(today.total_overtime)
    rest = f"a finish at {finish} (today {was})", f"{over} minutes of overtime (today {before})"
    return f"gives {listed([*waits, *rest])}"


def _against_best(study: WhatIf, scenario: Scenario) -> Iterator[str]:
    effect, before = study.effect(scenario), study.baseline.results
    assert effect and before
    subject = _capital(_subject(scenario))
    yield f"{subject} {does(effect)}, with the best schedule found both before and after."
    if scenario.kept and effect.searched:
        yield f"If the schedule is kept instead: {_day(scenario.kept)}"


def does(effect: Effect) -> str:
    """What the change does, less whatever may be the luck of the search."""
    if effect.searched:
        return changes.told(found(effect))
    return changes.effect(effect.before, _less_new_hours(effect.after, effect.before))


def found(effect: Effect) -> list[changes.Change]:
    """The leading figures' changes, and every other that clearly got worse."""
    old, new = effect.before, effect.after
    if not effect.searched:
        return changes.changes(old, _less_new_hours(new, old))
    wait = "booked patients' mean wait" if new.walk_in_waits else "the mean wait"
    finish = effect.finish
    told = [_in_minutes(wait, effect.wait)] if new.waits.patients else []
    told.append(changes.on_the_clock("the finish", finish.before, finish.after, _verdict(finish)))
    told.append(_in_minutes("staff overtime", effect.overtime))
    if effect.walk_in_wait.better:
        told.append(_in_minutes("walk-ins' mean wait", effect.walk_in_wait))
    others = {"walk-ins' mean wait": effect.walk_in_wait}
    if _verdict(effect.wait) != "worse":  # Or else the mean has said it all.
        others["the worst-placed appointment's wait"] = effect.worst_wait
        others["the mean visit"] = effect.visit
        others |= {f"the wait of {n}'s patients": m for n, m in effect.provider_waits.items()}
    return told + [_in_minutes(what, m) for what, m in others.items() if _verdict(m) == "worse"]


def _verdict(movement: Movement) -> changes.Verdict:
    return "better" if movement.better else "worse" if movement.clear else "unclear"


def _in_minutes(what: str, movement: Movement) -> changes.Change:
    return changes.in_minutes(what, movement.before, movement.after, verdict=_verdict(movement))


def _resources(study: WhatIf, scenario: Scenario) -> str:
    """Staff hours and wages, which need no simulation, in words that follow a subject."""
    hours = scenario.staff_hours - study.baseline.staff_hours
    wages = scenario.wages - study.baseline.wages
    facts = []
    if abs(hours) >= 0.05:
        facts.append(
            f"takes {abs(hours):,.1f} {'more' if hours > 0 else 'fewer'} staff hours a day"
        )
    if abs(wages) >= 0.005:
        amount = money(abs(wages), study.clinic.costs.currency)
        facts.append(f"{'adds' if wages > 0 else 'saves'} {amount} a day in wages")
    return listed(facts)


def _weighted_costs(study: WhatIf, scenario: Scenario) -> Iterator[str]:
    new = study.effect(scenario)
    kept = study.effect(scenario, kept=True) if study.today else None
    if not (new and study.clinic.has_prices):
        return
    told = _cost(new)
    if kept and (kept.before, kept.after) == (new.before, new.after):
        told = _cost(kept)
    elif kept:
        told = f"{_cost(kept)} with the schedule kept, and {told} against a new schedule alone"
    elif study.today and study.baseline.results != study.baseline.kept:
        told += " against a new schedule alone"
    yield f"The weighted cost {told}; {NOT_CASH}."


def _cost(effect: Effect) -> str:
    difference = effect.difference
    size, currency = abs(difference.saving.mean), difference.currency
    if not difference.clear:
        return "shows no clear difference"
    verb = "falls" if difference.saving.mean > 0 else "rises"
    margin = difference.saving.margin
    text = f"{verb} by {money(size, currency)} a day"
    if effect.searched:  # The margin allows for the search too, so it is no 95% interval.
        return f"{text} (give or take {money(margin, currency)})"
    sure = money(size - margin, currency) == money(size + margin, currency)
    return text if sure else f"{text} {interval(size, margin, currency)}"


def moved(study: Study, scenario: Scenario) -> Iterator[str]:
    """A sentence on whose patients the new schedule books with another provider, if any."""
    if moves := study.moves(scenario):
        told = [f"{m.patients} of {m.old}'s patients to {m.new}" for m in moves[:_MOST_MOVES]]
        if rest := sum(move.patients for move in moves[_MOST_MOVES:]):
            told.append(counted(rest, "other"))
        yield f"Each day, the new schedule moves {listed(told)}."
    if scenario.kept and scenario.clinic:
        old = _providers(study.clinic)
        if added := [name for name in _providers(scenario.clinic) if name not in old]:
            yield f"If the schedule is kept, nobody is booked with {listed(added)}."


def _providers(clinic: Clinic) -> list[str]:
    people = (member for kind in clinic.patient_types for member in clinic.providers_of(kind))
    return list(dict.fromkeys(member.name for member in people))


def _no_effect(scenario: Scenario) -> Iterator[str]:
    for factor, _ in scenario.changes:
        if scenario.clinic and not factor.applies_to(scenario.clinic):
            yield f"The hours given for {factor.target} change nothing: {factor.target} is gone."
