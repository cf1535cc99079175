"""Runs the SimPy model on drawn days, and reads the measures off what happened."""

from collections.abc import Iterable, Iterator

import numpy as np

from simulation.engines.interface import Floats, PlayedDays, Ticks
from simulation.engines.simpy_model import ClinicDay, Interval, Member, Patient
from simulation.model.roster import Roster
from simulation.model.ticks import ABSENT, NEVER, TICKS
from simulation.sampling.days import Days


class SimpyEngine:
    def __init__(self, roster: Roster) -> None:
        self._roster = roster
        self._clinic = clinic = roster.clinic
        self._kinds = [clinic.patient_types[index] for index in roster.types]
        self._rates = {kind.name: clinic.costs_of(kind) for kind in clinic.patient_types}
        self._roles = {role.name: role for role in clinic.roles}
        role_ends = {role.name: clinic.duty_end(role) for role in clinic.roles}
        self._staff = [
            (
                role.name,
                member.name,
                member.pace,
                [(start * TICKS, end * TICKS) for start, end in clinic.duty(member)],
                clinic.duty(member)[-1].end == role_ends[role.name],
            )
            for role, member in clinic.staff
        ]

    def run(self, appointments: Ticks, days: Days, day: int) -> ClinicDay:
        """One day, played to its end."""
        patients = self._patients(appointments.tolist(), days, day)
        played = ClinicDay(self._clinic, self._members(days, day), patients)
        played.run()
        return played

    def play(self, appointments: Ticks, days: Days) -> PlayedDays:
        patients = np.zeros((days.length, len(self._kinds), 4))
        staff = np.zeros((days.length, len(self._staff), 4))
        scores = np.zeros((days.length, 2))
        for day in range(days.length):
            played = self.run(appointments, days, day)
            cost = violation = 0.0
            for patient in played.patients:
                line, between = patient.waiting_line, patient.waiting_between
                visit = patient.leaves - patient.arrives
                patients[day, patient.column] = line, between, visit, patient.leaves
                cost += self._patient_cost(patient, line, between)
                if (promise := self._clinic.promise) and patient.column < self._roster.booked:
                    violation += (
                        (line + between >= round(promise.minutes * TICKS)) - 1 + promise.share
                    )
            horizons = self._idle_horizons(played)
            for index, member in enumerate(played.staff):
                staff[day, index] = idle, overtime, *_ = _time_spent(member, horizons[member.role])
                role = self._roles[member.role]
                cost += idle * role.idle_cost + overtime * role.overtime_rate
            scores[day] = cost / TICKS, violation
        return PlayedDays(patients.T.copy() / TICKS, staff.T.copy() / TICKS, scores)

    def score(self, appointments: Ticks, days: Days) -> Floats:
        return np.array([self.play(row, days).scores for row in appointments])

    def _patients(self, appointments: list[int], days: Days, day: int) -> Iterator[Patient]:
        arrival, service = days.arrival[day].tolist(), days.service[day].tolist()
        cells = self._roster.first_cell.tolist()
        booked = len(appointments)
        ranked = [
            *sorted(range(booked), key=appointments.__getitem__),
            *range(booked, len(arrival)),
        ]
        for rank, column in enumerate(ranked):
            if arrival[column] != ABSENT:
                arrives = arrival[column] + (appointments[column] if column < booked else 0)
                appointment = appointments[column] if column < booked else arrives
                lengths = service[cells[column] : cells[column + 1]]
                yield Patient(column, rank, self._kinds[column], appointment, arrives, lengths)

    def _members(self, days: Days, day: int) -> Iterator[Member]:
        calls = list(zip(days.away_at[day].tolist(), days.away_for[day].tolist(), strict=True))
        firsts = self._roster.first_absence.tolist()
        for index, facts in enumerate(self._staff):
            own = calls[firsts[index] : firsts[index + 1]]
            yield Member(*facts, [(at, length) for at, length in own if at != ABSENT and length])

    def _patient_cost(self, patient: Patient, line: int, between: int) -> float:
        rates, due = self._rates[patient.kind.name], patient.kind.due
        late = max(0, patient.leaves - due.time * TICKS) * due.late_cost if due else 0
        return line * rates.waiting_line + between * rates.waiting_between + late

    def _idle_horizons(self, played: ClinicDay) -> dict[str, int]:
        """By role, the time up to which idleness counts."""
        match self._clinic.costs.idle_until:
            case "shift_end":
                return dict.fromkeys(self._roles, NEVER)
            case "last_patient":
                last = max((patient.leaves for patient in played.patients), default=-NEVER)
                return dict.fromkeys(self._roles, last)
            case "role_done":
                done = dict.fromkeys(self._roles, -NEVER)
                for member in played.staff:
                    if member.services:
                        done[member.role] = max(done[member.role], member.services[-1][1])
                return done


def _on_duty(member: Member, intervals: Iterable[Interval], until: int = NEVER) -> int:
    return sum(
        [
            min(end, off, until) - max(start, on)
            for start, end in intervals
            for on, off in member.duty
            if start < off and on < end and start < until and on < until
        ]
    )


def _time_spent(member: Member, idle_until: int) -> tuple[int, int, int, int]:
    """Idle, overtime, serving, and away while on duty."""
    services, duty_end = member.services, member.duty[-1][1]
    serving_on_duty = _on_duty(member, services)
    present = _on_duty(member, [(-NEVER, idle_until)]) - _on_duty(
        member, member.absences, idle_until
    )
    before_end = sum([min(end, duty_end) - start for start, end in services if start < duty_end])
    after_end = max(0, services[-1][1] - duty_end) if services else 0
    return (
        present - serving_on_duty,
        before_end - serving_on_duty + after_end,
        sum([end - start for start, end in services]),
        _on_duty(member, member.absences),
    )
