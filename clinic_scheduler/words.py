"""The few turns of phrase that every layer's messages share. Light to import."""


def counted(count: int, noun: str) -> str:
    """A number with its noun, as "1 day" or "20,000 days"."""
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def twelve_hour(time: str) -> str:
    """A time such as "13:30" on the twelve-hour clock, as "1:30 PM"."""
    hour, _, rest = time.partition(":")
    return f"{int(hour) % 12 or 12}:{rest} {'AM' if int(hour) % 24 < 12 else 'PM'}"
