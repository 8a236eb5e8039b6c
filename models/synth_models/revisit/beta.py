"""Every gap by β-vectors in NumPy, for questions that take less time to answer than numba takes to load."""

import numpy as np

from synth_models.arrays import Floats
from synth_models.revisit.lattice import SLIVER_TURNS, Nodes
from synth_models.revisit.scene import DOWN_X, DOWN_Y, Scene


def find_gaps(scene: Scene, nodes: Nodes) -> Floats:
    """Three rows: the scene's row, the gap, and the stretch of a base trace in turns that has this gap."""
    row, x, y = _first_nodes(scene, nodes)
    length = scene.length_turns[row]
    left, right = length.copy(), np.minimum(length, 1 / nodes.ring)
    found = [np.array([row, np.zeros(len(row)), length - right])]

    next_x, next_y = x.copy(), y.copy()
    bare = right.copy()
    while len(row):
        margin = SLIVER_TURNS / 2
        trace, _ = passed = np.nonzero(
            (next_x >= right[:, None] - margin) & (1 - next_x >= left[:, None] - margin)
        )
        next_x[passed], next_y[passed] = first_within(
            x[passed], y[passed], left[trace] - margin, right[trace] - margin, scene.lattice.steps
        )
        earliest = np.arange(len(row)), next_y.argmin(axis=1)
        left, right = np.minimum(left, 1 - next_x[earliest]), np.minimum(right, next_x[earliest])
        before, bare = bare, np.maximum(left + right - length, 0.0)
        found.append(np.array([row, next_y[earliest], before - bare]))
        still_bare = (bare > SLIVER_TURNS) & (next_y[earliest] < np.inf)
        row, length, left, right, bare, x, y, next_x, next_y = (
            array[still_bare] for array in (row, length, left, right, bare, x, y, next_x, next_y)
        )
    gaps = np.concatenate(found, axis=1)
    return gaps[:, gaps[2] > SLIVER_TURNS]


def _first_nodes(scene: Scene, nodes: Nodes) -> tuple[np.ndarray, Floats, Floats]:
    """For each base trace: its row, and how far to the right and how much later each family first passes."""
    base = np.arange(nodes.bases)[:, None]
    x, y = nodes.x_turns[0] - nodes.x_turns[0, base], nodes.y_rev[0] - nodes.y_rev[0, base]
    waits = (np.arange(nodes.satellites) < base + nodes.ring) + np.zeros((scene.rows, 1, 1, 1))
    if scene.directions == 1:
        x, y = x + 0 * waits, y + waits
    else:
        sign = np.array([1.0, -1.0])[:, None, None]
        other_x = x + sign * scene.table[DOWN_X, :, None, None, None]
        other_y = y + sign * scene.table[DOWN_Y, :, None, None, None]
        x, y, waits = (
            np.concatenate(np.broadcast_arrays(own, other), axis=-1)
            for own, other in ((x, other_x), (y, other_y), (waits, -np.floor(other_y)))
        )
        y += waits
    x = (x - scene.lattice.shift_turns * waits) % 1
    row = np.arange(scene.rows).repeat(scene.directions * nodes.bases)
    families = scene.directions * nodes.satellites
    return row, x.reshape(-1, families), y.reshape(-1, families)


def first_within(x: Floats, y: Floats, near_left: Floats, near_right: Floats, steps: Floats) -> Floats:
    """Each family's first node within the given distances, where the first of all, at (x, y), is not."""
    found = np.full((2, len(x)), np.inf)
    family, distance, near, far, side = np.arange(len(x)), x, near_right, near_left, 1.0
    for width, time in steps:
        count = np.floor((distance - near) / width) + 1
        distance, y = distance - count * width, y + count * time
        inside = distance > -far
        found[:, family[inside]] = side * distance[inside] % 1, y[inside]
        if inside.all():
            break
        family, distance, y, near, far = (array[~inside] for array in (family, -distance, y, far, near))
        side = -side
    # A family that never comes is neither on the left nor on the right, so it is not looked for again.
    found[0, found[1] == np.inf] = np.nan
    return found
