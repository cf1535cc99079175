"""Sharing patients over weekdays in proportion to weights, so that every weekday can book them."""

import heapq
from bisect import bisect_left
from collections.abc import Callable, Mapping

Split = dict[str, dict[str, int]]
"""The count of each type, by weekday and then by type."""
Weights = Mapping[str, Mapping[str, float]]
"""By type, the weekdays that may take more of it, and the weight of each."""
Fits = Callable[[str, Mapping[str, int]], bool]

_MOST_TRIES = 3_000
"""Looking for room by moving others stops after so many tests, so that a file opens in seconds."""


class NoRoomError(Exception):
    """No weekday can take one more of `type_name` beside the `counts` reached."""

    def __init__(self, type_name: str, counts: Split) -> None:
        super().__init__(type_name, counts)
        self.type_name, self.counts = type_name, counts


def share_out(totals: Mapping[str, int], least: Split, weights: Weights, fits: Fits) -> Split:
    """The counts at which each type has its total over the weekdays that `weights` gives it.

    Args:
        totals: By type.
        least: The counts to start from, which must fit.
        weights: The types are placed in this order.
        fits: Whether a weekday can book some counts. Fewer must never fit worse.

    Raises:
        NoRoomError: If no such counts were found.
    """
    even = _Sharing(least, weights, fits)
    for name in weights:
        even.spread(name, totals[name], dict.fromkeys(weights[name], totals[name]))
    if all(fits(day, counts) for day, counts in even.counts.items()):
        return even.counts
    tight = _Sharing(least, weights, fits)
    for name in weights:
        most = {day: tight.most(day, name, totals[name]) for day in weights[name]}
        for _ in range(tight.spread(name, totals[name], most)):
            if not tight.add(name, set()):
                raise NoRoomError(name, tight.counts)
    return tight.counts


class _Sharing:
    """The counts so far, and the ways to add to them."""

    def __init__(self, least: Split, weights: Weights, fits: Fits) -> None:
        self.counts = {day: dict(counts) for day, counts in least.items()}
        self._least, self._weights, self._fits = least, weights, fits
        self._tries = 0

    def most(self, day: str, name: str, total: int) -> int:
        """The highest count of a type that a weekday can book beside the others."""
        now = self.counts[day]
        more = range(now[name] + 1, total + 1)
        return now[name] + bisect_left(
            more, True, key=lambda n: not self._fits(day, now | {name: n})
        )

    def spread(self, name: str, total: int, most: Mapping[str, int]) -> int:
        """Deal a type out as seats are dealt by Sainte-Laguë's rule. Returns how many are left.

        A tie goes to the weekday with the fewest patients.
        """
        weights = self._weights[name]

        def turn(place: int, day: str) -> tuple[float, int, int, str]:
            counts = self.counts[day]
            return (counts[name] + 0.5) / max(weights[day], 1e-9), sum(counts.values()), place, day

        left = total - sum(self.counts[day][name] for day in weights)
        queue = sorted(turn(place, day) for place, day in enumerate(weights))
        while left and queue:
            *_, place, day = heapq.heappop(queue)
            if self.counts[day][name] < most[day]:
                self.counts[day][name] += 1
                left -= 1
                heapq.heappush(queue, turn(place, day))
        return left

    def add(self, name: str, tried: set[tuple[str, str]]) -> bool:
        """Add one patient, if need be by moving others on: an augmenting path, as in matching.

        If it fails, the counts are as they were. `tried` holds who has been moved from where.
        """
        days = [day for day in self._weights[name] if (day, name) not in tried]
        for day in days:
            if self._fits(day, self.counts[day] | {name: self.counts[day][name] + 1}):
                self.counts[day][name] += 1
                return True
        movable = (
            (day, other)
            for day in days
            for other, weights in self._weights.items()
            if other != name and day in weights and (day, other) not in tried
        )
        return any(self._add_for(name, day, other, tried) for day, other in movable)

    def _add_for(self, name: str, day: str, other: str, tried: set[tuple[str, str]]) -> bool:
        """Add one to a weekday by moving as few as will do of another type off it."""
        before = {each: dict(counts) for each, counts in self.counts.items()}
        wanted = before[day] | {name: before[day][name] + 1}
        while wanted[other] > self._least[day][other] and self._tries < _MOST_TRIES:
            wanted[other] -= 1
            self._tries += 1
            if self._fits(day, wanted):
                tried.add((day, other))
                moved = before[day][other] - wanted[other]
                self.counts[day] = wanted
                if all(self.add(other, tried) for _ in range(moved)):
                    return True
                break
        self.counts = before
        return False
