"""Compiling inner loops. Numba's cache sees only a kernel's own file, so each file stands alone."""

from collections.abc import Callable
from typing import Any, TypeVar, cast

from numba import njit

Function = TypeVar("Function", bound=Callable[..., Any])


def compiled(function: Function) -> Function:
    try:
        return cast(Function, njit(cache=True, nogil=True)(function))
    except RuntimeError:
        # No cache folder is writable, so every process compiles for itself.
        return cast(Function, njit(nogil=True)(function))
