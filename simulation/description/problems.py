"""What is wrong with an input: the place, the cause and what to do."""

import difflib
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace

Path = tuple[str | int, ...]
"""The keys and indices that lead to a value in a clinic's data."""
Findings = Iterator[tuple[Path, str]]
"""What a check finds: for each fault, where it is and a message."""

_MOST_SHOWN = 50


@dataclass(frozen=True)
class Problem:
    """One fault in an input.

    `place` is in the user's words ("Cardiac, step 2"); `source` is the file, if any.
    """

    message: str
    place: str = ""
    path: Path = ()
    source: str = ""

    def __str__(self) -> str:
        return ": ".join(part for part in (self.source, self.place, self.message) if part)


class InputError(ValueError):
    """The user's input cannot be used. `problems` holds everything found, not just the first."""

    def __init__(self, problems: str | Iterable[Problem]) -> None:
        self.problems = (Problem(problems),) if isinstance(problems, str) else tuple(problems)
        super().__init__(self.problems)

    def within(self, source: str) -> "InputError":
        """The same problems, said to be in this file."""
        return InputError(replace(problem, source=source) for problem in self.problems)

    def __str__(self) -> str:
        lines = [str(problem) for problem in self.problems[:_MOST_SHOWN]]
        if len(self.problems) > _MOST_SHOWN:
            lines.append(f"... and {len(self.problems) - _MOST_SHOWN:,} more.")
        return "\n".join(lines)


def suggestion(word: str, known: Iterable[str]) -> str:
    """The sentence after "no such name": the nearest known one, or else those to choose from."""
    names = {name.casefold(): name for name in known}
    if close := difflib.get_close_matches(word[:200].casefold(), names, n=1):
        return f"Did you mean '{names[close[0]]}'?"
    if not names:
        return "None is defined yet."
    shown = ", ".join(f"'{name}'" for name in list(names.values())[:15])
    return f"Choose from {shown}{', ...' if len(names) > 15 else '.'}"
