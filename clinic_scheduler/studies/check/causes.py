"""Why a clinic's waits may differ from its records, each with the change that would mend it."""

import contextlib
import math
from bisect import bisect_left, bisect_right
from collections.abc import Callable, Iterator, Sequence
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
    count_of,
    grouped,
    quantile,
    visits_of,
)
from simulation.description.clinic import Clinic
from simulation.description.clock import Span
from simulation.description.limits import NAME_LENGTH
from simulation.description.problems import InputError
from simulation.description.validation import build_clinic

Data = dict[str, Any]

_OTHER_TIMES = 0.1
_MOST_CALLS_AN_HOUR = 12
_SOON, _LONGEST_TURNOVER = 4, 20
"""A room is taken within so many minutes of being ready, and is ready within so many."""


@dataclass(frozen=True)
class Suspect:
    """A likely `cause`, and the `clinic` after the `change` that it calls for."""

    cause: str
    change: str
    clinic: Clinic


@dataclass(frozen=True)
class _Hold:
    """At most `count` patients are between a step and the end of the `last` ("" for leaving).

    A `share` of the needless waits end about `turnover` minutes after one of them makes way.
    """

    last: str
    count: int
    share: float
    turnover: float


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

    def at(self, step: str, *, is_too_short: bool) -> Iterator[Suspect]:
        """Those that could explain a difference at this step, in a model whose waits are off."""
        searches: list[Callable[[str], Iterator[Suspect]]] = [self._times, self._patients]
        if is_too_short:
            searches += [self._late_starts, self._rooms, self._other_work]
        for search in searches:
            # A change that the clinic's own rules refuse, such as a deadlock, is not offered.
            with contextlib.suppress(InputError):
                yield from search(step)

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
                f"Use the recorded times for {count_of(len(off), 'step')}",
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
        served = [s.minutes for day in self._days for s in day.services if s.role == role]
        per_hour = 60 * len(gaps) / len(stalls) / (fmean(served) + fmean(stalls))
        per_hour, mean = round(min(per_hour, _MOST_CALLS_AN_HOUR), 2), round(fmean(gaps), 1)
        away = {"distribution": "gamma", "mean": mean, "sd": round(max(pstdev(gaps), 0.5), 1)}
        data = self._clinic.to_data()
        for own, member in self._members(data):
            if own == role:
                member["called_away"] = away | {"per_hour": per_hour}
        yield Suspect(
            "work that the log does not show, such as notes, calls or helping a colleague: "
            "staff are idle while patients wait",
            f"Add other work for each {role}: {mean:g} minutes, {per_hour:g} times an hour",
            build_clinic(data),
        )

    def _rooms(self, step: str) -> Iterator[Suspect]:
        """Rooms show as a number of patients between two steps that is reached and never passed."""
        if len(stalled := [s for s in self._services(step) if self._stall(step, s) > SLACK]) < 10:
            return
        later = dict.fromkeys(
            label
            for service in stalled[:50]
            for label, s in labelled(service.visit)
            if s.start >= service.start
        )
        holds = [self._hold(step, last, stalled) for last in ["", *reversed(later)]]
        if (hold := max(holds, key=lambda each: round(each.share, 1))).share < 0.4:
            return
        data, places = self._clinic.to_data(), self._sight.places(self._clinic)
        taken = {item.name.casefold() for item in self._clinic.equipment}
        room = f"Room for {step}"[:NAME_LENGTH] if "room" in taken else "Room"
        item: Data = {"name": room, "count": hold.count}
        if hold.turnover >= 1:
            item["cleaning"] = {"distribution": "fixed", "mean": round(hold.turnover, 1)}
        data["equipment"] = [*data.get("equipment", ()), item]
        for (kind, label), (t, n) in places.items():
            if label == step:
                route = data["patient_types"][t]["route"]
                route[n].setdefault("takes", []).append(room)
                if (kind, hold.last) in places:
                    route[max(n, places[kind, hold.last][1])].setdefault("frees", []).append(room)
        held = f"from “{step}” until " + (f"“{hold.last}” ends" if hold.last else "leaving")
        what = "a lack of rooms"
        if hold.last == step:
            held, what = f"during “{step}”", "a room, an instrument or a colleague that it needs"
        turnover = f", and ready again {hold.turnover:.0f} min later" * (hold.turnover >= 1)
        yield Suspect(
            f"{what}: staff are idle while patients wait, and there is no place for more than "
            f"{count_of(hold.count, 'patient')} {held}",
            f"Add {count_of(hold.count, 'room')}, held {held}{turnover}",
            build_clinic(data),
        )

    def _hold(self, first: str, last: str, stalled: Sequence[Service]) -> _Hold:
        starts: dict[int, list[float]] = {}
        ends: dict[int, list[float]] = {}
        for visit in self._visits:
            if first in (steps := dict(labelled(visit))):
                starts.setdefault(visit.day, []).append(steps[first].start)
                ends.setdefault(visit.day, []).append(steps.get(last, visit.own[-1]).end)
        for times in (*starts.values(), *ends.values()):
            times.sort()

        def inside(day: int, moment: float) -> int:
            return bisect_right(starts[day], moment) - bisect_right(ends[day], moment)

        peaks = (max(inside(day, start) for start in own) for day, own in starts.items())
        most = max(1, int(quantile(peaks, 0.9)))
        # The day's nth patient can have a room once `most` fewer than n have given theirs up.
        turnovers = []
        for service in stalled:
            day = service.visit.day
            if (freed := bisect_left(starts[day], service.start) - most) >= 0:
                turnovers.append(service.start - ends[day][freed])
        least = max(0, quantile(turnovers, 0.3)) if turnovers else 0
        soon = [t for t in turnovers if t <= least + _SOON] if least <= _LONGEST_TURNOVER else []
        return _Hold(last, most, len(soon) / len(stalled), max(0, quantile(soon or [0], 0.5)))
