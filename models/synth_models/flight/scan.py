"""Flying a span piece by piece, so that memory does not grow with it."""

import math
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from functools import partial

import numpy as np

from synth_models.arrays import Floats
from synth_models.constellation.clock import SIDEREAL_RAD_S, earth_fixed, sidereal_angle_rad, sun_directions
from synth_models.constellation.group import Fleet, States
from synth_models.constellation.sensor import Sensor
from synth_models.earth import DAY_S, EQUATORIAL_RADIUS_KM, ROTATION_RAD_S, WGS84_FLATTENING
from synth_models.flight import events
from synth_models.flight.ground import Ground

# A cubic follows this much of a low orbit to about 10 m.
_MOST_STEP_RAD = 0.16
_STEPS_S = (300.0, 120.0, 60.0)
_PIECE_KNOTS = 8192
_TILES_A_TASK = 8
_LOWEST_GROUND_KM = EQUATORIAL_RADIUS_KM * (1 - WGS84_FLATTENING)
_VERTICAL_TILT_RAD = 0.004  # between the vertical and the line to the Earth's centre, at most


@dataclass(frozen=True)
class Flight:
    """Fleets with a sensor over a span. The results do not depend on the number of threads."""

    fleets: Sequence[Fleet]
    sensor: Sensor
    start_s: float
    span_s: float
    threads: int = 1
    report: Callable[[float], None] = lambda share_done: None

    @property
    def step_s(self) -> float:
        rate_rad_s = max(fleet.fastest_rad_s for fleet in self.fleets) + ROTATION_RAD_S
        return next((step_s for step_s in _STEPS_S if step_s * rate_rad_s <= _MOST_STEP_RAD), _STEPS_S[-1])

    def sightings(self, ground: Ground, with_peaks: bool = False) -> Iterator[Floats]:
        """Tables with the columns that `events` names, and times in seconds since the start.

        Those of one point come in order of their start. A long access comes in parts that touch, and the
        accesses of several satellites may overlap.
        """
        step_s, satellites = self.step_s, sum(map(len, self.fleets))
        tiles = range(len(ground.tile_caps))
        # Small pieces stay in the processor's cache; large ones keep threads busy between calls.
        knots = _PIECE_KNOTS * (1 if len(tiles) <= _TILES_A_TASK else 4)
        steps, piece_steps = math.ceil(self.span_s / step_s), min(max(knots // satellites, 24), _PIECE_KNOTS)
        tasks = [tiles[first : first + _TILES_A_TASK] for first in tiles[::_TILES_A_TASK]]
        with ThreadPoolExecutor(self.threads) as pool:
            for first in range(0, steps, piece_steps):
                piece = _Piece(
                    self, step_s * np.arange(first, min(first + piece_steps, steps) + 1, dtype=float)
                )
                search = partial(piece.search, ground, with_peaks)
                for at in range(0, len(tasks), round_size := 4 * self.threads):
                    share = tasks[at : at + round_size]
                    for tables in (pool.map if self.threads > 1 and len(share) > 1 else map)(search, share):
                        yield from tables
                self.report(min((first + piece_steps) / steps, 1.0))


class _Piece:
    """Every satellite over some steps, as the kernels take them."""

    def __init__(self, flight: Flight, times_s: Floats) -> None:
        self.first_s, self.step_s = times_s[0], times_s[1] - times_s[0]
        self.last_step = (flight.span_s - self.first_s) / self.step_s
        lowest_km, highest_km, chords = self._lay_knots(flight, times_s).T
        # Generous, since these only decide which steps are looked into.
        footprints_rad = flight.sensor.reach_rad(1.003 * highest_km, _LOWEST_GROUND_KM) + _VERTICAL_TILT_RAD
        self.reaches_rad = footprints_rad + 0.55 * chords
        self.reach_cosines, self.footprint_sines = np.cos(self.reaches_rad), np.sin(footprints_rad)
        horizons_rad = Sensor().reach_rad(0.997 * lowest_km, EQUATORIAL_RADIUS_KM) - _VERTICAL_TILT_RAD
        self.limits = _limits(flight.sensor, bool((self.reaches_rad + 0.55 * chords < horizons_rad).all()))
        self.suns = np.zeros((len(times_s), 1, 6))
        if flight.sensor.min_sun_elevation_rad is not None:
            suns = earth_fixed(sun_directions(flight.start_s + times_s), flight.start_s, times_s)
            self.suns[:, 0, :3] = suns
            self.suns[:, 0, 3:5] = suns[:, 1::-1] * (1, -1) * (math.tau * self.step_s / DAY_S)

    def _lay_knots(self, flight: Flight, times_s: Floats) -> Floats:
        """Fill in the knots and middles, and give the extents."""
        parts = zip(*(fleet.states(flight.start_s, times_s) for fleet in flight.fleets), strict=True)
        states = States(*(np.ascontiguousarray(np.concatenate(part, axis=1)) for part in parts))
        steps, columns = states.in_force.shape
        self.knots = np.empty((steps + 1, columns, events.KNOT_SIZE))
        self.middles, extents = np.empty((steps, columns, 3)), np.tile([np.inf, 0.0, 0.0], (columns, 1))
        angle_rad = sidereal_angle_rad(flight.start_s) + SIDEREAL_RAD_S * self.first_s
        turn_rad = SIDEREAL_RAD_S * self.step_s
        events.lay_knots(*states, self.step_s, angle_rad, turn_rad, self.knots, self.middles, extents)
        return extents

    def search(self, ground: Ground, with_peaks: bool, tiles: range) -> list[Floats]:
        near = np.empty((self.middles.size // 3, 2), dtype=np.int64)
        found = np.empty((32_768, events.SIGHTING_SIZE))
        tables = []
        for tile in tiles:
            while (count := self._search_tile(ground, with_peaks, tile, near, found)) < 0:
                found = np.empty((4 * len(found), events.SIGHTING_SIZE))
            if count:
                tables.append(found[:count].copy())
        return tables

    def _search_tile(
        self, ground: Ground, with_peaks: bool, tile: int, near: np.ndarray, found: Floats
    ) -> int:
        x, y, z, radius_rad = ground.tile_caps[tile].tolist()
        return events.find_sightings(
            self.knots,
            self.middles,
            self.reach_cosines,
            self.footprint_sines,
            self.suns,
            (self.first_s, self.step_s, self.last_step),
            self.limits,
            with_peaks,
            ground.positions_km,
            ground.verticals,
            ground.radii_km,
            ground.order[ground.tile_starts[tile] : ground.tile_starts[tile + 1]],
            np.cos(np.minimum(self.reaches_rad + radius_rad, math.pi)),
            (x, y, z),
            near,
            found,
        )


def _limits(sensor: Sensor, clear_of_horizon: bool) -> events.Limits:
    needs_elevation = sensor.min_elevation_rad > 0 or not clear_of_horizon
    left_km, right_km = sensor.swath_edges_km or (math.nan, math.nan)
    return (
        float(left_km),
        float(right_km),
        math.nan if sensor.half_angle_rad is None else math.cos(sensor.half_angle_rad),
        math.sin(sensor.min_elevation_rad) if needs_elevation else math.nan,
        math.nan if sensor.min_sun_elevation_rad is None else math.sin(sensor.min_sun_elevation_rad),
        float(sensor.heading) or math.nan,
    )
