"""Geostationary designs and relay outages.

All land between 70°S and 70°N is solved in a fresh process, timed from the call to its result: reading the
outlines, the count, its proof, the best slots and their ranges. Starting the command is the same process
until it could make that call. Growth is timed on the same land with every edge cut into 1, 3 and 10 pieces,
each moved a little so that no vertex is redundant. Times are processor times, the least of three.
"""

import sys
from functools import partial

import numpy as np
import shapely

import synth
from benchmarks.measure import cpu_seconds, print_table, run_process
from synth.formats.antimeridian import simple_parts
from synth.formats.countries import land
from synth.formats.regions import Region

_FRESH = """
import time, synth, synth.cli.model
geo = synth.geo
started = time.process_time()
design = geo(regions="land", latitudes_deg=[-70, 70])
print(started, time.process_time() - started, design.satellites)
"""
_RELAYS: dict[str, dict[str, object]] = {
    "2 geostationary": {"slots_deg": [-41, -171]},
    "Walker 6/2/1 at 8000 km": {"relay_walker": "6/2/1", "relay_altitude_km": 8000, "range_km": 12000},
    "Walker 648/18/1 at 1200 km": {"relay_walker": "648/18/1", "relay_altitude_km": 1200, "range_km": 1200},
}


def finer_land(pieces: int) -> shapely.Geometry:
    random, polygons = np.random.default_rng(0), []
    for polygon in simple_parts(land() & shapely.box(-179.9, -70, 179.9, 70)):
        ring = shapely.get_coordinates(polygon.exterior)
        places = np.linspace(0, len(ring) - 1, (len(ring) - 1) * pieces + 1)
        finer = np.column_stack([np.interp(places, np.arange(len(ring)), axis) for axis in ring.T])[:-1]
        polygons.append(shapely.Polygon(finer + random.normal(0, 1e-4, finer.shape)))
    return shapely.MultiPolygon(polygons)


def solve(shape: shapely.Geometry, names: list[str]) -> None:
    names.append(f"land {len(names)}")  # a new name each time, so that nothing is remembered
    synth.geo(regions=Region(names[-1], shape))


def main() -> None:
    runs = [
        [float(word) for word in run_process(sys.executable, "-c", _FRESH).output.split()] for _ in range(3)
    ]
    start_s, solve_s, satellites = np.min(runs, axis=0)
    print_table(
        "Geo: all land between 70°S and 70°N",
        ["Satellites", "Starting the command (s)", "Solving (s)", "Ratio"],
        [[int(satellites), start_s, solve_s, solve_s / start_s]],
    )

    shapes, names = [finer_land(pieces) for pieces in (1, 3, 10)], ["land"]
    times_s = [cpu_seconds(partial(solve, shape, names)) for shape in shapes]
    print_table(
        "Geo: growth with vertices",
        ["Vertices", "Time (s)", "Ratio to the first"],
        [
            [int(shapely.get_num_coordinates(shape)), each, each / times_s[0]]
            for shape, each in zip(shapes, times_s, strict=True)
        ],
    )

    rows = []
    for name, relays in _RELAYS.items():
        inclined = {"relay_inclination_deg": 60} if "relay_walker" in relays else {}
        ask = partial(synth.relay, altitude_km=420, inclination_deg=51.6, **relays, **inclined)
        rows.append([name, ask().outage_max_min, cpu_seconds(ask)])
    print_table("Relay: a user at 420 km and 51.6°", ["Relays", "Longest outage (min)", "Time (s)"], rows)


if __name__ == "__main__":
    main()
