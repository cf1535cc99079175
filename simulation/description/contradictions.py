"""Faults that lie between a clinic's values, each of which is fine by itself."""

from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from itertools import accumulate, pairwise

from simulation.description import limits
from simulation.description.booking import TOO_MUCH_WORK, Bookings, too_much_work
from simulation.description.clinic import Clinic, Step
from simulation.description.clock import format_clock
from simulation.description.distributions import PARAMETERS, Duration
from simulation.description.problems import Path, suggestion

Findings = Iterator[tuple[Path, str]]


def _steps(clinic: Clinic) -> Iterator[tuple[Path, Step]]:
    for t, kind in enumerate(clinic.patient_types):
        for s, step in enumerate(kind.route):
            yield ("patient_types", t, "route", s), step


def _repeats(path: Path, names: Sequence[str], noun: str) -> Findings:
    seen: set[str] = set()
    for index, name in enumerate(names):
        if name.casefold() in seen:
            message = f"duplicate name: another {noun} is also called '{name}'. Rename one."
            yield (*path, index, "name"), message
        seen.add(name.casefold())


def duplicate_names(clinic: Clinic) -> Findings:
    yield from _repeats(("roles",), [role.name for role in clinic.roles], "role")
    yield from _repeats(("patient_types",), [k.name for k in clinic.patient_types], "type")
    yield from _repeats(("equipment",), [item.name for item in clinic.equipment], "item")
    yield from _repeats(("schedules",), [saved.name for saved in clinic.schedules], "schedule")
    for r, role in enumerate(clinic.roles):
        yield from _repeats(("roles", r, "staff"), [m.name for m in role.staff], "person")


def unknown_names(clinic: Clinic) -> Findings:
    roles = {role.name: role for role in clinic.roles}
    equipment = {item.name: item for item in clinic.equipment}
    types = {kind.name: kind for kind in clinic.patient_types}
    for path, step in _steps(clinic):
        if step.role is None and step.delay is None:
            yield (*path, "role"), "no role is given. Name one, or a 'delay' that needs no staff."
        elif step.role and step.delay:
            yield (*path, "delay"), "has both a role and a delay. Make them two steps."
        if step.role and step.role not in roles:
            yield (*path, "role"), f"no role '{step.role}'. {suggestion(step.role, roles)}"
        for name, count in Counter(step.equipment).items():
            if name not in equipment:
                yield (*path, "equipment"), f"no equipment '{name}'. {suggestion(name, equipment)}"
            elif count > 1:
                yield (*path, "equipment"), f"'{name}' is listed twice. A step takes one of each."
    for s, saved in enumerate(clinic.schedules):
        for name in saved.counts:
            if name not in types:
                yield ("schedules", s), f"no patient type '{name}'. {suggestion(name, types)}"


def _duration(path: Path, duration: Duration) -> Findings:
    needed = PARAMETERS[duration.distribution]
    takes = f"{duration.distribution} takes {', '.join(needed)}"
    given = [key for key in list(Duration.model_fields)[1:] if getattr(duration, key) is not None]
    for key in given:
        if key not in needed:
            yield (*path, key), f"'{key}' does not belong here: {takes}. Take it out."
    missing = [key for key in needed if key not in given]
    for key in missing:
        yield (*path, key), f"'{key}' is missing: {takes}. Add it."
    if "min" in needed and not missing:
        values = [getattr(duration, key) for key in needed]
        if values != sorted(values):
            found = ", ".join(f"{value:g}" for value in values)
            yield (*path, "min"), f"{', '.join(needed)} must be in rising order, not {found}."


def durations(clinic: Clinic) -> Findings:
    for path, step in _steps(clinic):
        yield from _duration(path, step)
    for r, role in enumerate(clinic.roles):
        for m, member in enumerate(role.staff):
            for key in ("late_start", "called_away"):
                if absence := getattr(member, key):
                    yield from _duration(("roles", r, "staff", m, key), absence)


def opening_hours(clinic: Clinic) -> Findings:
    day = clinic.day
    if day.closes <= day.opens:
        hours = f"closes ({format_clock(day.closes)}) must be after opens"
        yield ("day", "closes"), f"{hours} ({format_clock(day.opens)}). Use the 24-hour clock."
    elif not day.slots:
        yield ("day", "breaks"), "the breaks leave no slot to book. Shorten them."


def duties(clinic: Clinic) -> Findings:
    for r, role in enumerate(clinic.roles):
        for m, member in enumerate(role.staff):
            path = ("roles", r, "staff", m, "shifts")
            for one, other in pairwise(sorted(member.shifts)):
                if other.start < one.end:
                    yield path, f"the shifts {one} and {other} overlap. Join or shorten them."
            if not clinic.duty(member):
                yield path, "is never on duty. Give a shift that is not all inside a break."


