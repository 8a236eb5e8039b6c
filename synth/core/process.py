"""Settings for a process that runs only synth: the command, or a worker."""

import atexit
import gc


def relax_garbage_collection() -> None:
    """Collect garbage less often: walking numba's large, permanent heap slows a search and the exit."""
    gc.set_threshold(50_000)
    atexit.register(gc.freeze)
