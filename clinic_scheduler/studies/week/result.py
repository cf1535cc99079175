"""A week's schedule with its figures, weekday by weekday."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from clinic_scheduler import present
from clinic_scheduler.studies.advice import Advice
from clinic_scheduler.studies.difference import Difference, paired
from clinic_scheduler.studies.optimize import Optimization
from clinic_scheduler.studies.settings import Goal
from clinic_scheduler.studies.simulate import Simulation
from simulation.description.clinic import Clinic
from simulation.description.schedule import Schedule
from simulation.description.week import join
from simulation.results.estimates import Estimate
from simulation.results.measures import Results


class Totals(NamedTuple):
    """A week's leading figures, in minutes."""

    wait: float
    """The mean wait of all its booked patients."""
    finish: float
    """The weekdays' finishing times added up. Only a change in it means anything."""
    overtime: float
    cost: Estimate

    @classmethod
    def of(cls, weekdays: Iterable[Results]) -> "Totals":
        """Those of each weekday's results."""
        days = list(weekdays)
        patients = sum(day.waits.patients for day in days)
        waiting = sum(day.waits.patients * day.waits.mean for day in days)
        return cls(
            waiting / patients if patients else 0.0,
            sum(day.finish.mean for day in days),
            sum(day.total_overtime for day in days),
            total(day.cost for day in days),
        )


def total(estimates: Iterable[Estimate]) -> Estimate:
    """The sum of weekdays' figures. They meet the same random days, so their margins add up."""
    each = list(estimates)
    return Estimate(sum(e.mean for e in each), sum(e.margin for e in each))


@dataclass(frozen=True)
class WeekdayResult:
    """One weekday of a week's result."""

    name: str
    simulation: Simulation = field(repr=False)
    """Its schedule on fresh days. `chart`, `save_report` and `result_tables` take it."""
    current: Simulation | None = field(default=None, repr=False)
    """Its current schedule on the same days, if there is one."""
    search: Optimization | None = field(default=None, repr=False)
    """The search that found it, if one did."""
    advice: Advice | None = field(default=None, repr=False)
    """How a search's gain on `current` holds if service times or no-shows differ."""

    @property
    def clinic(self) -> Clinic:
        """The weekday as an ordinary clinic, with the counts that it was given."""
        return self.simulation.clinic

    @property
    def schedule(self) -> Schedule:
        """Its appointments, as a day's schedule."""
        return self.simulation.schedule

    @property
    def results(self) -> Results:
        """Its costs, waits, staff time and finish."""
        return self.simulation.results

    @property
    def cost(self) -> Estimate:
        """Its mean cost, with the 95% interval."""
        return self.simulation.cost

    @property
    def difference(self) -> Difference | None:
        """What it changes of `current`. There is none if a stop left the two on unequal days."""
        if not self.current or self.current.results.days != self.results.days:
            return None
        return paired(self.current.results, self.results, self.clinic)


@dataclass(frozen=True)
class WeekResult:
    """A week's schedule, found or given, with each weekday's figures."""

    clinic: Clinic = field(repr=False)
    weekdays: tuple[WeekdayResult, ...]
    """Monday first."""
    goal: Goal | None = None
    """What the search aimed at. A week that was only simulated has none."""
    stopped: bool = False
    """Whether the work was cancelled."""
    notes: tuple[str, ...] = field(default=(), repr=False)
    """Those of the `warnings` that concern no single weekday."""

    def __getitem__(self, weekday: str) -> WeekdayResult:
        return {day.name: day for day in self.weekdays}[weekday]

    @property
    def schedule(self) -> Schedule:
        """Every appointment, each with its weekday."""
        name = "Best found" if self.goal else self.weekdays[0].schedule.name
        return join({day.name: day.schedule for day in self.weekdays}, name)

    @property
    def totals(self) -> Totals:
        """The week's leading figures."""
        return Totals.of(day.results for day in self.weekdays)

    @property
    def current(self) -> "WeekResult | None":
        """The current week on the same days, if there is one."""
        days = tuple(WeekdayResult(d.name, d.current) for d in self.weekdays if d.current)
        return WeekResult(self.clinic, days) if days else None

    @property
    def cost(self) -> Estimate:
        """The mean cost of a week: the sum of its weekdays'."""
        return self.totals.cost

    @property
    def saving(self) -> Estimate | None:
        """What a week costs less than the current one, if there is one."""
        each = [difference.saving for day in self.weekdays if (difference := day.difference)]
        return total(each) if len(each) == len(self.weekdays) else None

    @property
    def keep_current(self) -> bool:
        """Whether nothing was clearly better than the current week, which is then the result."""
        return all(day.search and day.search.keep_current for day in self.weekdays)

    @property
    def headline(self) -> str:
        """The week's wait and overtime, beside the current week's and with who is worse off."""
        return present.week.headline(self)

    @property
    def warnings(self) -> tuple[str, ...]:
        """What the user must be told beside the figures."""
        return tuple(present.week.warnings(self))

    def to_json(self) -> dict[str, Any]:
        """What `week --json` prints. It holds no patient's label."""
        return present.week.week_json(self)
