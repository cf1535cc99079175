"""Things in order of time. A key is one integer that orders them by time and then by rank."""

from simulation.jit import part
from simulation.model.ticks import Ticks

_RANK_BITS = 15
"""Enough for the ranks of all patients and places for walk-ins, and the staff after them."""
_RANKS = (1 << _RANK_BITS) - 1
_EARLIEST = -(1 << 45)
"""Keys count time from here, over a year before the day, so that they are all positive."""
EMPTY = 0x7FE << 52
"""Later than every key, and yet a number if its bits are read as a real one."""


@part
def key_of(time: int, rank: int) -> int:
    """The key of a time and a rank."""
    return (time - _EARLIEST << _RANK_BITS) | rank


@part
def time_of(key: int) -> int:
    """The time in a key."""
    return (key >> _RANK_BITS) + _EARLIEST


@part
def rank_of(key: int) -> int:
    """The rank in a key."""
    return key & _RANKS


@part
def insert(keys: Ticks, size: int, key: int) -> None:
    """Put a key into a sorted list. Quick when keys come nearly in order."""
    while size > 0 and keys[size - 1] > key:
        keys[size] = keys[size - 1]
        size -= 1
    keys[size] = key


# A heap is gone through to its end even when the key has found its place. That is quicker than a
# branch which the processor cannot foresee.


@part
def push(heap: Ticks, size: int, key: int) -> None:
    """Add a key to a heap, in which each key has four children and unused places hold `EMPTY`."""
    at = size
    while True:
        parent = max(0, at - 1) >> 2
        heap[at], key = max(heap[parent], key), min(heap[parent], key)
        if not parent:
            break
        at = parent
    heap[0] = key


@part
def drop_first(heap: Ticks, size: int) -> None:
    """Take the least key out of a heap."""
    heap[0] = EMPTY
    at, key = 0, heap[size - 1]
    heap[size - 1] = EMPTY
    while True:
        child = 4 * at + 1
        a, b, c, d = heap[child], heap[child + 1], heap[child + 2], heap[child + 3]
        least = min(min(a, b), min(c, d))
        heap[at], key = min(key, least), max(key, least)
        at = child + (least != a) + (min(c, d) < min(a, b)) + (d < min(a, b, c))
        if 4 * at + 2 >= size:
            break
    heap[at] = key
