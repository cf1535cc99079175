"""How every search tells of its work and is told to stop."""

from collections.abc import Callable
from dataclasses import dataclass


@dataclass(frozen=True)
class Progress:
    """`fraction` of the work is done, from 0 to 1; `best` is the lowest cost so far."""

    fraction: float
    evaluations: int
    best: float


@dataclass(frozen=True)
class AgentCost:
    """What one agent's solution cost at the end of one iteration; 0 is before the first."""

    iteration: int
    agent: int
    agent_class: int
    cost: float


OnProgress = Callable[[Progress], None]
Cancel = Callable[[], bool]
"""Asked often. Once it answers True, the search returns the best that it has found."""
