"""GeoJSON of tracks or footprints, by RFC 7946: cut at the antimeridian, and wound anticlockwise."""

import json
from collections.abc import Sequence
from typing import Any

import shapely

from synth.core.errors import InputError
from synth.export.tracks import footprint, track
from synth.formats.times import format_moment
from synth_models.constellation.group import Group

_DIGITS = 5  # of a degree: about a metre


def geojson_text(satellites: Sequence[Group], span_s: float, footprints: bool) -> str:
    features = (_feature(satellite, span_s, footprints) for satellite in satellites)
    lines = ",\n".join(json.dumps(feature, allow_nan=False) for feature in features)
    return f'{{"type": "FeatureCollection", "features": [\n{lines}\n]}}\n'


def _feature(satellite: Group, span_s: float, footprints: bool) -> dict[str, Any]:
    sensor = satellite.sensor
    if footprints and sensor is None:
        raise InputError(
            "footprints: these satellites do not look at the ground; leave the flag out for tracks"
        )
    if sensor and (footprints or satellite.is_stationary):
        kind, shape = "footprint", shapely.set_precision(footprint(satellite, sensor, span_s), 10**-_DIGITS)
        span_s = span_s if sensor.is_line else 0.0
    else:
        kind, shape = "track", track(satellite, span_s)
    shape = shapely.transform(shapely.orient_polygons(shape), lambda places_deg: places_deg.round(_DIGITS))
    properties: dict[str, Any] = {"name": satellite.name, "kind": kind}
    properties |= {
        "start": format_moment(satellite.epoch_s),
        "end": format_moment(satellite.epoch_s + span_s),
    }
    if satellite.is_stationary:
        properties["slot_deg"] = round(track(satellite, 0.0).centroid.x, _DIGITS)
    return {"type": "Feature", "properties": properties, "geometry": shapely.geometry.mapping(shape)}
