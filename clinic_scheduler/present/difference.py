"""Results set side by side, as compare and what-if both do: in words, columns and JSON."""

import math
from typing import Any

from clinic_scheduler.present.changes import changes, effect
from clinic_scheduler.present.formats import money
from clinic_scheduler.present.measures import NOT_CASH
from clinic_scheduler.studies.difference import Difference
from simulation.description.clinic import Clinic
from simulation.results.estimates import Estimate
from simulation.results.measures import Results


def sentence(difference: Difference, new: str, old: str) -> str:
    """The `headline`, and then the weighted cost if the clinic has prices."""
    return " ".join([headline(difference, new, old), *weighted_cost(difference)])


def headline(
    difference: Difference, new: str = "This timetable", old: str = "the current schedule"
) -> str:
    """What the `new` schedule changes against the `old`, in minutes, with all that got worse."""
    one_day = " on one simulated day only" * (difference.new.days == 1)
    does = effect(difference.old, difference.new)
    if all(change.verdict == "same" for change in changes(difference.old, difference.new)):
        return f"{new} shows no clear difference from {old}{one_day}: it {does}."
    return f"{new}, compared with {old}{one_day}, {does}."


def weighted_cost(difference: Difference) -> list[str]:
    """A sentence on the cost before and after, or none if the clinic has no prices."""
    if not difference.has_prices:
        return []
    before, after = (
        money(cost.mean, difference.currency) for cost in (difference.before, difference.after)
    )
    if difference.new.days == 1:
        change = f"was {after} against {before} on that day"
    elif not difference.clear:
        change = f"shows no clear difference ({after} against {before} a day)"
    else:
        verb = "falls" if difference.saving.mean > 0 else "rises"
        change = f"{verb} from {before} to {after} a day"
    return [f"At the clinic's prices, the weighted cost {change}; {NOT_CASH}."]


def extra_cost(difference: Difference) -> Estimate:
    """What the change adds to a day's cost: the saving, turned round."""
    return Estimate(0 - difference.saving.mean, difference.saving.margin)


def in_brief(difference: Difference) -> str:
    """What the change adds to the cost, as "+$120 ± 3.10"."""
    if difference.new.days == 1:
        return "one day cannot tell"
    if not difference.clear:
        return "no clear difference"
    extra = extra_cost(difference)
    sign = "+" if extra.mean > 0 else ""
    return f"{sign}{money(extra.mean, difference.currency)} ± {money(extra.margin, '')}"


def estimate_columns(name: str, estimate: Estimate | None) -> dict[str, float]:
    """A mean and the ends of its 95% interval, as three columns of a DataFrame."""
    known = estimate or Estimate(math.nan, 0)
    return {name: known.mean, f"{name}_low": known.low, f"{name}_high": known.high}


def difference_columns(difference: Difference | None) -> dict[str, object]:
    """What the change adds to the cost, and whether that is clear, as columns of a DataFrame."""
    extra = estimate_columns("difference", extra_cost(difference) if difference else None)
    return {**extra, "clear": difference and difference.clear}


def key_figures(results: Results | None) -> dict[str, Any]:
    """The figures by which results are set side by side, in a DataFrame and in JSON alike."""
    promise = results and results.promise
    return {
        "mean_wait": results and results.waits.mean,
        "p90_wait": results and results.waits.p90,
        "idle_minutes": results and results.total_idle,
        "overtime_minutes": results and results.total_overtime,
        "promise_share": promise and promise.share,
        "promise_kept": promise and promise.kept,
    }


def whose_waits(clinic: Clinic) -> list[str]:
    """A note that the waits leave out walk-ins, if the clinic has any."""
    if not any(kind.walk_ins for kind in clinic.patient_types):
        return []
    if not any(kind.count for kind in clinic.patient_types):
        return []
    counts = " Walk-ins' waiting counts in the cost." * clinic.has_prices
    return [f"The waits shown are booked patients'.{counts}"]
