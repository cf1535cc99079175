"""The rows of the compiled engine's tables. Times are ticks.

Each row has fixed facts first, and then the state of the day in play. A pair of fields such as
`first_cell` and `stop_cell` is a run of rows in another table, up to but not including the stop.
"""

from typing import Any

import numpy as np

_WHOLE, _REAL = "i8", "f8"
_INDEX = "u4"
"""Unsigned, which spares Numba's test for counting from the end."""

NONE = -1
"""No cell, person or item."""
LAST_PATIENT, ROLE_DONE, SHIFT_END = range(3)
"""The choices of `idle_until`."""


def _row(**fields: str) -> np.dtype[Any]:
    return np.dtype(list(fields.items()), align=True)


DAY = _row(
    opens=_WHOLE,
    rooms=_WHOLE,
    booked=_WHOLE,
    covered=_WHOLE,
    promised_wait=_WHOLE,
    allowed_share=_REAL,
    queue_by_appointment=_WHOLE,
    line_from_appointment=_WHOLE,
    between_from_appointment=_WHOLE,
    idle_until=_WHOLE,
    first_takes_line=_WHOLE,  # The lines for `takes` run from here to the last.
    now=_WHOLE,
    period=_WHOLE,
    events=_WHOLE,  # How many are in the heap.
    awake=_WHOLE,  # How many lines are awake.
    queued=_WHOLE,  # How many cells are in lines.
    free_rooms=_WHOLE,
    to_leave=_WHOLE,  # Patients who have not left yet, those still to come included.
    last_left=_WHOLE,
    keeping=_WHOLE,  # Whether anybody is in `Tables.kept`.
    stock_changed=_WHOLE,  # Whether the lines for `takes` are worth a look.
)
"""The single row of `DayModel`'s settings, and the counters of the general path."""

ROLE = _row(
    first_member=_INDEX,
    stop_member=_INDEX,
    first_line=_INDEX,  # In `Tables.numbers`: the lines of the pools that hold the role.
    stop_line=_INDEX,
    until=_WHOLE,  # Before this, the `Tables.ready` times of all its members hold good.
)

SPAN = _row(start=_WHOLE, end=_WHOLE)

MEMBER = _row(
    role=_INDEX,
    pace=_REAL,
    idle_cost=_REAL,
    overtime_cost=_REAL,
    first_span=_INDEX,
    stop_span=_INDEX,  # The span here follows the duty: all time for whoever stays, else none.
    duty_end=_WHOLE,
    first_absence=_INDEX,
    stop_absence=_INDEX,
    span=_INDEX,  # The span that the quick path has reached.
    absence=_INDEX,  # The next call to answer.
    until=_WHOLE,  # On the quick path, they can start from their `Tables.ready` up to this.
    on_duty_until=_WHOLE,  # From the end of their last service, they are on duty up to this.
    free_at=_WHOLE,  # The end of their latest service or absence.
    last_end=_WHOLE,  # The end of their latest service.
    serving=_WHOLE,
    not_idle=_WHOLE,  # Serving on duty, while idle time counts.
    into_breaks=_WHOLE,  # Serving off duty, before their duty ends.
    teammate=_WHOLE,  # The next person in the same activity, or NONE.
)

PATIENT = _row(
    first_cell=_INDEX,
    stop_step=_INDEX,  # The cells of cleanings follow those of the steps.
    priority=_WHOLE,
    due=_WHOLE,
    line_cost=_REAL,
    between_cost=_REAL,
    late_cost=_REAL,
    cell=_INDEX,  # The step that they have reached.
    rank=_WHOLE,
    provider=_WHOLE,
    appointment=_WHOLE,
    arrives=_WHOLE,
    first_start=_WHOLE,
    between_from=_WHOLE,  # Earlier minutes between steps are no waiting.
    waiting_between=_WHOLE,
    leaves=_WHOLE,  # The end of their latest own step.
    held_up=_WHOLE,  # Whether their step waits for background steps to end.
)

ACTIVITY = _row(
    background=_WHOLE,
    cleans=_WHOLE,  # An item, or NONE.
    people=_WHOLE,  # How many places it has.
    first_place=_INDEX,
    stop_place=_INDEX,
    first_release=_INDEX,
    stop_release=_INDEX,
    # These four are runs of `Tables.numbers`: items, or activities by their place in the route.
    first_equipment=_INDEX,
    stop_equipment=_INDEX,
    first_take=_INDEX,
    stop_take=_INDEX,
    first_after=_INDEX,
    stop_after=_INDEX,
    first_same_lead=_INDEX,
    stop_same_lead=_INDEX,
    takes_line=_WHOLE,
)

PLACE = _row(for_provider=_WHOLE, first_group=_INDEX, stop_group=_INDEX, line=_WHOLE)
"""A place's pool is a run of groups. Its `line` holds those who wait for one person of the pool."""

GROUP = _row(word=_INDEX, members=_WHOLE, shift=_WHOLE)
"""Candidates, as the bits `members` of one `word` of a set of people.

A person's number plus `shift` is their column in `Tables.cutoffs`.
"""

RELEASE = _row(item=_WHOLE, taken_at=_INDEX, cleaning=_WHOLE)

ITEM = _row(count=_WHOLE, spare=_WHOLE, in_use=_WHOLE, none_spare=_WHOLE)

CELL = _row(
    activity=_INDEX,
    column=_INDEX,
    role=_WHOLE,  # Of the lead, or NONE for a delay.
    precedence=_WHOLE,  # Lines are in order of this, then of `joined`, then of the cell's number.
    joined=_WHOLE,  # A key of the time of joining and the patient's rank.
    ahead=_WHOLE,  # The neighbours in its line, or NONE.
    behind=_WHOLE,
    same_lead=_WHOLE,  # Who must lead it as they led before, or NONE.
    lead=_WHOLE,
    start=_WHOLE,
    end=_WHOLE,  # NEVER while it waits, and -NEVER once its end has been dealt with.
)
"""One patient's activity."""

LINE = _row(
    head=_WHOLE,
    tail=_WHOLE,
    awake=_WHOLE,  # Whether it is listed in `Tables.awake`.
    turn=_WHOLE,  # The cell that is next to be tried at this instant, or NONE.
)
"""A queue, of cells that are linked in order."""
