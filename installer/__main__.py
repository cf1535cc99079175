"""`python -m installer [STEP ...]`. It needs only Python 3.11, and NSIS for the setup file."""

import argparse
import subprocess
import sys
import time

from installer import check, freeze, package, trial
from installer.places import ON_WINDOWS, frozen_folder

_STEPS = {
    "freeze": freeze.freeze,
    "check": lambda: check.check_program(frozen_folder()),
    "package": package.package,
    "trial": trial.trial,
}


def main() -> None:
    """Run the steps that the command line names, or the usual ones."""
    usual = ["freeze", "check", *(["package"] if ON_WINDOWS else [])]
    parser = argparse.ArgumentParser(prog="python -m installer")
    meaning = f"any of {', '.join(_STEPS)} (default: {' '.join(usual)})"
    parser.add_argument("steps", nargs="*", metavar="STEP", default=usual, help=meaning)
    steps = parser.parse_args().steps
    if unknown := [step for step in steps if step not in _STEPS]:
        parser.error(f"there is no step '{unknown[0]}'")
    for step in steps:
        print(f"== {step}", flush=True)
        began = time.monotonic()
        try:
            _STEPS[step]()
        except (check.Fault, subprocess.SubprocessError) as error:
            sys.exit(f"== {step} failed: {str(error)!a}")
        print(f"== {step} passed in {time.monotonic() - began:.0f} s", flush=True)


if __name__ == "__main__":
    main()
