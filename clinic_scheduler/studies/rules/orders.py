"""The orders in which a rule may book the patient types."""

from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

from simulation.description.clinic import Clinic
from simulation.description.patients import PatientType


def visit_variance(kind: PatientType) -> float:
    """The variance of the minutes that all of a visit's steps take, skipped ones too."""
    return sum(
        kind.chance(step) * (step.spread**2 + (1 - kind.chance(step)) * step.average**2)
        for step in kind.route
    )


_KEYS: dict[str, Callable[[PatientType, int], NDArray[np.float64] | float]] = {
    "as-listed": lambda kind, count: 0,
    "alternating": lambda kind, count: np.arange(count, dtype=float),
    "longest-first": lambda kind, count: -kind.work(),
    "shortest-first": lambda kind, count: kind.work(),
    "least-variable-first": lambda kind, count: visit_variance(kind),
}
ORDERS = tuple(_KEYS)


def turns(clinic: Clinic, order: str, kinds: NDArray[np.int64]) -> NDArray[np.intp]:
    """Each patient's turn, given their types' places in rising order. Ties go as listed."""
    counts = np.bincount(kinds, minlength=len(clinic.patient_types)).tolist()
    pairs = zip(clinic.patient_types, counts, strict=True)
    keys = [np.broadcast_to(_KEYS[order](kind, count), count) for kind, count in pairs]
    return np.argsort(np.argsort(np.round(np.concatenate(keys), 9), kind="stable"))
