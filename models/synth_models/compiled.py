"""The one way in which kernels are compiled."""

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba

Function = TypeVar("Function", bound=Callable[..., Any])


def kernel(**options: Any) -> Callable[[Function], Function]:
    """Compile with numba on first use, and keep the machine code between runs.

    numba's cache misses a change in another file, so keep a kernel beside the kernels that it calls.
    """

    def compile_lazily(function: Function) -> Function:
        dispatcher = numba.njit(nogil=True, error_model="numpy", **options)(function)
        dispatcher.enable_caching()
        return cast(Function, dispatcher)

    return compile_lazily
