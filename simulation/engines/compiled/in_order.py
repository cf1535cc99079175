"""The quick way through a day on which nobody can overtake.

With plain queues and no equipment, whoever joins a queue is owed the role's next free moment.
So a service can be settled on joining, and no waiting list is kept.
"""

from simulation.engines.compiled.queues import (
    EMPTY,
    drop_first,
    key_of,
    push,
    rank_of,
    replace_first,
    time_of,
)
from simulation.engines.compiled.staff import Today, first_available, serve
from simulation.engines.compiled.tables import Tables
from simulation.engines.compiled.visits import note_step, skip_to_needed
from simulation.jit import part
from simulation.model.ticks import NEVER


@part
def _settle_step(tables: Tables, today: Today, rank: int, joined: int) -> tuple[int, bool]:
    """When the patient's next step ends, and whether another follows."""
    patient = tables.patients[today.ranked[rank]]
    cell, length = tables.cells[patient.cell], today.service[patient.cell]
    start, end = joined, joined + length
    if cell.stop_member:
        member, start = first_available(tables, today, cell, joined)
        end = serve(tables, today, member, start, length)
    note_step(patient, joined, start, end)
    return end, skip_to_needed(today, patient, patient.cell + 1)


@part
def play_in_order(tables: Tables, today: Today, coming: int) -> None:
    """`tables.events` has when each patient next joins a queue; `tables.rooms`, when rooms free."""
    unused_rooms = tables.rules[0].rooms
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
