"""What a what-if found."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

from clinic_scheduler import present
from clinic_scheduler.studies.difference import Difference, paired
from clinic_scheduler.studies.settings import Effort, EngineName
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
        """The fields of any study, from the sweep that ran it."""
        shared = "clinic", "days", "seed", "engine", "effort", "resumed", "stopped", "warnings"
        given = {"axes": axes, "scenarios": tuple(scenarios)}
        return given | {name: getattr(sweep, name) for name in shared}

    @property
    def notes(self) -> tuple[str, ...]:
        """Which cost is in use, and how the changes were made."""
        return present.what_if_wording.notes(self)

    def sentence_for(self, scenario: Scenario) -> str:
        """One scenario in words to forward."""
        return present.what_if_wording.sentence_for(self, scenario)

    @property
    def sentence(self) -> str:
        """The answer in words to forward: the best change against today, or the capacity."""
        return present.what_if_wording.sentence(self)

    def to_frame(self) -> "DataFrame":
        """A row for each scenario. docs/what-if.md lists the columns."""
        return present.what_if.frame(self)

    def summary(self) -> "DataFrame":
        """The scenarios under plain headings, without the columns that would be empty."""
        return present.what_if.summary(self)

    def to_json(self) -> dict[str, Any]:
        """What `--json` prints. It holds no patient's label."""
        return present.what_if.study_json(self)


@dataclass(frozen=True)
class WhatIf(Study):
    """Scenarios set against the `baseline`: the clinic as it is, with its own best schedule.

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
        """The result of a finished sweep."""
        return cls(**cls.facts(sweep, axes, scenarios), baseline=baseline, today=today)

    @property
    def ranked(self) -> list[Scenario]:
        """Those that have a cost, cheapest first, but after all that keep the promise."""
        return sorted((s for s in self.scenarios if s.results), key=Scenario.rank)

    @property
    def best(self) -> Scenario | None:
        """The first of `ranked`, unless no scenario has a cost."""
        return next(iter(self.ranked), None)

    @property
    def featured(self) -> Scenario | None:
        """The one that `sentence` tells of: the best staffing, or else the best change."""
        changed = (s for s in self.ranked if self.plans or not self.is_today(s))
        return next(changed, self.best)

    def is_today(self, scenario: Scenario) -> bool:
        """Whether the scenario changes nothing."""
        return scenario.clinic == self.clinic

    def difference(self, scenario: Scenario) -> Difference | None:
        """The paired saving against the baseline."""
        old = self.baseline
        if not (old.results and scenario.results) or self.is_today(scenario):
            return None
        return paired(old.results, scenario.results, self.clinic, (old.wages, scenario.wages))

    def chart(self, *, dark: bool = False) -> "Figure":
        """Cost and mean wait: lines where one thing varies, heat maps for two, else a ranking."""
        from clinic_scheduler.present.charts.what_if import scenarios

        return scenarios(self, dark=dark)
