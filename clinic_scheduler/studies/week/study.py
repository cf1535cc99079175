"""Find a week's schedule, or play a given one."""

import math
import time
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from clinic_scheduler.files.saved_schedules import CURRENT_WEEK, saved_week
from clinic_scheduler.studies.advice import Advice, advise
from clinic_scheduler.studies.optimize import Optimization, optimize
from clinic_scheduler.studies.settings import (
    EFFORTS,
    GOALS,
    Effort,
    EngineName,
    Goal,
    check_choice,
    check_run,
)
from clinic_scheduler.studies.simulate import Simulation, simulate
from clinic_scheduler.studies.week import sharing
from clinic_scheduler.studies.week.result import WeekdayResult, WeekResult
from clinic_scheduler.studies.week.trials import Settings, unnamed
from clinic_scheduler.studies.weekday import on_weekday
from optimizer.core.progress import Cancel, OnProgress, Progress
from simulation.description.clinic import Clinic
from simulation.description.problems import InputError
from simulation.description.schedule import Schedule
from simulation.description.validation import check_clinic
from simulation.description.week import Week
from simulation.description.week_checks import check_week_schedule

_SHARING = 0.45
"""The part of the progress, and of a time limit, that goes to the sharing-out."""
_LAST_SEARCHES = 0.97
"""Where the weekdays' searches end. What is left is for a return to the first shares."""
_WORTH_MOVING = {"waits": 0.1, "finish": 1.0}
"""The least gain in minutes, on the week's mean wait or finishes, for which patients move."""


def week(
    clinic: Clinic,
    *,
    goal: Goal = "cost",
    current: Schedule | None = None,
    effort: Effort = "normal",
    seed: int = 0,
    engine: EngineName = "compiled",
    jobs: int | None = None,
    days: int | None = None,
    time_limit: float | None = None,
    progress: OnProgress | None = None,
    cancel: Cancel | None = None,
) -> WeekResult:
    """Share each type's `per_week` over the weekdays, and find each weekday's schedule.

    Each weekday keeps the promise, and its own limits of today, by itself. Weekdays that are alike
    are searched once. Unless it is cancelled or runs out of time, one seed gives one result.

    Args:
        clinic: A clinic with `weekdays`.
        goal: As in `optimize`. What is lowered is the week's cost, the mean wait of all its
            patients, or the sum of its finishing times.
        current: How the clinic books its week today. By default it is the week that is saved as
            "Current week" or "Current schedule". It is kept if nothing is clearly better.
        effort, seed, engine, jobs, days: As in `optimize`, for each weekday.
        time_limit: Seconds for the whole week's searching.
        progress: Called with a `Progress` as the work goes on.
        cancel: Asked now and then. Once it is true, the best week so far is the result.

    Example:
        >>> best = week(load_clinic(examples()["pac-week"]), effort="quick")
        >>> print(best.headline, best["Friday"].schedule.counts)
        >>> save_schedule(best.schedule, "week.csv")
    """
    check_run(days=days, seed=seed, engine=engine, jobs=jobs)
    check_choice("goal", goal, GOALS)
    check_choice("effort", effort, EFFORTS)
    if time_limit is not None and not time_limit > 0:
        raise InputError(f"The time limit must be more than 0 seconds, not {time_limit}.")
    described, current = _week_of(clinic), current or saved_week(clinic.schedules)
    if goal != "cost" and not current:
        raise InputError(
            f"The goal '{goal}' is set against how the clinic books its week today. Give that "
            f"schedule, with its weekdays, as the current one, or save it as '{CURRENT_WEEK}'."
        )
    settings = Settings(goal, effort, seed, engine, jobs)
    today = _played(described, current, settings, days, cancel) if current else {}
    return _Search(described, settings, days, today, time_limit, progress, cancel).run()


def simulate_week(
    clinic: Clinic,
    schedule: Schedule,
    *,
    current: Schedule | None = None,
    days: int | None = None,
    seed: int = 0,
    engine: EngineName = "compiled",
    jobs: int | None = None,
    cancel: Cancel | None = None,
) -> WeekResult:
    """Play a week's schedule, each weekday as `simulate` would.

    Args:
        clinic: A clinic with `weekdays`.
        schedule: Appointments that each have a weekday.
        current: Another week to set it beside, on the same days.
        days, seed, engine, jobs, cancel: As for `simulate`, for each weekday.

    Example:
        >>> print(simulate_week(clinic, load_schedule("week.csv", clinic, week=True)).headline)
    """
    check_run(days=days, seed=seed, engine=engine, jobs=jobs)
    described, settings = _week_of(clinic), Settings("cost", "quick", seed, engine, jobs)
    new = _played(described, schedule, settings, days, cancel)
    old = _played(described, current, settings, days, cancel) if current else {}
    weekdays = tuple(WeekdayResult(name, new[name], old.get(name)) for name in new)
    notes = _other_totals(clinic, schedule, "The schedule")
    return WeekResult(clinic, weekdays, stopped=bool(cancel and cancel()), notes=notes)


def _week_of(clinic: Clinic) -> Week:
    check_clinic(clinic)
    if not clinic.weekdays:
        raise InputError("The clinic has no weekdays. Add some, or use optimize for its one day.")
    return Week(clinic)


