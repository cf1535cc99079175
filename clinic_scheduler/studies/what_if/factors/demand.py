"""Changes to what the clinic is asked for: patients, no-shows and service times."""

from collections import Counter
from collections.abc import Mapping
from typing import Any

from clinic_scheduler.studies.shares import shares
from clinic_scheduler.studies.what_if.factors.factor import Data, Factor, find, named
from simulation.description import limits
from simulation.description.patients import PatientType
from simulation.description.problems import InputError


def scaled_lists(kind: PatientType, count: int) -> dict[str, int] | None:
    """The type's lists for another count, in today's ratio. None if it has none to scale."""
    if not (kind.lists and kind.count):
        return None
    pinned = Counter(pin.provider for pin in kind.pins)
    sizes = shares(count, list(kind.lists.values()), [pinned[name] for name in kind.lists])
    return dict(zip(kind.lists, sizes, strict=True))


class Patients(Factor):
    """The patients booked of one type, or in all and then in today's mix. Lists scale too."""

    kind = "patients"
    noun = "patients"

    @property
    def _kinds(self) -> list[PatientType]:
        return [kind for kind in self.clinic.patient_types if self.target in ("", kind.name)]

    @property
    def today(self) -> int:
        return sum(kind.count for kind in self._kinds)

    def check(self, value: Any) -> int:
        if not self.target and not self.today:
            raise InputError("Patients: the clinic books nobody, so it has no mix to keep.")
        return self._count(value, limits.PATIENTS)

    def apply(self, data: Data, value: int) -> None:
        kinds = self._kinds
        sizes, pinned = [k.count for k in kinds], [len(k.pinned) for k in kinds]
        counts = [value] if self.target else shares(value, sizes, pinned)
        entries = named(data["patient_types"], self.target)
        for kind, entry, count in zip(kinds, entries, counts, strict=True):
            entry["count"] = count
            if entry.get("lists") is not None and count != kind.count:
                entry["lists"] = scaled_lists(kind, count)

    def adds_work(self, value: int) -> bool:
        return value >= self.today

    def phrase(self, value: int) -> str:
        who = f"{self.target} patient{'s' * (value != 1)}".strip()
        return f"booking {value} {who} instead of {self.today}"

    def notes(self, values: tuple[int, ...]) -> list[str]:
        notes = ["The cost counts no income or benefit from seeing a patient."]
        if not self.target and len(self.clinic.patient_types) > 1:
            notes.append("The patient types keep today's mix, as nearly as whole patients allow.")
        if any(kind.lists for kind in self._kinds):
            notes.append("Each provider's list grows or shrinks in proportion.")
        return notes


class NoShow(Factor):
    """The share of booked patients who do not come, of one type or of all."""

    kind = "no_show"
    noun = "no-shows"

    @property
    def _rates(self) -> set[float]:
        """Today's. A type that only walks in has no say, unless all are such."""
        kinds = [kind for kind in self.clinic.patient_types if self.target in ("", kind.name)]
        return {kind.no_show for kind in [kind for kind in kinds if kind.count] or kinds}

    @property
    def today(self) -> float | None:
        return min(self._rates) if len(self._rates) == 1 else None

    def adds_work(self, value: float) -> bool:
        return value <= min(self._rates)

    def check(self, value: Any) -> float:
        return self._number(value, 0, 1, "a share from 0 to 1. Write 10% as 0.1")

    def apply(self, data: Data, value: float) -> None:
        for kind in named(data["patient_types"], self.target):
            if kind["count"] or self.target or "weekdays" in data:
                kind["no_show"] = value

    def show(self, value: float) -> str:
        return f"{value * 100:g}%"

    def phrase(self, value: float) -> str:
        who = f" for {self.target}" if self.target else ""
        return f"a no-show rate of {self.show(value)}{who}"


class ServiceTime(Factor):
    """A multiple of today's times: of a role's steps, a patient type's, or every staffed step.

    A role's steps are those that it leads or helps in, and its cleanings.
    """

    kind = "service_times"
    noun = "service times"
    today = 1.0

    def resolve(self, name: str) -> str:
        names = [kind.name for kind in self.clinic.patient_types]
        names += [role.name for role in self.clinic.roles]
        return name and find(name, names, "role or patient type")

    @property
    def _by_role(self) -> bool:
        return any(role.name == self.target for role in self.clinic.roles)

    def check(self, value: Any) -> float:
        expected = "a multiple of today's times from 0.01 to 10. Write 90% as 0.9"
        data = self.clinic.without_schedules().to_data()
        if value != self.today and not self._durations(data):
            raise InputError(
                f"{self.title}: there is no step of its own to make longer or shorter."
            )
        return self._number(value, 0.01, 10, expected)

    def _durations(self, data: Data) -> list[Data]:
        """The steps and cleanings of the clinic's data that it is about."""
        by_role = self._by_role
        kinds = named(data["patient_types"], "" if by_role else self.target)
        tasks = [step for kind in kinds for step in kind["route"]]
        if by_role or not self.target:
            tasks += [item.get("cleaning") or {} for item in data.get("equipment", [])]
        staffed = [task for task in tasks if task.get("role")]
        if not by_role:
            return staffed
        return [t for t in staffed if self.target in (t["role"], *t.get("helped_by", ()))]

    def apply(self, data: Data, value: float) -> None:
        for duration in self._durations(data):
            duration |= _scaled(duration, value)

    def adds_work(self, value: float) -> bool:
        return value >= self.today

    def show(self, value: float) -> str:
        return f"{value * 100:g}%"

    def phrase(self, value: float) -> str:
        how = f"{round(abs(value - 1) * 100, 6):g}% {'longer' if value > 1 else 'shorter'}"
        return f"making {self.target or 'all'} service times {how}"

    def notes(self, values: tuple[float, ...]) -> list[str]:
        if not self._by_role:
            return []
        role, kinds, notes = self.target, self.clinic.patient_types, []
        steps = [step for kind in kinds for step in kind.route]
        if role.casefold() in {kind.name.casefold() for kind in kinds}:
            notes.append(f"{role} is a role and a patient type. The role's times are changed.")
        if any(role in step.places and len(set(step.places)) > 1 for step in steps):
            notes.append(f"A step that {role} does with others changes for all of them.")
        if any(step.or_roles and role in (step.role, *step.or_roles) for step in steps):
            notes.append("A step's time changes with its own role's, whoever stands in.")
        return notes


def _scaled(step: Mapping[str, Any], multiple: float) -> Data:
    """The step's keys that hold minutes, all stretched alike so that its shape stays."""
    scaled: Data = {
        key: round(step[key] * multiple, 9)
        for key in ("mean", "sd", "min", "mode", "max")
        if key in step
    }
    if "values" in step:
        scaled["values"] = [round(value * multiple, 9) for value in step["values"]]
    return scaled
