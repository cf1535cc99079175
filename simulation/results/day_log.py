"""What happened on one day: who was with whom, from when to when. Minutes after midnight."""

from collections.abc import Sequence
from dataclasses import dataclass

from simulation.description.schedule import Appointment
from simulation.engines.simpy_model import ClinicDay, Patient
from simulation.model.ticks import TICKS


@dataclass(frozen=True)
class StepTaken:
    """`title` is the role or the delay's name; a delay has no `staff`. `step` counts from 1."""

    step: int
    title: str
    staff: str | None
    equipment: tuple[str, ...]
    joined: float
    start: float
    end: float


@dataclass(frozen=True)
class Visit:
    """`number` is the patient's rank, from 1; walk-ins follow and have no `appointment`."""

    number: int
    type: str
    appointment: Appointment | None
    arrives: float
    enters: float
    leaves: float
    waiting_line: float
    waiting_between: float
    steps: tuple[StepTaken, ...]


@dataclass(frozen=True)
class Absence:
    role: str
    staff: str
    start: float
    end: float


@dataclass(frozen=True)
class DayLog:
    """`day` is the day's place among those of its seed, from 0."""

    day: int
    cost: float
    visits: tuple[Visit, ...]
    no_shows: tuple[Appointment, ...]
    absences: tuple[Absence, ...]

    @classmethod
    def of(
        cls, played: ClinicDay, appointments: Sequence[Appointment], day: int, cost: float
    ) -> "DayLog":
        booked = len(appointments)
        visits = [
            _visit(p, p.rank, appointments[p.column]) for p in played.patients if p.rank < booked
        ]
        walk_ins = sorted((p for p in played.patients if p.rank >= booked), key=lambda p: p.arrives)
        visits += [_visit(patient, booked + n, None) for n, patient in enumerate(walk_ins)]
        came = {patient.column for patient in played.patients}
        missed = [appointments[column] for column in range(booked) if column not in came]
        absences = tuple(
            Absence(member.role, member.name, start / TICKS, end / TICKS)
            for member in played.staff
            for start, end in member.absences
        )
        return cls(day, cost, tuple(visits), tuple(sorted(missed, key=lambda a: a.time)), absences)


def _visit(patient: Patient, rank: int, appointment: Appointment | None) -> Visit:
    route = patient.kind.route
    steps = tuple(
        StepTaken(
            step + 1,
            route[step].title,
            member.name if member else None,
            route[step].equipment,
            *(time / TICKS for time in times),
        )
        for step, member, *times in patient.services
    )
    times = patient.arrives, patient.enters, patient.leaves
    arrives, enters, leaves = (time / TICKS for time in times)
    line, between = patient.waiting_line / TICKS, patient.waiting_between / TICKS
    return Visit(
        rank + 1, patient.kind.name, appointment, arrives, enters, leaves, line, between, steps
    )
