"""Running Python in another checkout of this project, such as a release."""

import os
from pathlib import Path
from typing import Any

THIS = Path(__file__).parents[1]
RELEASED = THIS / "tests" / "released" / "b6707f4"
"""Clinics and schedules that release b6707f4 saved."""


def inside(checkout: Path, **settings: str) -> dict[str, Any]:
    """Arguments for `subprocess`, with which Python finds that checkout's code before any other."""
    folder = checkout.resolve()
    return {"cwd": folder, "env": os.environ | settings | {"PYTHONPATH": str(folder)}}
