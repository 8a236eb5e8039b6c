"""One TAT-C analysis, run by the Python of TAT-C's own environment: JSON in a file, JSON out.

Each analysis does TAT-C's work, which is timed, and gives a function that turns its tables into rows.
"""

import json
import sys
import time
from collections.abc import Callable
from datetime import datetime, timedelta
from pathlib import Path
from typing import Any

import shapely
from tatc.analysis import (
    DopMethod,
    aggregate_observations,
    collect_downlinks,
    collect_observations,
    compute_dop,
    compute_latencies,
)
from tatc.schemas import GeneralPerturbationsOrbit, GroundStation, Instrument, Satellite

Job = dict[str, Any]
Rows = Callable[[], list[Any]]


def _satellites(job: Job) -> list[Satellite]:
    cone = Instrument(field_of_regard=2 * job.get("half_angle_deg", 90), nadir_reference="geocentric")
    lines = job["elements"].splitlines()
    return [
        Satellite(name=name, orbit=GeneralPerturbationsOrbit.from_tle(elements), instruments=[cone])
        for name, *elements in zip(lines[::3], lines[1::3], lines[2::3], strict=True)
    ]


def _points(job: Job) -> list[shapely.Point]:
    return [shapely.Point(longitude, latitude) for latitude, longitude in job["points_deg"]]


def _numbers(job: Job, table: Any) -> list[int]:
    numbers = {tuple(point): number for number, point in enumerate(job["points_deg"])}
    return [numbers[place.y, place.x] for place in table.geometry]


def _observations(job: Job, satellites: list[Satellite]) -> Any:
    """For all points in one call, which is TAT-C's fastest way."""
    start = datetime.fromisoformat(job["start"])
    return collect_observations(_points(job), satellites, start, start + timedelta(days=job["days"]))


def accesses(job: Job) -> Rows:
    """The point, start and end of each merged access."""
    table = aggregate_observations(_observations(job, _satellites(job)))
    return lambda: [
        (number, start.timestamp(), end.timestamp())
        for number, start, end in zip(_numbers(job, table), table.start, table.end, strict=True)
    ]


def latencies(job: Job) -> Rows:
    """The point, time and latency of each look, counted to the start of a contact and not to its middle."""
    satellites, start = _satellites(job), datetime.fromisoformat(job["start"])
    stations = [
        GroundStation(
            name=str(number), latitude=latitude, longitude=longitude, min_elevation_angle=job["mask_deg"]
        )
        for number, (latitude, longitude) in enumerate(job["stations_deg"])
    ]
    contacts = collect_downlinks(stations, satellites, start, start + timedelta(days=job["days"] + 1))
    observations = _observations(job, satellites)
    compute_latencies(observations, contacts)

    def rows() -> list[Any]:
        # TAT-C delivers at a contact's `epoch`, and takes a look to be over at its `end`.
        looks, starts = observations.assign(end=observations.epoch), contacts.assign(epoch=contacts.start)
        table = compute_latencies(looks, starts, during_contact="immediate")
        return [
            (number, (observed - start).total_seconds(), latency.total_seconds())
            for number, observed, latency in zip(
                _numbers(job, table), table.observed, table.latency, strict=True
            )
        ]

    return rows


def pdops(job: Job) -> Rows:
    """One row per point, with its PDOP at each step."""
    satellites, start = _satellites(job), datetime.fromisoformat(job["start"])
    times = [start + timedelta(seconds=s) for s in range(0, round(86_400 * job["days"]), job["step_s"])]
    tables = [
        compute_dop(times, point, satellites, job["mask_deg"], DopMethod.PDOP) for point in _points(job)
    ]
    return lambda: [table.dop.tolist() for table in tables]


def main() -> None:
    job = json.loads(Path(sys.argv[1]).read_text())
    analyse = {each.__name__: each for each in (accesses, latencies, pdops)}[job["analysis"]]
    analyse(job | {"days": 0.25, "points_deg": job["points_deg"][:20]})  # compiles, and loads its ephemeris
    before = time.process_time()
    rows = analyse(job)
    seconds = time.process_time() - before
    print(json.dumps({"seconds": seconds, "rows": rows()}))


if __name__ == "__main__":
    main()
