"""What a change does to a day, and which of that is sure enough to claim."""

import math
from dataclasses import dataclass, replace
from typing import NamedTuple

from clinic_scheduler.studies.difference import Difference, paired
from clinic_scheduler.studies.what_if.scenario import Scenario
from simulation.results.estimates import Estimate
from simulation.results.measures import Results

_WORTH_TELLING = 1.0
"""Minutes, for all but the mean wait, which is told to a tenth."""
# Two searches of one clinic end at about the same cost, but may reach it by other trades of
# waiting against the finish. So between searched schedules, this much is put down to the search.
_SEARCH_COST = 0.02
_SEARCH_SHARE = 0.2
_SEARCH_FINISH = 10.0


class Movement(NamedTuple):
    """A figure in minutes, `before` and `after` a change. Less is better.

    Another seed could move the gap by `doubt`, and a gap under `least` is not worth telling.
    """

    before: float
    after: float
    doubt: float
    least: float = _WORTH_TELLING

    @property
    def clear(self) -> bool:
        """Whether it moved, and any seed would say so."""
        return abs(self.after - self.before) > max(self.doubt, self.least)

    @property
    def better(self) -> bool:
        """Whether it clearly fell."""
        return self.clear and self.after < self.before

    @property
    def worse(self) -> bool:
        """Whether it rose, clearly or not."""
        return self.after - self.before > self.least


def _booked(scenario: Scenario) -> object:
    return scenario.schedule and scenario.schedule.appointments


@dataclass(frozen=True)
class Effect:
    """A day `before` and `after` a change, on the same days, with the `difference` in cost.

    It is `searched` if the two have other schedules, which adds the search's luck to the days'.
    """

    before: Results
    after: Results
    difference: Difference
    searched: bool

    @classmethod
    def of(cls, baseline: Scenario, scenario: Scenario, *, kept: bool) -> "Effect | None":
        """A scenario against the baseline: both with today's schedule, or each with its new one."""
        old, new = baseline.played(kept=kept), scenario.played(kept=kept)
        if not (old and new and baseline.clinic):
            return None
        on_top = old.on_top, new.on_top
        difference = paired(old.results, new.results, baseline.clinic, on_top)
        searched = not kept and _booked(baseline) != _booked(scenario)
        luck = searched * _SEARCH_COST * max(old.results.cost.mean, new.results.cost.mean)
        saving = Estimate(difference.saving.mean, difference.saving.margin + luck)
        return cls(old.results, new.results, replace(difference, saving=saving), searched)

    @property
    def wait(self) -> Movement:
        """Booked patients' mean wait."""
        return Movement(self.before.waits.mean, self.after.waits.mean, self._wait_doubt, 0.1)

    @property
    def visit(self) -> Movement:
        """Their mean time from arriving to leaving."""
        return Movement(self.before.waits.visit, self.after.waits.visit, self._wait_doubt, 0.1)

    @property
    def finish(self) -> Movement:
        """When the last patient leaves."""
        old, new = self.before.finish, self.after.finish
        spread = max(old.p90 - old.mean, new.p90 - new.mean, 0)
        return Movement(old.mean, new.mean, self._chance(spread) + self.searched * _SEARCH_FINISH)

    @property
    def overtime(self) -> Movement:
        """All staff's overtime. What moves the finish may move it as much."""
        moved = self._rough(self.before.total_overtime, self.after.total_overtime)
        return moved._replace(doubt=moved.doubt + self.searched * _SEARCH_FINISH / 2)

    @property
    def walk_in_wait(self) -> Movement:
        """Walk-ins' mean wait; 0 where there are none."""
        return self._rough(self.before.mean_walk_in_wait, self.after.mean_walk_in_wait)

    @property
    def provider_waits(self) -> dict[str, Movement]:
        """The mean wait on each list that is there both before and after."""
        old, new = self.before.waits_by_provider, self.after.waits_by_provider
        return {name: self._rough(old[name].mean, new[name].mean) for name in old if name in new}

    @property
    def _wait_doubt(self) -> float:
        old, new = self.before.mean_wait, self.after.mean_wait
        luck = self.searched * _SEARCH_SHARE * max(old.mean, new.mean)
        return self._chance(0) + old.margin + new.margin + luck

    def _rough(self, before: float, after: float) -> Movement:
        """For a figure without an interval. Such vary by up to twice their mean from day to day."""
        size = max(before, after)
        return Movement(
            before, after, self._chance(2 * size) + self.searched * _SEARCH_SHARE * size
        )

    def _chance(self, spread: float) -> float:
        """The 95% margin of a gap between two means whose days vary by `spread`."""
        days = self.before.days
        return 2 * spread * math.sqrt(2 / days) if days > 1 else math.inf
