"""Settings that describe and check themselves, and those of the searches by agents."""

import math
from dataclasses import dataclass, field, fields
from numbers import Integral, Real
from typing import Self, TypeVar

Number = TypeVar("Number", int, float)


def setting(default: Number, meaning: str, least: float = 1, most: float = math.inf) -> Number:
    """A dataclass field with `help`, `least` and `most` in its metadata."""
    return field(default=default, metadata={"help": meaning, "least": least, "most": most})


def check_number(
    name: str, value: float, least: float, most: float = math.inf, *, whole: bool = True
) -> None:
    """Raise ValueError unless the value is a finite number from `least` to `most`."""
    is_number = isinstance(value, Integral if whole else Real) and not isinstance(value, bool)
    if not (is_number and least <= value <= most and value < math.inf):
        kind = "a whole number" if whole else "a number"
        span = f"of at least {least:g}" if most == math.inf else f"from {least:g} to {most:g}"
        raise ValueError(f"{name} must be {kind} {span}, not {value!r}.")


@dataclass(frozen=True, kw_only=True)
class Settings:
    """Every field is a `setting`, and is checked against its type and bounds."""

    def __post_init__(self) -> None:
        for item in fields(self):
            least, most = item.metadata["least"], item.metadata["most"]
            check_number(item.name, getattr(self, item.name), least, most, whole=item.type is int)


@dataclass(frozen=True, kw_only=True)
class AgentParameters(Settings):
    """The thesis's parameters, at its values for AS-MPS."""

    agents: int = setting(8, "Agents at the start (K).")
    neighbours: int = setting(10, "Moves of each kind tried within each reach (m).")
    reach_step: float = setting(1.0, "How far a reach grows or shrinks at a time (alpha).", 0)
    patience: int = setting(2, "Failures in a row before the reaches turn (n_alpha).")
    big_samples: int = setting(3, "Neighbours evaluated from the big reach (m_b).", 0)
    small_samples: int = setting(3, "Neighbours evaluated from the small reach (m_s).", 0)
    elite: int = setting(10, "Length of the list of best solutions (P).")
    spread: int = setting(2, "Places on each side that share a change of reach (T).", 0)
    iterations: int = setting(8, "Rounds in which every agent takes one step.")
    max_agents: int = setting(12, "No agent is added once there are this many.")

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.big_samples + self.small_samples == 0:
            raise ValueError("big_samples and small_samples cannot both be 0.")
        if self.max_agents < self.agents:
            raise ValueError(
                f"max_agents ({self.max_agents}) must be at least agents ({self.agents})."
            )

    def agents_in(self, iteration: int) -> int:
        """How many agents take a step in an iteration, counted from 1."""
        return min(self.agents + iteration - 1, self.max_agents)


def _retuned(name: str, default: Number) -> Number:
    """One of the agents' settings, with another default."""
    return field(default=default, metadata=AgentParameters.__dataclass_fields__[name].metadata)


@dataclass(frozen=True, kw_only=True)
class OrderParameters(AgentParameters):
    """The settings of Co-MPS and TSP-MPS. The defaults improve on the thesis."""

    agents: int = _retuned("agents", 6)
    neighbours: int = _retuned("neighbours", 2)
    big_samples: int = _retuned("big_samples", 2)
    small_samples: int = _retuned("small_samples", 2)
    iterations: int = _retuned("iterations", 100)
    max_agents: int = _retuned("max_agents", 6)
    lifetime: int = setting(8, "Failures in a row that retire an agent; 0 for never.", 0)
    outsiders: float = setting(0.75, "Share of new-borns who start from a random order.", 0, 1)
    descend: int = setting(1, "1 to pass every order through the problem's `improve`.", 0, 1)
    chain: int = setting(6, "Moves that make a neighbour, where `improve` would undo a single one.")

    @classmethod
    def from_thesis(cls, table: dict[int, tuple[int, ...]], size: int) -> Self:
        """The thesis's method for `size` items, at the row of a table for the nearest size."""
        row = table[min(table, key=lambda tuned_for: abs(tuned_for - size))]
        agents, neighbours, reach_step, patience, big, small, elite, iterations = row
        return cls(
            agents=agents,
            neighbours=neighbours,
            reach_step=reach_step,
            patience=patience,
            big_samples=big,
            small_samples=small,
            elite=elite,
            spread=size,
            iterations=iterations,
            max_agents=agents + iterations,
            lifetime=0,
            outsiders=0,
            descend=0,
        )
