"""The quick path's people: in each lane, who can start soonest, and what that does to their day."""

from typing import Any

from simulation.engines.compiled.heap import EMPTY, key_of, rank_of, time_of
from simulation.engines.compiled.lane_tables import NO_ROLE
from simulation.engines.compiled.lanes import Lanes, anywhere, where
from simulation.engines.compiled.memory import Tables
from simulation.engines.compiled.staff import answer_call, at_pace, open_account
from simulation.jit import part


@part
def start_staff(tables: Tables) -> None:
    """Start everybody's day."""
    for index in range(tables.people):
        member = tables.members[index]
        open_account(tables, member)
        member.ready = key_of(tables.shifts[member.shift].start, 0)


@part
def _past_gaps(tables: Tables, shift: Any, time: Lanes) -> Lanes:
    """The first time from this one on that is in none of the shift's gaps."""
    for index in range(shift.first_gap, shift.stop_gap):
        gap = tables.gaps[index]
        time = where(time >= gap.start, max(time, gap.end), time)
    return time


@part
def look_ahead(tables: Tables, now: Lanes) -> None:
    """Find each shift's next chance, and answer the calls that come before anybody's next start.

    Nothing passed is ever needed again, because the times asked about never go back.
    """
    for index in range(len(tables.shifts)):
        shift = tables.shifts[index]
        shift.chance = key_of(_past_gaps(tables, shift, now), 0)
    for index in range(len(tables.callers)):
        member = tables.members[tables.callers[index]]
        shift = tables.shifts[member.shift]
        while True:
            due = member.next_call <= time_of(max(member.ready, shift.chance))
            if not anywhere(due):
                break
            answer_call(tables, member, due)
            member.ready = max(member.ready, key_of(_past_gaps(tables, shift, member.back_at), 0))


@part
def _first_available(tables: Tables, role: Lanes, now: Lanes) -> Lanes:
    """A key of when and who of the role can start soonest, the first listed of equals."""
    soonest = where(role == NO_ROLE, key_of(now, tables.people), EMPTY)
    for index in range(tables.people):
        member = tables.members[index]
        bid = max(member.ready, tables.shifts[member.shift].chance) | index
        soonest = min(soonest, where(role == member.role, bid, EMPTY))
    return soonest


@part
def _enter_service(tables: Tables, who: Lanes, start: Lanes, end: Lanes) -> None:
    """A service starts on duty or after it, so it can only run into gaps from their start."""
    member = tables.members[who]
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
    member.ready, member.last_end = key_of(ready, 0), end
    member.serving += end - start
    if anywhere(into_breaks + after_duty > 0):
        member.into_breaks += into_breaks
        member.off_duty += into_breaks + after_duty


@part
def settle(tables: Tables, role: Lanes, now: Lanes, length: Lanes) -> tuple[Lanes, Lanes]:
    """Give a step the role's next free moment. Returns its start and its end."""
    look_ahead(tables, now)
    soonest = _first_available(tables, role, now)
    who, start = rank_of(soonest), time_of(soonest)
    end = start + (at_pace(length, tables.members[who].pace) if tables.paced else length)
    _enter_service(tables, who, start, end)
    return start, end
