"""Bounds on the number of satellites: a proven floor, and the evenly spaced design as a ceiling."""

import math
from itertools import product

import numpy as np
from scipy.optimize import LinearConstraint, milp

from synth_models.arrays import Floats
from synth_models.regional.area import GroundCells
from synth_models.regional.longitudes import scan_shares
from synth_models.regional.question import RegionalQuestion
from synth_models.regional.tracks import TrackDesign

_SOLVER_SLACK = 1e-6


def greatest_shares(question: RegionalQuestion, points: GroundCells) -> Floats:
    """For each point (a row) and track, a share of the time that no satellite exceeds, wherever it flies."""
    tracks = range(len(question.sky.tracks))
    scans = [scan_shares(question, points, track, outer=True)[1] for track in tracks]
    shares = np.column_stack([scan.max(axis=0) for scan in scans])
    if len(scans) == 1:  # one more row stands for whichever point the track's longitude favours least
        shares = np.vstack([shares, scans[0].min(axis=1).max()])
    return shares


def least_satellites(shares: Floats, fold: int) -> int:
    """The fewest satellites whose shares add up to `fold` at every point, each of which some track must see.

    Averaging over the cycle's shifts turns the linear relaxation of the set cover into this program, with one
    variable per track. It knows nothing of slots, so it bounds satellites at any delays.
    """
    ones = np.ones(shares.shape[1])
    solved = milp(ones, integrality=ones, constraints=LinearConstraint(shares, lb=fold - _SOLVER_SLACK))
    return math.ceil(solved.mip_dual_bound - _SOLVER_SLACK)


def greatest_availability(shares: Floats, fold: int, satellites: int) -> float:
    """What the worst point would have if no time in view were wasted, with the best count on each track."""
    is_count = np.arange(shares.shape[1] + 1) > 0  # the first variable is the availability
    served = LinearConstraint(np.column_stack([np.full(len(shares), -fold), shares]), lb=0)
    counted = LinearConstraint(1.0 * is_count, satellites, satellites)
    return min(-milp(is_count - 1.0, integrality=is_count, constraints=[served, counted]).mip_dual_bound, 1.0)


def even_design(
    question: RegionalQuestion, longitudes_rad: Floats, points: GroundCells, counts: range
) -> TrackDesign | None:
    """The fewest satellites at equal delays on one track that serve the area, if any of these counts does.

    The points reject most counts cheaply. With steps, each satellite takes the nearest slot.
    """
    sky, steps, gap_s = question.sky, question.sky.steps, question.allowed_gap_s
    windows = sky.windows(points, longitudes_rad)
    shares = [windows.shares(track, gap_s) for track in range(len(sky.tracks))]
    hardest = [sky.windows(points[[each.argmin()]], longitudes_rad) for each in shares]

    def serves(design: TrackDesign, track: int) -> bool:
        """Whether a design gives the service. The quickest tests come first."""
        gaps_s = (each.outages(design, question.fold, gap_s).excess_s for each in (hardest[track], windows))
        return (
            len(design) * shares[track].min() >= question.fold - _SOLVER_SLACK
            and question.keeps_apart(design[:2])
            and not any(each.any() for each in gaps_s)
            and question.keeps_apart(design)
            and not len(question.failing_place(design).place)
        )

    for count, track in product(counts, range(len(sky.tracks))):
        delays = np.arange(count) / count
        delays = np.floor(delays * steps + 0.5) / steps if steps else delays / sky.tracks[track].laps
        if serves(design := TrackDesign(longitudes_rad, np.full(count, track), delays), track):
            return design
    return None
