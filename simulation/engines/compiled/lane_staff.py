"""The quick path's people: in each lane, who can start soonest, and what that does to their day."""

from typing import Any

from simulation.engines.compiled.heap import EMPTY, key_of, rank_of, time_of
from simulation.engines.compiled.lane_tables import NO_ROLE
from simulation.engines.compiled.lanes import Lanes, anywhere, later, sooner, where
from simulation.engines.compiled.memory import Tables
from simulation.engines.compiled.staff import answer_call, at_pace, open_account
from simulation.jit import part
from simulation.model.ticks import ABSENT, NEVER


@part
def start_staff(tables: Tables) -> None:
    """Start everybody's day."""
    tables.next_gap = -NEVER
    for index in range(tables.people):
        member = tables.members[index]
        open_account(tables, member)
        tables.ready[index].key = key_of(tables.spans[member.first_span].start, 0)


@part
def _past_gaps(tables: Tables, shift: Any, time: Lanes) -> Lanes:
    """The first time from this one on that is in none of the shift's gaps."""
    for index in range(shift.first_gap, shift.stop_gap):
        gap = tables.gaps[index]
        time = where(time >= gap.start, max(time, gap.end), time)
    return time


@part
def _enter_gaps(tables: Tables, now: Lanes) -> None:
    """Whoever is in a gap by now is not ready before its end."""
    for index in range(tables.people):
        ready, shift = tables.ready[index], tables.shifts[tables.members[index].shift]
        ready.key = later(ready.key, key_of(_past_gaps(tables, shift, now), 0))
    tables.next_gap = ABSENT
    for index in range(len(tables.gaps)):
        start = tables.gaps[index].start
        tables.next_gap = min(tables.next_gap, where(start > now, start, ABSENT))


@part
def answer_calls(tables: Tables, now: Lanes) -> None:
    """Answer the calls that come before anybody's next chance to start."""
    for index in range(len(tables.callers)):
        person = tables.callers[index]
        member, ready = tables.members[person], tables.ready[person]
        while True:
            due = member.next_call <= max(now, time_of(ready.key))
            if not anywhere(due):
                break
            answer_call(tables, member, due)
            back = _past_gaps(tables, tables.shifts[member.shift], member.back_at)
            ready.key = max(ready.key, key_of(back, 0))


@part
def _first_available(tables: Tables, role: Lanes, now: Lanes) -> Lanes:
    """A key of when and who of the role can start soonest, the first listed of equals."""
    at_once = key_of(now, 0)
    soonest = at_once | tables.people
    for number in range(len(tables.roles)):
        staff, best = tables.roles[number], EMPTY
        for index in range(staff.first_member, staff.stop_member):
            best = sooner(best, later(tables.ready[index].key, at_once) | index)
        soonest = where(role == number, best, soonest)
    return soonest


@part
def _enter_overtime(tables: Tables, member: Any, start: Lanes, end: Lanes) -> Lanes:
    """Enter any part of a service that is off duty. Returns when they can next start.

    A service starts on duty or after it, so it can only run into a gap from the gap's start.
    """
    own_shift, ready, into_breaks, after_duty = member.shift, end, 0, 0
    for number in range(len(tables.shifts)):
        shift, on_it = tables.shifts[number], own_shift == number
        after_duty = where(on_it, max(0, end - max(start, shift.end)), after_duty)
        for index in range(shift.first_gap, shift.stop_gap):
            gap = tables.gaps[index]
            crosses = on_it & (start < gap.start) & (end >= gap.start)
            ready = where(crosses, max(end, gap.end), ready)
            if gap.start < shift.end:
                into_breaks += where(crosses, min(end, gap.end) - gap.start, 0)
    if anywhere(into_breaks + after_duty > 0):
        member.into_breaks += into_breaks
        member.off_duty += into_breaks + after_duty
    return ready


@part
def settle(tables: Tables, role: Lanes, now: Lanes, length: Lanes) -> tuple[Lanes, Lanes]:
    """Give a step the role's next free moment. Returns its start and its end.

    In each lane `now` never goes back, so no gap or call that is passed is needed again.
    """
    if anywhere(now >= tables.next_gap):
        _enter_gaps(tables, now)
    answer_calls(tables, now)
    soonest = _first_available(tables, role, now)
    who, start = rank_of(soonest), time_of(soonest)
    member = tables.members[who]
    ready = end = start + (at_pace(length, member.pace) if tables.paced else length)
    if anywhere((role != NO_ROLE) & (end >= min(tables.next_gap, tables.first_overtime))):
        ready = _enter_overtime(tables, member, start, end)
    tables.ready[who].key = key_of(ready, 0)
    member.last_end = end
    member.serving += end - start
    return start, end
