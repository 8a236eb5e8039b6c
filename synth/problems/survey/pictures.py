"""The pictures that `revisit` and `simulate` share: gaps, the satellites' places, and ground tracks."""

import math
from collections.abc import Iterable, Mapping, Sequence
from itertools import cycle

import numpy as np
from numpy.typing import ArrayLike

from synth.core.display import format_value
from synth.core.result import Result
from synth.core.variables import Floats
from synth.drawing import maps
from synth.drawing.picture import (
    BLUE,
    COLOURS,
    GREEN,
    GREY,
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
from synth.problems.common.wording import percent
from synth.problems.survey.gap_tables import Histogram
from synth_models.constellation.clock import earth_fixed
from synth_models.constellation.group import AnyGroup
from synth_models.flight.ground import subpoints_rad

TIMES = {"t_max": (RED, "solid"), "t_ef": (INK, "dash"), "t_mean": (GREEN, "dot")}
SYMBOLS = {"t_max": "circle", "t_ef": "diamond", "t_mean": "square"}

_GROUP_SYMBOLS = ("circle", "diamond", "square", "triangle-up", "cross")
_MOST_TRACK_STEPS = 2000
_BINS = 50
_MOST_BANDS = 400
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
            f"{stem} {format_value(time_h, 3)} h", [time_h] * 2, [0, top], colour, 1.5, dash, hoverinfo="skip"
        )
        for stem, (colour, dash) in TIMES.items()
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


def gaps_by_latitude(latitude_deg: Floats, times_h: Mapping[str, Floats], remark: str) -> Picture:
    """Of very many bands, each run of neighbours shows its worst."""
    starts = np.arange(0, len(latitude_deg), math.ceil(len(latitude_deg) / _MOST_BANDS))
    latitude_deg = np.add.reduceat(latitude_deg, starts) / np.diff(starts, append=len(latitude_deg))
    times_h = {stem: np.maximum.reduceat(times_h[stem], starts) for stem in TIMES}
    is_unseen = np.isinf(times_h["t_max"])
    # No line is drawn over the latitudes between two regions.
    spacing = np.diff(latitude_deg)
    breaks = np.flatnonzero(spacing > 3 * np.median(spacing if len(spacing) else 0)) + 1
    mode = "lines+markers" if len(latitude_deg) < 30 or is_unseen.any() or len(breaks) else "lines"
    x = np.insert(latitude_deg, breaks, np.nan)
    marker: Trace = {"size": 7 if len(latitude_deg) < 30 else 3}
    traces = [
        line(
            stem,
            x,
            np.insert(times_h[stem], breaks, np.nan),
            colour,
            2,
            dash,
            mode=mode,
            marker=marker | {"symbol": SYMBOLS[stem]},
        )
        for stem, (colour, dash) in TIMES.items()
    ]
    if is_unseen.any():
        traces.append(dots("Partly unseen", latitude_deg[is_unseen], np.zeros(is_unseen.sum()), GREY, "x", 6))
    layout = {
        "xaxis": axis("Latitude (° north)"),
        "yaxis": axis("Gap (h)", rangemode="nonnegative" if is_unseen.all() else "tozero"),
        "hovermode": "x unified",
    }
    caption = f"The longest, the effective and the mean gap of each band. {remark}".strip()
    return Picture("latitudes", "Gaps by latitude", caption, traces, layout)


def gaps_by_swath(rows: Sequence[Mapping[str, float]]) -> Picture:
    rows = sorted(rows, key=lambda row: row["swath_km"])
    swaths_km = [row["swath_km"] for row in rows]
    traces = [
        line(stem, swaths_km, [row[f"{stem}_h"] for row in rows], colour, 2, dash)
        | {"mode": "lines+markers", "marker": {"size": 7, "symbol": SYMBOLS[stem]}}
        for stem, (colour, dash) in TIMES.items()
    ]
    layout = {
        "xaxis": axis("Swath (km)"),
        "yaxis": axis("Gap (h)", rangemode="tozero"),
        "hovermode": "x unified",
    }
    caption = "The gaps of each instrument. One that leaves places unseen has none to draw."
    return Picture("swaths", "Gaps by instrument", caption, traces, layout)


def node_phase(groups: Mapping[str, tuple[ArrayLike, ArrayLike]]) -> Picture:
    """Each group is the nodes and the phases of some satellites, in degrees."""
    traces = []
    for (name, angles_deg), colour, symbol in zip(
        groups.items(), cycle(COLOURS), cycle(_GROUP_SYMBOLS), strict=False
    ):
        raan_deg, phase_deg = np.asarray(angles_deg)[:, :_MOST_DOTS]
        size = 11 if len(raan_deg) <= 50 else 6 if len(raan_deg) <= 500 else 3
        hover = "node %{x:.2f}°, phase %{y:.2f}°<extra></extra>"
        label = literal(name) if len(groups) > 1 else ""
        traces.append(dots(label, raan_deg, phase_deg, colour, symbol, size, hovertemplate=hover))
    turn = {"range": [-8, 368], "tickvals": [*range(0, 361, 60)]}
    layout = {"xaxis": axis("Ascending node (°)", **turn), "yaxis": axis("Argument of latitude (°)", **turn)}
    caption = "Each dot is a satellite at one instant. Those in one column share a plane."
    if any(np.size(raan_deg) > _MOST_DOTS for raan_deg, _ in groups.values()):
        caption += f" The first {_MOST_DOTS:,} are drawn."
    return Picture("layout", "Nodes and phases", caption, traces, layout)


def ground_tracks(result: Result, fleets: Mapping[str, AnyGroup], start_s: float, remark: str) -> Picture:
    satellites = sum(map(len, fleets.values()))
    revolutions = max(8 // satellites, 1)
    span_s = revolutions * max(fleet.period_s for fleet in fleets.values())
    times_s = np.linspace(0, span_s, _track_steps(fleets.values(), span_s) + 1)
    traces, each = _watched(result), max(_MOST_TRACKS // len(fleets), 1)
    is_sample = max(map(len, fleets.values())) > each
    for (name, fleet), colour in zip(fleets.items(), cycle(COLOURS), strict=False):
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
