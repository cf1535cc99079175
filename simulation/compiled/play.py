"""Plays days and adds up what each one cost."""

import numpy as np
from numpy.typing import NDArray

from simulation.compiled.dispatch import play_by_dispatch
from simulation.compiled.draws import Ticks
from simulation.compiled.floor import LAST_PATIENT, ROLE_DONE, Floor
from simulation.compiled.in_order import play_in_order
from simulation.compiled.jit import kernel, part
from simulation.compiled.staff import Today, away_within, duty_within, start_day
from simulation.compiled.visits import line_up
from simulation.ticks import ABSENT, NEVER, TICKS

Floats = NDArray[np.float64]


@part
def _patients_cost(floor: Floor, today: Today, day: int, out: Floats) -> tuple[float, float, int]:
    """The cost in rate × ticks, the strain on the promise, and when the last patient left."""
    rules = floor.rules[0]
    cost, seen, too_long, last = 0.0, 0, 0, -NEVER
    for column in range(len(floor.patients)):
        if today.arrival[column] == ABSENT:
            continue
        patient = floor.patients[column]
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
def _staff_cost(floor: Floor, today: Today, last_patient: int, day: int, out: Floats) -> float:
    cost = 0.0
    idle_until = floor.rules[0].idle_until
    for number in range(len(floor.roles)):
        role = floor.roles[number]
        horizon = last_patient if idle_until == LAST_PATIENT else NEVER
        if idle_until == ROLE_DONE:
            horizon = -NEVER
            for index in range(role.first_member, role.stop_member):
                horizon = max(horizon, floor.members[index].last_end)
        for index in range(role.first_member, role.stop_member):
            member = floor.members[index]
            idle = duty_within(floor, member, -NEVER, horizon) - member.serving + member.off_duty
            idle -= away_within(floor, today, member, horizon)
            overtime = member.into_breaks + max(0, member.last_end - member.duty_end)
            cost += idle * role.idle_cost + overtime * role.overtime_cost
            if len(out):
                out[0, index, day] = idle / TICKS
                out[1, index, day] = overtime / TICKS
                out[2, index, day] = member.serving / TICKS
                out[3, index, day] = away_within(floor, today, member, NEVER) / TICKS
    return cost


@kernel
def play_days(
    floor: Floor,
    days: tuple[Ticks, Ticks, Ticks, Ticks],
    appointments: Ticks,
    ranked: NDArray[np.uint32],
    scores: Floats,
    patients: Floats,
    staff: Floats,
) -> None:
    """Fill `scores`, and `patients` and `staff` too unless they are empty (see `Outcome`)."""
    arrival, service, away_at, away_for = days
    # Schedules are the inner loop: like schedules on one day branch alike, which CPUs learn.
    for day in range(len(arrival)):
        for row in range(len(appointments)):
            today = Today(arrival[day], service[day], away_at[day], away_for[day], ranked[row])
            start_day(floor)
            coming = line_up(floor, today, appointments[row])
            if floor.rules[0].in_order:
                play_in_order(floor, today, coming)
            else:
                play_by_dispatch(floor, today, coming)
            cost, strain, last = _patients_cost(floor, today, day, patients)
            scores[row, day, 0] = (cost + _staff_cost(floor, today, last, day, staff)) / TICKS
            scores[row, day, 1] = strain
