"""CZML, which Cesium plays."""

import json
from collections.abc import Sequence
from typing import Any

import numpy as np

from synth.export.tracks import positions_km, sample_times_s
from synth.formats.times import format_moment
from synth_models.constellation.group import Group

_COLOUR = [86, 180, 233]
_MOST_LABELS = 50


def czml_text(satellites: Sequence[Group], span_s: float, title: str) -> str:
    epoch_s = satellites[0].epoch_s
    interval = f"{format_moment(epoch_s)}/{format_moment(epoch_s + span_s)}"
    clock = {
        "interval": interval,
        "currentTime": format_moment(epoch_s),
        "multiplier": 60,
        "range": "LOOP_STOP",
    }
    packets: list[dict[str, Any]] = [{"id": "document", "name": title, "version": "1.0", "clock": clock}]
    for satellite in satellites:
        packet = {"id": satellite.name, "name": satellite.name, "availability": interval}
        packets.append(packet | _motion(satellite, span_s) | _looks(satellite, len(satellites)))
    return "[\n" + ",\n".join(json.dumps(packet, allow_nan=False) for packet in packets) + "\n]\n"


def _motion(satellite: Group, span_s: float) -> dict[str, Any]:
    times_s = sample_times_s(satellite, span_s).round(3)
    samples = np.column_stack([times_s, (1000 * positions_km(satellite, times_s)).round()])
    position = {
        "epoch": format_moment(satellite.epoch_s),
        "referenceFrame": "FIXED",
        "interpolationAlgorithm": "LAGRANGE",
        "interpolationDegree": 5,
        "cartesian": samples.ravel().tolist(),
    }
    return {"position": position}


def _looks(satellite: Group, count: int) -> dict[str, Any]:
    trail = {"solidColor": {"color": {"rgba": [*_COLOUR, 160]}}}
    return {
        "point": {"pixelSize": 7, "color": {"rgba": [*_COLOUR, 255]}},
        "label": {
            "text": satellite.name,
            "show": count <= _MOST_LABELS,
            "font": "13px sans-serif",
            "horizontalOrigin": "LEFT",
            "pixelOffset": {"cartesian2": [10, 0]},
        },
        "path": {"leadTime": 0, "trailTime": round(satellite.period_s), "width": 1, "material": trail},
    }
