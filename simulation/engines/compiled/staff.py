"""The account of each person's time, which both paths keep."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from simulation.engines.compiled.tables import Tables
from simulation.jit import part
from simulation.model.ticks import ABSENT, NEVER, Ticks


class Today(NamedTuple):
    """One row of `Days`, one of `Appointments`, and the patients' columns by rank."""

    arrival: Ticks
    service: Ticks
    away_at: Ticks
    away_for: Ticks
    times: Ticks
    providers: NDArray[np.int64]
    ranked: NDArray[np.uint32]


@part
def open_accounts(tables: Tables) -> None:
    """Start everybody's day."""
    for index in range(len(tables.members)):
        member = tables.members[index]
        member.free_at = member.last_end = member.on_duty_until = -NEVER
        member.absence = member.first_absence
        member.serving = member.not_idle = member.into_breaks = 0


@part
def duty_within(tables: Tables, member: Any, start: int, end: int) -> int:
    """How much of the time from `start` to `end` the member is on duty."""
    total = 0
    for index in range(member.first_span, member.stop_span):
        span = tables.spans[index]
        total += max(0, min(end, span.end) - max(start, span.start))
    return total


@part
def at_pace(member: Any, length: int) -> int:
    """How long an activity takes when this member leads it."""
    return length if member.pace == 1 else max(1, int(length * member.pace + 0.5))


@part
def serve(tables: Tables, member: Any, start: int, end: int) -> None:
    """Enter a service in the member's account."""
    member.free_at = member.last_end = end
    member.serving += end - start
    if end <= member.on_duty_until:
        member.not_idle += end - start
        return
    on_duty = duty_within(tables, member, start, end)
    member.not_idle += on_duty
    member.into_breaks += max(0, min(end, member.duty_end) - start) - on_duty
    for index in range(member.first_span, member.stop_span):
        if tables.spans[index].start <= end:
            member.on_duty_until = tables.spans[index].end


@part
def next_call(today: Today, member: Any) -> int:
    """When the first call that the member has not answered comes, or ABSENT."""
    return int(today.away_at[member.absence]) if member.absence < member.stop_absence else ABSENT


@part
def answer_call(tables: Tables, today: Today, member: Any) -> None:
    """Enter the next call in the member's account: they go as soon as they are free."""
    tables.away_from[member.absence] = max(today.away_at[member.absence], member.free_at)
    member.free_at = tables.away_from[member.absence] + today.away_for[member.absence]
    member.absence += 1


@part
def away_within(tables: Tables, today: Today, member: Any, horizon: int) -> int:
    """Duty lost before the horizon to the calls that have been answered."""
    total = 0
    for index in range(member.first_absence, member.absence):
        start = tables.away_from[index]
        total += duty_within(tables, member, start, min(horizon, start + today.away_for[index]))
    return total
