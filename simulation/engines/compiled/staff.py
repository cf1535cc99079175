"""When staff can next start a service, and the account of their time."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from simulation.engines.compiled.queues import key_of, rank_of, time_of
from simulation.engines.compiled.tables import Tables
from simulation.jit import part
from simulation.model.ticks import ABSENT, NEVER
from simulation.sampling.draws import Ticks


class Today(NamedTuple):
    """One row of `Days`, and the patients' columns by rank."""

    arrival: Ticks
    service: Ticks
    away_at: Ticks
    away_for: Ticks
    ranked: NDArray[np.uint32]


@part
def start_day(tables: Tables) -> None:
    for number in range(len(tables.roles)):
        tables.roles[number].until = tables.roles[number].blocked_until = -NEVER
    for index in range(len(tables.members)):
        member = tables.members[index]
        tables.ready[index] = member.until = member.free_at = member.last_end = -NEVER
        member.span = member.first_span
        member.absence = member.first_absence
        member.serving = member.off_duty = member.into_breaks = 0


@part
def _look_ahead(tables: Tables, today: Today, index: int, time: int) -> None:
    """Find the member's first chance to start from `time` on, past gaps in duty and absences.

    Nothing passed is ever needed again, because the times asked about never go back.
    """
    member = tables.members[index]
    while True:
        while tables.spans[member.span].end <= time:
            member.span += 1
        span = tables.spans[member.span]
        time = max(time, span.start)
        call = today.away_at[member.absence] if member.absence < member.stop_absence else ABSENT
        if call > time:
            break
        tables.away_from[member.absence] = max(call, member.free_at)
        member.free_at = tables.away_from[member.absence] + today.away_for[member.absence]
        member.absence += 1
        time = max(time, member.free_at)
    tables.ready[index] = time
    member.until = min(span.end, call)
    member.on_duty_until = min(span.end, member.duty_end)


@part
def _bid(tables: Tables, index: int, now: int) -> int:
    """The member's soonest start, as a key that also says who it is."""
    return key_of(max(now, tables.ready[rank_of(index)]), index)


@part
def first_available(tables: Tables, today: Today, cell: Any, now: int) -> tuple[int, int]:
    """Who of the step's role can start soonest, the first listed of equals, and when."""
    role = tables.roles[cell.role]
    if now >= role.until:
        role.until = ABSENT
        for index in range(cell.first_member, cell.stop_member):
            if now >= tables.members[index].until:
                _look_ahead(tables, today, index, now)
            role.until = min(role.until, tables.members[index].until)
    soonest = _bid(tables, cell.first_member, now)
    if cell.stop_member - cell.first_member <= 3:  # Too few to pay for a vector loop's set-up.
        middle = (cell.first_member + cell.stop_member - 1) >> 1
        soonest = min(soonest, _bid(tables, middle, now), _bid(tables, cell.stop_member - 1, now))
    else:
        for index in range(cell.first_member, cell.stop_member):
            soonest = min(soonest, _bid(tables, index, now))
    return rank_of(soonest), time_of(soonest)


@part
def duty_within(tables: Tables, member: Any, start: int, end: int) -> int:
    total = 0
    for index in range(member.first_span, member.after_duty):
        span = tables.spans[index]
        total += max(0, min(end, span.end) - max(start, span.start))
    return total


@part
def serve(tables: Tables, today: Today, index: int, start: int, length: int) -> int:
    """Book a service to the member, and return its end."""
    member = tables.members[index]
    if member.pace != 1:
        length = max(1, int(length * member.pace + 0.5))
    end = start + length
    tables.ready[index] = member.free_at = member.last_end = end
    member.serving += length
    if end > member.on_duty_until:
        on_duty = duty_within(tables, member, start, end)
        member.off_duty += length - on_duty
        member.into_breaks += max(0, min(end, member.duty_end) - start) - on_duty
    if end >= member.until:
        _look_ahead(tables, today, index, end)
    return end


@part
def away_within(tables: Tables, today: Today, member: Any, horizon: int) -> int:
    """Duty lost to absences before the horizon. To be asked once the day is over."""
    total = 0
    free_at = member.free_at
    for index in range(member.first_absence, member.stop_absence):
        if today.away_at[index] == ABSENT:
            break
        start = tables.away_from[index]
        if index >= member.absence:
            start = max(today.away_at[index], free_at)
            free_at = start + today.away_for[index]
        total += duty_within(tables, member, start, min(horizon, start + today.away_for[index]))
    return total
