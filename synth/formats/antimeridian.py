"""Turning shapes on the globe into valid shapes on the map from -180° to 180°.

An edge is straight in longitude and latitude, and goes the shorter way round. Winding plays no part, since
files disagree about it: a ring encloses the side that holds no pole, or the smaller side if each holds one.
"""

import math
from collections.abc import Iterable

import numpy as np
import shapely

from synth.core.errors import InputError
from synth.core.variables import Floats
from synth.formats.coordinates import check_position

MOST_CROSSINGS = 100_000
MOST_TURNS = 50

_ROUNDING_DEG = 1e-6  # how far a file's coordinates may overshoot the edge of the map
_POLAR_DEG = 60.0
_SHORT_EDGE_DEG = 30.0
_SAMPLED_EDGES = 400
_MOST_WINDING_WORK = 1e9
_POINT, _POLYGON, _MULTIPOINT = 0, 3, 4


def simple_parts(shapes: shapely.Geometry | Iterable[shapely.Geometry]) -> np.ndarray:
    """The points, lines and polygons of any shapes or collections."""
    parts = shapely.get_parts(shapes if isinstance(shapes, shapely.Geometry) else list(shapes))
    while (shapely.get_type_id(parts) >= _MULTIPOINT).any():
        parts = shapely.get_parts(parts)
    return parts[~shapely.is_empty(parts)]


def unite(shapes: Iterable[shapely.Geometry]) -> shapely.Geometry:
    """The union of valid shapes, which is quick when they are polygons that lie apart."""
    parts = simple_parts(shapes)
    if len(parts) == 1:
        return parts[0]
    if len(parts) and (shapely.get_type_id(parts) == _POLYGON).all():
        together = shapely.multipolygons(parts)
        if together.is_valid:
            return together
    return shapely.union_all(parts)


def mend(shapes: Iterable[shapely.Geometry], origin: str) -> tuple[shapely.Geometry, list[str]]:
    """One valid shape, and notes on how anything doubtful was read."""
    parts = shapely.force_2d(simple_parts(shapes))
    positions, owners = shapely.get_coordinates(parts, return_index=True)
    _check(positions, origin)
    for axis, rim_deg in enumerate((180, 90)):
        on_rim = abs(abs(positions[:, axis]) - rim_deg) < _ROUNDING_DEG
        positions[on_rim, axis] = np.copysign(rim_deg, positions[on_rim, axis])
    parts = shapely.set_coordinates(parts, positions)

    jumps = (abs(np.diff(positions[:, 0])) > 180) & (np.diff(owners) == 0)
    needs_work = ~shapely.is_valid(parts) | shapely.is_closed(parts)
    needs_work[owners[1:][jumps]] = needs_work[owners[abs(positions[:, 0]) > 180]] = True
    notes: list[str] = []
    parts[needs_work] = [_mend_part(part, origin, notes) for part in parts[needs_work]]
    return unite(parts), list(dict.fromkeys(notes))


def fold(shape: shapely.Geometry) -> shapely.Geometry:
    """A valid shape whose longitudes run on past ±180, cut there and brought onto the map."""
    if shape.is_empty:
        return shape
    west, _, east, _ = shape.bounds
    if west >= -180 and east <= 180:
        return shape
    pieces = []
    for turn in range(math.floor((west + 180) / 360), math.floor((east + 180) / 360) + 1):
        cut = simple_parts(shape & shapely.box(360 * turn - 180, -90, 360 * turn + 180, 90))
        cut = cut[shapely.get_dimensions(cut) == shapely.get_dimensions(shape)]
        positions = shapely.get_coordinates(cut) - (360 * turn, 0)
        pieces += list(shapely.make_valid(shapely.set_coordinates(cut, positions)))
    return unite(pieces)


def cut_path(path_deg: Floats) -> list[Floats]:
    """Rows of longitude and latitude on the map, as pieces that end exactly on its rim."""
    parts = np.split(path_deg, np.flatnonzero(abs(np.diff(path_deg[:, 0])) > 180) + 1)
    for number in range(len(parts) - 1):
        (x0, y0), (x1, y1) = parts[number][-1], parts[number + 1][0]
        rim_deg = math.copysign(180, x0)
        crossing_deg = y0 + (rim_deg - x0) / (x1 + 2 * rim_deg - x0 or 1) * (y1 - y0)
        parts[number] = np.vstack([parts[number], (rim_deg, crossing_deg)])
        parts[number + 1] = np.vstack([(-rim_deg, crossing_deg), parts[number + 1]])
    return parts


