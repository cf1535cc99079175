"""How much one schedule saves against another, on the very same days."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from clinic_scheduler.studies.settings import EngineName, check_run
from clinic_scheduler.studies.simulate import default_days, simulator_for
from simulation.description.clinic import Clinic
from simulation.description.schedule import Schedule
from simulation.results.estimates import Estimate, Floats, Moments

_HELD_DAYS = 20_000


def money(amount: float, currency: str) -> str:
    """As "$1,234", "$12.35" or "1,234 CHF"."""
    number = f"{abs(amount):,.{0 if abs(amount) >= 99.995 else 2}f}"
    sign = "-" if amount <= -0.005 else ""
    if len(currency) > 1 and currency[-1].isalpha():
        return f"{sign}{number} {currency}"
    return f"{sign}{currency}{number}"


@dataclass(frozen=True)
class Difference:
    """Cost per day `before` and `after` a change of schedule, and the paired `saving`."""

    before: Estimate
    after: Estimate
    saving: Estimate
    currency: str

    @property
    def clear(self) -> bool:
        """Whether the saving's 95% interval leaves out zero."""
        return abs(self.saving.mean) > self.saving.margin + 1e-9

    def sentence(self, new: str = "This timetable", old: str = "the current schedule") -> str:
        saving = self.saving
        if not self.clear:
            within = money(abs(saving.mean) + saving.margin, self.currency)
            return f"{new} shows no clear difference from {old}: they are within {within} a day."
        size = abs(saving.mean)
        amount, low, high = (
            money(size + change, self.currency) for change in (0, -saving.margin, saving.margin)
        )
        share = f", or {size / self.before.mean:.1%}," if self.before.mean else ""
        direction = "less" if saving.mean > 0 else "more"
        return (
            f"{new} costs {amount} a day{share} {direction} than {old} "
            f"(95% interval: {low} to {high})."
        )


def difference(
    clinic: Clinic,
    before: Schedule,
    after: Schedule,
    *,
    days: int | None = None,
    seed: int = 0,
    engine: EngineName = "compiled",
    jobs: int | None = None,
) -> Difference:
    """Both meet the fresh days that `simulate` uses, so most of the chance cancels out."""
    check_run(days=days, seed=seed, engine=engine, jobs=jobs)

    def costs(schedule: Schedule) -> Iterator[Floats]:
        """In pieces of one length, whatever the schedule's counts."""
        simulator = simulator_for(clinic, schedule, seed=seed, engine=engine, jobs=jobs)
        held = np.zeros(0)
        for scores in simulator.daily_scores([schedule], days or default_days(clinic, engine)):
            held = np.concatenate([held, scores[0, :, 0]])
            while len(held) > _HELD_DAYS:
                yield held[:_HELD_DAYS]
                held = held[_HELD_DAYS:]
        yield held

    pieces = zip(costs(before), costs(after), strict=True)
    total, *rest = (Moments(np.array([old, new, old - new])) for old, new in pieces)
    for moments in rest:
        total.merge(moments)
    return Difference(total.mean(0), total.mean(1), total.mean(2), clinic.costs.currency)
