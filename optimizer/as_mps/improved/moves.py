"""Moves on one or many patients, a batch at a time."""

import numpy as np
from numpy.typing import NDArray

from optimizer.as_mps.space import Plan, SlotSpace

INSERT, EXCHANGE, SHIFT_RUN, SHIFT_REST, ROTATE, RELOCATE, KINDS = range(7)


class Timeline:
    """One class's open slots, numbered without gaps, so that a step can cross a break."""

    def __init__(self, space: SlotSpace) -> None:
        self.space = space
        self.slots = np.flatnonzero(space.capacity)
        self._capacity = np.array(space.capacity)[self.slots]
        self._allowed = space.allowed[:, self.slots]

    def neighbours(
        self,
        plan: Plan,
        kinds: NDArray[np.int64],
        reach: NDArray[np.float64],
        rng: np.random.Generator,
    ) -> tuple[Plan, NDArray[np.int64]]:
        """`kinds` has a row for each neighbour: up to two moves, made near each other."""
        count, patients = len(kinds), len(plan)
        order = np.lexsort((rng.random(patients), plan))
        steps = np.tile(np.searchsorted(self.slots, plan[order]), (count, 1))
        types = np.tile(self.space.types[order], (count, 1))
        anchor = rng.integers(patients, size=count)
        for column in kinds.T:
            steps, types = self._move(steps, types, column, anchor, reach, rng)
            anchor = np.clip(anchor + rng.integers(-3, 4, size=count), 0, patients - 1)
        size = len(self.slots)
        steps = np.clip(steps, 0, size - 1)
        booked = np.bincount(
            (steps + size * np.arange(count)[:, None]).ravel(), minlength=count * size
        )
        fits = (booked.reshape(count, size) <= self._capacity).all(axis=1)
        rows = np.flatnonzero(fits & self._allowed[types, steps].all(axis=1))
        return self.slots[np.sort(types[rows] * size + steps[rows], axis=1) % size], rows

    def _move(self, steps, types, kind, anchor, reach, rng):
        count, patients = steps.shape
        rows, at = np.arange(count), np.arange(patients)
        side = rng.integers(2, size=count) * 2 - 1
        span = np.floor((np.maximum(1, reach * patients) + 1) ** rng.random(count)).astype(np.int64)
        other = np.clip(anchor + side * span, 0, patients - 1)
        other = np.where(
            kind == SHIFT_REST, np.where(rng.random(count) < 0.75, patients - 1, 0), other
        )
        low, high = np.minimum(anchor, other)[:, None], np.maximum(anchor, other)[:, None]
        run = (low <= at) & (at <= high)
        far = np.floor((np.maximum(1, reach * len(self.slots) / 4) + 1) ** (rng.random(count) ** 2))
        shift = (rng.integers(2, size=count) * 2 - 1) * far.astype(np.int64)
        is_ = lambda k: (kind == k)[:, None]
        is_anchor = at == anchor[:, None]
        moved = (is_(INSERT) & is_anchor) | ((is_(SHIFT_RUN) | is_(SHIFT_REST)) & run)
        new = steps + moved * shift[:, None]
        # relocate: the anchor goes to the other's time, and those between close the gap
        target = steps[rows, other][:, None]
        close = (rng.random(count) < 0.5)[:, None] * -side[:, None]
        new = np.where(is_(RELOCATE) & run, np.where(is_anchor, target, steps + close), new)
        turn = np.where(rng.random(count) < 0.7, 1, rng.integers(2, 5, size=count)) * side
        source = np.where(
            is_(ROTATE) & run, low + (at - low + turn[:, None]) % (high - low + 1), at
        )
        source = np.where(is_(EXCHANGE) & ((at == low) | (at == high)), low + high - at, source)
        return new, np.take_along_axis(types, source, axis=1)
