"""A format 1 clinic gives the very figures that it gave in the release that saved it."""

import json
from pathlib import Path

import pytest

import clinic_scheduler as cs
from tests.released.promises import within

HERE = Path(__file__).parent
FIGURES = json.loads((HERE.parent / "reference" / "seeded.json").read_text())


@pytest.mark.parametrize("case", FIGURES)
def test_figures_are_as_released(case):
    name, engine = case.split()
    clinic = cs.load_clinic(HERE / "b6707f4" / f"{name}.toml")
    schedule = cs.load_schedule(HERE / "b6707f4" / f"{name}.csv", clinic)
    days = {"compiled": 2000, "simpy": 40}[engine]
    now = cs.simulate(clinic, schedule, days=days, seed=12, engine=engine, jobs=1).to_json()
    assert [key for key, old in FIGURES[case].items() if not within(old, now[key])] == []
