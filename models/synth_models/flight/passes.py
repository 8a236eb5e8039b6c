"""Passes of single satellites over points."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from synth_models.arrays import Floats
from synth_models.flight.events import END, PEAK, PEAK_SINE, POINT, START
from synth_models.flight.ground import Ground
from synth_models.flight.scan import Flight

PASS = np.dtype(
    [("point", np.int64), *((name, float) for name in ("start_s", "peak_s", "end_s", "peak_elevation_rad"))]
)


def passes(flight: Flight, ground: Ground, most: int) -> Iterator[np.ndarray]:
    """An array of PASS for each satellite in turn, with times since the start of the flight.

    A pass that an end of the span cuts starts or ends there. It stops early after more than `most` in all.
    """
    satellites = [(fleet, satellite) for fleet in flight.fleets for satellite in range(len(fleet))]
    for done, (fleet, satellite) in enumerate(satellites, start=1):
        alone = replace(flight, fleets=[fleet.only(satellite)], report=lambda share_done: None)
        tables, count = [np.empty((0, 5))], 0
        for table in alone.sightings(ground, with_peaks=True):
            tables.append(_joined(table))
            if (count := count + len(tables[-1])) > 2 * most + len(ground):
                tables = [_joined(np.concatenate(tables))]
                if (count := len(tables[0])) > most:
                    break
        rows = _joined(np.concatenate(tables))
        elevations_rad = np.arcsin(np.minimum(rows[:, PEAK_SINE], 1))
        yield np.rec.fromarrays([*rows[:, [POINT, START, PEAK, END]].T, elevations_rad], dtype=PASS)
        if (most := most - len(rows)) < 0:
            return
        flight.report(done / len(satellites))


def _joined(sightings: Floats) -> Floats:
    """One satellite's sightings, with those that touch made one."""
    if not len(sightings):
        return sightings
    rows = sightings[np.lexsort((sightings[:, START], sightings[:, POINT]))]
    opens = np.append(True, (rows[1:, POINT] != rows[:-1, POINT]) | (rows[1:, START] > rows[:-1, END]))
    firsts = np.flatnonzero(opens)
    joined = rows[np.lexsort((-rows[:, PEAK_SINE], np.cumsum(opens)))[firsts]]  # the part with the peak
    joined[:, START], joined[:, END] = rows[firsts, START], np.maximum.reduceat(rows[:, END], firsts)
    return joined
