"""The compiled twin of the SimPy model."""

import threading

import numpy as np

from simulation.engines.compiled.play import Batch, play_days_by_dispatch, play_days_in_order
from simulation.engines.compiled.tables import TableMaker
from simulation.engines.interface import WAITS, Floats, PlayedDays
from simulation.model.day_model import Appointments, DayModel
from simulation.sampling.days import Days

_NO_DETAIL = (np.empty((0, 0, 0)),) * 3


class CompiledEngine:
    """The quick `Engine`. It is safe to call from several threads at once."""

    def __init__(self, model: DayModel) -> None:
        self._model = model
        self._maker = TableMaker(model)
        self._play = play_days_in_order if model.in_order else play_days_by_dispatch
        self._local = threading.local()

    def play(self, appointments: Appointments, days: Days) -> PlayedDays:
        """See `Engine.play`."""
        model = self._model
        shapes = (4, len(model.layout.types)), (5, len(model.people)), (2, len(model.stock))
        detail = tuple(np.zeros((*shape, days.length)) for shape in shapes)
        return PlayedDays._make([*detail, self._run(appointments, days, WAITS, detail)[0]])

    def score(self, appointments: Appointments, days: Days, waits: bool = False) -> Floats:
        """See `Engine.score`."""
        return self._run(appointments, days, WAITS + waits * self._model.layout.booked, _NO_DETAIL)

    def _run(
        self, appointments: Appointments, days: Days, width: int, detail: tuple[Floats, ...]
    ) -> Floats:
        if not hasattr(self._local, "tables"):
            self._local.tables = self._maker.make()
        rows = Appointments(*map(np.ascontiguousarray, appointments))
        scores = np.zeros((len(rows.times), days.length, width))
        self._play(self._local.tables, Batch(days, rows, self._model.ranked(rows), scores, *detail))
        return scores
