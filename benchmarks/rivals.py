"""The effective gap of Meteor-M's belt to within 1%: by the vector model, by TAT-C and by plain NumPy.

The case is four satellites with nodes 45° apart and a 600 km swath, over 80°S to 80°N. The true value is a
long, dense flight. Each method gets the least work with which it comes within 1% of it:

- the vector model, the fewest bands from which on every larger number does;
- the simulations, the least product of points and days on a ladder, for which five grids at random longitudes
  all do. Both are given the correction for gaps that the span cuts, without which they need longer. TAT-C's
  ladder is climbed with our own flight, which finds the same passes; then TAT-C flies one grid, and its own
  error is shown. It has a cone as wide as the swath, and its gaps run between the middles of its accesses.

Times are warm processor seconds. The vector model is timed as one `synth.revisit` call, notes and all, and as
one design of a search's batch.
"""

import itertools
import math
from collections.abc import Callable
from datetime import datetime
from typing import Any

import numpy as np

import synth
from benchmarks.measure import cpu_seconds, print_table
from benchmarks.tatc_runner import VERSION, run_tatc
from synth.core.variables import Batch, Floats, Variable
from synth.export.document import export_text
from synth.problems import load_problem
from synth.problems.simulate.access import access
from synth_models.earth import DAY_S, EQUATORIAL_RADIUS_KM, MEAN_RADIUS_KM

_ORBIT: dict[str, Any] = {"period_min": 101.307, "inclination_deg": 98.786, "swath_km": 600, "satellites": 4}
_BELT: dict[str, Any] = _ORBIT | {"latitudes_deg": [-80, 80]}
_CASE: dict[str, Any] = _BELT | {"raan_step_deg": 45, "phase_step_deg": 0}
_VECTOR_CASE: dict[str, Any] = _CASE | {"method": "vector", "earth": "sphere"}
_START = "2025-03-20T00:00:00Z"
_LADDER = sorted(
    itertools.product((8, 12, 16, 24, 32, 48, 64), (1, 2, 3, 5, 8), (3, 4, 6, 8, 12, 16)), key=math.prod
)
_PLAIN_STEP_S = 240.0

Looks = tuple[Floats, Floats]  # the point and the time of every look
Simulation = Callable[[Floats, float], Looks]


def _grid_deg(bands: int, each: int, seed: int) -> Floats:
    latitudes = np.repeat(-80 + 160 * (np.arange(bands) + 0.5) / bands, each)
    turns = np.random.default_rng(seed).random((bands, 1)) + np.arange(each) / each
    return np.column_stack([latitudes, 360 * (turns.ravel() % 1) - 180])


def _effective_h(looks: Looks, places_deg: Floats, days: float) -> float:
    order = np.lexsort(looks[::-1])
    points, times_s = looks[0][order].astype(int), looks[1][order]
    whole = np.diff(points) == 0
    gaps_s = np.diff(times_s)[whole]
    latitudes_deg, bands = np.unique(places_deg[points[1:][whole], 0], return_inverse=True)
    counts = 1 / (days * DAY_S - gaps_s)
    frequencies = counts / np.bincount(bands, counts)[bands] * np.cos(np.radians(latitudes_deg))[bands]
    return float(frequencies @ gaps_s**2 / (frequencies @ gaps_s) / 3600)


def _plain_simulation(design: synth.Result) -> Simulation:
    """Every point against every step: a look is a passage from ahead to behind within the swath."""
    inclination, period_s = math.radians(design.inclination_deg), 60 * design.period_min

    def looks(places_deg: Floats, days: float) -> Looks:
        latitude, longitude = np.radians(places_deg).T
        ground = np.array(
            [np.cos(latitude) * np.cos(longitude), np.cos(latitude) * np.sin(longitude), np.sin(latitude)]
        )
        times_s, found = np.arange(0, days * DAY_S + 1, _PLAIN_STEP_S), []
        for first_node, first_phase in np.radians([design.raan_deg, design.phase_deg]).T:
            node = first_node - design.node_shift_rad * times_s / period_s
            phase = (first_phase + math.tau * times_s / period_s)[:, None]
            line = np.column_stack([np.cos(node), np.sin(node), 0 * node])
            normal = np.column_stack([np.sin(node), -np.cos(node), 0 * node]) * math.sin(inclination)
            normal[:, 2] = math.cos(inclination)
            ahead = (np.cos(phase) * np.cross(normal, line) - np.sin(phase) * line) @ ground
            step, point = np.nonzero((ahead[:-1] > 0) & (ahead[1:] <= 0))
            share = ahead[step, point] / (ahead[step, point] - ahead[step + 1, point])
            aside = (
                (normal[step] + share[:, None] * (normal[step + 1] - normal[step])) * ground.T[point]
            ).sum(1)
            seen = abs(aside) <= math.sin(design.swath_km / 2 / MEAN_RADIUS_KM)
            found.append([point[seen], (times_s[step] + share * _PLAIN_STEP_S)[seen]])
        points, moments_s = np.hstack(found)
        return points, moments_s

    return looks


