"""Run Clinic Scheduler from a checkout, with nothing installed but Python 3.11 or later.

    python3 run.py optimize      any arguments of the clinic-scheduler command
    python3 run.py test          the tests; further arguments go to pytest
    python3 run.py lint          ruff, mypy and import-linter
    python3 run.py benchmark     the benchmarks; further arguments choose among them

The first use of each puts what it needs into .venv, beside this file.
"""

from __future__ import annotations

import hashlib
import os
import signal
import subprocess
import sys
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parent
HOME = ROOT / ".venv"
PROGRAMS = HOME / ("Scripts" if os.name == "nt" else "bin")
PYTHON = str(PROGRAMS / "python")


def install(extra: str) -> None:
    """Skipped while pyproject.toml is as it was at the last install."""
    stamp = HOME / f"installed-{extra or 'program'}"
    wanted = hashlib.sha256((ROOT / "pyproject.toml").read_bytes() + bytes(ROOT)).hexdigest()
    if stamp.exists() and stamp.read_text() == wanted:
        return
    print(f"Setting up {HOME}. This takes a minute or two, once.", file=sys.stderr, flush=True)
    if not any(HOME.glob("installed-*")):
        venv.create(HOME, with_pip=True, symlinks=os.name != "nt")
    target = f".[{extra}]" if extra else "."
    command = [PYTHON, "-m", "pip", "install", "--quiet", "--editable", target]
    if subprocess.call(command, cwd=ROOT, stdout=sys.stderr):
        sys.exit("The set-up failed. Mend what pip says above, and run this again.")
    stamp.write_text(wanted)


def call(*command: str, folder: Path | None = ROOT) -> int:
    """Ctrl-C is left to the child, which answers it with its best result so far."""
    child = subprocess.Popen(command, cwd=folder)
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    try:
        return child.wait()
    finally:
        signal.signal(signal.SIGINT, signal.default_int_handler)


def test(arguments: list[str]) -> int:
    install("test")
    qt = subprocess.run([PYTHON, "-c", "import PySide6.QtWidgets"], capture_output=True, text=True)
    if qt.returncode:
        cause = qt.stderr.strip().splitlines()[-1]
        if os.environ.get("CI"):
            sys.exit(f"Qt does not load: {cause}")
        print(f"The window's tests are left out, as Qt does not load here: {cause}", flush=True)
        print("docs/development.md lists the system libraries that it needs.", flush=True)
        arguments = ["-p", "no:pytest-qt", "--ignore=tests/gui", *arguments]
    return call(PYTHON, "-m", "pytest", "-q", "-n", "auto", "--maxprocesses=4", *arguments)


def lint() -> int:
    install("lint")
    checks = (["ruff", "check"], ["ruff", "format", "--check"], ["mypy"], ["lint-imports"])
    return max(abs(call(str(PROGRAMS / tool), *options)) for tool, *options in checks)


def main(arguments: list[str]) -> int:
    if sys.version_info < (3, 11):  # noqa: UP036 - this script meets whatever Python is there
        sys.exit("Clinic Scheduler needs Python 3.11 or later.")
    task = arguments[0] if arguments else ""
    if task == "test":
        return test(arguments[1:])
    if task == "lint":
        return lint()
    if task == "benchmark":
        install("benchmark")
        return call(PYTHON, "-m", "benchmarks", *arguments[1:])
    install("")
    return call(PYTHON, "-m", "clinic_scheduler", *arguments, folder=None)


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
