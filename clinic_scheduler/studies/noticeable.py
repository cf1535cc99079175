"""How large a change in minutes must be for anybody in a clinic to notice it."""

NOTICEABLE = 0.5
"""Minutes by which a figure must get worse to count as a loss."""
WORTH_CLAIMING = 1.0
"""Minutes by which the finish or overtime must improve to count as a gain."""
_SHARE_OF_WAIT = 0.05
_LEAST_WAIT = 0.2


def noticeable_wait(old: float, new: float) -> float:
    """The least change in a mean wait that counts. It is less where waits are short anyway."""
    return min(NOTICEABLE, max(_LEAST_WAIT, _SHARE_OF_WAIT * max(old, new)))
