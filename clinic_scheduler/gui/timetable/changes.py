"""Changes to schedules and pins. An appointment is known by its index in its schedule."""

from collections import Counter
from collections.abc import Collection, Iterable, Sequence
from typing import TYPE_CHECKING

from clinic_scheduler.files.saved_schedules import TIMETABLE
from clinic_scheduler.gui.draft import Draft
from clinic_scheduler.present.formats import clock
from simulation.description.clinic import Clinic
from simulation.description.clock import parse_clock
from simulation.description.schedule import Appointment, Schedule

if TYPE_CHECKING:
    from clinic_scheduler.studies.optimize import Optimization

TYPES = ("patient_types",)


def without_pins(clinic: Clinic) -> Clinic:
    """Pins bind the search but change no figure."""
    kinds = tuple(kind.model_copy(update={"pinned": ()}) for kind in clinic.patient_types)
    return clinic.model_copy(update={"patient_types": kinds})


def is_stale(used: Clinic, now: Clinic | None) -> bool:
    """Neither a pin nor the clinic's name makes a result stale."""
    return now is None or without_pins(used.model_copy(update={"name": now.name})) != without_pins(
        now
    )


def is_answer(found: "Optimization", clinic: Clinic, schedule: Schedule) -> bool:
    """Whether this is still the schedule that the search found, in the clinic that it searched."""
    same = found.schedule.appointments == schedule.unlabelled().appointments
    return same and not is_stale(found.clinic, clinic)


def pinned_in(clinic: Clinic, schedule: Schedule) -> frozenset[int]:
    left = Counter((pin.time, kind.name) for kind in clinic.patient_types for pin in kind.pins)
    pinned = set()
    for index, booked in enumerate(schedule.appointments):
        if left[booked.time, booked.type]:
            left[booked.time, booked.type] -= 1
            pinned.add(index)
    return frozenset(pinned)


def with_pin(draft: Draft, booked: Appointment, pinned: bool) -> Draft:
    path = (*TYPES, draft.names(TYPES).index(booked.type), "pinned")
    times = list(draft.get(path, []))
    if pinned:
        times.append(booked.clock)
    else:
        times.remove(min(times, key=lambda text: abs(parse_clock(text) - booked.time)))
    return draft.set(path, sorted(times) or None)


def unpinned(draft: Draft) -> Draft:
    for kind in draft.paths(TYPES):
        draft = draft.set((*kind, "pinned"), None)
    return draft


def replaced(schedule: Schedule, index: int | None, *new: Appointment) -> Schedule:
    """Without the appointment at the index, if one is given, and with the new ones."""
    kept = (booked for at, booked in enumerate(schedule.appointments) if at != index)
    return Schedule.of((*kept, *new), schedule.name)


def carried_over(
    new: Schedule, old: Schedule | None, staying: Iterable[Appointment], fields: Collection[str]
) -> Schedule:
    """The new schedule, with these `fields`, which it lacks, taken from the old one's patients.

    Those staying keep their time; the rest keep their order.
    """
    if old is None or not any(getattr(a, name) for a in old.appointments for name in fields):
        return new
    free, moving, booked = list(new.appointments), list(old.appointments), []
    for stays in staying:
        place = stays.changed(**dict.fromkeys(fields, ""))
        if place in free:
            free.remove(place)
            moving.remove(stays)
            booked.append(stays)
    left = {kind: iter([a for a in moving if a.type == kind]) for kind in new.counts}
    booked += [a.changed(**next(left[a.type], a).model_dump(include=set(fields))) for a in free]
    return Schedule.of(booked, new.name)


def adopt(draft: Draft, searched: Clinic, found: Schedule) -> Draft:
    """With the search's answer as the timetable, though types may have changed meanwhile."""
    names = _names_now([kind.name for kind in searched.patient_types], draft.names(TYPES))
    new = Schedule.of(a.changed(type=names[a.type]) for a in found.appointments if a.type in names)
    old = draft.schedule(TIMETABLE)
    staying = [old.appointments[i] for i in sorted(pinned_in(searched, old))] if old else []
    return draft.with_timetable(carried_over(new, old, staying, ["patient"]), searched)


def _names_now(before: Sequence[str], now: Sequence[str]) -> dict[str, str]:
    """A new name in the place of one that is gone counts as a renaming."""
    names = {name: name for name in before if name in now}
    if len(before) == len(now):
        pairs = zip(before, now, strict=True)
        names |= {old: new for old, new in pairs if old not in now and new not in before}
    return names


def describe(booked: Appointment) -> str:
    """Without the label, since this goes into menus and the history."""
    return f"{booked.type} at {clock(booked.time)}"
