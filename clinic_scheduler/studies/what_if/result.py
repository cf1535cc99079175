"""What a what-if found."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

from clinic_scheduler.studies.compare.result import whose_waits
from clinic_scheduler.studies.difference import Difference
from clinic_scheduler.studies.paired import difference_columns, difference_json, paired
from clinic_scheduler.studies.settings import Effort, EngineName
from clinic_scheduler.studies.what_if import tables, wording
from clinic_scheduler.studies.what_if.scenario import Axes, Scenario
from clinic_scheduler.studies.what_if.sweep import Sweep
from simulation.description.clinic import Clinic

if TYPE_CHECKING:
    from matplotlib.figure import Figure
    from pandas import DataFrame


@dataclass(frozen=True)
class Study:
    """Scenarios of one `clinic`. `resumed` of their searches were saved by an earlier run."""

    clinic: Clinic = field(repr=False)
    axes: Axes = field(repr=False)
    scenarios: tuple[Scenario, ...] = field(repr=False)
    days: int
    seed: int
    engine: EngineName
    effort: Effort
    resumed: int
    stopped: bool
    warnings: tuple[str, ...]

    @staticmethod
    def facts(sweep: Sweep, axes: Axes, scenarios: Sequence[Scenario]) -> dict[str, Any]:
        shared = "clinic", "days", "seed", "engine", "effort", "resumed", "stopped", "warnings"
        given = {"axes": axes, "scenarios": tuple(scenarios)}
        return given | {name: getattr(sweep, name) for name in shared}

    @property
    def notes(self) -> tuple[str, ...]:
        """Which cost is in use, and how the changes were made."""
        return (wording.basis(self.clinic), *whose_waits(self.clinic), *notes_on(self.axes))

    def _settings_json(self) -> dict[str, Any]:
        return {
            "cost_basis": "wages" if wording.has_wages(self.clinic) else "usual",
            "notes": list(self.notes),
            "currency": self.clinic.costs.currency,
            "days": self.days,
            "seed": self.seed,
            "engine": self.engine,
            "effort": self.effort,
            "stopped": self.stopped,
            "warnings": list(self.warnings),
        }


def notes_on(axes: Axes) -> list[str]:
    notes = (note for factor, values in axes.items() for note in factor.notes(values))
    return list(dict.fromkeys(notes))


@dataclass(frozen=True)
class WhatIf(Study):
    """`baseline` is the clinic as it is, with its own best schedule.

    `today` names the schedule that was kept; it is empty if the baseline's stood in for it.
    `plans` is the size of the space, where the best staffing was sought.
    """

    baseline: Scenario = field(repr=False)
    today: str
    plans: int | None = None

    @classmethod
    def of(
        cls, sweep: Sweep, axes: Axes, baseline: Scenario, scenarios: Sequence[Scenario], today: str
    ) -> "WhatIf":
        return cls(**cls.facts(sweep, axes, scenarios), baseline=baseline, today=today)

    @property
    def ranked(self) -> list[Scenario]:
        """Those that have a cost, cheapest first, but after all that keep the promise."""
        return sorted((s for s in self.scenarios if s.results), key=Scenario.rank)

    @property
    def best(self) -> Scenario | None:
        return next(iter(self.ranked), None)

    @property
    def featured(self) -> Scenario | None:
        """The one that `sentence` tells of: the best staffing, or else the best change."""
        changed = (s for s in self.ranked if self.plans or not self.is_today(s))
        return next(changed, self.best)

    def is_today(self, scenario: Scenario) -> bool:
        return scenario.clinic == self.clinic

    def difference(self, scenario: Scenario) -> Difference | None:
        """The paired saving against the baseline."""
        old = self.baseline
        if not (old.results and scenario.results) or self.is_today(scenario):
            return None
        currency = self.clinic.costs.currency
        return paired(old.results, scenario.results, currency, (old.wages, scenario.wages))

    def sentence_for(self, scenario: Scenario) -> str:
        return wording.change(self.baseline, scenario, self.difference(scenario))

    @property
    def sentence(self) -> str:
        """The best change against today, in words to forward."""
        best = self.best
        if best is None:
            return "No scenario was finished." if self.stopped else "No scenario is possible."
        words = [self.sentence_for(self.featured or best)]
        cheaper = any(s.rank()[1] < best.rank()[1] for s in self.ranked)
        if self.plans:
            staff = wording.head_counts(best.changes)
            as_now = ", as today" if self.is_today(best) else ""
            found = "" if len(self.scenarios) == self.plans and not self.stopped else " found"
            words.insert(0, f"The best staffing{found} is {staff}{as_now}.")
        elif self.is_today(best) and len(self.ranked) > 1:
            which = " that keeps the promise" if cheaper else ""
            words.insert(0, f"No change{which} does better than today.")
        if cheaper:
            words.append("Every scenario that costs less than the best breaks the promise.")
        if not best.keeps_promise:
            words.append("No scenario keeps the promise.")
        return " ".join(words)

    @property
    def notes(self) -> tuple[str, ...]:
        today = f"'{self.today}'" if self.today else "taken to be the best for the clinic as it is"
        notes = [
            *super().notes,
            "Each scenario has its own best schedule, and so has the clinic of today that it is "
            f"set against. The schedule that is kept is {today}.",
        ]
        if self.plans:
            notes.append(f"{len(self.scenarios):,} of {self.plans:,} staffing plans were tried.")
        return tuple(notes)

    def to_frame(self) -> "DataFrame":
        """A row for each scenario. docs/what-if.md lists the columns."""
        rows = [difference_columns(self.difference(s)) | tables.facts(s) for s in self.scenarios]
        return tables.frame(self.scenarios, rows)

    def summary(self) -> "DataFrame":
        """The scenarios under plain headings."""
        return tables.summary(self, [self._against_today(s) for s in self.scenarios])

    def _against_today(self, scenario: Scenario) -> Difference | str | None:
        if not scenario.results:
            return "not run" if scenario.clinic else "impossible"
        return "today" if self.is_today(scenario) else self.difference(scenario)

    def chart(self, *, dark: bool = False) -> "Figure":
        """Cost and mean wait: lines where one thing varies, heat maps for two, else a ranking."""
        from clinic_scheduler.present.charts.what_if import scenarios

        return scenarios(self, dark=dark)

    def to_json(self) -> dict[str, Any]:
        """What `--json` prints. It holds no patient's label."""

        def item(scenario: Scenario) -> dict[str, Any]:
            return tables.item(scenario, tables.facts(scenario)) | {
                "difference": difference_json(self.difference(scenario)),
                "sentence": self.sentence_for(scenario),
            }

        return {
            "scenarios": [item(scenario) for scenario in self.scenarios],
            "baseline": item(self.baseline),
            "best": self.best and self.best.name,
            "plans": self.plans,
            "sentence": self.sentence,
            **self._settings_json(),
        }
