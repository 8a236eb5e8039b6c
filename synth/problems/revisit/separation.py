"""How near the satellites of many designs come, in time that grows only with their number where it can."""

import numpy as np

from synth.core.variables import Floats
from synth.problems.common.layout import Layout
from synth.problems.revisit.perturbations import is_delta
from synth_models.constellation.separation import circular_separation_rad


def least_separation_rad(
    layout: Layout, raan_rad: Floats, phase_rad: Floats, inclination_rad: float | Floats
) -> Floats:
    """One angle for each row of angles. The designs have the structure of `layout`."""
    designs, satellites = raan_rad.shape
    if satellites < 8 or not (layout.is_linear or is_delta(layout.walker)):
        return circular_separation_rad(raan_rad, phase_rad, inclination_rad)
    # In a linear chain or a Walker delta, every pair is placed as one with the first satellite is.
    raan_pairs, phase_pairs = (
        np.column_stack([angles[:, 0].repeat(satellites - 1), angles[:, 1:].ravel()])
        for angles in (raan_rad, phase_rad)
    )
    each_rad = np.broadcast_to(inclination_rad, designs).repeat(satellites - 1)
    return circular_separation_rad(raan_pairs, phase_pairs, each_rad).reshape(designs, -1).min(axis=1)
