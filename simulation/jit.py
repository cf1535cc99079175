"""How kernels are compiled."""

import functools
import hashlib
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar, cast

import numba

from simulation.kernel_cache import keep_on_disk

Function = TypeVar("Function", bound=Callable[..., Any])

# Kernels allocate nothing, so they go without the cost of reference counts.
_OPTIONS = {"nogil": True, "_nrt": False, "error_model": "numpy"}
_COMPILED = (".", "model", "sampling", "engines", "engines/compiled")
"""The folders that hold kernels, or constants that are compiled into them."""


@functools.cache
def _sources() -> bytes:
    """A digest of all the code that an entry point may call."""
    here = Path(__file__).parent
    digest = hashlib.sha256()
    for source in sorted(path for part in _COMPILED for path in here.glob(f"{part}/*.py")):
        digest.update(source.read_bytes())
    return digest.digest()


def kernel(function: Function) -> Function:
    """An entry point from Python. It releases the GIL, so threads run it on all cores."""
    compiled = numba.njit(**_OPTIONS)(function)
    keep_on_disk(compiled, function, _sources())
    return cast(Function, compiled)


def part(function: Function) -> Function:
    """A function that only kernels call. It is folded into its caller."""
    options = {"forceinline": True, "no_cpython_wrapper": True, "no_cfunc_wrapper": True}
    return cast(Function, numba.njit(**_OPTIONS, **options)(function))
