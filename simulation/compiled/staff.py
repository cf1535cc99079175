"""When staff can next start a service, and the account of their time."""

from typing import Any, NamedTuple

from simulation.compiled.draws import Ticks
from simulation.compiled.floor import Floor
from simulation.compiled.jit import part
from simulation.ticks import ABSENT, NEVER


class Today(NamedTuple):
    """One row of `Days`, and the patients' columns by rank."""

    arrival: Ticks
    service: Ticks
    away_at: Ticks
    away_for: Ticks
    ranked: Ticks


@part
def start_day(member: Any) -> None:
    member.ready = member.until = member.free_at = member.last_end = -NEVER
    member.span = member.first_span
    member.absence = member.first_absence
    member.serving = member.off_duty = member.into_breaks = 0


@part
def look_ahead(floor: Floor, today: Today, member: Any, time: int) -> int:
    """The member's first chance to start from `time` on, past gaps in duty and absences.

    Nothing passed is ever needed again, because the times asked about never go back.
    """
    while True:
        while floor.spans[member.span].end <= time:
            member.span += 1
        span = floor.spans[member.span]
        time = max(time, span.start)
        call = today.away_at[member.absence] if member.absence < member.stop_absence else ABSENT
        if call > time:
            break
        floor.away_from[member.absence] = max(call, member.free_at)
        member.free_at = floor.away_from[member.absence] + today.away_for[member.absence]
        member.absence += 1
        time = max(time, member.free_at)
    member.ready = time
    member.until = min(span.end, call)
    member.on_duty_until = min(span.end, member.duty_end)
    return time


@part
def first_available(floor: Floor, today: Today, role: Any, now: int) -> tuple[int, int]:
    """Who of the role can start soonest, the first listed of equals, and when."""
    chosen, soonest = 0, ABSENT
    for index in range(role.first_member, role.stop_member):
        member = floor.members[index]
        start = max(now, member.ready)
        if start >= member.until:
            start = look_ahead(floor, today, member, start)
        if start < soonest:
            chosen, soonest = index, start
    return chosen, soonest


@part
def duty_within(floor: Floor, member: Any, start: int, end: int) -> int:
    total = 0
    for index in range(member.first_span, member.after_duty):
        span = floor.spans[index]
        total += max(0, min(end, span.end) - max(start, span.start))
    return total


@part
def serve(floor: Floor, member: Any, start: int, length: int) -> int:
    """Book a service to the member, and return its end."""
    if member.pace != 1:
        length = max(1, int(length * member.pace + 0.5))
    end = start + length
    member.ready = member.free_at = member.last_end = end
    member.serving += length
    if end > member.on_duty_until:
        on_duty = duty_within(floor, member, start, end)
        member.off_duty += length - on_duty
        member.into_breaks += max(0, min(end, member.duty_end) - start) - on_duty
    return end


@part
def away_within(floor: Floor, today: Today, member: Any, horizon: int) -> int:
    """Duty lost to absences before the horizon. To be asked once the day is over."""
    total = 0
    free_at = member.free_at
    for index in range(member.first_absence, member.stop_absence):
        if today.away_at[index] == ABSENT:
            break
        start = floor.away_from[index]
        if index >= member.absence:
            start = max(today.away_at[index], free_at)
            free_at = start + today.away_for[index]
        total += duty_within(floor, member, start, min(horizon, start + today.away_for[index]))
    return total
