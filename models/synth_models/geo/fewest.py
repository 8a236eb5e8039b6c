"""The least number of slots, and the places that prove it.

The search is greedy: each slot lies as far east of the last as `Reach` and the usable slots allow. The
distance that n such steps cover is piecewise linear in the first slot, so only its breakpoints need be tried.
"""

import math
from dataclasses import dataclass

import numpy as np

from synth_models.arrays import Floats
from synth_models.geo.arcs import ROUNDING_RAD, TURN, Arcs
from synth_models.geo.conditions import Conditions
from synth_models.geo.edges import SAG_RAD, Place
from synth_models.geo.gateway import Gateways
from synth_models.geo.reach import Reach

MOST_SATELLITES = 180
_MOST_PROOF_STEPS = 2000


@dataclass(frozen=True)
class Proof:
    """No usable slot is seen from more than `most_served` of these places."""

    places: list[Place]
    most_served: int

    @property
    def satellites(self) -> int:
        return math.ceil(len(self.places) / self.most_served)


def usable_slots(conditions: Conditions, sag_rad: float = SAG_RAD) -> tuple[Arcs, Gateways | None]:
    """The slots that meet every condition on a single slot."""
    if conditions.site is None:
        return conditions.usable(), None
    gateways = Gateways.of(conditions.site.edges, conditions.site.view, sag_rad)
    return conditions.usable() & gateways.seen(), gateways


def fewest_slots(
    conditions: Conditions, most: int = MOST_SATELLITES, sag_rad: float = SAG_RAD
) -> Floats | None:
    """A smallest set of slots, from west to east; None if there is none of at most `most` slots."""
    if not conditions.is_within_sight():
        return None
    usable, gateways = usable_slots(conditions, sag_rad)
    if not len(usable):
        return None
    reach = Reach.of(conditions.edges, conditions.view, sag_rad)
    starts = np.unique(np.r_[usable.ceiling(reach.breaks), usable.west, usable.east])
    if gateways is not None:
        starts = starts[_one_gateway_serves(gateways, usable.floor(reach(starts)), starts + TURN)]
    slots = starts
    for count in range(1, most + 1):
        ahead = usable.floor(reach(slots))
        if (spare := ahead - starts - TURN).max(initial=-1) >= -2 * ROUNDING_RAD:
            chain = [starts[np.argmax(spare)]]
            for _ in range(count - 1):
                chain.append(usable.floor(reach(chain[-1])))
            return np.array([*chain[1:], chain[0] + TURN])
        moves = ahead > slots + ROUNDING_RAD
        starts, slots = starts[moves], ahead[moves]
        if not len(starts):
            break
    return None


def _one_gateway_serves(gateways: Gateways, firsts: Floats, lasts: Floats) -> np.ndarray:
    """Whether one gateway sees all slots from each first slot to each last.

    A gateway sees less than half of the orbit, so it sees them all if it sees those two.
    """
    serves = firsts >= lasts - 2 * ROUNDING_RAD
    if not serves.any():
        for first_rad in np.unique(firsts[lasts - firsts < math.pi]):
            serves |= (firsts == first_rad) & (lasts <= gateways.last_seen_with(first_rad) + ROUNDING_RAD)
    return serves


def prove(reach: Reach, usable: Arcs, satellites: int) -> Proof | None:
    """Places which show that `satellites` are needed; None if that takes too many places.

    Going east, each place sees only slots beyond those of the one before. If m of them fit into k turns, a
    slot serves at most k, and m / k slots are needed. Usually k is 1.
    """
    places, slots = [], [float(usable.west[0])]
    for step in range(1, _MOST_PROOF_STEPS):
        place, end_rad = reach.next_place(slots[-1] + 4 * SAG_RAD)
        places.append(place)
        slots.append(float(usable.floor(end_rad)))
        if step < 3 * satellites:  # the first turns may not yet have reached the critical places
            continue
        turns = np.ceil((slots[-1] - np.array(slots[-2::-1]) - ROUNDING_RAD) / TURN).clip(1)
        if (enough := np.arange(1, step + 1) > (satellites - 1) * turns).any():
            count = int(np.argmax(enough)) + 1
            return Proof(sorted(places[-count:]), int(turns[count - 1]))
    return None
