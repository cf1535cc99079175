"""What changes between two results, in minutes, told so that no gain hides a loss.

The mean wait, the finish and overtime are always told. Anything else is told if it got worse.
"""

import math
from collections.abc import Callable, Iterable, Iterator, Mapping
from typing import Literal, NamedTuple

from clinic_scheduler.present.formats import counted, listed, minutes
from clinic_scheduler.present.measures import FINISH
from clinic_scheduler.studies.noticeable import NOTICEABLE, WORTH_CLAIMING, noticeable_wait
from simulation.results.measures import Results, Waits

_NOTICEABLE_IDLE = 5
"""Minutes by which all staff's idle time, which runs to hours, must grow to be told."""
_SHARE_OF_IDLE = 0.01
"""It must grow by this share of itself too."""
_NOTICEABLE_LATE = 2
"""The least in minutes for the end of a late day, which is known only to the minute."""

Verdict = Literal["better", "same", "unclear", "worse"]
"""A change is the "same" if it is too small to matter, and "unclear" if it may be luck."""


class Change(NamedTuple):
    """One figure's change, in `words` that follow a subject: "cuts the mean wait from…".

    Where it is neither better nor worse they only name it: "the mean wait (9.2 minutes)".
    """

    verdict: Verdict
    words: str


def effect(old: Results, new: Results) -> str:
    """What going from `old` to `new` does, in words that follow a subject, with no full stop.

    Example:
        >>> f"A third nurse {effect(today, with_three)}."
        'A third nurse cuts the mean wait from 9.7 to 6.1 minutes and …, but raises staff overtime…'
    """
    found = changes(old, new)
    is_hollow = _wait_verdict(old.waits.mean, new.waits.mean) == "better" and _longer_visit(
        old, new
    )
    return told(found) + "; a shorter wait within a longer visit is no gain" * is_hollow


def told(found: Iterable[Change]) -> str:
    """Changes in one run of words: the gains, what stays, and then "but" and the losses."""
    words: dict[Verdict, list[str]] = {"better": [], "same": [], "unclear": [], "worse": []}
    for change in found:
        words[change.verdict].append(change.words)
    level = []
    if words["same"]:
        level.append(f"leaves {listed(words['same'])} about the same")
    if words["unclear"]:
        level.append(f"makes no clear difference to {listed(words['unclear'], 'or')}")
    if words["better"] and words["worse"]:
        return f"{listed([*words['better'], *level])}, but {listed(words['worse'])}"
    return listed([*words["better"], *words["worse"], *level])


def changes(old: Results, new: Results) -> list[Change]:
    """The three leading figures, and then every other that got worse."""
    return [*_leading(old, new), *(Change("worse", words) for words in other_losses(old, new))]


def _verdict(old: float, new: float, gain: float, loss: float = NOTICEABLE) -> Verdict:
    """The figure must fall by `gain` to be better, and rise by `loss` to be worse."""
    return "better" if old - new >= gain else "worse" if new - old >= loss else "same"


def _wait_verdict(old: float, new: float) -> Verdict:
    return _verdict(old, new, noticeable_wait(old, new), noticeable_wait(old, new))


def _from_to(old: float, new: float) -> str:
    return f"from {minutes(old)} to {minutes(new)} minutes"


def in_minutes(
    what: str, old: float, new: float, after: str = "", verdict: Verdict | None = None
) -> Change:
    """The change in a length of time, judged by its size unless a `verdict` is given."""
    verdict = verdict or _verdict(old, new, WORTH_CLAIMING)
    if verdict in ("better", "worse"):
        verb = "cuts" if verdict == "better" else "raises"
        return Change(verdict, f"{verb} {what} {_from_to(old, new)}{after}")
    was = f", against {minutes(old)}" * (minutes(old) != minutes(new))
    return Change(verdict, f"{what} ({minutes(new)} minutes{after}{was})")


def on_the_clock(what: str, old: float, new: float, verdict: Verdict | None = None) -> Change:
    """The change in a time of day. Otherwise as `in_minutes`."""
    before, after = FINISH.figure(old), FINISH.figure(new)
    verdict = verdict or ("same" if before == after else _verdict(old, new, WORTH_CLAIMING))
    if verdict == "better":
        return Change(verdict, f"brings {what} forward from {before} to {after}")
    if verdict == "worse":
        return Change(verdict, f"delays {what} from {before} to {after}")
    return Change(verdict, f"{what} ({after}{f', against {before}' * (before != after)})")


def in_wait(
    what: str, old: float, new: float, after: str = "", verdict: Verdict | None = None
) -> Change:
    """The change in a mean wait, in which less than a minute can matter."""
    return in_minutes(what, old, new, after, verdict or _wait_verdict(old, new))


def _leading(old: Results, new: Results) -> Iterator[Change]:
    if old.waits.patients and new.waits.patients:
        what = "booked patients' mean wait" if new.walk_in_waits else "the mean wait"
        yield in_wait(what, old.waits.mean, new.waits.mean, _if_chance(old, new))
        walk_ins = in_minutes("walk-ins' mean wait", old.mean_walk_in_wait, new.mean_walk_in_wait)
        if new.walk_in_waits and walk_ins.verdict == "better":  # A loss is among the others.
            yield walk_ins
    elif old.walk_in_waits and new.walk_in_waits:
        yield in_wait("walk-ins' mean wait", old.mean_walk_in_wait, new.mean_walk_in_wait)
    yield on_the_clock("the finish", old.finish.mean, new.finish.mean)
    yield in_minutes("staff overtime", old.total_overtime, new.total_overtime, " a day")


