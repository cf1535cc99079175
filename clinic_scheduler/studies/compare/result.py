"""What a comparison found."""

from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

from clinic_scheduler.present.json import estimate_json, schedule_json
from clinic_scheduler.present.readable import in_unit
from clinic_scheduler.studies.compare.candidates import Kind
from clinic_scheduler.studies.difference import Difference, money
from clinic_scheduler.studies.paired import (
    difference_columns,
    difference_json,
    in_brief,
    measures,
    paired,
)
from clinic_scheduler.studies.rules import Rule
from clinic_scheduler.studies.settings import Effort, EngineName
from simulation.description.booking import count_warnings
from simulation.description.clinic import Clinic
from simulation.description.problems import InputError, suggestion
from simulation.description.schedule import Schedule
from simulation.results.estimates import Estimate
from simulation.results.measures import Results

if TYPE_CHECKING:
    from matplotlib.figure import Figure
    from pandas import DataFrame


@dataclass(frozen=True)
class ComparedSchedule:
    """One schedule on the fresh days. `breaches` says where it breaks the grid or limits.

    `waiting_price` is the multiple of the clinic's waiting costs that a point of the trade-off
    curve was sought for. Its `results` are at the clinic's own prices, like all others.
    """

    name: str
    kind: Kind
    schedule: Schedule = field(repr=False)
    results: Results = field(repr=False)
    rule: Rule | None = None
    exact: bool = False
    breaches: tuple[str, ...] = ()
    waiting_price: float | None = None

    @property
    def cost(self) -> Estimate:
        return self.results.cost

    @property
    def staff_cost(self) -> float:
        """Of idle time and overtime, a day."""
        causes = self.results.cost_by_cause
        return causes["idle"].mean + causes["overtime"].mean


