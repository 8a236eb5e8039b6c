"""Clocks, memory gauges and tables that the benchmarks share."""

import subprocess
import sys
import time
import tracemalloc
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass

from synth.core.display import format_value

SYNTH = (sys.executable, "-m", "synth")


def cpu_seconds(work: Callable[[], object], repeats: int = 3) -> float:
    """The least processor time of some repeats. Warm the work up first."""
    times = []
    for _ in range(repeats):
        start = time.process_time()
        work()
        times.append(time.process_time() - start)
    return min(times)


def allocated_mb(work: Callable[[], object]) -> float:
    """The peak of what Python and NumPy allocate during some work."""
    tracemalloc.start()
    try:
        work()
        return tracemalloc.get_traced_memory()[1] / 1e6
    finally:
        tracemalloc.stop()


@dataclass(frozen=True)
class Process:
    seconds: float
    peak_mb: float  # of the largest process among it and the children that it waited for
    output: str


# A child's peak starts from that of the process which forked it, so a small process stands in between.
_GO_BETWEEN = """
import os, subprocess, sys, time
start = time.perf_counter()
_, status, usage = os.wait4(subprocess.Popen(sys.argv[1:]).pid, 0)
print(f"\\n{time.perf_counter() - start} {usage.ru_maxrss}", end="", flush=True)
os._exit(os.waitstatus_to_exitcode(status))
"""


def run_process(*command: object) -> Process:
    """Time a command on the wall clock, from start to exit."""
    wrapped = [sys.executable, "-c", _GO_BETWEEN, *map(str, command)]
    output, _, last = subprocess.check_output(wrapped, text=True).rpartition("\n")
    seconds, peak = map(float, last.split())
    return Process(seconds, peak / (1e6 if sys.platform == "darwin" else 1e3), output)


def print_table(
    title: str, headings: Sequence[str], rows: Iterable[Sequence[object]], digits: int = 3
) -> None:
    """A Markdown table, ready for the performance page."""
    print(f"\n### {title}\n\n| {' | '.join(headings)} |\n|{' --- |' * len(headings)}")
    for row in rows:
        print(f"| {' | '.join(format_value(cell, digits) for cell in row)} |", flush=True)
