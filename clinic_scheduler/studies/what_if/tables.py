"""Scenarios as rows: of a DataFrame, of JSON, and of a table under plain headings."""

import math
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

from clinic_scheduler.present.json import estimate_json, schedule_json
from clinic_scheduler.present.readable import in_unit
from clinic_scheduler.studies.difference import Difference
from clinic_scheduler.studies.paired import in_brief, measures
from clinic_scheduler.studies.what_if.scenario import Scenario
from clinic_scheduler.studies.what_if.wording import has_wages
from simulation.results.estimates import Estimate

if TYPE_CHECKING:
    from pandas import DataFrame

    from clinic_scheduler.studies.what_if.result import Study

_UNKNOWN = Estimate(math.nan, 0)


def facts(scenario: Scenario) -> dict[str, Any]:
    """What a DataFrame and JSON hold alike."""
    role, load = scenario.bottleneck or (None, None)
    return {
        "name": scenario.name,
        "wages": scenario.wages if scenario.clinic else None,
        **measures(scenario.results),
        "kept_mean_wait": scenario.kept and scenario.kept.waits.mean,
        "bottleneck": role,
        "bottleneck_load": load,
        "reason": scenario.reason or None,
    }


def item(scenario: Scenario, row: dict[str, Any]) -> dict[str, Any]:
    clinic, schedule = scenario.clinic, scenario.schedule
    return {
        "staff": dict(scenario.staff),
        "changes": [
            {"kind": factor.kind, "target": factor.target or None, "value": value}
            for factor, value in scenario.changes
        ],
        "cost": scenario.cost and estimate_json(scenario.cost),
        "kept_cost": scenario.kept_cost and estimate_json(scenario.kept_cost),
        **row,
        "schedule": schedule_json(clinic, schedule) if clinic and schedule else None,
    }


def frame(scenarios: Sequence[Scenario], rows: Sequence[dict[str, Any]]) -> "DataFrame":
    from pandas import DataFrame

    return DataFrame(
        {
            **{factor.title: value for factor, value in scenario.changes},
            "cost": (cost := scenario.cost or _UNKNOWN).mean,
            "cost_low": cost.low,
            "cost_high": cost.high,
            "kept_cost": (scenario.kept_cost or _UNKNOWN).mean,
            **row,
        }
        for scenario, row in zip(scenarios, rows, strict=True)
    )


def summary(study: "Study", differences: Sequence[Difference | str | None]) -> "DataFrame":
    """Without the columns that would be empty."""
    from pandas import DataFrame

    currency = study.clinic.costs.currency

    def row(scenario: Scenario, difference: Difference | str | None) -> dict[str, Any]:
        known, busiest = facts(scenario), scenario.bottleneck
        brief = in_brief(difference) if isinstance(difference, Difference) else difference
        return {
            **{
                factor.title: value if isinstance(value, int) else factor.show(value)
                for factor, value in scenario.changes
            },
            in_unit("Cost a day", currency): scenario.cost and scenario.cost.mean,
            "Against today": brief,
            "Mean wait (min)": known["mean_wait"],
            "Promise kept": known["promise_kept"],
            in_unit("Wages", currency): known["wages"] if has_wages(study.clinic) else None,
            "Idle (min)": known["idle_minutes"],
            "Overtime (min)": known["overtime_minutes"],
            "Bottleneck": busiest and f"{busiest[0]} ({busiest[1]:.0%})",
            "Cost, schedule kept": scenario.kept_cost and scenario.kept_cost.mean,
            "Wait, schedule kept (min)": known["kept_mean_wait"],
            "Note": known["reason"],
        }

    return DataFrame(map(row, study.scenarios, differences)).dropna(axis="columns", how="all")
