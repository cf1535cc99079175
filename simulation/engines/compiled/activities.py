"""The general path's activities: how a patient moves on, and how each one starts and ends."""

from typing import Any

from simulation.engines.compiled.bits import unsigned
from simulation.engines.compiled.lines import join, wake
from simulation.engines.compiled.records import LAST_PATIENT, NONE
from simulation.engines.compiled.staff import Today, at_pace, duty_within, serve
from simulation.engines.compiled.tables import DELAYS_LINE, FIRST_PERSONS_LINE, TEAMS_LINE, Tables
from simulation.engines.compiled.teams import expect, fixed_person, set_free
from simulation.engines.compiled.visits import note_step
from simulation.jit import part
from simulation.model.ticks import NEVER


@part
def are_spare(tables: Tables, first: int, stop: int) -> bool:
    """Whether one is spare of each item in a run of `tables.numbers`."""
    missing = 0
    for index in range(first, stop):
        missing += tables.items[unsigned(tables.numbers[index])].spare == 0
    return missing == 0


@part
def take(tables: Tables, first: int, stop: int) -> None:
    """Take one of each item in a run. A span of use is counted as its end less its start."""
    now = tables.day[0].now
    for index in range(first, stop):
        item = tables.items[unsigned(tables.numbers[index])]
        item.spare -= 1
        item.in_use -= now
        item.none_spare -= now * (item.spare == 0)


@part
def _restock(tables: Tables, number: int) -> None:
    day, item = tables.day[0], tables.items[unsigned(number)]
    item.in_use += day.now
    item.none_spare += day.now * (item.spare == 0)
    day.stock_changed |= item.spare == 0
    item.spare += 1


@part
def ask_for_staff(tables: Tables, today: Today, index: int) -> None:
    """Put an activity into the line for its people."""
    cell = tables.cells[unsigned(index)]
    activity, patient = tables.activities[cell.activity], tables.patients[cell.column]
    cell.end, cell.same_lead = NEVER, NONE
    for place in range(activity.first_same_lead, activity.stop_same_lead):
        earlier = unsigned(patient.first_cell + tables.numbers[place])
        if cell.same_lead == NONE and today.service[earlier]:
            cell.same_lead = tables.cells[earlier].lead
    places = activity.people
    line = TEAMS_LINE if places else DELAYS_LINE
    if places == 1:
        lead = tables.places[activity.first_place]
        fixed = fixed_person(patient, cell, lead, True)
        line = lead.line if fixed == NONE else FIRST_PERSONS_LINE + fixed
    join(tables, tables.lines[unsigned(line)], index, activity.cleans != NONE)
    wake(tables, line)


@part
def _reach_step(tables: Tables, today: Today, patient: Any) -> None:
    """A patient is at an own step. Once its `after` steps have ended, they queue for it."""
    activity = tables.activities[tables.cells[patient.cell].activity]
    patient.held_up = False
    for place in range(activity.first_after, activity.stop_after):
        earlier = unsigned(patient.first_cell + tables.numbers[place])
        patient.held_up |= today.service[earlier] > 0 and tables.cells[earlier].end != -NEVER
    if patient.held_up:
        return
    if activity.takes_line == NONE:
        ask_for_staff(tables, today, patient.cell)
    else:
        join(tables, tables.lines[unsigned(activity.takes_line)], patient.cell, False)
        tables.day[0].stock_changed = True


@part
def _release(tables: Tables, today: Today, patient: Any, activity: Any) -> None:
    for index in range(activity.first_release, activity.stop_release):
        release = tables.releases[index]
        if not today.service[patient.first_cell + release.taken_at]:
            continue
        if release.cleaning == NONE:
            _restock(tables, release.item)
        else:
            ask_for_staff(tables, today, patient.first_cell + release.cleaning)


@part
def move_on(tables: Tables, today: Today, patient: Any, ended: bool) -> None:
    """Go from the start of the route, or from a step that has `ended`, to the next own step."""
    day = tables.day[0]
    while patient.cell < patient.stop_step:
        activity = tables.activities[tables.cells[patient.cell].activity]
        if today.service[patient.cell] and not ended:
            if not activity.background:
                _reach_step(tables, today, patient)
                return
            ask_for_staff(tables, today, patient.cell)
        _release(tables, today, patient, activity)
        patient.cell += 1
        ended = False
    day.free_rooms += 1
    day.to_leave -= 1
    day.last_left = day.now


@part
def start(tables: Tables, today: Today, index: int, places: int) -> None:
    """Start an activity, with the people in `tables.team` and its equipment."""
    now, cell = tables.day[0].now, tables.cells[unsigned(index)]
    activity, patient = tables.activities[cell.activity], tables.patients[cell.column]
    length = today.service[unsigned(index)]
    cell.lead = tables.team[0] if places else NONE
    cell.start = now
    cell.end = now + (at_pace(tables.members[unsigned(cell.lead)], length) if places else length)
    for place in range(places):
        member = tables.members[unsigned(tables.team[place])]
        member.teammate = tables.team[place + 1] if place + 1 < places else NONE
        serve(tables, member, now, cell.end)
    take(tables, activity.first_equipment, activity.stop_equipment)
    if not activity.background:
        note_step(patient, now, cell.end)
    expect(tables, cell.end, patient.rank)


@part
def end(tables: Tables, today: Today, patient: Any) -> tuple[bool, bool]:
    """End an activity of the patient's that is due now.

    Returns whether they go on along their route, and whether it was their own step that ended.
    """
    day = tables.day[0]
    index = patient.cell
    if (
        patient.leaves != day.now
        or index == patient.stop_step
        or tables.cells[index].end != day.now
    ):
        index = patient.first_cell
        while tables.cells[index].end != day.now:
            index += 1
    cell = tables.cells[index]
    activity = tables.activities[cell.activity]
    cell.end = -NEVER
    person = cell.lead
    while person != NONE:
        member = tables.members[unsigned(person)]
        if not day.to_leave and day.idle_until == LAST_PATIENT:
            member.not_idle -= duty_within(tables, member, max(cell.start, day.last_left), day.now)
        set_free(tables, today, person)
        person = member.teammate
    for place in range(activity.first_equipment, activity.stop_equipment):
        _restock(tables, tables.numbers[place])
    if activity.cleans != NONE:
        _restock(tables, activity.cleans)
    own = not activity.background
    return bool(own or patient.held_up), own
