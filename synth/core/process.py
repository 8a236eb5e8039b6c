"""Settings for a process that is ours alone: the command, or a worker."""

import atexit
import gc


def relax_garbage_collection() -> None:
    """numba leaves a large heap that never dies. Walking it slows a search, and most of all the exit."""
    gc.set_threshold(50_000)
    atexit.register(gc.freeze)
