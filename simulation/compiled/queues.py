"""Queues of patients. A key is one integer that orders them by time and then by rank."""

from simulation.compiled.draws import Ticks
from simulation.compiled.jit import part

_RANK_BITS = 14


@part
def key_of(time: int, rank: int) -> int:
    return (time << _RANK_BITS) | rank


@part
def time_of(key: int) -> int:
    return key >> _RANK_BITS


@part
def rank_of(key: int) -> int:
    return key & ((1 << _RANK_BITS) - 1)


@part
def insert(keys: Ticks, size: int, key: int) -> None:
    """Into a sorted list. Quick when keys come nearly in order."""
    while size > 0 and keys[size - 1] > key:
        keys[size] = keys[size - 1]
        size -= 1
    keys[size] = key


@part
def push(heap: Ticks, size: int, key: int) -> None:
    while size > 0 and heap[(size - 1) >> 1] > key:
        heap[size] = heap[(size - 1) >> 1]
        size = (size - 1) >> 1
    heap[size] = key


@part
def replace_first(heap: Ticks, size: int, key: int) -> None:
    at, child = 0, 1
    while child < size:
        child += (child + 1 < size) & (heap[child + 1] < heap[child])
        if key <= heap[child]:
            break
        heap[at] = heap[child]
        at, child = child, 2 * child + 1
    heap[at] = key


@part
def drop_first(heap: Ticks, size: int) -> None:
    replace_first(heap, size - 1, heap[size - 1])