def _played(
    week: Week, schedule: Schedule, settings: Settings, days: int | None, cancel: Cancel | None
) -> dict[str, Simulation]:
    check_week_schedule(week.clinic, schedule)
    run: dict[str, Any] = {"seed": settings.seed, "engine": settings.engine, "jobs": settings.jobs}
    alike: dict[tuple[Clinic, Schedule], Simulation] = {}
    played = {}
    for name, rows in week.split(schedule).items():
        day = on_weekday(week.clinic, name, rows)
        if (key := (unnamed(day), rows)) not in alike:
            alike[key] = simulate(day, rows, days=days, cancel=cancel, **run)
        played[name] = replace(alike[key], clinic=day)
    return played


def _other_totals(clinic: Clinic, schedule: Schedule, name: str) -> tuple[str, ...]:
    booked = schedule.counts
    return tuple(
        f"{name} books {booked[kind.name]} of '{kind.name}' in the week, but the clinic has "
        f"{kind.per_week}."
        for kind in clinic.patient_types
        if kind.per_week not in (None, booked[kind.name])
    )


class _Search:
    """One run of `week`: the sharing-out, and then a whole search of each distinct weekday."""

    def __init__(
        self,
        week: Week,
        settings: Settings,
        days: int | None,
        today: Mapping[str, Simulation],
        time_limit: float | None,
        progress: OnProgress | None,
        cancel: Cancel | None,
    ) -> None:
        self._week, self._settings, self._days, self._today = week, settings, days, today
        self._progress, self._cancel = progress, cancel or (lambda: False)
        self._began, self._seconds = time.monotonic(), time_limit or math.inf
        self._found: dict[tuple[Clinic, Schedule | None], tuple[Optimization, Advice | None]] = {}

    def run(self) -> WeekResult:
        week, sharing_ends = self._week, self._began + _SHARING * self._seconds
        usual = sharing.todays_shares(week, {d: old.schedule for d, old in self._today.items()})
        starts = [*filter(None, [usual]), week.shares]
        shares, schedules = sharing.share_out(
            week,
            starts,
            self._settings,
            self._today,
            lambda done: self._report(done * _SHARING),
            lambda: self._cancel() or time.monotonic() > sharing_ends,
        )
        result = self._with(shares, schedules, _SHARING if schedules else 0, _LAST_SEARCHES)
        # The trials were short. If their choice does not stand up, no patient changes weekday.
        if shares != starts[0] and (_faults(result) or (usual and not _gains(result))):
            try:
                first = self._with(starts[0], schedules, _LAST_SEARCHES, 1)
            except InputError:  # Only the chosen shares can be packed.
                first = result
            fewer = _faults(result) - _faults(first)
            if fewer > 0 or (fewer == 0 and usual and not _gains(result)):
                result = first
        self._report(1)
        return result

    def _report(self, fraction: float) -> None:
        if self._progress:
            self._progress(Progress(fraction, len(self._found), math.inf))

    def _with(
        self, shares: sharing.Shares, starts: Mapping[str, Schedule], first: float, last: float
    ) -> WeekResult:
        """The week with these shares. The progress goes from `first` to `last`."""
        days = {name: self._week.day(name, shares[name]) for name in self._week.names}
        rows = {name: old.schedule for name, old in self._today.items()}
        keys = {name: (unnamed(day), rows.get(name)) for name, day in days.items()}
        waiting = {keys[name]: name for name in reversed(days) if keys[name] not in self._found}
        step = (last - first) / max(1, len(waiting))
        for n, (key, name) in enumerate(waiting.items()):
            left = (self._began + self._seconds - time.monotonic()) / (len(waiting) - n)
            try:
                self._found[key] = self._search(
                    days[name], rows.get(name), starts.get(name), left, first + n * step, step
                )
            except InputError as error:
                raise error.within(name) from None
        weekdays = []
        for name, day in days.items():
            found, advice = self._found[keys[name]]
            found = replace(found, simulation=replace(found.simulation, clinic=day))
            today = self._today.get(name)
            weekdays.append(WeekdayResult(name, found.simulation, today, found, advice))
        return WeekResult(self._week.clinic, tuple(weekdays), self._settings.goal, self._cancel())

    def _search(
        self,
        day: Clinic,
        current: Schedule | None,
        start: Schedule | None,
        seconds: float,
        first: float,
        step: float,
    ) -> tuple[Optimization, Advice | None]:
        found = optimize(
            day,
            current=current,
            starts=[start] if start else [],
            # After a stop, the trial's schedule is far better than a first glance at the rules.
            warm=bool(start) and self._cancel(),
            days=self._days,
            time_limit=max(0.01, seconds) if math.isfinite(seconds) else None,
            progress=lambda done: self._report(first + step * done.fraction),
            cancel=self._cancel,
            **vars(self._settings),
        )
        if not current or self._cancel():
            return found, None
        return found, advise(found, jobs=self._settings.jobs, cancel=self._cancel)


def _faults(result: WeekResult) -> int:
    """How many weekdays overstep their limits, and how many break the promise."""
    searches = [day.search for day in result.weekdays if day.search]
    promises = [found.results.promise for found in searches]
    return sum(not s.within_limits for s in searches) + sum(not p.kept for p in promises if p)


def _gains(result: WeekResult) -> bool:
    """Whether the week is clearly better than the current one, by its goal."""
    today, saving = result.current, result.saving
    if not (today and saving):
        return False
    old, new = today.totals, result.totals
    if result.goal == "cost":
        promises = (day.current.results.promise for day in result.weekdays if day.current)
        return saving.low > 0 or not all(promise.kept for promise in promises if promise)
    gains = {"waits": old.wait - new.wait, "finish": old.finish - new.finish}
    return all(
        gains[name] > least
        for name, least in _WORTH_MOVING.items()
        if result.goal in (name, "balanced")
    )
