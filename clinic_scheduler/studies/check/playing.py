"""Recorded days' own bookings, played on the SimPy model and written down as a log would."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass

from clinic_scheduler.studies.check.matching import Sight
from clinic_scheduler.studies.draft.template import providers_on
from clinic_scheduler.studies.visit_log.visits import PastDay, Service, Visit
from simulation.description.clinic import Clinic
from simulation.description.clock import DAY_END
from simulation.description.schedule import Appointment, Schedule
from simulation.description.schedule_checks import shortages_for
from simulation.description.week import Week
from simulation.results.day_log import DayLog


@dataclass(frozen=True)
class Booked:
    """A recorded `day` as the model plays it: its weekday's `clinic`, and its own `schedule`."""

    day: PastDay
    clinic: Clinic
    schedule: Schedule


def bookings(clinics: Mapping[PastDay, Clinic]) -> list[Booked]:
    """Those days on which their clinic is open, and has the staff for what was booked."""
    booked = []
    for day, whole in clinics.items():
        week = Week(whole)
        if week.names and day.weekday and day.weekday not in week.names:
            continue
        is_weekday = day.weekday in week.names
        clinic = week.unchecked(day.weekday, week.least(day.weekday)) if is_weekday else whole
        kinds = {kind.name: kind for kind in clinic.patient_types}
        staff = {name: [m.name for m in clinic.providers_of(kind)] for name, kind in kinds.items()}
        schedule = Schedule.of(
            Appointment.at(visit.appointment, visit.type, provider=provider)
            for visit, provider in providers_on(day, staff).items()
            if 0 <= visit.appointment < DAY_END
        )
        if schedule.appointments and not any(
            shortages_for(clinic, kinds[k]) for k in schedule.counts
        ):
            booked.append(Booked(day, clinic, schedule))
    return booked


def play(
    booked: list[Booked],
    sight: Sight,
    *,
    services: int,
    rounding: float,
    seed: int,
    go_on: Callable[[float], bool],
) -> list[PastDay]:
    """Each day equally often, to about so many `services`. `go_on` hears the share that is done.

    Times are cut to the log's `rounding`, so that both sides are measured alike.
    """
    from simulation.simulator import Simulator

    each_round = sum(len(visit.services) for each in booked for visit in each.day.visits)
    rounds = max(1, round(services / max(1, each_round)))
    simulators: dict[object, Simulator] = {}
    played: list[PastDay] = []
    for each in booked:
        counts = each.schedule.counts
        key = (each.clinic.without_schedules(), frozenset(counts.items()))
        if key not in simulators:
            simulators[key] = Simulator(each.clinic, counts, seed=seed, engine="simpy")
        for log in simulators[key].logs(each.schedule, len(played), len(played) + rounds):
            played.append(_as_recorded(log, each, sight, min(rounding, 1) or 1e-6))
        if not go_on(len(played) / rounds / len(booked)):
            break
    return played


def _as_recorded(log: DayLog, booked: Booked, sight: Sight, rounding: float) -> PastDay:
    def clock(minutes: float) -> float:
        return round(minutes / rounding) * rounding

    kinds = {kind.name: kind for kind in booked.clinic.patient_types}
    visits = []
    for patient in log.visits:
        kind, booking = kinds[patient.type], patient.appointment
        time, provider = (booking.time, booking.provider) if booking else (math.nan, "")
        arrival = clock(patient.arrives) if sight.has_arrivals or not booking else math.nan
        visits.append(visit := Visit(log.day, kind.name, provider, time, arrival, bool(booking)))
        for taken in patient.steps:
            if sight.shows(kind, step := kind.route[taken.step - 1]):
                (role, person), start = (
                    taken.team[0] if taken.team else ("", ""),
                    clock(taken.start),
                )
                name, minutes = sight.name_of(step), clock(taken.end) - start
                visit.services.append(Service(visit, role, name, person, start, minutes))
    day = PastDay(log.day, booked.day.weekday, visits)
    day.link()
    return day
