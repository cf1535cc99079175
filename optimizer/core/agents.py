"""The search by agents that Co-MPS, TSP-MPS and AS-MPS have in common (section 4.4.10)."""

from abc import ABC, abstractmethod
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from optimizer.core.budget import Budget
from optimizer.core.double_sphere import Streak
from optimizer.core.memory import Elite, Places, Reaches, Solution, Weights, look_up
from optimizer.core.newborn import place_shares
from optimizer.core.parameters import AgentParameters, check_number
from optimizer.core.progress import AgentCost
from optimizer.core.sampling import inverse_cdf


@dataclass
class Agent:
    """One line of search. `solution` is the thesis's seed: the best that this agent has met."""

    number: int
    agent_class: int
    solution: Solution
    streak: Streak


class Population(ABC):
    """Agents and their shared memory. A subclass says what solutions, moves and births are."""

    def __init__(
        self, shape: tuple[int, int], parameters: AgentParameters, budget: Budget[Places], seed: int
    ) -> None:
        check_number("seed", seed, 0)
        self.parameters = parameters
        self.budget = budget
        self.rng = np.random.default_rng(seed)
        self.reaches = Reaches(*shape, parameters.reach_step, parameters.spread)
        self.weights = Weights(*shape)
        self.elite = Elite(parameters.elite)
        self.agents: list[Agent] = []
        self.history: list[AgentCost] = []
        self._births = 0

    @abstractmethod
    def seeds(self) -> Iterator[tuple[int, Places]]:
        """The class and the starting solution of each of the first agents."""

    @abstractmethod
    def mover(self, agent: Agent) -> int | None:
        """The item that the agent moves next, or None if no item can move."""

    @abstractmethod
    def neighbours(self, agent: Agent, item: int, reach: int) -> Places:
        """LS or LB: the solutions that moves of the item within a reach lead to."""

    @abstractmethod
    def newborn(self, shares: NDArray[np.float64], stage: float) -> tuple[int, Places]:
        """The class and the solution of a new agent, when `stage` of the search has gone by."""

    @abstractmethod
    def evaluate(self, batch: Places) -> list[Solution]:
        """Cost and record as many of the solutions as the budget has room for."""

    def screen(self) -> NDArray[np.float64]:
        """By item and place, what a neighbour's chance of being evaluated is summed from."""
        return self.weights.table

    def polish(self, agent: Agent) -> list[Solution]:
        """What a local search finds, if this form has one for an agent that is stuck."""
        return []

    def retiring(self) -> Agent | None:
        """The agent who leaves a full population to make room for a new-born, if any does."""
        return None

    def run(self) -> None:
        for agent_class, places in self.seeds():
            self._add(agent_class, places)
            if not self.budget.room():
                break
        self._note(0)
        last = self.parameters.iterations
        for iteration in range(1, last + 1):
            if not self.budget.room():
                return
            self._iterate(iteration)
            if iteration < last:
                self._give_birth(iteration / last)
            self._note(iteration)

    def _iterate(self, iteration: int) -> None:
        """Every agent steps by the same memory, which then learns from all of them."""
        record = self.budget.value
        screen = self.screen()
        improved = []
        for index, agent in enumerate(self.agents, 1):
            improved.append(self._adopt(agent, self.evaluate(self._sample(agent, screen))))
            self.budget.report(
                (iteration - 1 + index / len(self.agents)) / self.parameters.iterations
            )
            if not self.budget.room():
                return
        for agent, better in zip(self.agents, improved, strict=True):
            self.reaches.turn(agent.solution.places, agent.streak.turn(better))
            self.weights.reward(agent.solution, self.elite, record=agent.solution.cost < record)
            if self._adopt(agent, self.polish(agent)):
                agent.streak.failures = 0

    def _sample(self, agent: Agent, screen: NDArray[np.float64]) -> Places:
        """Draw m_s neighbours from the small reach and m_b from the big one."""
        places, item = agent.solution.places, self.mover(agent)
        small, big = self.parameters.small_samples, self.parameters.big_samples
        if item is None:
            return np.tile(places, (small + big, 1))
        drawn = []
        for table, count in ((self.reaches.small, small), (self.reaches.big, big)):
            near = self.neighbours(agent, item, int(table[item, places[item]]))
            drawn.append(near[inverse_cdf(look_up(screen, near), count, self.rng)])
        return np.concatenate(drawn)

    def _adopt(self, agent: Agent, found: list[Solution]) -> bool:
        """Move the agent to the best of the solutions if that is better, and say whether it was."""
        before = agent.solution
        for solution in found:
            self.elite.offer(solution)
            if solution.cost < agent.solution.cost:
                agent.solution = solution
        return agent.solution is not before

    def _give_birth(self, stage: float) -> None:
        full = len(self.agents) >= self.parameters.max_agents
        leaver = self.retiring() if full else None
        if (full and leaver is None) or not self.budget.room():
            return
        parents = self.elite.solutions + [agent.solution for agent in self.agents]
        self.agents = [agent for agent in self.agents if agent is not leaver]
        self._add(*self.newborn(place_shares(parents, self.weights.table.shape[1]), stage))

    def _add(self, agent_class: int, places: Places) -> None:
        for solution in self.evaluate(places[None]):
            self._births += 1
            streak = Streak(self.parameters.patience)
            self.agents.append(Agent(self._births, agent_class, solution, streak))
            self.elite.offer(solution)

    def _note(self, iteration: int) -> None:
        self.history += [
            AgentCost(iteration, agent.number, agent.agent_class, agent.solution.cost)
            for agent in self.agents
        ]
