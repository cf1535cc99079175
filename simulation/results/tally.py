"""Adds played days up into `Results`."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from simulation.description.schedule import Appointment
from simulation.engines.interface import Floats, PlayedDays
from simulation.model.roster import Roster
from simulation.model.ticks import TICKS
from simulation.results.estimates import BINS, Moments, bins_of, minutes_of, percentile
from simulation.results.measures import CAUSES, Finish, PromiseCheck, Results, StaffTime, Waits

_KEPT_DAYS = 20_000
# Rows of the daily figures, after one for each cause.
_COST, _WAIT, _SEEN, _VIOLATION, _FINISH, _PAST_CLOSING = range(len(CAUSES), len(CAUSES) + 6)
# Rows of the sums by patient.
_CAME, _LINE, _BETWEEN, _LONG, _VISIT, _LATE = range(6)


class Summary(NamedTuple):
    """One run of days, boiled down."""

    moments: Moments
    by_patient: Floats
    by_member: Floats
    wait_bins: NDArray[np.int64]
    finish_histogram: NDArray[np.int64]
    costs: Floats


class Tally:
    """`summarise` may run on any thread. `add` must get the summaries in the order of the days."""

    def __init__(self, roster: Roster) -> None:
        self._roster = roster
        self._clinic = clinic = roster.clinic
        kinds = clinic.patient_types
        rates = [
            (costs.waiting_line, costs.waiting_between, kind.due.late_cost if kind.due else 0)
            for kind, costs in zip(kinds, map(clinic.costs_of, kinds), strict=True)
        ]
        self._line_cost, self._between_cost, self._late_cost = np.array(rates)[roster.types].T
        self._due = np.array([k.due.time if k.due else np.inf for k in kinds])[roster.types]
        self._idle_cost = np.array([role.idle_cost for role, _ in clinic.staff])
        self._overtime_cost = np.array([role.overtime_rate for role, _ in clinic.staff])
        # Each appointment has a histogram of its own; the walk-ins of a type share one.
        columns = np.arange(len(roster.types))
        self._groups = np.where(columns < roster.booked, columns, roster.booked + roster.types)
        self._wait_histogram = np.zeros((roster.booked + len(kinds), BINS), dtype=np.int64)
        self._finish_histogram = np.zeros(0, dtype=np.int64)
        self._by_patient = np.zeros((6, len(columns)))
        self._by_member = np.zeros((4, len(clinic.staff)))
        self._costs = np.zeros(0)
        self._moments: Moments

    def summarise(self, outcome: PlayedDays) -> Summary:
        line, between, visit, leaves = outcome.patients
        day, booked = self._clinic.day, self._roster.booked
        came, wait = visit > 0, line + between
        late = np.maximum(0, leaves - self._due[:, None])
        finish = np.where(came.any(axis=0), leaves.max(axis=0, initial=-np.inf), day.opens)
        own, walk_ins = slice(booked), slice(booked, None)
        daily = [
            _priced(line, self._line_cost, own),
            _priced(between, self._between_cost, own),
            _priced(line, self._line_cost, walk_ins)
            + _priced(between, self._between_cost, walk_ins),
            _priced(late, self._late_cost),
            _priced(outcome.staff[0], self._idle_cost),
            _priced(outcome.staff[1], self._overtime_cost),
            outcome.scores[:, 0],
            wait[own].sum(axis=0),
            came[own].sum(axis=0),
            outcome.scores[:, 1],
            finish,
            finish > day.closes,
        ]
        long = wait > self._clinic.long_wait + 0.5 / TICKS
        return Summary(
            Moments(np.array(daily, dtype=float)),
            np.array([figure.sum(axis=1) for figure in (came, line, between, long, visit, late)]),
            outcome.staff.sum(axis=2),
            (bins_of(wait) + self._groups[:, None] * BINS)[came],
            np.bincount(np.rint(np.maximum(0, finish)).astype(np.int64)),
            outcome.scores[:, 0],
        )

    def add(self, summary: Summary) -> None:
        if len(self._costs):
            self._moments.merge(summary.moments)
        else:
            self._moments = summary.moments
        self._by_patient += summary.by_patient
        self._by_member += summary.by_member
        np.add.at(self._wait_histogram.reshape(-1), summary.wait_bins, 1)
        short, long = sorted((self._finish_histogram, summary.finish_histogram), key=len)
        self._finish_histogram = long + np.pad(short, (0, len(long) - len(short)))
        if (room := _KEPT_DAYS - len(self._costs)) > 0:
            self._costs = np.concatenate([self._costs, summary.costs[:room]])

    @property
    def days(self) -> int:
        return int(self._moments.days)

    def results(self, appointments: Sequence[Appointment]) -> Results:
        """`appointments` are the roster's booked patients, in its order."""
        clinic, roster, moments = self._clinic, self._roster, self._moments
        kinds, means = clinic.patient_types, self._by_patient / self.days
        booked = np.arange(len(roster.types)) < roster.booked
        by_rank = sorted(range(roster.booked), key=lambda column: appointments[column].time)
        staff = tuple(
            StaffTime(role.name, member.name, clinic.duty_minutes(member), *spent.tolist())
            for (role, member), spent in zip(
                clinic.staff, self._by_member.T / self.days, strict=True
            )
        )
        absent = {
            "walk_in_waiting": not any(roster.walk_in_places),
            "lateness": not any(kind.due for kind in kinds),
        }
        self._costs.flags.writeable = False
        return Results(
            days=self.days,
            cost=moments.mean(_COST),
            cost_sd=moments.sd(_COST),
            cost_by_cause={c: moments.mean(n) for n, c in enumerate(CAUSES) if not absent.get(c)},
            waiting_line=float(means[_LINE, booked].sum()),
            waiting_between=float(means[_BETWEEN, booked].sum()),
            walk_in_waiting=float(means[_LINE : _BETWEEN + 1, ~booked].sum()),
            lateness=float(means[_LATE].sum()),
            idle={
                r.name: sum((m.idle for m in staff if m.role == r.name), 0.0) for r in clinic.roles
            },
            overtime={
                r.name: sum((m.overtime for m in staff if m.role == r.name), 0.0)
                for r in clinic.roles
            },
            mean_wait=moments.ratio(_WAIT, _SEEN),
            waits=self._waits(booked),
            waits_by_type={
                kind.name: self._waits(booked & (roster.types == t))
                for t, kind in enumerate(kinds)
                if roster.counts[t]
            },
            waits_by_appointment=tuple(
                (appointments[column], self._waits(np.array([column]))) for column in by_rank
            ),
            walk_in_waits={
                kind.name: self._waits(~booked & (roster.types == t))
                for t, kind in enumerate(kinds)
                if roster.walk_in_places[t]
            },
            staff=staff,
            finish=Finish(
                moments.mean(_FINISH).mean,
                float(percentile(self._finish_histogram, 0.9)),
                moments.mean(_PAST_CLOSING).mean,
            ),
            promise=self._promise(),
            daily_costs=self._costs,
        )

    def _waits(self, columns: NDArray[np.bool_ | np.int64]) -> Waits:
        came, line, between, long, visit, _ = self._by_patient[:, columns].sum(axis=1).tolist()
        histogram = self._wait_histogram[np.unique(self._groups[columns])].sum(axis=0)
        mean, long, visit = (total / (came or 1) for total in (line + between, long, visit))
        p90 = minutes_of(percentile(histogram, 0.9))
        return Waits(came / self.days, mean, p90, long, visit)

    def _promise(self) -> PromiseCheck | None:
        if not (promise := self._clinic.promise):
            return None
        if not self._moments.mean(_SEEN).mean:
            return PromiseCheck(promise, 1.0, 1.0)
        excess = self._moments.ratio(_VIOLATION, _SEEN)
        share = min(1.0, max(0.0, promise.share - excess.mean))
        # Days that all went well show no spread, yet a bad one may just not have come up.
        unlucky = share * 0.025 ** (1 / self.days)
        return PromiseCheck(promise, share, max(0.0, min(share - excess.margin, unlucky)))


def _priced(minutes: Floats, rates: Floats, columns: slice = slice(None)) -> Floats:
    return np.asarray(np.einsum("pd,p->d", minutes[columns], rates[columns]))
