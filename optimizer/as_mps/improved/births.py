"""Where agents start: seeds of every length, and new-borns spliced from two parents."""

import numpy as np

from optimizer.as_mps.space import Plan, SlotSpace


def spread_at_random(space: SlotSpace, length: float, rng: np.random.Generator) -> Plan:
    """Patients in random order, evenly over the first `length` (a share) of the open slots."""
    slots, patients = np.flatnonzero(space.capacity), len(space.types)
    steps = rng.permutation(patients) * length * len(slots) / patients
    return space.canonical(space.nearest(slots[steps.astype(np.int64)]))


def unlike(plans: Plan, count: int) -> list[int]:
    """The first plan, then each time the one that is farthest from those chosen."""
    chosen = [0]
    distance = np.abs(plans - plans[0]).sum(axis=1)
    while len(chosen) < count and distance.any():
        chosen.append(int(distance.argmax()))
        distance = np.minimum(distance, np.abs(plans - plans[chosen[-1]]).sum(axis=1))
    return chosen


def splice(space: SlotSpace, early: Plan, late: Plan, rng: np.random.Generator) -> Plan:
    """One parent's early patients with the other's late ones, and the types' counts put right."""
    patients = len(early)
    cut = rng.integers(patients // 4, 3 * patients // 4 + 1)
    before, after = np.argsort(early, kind="stable")[:cut], np.argsort(late, kind="stable")[cut:]
    slots = np.concatenate([early[before], late[after]])
    types = space.types[np.concatenate([before, after])]
    surplus = np.bincount(types, minlength=len(space.counts)) - space.counts
    for patient in rng.permutation(patients):
        if surplus[types[patient]] > 0:
            surplus[types[patient]] -= 1
            types[patient] = rng.choice(np.flatnonzero(surplus < 0))
            surplus[types[patient]] += 1
    return space.canonical(space.nearest(slots[np.argsort(types, kind="stable")]))
