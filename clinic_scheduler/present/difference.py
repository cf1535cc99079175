"""Results set side by side, as compare and what-if both do: in words, columns and JSON."""

import math
from typing import Any

from clinic_scheduler.present.formats import interval, money
from clinic_scheduler.studies.difference import Difference
from simulation.description.clinic import Clinic
from simulation.results.estimates import Estimate
from simulation.results.measures import Results


def sentence(difference: Difference, new: str, old: str) -> str:
    """What the `new` schedule costs against the `old`, in words to forward."""
    saving, currency, before = difference.saving, difference.currency, difference.before.mean
    size = abs(saving.mean)
    if not difference.clear:
        within = money(size + saving.margin, currency)
        return f"{new} shows no clear difference from {old}: they are within {within} a day."
    share = f", or {size / before:.1%}," if before else ""
    direction = "less" if saving.mean > 0 else "more"
    return (
        f"{new} costs {money(size, currency)} a day{share} {direction} than {old} "
        f"{interval(size, saving.margin, currency)}."
    )


def extra_cost(difference: Difference) -> Estimate:
    """What the change adds to a day's cost: the saving, turned round."""
    return Estimate(0 - difference.saving.mean, difference.saving.margin)


def in_brief(difference: Difference) -> str:
    """What the change adds to the cost, as "+$120 ± 3.10"."""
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
    return ["The waits shown are booked patients'. Walk-ins' waiting counts in the cost."]
