"""The compiled entry points: play days by one path or the other, and add up each one's measures."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from simulation.engines import interface as at
from simulation.engines.compiled.dispatch import play_by_dispatch
from simulation.engines.compiled.in_order import play_in_order
from simulation.engines.compiled.records import LAST_PATIENT, ROLE_DONE
from simulation.engines.compiled.staff import (
    Today,
    answer_call,
    away_within,
    duty_within,
    next_call,
    open_accounts,
)
from simulation.engines.compiled.tables import Tables
from simulation.engines.compiled.visits import line_up
from simulation.engines.interface import Floats
from simulation.jit import kernel, part
from simulation.model.day_model import Appointments
from simulation.model.ticks import ABSENT, NEVER, TICKS
from simulation.sampling.days import Days


class Batch(NamedTuple):
    """Days and schedules to play, and the arrays to fill. The last three may be empty."""

    days: Days
    appointments: Appointments
    ranked: NDArray[np.uint32]
    scores: Floats
    patients: Floats
    staff: Floats
    equipment: Floats


@part
def _measure_patients(tables: Tables, today: Today, batch: Batch, row: int, day: int) -> int:
    """Returns when the last one left."""
    rules, scores, out = tables.day[0], batch.scores[row, day], batch.patients
    cost, covered, too_long, visits, last = 0.0, 0, 0, 0, -NEVER
    for column in range(len(tables.patients)):
        if today.arrival[column] == ABSENT:
            continue
        patient = tables.patients[column]
        line_from = patient.appointment if rules.line_from_appointment else -NEVER
        line = max(0, patient.first_start - max(patient.arrives, line_from))
        wait = line + patient.waiting_between
        cost += line * patient.line_cost + patient.waiting_between * patient.between_cost
        cost += max(0, patient.leaves - patient.due) * patient.late_cost
        covered += column < rules.covered
        too_long += (column < rules.covered) & (wait >= rules.promised_wait)
        visits += (patient.leaves - patient.arrives) * (column < rules.booked)
        last = max(last, patient.leaves)
        if at.WAITS + column < len(scores):
            scores[at.WAITS + column] = wait / TICKS
        if len(out):
            out[at.LINE, column, day] = line / TICKS
            out[at.BETWEEN, column, day] = patient.waiting_between / TICKS
            out[at.VISIT, column, day] = (patient.leaves - patient.arrives) / TICKS
            out[at.LEAVES, column, day] = patient.leaves / TICKS
    scores[at.COST] = cost
    scores[at.VIOLATION] = too_long - covered * rules.allowed_share
    scores[at.FINISH] = (rules.opens if last == -NEVER else last) / TICKS
    scores[at.VISITS] = visits / TICKS
    return last


@part
def _measure_staff(
    tables: Tables, today: Today, batch: Batch, row: int, day: int, last_patient: int
) -> None:
    scores, out, idle_until = batch.scores[row, day], batch.staff, tables.day[0].idle_until
    cost, all_overtime = 0.0, 0
    for number in range(len(tables.roles)):
        role = tables.roles[number]
        horizon = last_patient if idle_until == LAST_PATIENT else NEVER
        if idle_until == ROLE_DONE:
            horizon = -NEVER
            for index in range(role.first_member, role.stop_member):
                horizon = max(horizon, tables.members[index].last_end)
        for index in range(role.first_member, role.stop_member):
            member = tables.members[index]
            while next_call(today, member) != ABSENT:
                answer_call(tables, today, member)
            idle = duty_within(tables, member, -NEVER, horizon) - member.not_idle
            idle -= away_within(tables, today, member, horizon)
            overtime = member.into_breaks + max(0, member.last_end - member.duty_end)
            cost += idle * member.idle_cost + overtime * member.overtime_cost
            all_overtime += overtime
            if len(out):
                out[at.IDLE, index, day] = idle / TICKS
                out[at.OVER, index, day] = overtime / TICKS
                out[at.SERVING, index, day] = member.serving / TICKS
                out[at.AWAY, index, day] = away_within(tables, today, member, NEVER) / TICKS
                out[at.DONE, index, day] = member.last_end / TICKS if member.serving else 0
    scores[at.COST] = (scores[at.COST] + cost) / TICKS
    scores[at.OVERTIME] = all_overtime / TICKS


@part
def _measure(tables: Tables, today: Today, batch: Batch, row: int, day: int) -> None:
    _measure_staff(
        tables, today, batch, row, day, _measure_patients(tables, today, batch, row, day)
    )
    for item in range(batch.equipment.shape[1]):
        batch.equipment[at.IN_USE, item, day] = tables.items[item].in_use / TICKS
        batch.equipment[at.NONE_SPARE, item, day] = tables.items[item].none_spare / TICKS


@part
def _open(tables: Tables, batch: Batch, row: int, day: int) -> Today:
    days, booked = batch.days, batch.appointments
    open_accounts(tables)
    return Today(
        days.arrival[day],
        days.service[day],
        days.away_at[day],
        days.away_for[day],
        booked.times[row],
        booked.providers[row],
        batch.ranked[row],
    )


# There is an entry point for each path, so that only the one in use is compiled. Schedules are
# the inner loop: like schedules on one day branch alike, which processors learn.


@kernel
def play_days_in_order(tables: Tables, batch: Batch) -> None:
    """Fill a batch by the quick path."""
    for day in range(len(batch.days.arrival)):
        for row in range(len(batch.ranked)):
            today = _open(tables, batch, row, day)
            play_in_order(tables, today, line_up(tables, today))
            _measure(tables, today, batch, row, day)


@kernel
def play_days_by_dispatch(tables: Tables, batch: Batch) -> None:
    """Fill a batch by the general path."""
    for day in range(len(batch.days.arrival)):
        for row in range(len(batch.ranked)):
            today = _open(tables, batch, row, day)
            play_by_dispatch(tables, today, line_up(tables, today))
            _measure(tables, today, batch, row, day)
