"""One TAT-C analysis, run by the Python of TAT-C's own environment: JSON in a file, JSON out."""

import json
import sys
import time
from datetime import datetime, timedelta
from pathlib import Path
from typing import Any

import shapely
from tatc.analysis import aggregate_observations, collect_observations
from tatc.schemas import GeneralPerturbationsOrbit, Instrument, Satellite


def analyse(job: dict[str, Any], days: float) -> Any:
    """TAT-C's table of merged accesses, for all points in one call, which is its fastest way."""
    cone = Instrument(field_of_regard=2 * job["half_angle_deg"], nadir_reference="geocentric")
    lines = job["elements"].splitlines()
    satellites = [
        Satellite(name=name, orbit=GeneralPerturbationsOrbit.from_tle(elements), instruments=[cone])
        for name, *elements in zip(lines[::3], lines[1::3], lines[2::3], strict=True)
    ]
    points = [shapely.Point(longitude, latitude) for latitude, longitude in job["points_deg"]]
    start = datetime.fromisoformat(job["start"])
    return aggregate_observations(
        collect_observations(points, satellites, start, start + timedelta(days=days))
    )


def main() -> None:
    job = json.loads(Path(sys.argv[1]).read_text())
    analyse(job, 0.25)  # compiles, and loads its ephemeris
    before = time.process_time()
    table = analyse(job, job["days"])
    seconds = time.process_time() - before
    numbers = {tuple(point): number for number, point in enumerate(job["points_deg"])}
    accesses = [
        (numbers[place.y, place.x], start.timestamp(), end.timestamp())
        for place, start, end in zip(table.geometry, table.start, table.end, strict=True)
    ]
    print(json.dumps({"seconds": seconds, "accesses": accesses}))


if __name__ == "__main__":
    main()