def shortages(clinic: Clinic) -> Findings:
    coming = [kind for kind in clinic.patient_types if kind.count or clinic.walk_in_rates(kind)]
    roles = {step.role: kind.name for kind in coming[::-1] for step in kind.route}
    items = {i: kind.name for kind in coming[::-1] for step in kind.route for i in step.equipment}
    for r, role in enumerate(clinic.roles):
        if role.name in roles and not role.staff:
            message = f"has no staff, but '{roles[role.name]}' needs this role. Add somebody."
            yield ("roles", r, "staff"), message
    for e, item in enumerate(clinic.equipment):
        if item.name in items and not item.count:
            message = f"the count is 0, but '{items[item.name]}' needs it. Make it at least 1."
            yield ("equipment", e, "count"), message


def size(clinic: Clinic) -> Findings:
    types = clinic.patient_types
    totals: list[tuple[str, str, float, int]] = [
        ("patient_types", "booked patients", sum(k.count for k in types), limits.PATIENTS),
        ("patient_types", "walk-ins", sum(map(clinic.expected_walk_ins, types)), limits.PATIENTS),
        ("roles", "staff", len(clinic.staff), limits.STAFF),
    ]
    for key, noun, total, limit in totals:
        if total > limit:
            yield (key,), f"{total:,.0f} {noun} in a day are over the limit of {limit:,}."


def amount_of_work(clinic: Clinic) -> Findings:
    if too_much_work(clinic, Counter({kind.name: kind.count for kind in clinic.patient_types})):
        yield ("patient_types",), TOO_MUCH_WORK


def pins(clinic: Clinic) -> Findings:
    bookings = Bookings(clinic)
    most = clinic.day.max_per_slot
    for t, kind in enumerate(clinic.patient_types):
        path = ("patient_types", t, "pinned")
        if len(kind.pinned) > kind.count:
            counts = f"{len(kind.pinned)} are pinned, but the count is {kind.count}"
            yield path, f"{counts}. The count includes pinned patients: raise it or unpin some."
        for time in sorted(set(kind.pinned)):
            objection = bookings.objection(kind, time)
            if not objection and most and bookings.pins[time] > most:
                objection = f"is one of {bookings.pins[time]} then, and max_per_slot is {most}"
            if objection:
                yield path, f"the pin at {format_clock(time)} {objection}. Move or unpin it."


def places(clinic: Clinic) -> Findings:
    """Patients fit if no span of the day confines more of them than it has places."""
    bookings = Bookings(clinic)
    room = bookings.room()
    before = [0, *accumulate(room.get(minute, 0) for minute in range(limits.MINUTES))]
    to_book = []
    for t, kind in enumerate(clinic.patient_types):
        window = bookings.window(kind)
        if kind.count <= len(kind.pinned):
            continue
        if any(window.holds(slot) for slot in room):
            to_book.append((window, kind.name, kind.count - len(kind.pinned)))
            continue
        end, role = bookings.first_to_leave(kind)
        if kind.window and not any(map(kind.window.holds, room)):
            cause = f"the booking window {kind.window} holds no slot. Widen it."
        else:
            cause = f"no slot is left to book: {role} leaves at {format_clock(end)}. Add a shift."
        yield ("patient_types", t, "window"), cause
    for end in sorted({window.end for window, _, _ in to_book}):
        confined, names = 0, []
        for window, name, count in sorted(to_book, key=lambda entry: -entry[0].start):
            if window.end <= end:
                confined += count
                names.append(name)
                if confined > (free := before[end] - before[window.start]):
                    names += [n for w, n, _ in to_book if w == window and n not in names]
                    confined = sum(c for _, n, c in to_book if n in names)
                    message = (
                        f"more patients than bookable places: {confined} ({', '.join(names)}) "
                        f"must be booked from {format_clock(window.start)} to "
                        f"{format_clock(end)}, which has {free} free places. Raise max_per_slot, "
                        "shorten the slots, allow longer hours or book fewer patients."
                    )
                    yield ("day", "max_per_slot"), message
                    return


_HOURS = {"day", "opens", "closes", "breaks", "slot_minutes"}
_BOOKING = {
    *_HOURS,
    "opening_hours",
    "max_per_slot",
    "staff",
    "shifts",
    "count",
    "window",
    "pinned",
}

CHECKS: tuple[tuple[Callable[[Clinic], Findings], set[str]], ...] = (
    (duplicate_names, set()),
    (unknown_names, {"roles", "patient_types"}),
    (durations, set()),
    (opening_hours, _HOURS),
    (duties, set()),
    (shortages, set()),
    (size, {"day", "opens", "closes"}),
    (pins, _BOOKING - {"pinned"}),
    (places, _BOOKING - {"count"}),
    (amount_of_work, {"size", "durations", *Duration.model_fields}),
)
"""Each check, with the keys and earlier checks that must be sound for it to mean anything."""
