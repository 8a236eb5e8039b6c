"""The least number of slots, and the places that prove it.

From any slot it is best to go on as far east as the reach and the usable slots allow. Whether so many steps
get round the Earth is piecewise linear in the first slot, so it is enough to start from every break.
"""

import math
from dataclasses import dataclass

import numpy as np

from synth_models.arrays import Floats
from synth_models.geo.arcs import ROUNDING_RAD, TURN, Arcs
from synth_models.geo.edges import SAG_RAD, Place
from synth_models.geo.gateway import Gateways
from synth_models.geo.mission import Mission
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


def usable_slots(mission: Mission, sag_rad: float = SAG_RAD) -> tuple[Arcs, Gateways | None]:
    """The slots that meet every condition on a single slot."""
    if mission.site is None:
        return mission.usable(), None
    gateways = Gateways.of(mission.site.edges, mission.site.view, sag_rad)
    return mission.usable() & gateways.seen(), gateways


def fewest_slots(mission: Mission, most: int = MOST_SATELLITES, sag_rad: float = SAG_RAD) -> Floats | None:
    """Some least set of slots, from west to east. None if it takes more than `most`, or cannot be done."""
    if not mission.is_within_sight():
        return None
    usable, gateways = usable_slots(mission, sag_rad)
    if not len(usable):
        return None
    reach = Reach.of(mission.edges, mission.view, sag_rad)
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
    """A gateway sees under half the orbit. The rest is one gap, whose two sides are all that it must see."""
    serves = firsts >= lasts - 2 * ROUNDING_RAD
    if not serves.any():
        for first_rad in np.unique(firsts[lasts - firsts < math.pi]):
            serves |= (firsts == first_rad) & (lasts <= gateways.last_seen_with(first_rad) + ROUNDING_RAD)
    return serves


def prove(reach: Reach, usable: Arcs, satellites: int) -> Proof | None:
    """Places that need so many satellites; None if it takes too many places to show it.

    Going east, each place sees only slots beyond those of the one before. If m of them fit into k turns, a
    slot serves at most k, and m / k slots are needed. One turn is mostly enough.
    """
    places, slots = [], [float(usable.west[0])]
    for step in range(1, _MOST_PROOF_STEPS):
        place, end_rad = reach.next_place(slots[-1] + 4 * SAG_RAD)
        places.append(place)
        slots.append(float(usable.floor(end_rad)))
        if step < 3 * satellites:  # the first turns have not settled on the tightest places
            continue
        turns = np.ceil((slots[-1] - np.array(slots[-2::-1]) - ROUNDING_RAD) / TURN).clip(1)
        if (enough := np.arange(1, step + 1) > (satellites - 1) * turns).any():
            count = int(np.argmax(enough)) + 1
            return Proof(sorted(places[-count:]), int(turns[count - 1]))
    return None
