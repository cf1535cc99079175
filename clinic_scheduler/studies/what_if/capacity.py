"""The most patients that a staff can see while keeping the service promise."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Unpack

from clinic_scheduler.studies.what_if.factors import Patients
from clinic_scheduler.studies.what_if.result import Study
from clinic_scheduler.studies.what_if.scenario import Change, Scenario, axes_of, with_promise
from clinic_scheduler.studies.what_if.study import ByName, combinations
from clinic_scheduler.studies.what_if.sweep import NOT_RUN, Options, Sweep, takes_options
from simulation.description import limits
from simulation.description.clinic import Clinic
from simulation.description.problems import InputError

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_GROWTH = 1.4
_USUAL_SEARCHES = 8


@dataclass(frozen=True)
class Limit:
    """What one staffing can take. `tried` holds a scenario for each number of patients tried.

    No fewer than `least` can be booked, as so many are pinned.
    """

    changes: tuple[Change, ...] = field(repr=False)
    tried: Mapping[int, Scenario] = field(repr=False)
    least: int = field(repr=False)

    @property
    def patients(self) -> int:
        """The most for which a schedule keeps the promise; 0 if there is none."""
        return max((n for n, scenario in self.tried.items() if scenario.keeps_promise), default=0)

    @property
    def too_many(self) -> int | None:
        """The fewest above `patients` that were found to be too many."""
        above = (n for n, s in self.tried.items() if n > self.patients and s.reason != NOT_RUN)
        return min(above, default=None)

    @property
    def settled(self) -> bool:
        """Whether one more patient was tried, and was too many."""
        return self.too_many == max(self.patients + 1, self.least)

    @property
    def scenario(self) -> Scenario:
        """The one at the limit, or else the smallest that failed."""
        return self.tried[self.patients or self.too_many or min(self.tried)]

    def next_counts(self, today: int) -> list[int]:
        """Two at a time on any machine, so that the answer never depends on its cores."""
        low, high = max(self.patients, self.least - 1), self.too_many
        if high:
            counts = [low + round((high - low) * third / 3) for third in (1, 2)]
        else:
            first = math.ceil(low * _GROWTH) if self.tried else today
            counts = [min(n, limits.PATIENTS) for n in (first, math.ceil(first * _GROWTH))]
        return sorted({count for count in counts if count > low} - set(self.tried))


@dataclass(frozen=True)
class Capacity(Study):
    """A `Limit` for each staffing. `scenarios` holds each one's scenario at its limit."""

    limits: tuple[Limit, ...] = field(repr=False)

    @property
    def patients(self) -> int:
        """The most that any of the staffings can see."""
        return max(limit.patients for limit in self.limits)

    def limit_of(self, scenario: Scenario) -> Limit:
        """The limit that one of `scenarios` stands for."""
        return next(limit for limit in self.limits if limit.scenario is scenario)

    def chart(self, *, dark: bool = False) -> "Figure":
        """The share of patients who wait under the promised time, by the number booked."""
        from clinic_scheduler.present.charts.what_if import capacity_lines

        return capacity_lines(self, dark=dark)


@takes_options
def capacity(
    clinic: Clinic,
    *,
    staff: ByName[int] | None = None,
    promise: tuple[float, float] | None = None,
    **options: Unpack[Options],
) -> Capacity:
    """Find the most patients, in today's mix, for whom a schedule keeps the service promise.

    Args:
        clinic: The clinic as it is.
        staff: Head counts by role, to ask of each combination. By default, today's staff.
        promise: Replaces the clinic's own: (0.9, 20) is "90% of patients wait under 20 minutes".
        options: As for `what_if`.

    Example:
        >>> capacity(clinic, promise=(0.9, 20)).patients
    """
    if promise is not None:
        clinic = with_promise(clinic, promise)
    if not clinic.promise:
        raise InputError(
            'Capacity needs a service promise, such as "90% of patients wait under 20 minutes". '
            "Give one, or add it to the clinic."
        )
    sweep = Sweep(clinic, options)
    axes = axes_of(sweep.clinic, staff=staff)
    total = Patients(sweep.clinic)
    today = total.check(total.today)
    least = max(1, sum(len(kind.pinned) for kind in clinic.patient_types))
    tried: dict[tuple[Change, ...], dict[int, Scenario]] = {c: {} for c in combinations(axes)}
    found = [Limit(changes, scenarios, least) for changes, scenarios in tried.items()]
    sweep.expected = _USUAL_SEARCHES * len(found)
    with sweep:
        while probes := [(f.changes, n) for f in found for n in f.next_counts(today)]:
            scenarios = sweep.run((*changes, (total, n)) for changes, n in probes)
            for (changes, n), scenario in zip(probes, scenarios, strict=True):
                tried[changes][n] = scenario
            if sweep.stopping():
                break
    at_limits = [limit.scenario for limit in found]
    return Capacity(**Study.facts(sweep, {**axes, total: ()}, at_limits), limits=tuple(found))
