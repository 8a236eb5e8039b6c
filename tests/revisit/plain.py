"""The vector model at its plainest: every node of every revolution, one band and one base at a time.

It shares no code with the product. Tests judge the kernels by it, and benchmarks time them against it.
"""

import numpy as np
from numba import njit

TAU = 2 * np.pi
SAME = 1e-11


def belt(south_deg, north_deg, count):
    return np.radians(south_deg + (north_deg - south_deg) * (np.arange(count) + 0.5) / count)


def linear_bands(latitude, inclination, shift, swath_km):
    """Rows of weight, d, Δx and Δy by the published formulas."""
    root = np.sqrt(np.cos(latitude) ** 2 - np.cos(inclination) ** 2)
    length = swath_km / 6371 * (1 - shift * np.cos(inclination) / TAU) / root
    down_y = 0.5 - np.arcsin(np.sin(latitude) / np.sin(inclination)) / np.pi
    down_x = np.pi - 2 * np.arcsin(np.tan(latitude) / np.tan(inclination)) - shift * down_y
    return np.column_stack([np.cos(latitude), length, down_x, down_y])


def exact_bands(latitude, inclination, shift, right, left):
    """The same for the exact trace, from the argument of latitude at which each edge meets the latitude."""
    low = np.maximum(np.maximum(right, latitude - inclination), inclination - latitude - np.pi)
    high = np.minimum(np.minimum(left, np.pi - latitude - inclination), latitude + inclination)
    side = np.array([low, high])
    sine = (np.sin(latitude) - np.sin(side) * np.cos(inclination)) / (np.cos(side) * np.sin(inclination))
    # Where the pass turns inside the swath the sine is ±1, whose rounding the arcsine would magnify.
    phase = np.arcsin(np.where(np.abs(sine) > 1 - 1e-13, np.sign(sine), sine))
    east = np.cos(side) * np.sin(phase) * np.cos(inclination) - np.sin(side) * np.sin(inclination)
    x = np.arctan2(east, np.cos(side) * np.cos(phase)) - shift * phase / TAU
    length = np.where(low < high, np.abs(x[1] - x[0]), 0.0)
    return np.column_stack([np.cos(latitude), length, np.pi - shift / 2 - x.sum(0), 0.5 - phase.sum(0) / TAU])


@njit(cache=True, fastmath=True)
def sums(raan, phase, shift, bands, directions=2):
    """t_max, Σtf and Σt²f of a belt within reach, in revolutions."""
    count = len(raan) * directions
    node_x, node_y = np.empty(count), np.empty(count)
    ahead, wait, queue = np.empty(count), np.empty(count), np.empty(count, np.int64)
    longest = first = second = area = 0.0
    for band in range(len(bands)):
        weight, length = bands[band, 0], min(bands[band, 1], TAU)
        area += weight * count
        for family in range(count):
            descends = family >= len(raan)
            satellite = family - descends * len(raan)
            node_y[family] = -phase[satellite] / TAU + descends * bands[band, 3]
            node_x[family] = raan[satellite] + shift * phase[satellite] / TAU + descends * bands[band, 2]
        for base in range(count):
            for family in range(count):
                rise = node_y[family] - node_y[base]
                # Of two simultaneous nodes the one with the higher number is the later.
                turns = np.ceil(rise - SAME) - 1 if family <= base else np.floor(rise + SAME)
                x = node_x[family] - node_x[base] + shift * turns
                ahead[family], wait[family] = x - TAU * np.floor(x / TAU), rise - turns
                place = family
                while place and wait[queue[place - 1]] > wait[family]:
                    queue[place] = queue[place - 1]
                    place -= 1
                queue[place] = family
            left = right = bare = length
            revolution = 0
            while bare > SAME:
                for family in queue:
                    x = ahead[family]
                    ahead[family] = x - shift if x >= shift else x - shift + TAU
                    if x < right or TAU - x < left:
                        left, right = min(left, TAU - x), min(right, x)
                        covered = bare - max(left + right - length, 0.0)
                        bare -= covered
                        if covered > SAME:
                            gap, share = revolution + wait[family], weight * covered / length
                            longest, first, second = (
                                max(longest, gap),
                                first + share * gap,
                                second + share * gap**2,
                            )
                revolution += 1
    return longest, first / area, second / area


def three_gaps(shift, length):
    """The frequency of each gap of one satellite in one direction, from its stage and substage."""
    (wide, early), (narrow, late) = (TAU, 0), (shift, 1)
    while length < narrow + wide % narrow:
        (wide, early), (narrow, late) = (narrow, late), (wide % narrow, early + int(wide // narrow) * late)
    substage = max(int(np.ceil((wide - length) / narrow)), 0) + 1
    rest = wide - (substage - 1) * narrow
    gaps = {}
    for gap, share in (
        (late, 1 - narrow / length),
        (early + (substage - 1) * late, 1 - rest / length),
        (early + substage * late, (rest + narrow) / length - 1),
    ):
        gaps[gap] = gaps.get(gap, 0.0) + share
    return gaps
