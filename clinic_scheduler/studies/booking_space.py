"""A clinic's booking limits as the search sees them, and the way back to a schedule."""

import numpy as np
from numpy.typing import NDArray

from optimizer.as_mps.space import Plan, SlotSpace
from simulation.description.booking import Bookings
from simulation.description.clinic import Clinic
from simulation.description.schedule import Schedule


class BookingSpace:
    """A plan holds the patients who are not pinned; the pinned ones only take up room."""

    def __init__(self, clinic: Clinic) -> None:
        bookings = Bookings(clinic)
        room = bookings.room()
        kinds = clinic.patient_types
        counts = tuple(kind.count - len(kind.pinned) for kind in kinds)
        self.clinic = clinic
        self._grid = np.array(clinic.day.grid)
        edges = np.searchsorted(self._grid, [bookings.window(kind) for kind in kinds]).tolist()
        self.slots = SlotSpace(
            capacity=tuple(min(room.get(time, 0), sum(counts)) for time in clinic.day.grid),
            counts=counts,
            windows=tuple((first, stop) for first, stop in edges),
            slot_minutes=clinic.day.slot_minutes,
        )
        self._pins = np.array([time for kind in kinds for time in kind.pinned], dtype=float)
        pin_types = np.repeat(np.arange(len(kinds)), [len(kind.pinned) for kind in kinds])
        self._types = np.concatenate([self.slots.types, pin_types])

    def times(self, plans: Plan) -> NDArray[np.float64]:
        """For each plan, everyone's appointment in minutes: by type, and in order within it."""
        pins = np.broadcast_to(self._pins, (len(plans), len(self._pins)))
        minutes = np.concatenate([self._grid[plans], pins], axis=1)
        return np.take_along_axis(minutes, self._order(minutes), axis=1)

    def columns(self, plan: Plan) -> Plan:
        """Where in `times` each patient of the plan is."""
        minutes = np.concatenate([self._grid[plan], self._pins])
        return np.argsort(self._order(minutes))[: len(plan)]

    def _order(self, minutes: NDArray[np.float64]) -> Plan:
        return np.argsort(minutes + self._types * 2048.0, axis=-1, kind="stable")

    def schedule(self, plan: Plan, name: str = "") -> Schedule:
        """The plan's appointments together with the pinned ones."""
        names = [self.clinic.patient_types[t].name for t in np.sort(self._types)]
        return Schedule.of(zip(self.times(plan[None])[0].tolist(), names, strict=True), name)

    def nearest(self, minutes: NDArray[np.float64]) -> Plan:
        """The bookable plan nearest to these times, one for each patient in plan order."""
        day = self.clinic.day
        return self.slots.canonical(self.slots.nearest((minutes - day.opens) / day.slot_minutes))

    def plan(self, schedule: Schedule) -> Plan | None:
        """The bookable plan nearest to a schedule, or None if it has other counts."""
        minutes: list[float] = []
        counts = schedule.counts
        for kind in self.clinic.patient_types:
            if counts[kind.name] != kind.count:
                return None
            times = [a.time for a in schedule.appointments if a.type == kind.name]
            for pin in kind.pinned:
                del times[int(np.argmin(np.abs(np.array(times) - pin)))]
            minutes += times
        return self.nearest(np.array(minutes))
