"""Plays schedules on the days of one seed, with either engine."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import Literal

import numpy as np

from simulation import cores
from simulation.description.clinic import Clinic
from simulation.description.schedule import Appointment, Schedule
from simulation.engines.compiled.engine import CompiledEngine
from simulation.engines.interface import Engine, Floats, PlayedDays, Ticks
from simulation.engines.simpy_engine import SimpyEngine
from simulation.model.roster import Roster
from simulation.model.ticks import TICKS
from simulation.results.day_log import DayLog
from simulation.results.measures import Results
from simulation.results.tally import Tally
from simulation.sampling.days import Days, DaySource, Stream

EngineName = Literal["compiled", "simpy"]

_NUMBERS_IN_A_RUN = {"compiled": 200_000, "simpy": 5_000}
_EVENTS_WORTH_A_THREAD = 15_000


class EnginesDisagree(RuntimeError):
    """The compiled engine and the SimPy model gave different numbers: a fault in the program."""


def to_ticks(minutes: Floats) -> Ticks:
    return np.rint(minutes * TICKS).astype(np.int64)


class Simulator:
    """For schedules with the given `counts` by type name, or else with the clinic's own.

    The numbers depend on `seed` and `stream` alone, never on `jobs`.
    """

    def __init__(
        self,
        clinic: Clinic,
        counts: Mapping[str, int] | None = None,
        *,
        seed: int = 0,
        stream: Stream = "fresh",
        engine: EngineName = "compiled",
        jobs: int | None = None,
    ) -> None:
        self.roster = Roster(clinic, counts)
        self.source = DaySource(self.roster, seed, stream)
        self._definition = SimpyEngine(self.roster)
        compiled = engine == "compiled"
        self._engine: Engine = CompiledEngine(self.roster) if compiled else self._definition
        self._jobs = min(jobs or cores.available(), cores.available()) if compiled else 1
        self._work = self.roster.work
        self.run_length = max(1, _NUMBERS_IN_A_RUN[engine] // self.roster.numbers)
        """So many days are drawn and played at a time."""

    def columns(self, schedule: Schedule) -> tuple[list[Appointment], Ticks]:
        """The appointments in the roster's order, and their times."""
        place = {kind.name: t for t, kind in enumerate(self.roster.clinic.patient_types)}
        booked = sorted(schedule.appointments, key=lambda appointment: place[appointment.type])
        return booked, to_ticks(np.array([appointment.time for appointment in booked]))

    def runs(self, days: int) -> Iterator[tuple[int, int]]:
        """The first `days` days, cut into runs that are small enough to hold."""
        step = self.run_length
        return ((first, min(days, first + step)) for first in range(0, days, step))

    def draw(self, count: int) -> Days:
        """The first `count` days, drawn on all cores."""
        days = self.source.blank(count)
        for _ in cores.in_order(
            lambda run: self.source.fill(days.between(*run), run[0]), self.runs(count), self._jobs
        ):
            pass
        return days

    def results(
        self, schedule: Schedule, days: int, go_on: Callable[[int], bool] = lambda done: True
    ) -> Results:
        """`go_on` hears how many days are done. If it answers False, those are the results."""
        booked, times = self.columns(schedule)
        tally = Tally(self.roster)
        for summary in cores.in_order(
            lambda run: tally.summarise(self._engine.play(times, self.source.draw(*run))),
            self.runs(days),
            self._jobs if days > self.run_length else 1,
        ):
            tally.add(summary)
            if not go_on(tally.days):
                break
        return tally.results(booked)

    def scores(self, times: Ticks, days: Days) -> Floats:
        """`Engine.score`, on all cores."""
        parts = int(len(times) * days.length * self._work / _EVENTS_WORTH_A_THREAD)
        jobs = max(1, min(self._jobs, parts, days.length))
        # Long work is cut finer, so that a slow core does not hold the others up.
        pieces = jobs * max(1, min(8, parts // jobs // 10, days.length // jobs))
        edges = [days.length * piece // pieces for piece in range(pieces + 1)]
        shares = map(days.between, edges, edges[1:])
        scored = cores.in_order(lambda share: self._engine.score(times, share), shares, jobs)
        return np.concatenate(list(scored), axis=1)

    def outcomes(self, times: Ticks, days: Days) -> Iterator[PlayedDays]:
        """`Engine.play` for each row of times, on all cores."""
        jobs = self._jobs if days.length * self._work > _EVENTS_WORTH_A_THREAD else 1
        return cores.in_order(lambda row: self._engine.play(row, days), times, jobs)

    def daily_scores(self, schedules: Sequence[Schedule], days: int) -> Iterator[Floats]:
        """`Engine.score` for the first `days` days, a run at a time."""
        times = np.array([self.columns(schedule)[1] for schedule in schedules])
        return cores.in_order(
            lambda run: self._engine.score(times, self.source.draw(*run)),
            self.runs(days),
            self._jobs,
        )

    def replay(self, schedule: Schedule, day: int) -> DayLog:
        """The SimPy model's log of one day, which must come to the engine's own numbers."""
        booked, times = self.columns(schedule)
        drawn = self.source.draw(day, day + 1)
        outcome = self._definition.play(times, drawn)
        for ours, theirs in zip(outcome, self._engine.play(times, drawn), strict=True):
            if not np.allclose(ours, theirs, rtol=1e-9, atol=1e-6):
                raise EnginesDisagree(
                    f"The two engines disagree on day {day}, so these results cannot be trusted. "
                    "Use the SimPy engine, and please report this with the clinic file."
                )
        return DayLog.of(self._definition.run(times, drawn, 0), booked, day, outcome.scores[0, 0])
