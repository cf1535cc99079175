"""Changes to what the clinic is asked for: patients, no-shows and service times."""

import heapq
import math
from collections.abc import Mapping
from typing import Any

from clinic_scheduler.studies.what_if.factors.factor import Data, Factor, find, named
from simulation.description import limits
from simulation.description.problems import InputError


class Patients(Factor):
    """The patients booked of one type, or in all and then in today's mix."""

    kind = "patients"
    noun = "patients"

    @property
    def today(self) -> int:
        return sum(k.count for k in self.clinic.patient_types if self.target in ("", k.name))

    def check(self, value: Any) -> int:
        if not self.target and not self.today:
            raise InputError("Patients: the clinic books nobody, so it has no mix to keep.")
        return self._count(value, limits.PATIENTS)

    def apply(self, data: Data, value: int) -> None:
        counts = [value] if self.target else self._in_todays_mix(value)
        for kind, count in zip(named(data["patient_types"], self.target), counts, strict=True):
            kind["count"] = count

    def _in_todays_mix(self, total: int) -> list[int]:
        """Sainte-Laguë's method, under which no type loses a patient as the total grows."""
        kinds = self.clinic.patient_types
        claims = [
            (-math.inf if n < len(kind.pinned) else (n + 0.5) / kind.count, t)
            for t, kind in enumerate(kinds)
            for n in range(kind.count * (total // self.today + 1))
        ]
        chosen = [t for _, t in heapq.nsmallest(total, claims)]
        return [chosen.count(t) for t in range(len(kinds))]

    def phrase(self, value: int) -> str:
        who = f"{self.target} patient{'s' * (value != 1)}".strip()
        return f"booking {value} {who} instead of {self.today}"

    def notes(self, values: tuple[int, ...]) -> list[str]:
        notes = ["The cost counts no income or benefit from seeing a patient."]
        if not self.target and len(self.clinic.patient_types) > 1:
            notes.append("The patient types keep today's mix, as nearly as whole patients allow.")
        return notes


class NoShow(Factor):
    """The share of booked patients who do not come, of one type or of all."""

    kind = "no_show"
    noun = "no-shows"

    @property
    def today(self) -> float | None:
        rates = {k.no_show for k in self.clinic.patient_types if self.target in ("", k.name)}
        return rates.pop() if len(rates) == 1 else None

    def check(self, value: Any) -> float:
        return self._number(value, 0, 1, "a share from 0 to 1. Write 10% as 0.1")

    def apply(self, data: Data, value: float) -> None:
        for kind in named(data["patient_types"], self.target):
            kind["no_show"] = value

    def show(self, value: float) -> str:
        return f"{value * 100:g}%"

    def phrase(self, value: float) -> str:
        who = f" for {self.target}" if self.target else ""
        return f"a no-show rate of {self.show(value)}{who}"


class ServiceTime(Factor):
    """A multiple of today's times: of a role's steps, a patient type's, or every staffed step."""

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
        return self._number(value, 0.01, 10, expected)

    def apply(self, data: Data, value: float) -> None:
        by_role = self._by_role
        for kind in named(data["patient_types"], "" if by_role else self.target):
            for step in kind["route"]:
                if step.get("role") and (not by_role or step["role"] == self.target):
                    step |= _scaled(step, value)

    def show(self, value: float) -> str:
        return f"{value * 100:g}%"

    def phrase(self, value: float) -> str:
        how = f"{round(abs(value - 1) * 100, 6):g}% {'longer' if value > 1 else 'shorter'}"
        return f"making {self.target or 'all'} service times {how}"

    def notes(self, values: tuple[float, ...]) -> list[str]:
        types = {kind.name.casefold() for kind in self.clinic.patient_types}
        if self._by_role and self.target.casefold() in types:
            return [f"{self.target} is a role and a patient type. The role's times are changed."]
        return []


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
