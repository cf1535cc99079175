"""Moves on one or many patients, made a batch at a time.

A batch is two arrays with a row for each neighbour and a column for each patient in order of
time: the patient's step on the timeline, and their type.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from optimizer.as_mps.space import Plan, SlotSpace

Ints = NDArray[np.int64]

INSERT, EXCHANGE, SHIFT_RUN, SHIFT_REST, ROTATE, RELOCATE, REVERSE = range(7)
ALL_MOVES = np.repeat(np.arange(7), [4, 3, 3, 1, 3, 3, 1])
"""Each as often as it is drawn."""
THESIS_MOVES = np.array([INSERT, EXCHANGE])
_SECOND_MOVE = 0.3


class _Runs(NamedTuple):
    """For each neighbour, as a column: a `kind` of move, on the patients `anchor` to `other`."""

    kind: Ints
    anchor: Ints
    other: Ints

    def side(self) -> Ints:
        return np.asarray(np.sign(self.other - self.anchor))

    def inside(self, patients: int) -> NDArray[np.bool_]:
        at = np.arange(patients)
        return np.asarray((at - self.anchor) * (at - self.other) <= 0)


class Timeline:
    """One class's open slots, numbered without gaps, so that a step can cross a break."""

    def __init__(self, space: SlotSpace, moves: Ints, rng: np.random.Generator) -> None:
        self._types = space.types
        self._slots = np.flatnonzero(space.capacity)
        self._capacity = np.array(space.capacity)[self._slots]
        self._allowed = space.allowed[:, self._slots]
        self._moves = moves
        self._rng = rng

    def neighbours(self, plan: Plan, reaches: NDArray[np.float64]) -> Plan:
        """A canonical neighbour for each reach, less those that break a limit.

        A reach is a share of the day. Some neighbours get a second move near the first.
        """
        rng, count, patients = self._rng, len(reaches), len(plan)
        order = np.lexsort((rng.random(patients), plan))
        steps = np.tile(np.searchsorted(self._slots, plan[order]), (count, 1))
        types = np.tile(self._types[order], (count, 1))
        anchor = rng.integers(patients, size=(count, 1))
        steps, types = self._move(steps, types, anchor, reaches[:, None])
        again = np.flatnonzero(rng.random(count) < _SECOND_MOVE)
        anchor = np.clip(anchor[again] + rng.integers(-3, 4, (len(again), 1)), 0, patients - 1)
        steps[again], types[again] = self._move(
            steps[again], types[again], anchor, reaches[again, None]
        )
        size = len(self._slots)
        steps = np.clip(steps, 0, size - 1)
        cells = steps + size * np.arange(count)[:, None]
        booked = np.bincount(cells.ravel(), minlength=count * size).reshape(count, size)
        fits = (booked <= self._capacity).all(axis=1) & self._allowed[types, steps].all(axis=1)
        return np.asarray(self._slots[np.sort(types[fits] * size + steps[fits], axis=1) % size])

    def _move(
        self, steps: Ints, types: Ints, anchor: Ints, reach: NDArray[np.float64]
    ) -> tuple[Ints, Ints]:
        rng, last = self._rng, steps.shape[1] - 1
        kind = self._moves[rng.integers(len(self._moves), size=anchor.shape)]
        other = np.clip(anchor + self._distance(np.maximum(2, reach * last), bias=1), 0, last)
        end_of_day = last * (rng.random(anchor.shape) < 0.75)
        runs = _Runs(kind, anchor, np.where(kind == SHIFT_REST, end_of_day, other))
        return self._retime(steps, runs, reach), self._reorder(types, runs)

    def _distance(self, most: NDArray[np.float64], bias: int) -> Ints:
        """From 1 to `most`, either way. Short ones are likelier, the more so with more bias."""
        length = (most + 1) ** (self._rng.random(most.shape) ** bias)
        return length.astype(np.int64) * (2 * self._rng.integers(2, size=most.shape) - 1)

    def _retime(self, steps: Ints, runs: _Runs, reach: NDArray[np.float64]) -> Ints:
        """Shift one patient or a run; or send one to a run's far end, as the run closes up."""
        kind, patients, size = runs.kind, steps.shape[1], len(self._slots)
        inside, is_anchor = runs.inside(patients), np.arange(patients) == runs.anchor
        most = np.maximum(1, reach * size / np.where(kind == INSERT, 1, 6))
        moving = np.where(
            kind == INSERT, is_anchor, inside & ((kind == SHIFT_RUN) | (kind == SHIFT_REST))
        )
        shifted = steps + moving * self._distance(most, bias=2)
        gap = np.maximum(1, np.rint(self._rng.random(kind.shape) * 1.5 * size / patients))
        closed_up = steps - runs.side() * gap.astype(np.int64)
        relocated = np.where(is_anchor, np.take_along_axis(steps, runs.other, axis=1), closed_up)
        return np.where((kind == RELOCATE) & inside, relocated, shifted)

    def _reorder(self, types: Ints, runs: _Runs) -> Ints:
        """Keep the times, and swap the types at a run's ends, or reverse or rotate them all."""
        rng, kind, at = self._rng, runs.kind, np.arange(types.shape[1])
        low, high = np.minimum(runs.anchor, runs.other), np.maximum(runs.anchor, runs.other)
        inside = runs.inside(len(at))
        turn = np.where(rng.random(kind.shape) < 0.7, 1, rng.integers(2, 5, kind.shape))
        rotated = low + (at - low + turn * runs.side()) % (high - low + 1)
        mirrored = np.where(
            kind == EXCHANGE, (at == low) | (at == high), inside & (kind == REVERSE)
        )
        source = np.where(
            mirrored, low + high - at, np.where(inside & (kind == ROTATE), rotated, at)
        )
        return np.take_along_axis(types, source, axis=1)
