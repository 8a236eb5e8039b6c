"""The one way in which kernels are compiled."""

import logging
from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba
from numba.core import caching, event

Function = TypeVar("Function", bound=Callable[..., Any])


class _Announcer(event.Listener):
    """Explains the wait, once a process. A kernel that is loaded from the cache raises no event."""

    message: str | None = "Compiling the kernels for this machine. This happens once."

    def on_start(self, started: event.Event) -> None:
        if self.message and started.data["dispatcher"].py_func.__module__.startswith("synth_models"):
            logging.getLogger("synth.compilation").warning(self.message)
            self.message = None

    def on_end(self, ended: event.Event) -> None:
        """There is nothing more to say."""


_ANNOUNCER = _Announcer()
event.register("numba:compile", _ANNOUNCER)


class _ForgivingCache(caching.FunctionCache):
    """An upgrade leaves old machine code behind, and numba fails on it if it names a type that has gone."""

    def load_overload(self, sig: Any, target_context: Any) -> Any:
        try:
            return super().load_overload(sig, target_context)
        except (AttributeError, ImportError):
            self.flush()
            return None


def kernel(**options: Any) -> Callable[[Function], Function]:
    """Compile with numba on first use, and keep the machine code between runs.

    The code is kept beside the source or, in a read-only install, in the user's cache folder.
    numba's cache misses a change in another file, so keep a kernel beside the kernels that it calls.
    """

    def compile_lazily(function: Function) -> Function:
        dispatcher = numba.njit(nogil=True, error_model="numpy", **options)(function)
        try:
            dispatcher._cache = _ForgivingCache(function)  # as `enable_caching` does
        except RuntimeError:  # no folder is writable
            _ANNOUNCER.message = (
                "Compiling the kernels. To keep them, set NUMBA_CACHE_DIR to a writable folder."
            )
        return cast(Function, dispatcher)

    return compile_lazily
