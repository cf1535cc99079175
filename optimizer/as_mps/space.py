"""The schedules that AS-MPS may propose."""

from collections import deque
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike, NDArray

Plan = NDArray[np.int64]
"""A slot for each patient, with the patients grouped by type. Several plans are its rows."""


@dataclass(frozen=True)
class SlotSpace:
    """Evenly spaced slots, and the patients to put into them.

    A slot in a break has no `capacity`. Type `t` has `counts[t]` patients, who may be booked
    from slot `windows[t][0]` up to but not including `windows[t][1]`.
    """

    capacity: tuple[int, ...]
    counts: tuple[int, ...]
    windows: tuple[tuple[int, int], ...]
    slot_minutes: float = 15

    @cached_property
    def types(self) -> Plan:
        """The type of each patient of a plan."""
        return np.repeat(np.arange(len(self.counts)), self.counts)

    @cached_property
    def allowed(self) -> NDArray[np.bool_]:
        """By type and slot, whether it may be booked."""
        slots = np.arange(len(self.capacity))
        first, stop = np.array(self.windows).reshape(-1, 2).T
        inside = (first[:, None] <= slots) & (slots < stop[:, None])
        return np.asarray(inside & (np.array(self.capacity) > 0))

    def holds(self, plan: Plan) -> bool:
        """Whether the plan keeps every window and every slot's capacity."""
        if np.any((plan < 0) | (plan >= len(self.capacity))):
            return False
        booked = np.bincount(plan, minlength=len(self.capacity))
        return bool(self.allowed[self.types, plan].all() and (booked <= self.capacity).all())

    def canonical(self, plan: Plan) -> Plan:
        """Patients of a type are interchangeable, so each type's slots are kept in order."""
        return plan[np.lexsort((plan, self.types))]

    def bookings(self, plan: Plan) -> NDArray[np.int64]:
        """By type and slot, how many patients the plan books."""
        cells = self.types * len(self.capacity) + plan
        return np.bincount(cells, minlength=self.allowed.size).reshape(self.allowed.shape)

    def plan_of(self, bookings: NDArray[np.int64]) -> Plan:
        """The canonical plan with these `bookings`."""
        slots = np.arange(bookings.size) % len(self.capacity)
        return np.asarray(np.repeat(slots, bookings.ravel()))

    def nearest(self, wanted: ArrayLike) -> Plan:
        """The plan nearest to the wanted slots, which may be fractions or out of range.

        Patients are placed from the earliest wish on (equal wishes in plan order), and overflow
        spills into the nearest slot with room, the later of two equally near. Each patient keeps
        their index, so the result is not canonical. Raises ValueError if no plan exists.
        """
        wishes = np.asarray(wanted, dtype=float)
        rounded = np.floor(wishes + 0.5).astype(np.int64)
        if self.holds(rounded):
            return np.asarray(rounded)
        plan = np.full(len(wishes), -1, dtype=np.int64)
        room = np.array(self.capacity)
        slots = np.arange(len(room))
        for patient in np.argsort(wishes, kind="stable"):
            slot = rounded[patient]
            allowed = self.allowed[self.types[patient]]
            if not (0 <= slot < len(room) and allowed[slot] and room[slot]):
                free = slots[allowed & (room > 0)][::-1]
                if not len(free):
                    self._make_room(int(patient), plan, room)
                    continue
                slot = free[np.argmin(np.abs(free - wishes[patient]))]
            plan[patient] = slot
            room[slot] -= 1
        return plan

    def _make_room(self, patient: int, plan: Plan, room: Plan) -> None:
        """Place a patient whose window is full, along the shortest chain of others who move."""
        taker: dict[int, int] = {}
        movers = deque([patient])
        while movers:
            mover = movers.popleft()
            options = np.flatnonzero(self.allowed[self.types[mover]]).tolist()
            here = int(plan[mover])
            for slot in sorted(set(options) - set(taker), key=lambda s: (abs(s - here), s)):
                taker[slot] = mover
                if room[slot]:
                    room[slot] -= 1
                    while slot >= 0:
                        mover = taker[slot]
                        plan[mover], slot = slot, int(plan[mover])
                    return
                movers.extend(np.flatnonzero(plan == slot).tolist())
        raise ValueError("The patients do not fit into the slots that they may take.")
