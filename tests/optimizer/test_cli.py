import json
import signal
import subprocess
import sys
from dataclasses import replace

import pytest
from typer.testing import CliRunner

from optimizer.cli import app
from optimizer.d_mps.designs import DESIGNS, camel

FILES = {
    "jobs.csv": "name,duration,weight,due\n"
    "A,8,4,10\nB\x1b[2J,4,5,18\nC,1,3,8\nD,7,1,19\nE,3,2,15\n",
    "orlib.txt": "1 1 1 1 9 9\n5 2 1 1 6 2\n",
    "square.tsp": "DIMENSION: 4\nEDGE_WEIGHT_TYPE: EUC_2D\nNODE_COORD_SECTION\n"
    "1 0 0\n2 9 9\n3 0 9\n4 9 0\n",
}


@pytest.fixture
def run(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name, text in FILES.items():
        (tmp_path / name).write_text(text)
    return lambda line: CliRunner().invoke(app, line.split())


@pytest.mark.parametrize(
    ("line", "value", "solution"),
    [
        ("tsp square.tsp --evaluations 9", 36, [1, 3, 2, 4]),
        ("tsp square.tsp --published --set iterations=2", 36, [1, 3, 2, 4]),
        ("tardiness orlib.txt --size 2 --instance 2 --evaluations 9", 1, [2, 1]),
        ("tardiness jobs.csv --published --evaluations 9", 4, [3, 1, 5, 2, 4]),
    ],
)
def test_json_has_the_value_the_solution_and_the_evaluations(run, line, value, solution):
    answer = json.loads(run(f"{line} --json").stdout)
    assert (answer["value"], answer["solution"]) == (value, solution)
    assert 1 <= answer["evaluations"] < 99


def test_a_design_is_solved_through_python_m_and_a_seed_repeats(run):
    line = "design camel --seed 3 --json"
    done = subprocess.run([sys.executable, "-m", "optimizer", *line.split()], capture_output=True)
    answer = json.loads(done.stdout)
    assert answer == json.loads(run(line).stdout)
    assert answer["value"] == camel(answer["solution"]) < -1.03
    assert (answer["evaluations"], done.stderr) == (60, b"")


def test_names_are_printed_as_text(run):
    assert run("tardiness jobs.csv --evaluations 5").stdout == (
        "Weighted tardiness: 4\nOrder: C, A, E, B\\x1b[2J, D\nEvaluations: 5\n"
    )


def test_ctrl_c_prints_the_best_so_far(run, monkeypatch):
    def interrupted(point):
        signal.raise_signal(signal.SIGINT)
        return camel(point)

    monkeypatch.setitem(DESIGNS, "camel", replace(DESIGNS["camel"], cost=interrupted))
    outcome = run("design camel --json")
    answer = json.loads(outcome.stdout)
    assert (outcome.exit_code, answer["cancelled"], answer["evaluations"]) == (0, True, 1)


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("tsp nowhere.tsp", "nowhere.tsp: cannot be read"),
        ("tsp .", "cannot be read"),
        ("tsp jobs.csv", "there is no DIMENSION"),
        ("tardiness orlib.txt", "OR-Library file needs its size"),
        ("tardiness orlib.txt --size 2 --instance 3", "no instance 3; it has 2"),
        ("design bridge", "bridge"),
        ("design camel --seed -1", "Invalid value"),
        ("design camel --set batsh=2", "the parameters are cheap_points, batch"),
        ("design camel --set batch=2.5", "write batch= and a whole number"),
        ("design camel --set factor=2", "factor must be a number from 0.01 to 0.99"),
    ],
)
def test_bad_input_exits_with_2(run, line, message):
    outcome = run(line)
    assert (outcome.exit_code, outcome.stdout) == (2, "")
    assert message in outcome.stderr
