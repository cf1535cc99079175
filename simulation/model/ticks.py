"""Both engines count whole microseconds, so that times which tie on paper tie in the model."""

TICKS = 60_000_000
"""Ticks in a minute."""
NEVER = 1 << 48
"""Later than anything in a day; `limits.WORK_MINUTES` keeps every day far short of it."""
ABSENT = NEVER + 1
"""The time of an arrival or a call that does not happen."""
