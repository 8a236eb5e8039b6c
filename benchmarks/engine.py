"""Whole runs of the `meteor-600` study: their speed, their use of two workers, and a million evaluations.

A run is timed on the wall clock from the start of the command to its exit, with the kernels already compiled.
The plain loop is that of `benchmarks.revisit`. Memory is the peak of the largest process, workers included.
"""

import json
import tempfile
import time
from pathlib import Path

import synth
from benchmarks.measure import SYNTH, Process, print_table, run_process
from benchmarks.revisit import plain_seconds_per_design

MILLION = 1_000_000


def run(out: Path, jobs: int, *flags: object) -> tuple[Process, dict[str, object]]:
    process = run_process(*SYNTH, "run", "meteor-600", "--out", out, "--jobs", jobs, "--json", *flags)
    return process, json.loads(process.output)


def main() -> None:
    plain_s = plain_seconds_per_design(600)
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        run(folder / "warm", 1, "--evaluations", 100)
        cases = [
            (2, ("--evaluations", 100_000)),
            (2, ()),
            *((jobs, ("--evaluations", MILLION)) for jobs in (1, 2)),
        ]
        runs = [(jobs, *run(folder / str(turn), jobs, *flags)) for turn, (jobs, flags) in enumerate(cases)]
        open_run = synth.open_run
        start = time.perf_counter()
        rows = len(open_run(folder / "3").evaluations["t_ef_h"])
        open_s = time.perf_counter() - start

    print_table(
        "A whole run",
        ["Evaluations", "Workers", "Seconds", "Designs a second", "Times the plain loop", "Peak (MB)"],
        (
            [
                count,
                jobs,
                process.seconds,
                round(count / process.seconds),
                count * plain_s / process.seconds,
                process.peak_mb,
            ]
            for jobs, process, printed in runs
            for count in [int(str(printed["evaluations"]))]
        ),
    )
    (_, one, one_printed), (_, two, two_printed) = runs[-2:]
    same = "the same" if one_printed["front"] == two_printed["front"] else "A DIFFERENT"
    gain = one.seconds / two.seconds
    print(f"\nOn a million, two workers are {gain:.2f} times as fast as one, and find {same} front.")
    print(f"Opening all {rows:,} evaluations takes {open_s:.2f} s, {open_s / two.seconds:.1%} of their run.")


if __name__ == "__main__":
    main()
