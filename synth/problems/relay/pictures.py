"""The picture of when a satellite sees its relays."""

import math
from collections.abc import Iterator, Sequence

import numpy as np

from synth.core.result import Result
from synth.core.variables import Floats
from synth.drawing.picture import BLUE, RED, SKY, Picture, areas, axis, box, line
from synth.formats.coordinates import format_longitude
from synth.problems.relay.parameters import RelayParameters
from synth_models.earth import DAY_S

_STEPS = 4000
_MOST_ROWS = 12
_REVOLUTIONS = 8


def pictures(result: Result, objectives: Sequence[str]) -> Iterator[Picture]:
    link = RelayParameters.parse(result.given).link()
    start_deg = result["outage_start_deg"]
    outage_s = 60 * result["outage_max_min"] if start_deg else 0.0
    span_s = max(min(_REVOLUTIONS * 60 * result["period_min"], 3 * DAY_S), 3 * outage_s)
    times_s = np.linspace(0, span_s, _STEPS + 1) - (span_s - outage_s) / 2 * bool(start_deg)
    start_rad = np.radians(start_deg or [0.0] * 3)
    in_sight = np.concatenate([link.timeline(start_rad, part) for part in np.array_split(times_s, 20)])
    times_h, counts = times_s / 3600, in_sight.sum(axis=1)

    names = [format_longitude(slot_deg) for slot_deg in result["slots_deg"] or ()]
    names = (names or [f"Relay {number + 1}" for number in range(len(link.relays))])[:_MOST_ROWS]
    each = [bar for row in range(len(names)) for bar in _bars(times_h, in_sight[:, row], row + 1)]
    traces = [
        areas("This relay in sight", each, SKY, 1, edge=0),
        areas("Any in sight", _bars(times_h, counts > 0, 0), BLUE, 1, edge=0),
    ]
    caption = "From one phase of the orbits; the figures hold over all phases."
    if start_deg:
        traces.append(areas("Longest outage", [box(0, outage_s / 3600, -0.42, 0.42)], RED, 1))
        caption = f"Around the longest outage, {outage_s / 60:.4g} min, at the phase that causes it."
    if len(link.relays) > len(names):
        caption += f" Only the first {len(names)} of {len(link.relays):,} relays have a row of their own."
    time_axis = axis("Time from the outage (h)" if start_deg else "Time (h)", range=times_h[[0, -1]].tolist())
    rows = {
        "tickvals": [*range(len(names) + 1)],
        "ticktext": ["Any", *names],
        "range": [len(names) + 0.6, -0.6],
    }
    layout = {"xaxis": time_axis, "yaxis": axis("Relay", showgrid=False, **rows)}
    yield Picture(
        "timeline", "Timeline of visibility", caption, traces, layout, True, 0.1 + 0.025 * len(names)
    )

    changes = np.unique(np.r_[0, np.flatnonzero(np.diff(counts)) + 1, _STEPS])
    trace = line("", times_h[changes], counts[changes], shape="hv", width=1.5, hoverinfo="x+y")
    steps = axis(
        "Relays in sight", range=[-0.2, int(counts.max()) + 1], dtick=math.ceil((counts.max() + 1) / 6)
    )
    caption = "Where there are two or more, a link can be handed over or survive a failure."
    yield Picture(
        "count", "Relays in sight", caption, [trace], {"xaxis": time_axis, "yaxis": steps}, True, 0.2
    )


def _bars(times_h: Floats, is_on: np.ndarray, row: int) -> list[list[tuple[float, float]]]:
    """A box for each stretch of time in which something holds, with its ends between the samples."""
    edges_h = np.r_[times_h[0], (times_h[1:] + times_h[:-1]) / 2, times_h[-1]]
    stretches_h = edges_h[np.flatnonzero(np.diff(np.r_[False, is_on, False]))].reshape(-1, 2)
    return [box(start_h, end_h, row - 0.32, row + 0.32) for start_h, end_h in stretches_h]
