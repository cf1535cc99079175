"""A preference for the appointments that people are used to."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from optimizer.as_mps.space import Plan, SlotSpace


@dataclass(frozen=True, eq=False)
class Habit:
    """Each appointment that the usual `plan` does not have adds `price` to a plan's cost."""

    space: SlotSpace
    plan: Plan
    price: float

    def costs(self, plans: Plan) -> NDArray[np.float64]:
        """What each canonical plan's changes cost."""
        return np.asarray(self.price * (~self._shared(plans, self.plan)).sum(axis=-1))

    def returns(self, plan: Plan, count: int, rng: np.random.Generator) -> Plan:
        """Up to `count` neighbours, in each of which a changed appointment is as usual again.

        It takes the nearest usual place of its type that is empty.
        """
        space = self.space
        changed = np.flatnonzero(~self._shared(plan, self.plan))
        changed = rng.permutation(changed)[:count]
        empty = ~self._shared(self.plan, plan) & (space.types == space.types[changed, None])
        distance = np.where(empty, np.abs(self.plan - plan[changed, None]), np.inf)
        near = np.tile(plan, (len(changed), 1))
        near[np.arange(len(changed)), changed] = self.plan[distance.argmin(axis=1)]
        return space.canonical(near[space.bookable(near)])

    def _shared(self, plans: Plan, other: Plan) -> NDArray[np.bool_]:
        """By patient, whether another plan has their appointment too."""
        offsets, index = self.space.types * self.space.allowed_in[0].size, np.arange(len(other))
        ours, theirs = plans + offsets, other + offsets
        # Of several equal appointments, only as many are shared as the other plan has.
        is_new = np.diff(ours, axis=-1, prepend=-1) != 0
        nth = index - np.maximum.accumulate(index * is_new, axis=-1)
        return np.asarray(
            nth < np.searchsorted(theirs, ours, "right") - np.searchsorted(theirs, ours)
        )
