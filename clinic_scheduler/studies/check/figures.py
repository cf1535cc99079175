"""The figures that are set side by side. Recorded and simulated days are measured alike."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from statistics import fmean

import numpy as np

from clinic_scheduler.studies.check.matching import Sight, labelled
from clinic_scheduler.studies.fit.visits import LONGEST_WAIT
from clinic_scheduler.studies.visit_log.visits import PastDay, Visit, grouped, visits_of
from simulation.description.clinic import Clinic

_FEWEST = 5
"""A type, an hour or a step with fewer recorded visits is not shown."""


@dataclass(frozen=True)
class Figures:
    """Of some booked visits, in minutes.

    Attributes:
        wait: The mean wait, counted from the appointment.
        p90: The wait that 9 in 10 do not exceed.
        length: The mean time from arriving to leaving. Of a step, the time that it takes.
        finish: When the last of them leaves on an average day, in minutes after midnight.
    """

    wait: float
    p90: float
    length: float
    finish: float


@dataclass(frozen=True)
class Comparison:
    """One group's figures, from so many recorded `visits`. `name` is "" for everybody."""

    name: str
    visits: int
    recorded: Figures
    simulated: Figures


@dataclass(frozen=True)
class _Seen:
    visit: Visit
    step: str
    wait: float
    length: float
    ends: float


class Measured:
    """Some days' booked visits, and their steps.

    A step that the log does not show is a gap in it, and the clinic's mean for it is no waiting.
    """

    def __init__(self, days: Sequence[PastDay], clinic: Clinic, sight: Sight) -> None:
        hidden = {kind.name: sight.hidden_minutes(kind) for kind in clinic.patient_types}
        self.visits: list[_Seen] = []
        self.steps: list[_Seen] = []
        for visit in (v for v in visits_of(days) if v.is_booked and v.is_timed):
            steps = [
                _Seen(visit, label, _wait(s.start, s.ready, visit, hidden, label), s.minutes, s.end)
                for label, s in labelled(visit)
            ]
            wait, leaves = sum(step.wait for step in steps), max(s.end for s in visit.own)
            came = visit.appointment if math.isnan(visit.arrival) else visit.arrival
            if wait < LONGEST_WAIT:
                self.steps += steps
                self.visits.append(_Seen(visit, "", wait, leaves - came, leaves))

    @property
    def mean_wait(self) -> float:
        """Of all the visits."""
        return max(0, fmean(seen.wait for seen in self.visits)) if self.visits else 0

    @property
    def error(self) -> float:
        """The standard error of `mean_wait`. Days are the unit, as one day's waits go together."""
        days, mean = grouped(self.visits, lambda seen: seen.visit.day).values(), self.mean_wait
        squares = sum(sum(seen.wait - mean for seen in day) ** 2 for day in days)
        return math.sqrt(squares) / len(self.visits)

    def shares(self) -> dict[str, float]:
        """The minutes that each step adds to the mean wait."""
        steps = grouped(self.steps, lambda seen: seen.step).items()
        return {label: sum(seen.wait for seen in own) / len(self.visits) for label, own in steps}


def _wait(
    start: float, ready: float, visit: Visit, hidden: dict[str, dict[str, float]], label: str
) -> float:
    unseen = hidden[visit.type].get(label, 0)
    wait = start - max(ready + unseen, visit.due)
    # An unseen step that was short leaves less than nothing, which evens out the long ones.
    return wait if unseen else max(0, wait)


def _figures(some: Sequence[_Seen]) -> Figures:
    waits = [seen.wait for seen in some]
    days = grouped(some, lambda seen: seen.visit.day).values()
    return Figures(
        max(0, fmean(waits)),
        max(0, float(np.quantile(waits, 0.9))),
        fmean(seen.length for seen in some),
        fmean(max(seen.ends for seen in day) for day in days),
    )


def _side_by_side(
    recorded: Sequence[_Seen], simulated: Sequence[_Seen], name: Callable[[_Seen], str]
) -> tuple[Comparison, ...]:
    modelled = grouped(simulated, name)
    return tuple(
        Comparison(key, len(own), _figures(own), _figures(modelled[key]))
        for key, own in grouped(recorded, name).items()
        if key in modelled and (len(own) >= _FEWEST or not key)
    )


def compare(recorded: Measured, simulated: Measured) -> list[tuple[Comparison, ...]]:
    """Everybody, each type, each hour of appointment (as "09:00"), and each step."""
    groups: list[Callable[[_Seen], str]] = [
        lambda seen: "",
        lambda seen: seen.visit.type,
        lambda seen: f"{int(seen.visit.appointment // 60):02d}:00",
    ]
    visits = (_side_by_side(recorded.visits, simulated.visits, group) for group in groups)
    steps = _side_by_side(recorded.steps, simulated.steps, lambda seen: seen.step)
    return [*(tuple(sorted(each, key=lambda c: c.name)) for each in visits), steps]
