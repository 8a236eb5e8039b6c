"""The longest outage over all phases, found by refining the best of many starting states.

A state is the link's three angles. Its depth is the angle by which the nearest relay is out of sight.
"""

import math
from dataclasses import dataclass

import numpy as np

from synth_models.arrays import Floats
from synth_models.compiled import kernel
from synth_models.earth import DAY_S
from synth_models.visibility.link import Link

LONGEST_S = 30 * DAY_S
"""An outage longer than this counts as endless."""

_LEAST_STEP_RAD = 1e-3  # a contact shorter than this may be missed; at a nearby phase it is absent anyway
_SAMPLES = 8192
_MOST_STARTS, _FEWEST_STARTS = 1024, 96
_SEEDS, _ROUNDS = 6, 16
_WORK = 2e8  # the budget of relay positions for all starts, unless _FEWEST_STARTS need more
_EVEN_STEPS = 1.2207440846057596 ** -np.arange(1.0, 4.0)  # Roberts' sequence, which fills a cube evenly


@dataclass(frozen=True)
class Outage:
    duration_s: float
    start_rad: Floats | None  # the link's three angles as it begins; None if it is endless or there is none


@kernel()
def _depth(phase: float, node: float, advance: float, axes: Floats, shape: Floats) -> float:
    """The angle by which the nearest relay is out of sight."""
    along, across, z = math.cos(phase), math.sin(phase) * shape[0], math.sin(phase) * shape[1]
    x = along * math.cos(node) - across * math.sin(node)
    y = along * math.sin(node) + across * math.cos(node)
    cosine, sine, nearest = math.cos(advance), math.sin(advance), -1.0
    for relay in range(len(axes)):
        now = x * axes[relay, 0] + y * axes[relay, 1] + z * axes[relay, 2]
        later = x * axes[relay, 3] + y * axes[relay, 4] + z * axes[relay, 5]
        nearest = max(nearest, cosine * now + sine * later)
    return math.acos(min(nearest, 1.0)) - shape[2]


@kernel()
def _measure(states: Floats, rates: Floats, axes: Floats, shape: Floats, out: Floats) -> None:
    """Give each state's depth, the seconds of outage before and after it, and the number of steps taken.

    A step is the depth divided by the greatest angular speed, since no relay can come into sight sooner.
    """
    speed, limit_s = shape[3], shape[4]
    for row in range(len(states)):
        phase, node, advance = states[row, 0], states[row, 1], states[row, 2]
        out[row, 0] = _depth(phase, node, advance, axes, shape)
        for side in range(1, 3):
            depth, time_s = out[row, 0], 0.0
            while depth > 0 and time_s < limit_s:
                step_s = max(depth, _LEAST_STEP_RAD) / speed
                t = (2 * side - 3) * (time_s + step_s)
                ahead = _depth(phase + rates[0] * t, node + rates[1] * t, advance + rates[2] * t, axes, shape)
                time_s += step_s if ahead > 0 else step_s * depth / (depth - ahead)
                depth = ahead
                out[row, 3] += 1
            out[row, side] = time_s
        if limit_s > 0 and out[row, 1] + out[row, 2] >= limit_s:
            return


class _OutageSearch:
    def __init__(self, link: Link) -> None:
        self._link = link
        self._axes = np.hstack([link.relays.directions(0.0), link.relays.directions(math.pi / 2)])
        self._random = np.random.default_rng(0)
        self.moving = np.array([1.0, 1.0, link.relays.phase_rate_rad_s != 0])

    def measure(self, states: Floats, limit_s: float = LONGEST_S) -> Floats:
        link = self._link
        phase_rate, node_rate, relay_rate = link.rates_rad_s
        cosine, sine = math.cos(link.inclination_rad), math.sin(link.inclination_rad)
        speed = max(math.hypot(phase_rate * cosine + node_rate, phase_rate * sine) + relay_rate, 1e-15)
        out = np.zeros((len(states), 4))
        _measure(
            states,
            link.rates_rad_s,
            self._axes,
            np.array([cosine, sine, link.widest_rad, speed, limit_s]),
            out,
        )
        return out

    def merits(self, states: Floats, by_depth: bool) -> Floats:
        return self.measure(states, 0.0)[:, 0] if by_depth else self.measure(states)[:, 1:3].sum(axis=1)

    def climb(self, states: Floats, trials: int, by_depth: bool) -> tuple[Floats, Floats]:
        """Improve the best few states by random trials within a shrinking radius."""
        merits = self.merits(states, by_depth)
        best = np.argsort(-merits, kind="stable")[:_SEEDS]
        states, merits, seeds = states[best], merits[best], np.arange(len(best))
        for radius_rad in 0.2 * 0.65 ** np.arange(_ROUNDS):
            if merits.max() >= LONGEST_S:
                break
            cloud = states[:, None] + radius_rad * self.moving * self._random.normal(
                size=(len(best), trials, 3)
            )
            scores = self.merits(cloud.reshape(-1, 3), by_depth).reshape(len(best), trials)
            top = scores.argmax(axis=1)
            gains = scores[seeds, top] > merits
            states[gains], merits[gains] = cloud[seeds, top][gains], scores[seeds, top][gains]
        return states, merits


def longest_outage(link: Link) -> Outage:
    """An outage that really occurs at some phase, and the longest that the search finds."""
    if link.widest_rad <= 0:
        return Outage(math.inf, None)
    search = _OutageSearch(link)
    states = math.tau * (np.outer(np.arange(_SAMPLES), _EVEN_STEPS) % 1) * search.moving
    # Climb by depth first, since that finds outages which are too brief for any sample to fall into.
    deepest, _ = search.climb(states, 24, by_depth=True)
    states = np.vstack([deepest, states])
    states = states[search.merits(states, by_depth=True) > 0]
    if not len(states):
        return Outage(0.0, None)
    work = max(search.measure(states[:16])[:, 3].mean(), 1) * (len(link.relays) + 40)
    starts = int(np.clip(_WORK / work, _FEWEST_STARTS, _MOST_STARTS))
    states, durations_s = search.climb(states[:starts], max(starts // 64, 3), by_depth=False)
    if durations_s.max() >= LONGEST_S:
        return Outage(math.inf, None)
    longest = states[[np.argmax(durations_s)]]
    _, before_s, after_s, _ = search.measure(longest)[0]
    return Outage(float(before_s + after_s), (longest[0] - before_s * link.rates_rad_s) % math.tau)
