"""The quick path: through a day on which nobody can overtake (see `model/overtaking.py`).

With plain queues and no equipment, whoever joins a queue is owed the role's next free moment.
So a service can be settled on joining, and no waiting list is kept.
"""

from typing import Any

from simulation.engines.compiled.heap import (
    EMPTY,
    drop_first,
    key_of,
    push,
    rank_of,
    replace_first,
    time_of,
)
from simulation.engines.compiled.records import NONE
from simulation.engines.compiled.staff import Today, answer_call, at_pace, next_call, serve
from simulation.engines.compiled.tables import Tables
from simulation.engines.compiled.visits import note_step
from simulation.jit import part
from simulation.model.ticks import ABSENT, NEVER


@part
def _start_day(tables: Tables) -> None:
    for number in range(len(tables.roles)):
        tables.roles[number].until = -NEVER
    for index in range(len(tables.members)):
        member = tables.members[index]
        tables.ready[index] = member.until = -NEVER
        member.span = member.first_span


@part
def _look_ahead(tables: Tables, today: Today, index: int, time: int) -> None:
    """Find the member's first chance to start from `time` on, past gaps in duty and absences.

    Nothing passed is ever needed again, because the times asked about never go back.
    """
    member = tables.members[index]
    while True:
        while tables.spans[member.span].end <= time:
            member.span += 1
        span = tables.spans[member.span]
        time = max(time, span.start)
        call = next_call(today, member)
        if call > time:
            break
        answer_call(tables, today, member)
        time = max(time, member.free_at)
    tables.ready[index] = time
    member.until = min(span.end, call)


@part
def _bid(tables: Tables, index: int, now: int) -> int:
    """The member's soonest start, as a key that also says who it is."""
    return key_of(max(now, tables.ready[rank_of(index)]), index)


@part
def _first_available(tables: Tables, today: Today, role: Any, now: int) -> tuple[int, int]:
    """Who of the role can start soonest, the first listed of equals, and when."""
    if now >= role.until:
        role.until = ABSENT
        for index in range(role.first_member, role.stop_member):
            if now >= tables.members[index].until:
                _look_ahead(tables, today, index, now)
            role.until = min(role.until, tables.members[index].until)
    soonest = _bid(tables, role.first_member, now)
    if role.stop_member - role.first_member <= 3:  # Too few to pay for a vector loop's set-up.
        middle = (role.first_member + role.stop_member - 1) >> 1
        soonest = min(soonest, _bid(tables, middle, now), _bid(tables, role.stop_member - 1, now))
    else:
        for index in range(role.first_member, role.stop_member):
            soonest = min(soonest, _bid(tables, index, now))
    return rank_of(soonest), time_of(soonest)


@part
def _skip_to_needed(today: Today, patient: Any, cell: int) -> bool:
    """Move to the first needed step from this cell on. False if there is none."""
    while cell < patient.stop_step and today.service[cell] == 0:
        cell += 1
    patient.cell = cell
    return bool(cell < patient.stop_step)


@part
def _settle_step(tables: Tables, today: Today, rank: int, joined: int) -> tuple[int, bool]:
    """When the patient's next step ends, and whether another follows."""
    patient = tables.patients[today.ranked[rank]]
    role, length = tables.cells[patient.cell].role, today.service[patient.cell]
    start, end = joined, joined + length
    if role != NONE:
        index, start = _first_available(tables, today, tables.roles[rank_of(role)], joined)
        member = tables.members[index]
        tables.ready[index] = end = start + at_pace(member, length)
        serve(tables, member, start, end)
        if end >= member.until:
            _look_ahead(tables, today, index, end)
    note_step(patient, start, end)
    return end, _skip_to_needed(today, patient, patient.cell + 1)


@part
def play_in_order(tables: Tables, today: Today, coming: int) -> None:
    """Play a day. `tables.events` has when each patient inside next joins a queue."""
    _start_day(tables)
    unused_rooms = tables.day[0].rooms
    limited = unused_rooms < coming
    admitted = inside = freed = 0
    while admitted < coming or inside:
        if admitted < coming and (unused_rooms or freed):
            arrival = tables.door[admitted]
            enters = max(time_of(arrival), -NEVER if unused_rooms else tables.rooms[0])
            if not inside or enters <= time_of(tables.events[0]):
                if unused_rooms:
                    unused_rooms -= 1
                else:
                    drop_first(tables.rooms, freed)
                    freed -= 1
                patient = tables.patients[today.ranked[rank_of(arrival)]]
                _skip_to_needed(today, patient, patient.first_cell)
                push(tables.events, inside, key_of(enters, rank_of(arrival)))
                admitted += 1
                inside += 1
                continue
        rank = rank_of(tables.events[0])
        end, goes_on = _settle_step(tables, today, rank, time_of(tables.events[0]))
        if goes_on:
            replace_first(tables.events, inside, key_of(end, rank))
            continue
        drop_first(tables.events, inside)
        inside -= 1
        if limited:
            push(tables.rooms, freed, end)
            freed += 1
    for index in range(freed):
        tables.rooms[index] = EMPTY
