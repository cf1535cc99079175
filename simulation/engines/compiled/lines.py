"""The general path's queues.

The SimPy model has one queue for all steps. Here it is split into lines by whom each step waits
for, and a line sleeps while none of its people is free. So an instant costs the same in a large
clinic as in a small one.
"""

from typing import Any

from simulation.engines.compiled.bits import unsigned
from simulation.engines.compiled.heap import key_of
from simulation.engines.compiled.records import NONE
from simulation.engines.compiled.tables import Tables
from simulation.jit import part
from simulation.model.ticks import NEVER

_CLEANINGS_PRECEDENCE = -1000 * NEVER
"""Ahead of the highest priority."""


@part
def empty_lines(tables: Tables) -> None:
    """Start a day with every line empty and asleep."""
    for index in range(len(tables.lines)):
        line = tables.lines[index]
        line.head = line.tail = NONE
        line.awake = False
    tables.day[0].awake = tables.day[0].queued = 0


@part
def goes_before(tables: Tables, one: int, other: int) -> bool:
    """Whether one cell is ahead of another in queue order."""
    a, b = tables.cells[unsigned(one)], tables.cells[unsigned(other)]
    if a.precedence != b.precedence:
        return bool(a.precedence < b.precedence)
    return bool(a.joined < b.joined or (a.joined == b.joined and one < other))


@part
def join(tables: Tables, line: Any, index: int, cleaning: bool) -> None:
    """Put a cell into a line, in its place."""
    day, cell = tables.day[0], tables.cells[unsigned(index)]
    patient = tables.patients[cell.column]
    precedence = patient.appointment * day.queue_by_appointment - patient.priority * NEVER
    cell.precedence = _CLEANINGS_PRECEDENCE if cleaning else precedence
    cell.joined = key_of(day.now, patient.rank)
    ahead, behind = line.tail, NONE
    while ahead != NONE and goes_before(tables, index, ahead):
        ahead, behind = tables.cells[unsigned(ahead)].ahead, ahead
    _link(tables, line, ahead, index)
    _link(tables, line, index, behind)
    day.queued += 1


@part
def leave(tables: Tables, line: Any, index: int) -> None:
    """Take a cell out of its line."""
    cell = tables.cells[unsigned(index)]
    _link(tables, line, cell.ahead, cell.behind)
    tables.day[0].queued -= 1


@part
def _link(tables: Tables, line: Any, ahead: int, behind: int) -> None:
    if ahead == NONE:
        line.head = behind
    else:
        tables.cells[unsigned(ahead)].behind = behind
    if behind == NONE:
        line.tail = ahead
    else:
        tables.cells[unsigned(behind)].ahead = ahead


@part
def wake(tables: Tables, number: int) -> None:
    """Have a line gone through at the end of this instant, if anybody is in it."""
    day, line = tables.day[0], tables.lines[unsigned(number)]
    if line.head != NONE and not line.awake:
        line.awake = True
        tables.awake[unsigned(day.awake)] = number
        day.awake += 1
