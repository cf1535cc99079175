"""What D-MPS, Co-MPS and TSP-MPS return."""

from dataclasses import dataclass
from typing import Any

from optimizer.core.progress import AgentCost


@dataclass(frozen=True)
class Result:
    """The best `solution` found and its cost. `history` has each agent's cost by iteration."""

    solution: tuple[Any, ...]
    value: float
    evaluations: int
    history: tuple[AgentCost, ...]
    cancelled: bool
