"""Scenarios as rows: of a DataFrame, of JSON, and of a table under plain headings."""

from typing import TYPE_CHECKING, Any

from clinic_scheduler.present.difference import (
    difference_columns,
    estimate_columns,
    in_brief,
    key_figures,
)
from clinic_scheduler.present.formats import in_unit
from clinic_scheduler.present.json import (
    difference_json,
    estimate_json,
    schedule_json,
    settings_json,
)
from clinic_scheduler.present.measures import COST, MEAN_WAIT, TOTAL_IDLE, TOTAL_OVERTIME
from clinic_scheduler.present.what_if_wording import has_wages, why_no_figures
from clinic_scheduler.studies.what_if.capacity import Capacity
from clinic_scheduler.studies.what_if.result import Study, WhatIf
from clinic_scheduler.studies.what_if.scenario import Scenario

if TYPE_CHECKING:
    from pandas import DataFrame


def _facts(study: Study, scenario: Scenario) -> dict[str, Any]:
    """What a DataFrame and JSON hold alike."""
    role, load = scenario.bottleneck or (None, None)
    return {
        **({"capacity": study.limit_of(scenario).patients} if isinstance(study, Capacity) else {}),
        "name": scenario.name,
        "wages": scenario.wages if scenario.clinic else None,
        **key_figures(scenario.results),
        "kept_mean_wait": scenario.kept and scenario.kept.waits.mean,
        "bottleneck": role,
        "bottleneck_load": load,
        "reason": scenario.reason or None,
    }


def study_json(study: Study) -> dict[str, Any]:
    """Every scenario with its schedule, and the answer in words."""

    def item(scenario: Scenario) -> dict[str, Any]:
        clinic, schedule = scenario.clinic, scenario.schedule
        row = {
            "staff": dict(scenario.staff),
            "changes": [
                {"kind": factor.kind, "target": factor.target or None, "value": value}
                for factor, value in scenario.changes
            ],
            "cost": scenario.cost and estimate_json(scenario.cost),
            "kept_cost": scenario.kept_cost and estimate_json(scenario.kept_cost),
            **_facts(study, scenario),
            "schedule": schedule_json(clinic, schedule) if clinic and schedule else None,
            "sentence": study.sentence_for(scenario),
        }
        if isinstance(study, WhatIf):
            row["difference"] = difference_json(study.difference(scenario))
        return row

    answer: dict[str, Any] = {"scenarios": [item(scenario) for scenario in study.scenarios]}
    if isinstance(study, WhatIf):
        best = study.best and study.best.name
        answer |= {"baseline": item(study.baseline), "best": best, "plans": study.plans}
    return answer | {
        "sentence": study.sentence,
        "cost_basis": "wages" if has_wages(study.clinic) else "usual",
        "notes": list(study.notes),
        **settings_json(study),
    }


def frame(study: Study) -> "DataFrame":
    """A row for each scenario."""
    from pandas import DataFrame

    return DataFrame(
        {
            **{factor.title: value for factor, value in scenario.changes},
            **estimate_columns("cost", scenario.cost),
            "kept_cost": scenario.kept_cost.mean if scenario.kept_cost else float("nan"),
            **(difference_columns(study.difference(scenario)) if isinstance(study, WhatIf) else {}),
            **_facts(study, scenario),
        }
        for scenario in study.scenarios
    )


def _against_today(study: WhatIf, scenario: Scenario) -> str | None:
    if not scenario.results:
        return why_no_figures(scenario)
    if difference := study.difference(scenario):
        return in_brief(difference)
    return "today" if study.is_today(scenario) else None


def summary(study: Study) -> "DataFrame":
    """The scenarios under plain headings, without the columns that would be empty."""
    from pandas import DataFrame

    clinic = study.clinic

    def row(scenario: Scenario) -> dict[str, Any]:
        known, busiest = _facts(study, scenario), scenario.bottleneck
        return {
            **{
                factor.title: value if isinstance(value, int) else factor.show(value)
                for factor, value in scenario.changes
            },
            COST.heading(clinic): scenario.cost and scenario.cost.mean,
            "Against today": _against_today(study, scenario) if isinstance(study, WhatIf) else None,
            MEAN_WAIT.column(clinic): known["mean_wait"],
            "Promise kept": known["promise_kept"],
            in_unit("Wages", clinic.costs.currency): known["wages"] if has_wages(clinic) else None,
            TOTAL_IDLE.column(clinic): known["idle_minutes"],
            TOTAL_OVERTIME.column(clinic): known["overtime_minutes"],
            "Bottleneck": busiest and f"{busiest[0]} ({busiest[1]:.0%})",
            "Cost, schedule kept": scenario.kept_cost and scenario.kept_cost.mean,
            "Wait, schedule kept (min)": known["kept_mean_wait"],
            "Note": known["reason"],
            "Most patients": known.get("capacity"),
        }

    return DataFrame(map(row, study.scenarios)).dropna(axis="columns", how="all")
