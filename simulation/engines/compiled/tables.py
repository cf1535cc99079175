"""The day model as the flat tables that the compiled engine works on."""

from collections.abc import Iterable, Mapping, Sequence
from itertools import groupby
from typing import Any, NamedTuple

import numpy as np

from simulation.engines.compiled import records
from simulation.engines.compiled.heap import EMPTY
from simulation.engines.compiled.records import NONE
from simulation.model.day_model import Activity, DayModel
from simulation.model.rota import ANYBODY, Pool
from simulation.model.ticks import ABSENT, NEVER, Ticks
from simulation.sampling.draws import Records

ROOMS_LINE, TEAMS_LINE, DELAYS_LINE, FIRST_PERSONS_LINE = range(4)
"""The lines: for rooms, for steps with helpers, for delays with equipment, and then for each
person, for each pool, and for each set of items that a step takes."""

_Row = Mapping[str, float]


class Tables(NamedTuple):
    """Fixed facts together with the state of the day in play, so each thread needs its own.

    `records` describes the rows. A set of people has a bit for each, 64 to a word.
    """

    day: Records
    roles: Records
    members: Records
    spans: Records
    patients: Records
    cells: Records
    activities: Records
    places: Records
    groups: Records
    releases: Records
    items: Records
    lines: Records
    numbers: Ticks
    """Short lists of items, activities or lines, end to end."""
    period_ends: Ticks
    cutoffs: Ticks
    """`Rota.cutoffs` by period: of each person in a place fixed to them, and then of the pools."""
    away_from: Ticks
    """When each absence began."""
    door: Ticks
    """Those who come, as keys in order of arrival."""
    events: Ticks
    """A heap of the times at which something ends."""
    ready: Ticks
    """The quick path's: when each person can next start."""
    rooms: Ticks
    """The quick path's: a heap of the times at which rooms come free."""
    awake: Ticks
    """The lines in which somebody may be able to start."""
    free: Ticks
    """The set of people who are neither serving nor away."""
    present: Ticks
    """The set of people who are not away."""
    kept: Ticks
    """The set of free people whom a waiting team keeps, for this instant."""
    team: Ticks
    """The people who have been picked for an activity."""


def _zeros(dtype: Any, length: int) -> Records:
    """With a margin, so that two threads' tables never share a cache line."""
    return np.zeros(length + 32, dtype)[16 : 16 + length]


def _table(dtype: Any, rows: Sequence[_Row]) -> Records:
    table = _zeros(dtype, len(rows))
    for name in rows[0] if rows else ():
        table[name] = [row[name] for row in rows]
    return table


def _heap(length: int) -> Ticks:
    return np.full(length + 32, EMPTY)[16:]


def _append(table: list[Any], name: str, rows: Iterable[Any]) -> _Row:
    """Add rows to a table, and return the pair of fields that names their run."""
    first = len(table)
    table += rows
    return {f"first_{name}": first, f"stop_{name}": len(table)}


