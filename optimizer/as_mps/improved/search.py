"""AS-MPS, improved."""

import numpy as np

from optimizer.as_mps.classes import VARIABLE
from optimizer.as_mps.improved.moves import KINDS, Timeline
from optimizer.as_mps.result import SlotResult
from optimizer.as_mps.space import Plan, SlotSpace
from optimizer.progress import AgentCost, Cancel, OnProgress, Progress
from optimizer.racing import Judge, NoisyCost, Stopped, Trials, race, tournament


def as_mps(
    space: SlotSpace,
    cost: NoisyCost,
    *,
    budget: int,
    starts: Plan,
    seed: int = 0,
    time_limit: float | None = None,
    progress: OnProgress | None = None,
    cancel: Cancel | None = None,
) -> SlotResult:
    trials = Trials(cost, budget, time_limit, cancel)
    rng = np.random.default_rng(seed)
    judge, line = Judge(), Timeline(space)
    plan, base, history = starts[0], np.zeros(2), []
    try:
        starts = starts[: max(1, budget // 200)]
        standing = tournament(trials, judge, starts, 1, budget // 10)
        plan, base = starts[standing.order[0]], standing.means[0]
        while len(plan):
            kinds = rng.integers(KINDS, size=(48, 1))
            near, _ = line.neighbours(plan, kinds, np.full(48, 0.3), rng)
            found = race(trials, judge, plan, base, near, [32, 128, 512], 1, 4, 0.25)
            trials.evaluations += len(near)
            if len(near) and (gap := np.where(found.days == 512, found.gap, 0)).min() < 0:
                plan, base = near[gap.argmin()], base + found.change[gap.argmin()]
            history.append(AgentCost(len(history), 1, VARIABLE, float(base[0])))
            if progress:
                progress(Progress(trials.fraction, trials.evaluations, float(base[0])))
    except Stopped:
        pass
    weights = np.ones(space.allowed.shape)
    return SlotResult(plan, base[0], trials.evaluations, tuple(history), weights, trials.cancelled)