def _cone_deg(design: synth.Result) -> float:
    """The half-angle whose footprint is as wide as the swath, over the Earth's mean radius."""
    reach = design.swath_km / 2 / MEAN_RADIUS_KM
    ratio = (EQUATORIAL_RADIUS_KM + design.altitude_km) / MEAN_RADIUS_KM
    return math.degrees(math.atan2(math.sin(reach), ratio - math.cos(reach)))


def _stand_in_for_tatc(elements: str, cone_deg: float) -> Simulation:
    def looks(places_deg: Floats, days: float) -> Looks:
        points = [[str(number), *place] for number, place in enumerate(places_deg.tolist())]
        rows = access(elements=elements, half_angle_deg=cone_deg, points=points, days=days)
        peaks_s = [datetime.fromisoformat(row["peak"]).timestamp() for row in rows]
        return np.array([float(row["point"]) for row in rows]), np.array(peaks_s)

    return looks


def _least_work(simulation: Simulation, true_h: float) -> tuple[Floats, float]:
    for bands, each, days in _LADDER:
        grids = [_grid_deg(bands, each, seed) for seed in range(5)]
        if all(abs(_effective_h(simulation(grid, days), grid, days) / true_h - 1) <= 0.01 for grid in grids):
            return grids[0], days
    raise RuntimeError("no rung of the ladder comes within 1%")


def _vector_rows(true_h: float) -> list[tuple[str, str, float, float]]:
    misses = [
        bands
        for bands in range(1, 161)
        if abs(synth.revisit(**_VECTOR_CASE, bands=bands).t_ef_h / true_h - 1) > 0.01
    ]
    bands = max(misses, default=0) + 1
    steps = (Variable("raan_step_deg", 0, 360), Variable("phase_step_deg", 0, 360))
    batch = Batch(
        _BELT | {"bands": bands, "method": "vector", "earth": "sphere"},
        steps,
        np.tile([45.0, 0.0], (2000, 1)),
    )
    problem, found_h = load_problem("revisit"), synth.revisit(**_VECTOR_CASE, bands=bands).t_ef_h
    in_batch_s = cpu_seconds(lambda: problem.evaluate(batch, ["t_ef_h"])) / len(batch)
    call_s = cpu_seconds(lambda: [synth.revisit(**_VECTOR_CASE, bands=bands) for _ in range(20)]) / 20
    return [
        ("Vector model, in a search", f"{bands} bands", found_h, in_batch_s),
        ("Vector model, one call", f"{bands} bands", found_h, call_s),
    ]


def _plain_row(design: synth.Result, true_h: float) -> tuple[str, str, float, float]:
    simulation = _plain_simulation(design)
    grid, days = _least_work(simulation, true_h)

    def answer_h() -> float:
        return _effective_h(simulation(grid, days), grid, days)

    return "Plain NumPy", f"{len(grid)} points, {days} days", answer_h(), cpu_seconds(answer_h)


def _tatc_row(design: synth.Result, true_h: float) -> tuple[str, str, float, float]:
    elements, cone_deg = export_text(design, {"format": "tle", "epoch": _START}), _cone_deg(design)
    grid, days = _least_work(_stand_in_for_tatc(elements, cone_deg), true_h)
    seconds, accesses = run_tatc(elements, cone_deg, grid, _START, days)
    found_h = _effective_h((accesses[:, 0], accesses[:, 1:].mean(axis=1)), grid, days)
    return f"TAT-C {VERSION}", f"{len(grid)} points, {days} days", found_h, seconds


def main() -> None:
    design = synth.revisit(**_VECTOR_CASE)
    true_h = synth.simulate(**_CASE, earth="sphere", bands=320, grid_points=10_000, days=56).t_ef_h
    rows = [*_vector_rows(true_h), _plain_row(design, true_h), _tatc_row(design, true_h)]
    tatc_s = rows[-1][-1]
    print_table(
        f"Meteor-M's t_ef of {true_h:.3f} h, to within 1%",
        ["Method", "Least work", "Error, %", "Seconds", "Times as fast as TAT-C"],
        (
            [name, work, 100 * (found_h / true_h - 1), seconds, round(tatc_s / seconds)]
            for name, work, found_h, seconds in rows
        ),
    )


if __name__ == "__main__":
    main()
