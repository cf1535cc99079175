"""Two single machine instructions that Numba has no function for."""

from typing import Any

import numba
import numpy as np
from numba.extending import intrinsic

from simulation.jit import part


@part
def unsigned(index: int) -> int:
    """An index that is known not to count from the end, which spares Numba the test for that."""
    return np.uint64(index)  # type: ignore[return-value]


@intrinsic  # type: ignore[untyped-decorator]
def lowest_bit(_: Any, word: Any) -> Any:
    """The place of the lowest set bit of a word that is not 0."""

    def emit(context: Any, builder: Any, _: Any, arguments: Any) -> Any:
        return builder.cttz(arguments[0], context.get_constant(numba.boolean, True))

    return word(word), emit
