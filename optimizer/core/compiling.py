"""Compiling inner loops. The cache sees only a kernel's own file, so each file stands alone."""

from collections.abc import Callable
from typing import Any, TypeVar, cast

from numba import njit

from optimizer.core.kernel_cache import keep_on_disk

Function = TypeVar("Function", bound=Callable[..., Any])

_OPTIONS = {"nogil": True}


def compiled(function: Function) -> Function:
    """The function as machine code that releases the GIL."""
    kernel = njit(**_OPTIONS)(function)
    keep_on_disk(kernel, function, repr(_OPTIONS).encode())
    return cast(Function, kernel)
