"""Agreement with values that were worked out apart from this program (see tests/reference)."""

import csv
import io
import json
import math
import tomllib
from pathlib import Path

import numpy as np
import pytest

from benchmarks import ciw_peer
from clinic_scheduler.bundled import examples
from simulation.description.schedule import Schedule
from simulation.description.validation import build_clinic
from simulation.simulator import Simulator

REFERENCE = Path(__file__).parents[1] / "reference"
WORKED = [
    json.loads(line)
    for folder in (REFERENCE, REFERENCE / "format-2")
    for line in (folder / "worked-days.jsonl").read_text().splitlines()
]
AVERAGES_2 = json.loads((REFERENCE / "format-2" / "averages.json").read_text())
AVERAGES = json.loads((REFERENCE / "averages.json").read_text())
DAYS = {"simpy": 600, "compiled": 200_000}
both_engines = pytest.mark.parametrize("engine", DAYS)


def example(name):
    return tomllib.loads(examples()[name.removesuffix(".toml")].read_text("utf-8"))


def schedule_of(text):
    rows = csv.DictReader(io.StringIO(text))
    return Schedule.of((row["time"], row["type"], row.get("provider", "")) for row in rows)


def flat(measures):
    singles = {key: measures[key] for key in ("cost", "waiting_line", "waiting_between")}
    by_role = {(k, role): v for k in ("idle", "overtime") for role, v in measures[k].items()}
    return singles | by_role


def measured(data, schedule, engine, days):
    results = Simulator(build_clinic(data), schedule.counts, engine=engine).results(schedule, days)
    return flat({**vars(results), "cost": results.cost.mean})


@both_engines
@pytest.mark.parametrize("case", WORKED, ids=range(len(WORKED)))
def test_worked_days(case, engine):
    found = measured(tomllib.loads(case["clinic"]), schedule_of(case["schedule"]), engine, 1)
    assert found == flat(case["expected"])


@both_engines
@pytest.mark.parametrize("case", AVERAGES, ids=lambda case: case["schedule"])
def test_averages(case, engine):
    schedule = schedule_of((REFERENCE / case["schedule"]).read_text())
    found = measured(example(case["clinic"]), schedule, engine, DAYS[engine])
    for key, sd in flat(case["sd"]).items():
        error = sd * math.sqrt(1 / DAYS[engine] + 1 / 1_000_000)
        assert found[key] == pytest.approx(flat(case["mean"])[key], abs=4 * error + 0.005), key


@pytest.mark.parametrize(("engine", "days"), [("simpy", 150), ("compiled", 40_000)])
@pytest.mark.parametrize("file", AVERAGES_2)
def test_averages_of_format_2(file, engine, days):
    clinic, expected = build_clinic(example(file.split(".")[0])), AVERAGES_2[file]
    schedule = schedule_of((REFERENCE / "format-2" / file).read_text())
    assert clinic.schedules == (schedule.named("Current schedule"),)
    results = Simulator(clinic, engine=engine).results(schedule, days)
    found = {**vars(results), "cost": results.cost.mean, "finish": results.finish.mean}
    found |= {f"{k} {role}": v for k in ("idle", "overtime") for role, v in found[k].items()}
    for key, (mean, sd) in expected["mean and sd"].items():
        error = sd * math.sqrt(1 / days + 1 / expected["days"])
        assert found[key] == pytest.approx(mean, abs=4 * error + 0.005), key


def test_primary_care_has_its_published_visit():
    clinic = build_clinic(example("primary-care"))
    visit = Simulator(clinic).results(clinic.schedules[0], 20_000).waits.visit
    assert visit == pytest.approx(27.3, abs=0.5)


@pytest.mark.parametrize(("engine", "days"), [("simpy", 2_000), ("compiled", 1_000_000)])
@pytest.mark.parametrize(
    ("weight", "minutes", "exact"),
    [
        (0.5, "0 0 15 30 50 70 90 110 130 145", (238.113, 21.856, 7.989, 25.588)),
        (1, "0 5 25 45 65 85 110 130 150 170", (179.078, 36.694, 9.596, 36.832)),
        (2, "0 10 30 50 75 100 125 150 175 195", (138.176, 54.019, 12.607, 54.116)),
        (10, "0 15 40 70 100 130 160 190 215 235", (88.644, 88.581, 29.792, 146.001)),
    ],
)
def test_one_doctor_against_a_markov_chain(weight, minutes, exact, engine, days):
    data = example("single-doctor")
    data["costs"]["waiting_line"] = weight / 9
    schedule = Schedule.of((480 + int(minute), "Patient") for minute in minutes.split())
    results = Simulator(build_clinic(data), engine=engine).results(schedule, days)
    causes = results.cost_by_cause
    estimates = causes["waiting_line"], causes["idle"], causes["overtime"], results.cost
    for estimate, rate, value in zip(estimates, (weight / 9, 0.2, 1, 1), exact, strict=True):
        assert estimate.mean == pytest.approx(rate * value, abs=2 * estimate.margin + 0.001)


def test_simpy_agrees_with_ciw_on_constant_staffing():
    data = example("pac-winnipeg")
    del data["arrivals"], data["day"]["breaks"]
    data["roles"][0]["staff"].pop()
    clinic, days = build_clinic(data), 1_200
    schedule = schedule_of((REFERENCE / "pac-winnipeg.best-known.csv").read_text())
    # Patients come seconds apart, as Ciw breaks ties at random where we go by rank.
    schedule = Schedule.of((a.time + n / 60, a.type) for n, a in enumerate(schedule.appointments))
    ours = Simulator(clinic, engine="simpy").results(schedule, days)
    theirs = np.array(ciw_peer.play(ciw_peer.network(clinic, schedule), days))
    found = np.array([ours.waiting_line + ours.waiting_between, ours.finish.mean])
    assert (abs(found - theirs.mean(axis=0)) < 4 * theirs.std(axis=0) * math.sqrt(2 / days)).all()


@pytest.mark.parametrize("queue_order", ["arrival", "appointment"])
def test_a_long_day_of_walk_ins_has_the_erlang_c_wait(queue_order):
    servers, per_minute, service = 3, 3, 0.7
    load = per_minute * service
    queued = load**servers / math.factorial(servers) * servers / (servers - load)
    chance = queued / (sum(load**n / math.factorial(n) for n in range(servers)) + queued)
    staff = [{"name": str(n), "shifts": ["00:00-24:00"]} for n in range(servers)]
    step = {"role": "Doctor", "distribution": "erlang", "mean": service, "k": 1}
    walk_ins = [{"per_hour": per_minute * 60}]
    clinic = build_clinic(
        {
            "day": {"opens": "00:00", "closes": "24:00", "queue_order": queue_order},
            "measures": {"long_wait": 1},
            "roles": [{"name": "Doctor", "idle_cost": 1, "staff": staff}],
            "patient_types": [{"name": "W", "count": 0, "walk_ins": walk_ins, "route": [step]}],
        }
    )
    waits = Simulator(clinic).results(Schedule.of([]), 1_000).walk_in_waits["W"]
    drain = (servers - load) / service
    assert waits.patients == pytest.approx(per_minute * 1440, rel=0.002)
    assert waits.mean == pytest.approx(chance / drain, rel=0.025)
    assert waits.long_share == pytest.approx(chance * math.exp(-drain), rel=0.035)
    assert waits.p90 == pytest.approx(math.log(chance / 0.1) / drain, abs=0.125)
