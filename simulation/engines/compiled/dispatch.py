"""The general way through a day: at each instant, call in whoever can be seen."""

from typing import Any

from simulation.engines.compiled.queues import drop_first, key_of, push, rank_of, time_of
from simulation.engines.compiled.staff import Today, first_available, serve
from simulation.engines.compiled.tables import Tables
from simulation.engines.compiled.visits import note_step, skip_to_needed
from simulation.jit import part
from simulation.model.ticks import NEVER
from simulation.sampling.draws import Ticks


@part
def _join(tables: Tables, today: Today, queue: Ticks, size: int, key: int) -> None:
    """Queues are in order of precedence, then of joining, then of rank."""
    precedence = tables.patients[today.ranked[rank_of(key)]].precedence
    while size > 0:
        ahead = tables.patients[today.ranked[rank_of(queue[size - 1])]].precedence
        if ahead < precedence or (ahead == precedence and queue[size - 1] < key):
            break
        queue[size] = queue[size - 1]
        size -= 1
    queue[size] = key


@part
def _has_equipment(tables: Tables, cell: Any) -> bool:
    missing = 0
    for need in range(cell.first_need, cell.stop_need):
        missing += tables.stock[tables.needs[need]] == 0
    return missing == 0


@part
def _restock(tables: Tables, cell: Any, change: int) -> None:
    for need in range(cell.first_need, cell.stop_need):
        tables.stock[tables.needs[need]] += change


@part
def _try_start(tables: Tables, today: Today, key: int, now: int) -> tuple[bool, int]:
    """True and the step's end; or False and when staff are worth asking again."""
    patient = tables.patients[today.ranked[rank_of(key)]]
    cell, length = tables.cells[patient.cell], today.service[patient.cell]
    end = now + length
    if not _has_equipment(tables, cell):
        return False, NEVER
    if cell.stop_member:
        role = tables.roles[cell.role]
        if now < role.blocked_until:
            return False, role.blocked_until
        member, start = first_available(tables, today, cell, now)
        if start > now:
            role.blocked_until = start
            return False, start
        end = serve(tables, today, member, now, length)
    _restock(tables, cell, -1)
    note_step(patient, time_of(key), now, end)
    return True, end


@part
def _call_in(tables: Tables, today: Today, now: int, waiting: int, busy: int) -> tuple[int, int]:
    """Start all who can, in queue order. Returns how many still wait, and when to look again."""
    left, again = 0, NEVER
    for place in range(waiting):
        key = tables.waiting[place]
        started, time = _try_start(tables, today, key, now)
        if started:
            push(tables.events, busy + place - left, key_of(time, rank_of(key)))
        else:
            tables.waiting[left] = key
            left += 1
            again = min(again, time)
    return left, again


@part
def _set_precedence(tables: Tables, today: Today, coming: int) -> None:
    for index in range(coming):
        patient = tables.patients[today.ranked[rank_of(tables.door[index])]]
        appointment = patient.appointment * tables.rules[0].by_appointment
        patient.precedence = appointment - patient.priority * NEVER


@part
def play_by_dispatch(tables: Tables, today: Today, coming: int) -> None:
    """`tables.events` holds the end of each step under way."""
    _set_precedence(tables, today, coming)
    rooms = tables.rules[0].rooms
    arrived = outside = waiting = busy = 0
    again = NEVER
    while arrived < coming or waiting or busy:
        now = min(again, time_of(tables.events[0]) if busy else NEVER)
        now = min(now, time_of(tables.door[arrived]) if arrived < coming else NEVER)
        while busy and time_of(tables.events[0]) == now:
            key = tables.events[0]
            drop_first(tables.events, busy)
            busy -= 1
            patient = tables.patients[today.ranked[rank_of(key)]]
            _restock(tables, tables.cells[patient.cell], 1)
            if skip_to_needed(today, patient, patient.cell + 1):
                _join(tables, today, tables.waiting, waiting, key)
                waiting += 1
        while arrived < coming and time_of(tables.door[arrived]) == now:
            _join(tables, today, tables.outside, outside, tables.door[arrived])
            arrived += 1
            outside += 1
        entering = min(outside, rooms - waiting - busy)
        if entering:
            for place in range(entering):
                key = key_of(now, rank_of(tables.outside[place]))
                _join(tables, today, tables.waiting, waiting + place, key)
            waiting += entering
            outside -= entering
            for place in range(outside):
                tables.outside[place] = tables.outside[place + entering]
        left, again = _call_in(tables, today, now, waiting, busy)
        busy += waiting - left
        waiting = left