def _if_chance(old: Results, new: Results) -> str:
    """Too few days to tell. Shared days make the true margin smaller, so this errs to doubt."""
    margin = math.hypot(old.mean_wait.margin, new.mean_wait.margin)
    doubtful = margin > max(NOTICEABLE, abs(new.waits.mean - old.waits.mean))
    changed = _wait_verdict(old.waits.mean, new.waits.mean) != "same"
    return " (which may be chance)" * (doubtful and changed)


def _longer_visit(old: Results, new: Results) -> bool:
    return bool(old.waits.patients) and new.waits.visit - old.waits.visit >= NOTICEABLE


def other_losses(old: Results, new: Results) -> Iterator[str]:
    """Whatever got worse besides the three leading figures, in words that follow a subject."""
    if _longer_visit(old, new):
        yield f"lengthens the mean visit {_from_to(old.waits.visit, new.waits.visit)}"
    if old.worst_placed and new.worst_placed:
        worst = old.worst_placed[1].mean, new.worst_placed[1].mean
        yield from _if_raised("the worst-placed appointment's wait", *worst)
    yield from _walk_ins_losses(old, new)
    # Where everybody waits longer, the mean has said so. These are those who bear the brunt.
    least = NOTICEABLE + 2 * max(0, new.waits.mean - old.waits.mean)
    if old.waits.patients and new.waits.p90 - old.waits.p90 >= least:
        yield from _if_raised("the wait that 9 in 10 stay within", old.waits.p90, new.waits.p90)
    providers = old.waits_by_provider, new.waits_by_provider
    yield from _worst_group(*providers, "{}'s patients".format, "other provider", least)
    types = old.waits_by_type, new.waits_by_type
    yield from _worst_group(*types, _patients_of, "other type", least)
    if new.days > 1 and new.finish.p90 - old.finish.p90 >= _delay(old, new) + _NOTICEABLE_LATE:
        yield on_the_clock(
            "the time by which 9 days in 10 end", old.finish.p90, new.finish.p90
        ).words
    yield from _later_providers(old, new)
    yield from _if_raised("time past patients' due times", old.lateness, new.lateness, " a day")
    if new.total_idle - old.total_idle >= max(_NOTICEABLE_IDLE, _SHARE_OF_IDLE * old.total_idle):
        yield from _if_raised("staff idle time", old.total_idle, new.total_idle, " a day")
    if old.promise and new.promise and old.promise.kept and not new.promise.kept:
        yield f"no longer keeps the promise that {new.promise.promise}"


def _patients_of(type_name: str) -> str:
    """A type's people, as "Follow-up patients", but never "New patient patients"."""
    if type_name.lower().endswith(("patient", "patients")):
        return f"{type_name.removesuffix('s')}s"
    return f"{type_name} patients"


def _delay(old: Results, new: Results) -> float:
    """The delay that the mean finish has told of already."""
    return max(0, new.finish.mean - old.finish.mean)


def _if_raised(what: str, old: float, new: float, after: str = "") -> Iterator[str]:
    if new - old >= NOTICEABLE:
        yield in_minutes(what, old, new, after).words


def _walk_ins_losses(old: Results, new: Results) -> Iterator[str]:
    before, after = old.walk_in_waits, new.walk_in_waits
    if len(after) > 1:
        yield from _worst_group(before, after, "{} walk-ins".format, "other type", NOTICEABLE)
    elif before and after and old.waits.patients and new.waits.patients:
        yield from _if_raised("walk-ins' mean wait", old.mean_walk_in_wait, new.mean_walk_in_wait)


def _worst_group(
    old: Mapping[str, Waits],
    new: Mapping[str, Waits],
    who: Callable[[str], str],
    other: str,
    least: float,
) -> Iterator[str]:
    """The group whose wait grew most, and how many others' grew by `least` or more."""
    growth = {n: new[n].mean - old[n].mean for n in new if n in old and old[n].patients}
    if worse := [name for name in growth if growth[name] >= least]:
        name = max(worse, key=growth.__getitem__)
        words = in_minutes(f"the wait of {who(name)}", old[name].mean, new[name].mean).words
        yield words + _and_others(len(worse) - 1, other)


def _later_providers(old: Results, new: Results) -> Iterator[str]:
    """The provider whose own day ends most later, unless the clinic's finish has said as much."""
    before, after = old.waits_by_provider, new.waits_by_provider
    delay = {name: after[name].finish - before[name].finish for name in after if name in before}
    if later := [name for name in delay if delay[name] >= _delay(old, new) + 1]:
        name = max(later, key=delay.__getitem__)
        words = on_the_clock(f"{name}'s own finish", before[name].finish, after[name].finish).words
        yield words + _and_others(len(later) - 1, "other provider")
    told = max(0, new.total_overtime - old.total_overtime)
    more = {name: after[name].overtime - before[name].overtime for name in delay}
    if longer := [name for name in more if more[name] >= told + 1]:
        name = max(longer, key=more.__getitem__)
        overtime = before[name].overtime, after[name].overtime
        words = in_minutes(f"{name}'s own overtime", *overtime, " a day").words
        yield words + _and_others(len(longer) - 1, "other provider")


def _and_others(count: int, noun: str) -> str:
    return f" (and by less for {counted(count, noun)})" if count else ""
