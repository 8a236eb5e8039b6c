"""Moving satellites off their slots, so that the shortest handover is as long as it can be.

Sort the rises and the sets at a place. At least `fold` satellites are always in view exactly when each set
comes no earlier than the rise that is `fold` places further on in the order. While these pairs are kept,
every overlap is linear in the delays, and the greatest least overlap is a linear program.
"""

import math
from dataclasses import replace

import numpy as np
from scipy.optimize import linprog
from scipy.sparse import coo_array

from synth_models.arrays import Floats
from synth_models.regional.tracks import TrackDesign
from synth_models.regional.windows import Windows

_MOST_ROUNDS = 4
_WORTH_A_ROUND_S = 0.05


def slide(
    design: TrackDesign, windows: Windows, symmetry: int, fold: int, linger_s: float, reach_s: float
) -> TrackDesign:
    """The design with each delay moved by up to `reach_s` in each of a few rounds.

    Each satellite stands for `symmetry` of them, and each window is lengthened by `linger_s`.
    """
    least_s = -math.inf
    for _ in range(_MOST_ROUNDS):
        overlaps_s = _least_overlaps_s(design, windows, symmetry, fold, linger_s)
        np.fill_diagonal(overlaps_s, math.inf)  # no move changes these
        setting, rising = np.nonzero(np.isfinite(overlaps_s))
        if not len(setting):
            break
        rows, size = np.arange(len(setting)), len(design)
        # The variables are the moves and the least overlap: least − move[setting] + move[rising] ≤ overlap.
        columns = np.concatenate([setting, rising, np.full(len(rows), size)])
        matrix = coo_array((np.repeat([-1.0, 1.0, 1.0], len(rows)), (np.tile(rows, 3), columns)))
        bounds = [(-reach_s, reach_s)] * size + [(None, None)]
        solved = linprog(
            -1.0 * (np.arange(size + 1) == size), matrix, overlaps_s[setting, rising], bounds=bounds
        )
        if not solved.success or solved.x[size] < least_s + _WORTH_A_ROUND_S:
            break
        least_s = solved.x[size]
        design = replace(design, delays=design.delays + solved.x[:size] / windows.cycle_s)
    return design


def _least_overlaps_s(
    design: TrackDesign, windows: Windows, symmetry: int, fold: int, linger_s: float
) -> Floats:
    """From each satellite (a row) to each that takes over from it (a column); negative for a gap."""
    period_s, overlaps_s = windows.cycle_s / symmetry, np.full((len(design),) * 2, math.inf)
    window, satellite = np.nonzero(windows.tracks[:, None] == design.tracks)
    rises_s = (windows.starts_s[window] + design.delays[satellite] * windows.cycle_s) % period_s
    laps, sets_s = np.divmod(rises_s + (windows.ends_s - windows.starts_s)[window] + linger_s, period_s)
    places = windows.places[window]
    by_rise, by_set = np.lexsort((rises_s, places)), np.lexsort((sets_s, places))
    counts, first = np.bincount(places)[places], np.searchsorted(places, places)
    in_view_at_epoch = np.bincount(places, laps).astype(int)[places]
    lap, rank = np.divmod(np.arange(len(places)) - first + fold - in_view_at_epoch, counts)
    taking_over = by_rise[first + rank]
    handovers_s = sets_s[by_set] - (rises_s[taking_over] + lap * period_s)
    np.minimum.at(overlaps_s, (satellite[by_set], satellite[taking_over]), handovers_s)
    return overlaps_s
