"""`simulate` against TAT-C, and its memory against the span.

Both tools fly the same four element sets with the same cone over the same points and span, and merge the
accesses into gaps. Times are processor seconds of a warm call, summed over threads; ours includes reading the
elements and SGP4. Memory is the peak that Python and NumPy allocate, and the kernels allocate nothing.
"""

import itertools
from typing import Any

import numpy as np

import synth
from benchmarks.measure import allocated_mb, cpu_seconds, print_table
from benchmarks.tatc_runner import VERSION, run_tatc
from synth.core.variables import Floats
from synth.export.document import export_text

_DESIGN = {"altitude_km": 815, "inclination_deg": "sso", "walker": "4/2/1", "half_angle_deg": 45}
_START = "2025-03-20T00:00:00Z"  # within Skyfield's table of the Earth's turning


def _spiral_deg(points: int) -> Floats:
    index = np.arange(points)
    return np.column_stack([np.linspace(-75, 75, points), index * 137.50776 % 360 - 180])


def _figures_h(accesses: Floats) -> tuple[float, float]:
    """The mean and the effective gap, with every point weighing the same."""
    whole = np.diff(accesses[:, 0]) == 0
    gaps_h, points = (accesses[1:, 1] - accesses[:-1, 2])[whole] / 3600, accesses[1:, 0][whole].astype(int)
    mean_h, square_h2 = (
        (np.bincount(points, gaps_h**power) / np.bincount(points)).mean() for power in (1, 2)
    )
    return mean_h, square_h2 / mean_h


def _against_tatc(points: int, days: float) -> list[object]:
    elements = export_text(synth.revisit(**_DESIGN), {"format": "tle", "epoch": _START})
    places_deg = _spiral_deg(points)
    asked: dict[str, Any] = {"points": places_deg.tolist(), "days": days, "half_angle_deg": 45}
    offsets = itertools.count(1)

    def simulate() -> synth.Result:
        # A new text and span each time, so that nothing is served from a cache.
        offset = next(offsets)
        return synth.simulate(elements=elements + "\n" * offset, **asked | {"days": days + offset * 1e-9})

    ours = simulate()
    our_seconds = cpu_seconds(simulate)
    their_seconds, accesses = run_tatc(elements, 45, places_deg, _START, days)
    mean_h, effective_h = _figures_h(accesses)
    answers = [f"{ours.t_mean_h:.4f} / {mean_h:.4f}", f"{ours.t_ef_h:.4f} / {effective_h:.4f}"]
    return [
        points,
        days,
        len(accesses),
        *answers,
        our_seconds,
        their_seconds,
        round(their_seconds / our_seconds),
    ]


def _memory(days: int) -> list[object]:
    asked: dict[str, Any] = _DESIGN | {"grid_points": 100, "days": days}
    return [days, allocated_mb(lambda: synth.simulate(**asked))]


def main() -> None:
    print_table(
        f"Flight against TAT-C {VERSION}",
        ["Points", "Days", "Accesses", "t_mean, h: ours / TAT-C", "t_ef, h", "Ours, s", "TAT-C, s", "Ratio"],
        (_against_tatc(points, days) for points, days in ((20, 10), (200, 10), (1000, 5))),
    )
    print_table("Flight's memory against the span", ["Days", "Peak, MB"], map(_memory, (30, 300, 3000)))


if __name__ == "__main__":
    main()
