"""A patient's progress along their route."""

from typing import Any

from simulation.engines.compiled.queues import insert, key_of
from simulation.engines.compiled.staff import Today
from simulation.engines.compiled.tables import Tables
from simulation.jit import part
from simulation.model.ticks import ABSENT
from simulation.sampling.draws import Ticks


@part
def skip_to_needed(today: Today, patient: Any, cell: int) -> bool:
    """Move to the first needed step from this cell on. False if there is none."""
    while cell < patient.stop_cell and today.service[cell] == 0:
        cell += 1
    patient.cell = cell
    return bool(cell < patient.stop_cell)


@part
def line_up(tables: Tables, today: Today, appointments: Ticks) -> int:
    """Sort those who come by their arrival into `tables.door`, and return their number."""
    coming = 0
    for rank in range(len(today.ranked)):
        column = today.ranked[rank]
        if today.arrival[column] == ABSENT:
            continue
        patient = tables.patients[column]
        booked = column < len(appointments)
        patient.arrives = today.arrival[column] + (appointments[column] if booked else 0)
        patient.appointment = appointments[column] if booked else patient.arrives
        patient.first_start = ABSENT
        patient.waiting_between = 0
        skip_to_needed(today, patient, patient.first_cell)
        insert(tables.door, coming, key_of(patient.arrives, rank))
        coming += 1
    return coming


@part
def note_step(patient: Any, joined: int, start: int, end: int) -> None:
    patient.waiting_between += 0 if patient.first_start == ABSENT else start - joined
    patient.first_start = min(patient.first_start, start)
    patient.leaves = end
