"""Regional designs: the published cases, HiGHS on the same integer program, and growth with the places.

Cases 1 and 5 are those of Lee, Shimizu, Yoshikawa and Ho (2020, doi 10.2514/1.A34657). Times are processor
times on one thread, after compilation, of the whole answer. HiGHS gets ten times the slowest seed's. Its own
limit is on the wall clock, so that limit is stretched by how busy the machine is, and the table gives the
processor time that it really had. Points are drawn evenly from a box round the contiguous United States.
"""

import tempfile
import time
from collections.abc import Mapping
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from scipy.linalg import circulant
from scipy.optimize import Bounds, LinearConstraint, milp
from scipy.sparse import csr_array

from benchmarks.measure import print_table
from synth.core.result import Result
from synth.problems.regional import RegionalProblem
from synth.problems.regional.parameters import RegionalParameters
from synth.problems.regional.places import resolve_places
from synth.problems.regional.tracks import resolve_tracks
from synth_models.regional.windows import Sky

SEEDS = range(5)
CASE_1 = {
    "repeat": "12/1",
    "inclination_deg": 102.9,
    "longitude_deg": 178.1071,
    "points": "Atlanta:34.75,-84.39",
    "min_elevation_deg": 5,
}
CASE_5 = {
    "groups": {
        "a": {"repeat": "8/1", "inclination_deg": 70},
        "b": {"repeat": "6/1", "inclination_deg": 47.915},
    },
    "longitude_deg": 79.8071,
}
CITIES = "name,lat,lon,min_elevation_deg\nReykjavik,64.14,-21.94,15\nMumbai,19.07,72.87,10\n"


class Timed(NamedTuple):
    result: Result
    cpu_s: float
    wall_s: float


def solve(question: Mapping[str, Any]) -> Timed:
    cpu_s, wall_s = time.process_time(), time.perf_counter()
    result = RegionalProblem(threads=1).answer(question)
    return Timed(result, time.process_time() - cpu_s, time.perf_counter() - wall_s)


def cover_matrix(question: Mapping[str, Any]) -> csr_array:
    """One row per place and step, and one column per track and slot."""
    parameters, steps = RegionalParameters.parse(question), question["steps"]
    tracks, points = resolve_tracks(parameters.tracks), resolve_places(parameters.points, None).point_cells
    windows = Sky(tracks, steps).windows(points, np.array([track.longitude_rad for track in tracks]))
    profiles = np.zeros((len(points), len(tracks), steps))
    spans = np.rint(np.column_stack([windows.starts_s, windows.ends_s]) * steps / windows.cycle_s).astype(int)
    for place, track, (start, end) in zip(windows.places, windows.tracks, spans, strict=True):
        profiles[place, track, np.arange(start, end) % steps] = 1
    return csr_array(np.block([[circulant(profile) for profile in place] for place in profiles]))


def highs(question: Mapping[str, Any], wall_s: float, presolve: bool) -> list[object]:
    """Its count, its bound and its processor time."""
    matrix, started_s = cover_matrix(question), time.process_time()
    ones = np.ones(matrix.shape[1])
    rows, options = LinearConstraint(matrix, lb=1), {"time_limit": wall_s, "presolve": presolve}
    solved = milp(ones, integrality=ones, bounds=Bounds(0, 1), constraints=rows, options=options)
    return [solved.fun and round(solved.fun), solved.mip_dual_bound, time.process_time() - started_s]


def summary(runs: list[Timed]) -> list[object]:
    counts = [run.result["satellites"] for run in runs]
    return [counts, runs[0].result["least_satellites"], max(run.cpu_s for run in runs)]


def against_highs(question: Mapping[str, Any]) -> list[object]:
    runs = [solve({**question, "seed": seed}) for seed in SEEDS]
    stretch = sum(run.wall_s for run in runs) / sum(run.cpu_s for run in runs)
    wall_s = 10 * max(run.cpu_s for run in runs) * stretch
    return [*summary(runs), *highs(question, wall_s, presolve=True), *highs(question, wall_s, presolve=False)]


def growth() -> list[list[object]]:
    positions_deg = np.random.default_rng(0).uniform((25, -125), (49, -67), (1000, 2))
    points = [f"{latitude:.3f},{longitude:.3f}" for latitude, longitude in positions_deg]
    areas = {f"{count} points": {"points": points[:count]} for count in (1, 100, 1000)}
    areas["The whole box"] = {"points": None, "regions": "box:-125,25,-67,49"}
    runs = [solve(CASE_1 | area) for area in areas.values()]
    return [
        [name, run.result["satellites"], run.result["even_satellites"], run.cpu_s, run.cpu_s / runs[0].cpu_s]
        for name, run in zip(areas, runs, strict=True)
    ]


def main() -> None:
    solve(CASE_1 | {"effort": 0.01})
    ours, its = ["Satellites by seed", "Floor", "Slowest (s)"], ["Its bound", "Its time (s)"]
    with tempfile.TemporaryDirectory() as folder:
        (cities := Path(folder, "cities.csv")).write_text(CITIES)
        cases = {"1": (CASE_1, 720), "5": (CASE_5 | {"points": cities}, 717)}
        print_table(
            "Regional: the published cases at their steps",
            ["Case", *ours, "HiGHS", *its, "HiGHS without presolve", *its],
            ([name, *against_highs(case | {"steps": steps})] for name, (case, steps) in cases.items()),
        )
        print_table(
            "Regional: the same cases at every instant",
            ["Case", *ours],
            (
                [name, *summary([solve(case | {"seed": seed}) for seed in SEEDS])]
                for name, (case, _) in cases.items()
            ),
        )
    print_table(
        "Regional: growth with the places, on the track of case 1",
        ["Places", "Satellites", "Evenly spaced", "Time (s)", "Ratio to the first"],
        growth(),
    )


if __name__ == "__main__":
    main()
