"""How the solver's inner functions are compiled."""

from collections.abc import Callable
from typing import Any

from numpy.typing import NDArray

from sweep._jit import jit

Array = NDArray[Any]


def native(function: Callable[..., Any]) -> Any:
    """Callable from Numba alone. Without its run time, it cannot allocate or count references."""
    return jit(function, _nrt=False, no_cpython_wrapper=True, no_cfunc_wrapper=True)
