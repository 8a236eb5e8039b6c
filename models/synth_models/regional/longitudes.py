"""Choosing the longitudes of the tracks for which the user gives none."""

import math

import numpy as np

from synth_models.arrays import Floats
from synth_models.regional.area import GroundCells
from synth_models.regional.question import RegionalQuestion

_SCANNED = 120
_MIXES = 2000
_TIES = 40
_WORTH_TRYING = 0.8  # of the best share


def spread_out(points: GroundCells, count: int) -> GroundCells:
    """Some points, each as far as can be from those before it: the corners of an area come first."""
    longitudes_rad, latitudes_rad = points.middles_rad.T
    level = np.cos(latitudes_rad) * np.exp(1j * longitudes_rad)
    directions = np.column_stack([level.real, level.imag, np.sin(latitudes_rad)])
    chosen = [int((directions @ directions.sum(axis=0)).argmin())]
    nearness = np.full(len(points), -1.0)
    while len(chosen) < min(count, len(points)):
        nearness = np.maximum(nearness, directions @ directions[chosen[-1]])
        nearness[chosen] = math.inf
        chosen.append(int(nearness.argmin()))
    return points[chosen]


def scan_shares(
    question: RegionalQuestion, points: GroundCells, track: int, outer: bool = False
) -> tuple[Floats, Floats]:
    """The longitudes that a track may take, and the share of the time that one satellite gives each point.

    The shares have one row per longitude. Outer shares are bounds for all the longitudes between, too.
    """
    sky, own = question.sky, question.sky.tracks[track]
    # Moving a track by its spacing delays it, and with steps the delay need not be a whole number of them.
    count = _SCANNED * (min(own.revolutions, 8) if sky.steps and outer else 1)
    step_rad = (math.tau if sky.steps and outer else own.spacing_rad) / count
    longitudes_rad = step_rad * np.arange(count, dtype=np.float64)
    if own.longitude_rad is not None:
        longitudes_rad, step_rad = np.array([own.longitude_rad]), 0.0
    cells = points[np.tile(np.arange(len(points)), len(longitudes_rad))]
    cells.middles_rad[:, 0] -= longitudes_rad.repeat(len(points))
    cells.half_sizes_rad[:, 0] += outer * step_rad / 2
    shares = sky.windows(cells, np.zeros(len(sky.tracks)), outer).shares(track, question.allowed_gap_s)
    return longitudes_rad, shares.reshape(len(longitudes_rad), len(points))


def candidate_longitudes(
    question: RegionalQuestion, points: GroundCells, count: int, random: np.random.Generator
) -> Floats:
    """Rows of one longitude per track. The first row gives the least seen point the most time in view.

    The others are spread over the rows that come near it, since how the passes interlock matters as much.
    """
    scans = [scan_shares(question, points, track) for track in range(len(question.sky.tracks))]
    mixes = np.unique(np.column_stack([random.integers(len(each), size=_MIXES) for each, _ in scans]), axis=0)
    rows_rad = np.column_stack([scanned[mix] for (scanned, _), mix in zip(scans, mixes.T, strict=True)])
    shares = np.array([each[mix] for (_, each), mix in zip(scans, mixes.T, strict=True)])
    scores = shares.sum(axis=0).min(axis=1)
    # Many rows tie where the satellites never set, or never rise.
    tied = _some(np.flatnonzero(scores >= scores.max() - 1e-9), _TIES)
    heights_rad = [question.sky.highest_elevations_rad(points, rows_rad[row]).min() for row in tied]
    others = _some(np.flatnonzero(scores >= _WORTH_TRYING * scores.max()), count - 1)
    return rows_rad[list(dict.fromkeys([tied[np.argmax(heights_rad)], *others]))]


def _some(rows: np.ndarray, count: int) -> np.ndarray:
    return np.unique(rows[np.arange(count) * len(rows) // max(count, 1)])
