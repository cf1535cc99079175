"""A clinic file's problems in the words of the window, where nobody sees a key."""

import re

from simulation.description.problems import Problem

_KEYS = {
    "opens": "the opening time",
    "closes": "the closing time",
    "breaks": "breaks",
    "slot_minutes": "the booking grid",
    "max_per_slot": "the most patients at one time",
    "mean": "the average",
    "sd": "the standard deviation",
    "min": "the shortest time",
    "mode": "the likeliest time",
    "max": "the longest time",
    "values": "the recorded times",
    "count": "this",
    "per_hour": "the number per hour",
    "idle_cost": "the cost of idle time",
    "overtime_cost": "the cost of overtime",
    "late_cost": "the cost of being late",
    "waiting_line": "the cost of the first wait",
    "waiting_between": "the cost of waiting between steps",
    "long_wait": "a long wait",
    "window": "the booking hours",
    "during": "the hours",
    "pinned": "pinned times",
    "time": "the time",
    "name": "the name",
    "delay": "the name",
    "route": "the list of steps",
    "roles": "the list of roles",
    "patient_types": "the list of patient types",
}
_SHARES = {
    "no_show": "No-shows must be from 0 to 100%.",
    "probability": "The share must be from 0 to 100%.",
    "share": "The share must be more than 0 and less than 100%.",
}
_REWRITES = (
    (r"must be .*, not the text ''\.", "is empty. Enter a number."),
    (r"must be a number, not the text '(\d+),(\d{3})'\.", r"is unclear. Write \1\2 or \1.\2."),
    (r"not the text ", "not "),
    (r"must be 0 or more, not .*", "cannot be negative."),
    (r"'' is not a (time of day|span of time)\.", "this is empty."),
    (r"max_per_slot", _KEYS["max_per_slot"]),
    (r"^min, (mode, )?max must", "The times must"),
    (r"^(has|is) ", r"This \1 "),
)


def count_of(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def plain_words(problem: Problem) -> str:
    key = next((part for part in reversed(problem.path) if isinstance(part, str)), "")
    if key in _SHARES:
        return _SHARES[key]
    message = problem.message
    for pattern, replacement in _REWRITES:
        message = re.sub(pattern, replacement, message)
    if key in _KEYS:
        message = re.sub(rf"^'?{key}\b'?", _KEYS[key], message)
    message = message.replace("after opens", "after the opening time")
    return message[:1].upper() + message[1:]
