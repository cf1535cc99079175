"""Find the best schedule for a clinic."""

import math
import time
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import NDArray

from clinic_scheduler import present
from clinic_scheduler.studies.booking_space import BookingSpace
from clinic_scheduler.studies.effort import work_for
from clinic_scheduler.studies.rules import seed_plans
from clinic_scheduler.studies.settings import (
    EFFORTS,
    METHODS,
    Effort,
    EngineName,
    Method,
    check_choice,
    check_count,
    check_run,
)
from clinic_scheduler.studies.simulate import Simulation, default_days, simulate
from optimizer.as_mps.improved import as_mps
from optimizer.as_mps.parameters import PublishedParameters
from optimizer.as_mps.published import as_mps_2007
from optimizer.core.progress import AgentCost, Cancel, OnProgress
from optimizer.core.trials import NoisyCost
from simulation.description import limits
from simulation.description.clinic import Clinic
from simulation.description.problems import InputError
from simulation.description.schedule import Schedule
from simulation.description.validation import check_clinic
from simulation.results.estimates import Estimate
from simulation.results.measures import Results

_SECONDS_AFTER_STOP = 0.3


@dataclass(frozen=True)
class Optimization:
    """The best schedule that a search found, with its figures and the search's own record."""

    simulation: Simulation
    """The schedule played on fresh days, which the search never saw."""
    method: Method
    effort: Effort
    evaluations: int
    """How many schedules the search tried."""
    simulated_days: int
    """How many days it simulated to try them."""
    history: tuple[AgentCost, ...] = field(repr=False)
    """Each agent's cost by iteration, as the search itself estimated it."""
    slot_weights: NDArray[np.float64] = field(repr=False, compare=False)
    """The search's memory, by patient type and step of `clinic.day.grid`: higher is better."""
    stopped: bool
    """Whether the search was cancelled."""

    @property
    def clinic(self) -> Clinic:
        """The clinic that was searched."""
        return self.simulation.clinic

    @property
    def schedule(self) -> Schedule:
        """The best schedule found."""
        return self.simulation.schedule

    @property
    def results(self) -> Results:
        """Its costs, waits, staff time and finish on the fresh days."""
        return self.simulation.results

    @property
    def cost(self) -> Estimate:
        """Its mean cost a day, with the 95% interval."""
        return self.simulation.cost

    @property
    def warnings(self) -> tuple[str, ...]:
        """What the user must be told beside the figures."""
        notes = list(self.simulation.warnings)
        if self.stopped:
            notes.append("The search was stopped early. This is the best schedule found so far.")
        if (promise := self.results.promise) and not promise.kept:
            notes.append(
                f"No schedule was found that keeps the promise. This one came nearest. {promise}"
                if self.method == "as-mps"
                else f"{self.method} looks at cost alone. {promise}"
            )
        return tuple(notes)

    def to_json(self) -> dict[str, Any]:
        """What `--json` prints. It holds no patient's label."""
        return present.json.optimization_json(self)


def optimize(
    clinic: Clinic,
    *,
    method: Method = "as-mps",
    effort: Effort = "normal",
    seed: int = 0,
    engine: EngineName = "compiled",
    jobs: int | None = None,
    days: int | None = None,
    time_limit: float | None = None,
    evaluations: int | None = None,
    days_per_evaluation: int | None = None,
    parameters: PublishedParameters | None = None,
    starts: Iterable[Schedule] = (),
    progress: OnProgress | None = None,
    cancel: Cancel | None = None,
) -> Optimization:
    """Search for the cheapest bookable schedule that keeps the clinic's promise, if it has one.

    Unless it is cancelled or runs out of time, one seed gives one result.

    Args:
        clinic: The clinic, from `load_clinic` or `build_clinic`.
        method: "as-mps", or "as-mps-2007" for the search as the thesis published it.
        effort: How long to search: "quick", "normal" or "thorough".
        seed: Chooses the search's random steps and the days.
        engine: "compiled" is fast; "simpy" is the readable model.
        jobs: How many cores to use; by default all. The result does not depend on it.
        days: How many fresh days stand behind the reported figures, as in `simulate`.
        time_limit: Seconds after which the best schedule so far is the result.
        evaluations: Times `days_per_evaluation`, the days to simulate, in place of `effort`.
        days_per_evaluation: The days on which one schedule is tried.
        parameters: The settings of "as-mps-2007".
        starts: Schedules for "as-mps" to start from too. They are made bookable first.
        progress: Called with a `Progress` as the work goes on.
        cancel: Asked now and then. Once it is true, the best schedule so far is the result.

    Example:
        >>> best = optimize(load_clinic(examples()["single-doctor"]), effort="quick")
        >>> save_schedule(best.schedule, "best.csv")
    """
    check_run(days=days, seed=seed, engine=engine, jobs=jobs)
    check_choice("method", method, METHODS)
    check_choice("effort", effort, EFFORTS)
    check_count("evaluations", evaluations, limits.DAYS)
    check_count("days per evaluation", days_per_evaluation, limits.DAYS)
    if time_limit is not None and not time_limit > 0:
        raise InputError(f"The time limit must be more than 0 seconds, not {time_limit}.")
    if parameters and method != "as-mps-2007":
        raise InputError("The thesis's parameters apply only to the method as-mps-2007.")
    check_clinic(clinic)
    from clinic_scheduler.studies.plan_costs import PlanCosts

    days = days or default_days(clinic, engine)
    space = BookingSpace(clinic)
    work = work_for(space, effort, engine, evaluations, days_per_evaluation)
    published = method == "as-mps-2007"
    pool = work.days_per_evaluation if published else work.pool
    costs = PlanCosts(space, pool, seed=seed, engine=engine, jobs=jobs)
    deadline = time.monotonic() + (time_limit or math.inf)
    if published:
        found = as_mps_2007(
            space.slots,
            lambda plans: costs.means(plans, work.days_per_evaluation),
            seed=seed,
            parameters=parameters or PublishedParameters(),
            max_evaluations=evaluations,
            progress=progress,
            cancel=lambda: time.monotonic() > deadline or bool(cancel and cancel()),
        )
    else:
        own = [plan for plan in map(space.plan, starts) if plan is not None]
        found = as_mps(
            space.slots,
            NoisyCost(costs.score, costs.days, costs.stride, _caution(days)),
            budget=work.days,
            starts=np.vstack([*own, seed_plans(space)]),
            seed=seed,
            time_limit=time_limit and max(1e-6, deadline - time.monotonic()),
            progress=progress,
            cancel=cancel,
        )
    schedule = space.schedule(found.solution, "Best found")
    simulation = simulate(
        clinic, schedule, days=days, seed=seed, engine=engine, jobs=jobs, cancel=_soon_after(cancel)
    )
    return Optimization(
        simulation,
        method,
        effort,
        found.evaluations,
        costs.simulated_days,
        found.history,
        found.slot_weights,
        stopped=found.cancelled and bool(cancel and cancel()),
    )


def _caution(fresh_days: int) -> float:
    """The margin to spare: 2 standard errors for the fresh days' bound, and 1.5 for luck."""
    return 3.5 / math.sqrt(fresh_days)


def _soon_after(cancel: Cancel | None) -> Cancel:
    """After a stop, the fresh days get a moment more, so that the figures mean something."""
    deadline = time.monotonic() + _SECONDS_AFTER_STOP
    return lambda: bool(cancel and time.monotonic() > deadline and cancel())
