"""Why a clinic's waits may differ from its records, each with the change that would mend it."""

import contextlib
import math
from bisect import bisect_left, bisect_right
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from statistics import fmean, pstdev
from typing import Any

from clinic_scheduler.studies.check.matching import (
    Sight,
    labelled,
    mean_ratios,
    recorded_steps,
    with_times,
)
from clinic_scheduler.studies.check.playing import Booked
from clinic_scheduler.studies.draft.patients import offsets_of, punctuality, walk_in_rates
from clinic_scheduler.studies.draft.staff import late_start, work_of
from clinic_scheduler.studies.visit_log.visits import (
    SLACK,
    Service,
    VisitLog,
    grouped,
    quantile,
    visits_of,
)
from clinic_scheduler.words import counted
from simulation.description.clinic import Clinic
from simulation.description.clock import Span
from simulation.description.limits import NAME_LENGTH
from simulation.description.problems import InputError
from simulation.description.validation import build_clinic

Data = dict[str, Any]

IDLE = "staff are idle while patients wait"
_OTHER_TIMES = 0.1
_MOST_CALLS = 12
_ENDED_BY_A_ROOM = 0.3
"""Rooms are suspected if this share of the needless waits end as one becomes free."""
_SOON, _LONGEST_TURNOVER = 4, 20
"""A room is taken within so many minutes of being ready, and is ready within so many."""


@dataclass(frozen=True)
class Suspect:
    """A likely `cause`, and the `clinic` after the `change` that it calls for."""

    cause: str
    change: str
    clinic: Clinic


Search = Callable[[str], Iterator[Suspect]]


@dataclass(frozen=True)
class _Hold:
    """At most `count` patients are between the start of the `first` step and the end of the `last`.

    "" is the visit's own first, or last.
    A `share` of the needless waits end about `turnover` minutes after one of them makes way.
    The count `is_reached` if most days reach it.
    """

    first: str
    last: str
    count: int
    share: float
    turnover: float
    is_reached: bool


