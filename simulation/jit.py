"""How kernels are compiled, and where the compiled code is kept."""

import functools
import hashlib
import os
import tempfile
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
import platformdirs

Function = TypeVar("Function", bound=Callable[..., Any])

# Kernels allocate nothing, so they go without the cost of reference counts.
_OPTIONS = {"nogil": True, "_nrt": False, "error_model": "numpy"}
_COMPILED = (".", "model", "sampling", "engines/compiled")
"""The folders that hold kernels, or constants that are compiled into them."""


@functools.cache
def _cache_folder() -> str | None:
    """A writable folder that is particular to this version of the kernels, if there is one.

    Numba itself notices only edits to an entry point's own file, not to the code that it calls.
    """
    here = Path(__file__).parent
    digest = hashlib.sha256()
    for source in sorted(path for part in _COMPILED for path in here.glob(f"{part}/*.py")):
        digest.update(source.read_bytes())
    own = platformdirs.user_cache_dir("clinic-scheduler", appauthor=False)
    for root in filter(None, (os.environ.get("NUMBA_CACHE_DIR"), own)):
        folder = Path(root, f"kernels-{digest.hexdigest()[:12]}")
        try:
            folder.mkdir(parents=True, exist_ok=True)
            tempfile.TemporaryFile(dir=folder).close()
        except OSError:
            continue
        return str(folder)
    return None


def kernel(function: Function) -> Function:
    """An entry point from Python. It releases the GIL, so threads run it on all cores."""
    compiled = numba.njit(**_OPTIONS)(function)
    if folder := _cache_folder():
        usual, numba.config.CACHE_DIR = numba.config.CACHE_DIR, folder
        try:
            compiled.enable_caching()
        finally:
            numba.config.CACHE_DIR = usual
    return cast(Function, compiled)


def part(function: Function) -> Function:
    """A function that only kernels call. It is folded into its caller."""
    options = {"forceinline": True, "no_cpython_wrapper": True, "no_cfunc_wrapper": True}
    return cast(Function, numba.njit(**_OPTIONS, **options)(function))
