"""The settings of AS-MPS as published. Light to import, so that help texts can list them."""

from dataclasses import dataclass

from optimizer.core.parameters import AgentParameters


@dataclass(frozen=True, kw_only=True)
class PublishedParameters(AgentParameters):
    """Section 6.5 of the thesis. Each field's metadata has its `help`, `least` and `most`."""

    @property
    def evaluations(self) -> int:
        """How many plans a full run evaluates, with its seeds and new-borns."""
        steps = sum(map(self.agents_in, range(1, self.iterations + 1)))
        return steps * (self.small_samples + self.big_samples) + self.agents_in(self.iterations)
