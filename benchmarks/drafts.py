"""How well, and how quickly, a clinic is drafted from its visit log."""

import datetime
import tempfile
from itertools import count, islice
from pathlib import Path

import clinic_scheduler as cs
from benchmarks import table
from benchmarks.records import COMMAND, measure
from benchmarks.visit_logs import each_day, mean_wait, played, rows_of, write_log
from clinic_scheduler.studies.check.waits import is_close


def simulated_wait(clinic: cs.Clinic, days: int = 2_000) -> float:
    """The booked patients' mean wait under the clinic's own schedule, over its week."""
    plans = list(each_day(clinic).values())[: None if clinic.weekdays else 1]
    waits = [cs.simulate(day, schedule, days=days).results.waits for day, schedule in plans]
    return sum(w.mean * w.patients for w in waits) / sum(w.patients for w in waits)


def accuracy(runs: int = 3) -> None:
    """Each example's draft from 60 days: its mean wait beside the log's."""
    table.heading(
        "Example", "Log's wait", "Draft's wait", "Step that the check names", "With its offer"
    )
    with tempfile.TemporaryDirectory() as folder:
        for name, path in cs.examples().items():
            recorded, drafted, steps, mended = [], [], [], []
            for seed in range(1, runs + 1):
                days = played(cs.load_clinic(path), seed=seed)
                log = write_log(Path(folder, "log.csv"), rows_of(days))
                clinic = cs.draft(log).clinic
                recorded.append(mean_wait(days))
                drafted.append(simulated_wait(clinic))
                if not is_close(recorded[-1], drafted[-1]):
                    checked = cs.check(clinic, log)
                    steps.append(checked.step or "none")
                    mended.append(simulated_wait(checked.offer.clinic if checked.offer else clinic))
            waits = [", ".join(f"{x:.1f}" for x in each) for each in (recorded, drafted, mended)]
            table.row(name, *waits[:2], ", ".join(dict.fromkeys(steps)), waits[2])


def speed(runs: int = 2) -> None:
    """`draft` beside `fit` on 500,000 rows, in CPU time of a fresh process."""
    some = list(rows_of(played(cs.load_clinic(cs.examples()["two-doctors"]))))
    rows = (
        row | {"Date": str(datetime.date.fromisoformat(row["Date"]) + datetime.timedelta(84 * n))}
        for n in count()
        for row in some
    )
    table.heading("fit (s)", "draft (s)", "Ratio")
    with tempfile.TemporaryDirectory() as folder:
        log = write_log(Path(folder, "log.csv"), islice(rows, 500_000))
        for _ in range(runs):
            fit = measure(COMMAND, "fit", log)[0]
            draft = measure(COMMAND, "draft", log, "--output", Path(folder, "clinic.toml"))[0]
            table.row(f"{fit:.1f}", f"{draft:.1f}", f"{draft / fit:.2f}")
