"""Plays days and adds up what each one cost."""

import numpy as np
from numpy.typing import NDArray

from simulation.engines.compiled.dispatch import play_by_dispatch
from simulation.engines.compiled.in_order import play_in_order
from simulation.engines.compiled.staff import Today, away_within, duty_within, start_day
from simulation.engines.compiled.tables import LAST_PATIENT, ROLE_DONE, Tables
from simulation.engines.compiled.visits import line_up
from simulation.jit import kernel, part
from simulation.model.ticks import ABSENT, NEVER, TICKS
from simulation.sampling.draws import Ticks

Floats = NDArray[np.float64]


@part
def _patients_cost(tables: Tables, today: Today, day: int, out: Floats) -> tuple[float, float, int]:
    """The cost in rate × ticks, the violation of the promise, and when the last patient left."""
    rules = tables.rules[0]
    cost, seen, too_long, last = 0.0, 0, 0, -NEVER
    for column in range(len(tables.patients)):
        if today.arrival[column] == ABSENT:
            continue
        patient = tables.patients[column]
        line = max(0, patient.first_start - max(patient.arrives, patient.appointment))
        cost += line * patient.line_cost + patient.waiting_between * patient.between_cost
        cost += max(0, patient.leaves - patient.due) * patient.late_cost
        booked = column < rules.booked
        seen += booked
        too_long += booked & (line + patient.waiting_between >= rules.promised_wait)
        last = max(last, patient.leaves)
        if len(out):
            out[0, column, day] = line / TICKS
            out[1, column, day] = patient.waiting_between / TICKS
            out[2, column, day] = (patient.leaves - patient.arrives) / TICKS
            out[3, column, day] = patient.leaves / TICKS
    return cost, too_long - seen * rules.allowed_share, last


@part
def _staff_cost(tables: Tables, today: Today, last_patient: int, day: int, out: Floats) -> float:
    cost = 0.0
    idle_until = tables.rules[0].idle_until
    for number in range(len(tables.roles)):
        role = tables.roles[number]
        horizon = last_patient if idle_until == LAST_PATIENT else NEVER
        if idle_until == ROLE_DONE:
            horizon = -NEVER
            for index in range(role.first_member, role.stop_member):
                horizon = max(horizon, tables.members[index].last_end)
        for index in range(role.first_member, role.stop_member):
            member = tables.members[index]
            idle = duty_within(tables, member, -NEVER, horizon) - member.serving + member.off_duty
            idle -= away_within(tables, today, member, horizon)
            overtime = member.into_breaks + max(0, member.last_end - member.duty_end)
            cost += idle * role.idle_cost + overtime * role.overtime_cost
            if len(out):
                out[0, index, day] = idle / TICKS
                out[1, index, day] = overtime / TICKS
                out[2, index, day] = member.serving / TICKS
                out[3, index, day] = away_within(tables, today, member, NEVER) / TICKS
    return cost


@kernel
def play_days(
    tables: Tables,
    days: tuple[Ticks, Ticks, Ticks, Ticks],
    appointments: Ticks,
    ranked: NDArray[np.uint32],
    scores: Floats,
    patients: Floats,
    staff: Floats,
) -> None:
    """Fill `scores`, and `patients` and `staff` too unless they are empty (see `PlayedDays`)."""
    arrival, service, away_at, away_for = days
    # Schedules are the inner loop: like schedules on one day branch alike, which CPUs learn.
    for day in range(len(arrival)):
        for row in range(len(appointments)):
            today = Today(arrival[day], service[day], away_at[day], away_for[day], ranked[row])
            start_day(tables)
            coming = line_up(tables, today, appointments[row])
            if tables.rules[0].in_order:
                play_in_order(tables, today, coming)
            else:
                play_by_dispatch(tables, today, coming)
            cost, violation, last = _patients_cost(tables, today, day, patients)
            scores[row, day, 0] = (cost + _staff_cost(tables, today, last, day, staff)) / TICKS
            scores[row, day, 1] = violation