@dataclass(frozen=True)
class Comparison:
    """`entries` come cheapest first. `curve` is empty unless the trade-off was asked for."""

    clinic: Clinic = field(repr=False)
    entries: tuple[ComparedSchedule, ...] = field(repr=False)
    days: int
    seed: int
    engine: EngineName
    effort: Effort
    curve: tuple[ComparedSchedule, ...] = field(default=(), repr=False)
    stopped: bool = False

    def __getitem__(self, name: str) -> ComparedSchedule:
        named = {entry.name: entry for entry in (*self.entries, *self.curve)}
        if name not in named:
            raise InputError(f"No schedule '{name}'. {suggestion(str(name), named)}")
        return named[name]

    @property
    def reference(self) -> ComparedSchedule:
        """What the others are set against: `as-mps` if it ran, and else the cheapest."""
        searched = (e for e in self.entries if e.kind == "search" and e.name == "as-mps")
        return next(searched, self.entries[0])

    def difference(
        self, before: str | ComparedSchedule, after: str | ComparedSchedule
    ) -> Difference:
        """The paired saving of going from one entry to another."""
        old, new = (self[e] if isinstance(e, str) else e for e in (before, after))
        return paired(old.results, new.results, self.clinic.costs.currency)

    @property
    def leaders(self) -> tuple[ComparedSchedule, ...]:
        """The entries, with each classic rule only in its best order of patients.

        That is the cheapest order that keeps the promise, or else the cheapest.
        """
        first: dict[object, ComparedSchedule] = {}
        for entry in sorted(self.entries, key=_breaks_promise):
            family = entry.rule and entry.kind != "set" and entry.rule.family
            first.setdefault((family or entry.name, entry.kind, entry.exact), entry)
        names = {entry.name for entry in first.values()}
        return tuple(entry for entry in self.entries if entry.name in names)

    @property
    def sentences(self) -> tuple[str, ...]:
        """The reference against the best bookable rule, and against the user's own schedules."""
        best = self.reference
        rules = [entry for entry in self.entries if entry.rule and not entry.exact]
        keeping = [e for e in rules if not _breaks_promise(e)]
        which = " that keeps the promise" if keeping and self.clinic.promise else ""
        others = [(e, f"the best rule{which}, {e.name}") for e in (keeping or rules)[:1]]
        others += [(e, self._own_name(e)) for e in self.entries if e.kind.startswith("own")]
        subject = "The search's schedule (as-mps)" if best.name == "as-mps" else best.name
        return tuple(
            self.difference(other, best).sentence(subject, name)
            for other, name in others
            if other is not best
        )

    def _own_name(self, entry: ComparedSchedule) -> str:
        """A sentence may be forwarded without the warning that the two are not like for like."""
        unlike = count_warnings(self.clinic, entry.schedule)
        return f"'{entry.name}'" + ", which books other numbers of patients" * bool(unlike)

    @property
    def warnings(self) -> tuple[str, ...]:
        notes = [
            f"{entry.name}: {warning}"
            for entry in self.entries
            for warning in count_warnings(self.clinic, entry.schedule)
        ]
        if (promise := self.reference.results.promise) and not promise.kept:
            notes.append(f"{self.reference.name}: {promise}")
        if self.days == 1:
            notes.append("One day cannot show how uncertain the figures are. Simulate more days.")
        if self.stopped:
            notes.append("The comparison was stopped early. Only what was finished is shown.")
        return tuple(notes)

    def _against_reference(self, entry: ComparedSchedule) -> Difference | None:
        return None if entry is self.reference else self.difference(self.reference, entry)

    def _facts(self, entry: ComparedSchedule) -> dict[str, Any]:
        rule = entry.rule
        return {
            "name": entry.name,
            "kind": entry.kind,
            "family": rule and rule.family,
            "order": rule and rule.order,
            "exact": entry.exact,
            **measures(entry.results),
            "staff_cost": entry.staff_cost,
        }

    def to_frame(self) -> "DataFrame":
        """A row for each entry, then each point of the curve. See docs/compare.md."""
        from pandas import DataFrame

        return DataFrame(
            {
                "name": entry.name,
                "cost": entry.cost.mean,
                "cost_low": entry.cost.low,
                "cost_high": entry.cost.high,
                **difference_columns(self._against_reference(entry)),
                **self._facts(entry),
                "settings": entry.rule and entry.rule.describe(),
                "breaches": " ".join(entry.breaches),
            }
            for entry in (*self.entries, *self.curve)
        )

    def summary(self, entries: tuple[ComparedSchedule, ...]) -> "DataFrame":
        """These entries under plain headings, without the columns that would be empty."""
        from pandas import DataFrame

        def row(entry: ComparedSchedule) -> dict[str, Any]:
            difference, facts = self._against_reference(entry), measures(entry.results)
            return {
                "Schedule": entry.name,
                in_unit("Cost a day", self.clinic.costs.currency): entry.cost.mean,
                f"Against {self.reference.name}": in_brief(difference) if difference else "",
                "Mean wait (min)": facts["mean_wait"],
                "Idle (min)": facts["idle_minutes"],
                "Overtime (min)": facts["overtime_minutes"],
                "Promise kept": facts["promise_kept"],
                "Setting": entry.rule.describe() if entry.rule and entry.kind != "set" else None,
                "Breaks the limits": breaches_in_brief(entry) or None,
            }

        return DataFrame(map(row, entries)).dropna(axis="columns", how="all")

    def describe(self, entry: ComparedSchedule) -> str:
        """One entry's figures in words."""
        currency, check = self.clinic.costs.currency, entry.results.promise
        promise = f" It {'keeps' if check.kept else 'breaks'} the promise." if check else ""
        return (
            f"Patients wait {entry.results.waits.mean:.1f} minutes on average. Staff idle time "
            f"and overtime cost {money(entry.staff_cost, currency)} a day, and everything "
            f"together {money(entry.cost.mean, currency)}.{promise}"
        )

    def chart(self, *, dark: bool = False) -> "Figure":
        """Patients' waiting against staff idle time and overtime, each schedule a point."""
        from clinic_scheduler.present.charts.compare import trade_off

        return trade_off(self, dark=dark)

    def to_json(self) -> dict[str, Any]:
        """What `--json` prints. It holds no patient's label."""

        def item(entry: ComparedSchedule) -> dict[str, Any]:
            rule = entry.rule
            return {
                **self._facts(entry),
                "cost": estimate_json(entry.cost),
                "difference": difference_json(self._against_reference(entry)),
                "settings": rule and {**rule.settings, "restart": rule.restart},
                "breaches": list(entry.breaches),
                "schedule": schedule_json(self.clinic, entry.schedule),
            }

        return {
            "schedules": [item(entry) for entry in self.entries],
            "reference": self.reference.name,
            "trade_off": [{**item(e), "waiting_price": e.waiting_price} for e in self.curve],
            "sentences": list(self.sentences),
            "currency": self.clinic.costs.currency,
            "days": self.days,
            "seed": self.seed,
            "engine": self.engine,
            "effort": self.effort,
            "stopped": self.stopped,
            "warnings": list(self.warnings),
        }


def _breaks_promise(entry: ComparedSchedule) -> bool:
    return bool(entry.results.promise and not entry.results.promise.kept)


def whose_waits(clinic: Clinic) -> list[str]:
    """A note for a clinic with walk-ins, and else none."""
    if not any(kind.walk_ins for kind in clinic.patient_types):
        return []
    return ["The waits shown are booked patients'. Walk-ins' waiting counts in the cost."]


def breaches_in_brief(entry: ComparedSchedule) -> str:
    more = len(entry.breaches) - 1
    return " ".join(entry.breaches[:1]) + (f" And {more} more." if more > 0 else "")
