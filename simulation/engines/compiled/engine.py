"""The compiled twin of the SimPy model."""

import threading

import numpy as np

from simulation.engines.compiled.play import play_days
from simulation.engines.compiled.tables import lay_out
from simulation.engines.interface import Floats, PlayedDays, Ticks
from simulation.model.roster import Roster
from simulation.sampling.days import Days

_NO_DETAIL = np.empty((0, 0, 0))


class CompiledEngine:
    """Safe to call from several threads at once."""

    def __init__(self, roster: Roster) -> None:
        self._roster = roster
        self._walk_ins = np.arange(roster.booked, len(roster.types))
        self._local = threading.local()

    def play(self, appointments: Ticks, days: Days) -> PlayedDays:
        patients = np.zeros((4, len(self._roster.types), days.length))
        staff = np.zeros((4, len(self._roster.clinic.staff), days.length))
        return PlayedDays(patients, staff, self._run(appointments[None], days, patients, staff)[0])

    def score(self, appointments: Ticks, days: Days) -> Floats:
        return self._run(appointments, days, _NO_DETAIL, _NO_DETAIL)

    def _run(self, appointments: Ticks, days: Days, patients: Floats, staff: Floats) -> Floats:
        if not hasattr(self._local, "tables"):
            self._local.tables = lay_out(self._roster)
        rows = np.ascontiguousarray(appointments)
        ranked = np.empty((len(rows), len(self._roster.types)), dtype=np.uint32)
        ranked[:, : rows.shape[1]] = np.argsort(rows, axis=1, kind="stable")
        ranked[:, rows.shape[1] :] = self._walk_ins
        scores = np.empty((len(rows), days.length, 2))
        arrays = days.arrival, days.service, days.away_at, days.away_for
        play_days(self._local.tables, arrays, rows, ranked, scores, patients, staff)
        return scores
