"""Walker deltas among the designs of a `linear` or `free` search, which starts from them.

They are judged as a `walker` study would judge them, so that the wider search never does worse.
"""

import math
from collections.abc import Iterator

import numpy as np

from synth.core.variables import Floats
from synth.problems.common.layout import Layout
from synth.problems.revisit.parameters import RevisitParameters
from synth_models.constellation.walker import Walker

_SAME_DEG = 1e-9


def find_deltas(angles_deg: Floats) -> Iterator[tuple[int, Walker]]:
    """The designs that are deltas, with their patterns, from angles as [node or phase, design, satellite]."""
    satellites = angles_deg.shape[2]
    slots = (angles_deg - angles_deg[:, :, :1]) * (satellites / 360)
    on_slots = (np.abs(slots - np.rint(slots)) < _SAME_DEG * satellites**2).all(axis=(0, 2))
    for design in np.flatnonzero(on_slots).tolist():
        node, phase = np.rint(slots[:, design]).astype(int) % satellites
        planes = satellites // math.gcd(satellites, *node.tolist())
        plane = node * planes // satellites
        phasing = int(phase[np.argmax(plane == 1)]) % planes
        is_full = len(np.unique(plane * satellites + phase)) == satellites
        if is_full and not ((phase - phasing * plane) % planes).any():
            yield design, Walker(satellites, planes, phasing)


def seeks_deltas(parameters: RevisitParameters, layout: Layout) -> bool:
    return (
        parameters.trace == "exact"
        and parameters.structure is not None
        and not layout.walker
        and len(layout) > 1
    )


def searched_delta(parameters: RevisitParameters, layout: Layout) -> Walker | None:
    """The pattern of a study's design that is given by its angles, if it has one."""
    if not seeks_deltas(parameters, layout):
        return None
    return dict(find_deltas(np.array([[layout.raan_deg], [layout.phase_deg]]))).get(0)
