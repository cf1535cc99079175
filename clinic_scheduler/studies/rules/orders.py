"""The orders in which a rule may book the patient types."""

from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

from simulation.description.clinic import Clinic
from simulation.description.patients import PatientType


def visit_variance(kind: PatientType) -> float:
    """Of the minutes that all of a visit's steps take, with those that may be skipped."""
    return sum(
        step.probability * (step.spread**2 + (1 - step.probability) * step.average**2)
        for step in kind.route
    )


_KEYS: dict[str, Callable[[PatientType], NDArray[np.float64] | float]] = {
    "as-listed": lambda kind: 0,
    "alternating": lambda kind: np.arange(kind.count - len(kind.pinned), dtype=float),
    "longest-first": lambda kind: -kind.work(),
    "shortest-first": lambda kind: kind.work(),
    "least-variable-first": visit_variance,
}
ORDERS = tuple(_KEYS)


def turns(clinic: Clinic, order: str) -> NDArray[np.intp]:
    """Each unpinned patient's turn, with the patients grouped by type. Ties go as listed."""
    keys = [
        np.broadcast_to(_KEYS[order](kind), kind.count - len(kind.pinned))
        for kind in clinic.patient_types
    ]
    return np.argsort(np.argsort(np.round(np.concatenate(keys), 9), kind="stable"))
