"""Edits that reach further than one value: a role's name is also in every route that uses it."""

import itertools
from collections.abc import Callable, Collection, Iterable

from clinic_scheduler.gui.draft import NOUNS, TYPED_NAME, Data, Draft
from simulation.description.problems import Path
from simulation.description.schedule import Schedule


def unused_name(stem: str, taken: Iterable[str], first: int = 2) -> str:
    """The stem itself if it is free and `first` is 2, or else "stem 2", "stem 3" and so on."""
    used = {name.casefold() for name in taken}
    numbered = (f"{stem} {number}" for number in itertools.count(first))
    names = itertools.chain([stem] if first == 2 else [], numbered)
    return next(name for name in names if name.casefold() not in used)


def rename(draft: Draft, item: Path, typed: str) -> Draft:
    """Rename a role, a patient type or equipment, and all that refers to it."""
    old, new = draft.get((*item, "name")), typed.strip()
    others = {name.casefold() for name in draft.set(item, None).names(item[:1])}
    if not new or new.casefold() in others:
        return draft.set((*item, TYPED_NAME), new)
    draft = draft.set((*item, TYPED_NAME), None).set((*item, "name"), new)
    return draft if old.casefold() in others else _carry(draft, str(item[0]), old, new)


def remove(draft: Draft, item: Path) -> Draft:
    """Remove an item of any list, and the steps or appointments that need it."""
    shorter = draft.set(item, None)
    if len(item) == 2 and item[0] in NOUNS:
        name = draft.get((*item, "name"))
        if name not in shorter.names(item[:1]):
            return _carry(shorter, str(item[0]), name, None)
    return shorter


def move(draft: Draft, item: Path, by: int) -> Draft:
    """Move an item up or down its list."""
    items, index = list(draft.get(item[:-1])), int(item[-1])
    items.insert(max(0, index + by), items.pop(index))
    return draft.set(item[:-1], items)


def keep_types(schedule: Schedule, names: Collection[str]) -> Schedule:
    return Schedule.of((a for a in schedule.appointments if a.type in names), schedule.name)


def _carry(draft: Draft, kind: str, old: str, new: str | None) -> Draft:
    if kind == "roles":
        return _map_steps(draft, lambda step: _with_role(step, old, new))
    if kind == "equipment":
        return _map_steps(draft, lambda step: _with_equipment(step, old, new))
    if new is None:
        names = draft.names(("patient_types",))
        return draft.map_schedules(lambda schedule: keep_types(schedule, names))
    return draft.map_schedules(lambda schedule: _with_type(schedule, old, new))


def _map_steps(draft: Draft, change: Callable[[Data], Data | None]) -> Draft:
    for kind in draft.paths(("patient_types",)):
        route = (*kind, "route")
        draft = draft.set(route, list(filter(None, map(change, draft.get(route, [])))))
    return draft


def _with_role(step: Data, old: str, new: str | None) -> Data | None:
    if step.get("role") != old:
        return step
    return {**step, "role": new} if new else None


def _with_equipment(step: Data, old: str, new: str | None) -> Data:
    if old not in step.get("equipment", ()):
        return step
    names = (new if name == old else name for name in step["equipment"])
    return {**step, "equipment": list(filter(None, names))}


def _with_type(schedule: Schedule, old: str, new: str) -> Schedule:
    booked = (a.changed(type=new) if a.type == old else a for a in schedule.appointments)
    return Schedule.of(booked, schedule.name)
