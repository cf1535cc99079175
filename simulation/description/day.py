"""What holds for the whole clinic: its hours, punctuality, prices and service promise."""

from itertools import pairwise
from typing import Annotated, Literal

from pydantic import Field

from simulation.description import limits
from simulation.description.clock import Span, subtract
from simulation.description.fields import (
    Clock,
    ClosingClock,
    Description,
    Flag,
    Minutes,
    Number,
    Periods,
    PositiveMinutes,
    Rate,
    Text,
    Whole,
)

Places = Annotated[Whole, Field(ge=1, le=1_000_000)]


class Day(Description):
    """Opening hours, the booking grid, and the rules of every queue."""

    opens: Clock
    closes: ClosingClock
    breaks: Periods = ()
    slot_minutes: Annotated[Whole, Field(ge=1, le=limits.MINUTES)] = 15
    restart_grid: Flag = False
    max_per_slot: Places | None = None
    max_overlap: Places | None = None
    rooms: Places | None = None
    queue_order: Literal["arrival", "appointment"] = "arrival"
    finish_session: Flag = False

    @property
    def open_spans(self) -> tuple[Span, ...]:
        """The opening hours less the breaks."""
        return subtract([Span(self.opens, self.closes)], self.breaks)

    @property
    def grid(self) -> tuple[int, ...]:
        """Every step of the booking grid, those in breaks included."""
        restarts = [span.start for span in self.open_spans] if self.restart_grid else []
        parts = pairwise([self.opens, *restarts, self.closes])
        return tuple(time for start, end in parts for time in range(start, end, self.slot_minutes))

    @property
    def slots(self) -> tuple[int, ...]:
        """The steps of the grid at which patients may be booked."""
        return tuple(time for time in self.grid if not any(b.holds(time) for b in self.breaks))


class Arrivals(Description):
    """Punctuality: arrival minus appointment, normally distributed. Negative is early."""

    mean: Annotated[Number, Field(ge=-limits.MINUTES, le=limits.MINUTES)] = 0
    sd: Minutes = 0


class Costs(Description):
    """What a minute of waiting costs, and which minutes count as waiting or as idle."""

    currency: Text = "$"
    waiting_line: Rate = 1
    waiting_between: Rate = 2
    wait_from: Literal["appointment", "arrival", "mixed"] = "mixed"
    idle_until: Literal["last_patient", "role_done", "shift_end"] = "last_patient"


class Promise(Description):
    """A service level: `share` of the visits that it `covers` wait under `minutes` in all."""

    share: Annotated[Number, Field(gt=0, lt=1)]
    minutes: PositiveMinutes
    covers: Literal["booked", "all"] = "booked"

    def __str__(self) -> str:
        whom = "booked patients" if self.covers == "booked" else "booked and walk-in patients"
        return f"{self.share * 100:g}% of {whom} wait under {self.minutes:g} minutes"


class Measures(Description):
    """Settings that change what is reported, and nothing in the day."""

    long_wait: PositiveMinutes | None = None
