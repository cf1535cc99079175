"""What holds a clinic up most: a role, one provider, or a kind of equipment."""

from collections.abc import Iterator

from clinic_scheduler.studies.rules.hours import load
from simulation.description.clinic import Clinic
from simulation.results.measures import Results

_STANDS_OUT = 0.05
"""A provider is named in place of their role if their load is higher by this much."""


def bottleneck(clinic: Clinic, results: Results | None = None) -> tuple[str, float]:
    """The name of whatever has the most work for its hours, and that work as a share of them.

    Only `results` tell how long equipment is held by patients who wait, and how much of a
    role's work falls to one provider.
    """
    roles = {role.name: load(clinic, role) for role in clinic.roles}
    used = {item.name: item.utilisation for item in results.equipment} if results else {}
    items = [
        (
            item.name,
            max(clinic.workload(item) / (clinic.capacity(item) or 1), used.get(item.name, 0)),
        )
        for item in clinic.equipment
    ]
    providers = list(_providers(results, roles)) if results else []
    return max([*roles.items(), *items, *providers], key=lambda each: each[1])


def _providers(results: Results, roles: dict[str, float]) -> Iterator[tuple[str, float]]:
    for person in results.staff:
        colleagues = sum(other.role == person.role for other in results.staff) - 1
        share = person.serving / max(1, person.duty - person.away)
        for name in (person.name, f"{person.role}/{person.name}"):
            stands_out = colleagues and share > roles[person.role] + _STANDS_OUT
            if stands_out and name in results.waits_by_provider:
                yield name, share
