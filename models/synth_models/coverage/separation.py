"""How near the satellites of a pattern come to each other."""

import math

import numpy as np

from synth_models.arrays import Floats
from synth_models.constellation.walker import Walker


def min_separation_rad(walker: Walker, inclination_rad: float) -> float:
    """The least angle between two satellites over all time; infinite for a lone satellite."""
    if walker.satellites == 1:
        return math.inf
    constant, slope = _half_chords(walker)
    half_chord = float(np.abs(constant + slope * math.cos(inclination_rad)).min())
    return 0.0 if half_chord < 1e-12 else 2 * math.asin(min(half_chord, 1.0))


def separated_inclinations_rad(walker: Walker, separation_rad: float) -> list[tuple[float, float]]:
    """The ranges of inclination, up to π/2, in which no two satellites come nearer than an angle."""
    constant, slope = _half_chords(walker)
    least = math.sin(separation_rad / 2) - 1e-13
    steady = np.abs(slope) < 1e-12
    if (np.abs(constant[steady]) < least).any():
        return []
    # Each other pair bars one range of the inclination's cosine.
    middle, half = -constant[~steady] / slope[~steady], least / np.abs(slope[~steady])
    order = np.argsort(middle - half)
    starts = np.maximum.accumulate(np.append(0.0, (middle + half)[order]))
    ends = np.minimum(np.append((middle - half)[order], 1.0), 1.0)
    free = starts <= ends
    return list(zip(np.arccos(ends[free]).tolist(), np.arccos(starts[free]).tolist(), strict=True))[::-1]


def _half_chords(walker: Walker) -> tuple[Floats, Floats]:
    """From the first satellite to each other, sin(least angle / 2) is |constant + slope · cos i|.

    Every pair of the pattern is placed as one of these is.
    """
    node_rad, phase_rad = (angles[1:] / 2 for angles in walker.angles_rad())
    return np.cos(node_rad) * np.sin(phase_rad), np.sin(node_rad) * np.cos(phase_rad)
