"""The three classes of agents. Each is the clinic's space with fewer, or smaller, slots.

1. One patient every 30 minutes, and two at opening.
2. Two patients every 60 minutes.
3. Up to four patients in any slot.

With several books, that is for each. Where the patients would not fit, a class's interval shortens,
and once it is one slot its block grows. No class exceeds the clinic's own capacity.
"""

from dataclasses import replace

import numpy as np

from optimizer.as_mps.space import SlotSpace

INDIVIDUAL, MULTIPLE_BLOCK, VARIABLE = 1, 2, 3


def agent_classes(space: SlotSpace) -> dict[int, SlotSpace]:
    """By class number, the plans that keep its rule. Raises ValueError if the space has no plan."""
    half_hour = max(1, round(30 / space.slot_minutes))
    individual, interval, block = _fit(
        space, half_hour, space.allowed_in.shape[1], opening_blocks=2
    )
    return {
        INDIVIDUAL: individual,
        MULTIPLE_BLOCK: _fit(space, 2 * interval, 2 * block)[0],
        VARIABLE: _fit(space, 1, 4 * block)[0],
    }


def _fit(
    space: SlotSpace, interval: int, block: int, opening_blocks: int = 1
) -> tuple[SlotSpace, int, int]:
    """The first timeline that holds every patient, with its interval and block."""
    while True:
        narrowed = _timeline(space, interval, block, opening_blocks)
        try:
            narrowed.nearest(np.zeros(len(space.types)))
        except ValueError:
            if interval > 1:
                interval -= 1
            elif narrowed.capacity != tuple(space.capacity):
                block += 1
            else:
                raise
        else:
            return narrowed, interval, block


def _timeline(space: SlotSpace, interval: int, block: int, opening_blocks: int) -> SlotSpace:
    """A block every `interval` slots, counted afresh after each break."""
    capacity: list[int] = []
    since_break = 0
    for room in space.capacity:
        size = block if any(capacity) else block * opening_blocks
        capacity.append(0 if since_break % interval else min(size, room))
        since_break = since_break + 1 if room else 0
    return replace(space, capacity=tuple(capacity))
