"""The pictures that `revisit` and `simulate` share: the distribution of gaps, and ground tracks."""

import math
from collections.abc import Iterable, Mapping
from itertools import cycle

import numpy as np

from synth.core.display import format_value
from synth.core.result import Result
from synth.core.titles import capitalised, percent, title
from synth.core.variables import Floats
from synth.drawing import maps
from synth.drawing.picture import (
    BLUE,
    GREEN,
    GROUP_COLOURS,
    INK,
    ORANGE,
    RED,
    Picture,
    Trace,
    axis,
    dots,
    line,
    literal,
    numbers,
    pieces,
)
from synth.formats.points import read_points
from synth.formats.regions import read_regions
from synth.problems.survey.gap_tables import Histogram
from synth_models.constellation.clock import earth_fixed
from synth_models.constellation.group import AnyGroup
from synth_models.flight.ground import subpoints_rad

_MARKED = {"t_max": (RED, "solid"), "t_ef": (INK, "dash"), "t_mean": (GREEN, "dot")}
_MOST_TRACK_STEPS = 2000
_BINS = 50
_MOST_TRACKS = 24
_MOST_DOTS = 5000
_STEPS_A_REVOLUTION = 120


def gap_histogram(result: Result, gap_h: Floats, frequency: Floats, remark: str) -> Picture:
    """With the result's own figures marked."""
    longest_h = float(gap_h.max()) or 1.0
    width_h = longest_h / _BINS
    mean_h, shares, ends_h = Histogram(gap_h, frequency).binned(_BINS)
    are_exact = len(np.unique(gap_h.round(6))) <= len(shares)
    bars = {
        "type": "bar",
        "x": numbers(mean_h if are_exact or ends_h is None else ends_h.mean(axis=0)),
        "y": numbers(100 * shares),
        "width": 0.9 * width_h,
        "customdata": numbers(mean_h, 4),
        "marker": {"color": BLUE},
        "hovertemplate": "%{y:.3g}% of gaps, of %{customdata} h on average<extra></extra>",
        "showlegend": False,
    }
    top = 108 * shares.max()
    marks = [
        line(
            f"{capitalised(title(stem))} {format_value(time_h, 3)} h",
            [time_h] * 2,
            [0, top],
            colour,
            1.5,
            dash,
            hoverinfo="skip",
        )
        for stem, (colour, dash) in _MARKED.items()
        if math.isfinite(time_h := result[f"{stem}_h"])
    ]
    unseen = result["unseen_fraction"]
    caption = f"How often each gap between looks occurs, over the whole area. {remark}"
    if unseen:
        caption += f" The {percent(unseen)} of the area that is never seen is left out."
    layout = {
        "xaxis": axis("Gap (h)", range=[0, 1.04 * max([longest_h, *(mark["x"][0] for mark in marks)])]),
        "yaxis": axis("Share of gaps (%)", range=[0, top]),
    }
    return Picture("gaps", "Gaps between looks", caption.strip(), [bars, *marks], layout)


def ground_tracks(result: Result, fleets: Mapping[str, AnyGroup], start_s: float, remark: str) -> Picture:
    satellites = sum(map(len, fleets.values()))
    revolutions = max(8 // satellites, 1)
    span_s = revolutions * max(fleet.period_s for fleet in fleets.values())
    times_s = np.linspace(0, span_s, _track_steps(fleets.values(), span_s) + 1)
    traces, each = _watched(result), max(_MOST_TRACKS // len(fleets), 1)
    is_sample = max(map(len, fleets.values())) > each
    for (name, fleet), colour in zip(fleets.items(), cycle(GROUP_COLOURS), strict=False):
        drawn = np.unique(np.linspace(0, len(fleet) - 1, each).round().astype(int))
        tracks = [
            track for number in drawn.tolist() for track in _tracks(fleet.only(number), start_s, times_s)
        ]
        paths = [piece for track in tracks for piece in maps.cut_at_antimeridian(*track)]
        traces.append(
            line(
                "Tracks" if len(fleets) == 1 else literal(name),
                *pieces(paths),
                colour,
                1.2,
                digits=4,
                hoverinfo="skip",
            )
        )
        x, y = _tracks(fleet, start_s, times_s[:2])[:_MOST_DOTS, :, 0].T
        traces.append(
            dots(
                "At the start",
                x,
                y,
                colour,
                size=9 if satellites <= 50 else 4,
                hoverinfo="x+y",
                showlegend=name == next(iter(fleets)),
            )
        )
    some = f"; tracks of a sample of the {satellites:,} satellites" if is_sample else ""
    turns = "One revolution" if revolutions == 1 else f"{revolutions} revolutions"
    return maps.world("tracks", "Ground tracks", f"{turns} ({span_s / 3600:.3g} h){some}. {remark}", traces)


def _track_steps(fleets: Iterable[AnyGroup], span_s: float) -> int:
    turns = max(fleet.fastest_rad_s for fleet in fleets) * span_s / math.tau
    return min(math.ceil(turns * _STEPS_A_REVOLUTION), _MOST_TRACK_STEPS)


def _tracks(fleet: AnyGroup, start_s: float, times_s: Floats) -> Floats:
    """Degrees as [satellite, longitude or latitude, time], by the element sets in force at the start."""
    states = fleet.states(start_s, times_s)
    is_flying = states.in_force[0] & np.isfinite(states.positions_km).all(axis=(0, 2))
    latitudes, longitudes = subpoints_rad(earth_fixed(states.positions_km[:, is_flying], start_s, times_s))
    return np.degrees([longitudes, latitudes]).transpose(2, 0, 1)


def _watched(result: Result) -> list[Trace]:
    if result.given.get("points"):
        return [
            maps.point_trace("Watched", read_points(result.given["points"]), RED, "triangle-up", 12)
            | {"zorder": 1}
        ]
    if result.given.get("regions"):
        regions = read_regions(result.given["regions"])
        return maps.shape_traces("Watched", [region.geometry for region in regions], ORANGE)
    return [maps.belt_trace("Watched", result["latitudes_deg"], ORANGE)]
