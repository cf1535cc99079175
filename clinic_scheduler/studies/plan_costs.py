"""A clinic as the black box that a search sees."""

import numpy as np

from clinic_scheduler.studies.booking_space import BookingSpace
from clinic_scheduler.studies.settings import EngineName
from optimizer.as_mps.space import Plan
from simulation.engines.interface import Floats
from simulation.model.day_model import Appointments
from simulation.model.ticks import to_ticks
from simulation.sampling.days import Days, Stream
from simulation.simulator import Simulator

_POOL_NUMBERS = 16_000_000
_EVENTS_IN_A_CALL = {"compiled": 3_000_000, "simpy": 8_000}


class PlanCosts:
    """Scores plans on a pool of `days` common days, none of which is a fresh day.

    The pool is smaller than asked for where it would not fit into 128 MB.
    """

    def __init__(
        self,
        space: BookingSpace,
        days: int,
        *,
        seed: int = 0,
        engine: EngineName = "compiled",
        jobs: int | None = None,
        stream: Stream = "search",
    ) -> None:
        self._space = space
        self._simulator = Simulator(
            space.clinic, seed=seed, stream=stream, engine=engine, jobs=jobs
        )
        model = self._simulator.model
        self.days = max(1, min(days, _POOL_NUMBERS // model.layout.numbers))
        self.stride = max(1, int(_EVENTS_IN_A_CALL[engine] / model.work))
        """So many plan-days take a fraction of a second."""
        self.simulated_days = 0
        self._pool: Days = self._simulator.draw(self.days)
        # Any compiling happens now, so that it does not come out of a search's time limit.
        self._simulator.scores(
            self._rows(np.zeros((1, len(space.slots.types)), np.int64)), self._pool.between(0, 0)
        )

    def _rows(self, plans: Plan) -> Appointments:
        times = to_ticks(self._space.times(plans))
        return Appointments(times, np.full_like(times, -1))

    def score(self, plans: Plan, first: int = 0, stop: int | None = None) -> Floats:
        """By plan and day, the cost and the violation of the promise (see `Engine.score`)."""
        days = self._pool.between(first, self.days if stop is None else stop)
        self.simulated_days += len(plans) * days.length
        return self._simulator.scores(self._rows(plans), days)[..., :2]

    def means(self, plans: Plan, days: int) -> tuple[Floats, Floats]:
        """Each plan's mean cost on the first `days` days, and each of its patients' mean wait."""
        costs, waits = np.zeros(len(plans)), np.zeros(plans.shape)
        simulator = self._simulator
        for first, stop in simulator.runs(days):
            held = stop <= self.days
            drawn = self._pool.between(first, stop) if held else simulator.source.draw(first, stop)
            outcomes = simulator.played(self._rows(plans), drawn)
            for row, outcome in enumerate(outcomes):
                costs[row] += outcome.scores[:, 0].sum()
                waits[row] += outcome.patients[:2].sum(axis=(0, 2))[self._space.columns(plans[row])]
        self.simulated_days += len(plans) * days
        return costs / days, waits / days
