"""The vector model on one core: speed against a plain loop, growth, and the wait for one answer.

The case is Meteor-M over −80°…80° in 320 bands, both passes, the linear trace. The plain loop is that of the
tests, compiled: it visits every node of every revolution. Both get the same random free designs of four
satellites and give t_max and t_ef; the kernel's time includes all that a search pays in `evaluate`. Times are
processor time, the least of some repeats. Growth is that of `evaluate` on one random free design or one
Walker pattern, and memory is the peak of a process that gives a whole answer, less that of one which only
loads the kernel. The wait is on the wall clock.
"""

import math
import sys
from typing import Any

import numpy as np

from benchmarks.measure import SYNTH, cpu_seconds, print_table, run_process
from synth.core.variables import Batch, Variable
from synth.problems.revisit import PROBLEM
from tests.revisit import plain

METEOR: dict[str, Any] = {"period_min": 101.307, "inclination_deg": 98.786, "node_shift_rad": 0.44203}
METEOR |= {"latitudes_deg": [-80, 80], "bands": 320, "trace": "linear"}
WANTED = ("t_max_rev", "t_ef_rev")
WALKERS = {4: "4/2/1", 40: "40/8/3", 400: "400/20/7", 4000: "4000/80/31"}


def _random_angles_deg(designs: int, satellites: int) -> np.ndarray:
    return np.random.default_rng(0).uniform(0, 360, (designs, 2, satellites))


def plain_seconds_per_design(swath_km: float, designs: int = 300) -> float:
    shift_rad, inclination_rad = METEOR["node_shift_rad"], math.radians(METEOR["inclination_deg"])
    bands = plain.linear_bands(plain.belt(-80, 80, 320), inclination_rad, shift_rad, swath_km)
    angles_rad = np.radians(_random_angles_deg(designs, 4))
    loop: Any = plain.sums
    loop(*angles_rad[0], shift_rad, bands)
    return cpu_seconds(lambda: [loop(*angles, shift_rad, bands) for angles in angles_rad]) / designs


def _seconds_per_design(batch: Batch) -> float:
    if failures := PROBLEM.evaluate(batch, WANTED).failures:
        raise RuntimeError(failures)
    return cpu_seconds(lambda: PROBLEM.evaluate(batch, WANTED), repeats=5) / len(batch)


def _free(swath_km: float, designs: int, satellites: int = 4) -> Batch:
    variables = (
        Variable(f"{name}[{k}]", 0, 360) for name in ("raan_deg", "phase_deg") for k in range(satellites)
    )
    x = _random_angles_deg(designs, satellites).reshape(designs, -1)
    return Batch(METEOR | {"swath_km": swath_km}, tuple(variables), x)


def _one(design: dict[str, Any]) -> Batch:
    return Batch(design, (), np.empty((1, 0)))


def _design(swath_km: float, satellites: int, structure: str) -> dict[str, Any]:
    raan_deg, phase_deg = _random_angles_deg(1, satellites)[0].tolist()
    layout = (
        {"walker": WALKERS[satellites]}
        if structure == "walker"
        else {"raan_deg": raan_deg, "phase_deg": phase_deg}
    )
    return METEOR | {"swath_km": swath_km} | layout


def answer_once(*case: Any) -> None:
    """The work of a process whose memory is measured. Without a case it only loads the kernel."""
    PROBLEM.evaluate(_free(600, 1), WANTED)
    if case:
        PROBLEM.answer(_design(*case))


def _peak_mb(*case: Any) -> float:
    program = f"import benchmarks.revisit as benchmark; benchmark.answer_once(*{case!r})"
    return run_process(sys.executable, "-c", program).peak_mb


def _speed_rows() -> list[list[object]]:
    rows: list[list[object]] = []
    for swath_km in (600, 1500, 2800):
        plain_s, kernel_s = plain_seconds_per_design(swath_km), _seconds_per_design(_free(swath_km, 1500))
        rows.append([swath_km, 1e6 * plain_s, 1e6 * kernel_s, plain_s / kernel_s])
    return rows


def _waiting_row() -> list[object]:
    flags = [part for name, value in METEOR.items() for part in (f"--{name.replace('_', '-')}", value)]
    question = *SYNTH, "revisit", *flags, "--swath-km", 600, "--satellites", 4, "--raan-step-deg", 90
    pairs = [
        (run_process(*question).seconds, run_process(sys.executable, "-c", "import numba").seconds)
        for _ in range(5)
    ]
    answer_s, import_s = np.min(pairs, axis=0).tolist()
    return [answer_s, import_s, answer_s / import_s]


def main() -> None:
    print_table(
        "The revisit kernel", ["swath (km)", "plain loop (µs)", "kernel (µs)", "ratio"], _speed_rows()
    )
    loaded_mb = _peak_mb()

    def growth(*case: Any) -> list[float]:
        return [1e3 * _seconds_per_design(_one(_design(*case))), max(_peak_mb(*case) - loaded_mb, 0.0)]

    print_table(
        "Growth with satellites, 600 km swath",
        ["satellites", "Walker (ms)", "Walker (MB)", "free (ms)", "free (MB)"],
        ([count, *growth(600, count, "walker"), *growth(600, count, "free")] for count in WALKERS),
    )
    print_table(
        "Growth with a narrowing swath, four free satellites",
        ["swath (km)", "a design of 100 (µs)", "memory (MB)"],
        (
            [km, 1e6 * _seconds_per_design(_free(km, 100)), growth(km, 4, "free")[1]]
            for km in (3000, 300, 30, 3)
        ),
    )
    print_table(
        "Waiting for one answer", ["`synth revisit` (s)", "`import numba` (s)", "ratio"], [_waiting_row()]
    )


if __name__ == "__main__":
    main()