def inside_ring(ring_deg: Floats, northness: float, grid_deg: float) -> shapely.Geometry:
    """The inside of a computed ring. If it circles the Earth, the sign of `northness` picks its pole.

    Vertices snap to `grid_deg`, which should be a power of two, so that such a ring's two sides meet exactly.
    """
    turns = np.round((np.unwrap(ring_deg[:, 0], period=360) - ring_deg[:, 0]) / 360)
    ring = np.column_stack([ring_deg[:, 0] + 360 * turns, ring_deg[:, 1]])
    if abs(ring[-1, 0] - ring[0, 0]) > 180:
        pole_deg = math.copysign(90, northness)
        ring = np.vstack([ring, (ring[-1, 0], pole_deg), (ring[0, 0], pole_deg)])
    polygon = shapely.Polygon(np.round(ring / grid_deg) * grid_deg)
    return fold(shapely.make_valid(polygon, method="structure", keep_collapsed=False))


def _check(positions: Floats, origin: str) -> None:
    if not np.isfinite(positions).all():
        raise InputError(f"{origin}: every coordinate must be a finite number")
    for longitude_deg, latitude_deg in positions[(abs(positions) > (360, 90 + _ROUNDING_DEG)).any(axis=1)][
        :1
    ]:
        check_position(latitude_deg, longitude_deg, origin)


def _mend_part(part: shapely.Geometry, origin: str, notes: list[str]) -> shapely.Geometry:
    if shapely.get_type_id(part) == _POLYGON:
        shell, *holes = (
            _enclosed(shapely.get_coordinates(ring), origin, notes) for ring in shapely.get_rings(part)
        )
        return shell - unite(holes) if holes else shell
    positions = shapely.get_coordinates(part)
    if shapely.get_type_id(part) == _POINT:
        return fold(part)
    if part.is_closed and len(positions) > 3:
        notes.append(f"{origin} holds a closed line, which is taken as the area within it.")
        return _enclosed(positions, origin, notes)
    line = shapely.linestrings(_unwrap(positions, _turns(positions, closed=False), origin))
    return fold(shapely.make_valid(line))


def _enclosed(ring: Floats, origin: str, notes: list[str]) -> shapely.Geometry:
    """What a closed ring encloses."""
    ring = ring[np.r_[True, np.diff(ring, axis=0).any(axis=1)]]
    if len(ring) < 4:
        return _mend_part(
            shapely.linestrings(ring[:2]) if len(ring) > 1 else shapely.points(ring[0]), origin, notes
        )
    turns = _turns(ring, closed=True)
    unwrapped = _unwrap(ring, turns, origin)
    is_doubtful = turns.any() and shapely.polygons(ring).is_valid
    if turns.sum():
        if is_doubtful:
            _check_cap_is_meant(ring, abs(np.diff(unwrapped[:, 0]))[turns != 0].max(), origin)
        return _filled(_over_pole(unwrapped, origin), origin)
    if is_doubtful:
        notes.append(
            f"{origin} has edges that span over 180° of longitude. They go the shorter way round, which "
            f"makes the shape {np.ptp(unwrapped[:, 0]):.4g}° wide; add vertices if you mean the longer way."
        )
    return _filled(unwrapped, origin)


def _filled(ring: Floats, origin: str) -> shapely.Geometry:
    """Everything that a ring winds round. GEOS's own repairs would drop its overlaps or fill its holes."""
    if (polygon := shapely.polygons(ring)).is_valid:
        return fold(polygon)
    _check_tangle(ring, origin)
    lines = fold(shapely.union_all(shapely.linestrings(ring)))
    rim = shapely.box(-180, -90, 180, 90).exterior
    faces = shapely.get_parts(shapely.polygonize([shapely.union_all([lines, rim])]))
    if len(faces) * len(ring) > _MOST_WINDING_WORK:
        raise InputError(f"{origin}: an outline crosses itself {len(faces)} times; repair it in a GIS")
    inner_points = shapely.get_coordinates(shapely.point_on_surface(faces))
    kept = faces[[_winding(ring, x, y) != 0 for x, y in inner_points]]
    return shapely.union_all(kept) if len(kept) else lines


