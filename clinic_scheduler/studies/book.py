"""A time for each patient on a day's list."""

from dataclasses import replace
from typing import Any

from clinic_scheduler.files.patient_list import PatientList
from clinic_scheduler.studies.optimize import Optimization, optimize
from simulation.description.clinic import Clinic


def book(clinic: Clinic, patients: PatientList, **search: Any) -> Optimization:
    """The best schedule for this list, with its fixed times kept. `search` is as for `optimize`.

    The search never sees the labels: they are put on its schedule afterwards.
    """
    found = optimize(patients.applied_to(clinic.without_schedules()), **search)
    schedule = patients.booked_in(found.schedule)
    waits = (waits for _, waits in found.results.waits_by_appointment)
    by_appointment = tuple(zip(found.clinic.ranked(schedule), waits, strict=True))
    results = replace(found.results, waits_by_appointment=by_appointment)
    return replace(found, simulation=replace(found.simulation, schedule=schedule, results=results))
