"""The account of each patient's visit, which both paths keep."""

from typing import Any

from simulation.engines.compiled.heap import insert, key_of
from simulation.engines.compiled.staff import Today
from simulation.engines.compiled.tables import Tables
from simulation.jit import part
from simulation.model.ticks import ABSENT, NEVER


@part
def line_up(tables: Tables, today: Today) -> int:
    """Sort those who come by their arrival into `tables.door`, and return their number."""
    coming, from_appointment = 0, tables.day[0].between_from_appointment
    for rank in range(len(today.ranked)):
        column = today.ranked[rank]
        if today.arrival[column] == ABSENT:
            continue
        patient = tables.patients[column]
        booked = column < len(today.times)
        patient.arrives = today.arrival[column] + (today.times[column] if booked else 0)
        patient.appointment = today.times[column] if booked else patient.arrives
        patient.between_from = patient.appointment if from_appointment else -NEVER
        patient.first_start = patient.leaves = ABSENT
        patient.waiting_between = 0
        insert(tables.door, coming, key_of(patient.arrives, rank))
        coming += 1
    return coming


@part
def note_step(patient: Any, start: int, end: int) -> None:
    """Enter one of the patient's own steps. Before the first, `leaves` is later than any start."""
    patient.waiting_between += max(0, start - max(patient.leaves, patient.between_from))
    patient.first_start = min(patient.first_start, start)
    patient.leaves = end