def _winding(ring: Floats, x: float, y: float) -> int:
    """How often a ring winds round a point, on all turns of the Earth together."""
    rises = np.diff((ring[:, 1] > y).astype(np.int8))
    at = np.flatnonzero(rises)
    (x0, y0), (x1, y1) = ring[at].T, ring[at + 1].T
    crossings = x0 + (y - y0) * (x1 - x0) / (y1 - y0)
    return int(rises[at] @ np.floor((crossings - x) / 360))


def _turns(positions: Floats, closed: bool) -> Floats:
    """The whole turns to add to each edge's step in longitude."""
    steps_deg = np.diff(positions[:, 0])
    turns = np.where(abs(steps_deg) > 180, -np.round(steps_deg / 360), 0)
    on_rim = abs(positions[:, 0]) == 180
    # An edge from -180 to 100 takes the long way, since for the short way its author would have written 180.
    turns[(on_rim[:-1] != on_rim[1:]) & (abs(steps_deg) < 360 - _SHORT_EDGE_DEG)] = 0
    # An edge across the whole map is the side of a band if it joins two meridians, and otherwise has no
    # length.
    is_across = abs(steps_deg) == 360
    corners = (np.roll(steps_deg, 1) == 0).astype(int) + (np.roll(steps_deg, -1) == 0)
    turns[is_across & ((corners == 2) | (len(steps_deg) == 1))] = 0
    if closed and turns.sum() and not turns[~(is_across & (corners == 1))].sum():
        turns[is_across & (corners == 1)] = 0
    return turns


def _unwrap(positions: Floats, turns: Floats, origin: str) -> Floats:
    unwrapped = positions.copy()
    unwrapped[1:, 0] += 360 * np.cumsum(turns)
    if np.ptp(unwrapped[:, 0]) > 360 * MOST_TURNS:
        raise InputError(f"{origin}: an outline winds round the Earth more than {MOST_TURNS} times")
    return unwrapped


def _check_cap_is_meant(ring: Floats, jump_deg: float, origin: str) -> None:
    latitudes_deg = abs(ring[:, 1])
    if jump_deg > _SHORT_EDGE_DEG / 2 and latitudes_deg.min() < _POLAR_DEG and latitudes_deg.max() < 90:
        raise InputError(
            f"{origin} is ambiguous: an edge spans {360 - jump_deg:g}° of longitude, and the shorter way "
            "round would make the outline enclose a pole; add vertices along that edge"
        )


def _over_pole(ring: Floats, origin: str) -> Floats:
    """A ring that goes right round the Earth, closed along the pole of its smaller side."""
    lap_deg = ring[-1, 0] - ring[0, 0]
    northness = np.trapezoid(np.sin(np.radians(ring[:, 1])), ring[:, 0]) / lap_deg
    if (ring[:, 1].max() == 90) != (ring[:, 1].min() == -90):
        northness = ring[:, 1].max() + ring[:, 1].min()
    if abs(northness) < 1e-9:
        raise InputError(f"{origin} is ambiguous: an outline halves the Earth; close it along one pole")
    pole_deg = math.copysign(90, northness)
    # A line to the pole from the vertex nearest to it cannot cross the ring.
    top = int(np.argmax(ring[:, 1] * pole_deg))
    lap = np.vstack([ring[top:], ring[1 : top + 1] + np.array([lap_deg, 0])])
    return np.vstack([lap, [lap[-1, 0], pole_deg], [lap[0, 0], pole_deg], lap[0]])


def _check_tangle(ring: Floats, origin: str) -> None:
    """Refuse a ring of shuffled vertices, whose millions of crossings would exhaust the memory."""
    edges = len(ring) - 1
    if edges**2 < 2 * MOST_CROSSINGS:
        return
    chosen = np.random.default_rng(0).choice(edges, min(edges, _SAMPLED_EDGES), replace=False)
    lines = shapely.linestrings(np.stack([ring[chosen], ring[chosen + 1]], axis=1))
    crossings = shapely.STRtree(lines).query(lines, predicate="crosses").shape[1] / 2
    if crossings > 10 and crossings * (edges / len(chosen)) ** 2 > MOST_CROSSINGS:
        raise InputError(
            f"{origin}: an outline crosses itself over {MOST_CROSSINGS} times; are its vertices in order?"
        )
