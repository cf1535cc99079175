"""Every combination of some changes, each with its own best schedule."""

import itertools
import math
from collections.abc import Iterable, Mapping
from typing import TypeAlias, TypeVar, Unpack

from clinic_scheduler.studies.what_if.result import WhatIf
from clinic_scheduler.studies.what_if.scenario import Axes, Change, axes_of, changes_at
from clinic_scheduler.studies.what_if.sweep import Options, Sweep
from simulation.description.clinic import Clinic
from simulation.description.problems import InputError
from simulation.description.schedule import Schedule

MOST_SCENARIOS = 2_000

T = TypeVar("T")
Values: TypeAlias = Iterable[T] | T
ByName = Mapping[str, Values[T]]


def what_if(
    clinic: Clinic,
    *,
    staff: ByName[int] | None = None,
    shifts: ByName[str] | None = None,
    rooms: Values[int] | None = None,
    patients: Values[int] | ByName[int] | None = None,
    no_show: Values[float] | ByName[float] | None = None,
    service_times: Values[float] | ByName[float] | None = None,
    today: Schedule | None = None,
    **options: Unpack[Options],
) -> WhatIf:
    """Find the best schedule for every combination of the values, all on the same days.

    `staff` holds head counts by role, and `shifts` hours like "09:00-12:00+13:00-15:00" by role
    or person. `patients` and `no_show` are for all or by type; `service_times` are multiples of
    today's, for all or by role or type. Each scenario is also played with `today`'s schedule: by
    default the one saved as "Current schedule", or else the best for the clinic as it is.

    The options are `wages` (by role, a minute), `effort` ("quick" unless given), `days`, `seed`,
    `engine`, `jobs`, `executor`, `cluster` (a Dask scheduler's address), `checkpoint` (a folder,
    or False), `progress` and `cancel`. Cancelling gives the scenarios that were finished.
    """
    sweep = Sweep(clinic, options)
    axes = axes_of(
        sweep.clinic,
        staff=staff,
        shifts=shifts,
        rooms=rooms,
        patients=patients,
        no_show=no_show,
        service_times=service_times,
    )
    if not axes:
        raise InputError("Nothing is varied. Give at least one change, such as a role's staff.")
    return every_scenario(sweep, axes, today)


def size(axes: Axes) -> int:
    return math.prod(map(len, axes.values()))


def check_size(axes: Axes) -> None:
    if size(axes) > MOST_SCENARIOS:
        raise InputError(
            f"That makes {size(axes):,} scenarios, and the limit is {MOST_SCENARIOS:,}. "
            "Vary fewer things, or search for the best staffing instead."
        )


def combinations(axes: Axes) -> list[tuple[Change, ...]]:
    check_size(axes)
    return [changes_at(axes, point) for point in itertools.product(*axes.values())]


def every_scenario(sweep: Sweep, axes: Axes, today: Schedule | None) -> WhatIf:
    changes = combinations(axes)
    name = sweep.keep(today)
    sweep.expected = len(changes) + any(f.today not in values for f, values in axes.items())
    with sweep:
        baseline = sweep.baseline()
        scenarios = sweep.run(changes)
    return WhatIf.of(sweep, axes, baseline, scenarios, name)
