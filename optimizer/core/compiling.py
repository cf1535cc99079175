"""Compiling inner loops. The cache sees only a kernel's own file, so each file stands alone."""

from collections.abc import Callable
from typing import Any, TypeVar, cast

from numba import njit

from optimizer.core.kernel_cache import keep_on_disk

Function = TypeVar("Function", bound=Callable[..., Any])


def compiled(function: Function) -> Function:
    """The function as machine code that releases the GIL."""
    return _compile(function, {"nogil": True})


def compiled_in_place(function: Function) -> Function:
    """The same for one that makes no arrays. It is spared the cost of counting references."""
    return _compile(
        function, {"nogil": True, "_nrt": False, "error_model": "numpy", "forceinline": True}
    )


def _compile(function: Function, options: dict[str, Any]) -> Function:
    kernel = njit(**options)(function)
    keep_on_disk(kernel, function, repr(options).encode())
    return cast(Function, kernel)
