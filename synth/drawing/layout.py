"""The picture of a layout: the node and the phase of every satellite."""

from collections.abc import Mapping
from itertools import cycle

import numpy as np
from numpy.typing import ArrayLike

from synth.drawing.picture import GROUP_COLOURS, Picture, axis, dots, literal

_GROUP_SYMBOLS = ("circle", "diamond", "square", "triangle-up", "cross")
_MOST_DOTS = 5000


def node_phase(groups: Mapping[str, tuple[ArrayLike, ArrayLike]]) -> Picture:
    """Each group is the nodes and the phases of some satellites, in degrees."""
    traces = []
    for (name, angles_deg), colour, symbol in zip(
        groups.items(), cycle(GROUP_COLOURS), cycle(_GROUP_SYMBOLS), strict=False
    ):
        raan_deg, phase_deg = np.asarray(angles_deg)[:, :_MOST_DOTS]
        size = 11 if len(raan_deg) <= 50 else 6 if len(raan_deg) <= 500 else 3
        hover = "node %{x:.2f}°, phase %{y:.2f}°<extra></extra>"
        label = literal(name) if len(groups) > 1 else ""
        traces.append(dots(label, raan_deg, phase_deg, colour, symbol, size, hovertemplate=hover))
    turn = {"range": [-8, 368], "tickvals": [*range(0, 361, 60)]}
    layout = {
        "xaxis": axis("Plane: ascending node (°)", **turn),
        "yaxis": axis("Phase along the orbit (°)", **turn),
    }
    caption = "Each dot is a satellite at one instant. Those in one column share a plane."
    if any(np.size(raan_deg) > _MOST_DOTS for raan_deg, _ in groups.values()):
        caption += f" The first {_MOST_DOTS:,} are drawn."
    return Picture("layout", "How the satellites are spaced", caption, traces, layout)
