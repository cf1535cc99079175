"""What a rule needs to know of a clinic: when to book, and how fast patients can be seen."""

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from simulation.description.booking import Bookings
from simulation.description.clinic import Clinic
from simulation.description.clock import DAY_END, Span, subtract
from simulation.description.patients import PatientType
from simulation.description.resources import Role

Minutes = NDArray[np.float64]


def load(clinic: Clinic, role: Role) -> float:
    """The role's expected work as a share of the time that it has."""
    return clinic.workload(role) / max(clinic.capacity(role), 1)


def bottleneck(clinic: Clinic) -> Role:
    """The role with the highest load; the first listed of equals."""
    return max(clinic.roles, key=lambda role: load(clinic, role))


def tidy(minutes: float) -> float:
    """To three significant digits, so that a setting can be typed as it is shown."""
    return float(f"{minutes:.3g}")


@dataclass(frozen=True)
class BookingHours:
    """The hours and the patients of one list, over which a rule is laid.

    A rule counts its minutes within `spans`, so its clock stands still during a break.
    `pace` is the textbook's minutes per patient, and `servers` is how many of the bottleneck
    `role` work at a time. `patients` leaves out those who are pinned.
    """

    spans: tuple[Span, ...]
    patients: int
    pace: float
    servers: int
    role: str = ""

    @classmethod
    def of_list(
        cls, clinic: Clinic, counts: Counter[str], role_name: str = "", provider: str = ""
    ) -> "BookingHours":
        """For these patients by type: a provider's, or else those who are booked with nobody."""
        kinds, patients = (
            [kind for kind in clinic.patient_types if counts[kind.name]],
            counts.total(),
        )
        needed = [role for role in clinic.roles if any(kind.work(role.name) for kind in kinds)]
        visits: dict[str, float]
        if provider:
            (role,) = (role for role in clinic.roles if role.name == role_name)
            role = role.model_copy(update={"staff": [m for m in role.staff if m.name == provider]})
            visits = {
                k.name: counts[k.name] + sum(p.provider == provider for p in k.pins) for k in kinds
            }
        elif needed:
            role = max(needed, key=lambda role: load(clinic, role))
            visits = {k.name: k.count + clinic.expected_walk_ins(k) for k in clinic.patient_types}
        else:
            spans = _booking_spans(clinic, kinds, "", ())
            return cls(spans, patients, tidy(_length(spans) / max(patients, 1)), 1)
        manned = subtract((span for member in role.staff for span in clinic.duty(member)), ())
        spans = _booking_spans(clinic, kinds, role.name, manned)
        work = sum(visits.get(kind.name, 0) * kind.work(role.name) for kind in clinic.patient_types)
        needs = work * _length(manned) / max(clinic.capacity(role), 1)
        servers = round(sum(map(clinic.duty_minutes, role.staff)) / _length(manned))
        pace = max(min(needs, _length(spans)) / patients, 1e-3)
        return cls(spans, patients, tidy(pace), servers, role.name)

    @classmethod
    def together(cls, lists: Sequence["BookingHours"]) -> "BookingHours":
        """The longest of some lists, at the mean pace of all their patients."""
        patients = sum(each.patients for each in lists)
        longest = max(lists, key=lambda each: each.patients)
        pace = (
            sum(each.pace * each.patients for each in lists) / patients
            if patients
            else longest.pace
        )
        return replace(longest, pace=tidy(pace))

    @property
    def minutes(self) -> int:
        """The length of the spans."""
        return _length(self.spans)

    def clock(self, offsets: Minutes) -> Minutes:
        """The times of day that lie so many of these hours' minutes after its start."""
        lengths = np.array([span.minutes for span in self.spans])
        before = np.cumsum(lengths) - lengths
        part = np.searchsorted(before, offsets + 1e-9, side="right") - 1
        starts = np.array([span.start for span in self.spans])
        return np.asarray(np.minimum(starts[part] + offsets - before[part], DAY_END))

    def shares(self) -> list[int]:
        """The patients of each span, in proportion to its length."""
        ends = np.cumsum([0, *(span.minutes for span in self.spans)]) / self.minutes
        return [int(count) for count in np.diff(np.floor(ends * self.patients + 0.5))]


def _length(spans: Iterable[Span]) -> int:
    return sum(span.minutes for span in spans)


def _within(spans: Iterable[Span], limits: Iterable[Span]) -> tuple[Span, ...]:
    return subtract(spans, subtract([Span(0, DAY_END)], limits))


def _booking_spans(
    clinic: Clinic, kinds: list[PatientType], role: str, manned: tuple[Span, ...]
) -> tuple[Span, ...]:
    """When some type may be booked, and the bottleneck role is there if the type needs it."""
    bookings = Bookings(clinic)
    spans: list[Span] = []
    for kind in kinds:
        window = _within(clinic.day.open_spans, [bookings.window(kind)])
        spans += (kind.work(role) and _within(window, manned)) or window
    return subtract(spans, ()) or clinic.day.open_spans
