"""Where agents start: random seeds, and new-borns spliced from two parents."""

import numpy as np

from optimizer.as_mps.space import Plan, SlotSpace


def spread_at_random(space: SlotSpace, length: float, rng: np.random.Generator) -> Plan:
    """Each book's patients in random order, evenly over a share `length` of its slots."""
    wishes = np.zeros(len(space.types))
    books, _ = space.split(space.nearest(rng.random(len(wishes)) * len(space.capacity)))
    for book in np.unique(books):
        slots, patients = np.flatnonzero(space.allowed_in[:, book].any(axis=0)), books == book
        steps = rng.permutation(patients.sum()) * length * len(slots) / patients.sum()
        wishes[patients] = slots[steps.astype(np.int64)]
    return space.canonical(space.nearest(wishes, books))


def distances(space: SlotSpace, plans: Plan, plan: Plan) -> Plan:
    """For each plan, by how many slots in all its patients differ from one plan's."""
    return np.asarray(np.abs(space.split(plans)[1] - space.split(plan)[1]).sum(axis=1))


def unlike(space: SlotSpace, plans: Plan, count: int) -> list[int]:
    """The first plan, then each time the one that is farthest from those chosen."""
    chosen, distance = [0], distances(space, plans, plans[0])
    while len(chosen) < count and distance.any():
        chosen.append(int(distance.argmax()))
        distance = np.minimum(distance, distances(space, plans, plans[chosen[-1]]))
    return chosen


def splice(space: SlotSpace, first: Plan, second: Plan, rng: np.random.Generator) -> Plan:
    """A child with some books of one parent and the rest of the other, or else split by time.

    The types' counts are then put right at random.
    """
    (books, slots), patients = space.split(np.concatenate([first, second])), len(first)
    is_first = np.arange(2 * patients) < patients
    taken = (rng.random(books.max() + 1) < 0.5)[books] == is_first
    if taken.sum() != patients or taken[:patients].all() or taken[patients:].all():
        rank = np.argsort(np.argsort(slots.reshape(2, -1), kind="stable")).ravel()
        taken = (rank < rng.integers(patients // 4, 3 * patients // 4 + 1)) == is_first
    types = np.tile(space.types, 2)[taken]
    surplus = np.bincount(types, minlength=len(space.counts)) - space.counts
    for patient in rng.permutation(patients):
        if surplus[types[patient]] > 0:
            surplus[types[patient]] -= 1
            types[patient] = rng.choice(np.flatnonzero(surplus < 0))
            surplus[types[patient]] += 1
    by_type = np.flatnonzero(taken)[np.argsort(types, kind="stable")]
    return space.canonical(space.nearest(slots[by_type], books[by_type]))
