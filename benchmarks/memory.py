"""Peak memory, on Linux."""

import multiprocessing
import re
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path


def _run(work: Callable[..., object], *arguments: object) -> float:
    work(*arguments)
    kilobytes = re.findall(r"VmHWM:\s*(\d+)", Path("/proc/self/status").read_text())[0]
    return int(kilobytes) / 1024


def peak_megabytes(work: Callable[..., object], *arguments: object) -> float:
    """Of a fresh process that does only this work, its imports included."""
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as process:
        return process.submit(_run, work, *arguments).result()
