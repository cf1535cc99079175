"""The general way through a day: at each instant, call in whoever can be seen."""

from typing import Any

from simulation.compiled.draws import Ticks
from simulation.compiled.floor import Floor
from simulation.compiled.jit import part
from simulation.compiled.queues import drop_first, key_of, push, rank_of, time_of
from simulation.compiled.staff import Today, first_available, serve
from simulation.compiled.visits import note_step, skip_to_needed
from simulation.ticks import NEVER


@part
def _join(floor: Floor, today: Today, queue: Ticks, size: int, key: int) -> None:
    """Queues are in order of precedence, then of joining, then of rank."""
    precedence = floor.patients[today.ranked[rank_of(key)]].precedence
    while size > 0:
        ahead = floor.patients[today.ranked[rank_of(queue[size - 1])]].precedence
        if ahead < precedence or (ahead == precedence and queue[size - 1] < key):
            break
        queue[size] = queue[size - 1]
        size -= 1
    queue[size] = key


@part
def _has_equipment(floor: Floor, cell: Any) -> bool:
    missing = 0
    for need in range(cell.first_need, cell.stop_need):
        missing += floor.stock[floor.needs[need]] == 0
    return missing == 0


@part
def _restock(floor: Floor, cell: Any, change: int) -> None:
    for need in range(cell.first_need, cell.stop_need):
        floor.stock[floor.needs[need]] += change


@part
def _try_start(floor: Floor, today: Today, key: int, now: int) -> tuple[bool, int]:
    """True and the step's end; or False and when staff are worth asking again."""
    patient = floor.patients[today.ranked[rank_of(key)]]
    cell, length = floor.cells[patient.cell], today.service[patient.cell]
    end = now + length
    if not _has_equipment(floor, cell):
        return False, NEVER
    if cell.stop_member:
        role = floor.roles[cell.role]
        if now < role.blocked_until:
            return False, role.blocked_until
        member, start = first_available(floor, today, cell, now)
        if start > now:
            role.blocked_until = start
            return False, start
        end = serve(floor, today, member, now, length)
    _restock(floor, cell, -1)
    note_step(patient, time_of(key), now, end)
    return True, end


@part
def _call_in(floor: Floor, today: Today, now: int, waiting: int, busy: int) -> tuple[int, int]:
    """Start all who can, in queue order. Returns how many still wait, and when to look again."""
    left, again = 0, NEVER
    for place in range(waiting):
        key = floor.waiting[place]
        started, time = _try_start(floor, today, key, now)
        if started:
            push(floor.events, busy + place - left, key_of(time, rank_of(key)))
        else:
            floor.waiting[left] = key
            left += 1
            again = min(again, time)
    return left, again


@part
def _set_precedence(floor: Floor, today: Today, coming: int) -> None:
    for index in range(coming):
        patient = floor.patients[today.ranked[rank_of(floor.door[index])]]
        appointment = patient.appointment * floor.rules[0].by_appointment
        patient.precedence = appointment - patient.priority * NEVER


@part
def play_by_dispatch(floor: Floor, today: Today, coming: int) -> None:
    """`floor.events` holds the end of each step under way."""
    _set_precedence(floor, today, coming)
    rooms = floor.rules[0].rooms
    arrived = outside = waiting = busy = 0
    again = NEVER
    while arrived < coming or waiting or busy:
        now = min(again, time_of(floor.events[0]) if busy else NEVER)
        now = min(now, time_of(floor.door[arrived]) if arrived < coming else NEVER)
        while busy and time_of(floor.events[0]) == now:
            key = floor.events[0]
            drop_first(floor.events, busy)
            busy -= 1
            patient = floor.patients[today.ranked[rank_of(key)]]
            _restock(floor, floor.cells[patient.cell], 1)
            if skip_to_needed(today, patient, patient.cell + 1):
                _join(floor, today, floor.waiting, waiting, key)
                waiting += 1
        while arrived < coming and time_of(floor.door[arrived]) == now:
            _join(floor, today, floor.outside, outside, floor.door[arrived])
            arrived += 1
            outside += 1
        entering = min(outside, rooms - waiting - busy)
        if entering:
            for place in range(entering):
                key = key_of(now, rank_of(floor.outside[place]))
                _join(floor, today, floor.waiting, waiting + place, key)
            waiting += entering
            outside -= entering
            for place in range(outside):
                floor.outside[place] = floor.outside[place + entering]
        left, again = _call_in(floor, today, now, waiting, busy)
        busy += waiting - left
        waiting = left
