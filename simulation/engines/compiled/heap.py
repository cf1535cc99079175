"""Things in order of time. A key is one integer that orders them by time and then by rank."""

from simulation.jit import part
from simulation.model.ticks import Ticks

_RANK_BITS = 15
"""Enough for the ranks of all patients and places for walk-ins, and the staff after them."""
_RANKS = (1 << _RANK_BITS) - 1
EMPTY = (1 << 63) - 1


@part
def key_of(time: int, rank: int) -> int:
    """The key of a time and a rank."""
    return (time << _RANK_BITS) | rank


@part
def time_of(key: int) -> int:
    """The time in a key."""
    return key >> _RANK_BITS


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


@part
def push(heap: Ticks, size: int, key: int) -> None:
    """Add a key to a heap, in which each key has four children and unused places hold `EMPTY`."""
    while size > 0 and heap[(size - 1) >> 2] > key:
        heap[size] = heap[(size - 1) >> 2]
        size = (size - 1) >> 2
    heap[size] = key


@part
def replace_first(heap: Ticks, size: int, key: int) -> None:
    """Take the least key out of a heap, and add this one."""
    at = 0
    while 4 * at + 1 < size:
        child = 4 * at + 1
        a, b, c, d = heap[child], heap[child + 1], heap[child + 2], heap[child + 3]
        least = min(min(a, b), min(c, d))
        if key <= least:
            break
        heap[at] = least
        at = child + (least != a) + (min(c, d) < min(a, b)) + (d < min(a, b, c))
    heap[at] = key


@part
def drop_first(heap: Ticks, size: int) -> None:
    """Take the least key out of a heap."""
    last = heap[size - 1]
    replace_first(heap, size - 1, last)
    heap[size - 1] = EMPTY
