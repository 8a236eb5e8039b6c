"""Finding the best Walker pattern, against the plain way, and its growth with the number of satellites.

The plain way takes SciPy's convex hull at 25 phases and 20 inclinations for every P and F. It proves nothing,
and its α can be too small for the pattern that it picks. Times are processor time on one core, once compiled.
Memory is the peak that Python, NumPy and the kernels allocate, measured in a run of its own.
"""

import math
import time

import numpy as np
from scipy.spatial import ConvexHull

from benchmarks.measure import allocated_mb, cpu_seconds, print_table
from synth_models.constellation.walker import Walker, patterns
from synth_models.coverage.alpha import Demand, deepest_hole
from synth_models.coverage.best import Choice, best_inclined


def plain_alpha_rad(walker: Walker, inclination_rad: float) -> float:
    node, first_u = walker.angles_rad()
    widest_rad = 0.0
    repeat_rad = math.tau * math.gcd(walker.planes, walker.phasing) / walker.satellites
    for phase in np.linspace(0, repeat_rad, 25, endpoint=False):
        x, y = np.cos(first_u + phase), np.sin(first_u + phase)
        y, z = y * math.cos(inclination_rad), y * math.sin(inclination_rad)
        points = np.column_stack(
            [x * np.cos(node) - y * np.sin(node), x * np.sin(node) + y * np.cos(node), z]
        )
        hull = ConvexHull(points, qhull_options="QJ")  # joggled, since some patterns are flat
        widest_rad = max(widest_rad, math.acos(-hull.equations[:, 3].max()))
    return widest_rad


def plain_best(satellites: int) -> tuple[float, Walker, float]:
    return min(
        (plain_alpha_rad(walker, inclination_rad), walker, inclination_rad)
        for walker in patterns(satellites)
        for inclination_rad in np.radians(np.linspace(42.5, 90, 20)).tolist()
    )


def best(satellites: int) -> Choice:
    choice = best_inclined(patterns(satellites), Demand())
    assert choice is not None
    return choice


def against_the_plain_way(satellites: int) -> None:
    choice = best(satellites)
    seconds = cpu_seconds(lambda: best(satellites))
    start = time.process_time()
    sampled_rad, walker, inclination_rad = plain_best(satellites)
    plain_seconds = time.process_time() - start
    true_rad = deepest_hole(walker, inclination_rad, Demand()).alpha_rad
    alpha_deg = math.degrees(choice.hole.alpha_rad)
    print_table(
        f"The best pattern of {satellites} satellites",
        ["Way", "Pattern", "Stated α (°)", "True α (°)", "Time (s)", "Times as fast"],
        [
            [
                "Convex hulls",
                str(walker),
                math.degrees(sampled_rad),
                math.degrees(true_rad),
                plain_seconds,
                1,
            ],
            ["synth", str(choice.walker), alpha_deg, alpha_deg, seconds, round(plain_seconds / seconds)],
        ],
        digits=5,
    )


def growth(satellites: int) -> list[object]:
    def work() -> Choice:
        return best(satellites)

    return [satellites, len(patterns(satellites)), cpu_seconds(work), allocated_mb(work)]


def main() -> None:
    against_the_plain_way(100)
    headings = ["Satellites", "Patterns", "Time (s)", "Memory (MB)"]
    print_table("Growth of the search for the best pattern", headings, map(growth, (100, 300, 1000)))


if __name__ == "__main__":
    main()
