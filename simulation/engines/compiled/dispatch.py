"""The general path: instant by instant, as the SimPy model goes, with every feature."""

from typing import Any

from simulation.engines.compiled import activities
from simulation.engines.compiled.bits import unsigned
from simulation.engines.compiled.heap import drop_first, rank_of, time_of
from simulation.engines.compiled.lines import empty_lines, goes_before, join, leave, wake
from simulation.engines.compiled.records import NONE
from simulation.engines.compiled.staff import Today, answer_call, next_call
from simulation.engines.compiled.tables import ROOMS_LINE, TEAMS_LINE, Tables
from simulation.engines.compiled.teams import (
    candidate,
    expect,
    fixed_person,
    gather_team,
    has,
    remove,
    set_free,
)
from simulation.jit import part
from simulation.model.ticks import ABSENT, NEVER


@part
def _start_day(tables: Tables, today: Today, coming: int) -> None:
    day = tables.day[0]
    day.period = day.events = day.stock_changed = 0
    day.free_rooms, day.to_leave = day.rooms, coming
    empty_lines(tables)
    for word in range(len(tables.free)):
        tables.free[word] = tables.present[word] = -1
    for number in range(len(tables.items)):
        item = tables.items[number]
        item.spare, item.in_use, item.none_spare = item.count, 0, 0
    for place in range(coming):
        rank = rank_of(tables.door[place])
        column = today.ranked[rank]
        patient = tables.patients[column]
        patient.rank, patient.cell, patient.held_up = rank, patient.first_cell, False
        patient.provider = today.providers[column] if column < len(today.providers) else NONE
    for person in range(len(tables.members)):
        member = tables.members[person]
        # A late start that does not happen is an absence of no length.
        if next_call(today, member) != ABSENT and not today.away_for[member.absence]:
            answer_call(tables, today, member)
        for call in range(member.absence, member.stop_absence):
            if today.away_at[call] != ABSENT:
                expect(tables, today.away_at[call], len(tables.patients) + person)


@part
def _next_to_move(tables: Tables, today: Today) -> tuple[int, bool]:
    """The next patient to move on at this instant, or NONE; and whether their own step has ended.

    Whatever ends now is dealt with first. Then rooms are given out.
    """
    day = tables.day[0]
    while time_of(tables.events[0]) == day.now:
        rank = rank_of(tables.events[0])
        drop_first(tables.events, day.events)
        day.events -= 1
        person = rank - len(tables.patients)
        if person < 0:
            column = today.ranked[rank]
            moves, ended = activities.end(tables, today, tables.patients[column])
            if moves:
                return int(column), ended
        elif has(tables.free, person) or (
            not has(tables.present, person) and tables.members[person].free_at == day.now
        ):
            set_free(tables, today, person)
    outside = tables.lines[ROOMS_LINE]
    if outside.head == NONE or not day.free_rooms:
        return NONE, False
    column = tables.cells[unsigned(outside.head)].column
    leave(tables, outside, outside.head)
    day.free_rooms -= 1
    return int(column), False


@part
def _give_out_equipment(tables: Tables, today: Today) -> None:
    """All in a line for `takes` want the same items, so only its head can be next."""
    day = tables.day[0]
    while day.stock_changed:
        first = NONE
        for number in range(day.first_takes_line, len(tables.lines)):
            head = tables.lines[unsigned(number)].head
            if head != NONE and (first == NONE or goes_before(tables, head, first)):
                wanted = tables.activities[tables.cells[unsigned(head)].activity]
                if activities.are_spare(tables, wanted.first_take, wanted.stop_take):
                    first = head
        if first == NONE:
            day.stock_changed = False
            return
        activity = tables.activities[tables.cells[unsigned(first)].activity]
        activities.take(tables, activity.first_take, activity.stop_take)
        leave(tables, tables.lines[unsigned(activity.takes_line)], first)
        activities.ask_for_staff(tables, today, first)


@part
def _try_turn(tables: Tables, today: Today, line: Any) -> None:
    """Start the activity whose turn it is, if it can. A line with nobody free falls asleep."""
    index = line.turn
    cell = tables.cells[unsigned(index)]
    activity, patient = tables.activities[cell.activity], tables.patients[cell.column]
    places = activity.people
    line.turn = cell.behind
    if places == 1:
        place = tables.places[activity.first_place]
        fixed = fixed_person(patient, cell, place, True)
        tables.team[0] = candidate(tables, tables.free, place, fixed, patient.appointment)
        # Somebody who is only kept will be free again at the next instant, with nothing to say so.
        if tables.team[0] == NONE:
            line.turn, line.awake = NONE, tables.day[0].keeping
        if tables.team[0] < 0:
            return
    if not activities.are_spare(tables, activity.first_equipment, activity.stop_equipment):
        return
    if places == 1:
        remove(tables.free, tables.team[0])
    elif places and not gather_team(tables, cell, places):
        return
    leave(tables, line, index)
    activities.start(tables, today, index, places)


@part
def _call_in(tables: Tables, today: Today) -> None:
    """Go through the lines that are awake as one queue, and start all who can."""
    day = tables.day[0]
    for place in range(day.awake):
        line = tables.lines[unsigned(tables.awake[place])]
        line.turn = line.head
    while True:
        first, turn = 0, NONE
        for place in range(day.awake):
            number = tables.awake[place]
            other = tables.lines[unsigned(number)].turn
            if other != NONE and (turn == NONE or goes_before(tables, other, turn)):
                first, turn = number, other
        if turn == NONE:
            break
        _try_turn(tables, today, tables.lines[unsigned(first)])
    listed, day.awake = day.awake, 0
    for place in range(listed):
        line = tables.lines[unsigned(tables.awake[place])]
        stays, line.awake = line.awake, False
        if stays:
            wake(tables, tables.awake[place])
    if day.keeping:
        day.keeping = False
        for word in range(len(tables.kept)):
            tables.free[word] |= tables.kept[word]
            tables.kept[word] = 0


@part
def play_by_dispatch(tables: Tables, today: Today, coming: int) -> None:
    """Play a day."""
    day = tables.day[0]
    _start_day(tables, today, coming)
    arrived = 0
    while arrived < coming or day.events or day.queued:
        arrival = time_of(tables.door[arrived]) if arrived < coming else NEVER
        day.now = min(arrival, time_of(tables.events[0]), tables.period_ends[unsigned(day.period)])
        if day.now == tables.period_ends[unsigned(day.period)]:
            day.period += 1
            for number in range(TEAMS_LINE, day.first_takes_line):
                wake(tables, number)
        while arrived < coming and time_of(tables.door[arrived]) == day.now:
            patient = tables.patients[today.ranked[rank_of(tables.door[arrived])]]
            join(tables, tables.lines[ROOMS_LINE], patient.first_cell, False)
            arrived += 1
        while True:
            column, ended = _next_to_move(tables, today)
            if column == NONE:
                break
            activities.move_on(tables, today, tables.patients[unsigned(column)], ended)
        _give_out_equipment(tables, today)
        if day.awake:
            _call_in(tables, today)
