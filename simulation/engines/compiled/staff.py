"""The account of each person's time, which both paths keep."""

from typing import Any

from simulation.engines.compiled.lanes import Lanes, anywhere, rounded_down, where
from simulation.engines.compiled.memory import Tables
from simulation.jit import part
from simulation.model.ticks import ABSENT, NEVER


@part
def load_absences(tables: Tables, away_at: Any, away_for: Any, day: Lanes) -> None:
    """Copy a day's absences from the tables of `Days`."""
    for index in range(len(tables.absences)):
        absence, drawn = tables.absences[index], day * len(tables.absences) + index
        absence.called, absence.length = away_at[drawn], away_for[drawn]


@part
def open_account(tables: Tables, member: Any) -> None:
    """Start somebody's day."""
    member.back_at = member.last_end = -NEVER
    member.serving = member.off_duty = member.into_breaks = 0
    member.absence, member.next_call = member.first_absence, ABSENT
    if member.first_absence < member.stop_absence:
        member.next_call = tables.absences[member.first_absence].called


@part
def duty_within(tables: Tables, member: Any, start: Lanes, end: Lanes) -> Lanes:
    """How much of the time from `start` to `end` the member is on duty."""
    total = 0
    for index in range(member.first_span, member.stop_span):
        span = tables.spans[index]
        total += max(0, min(end, span.end) - max(start, span.start))
    return total


@part
def at_pace(length: Lanes, pace: Lanes) -> Lanes:
    """How long an activity takes when somebody of this pace leads it."""
    return max(1, rounded_down(length * pace + 0.5))


@part
def answer_call(tables: Tables, member: Any, due: Lanes) -> None:
    """Where it is `due`, enter the next call in the account: they go as soon as they are free."""
    last = member.stop_absence - 1
    absence = tables.absences[min(member.absence, last)]
    began = max(member.next_call, max(member.last_end, member.back_at))
    absence.began = where(due, began, absence.began)
    member.back_at = where(due, began + absence.length, member.back_at)
    member.absence += due
    called = tables.absences[min(member.absence, last)].called
    member.next_call = where(member.absence > last, ABSENT, called)


@part
def away_within(tables: Tables, member: Any, horizon: Lanes) -> Lanes:
    """Duty lost to absences before the horizon, once all calls have been answered."""
    total = 0
    for index in range(member.first_absence, member.stop_absence):
        absence = tables.absences[index]
        if not anywhere(absence.called != ABSENT):
            break
        end = min(horizon, absence.began + absence.length)
        total += duty_within(tables, member, absence.began, end)
    return total
