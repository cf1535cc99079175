"""A time for each patient on a day's list."""

from collections.abc import Iterable
from dataclasses import replace
from typing import TypedDict, Unpack

from clinic_scheduler.files.patient_list import PatientList
from clinic_scheduler.studies.optimize import Optimization, optimize
from clinic_scheduler.studies.settings import Effort, EngineName, Method, spelt_out
from optimizer.as_mps.parameters import PublishedParameters
from optimizer.core.progress import Cancel, OnProgress
from simulation.description.clinic import Clinic
from simulation.description.schedule import Schedule


class SearchOptions(TypedDict, total=False):
    """The keywords of `optimize`."""

    method: Method
    effort: Effort
    seed: int
    engine: EngineName
    jobs: int | None
    days: int | None
    time_limit: float | None
    evaluations: int | None
    days_per_evaluation: int | None
    parameters: PublishedParameters | None
    starts: Iterable[Schedule]
    progress: OnProgress | None
    cancel: Cancel | None


@spelt_out(SearchOptions, optimize.__kwdefaults__ or {})
def book(clinic: Clinic, patients: PatientList, **search: Unpack[SearchOptions]) -> Optimization:
    """Give each patient on a list the best time, keeping the times that the list fixes.

    The search never sees the patients' labels: they are put on its schedule afterwards.

    Args:
        clinic: The clinic. The list replaces its counts and pins.
        patients: The list, from `load_patients`.
        search: Any keyword of `optimize`.

    Example:
        >>> booked = book(clinic, load_patients("tomorrow.csv", clinic), effort="quick")
        >>> save_schedule(booked.schedule, "tomorrow.xlsx")
    """
    found = optimize(patients.applied_to(clinic.without_schedules()), **search)
    schedule = patients.booked_in(found.schedule)
    waits = (waits for _, waits in found.results.waits_by_appointment)
    by_appointment = tuple(zip(found.clinic.ranked(schedule), waits, strict=True))
    results = replace(found.results, waits_by_appointment=by_appointment)
    return replace(found, simulation=replace(found.simulation, schedule=schedule, results=results))
