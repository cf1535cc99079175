"""The clinic as the flat tables that the compiled engine works on. Times are ticks."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from simulation.clinic import Clinic
from simulation.compiled.draws import Records, Ticks
from simulation.roster import Roster
from simulation.ticks import ABSENT, NEVER, TICKS

LAST_PATIENT, ROLE_DONE, SHIFT_END = range(3)
NO_ROLE = -1


def _record(whole: str, real: str = "") -> np.dtype[Any]:
    return np.dtype([(n, "i8") for n in whole.split()] + [(n, "f8") for n in real.split()])


RULES = _record("rooms by_appointment in_order idle_until booked promised_wait", "allowed_share")
ROLE = _record("first_member stop_member blocked_until", "idle_cost overtime_cost")
SPAN = _record("start end")
MEMBER = _record(
    # The span at `after_duty` follows the real ones: all time for whoever stays, else none.
    "first_span after_duty duty_end first_absence stop_absence "
    # A member can start from `ready` to `until`, and is on duty up to `on_duty_until`.
    "ready until on_duty_until free_at span absence last_end serving off_duty into_breaks",
    "pace",
)
PATIENT = _record(
    "first_cell stop_cell priority due "
    "cell appointment arrives precedence first_start waiting_between leaves",
    "line_cost between_cost late_cost",
)
CELL = _record("role first_need stop_need")


class Floor(NamedTuple):
    """Fixed facts together with the state of the day in play, so each thread needs its own.

    `door`, `events`, `rooms`, `outside` and `waiting` hold queue keys (see `queues`).
    """

    rules: Records
    roles: Records
    members: Records
    spans: Records
    patients: Records
    cells: Records
    needs: Ticks
    stock: Ticks
    away_from: Ticks
    door: Ticks
    events: Ticks
    rooms: Ticks
    outside: Ticks
    waiting: Ticks


def _table(dtype: Any, length: int) -> Records:
    """Zeros with a margin, so that two threads' tables never share a cache line."""
    return np.zeros(length + 32, dtype)[16 : 16 + length]


def _filled(dtype: Any, rows: Sequence[dict[str, float]]) -> Records:
    table = _table(dtype, len(rows))
    for name in rows[0] if rows else ():
        table[name] = [row[name] for row in rows]
    return table


def lay_out(roster: Roster) -> Floor:
    clinic = roster.clinic
    stock = _table(np.int64, len(clinic.equipment))
    stock[:] = [item.count for item in clinic.equipment]
    return Floor(
        _rules(roster),
        _roles(clinic),
        *_members(roster),
        _patients(roster),
        *_cells(roster),
        stock,
        _table(np.int64, roster.first_absence[-1]),
        *(_table(np.int64, len(roster.types) + 2) for _ in range(5)),
    )


def _rules(roster: Roster) -> Records:
    clinic, promise = roster.clinic, roster.clinic.promise
    by_appointment = clinic.day.queue_order == "appointment"
    overtaking = len({kind.priority for kind in clinic.patient_types}) > 1 or any(
        step.equipment for kind in clinic.patient_types for step in kind.route
    )
    rules = {
        "rooms": clinic.day.rooms or NEVER,
        "by_appointment": by_appointment,
        "in_order": not (by_appointment or overtaking),
        "idle_until": ("last_patient", "role_done", "shift_end").index(clinic.costs.idle_until),
        "booked": roster.booked,
        "promised_wait": round(promise.minutes * TICKS) if promise else NEVER,
        "allowed_share": 1 - promise.share if promise else 0,
    }
    return _filled(RULES, [rules])


def _roles(clinic: Clinic) -> Records:
    roles = _table(ROLE, len(clinic.roles))
    sizes = [len(role.staff) for role in clinic.roles]
    roles["stop_member"] = np.cumsum(sizes)
    roles["first_member"] = roles["stop_member"] - sizes
    roles["idle_cost"] = [role.idle_cost for role in clinic.roles]
    roles["overtime_cost"] = [role.overtime_rate for role in clinic.roles]
    return roles


def _members(roster: Roster) -> tuple[Records, Records]:
    clinic = roster.clinic
    role_ends = {role.name: clinic.duty_end(role) for role in clinic.roles}
    members: list[dict[str, float]] = []
    spans: list[tuple[int, int]] = []
    for index, (role, member) in enumerate(clinic.staff):
        duty = clinic.duty(member)
        members.append(
            {
                "first_span": len(spans),
                "after_duty": len(spans) + len(duty),
                "duty_end": duty[-1].end * TICKS,
                "first_absence": roster.first_absence[index],
                "stop_absence": roster.first_absence[index + 1],
                "pace": member.pace,
            }
        )
        stays = duty[-1].end == role_ends[role.name]
        spans += [(start * TICKS, end * TICKS) for start, end in duty]
        spans.append((duty[-1].end * TICKS if stays else NEVER, ABSENT))
    return _filled(MEMBER, members), np.array(spans, dtype=SPAN)


def _patients(roster: Roster) -> Records:
    clinic = roster.clinic
    kinds = [
        {
            "priority": kind.priority,
            "due": kind.due.time * TICKS if kind.due else NEVER,
            "line_cost": clinic.costs_of(kind).waiting_line,
            "between_cost": clinic.costs_of(kind).waiting_between,
            "late_cost": kind.due.late_cost if kind.due else 0,
        }
        for kind in clinic.patient_types
    ]
    patients = _table(PATIENT, len(roster.types))
    patients[:] = _filled(PATIENT, kinds)[roster.types]
    patients["first_cell"] = roster.first_cell[:-1]
    patients["stop_cell"] = roster.first_cell[1:]
    return patients


def _cells(roster: Roster) -> tuple[Records, Ticks]:
    clinic = roster.clinic
    roles: dict[str | None, int] = {role.name: index for index, role in enumerate(clinic.roles)}
    items = [item.name for item in clinic.equipment]
    needs: list[int] = []
    routes: list[list[tuple[int, int, int]]] = []
    for kind in clinic.patient_types:
        routes.append([])
        for step in kind.route:
            first = len(needs)
            needs += map(items.index, step.equipment)
            routes[-1].append((roles.get(step.role, NO_ROLE), first, len(needs)))
    cells = [cell for kind in roster.types for cell in routes[kind]]
    return np.array(cells, dtype=CELL), np.array(needs, dtype=np.int64)