class TableMaker:
    """Works a model out into rows once, and then makes `Tables` for each thread."""

    def __init__(self, model: DayModel) -> None:
        self._model = model
        people = range(len(model.people))
        activities = [each for route in model.routes for each in route.activities]
        pools = dict.fromkeys(place.pool for each in activities for place in each.places)
        self._first_takes_line = FIRST_PERSONS_LINE + len(people) + len(pools)
        takes = dict.fromkeys(each.takes for each in activities if each.takes)
        self._takes_lines = {items: self._first_takes_line + n for n, items in enumerate(takes)}
        self._numbers: list[int] = []
        self._spans: list[tuple[int, int]] = []
        self._groups: list[_Row] = []
        self._places: list[_Row] = []
        self._releases: list[_Row] = []
        alone = [Pool((person,)) for person in people]
        cutoffs = [model.rota.cutoffs(pool) for pool in (*alone, *pools)]
        self._cutoffs = np.hstack([np.zeros((len(model.rota.starts), 0), np.int64), *cutoffs])
        self._pools: dict[Pool, _Row] = {}
        column = len(people)
        for line, pool in enumerate(pools, FIRST_PERSONS_LINE + len(people)):
            groups = _append(self._groups, "group", self._groups_of(pool, column))
            self._pools[pool] = {"line": line, **groups}
            column += len(pool.people)
        self._members: list[_Row] = []
        self._roles = [self._role(role) for role in range(len(model.clinic.roles))]
        self._activities = [self._activity(activity) for activity in activities]

    def make(self) -> Tables:
        """Tables of their own for one thread."""
        model, layout = self._model, self._model.layout
        people, columns = len(model.people), len(layout.types)
        lines = self._first_takes_line + len(self._takes_lines)
        absences, words = int(layout.first_absence[-1]), people // 64 + 1
        return Tables(
            day=_table(records.DAY, [self._day()]),
            roles=_table(records.ROLE, self._roles),
            members=_table(records.MEMBER, self._members),
            spans=np.array(self._spans, dtype=records.SPAN),
            patients=self._patients(),
            cells=self._cells(),
            activities=_table(records.ACTIVITY, self._activities),
            places=_table(records.PLACE, self._places),
            groups=_table(records.GROUP, self._groups),
            releases=_table(records.RELEASE, self._releases),
            items=_table(records.ITEM, [{"count": count} for count in model.stock]),
            lines=_zeros(records.LINE, lines),
            numbers=np.array(self._numbers, dtype=np.int64),
            period_ends=np.array([*model.rota.starts[1:], ABSENT]),
            cutoffs=np.ascontiguousarray(self._cutoffs),
            away_from=_zeros(np.int64, absences),
            door=_heap(columns),
            events=_heap(int(layout.first_cell[-1]) + 2 * absences),
            ready=_zeros(np.int64, people),
            rooms=_heap(columns),
            awake=_zeros(np.int64, lines),
            free=_zeros(np.int64, words),
            present=_zeros(np.int64, words),
            kept=_zeros(np.int64, words),
            team=_zeros(np.int64, 2 * len(self._places)),
        )

    def _day(self) -> _Row:
        model = self._model
        settings = """opens rooms covered promised_wait allowed_share queue_by_appointment
            line_from_appointment between_from_appointment"""
        return {
            **{name: getattr(model, name) for name in settings.split()},
            "booked": model.layout.booked,
            "idle_until": ("last_patient", "role_done", "shift_end").index(model.idle_until),
            "first_takes_line": self._first_takes_line,
        }

    def _groups_of(self, pool: Pool, first_column: int) -> Iterable[_Row]:
        """People who follow each other both in the pool and in one word make a group."""
        numbered = enumerate(pool.people, first_column)
        for (word, shift), group in groupby(numbered, lambda n: (n[1] // 64, n[0] - n[1])):
            bits = np.uint64(sum(1 << person % 64 for _, person in group))
            yield {"word": word, "members": int(bits.view(np.int64)), "shift": shift}

    def _role(self, role: int) -> _Row:
        model = self._model
        staff = Pool(tuple(n for n, person in enumerate(model.people) if person.role == role))
        stays = model.rota.cutoffs(staff)[-1] == ANYBODY
        lines = (
            row["line"] for pool, row in self._pools.items() if {*pool.people} & {*staff.people}
        )
        members = map(self._member, staff.people, stays)
        return {
            **_append(self._members, "member", members),
            **_append(self._numbers, "line", lines),
        }

    def _member(self, number: int, stays: bool) -> _Row:
        person, absences = self._model.people[number], self._model.layout.first_absence
        duty_end, spans = person.duty[-1][1], _append(self._spans, "span", person.duty)
        self._spans.append((duty_end if stays else NEVER, ABSENT))
        return {
            **{
                name: getattr(person, name)
                for name in ("role", "pace", "idle_cost", "overtime_cost")
            },
            **spans,
            "duty_end": duty_end,
            "first_absence": absences[number],
            "stop_absence": absences[number + 1],
        }

    def _activity(self, activity: Activity) -> _Row:
        places = ({"for_provider": p.for_provider, **self._pools[p.pool]} for p in activity.places)
        releases = (
            {"item": item, "taken_at": taken_at, "cleaning": NONE if cleaning is None else cleaning}
            for item, taken_at, cleaning in activity.releases
        )
        return {
            "background": activity.background,
            "cleans": NONE if activity.cleans is None else activity.cleans,
            "people": len(activity.places),
            "takes_line": self._takes_lines.get(activity.takes, NONE),
            **_append(self._places, "place", places),
            **_append(self._releases, "release", releases),
            **_append(self._numbers, "equipment", activity.equipment),
            **_append(self._numbers, "take", activity.takes),
            **_append(self._numbers, "after", activity.after),
            **_append(self._numbers, "same_lead", activity.same_lead_as),
        }

    def _patients(self) -> Records:
        routes, layout = self._model.routes, self._model.layout
        patients = _zeros(records.PATIENT, len(layout.types))
        for name in "priority", "due", "line_cost", "between_cost", "late_cost":
            patients[name] = np.array([getattr(route, name) for route in routes])[layout.types]
        patients["first_cell"] = layout.first_cell[:-1]
        steps = np.array([route.steps for route in routes])
        patients["stop_step"] = layout.first_cell[:-1] + steps[layout.types]
        return patients

    def _cells(self) -> Records:
        model, layout = self._model, self._model.layout
        first_activity = np.cumsum([0, *(len(route.activities) for route in model.routes)])
        cells = _zeros(records.CELL, int(layout.first_cell[-1]))
        cells["column"] = columns = np.repeat(
            np.arange(len(layout.types)), np.diff(layout.first_cell)
        )
        in_route = np.arange(len(cells)) - layout.first_cell[columns]
        cells["activity"] = first_activity[layout.types[columns]] + in_route
        cells["end"] = -NEVER
        roles = [
            model.people[each.places[0].pool.people[0]].role
            if each.places and each.places[0].pool.people
            else NONE
            for route in model.routes
            for each in route.activities
        ]
        cells["role"] = np.array(roles)[cells["activity"]]
        return cells
