"""The clinic as the flat tables that the compiled engine works on. Times are ticks."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from simulation.description.clinic import Clinic
from simulation.engines.compiled.queues import EMPTY
from simulation.model.roster import Roster
from simulation.model.ticks import ABSENT, NEVER, TICKS
from simulation.sampling.draws import Records, Ticks

LAST_PATIENT, ROLE_DONE, SHIFT_END = range(3)


def _record(*, indices: str = "", whole: str = "", real: str = "") -> np.dtype[Any]:
    """Indices are unsigned, which spares Numba's test for counting from the end."""
    kinds = (whole, "i8"), (real, "f8"), (indices, "u4")
    return np.dtype([(name, kind) for names, kind in kinds for name in names.split()], align=True)


RULES = _record(
    whole="rooms by_appointment in_order idle_until booked promised_wait", real="allowed_share"
)
ROLE = _record(
    # Before `until`, the `Tables.ready` times of all the role's members hold good.
    indices="first_member stop_member",
    whole="until blocked_until",
    real="idle_cost overtime_cost",
)
SPAN = _record(whole="start end")
MEMBER = _record(
    # The span at `after_duty` follows the real ones: all time for whoever stays, else none.
    indices="first_span after_duty span first_absence stop_absence absence",
    # A member can start from their `Tables.ready` to `until`, and is on duty up to `on_duty_until`.
    whole="until on_duty_until duty_end free_at last_end serving off_duty into_breaks",
    real="pace",
)
PATIENT = _record(
    indices="first_cell stop_cell cell",
    whole="priority due appointment arrives precedence first_start waiting_between leaves",
    real="line_cost between_cost late_cost",
)
CELL = _record(indices="role first_member stop_member first_need stop_need")
"""A delay has no members."""


class Tables(NamedTuple):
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
    ready: Ticks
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


def lay_out(roster: Roster) -> Tables:
    clinic = roster.clinic
    stock = _table(np.int64, len(clinic.equipment))
    stock[:] = [item.count for item in clinic.equipment]
    roles = _roles(clinic)
    return Tables(
        _rules(roster),
        roles,
        *_members(roster),
        _patients(roster),
        *_cells(roster, roles),
        stock,
        _table(np.int64, len(clinic.staff)),
        _table(np.int64, roster.first_absence[-1]),
        *(np.full(len(roster.types) + 32, EMPTY)[16:] for _ in range(5)),
    )


def _rules(roster: Roster) -> Records:
    clinic, promise = roster.clinic, roster.clinic.promise
    rules = {
        "rooms": clinic.day.rooms or NEVER,
        "by_appointment": clinic.day.queue_order == "appointment",
        "in_order": roster.in_order,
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


def _cells(roster: Roster, roles: Records) -> tuple[Records, Ticks]:
    clinic = roster.clinic
    staff: dict[str | None, tuple[int, ...]] = {
        role.name: (index, roles[index]["first_member"], roles[index]["stop_member"])
        for index, role in enumerate(clinic.roles)
    }
    items = [item.name for item in clinic.equipment]
    needs: list[int] = []
    routes: list[list[tuple[int, ...]]] = []
    for kind in clinic.patient_types:
        routes.append([])
        for step in kind.route:
            first = len(needs)
            needs += map(items.index, step.equipment)
            routes[-1].append((*staff.get(step.role, (0, 0, 0)), first, len(needs)))
    cells = [cell for kind in roster.types for cell in routes[kind]]
    return np.array(cells, dtype=CELL), np.array(needs, dtype=np.int64)