class Suspects:
    """Looks through the recorded days for what the clinic lacks."""

    def __init__(self, clinic: Clinic, log: VisitLog, booked: list[Booked], sight: Sight) -> None:
        self._clinic, self._log, self._booked, self._sight = clinic, log, booked, sight
        self._days = [each.day for each in booked]
        self._visits = [visit for visit in visits_of(self._days) if visit.is_timed]
        self._duty = {
            (each.day.number, role.name, member.name): each.clinic.duty(member)
            for each in booked
            for role, member in each.clinic.staff
        }
        self._hidden = {kind.name: sight.hidden_minutes(kind) for kind in clinic.patient_types}

    def at(self, step: str, *, is_too_short: bool) -> Iterator[list[Suspect]]:
        """Those that could explain a difference at this step, in a model whose waits are off.

        First come those that leave a mark of their own in a log. Unrecorded work could explain
        almost any wait, so it comes second.
        """
        marked: list[Search] = [self._times, self._patients, self._late_starts]
        marked += [self._places_inside, self._rooms]
        turns: list[list[Search]] = [marked, [self._other_work]] if is_too_short else [marked[:2]]
        for searches in turns:
            found: list[Suspect] = []
            for search in searches:
                # A change that the clinic's own rules refuse, such as a deadlock, is not offered.
                with contextlib.suppress(InputError):
                    found += search(step)
            yield found

    def idle_share(self, step: str) -> float:
        """The share of a step's patients who waited while the person who then saw them was idle."""
        services = self._services(step)
        return fmean([self._stall(step, s) > SLACK for s in services] or [0])

    def _services(self, step: str) -> list[Service]:
        return [s for visit in self._visits for label, s in labelled(visit) if label == step]

    def _stall(self, step: str, service: Service) -> float:
        """How long before it both the patient and the lead were free, the lead on duty."""
        whole_day = (Span(0, 0),)
        duty = self._duty.get((service.visit.day, *service.lead), whole_day)
        began = max((span.start for span in duty if span.start <= service.start), default=math.inf)
        ready = service.ready + self._hidden[service.visit.type].get(step, 0)
        return max(0, service.start - max(began, ready, service.free))

    def _is_after_unseen(self, service: Service) -> bool:
        """Whether a step that the log does not show may have kept the patient from it."""
        hidden = self._hidden[service.visit.type]
        return any(hidden.get(label) for label, s in labelled(service.visit) if s is service)

    def _times(self, _: str) -> Iterator[Suspect]:
        steps = recorded_steps(self._clinic, self._sight, self._days)
        ratios = mean_ratios(self._clinic, steps)
        if off := {place: steps[place] for place in steps if abs(ratios[place] - 1) > _OTHER_TIMES}:
            t, n = max(off, key=lambda place: abs(ratios[place] - 1) * len(off[place]))
            kind = self._clinic.patient_types[t]
            usual = kind.route[n].average
            yield Suspect(
                f"service times: for {kind.name}, {kind.route[n].title} took "
                f"{usual * ratios[t, n]:.1f} minutes, and the model has {usual:.1f}",
                f"Use the recorded times for {counted(len(off), 'step')}",
                with_times(self._clinic, off, self._log.rounding),
            )

    def _patients(self, _: str) -> Iterator[Suspect]:
        data, found = self._clinic.to_data(), []
        types = grouped(visits_of(self._days), lambda visit: visit.type)
        for kind, written in zip(self._clinic.patient_types, data["patient_types"], strict=True):
            visits, days = types.get(kind.name, []), len(self._days)
            booked = [visit for visit in visits if visit.is_booked]
            came, expected = len(visits) - len(booked), days * self._clinic.expected_walk_ins(kind)
            if came and abs(came - expected) > 3 * math.sqrt(came + expected):
                written["walk_ins"] = walk_in_rates(visits, days, self._clinic.day)
                found.append("walk-ins")
            missed = sum(visit.missed for visit in booked)
            expected = kind.no_show * len(booked)
            if self._log.counts_no_shows and abs(missed - expected) > 3 * math.sqrt(
                missed + expected
            ):
                written["no_show"] = round(missed / len(booked), 3)
                found.append("no-shows")
            usual = self._clinic.arrivals_of(kind)
            if len(offsets := offsets_of(booked)) >= 30:
                own = punctuality(offsets)
                if max(abs(own["mean"] - usual.mean), abs(own["sd"] - usual.sd)) > 4:
                    written["arrivals"] = own
                    found.append("punctuality")
        if what := " and ".join(dict.fromkeys(found)):
            cause = f"how patients come: the records show other {what} than the model has"
            yield Suspect(cause, f"Use the recorded {what}", build_clinic(data))

    def _members(self, data: Data) -> Iterator[tuple[str, Data]]:
        return ((role["name"], m) for role in data["roles"] for m in role.get("staff", ()))

    def _late_starts(self, _: str) -> Iterator[Suspect]:
        data, work, names = self._clinic.to_data(), work_of(self._days), []
        for role, member in self._members(data):
            firsts = [
                (own[0], duty[0].start)
                for day, own in work.get((role, member["name"]), {}).items()
                if (duty := self._duty.get((day, role, member["name"])))
                and not self._is_after_unseen(own[0])
            ]
            if "late_start" not in member and (late := late_start(firsts)):
                member["late_start"] = late
                names.append(member["name"])
        if names:
            cause = "late starts: the first patients wait before staff have begun"
            yield Suspect(cause, f"Add late starts for {', '.join(names[:6])}", build_clinic(data))

    def _other_work(self, step: str) -> Iterator[Suspect]:
        """Judged on the patients who were already waiting when the previous service ended."""
        if not (services := self._services(step)):
            return
        role = services[0].role
        stalls = [self._stall(step, s) for s in services if s.ready <= s.free]
        if len(gaps := [stall for stall in stalls if stall > SLACK]) < 10:
            return
        cause = (
            f"other work for the {role}, such as notes or calls, or a wait for equipment: {IDLE}"
        )
        served = [s.minutes for day in self._days for s in day.services if s.role == role]
        per_hour = 60 * len(gaps) / len(stalls) / (fmean(served) + fmean(stalls))
        mean = round(fmean(gaps), 1)
        away = {"distribution": "gamma", "mean": mean, "sd": round(max(pstdev(gaps), 0.5), 1)}
        # Some of the gaps may have another cause, so a part of them is tried too.
        for part in (1, 0.75, 0.5, 0.25):
            data, rate = self._clinic.to_data(), round(part * min(per_hour, _MOST_CALLS), 2) or 0.01
            for own, member in self._members(data):
                if own == role:
                    member["called_away"] = away | {"per_hour": rate}
            amount = f"{mean:g} minutes, {rate:g} times an hour"
            yield Suspect(cause, f"Add other work for each {role}: {amount}", build_clinic(data))

    def _places_inside(self, _: str) -> Iterator[Suspect]:
        """A patient may wait in a room unseen, so this limit shows only as one that is reached.

        One that a role's people reach by all being busy says nothing of rooms.
        """
        hold, heads = self._hold("", ""), max(len(role.staff) for role in self._clinic.roles)
        if hold.is_reached and heads < hold.count != self._clinic.day.rooms:
            data, patients = self._clinic.to_data(), counted(hold.count, "patient")
            data["day"]["rooms"] = hold.count
            cause = f"a lack of rooms: {IDLE}, and there is no place for more than {patients}"
            yield Suspect(cause, f"Let in at most {patients} at once", build_clinic(data))

    def _rooms(self, step: str) -> Iterator[Suspect]:
        """Rooms show as a number of patients between two steps that is reached and never passed."""
        later = dict.fromkeys(
            label
            for service in self._services(step)[:200]
            for label, s in labelled(service.visit)
            if s.start >= service.start
        )
        holds = [self._hold(step, last) for last in ["", *reversed(later)]]
        if (hold := max(holds, key=lambda each: round(each.share, 1))).share < _ENDED_BY_A_ROOM:
            return
        data, patients = self._clinic.to_data(), counted(hold.count, "patient")
        self._add_rooms(data, hold)
        held = f"from “{step}” until " + (f"“{hold.last}” ends" if hold.last else "they leave")
        what = "a lack of rooms or chairs"
        if hold.last == step:
            held, what = f"during “{step}”", "a room, an instrument or a colleague that it needs"
        turnover = f", and ready again {hold.turnover:.0f} min later" * (hold.turnover >= 1)
        yield Suspect(
            f"{what}: {IDLE}, and there is no place for more than {patients} {held}",
            f"Add {counted(hold.count, 'room')}, held by patients {held}{turnover}",
            build_clinic(data),
        )

    def _add_rooms(self, data: Data, hold: _Hold) -> None:
        places = self._sight.places(self._clinic)
        taken = {item.name.casefold() for item in self._clinic.equipment}
        room = f"Room for {hold.first}"[:NAME_LENGTH] if "room" in taken else "Room"
        item: Data = {"name": room, "count": hold.count}
        if hold.turnover >= 1:
            item["cleaning"] = {"distribution": "fixed", "mean": round(hold.turnover, 1)}
        data["equipment"] = [*data.get("equipment", ()), item]
        for (kind, label), (t, n) in places.items():
            if label == hold.first:
                route = data["patient_types"][t]["route"]
                route[n].setdefault("takes", []).append(room)
                if (kind, hold.last) in places:
                    route[max(n, places[kind, hold.last][1])].setdefault("frees", []).append(room)

    def _hold(self, first: str, last: str) -> _Hold:
        starts: dict[int, list[float]] = {}
        ends: dict[int, list[float]] = {}
        stalled = []
        for visit in self._visits:
            steps = dict(labelled(visit))
            if (label := first or next(iter(steps), "")) in steps:
                starts.setdefault(visit.day, []).append(steps[label].start)
                ends.setdefault(visit.day, []).append(steps.get(last, visit.own[-1]).end)
                stalled += [steps[label]] * (self._stall(label, steps[label]) > SLACK)
        if len(stalled) < 10:
            return _Hold(first, last, 0, 0, 0, is_reached=False)
        for times in (*starts.values(), *ends.values()):
            times.sort()

        def inside(day: int, moment: float) -> int:
            return bisect_right(starts[day], moment) - bisect_right(ends[day], moment)

        peaks = [max(inside(day, start) for start in own) for day, own in starts.items()]
        most = max(1, int(quantile(peaks, 0.9)))
        # The day's nth patient can have a room once `most` fewer than n have given theirs up. If
        # that was the same person's previous patient, the pause may as well be the person's own.
        turnovers = []
        for service in stalled:
            day = service.visit.day
            if (nth := bisect_left(starts[day], service.start) - most) >= 0:
                freed = ends[day][nth]
                turnovers += [service.start - freed] * (freed != service.free)
        windows = ([t for t in turnovers if n <= t < n + _SOON] for n in range(_LONGEST_TURNOVER))
        soon = max(windows, key=len)
        share, turnover = len(soon) / len(stalled), quantile(soon or [0], 0.5)
        return _Hold(first, last, most, share, turnover, quantile(peaks, 0.5) == most)
