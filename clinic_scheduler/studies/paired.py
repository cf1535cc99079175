"""Differences between results that met the same days."""

import math
from typing import Any

import numpy as np

from clinic_scheduler.studies.difference import Difference, money
from simulation.results.estimates import Estimate, Moments
from simulation.results.measures import Results

NO_CLEAR_DIFFERENCE = "no clear difference"


def plus(estimate: Estimate, amount: float) -> Estimate:
    return Estimate(estimate.mean + amount, estimate.margin)


def paired(
    before: Results, after: Results, currency: str, fixed: tuple[float, float] = (0, 0)
) -> Difference:
    """`fixed` holds what each costs on top, the same every day.

    Results keep only their first days' costs. Those give the spread, and all days the mean.
    """
    gaps = before.daily_costs - after.daily_costs
    margin = Moments(np.array([gaps])).mean(0).margin * math.sqrt(len(gaps) / before.days)
    old, new = plus(before.cost, fixed[0]), plus(after.cost, fixed[1])
    return Difference(old, new, Estimate(old.mean - new.mean, margin), currency)


def extra_cost(difference: Difference) -> Estimate:
    return Estimate(0 - difference.saving.mean, difference.saving.margin)


def in_brief(difference: Difference) -> str:
    """What the change adds to the cost, as "+$120 ± 3.10"."""
    if not difference.clear:
        return NO_CLEAR_DIFFERENCE
    extra = extra_cost(difference)
    sign = "+" if extra.mean > 0 else ""
    return f"{sign}{money(extra.mean, difference.currency)} ± {money(extra.margin, '')}"


def difference_json(difference: Difference | None) -> dict[str, object] | None:
    if difference is None:
        return None
    extra = extra_cost(difference)
    return {"mean": extra.mean, "ci95": [extra.low, extra.high], "clear": difference.clear}


def difference_columns(difference: Difference | None) -> dict[str, object]:
    extra = extra_cost(difference) if difference else Estimate(math.nan, 0)
    return {
        "difference": extra.mean,
        "difference_low": extra.low,
        "difference_high": extra.high,
        "clear": difference.clear if difference else None,
    }


def measures(results: Results | None) -> dict[str, Any]:
    """The figures by which schedules and scenarios are set side by side, in minutes."""
    promise = results and results.promise
    return {
        "mean_wait": results and results.waits.mean,
        "p90_wait": results and results.waits.p90,
        "idle_minutes": results and sum(results.idle.values()),
        "overtime_minutes": results and sum(results.overtime.values()),
        "promise_share": promise and promise.share,
        "promise_kept": promise and promise.kept,
    }
