"""A comparison as sentences, tables and JSON."""

from collections.abc import Iterable
from typing import TYPE_CHECKING, Any

from clinic_scheduler.present.difference import (
    difference_columns,
    estimate_columns,
    in_brief,
    key_figures,
)
from clinic_scheduler.present.formats import money
from clinic_scheduler.present.json import (
    difference_json,
    estimate_json,
    schedule_json,
    settings_json,
)
from clinic_scheduler.present.measures import COST, MEAN_WAIT, TOTAL_IDLE, TOTAL_OVERTIME
from clinic_scheduler.studies.compare import ComparedSchedule, Comparison
from clinic_scheduler.studies.difference import Difference
from simulation.description.schedule_checks import count_warnings

if TYPE_CHECKING:
    from pandas import DataFrame

_MINUTES = (MEAN_WAIT, TOTAL_IDLE, TOTAL_OVERTIME)


def sentences(comparison: Comparison) -> tuple[str, ...]:
    """The reference against the best bookable rule, and against the user's own schedules."""
    best, clinic = comparison.reference, comparison.clinic
    rules = [entry for entry in comparison.entries if entry.rule and not entry.exact]
    keeping = [entry for entry in rules if not entry.breaks_promise]
    which = " that keeps the promise" if keeping and clinic.promise else ""
    others = [(e, f"the best rule{which}, {e.name}") for e in (keeping or rules)[:1]]
    for own in (entry for entry in comparison.entries if entry.kind.startswith("own")):
        # A sentence may be forwarded without the warning that the two are not like for like.
        unlike = bool(count_warnings(clinic, own.schedule))
        others.append((own, f"'{own.name}'" + ", which books other numbers of patients" * unlike))
    subject = "The search's schedule (as-mps)" if best.name == "as-mps" else best.name
    return tuple(
        comparison.difference(other, best).sentence(subject, name)
        for other, name in others
        if other is not best
    )


def describe(entry: ComparedSchedule, currency: str) -> str:
    """One entry's figures in words."""
    check, wait = entry.results.promise, MEAN_WAIT.figure(entry.results.waits.mean)
    promise = f" It {'keeps' if check.kept else 'breaks'} the promise." if check else ""
    return (
        f"Patients wait {wait} minutes on average. Staff idle time "
        f"and overtime cost {money(entry.staff_cost, currency)} a day, and everything "
        f"together {money(entry.cost.mean, currency)}.{promise}"
    )


def breaches_in_brief(entry: ComparedSchedule) -> str:
    """The first place where the entry breaks the grid or limits, and how many more there are."""
    more = len(entry.breaches) - 1
    return " ".join(entry.breaches[:1]) + (f" And {more} more." if more > 0 else "")


def _against_reference(comparison: Comparison, entry: ComparedSchedule) -> Difference | None:
    reference = comparison.reference
    return None if entry is reference else comparison.difference(reference, entry)


def _facts(entry: ComparedSchedule) -> dict[str, Any]:
    """What a DataFrame and JSON hold alike."""
    return {
        "name": entry.name,
        "kind": entry.kind,
        "family": entry.rule and entry.rule.family,
        "order": entry.rule and entry.rule.order,
        "exact": entry.exact,
        **key_figures(entry.results),
        "staff_cost": entry.staff_cost,
    }


def frame(comparison: Comparison) -> "DataFrame":
    """A row for each entry, then each point of the curve."""
    from pandas import DataFrame

    return DataFrame(
        {
            "name": entry.name,
            **estimate_columns("cost", entry.cost),
            **difference_columns(_against_reference(comparison, entry)),
            **_facts(entry),
            "settings": entry.rule and entry.rule.describe(),
            "breaches": " ".join(entry.breaches),
        }
        for entry in (*comparison.entries, *comparison.curve)
    )


def summary(comparison: Comparison, entries: Iterable[ComparedSchedule]) -> "DataFrame":
    """These entries under plain headings, without the columns that would be empty."""
    from pandas import DataFrame

    def row(entry: ComparedSchedule) -> dict[str, Any]:
        difference, results = _against_reference(comparison, entry), entry.results
        return {
            "Schedule": entry.name,
            COST.heading(comparison.clinic): entry.cost.mean,
            f"Against {comparison.reference.name}": in_brief(difference) if difference else "",
            **{measure.column(comparison.clinic): measure.of(results) for measure in _MINUTES},
            "Promise kept": results.promise and results.promise.kept,
            "Setting": entry.rule.describe() if entry.rule and entry.kind != "set" else None,
            "Breaks the limits": breaches_in_brief(entry) or None,
        }

    return DataFrame(map(row, entries)).dropna(axis="columns", how="all")


def comparison_json(comparison: Comparison) -> dict[str, Any]:
    """Every entry with its schedule, the trade-off curve and the sentences."""

    def item(entry: ComparedSchedule) -> dict[str, Any]:
        return {
            **_facts(entry),
            "cost": estimate_json(entry.cost),
            "difference": difference_json(_against_reference(comparison, entry)),
            "settings": entry.rule and {**entry.rule.settings, "restart": entry.rule.restart},
            "breaches": list(entry.breaches),
            "schedule": schedule_json(comparison.clinic, entry.schedule),
        }

    return {
        "schedules": [item(entry) for entry in comparison.entries],
        "reference": comparison.reference.name,
        "trade_off": [{**item(e), "waiting_price": e.waiting_price} for e in comparison.curve],
        "sentences": list(comparison.sentences),
        **settings_json(comparison),
    }
