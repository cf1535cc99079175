"""Clinics made larger, to see how the time of a day grows."""

import numpy as np

from simulation.description.clinic import Clinic
from simulation.description.schedule import Schedule
from simulation.description.validation import build_clinic


def multiplied(clinic: Clinic, times: int) -> Clinic:
    """With so many times the patients, staff, rooms and equipment. Each copy has its own list."""
    data, copies = clinic.to_data(), range(times)
    day = data["day"]
    day |= {key: day[key] * times for key in ("rooms", "max_per_slot") if key in day}
    for item in data.get("equipment", ()):
        item["count"] = item.get("count", 1) * times
    for role in data["roles"]:
        role["staff"] = [{**m, "name": f"{m['name']} {n}"} for n in copies for m in role["staff"]]
    for kind in data["patient_types"]:
        kind["count"] *= times
        if lists := kind.get("lists"):
            kind["lists"] = {f"{name} {n}": count for n in copies for name, count in lists.items()}
    return build_clinic(data | {"schedules": []})


def repeated(schedule: Schedule, times: int) -> Schedule:
    """A schedule for each copy of a clinic that has been `multiplied`."""
    return Schedule.of(
        (a.time, a.type, a.provider and f"{a.provider} {n}")
        for a in schedule.appointments
        for n in range(times)
    )


def booked_evenly(clinic: Clinic) -> Schedule:
    """The clinic's patients in random order, spread over all the slots."""
    names = [kind.name for kind in clinic.patient_types for _ in range(kind.count)]
    slots, order = clinic.day.slots, np.random.default_rng(0).permutation(len(names))
    return Schedule.of((slots[n * len(slots) // len(names)], names[p]) for n, p in enumerate(order))
