"""The kernels that turn revolutions into accesses.

The revolutions of a piece of the span are sorted into buckets by the longitude of their node. Those that pass
over a place then lie side by side for each window, and go through one loop with no branch to mispredict.
A counting sort puts the place's accesses in order of time.

These are compiled into `totals.py` and `parallels.py`, whose caches miss a change here: touch those too.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from synth_models.arrays import Floats
from synth_models.constellation.accesses import END, PLACE, SATELLITE, START
from synth_models.earth import DAY_S
from synth_models.passes.records import (
    ACCESS,
    EARLIEST_REV,
    LATEST_REV,
    Indices,
    Record,
    Records,
    Watch,
    entry,
    inlined,
    routine,
    unsigned,
    whole,
)

Interval = tuple[float, float]
Counts = NDArray[np.uint32]

_MOST_BUCKETS = 512
_SUN_LAG_S = 1200.0  # the true Sun is never so far behind the mean one
_BUCKETS_PER_ACCESS = 3


class Room(NamedTuple):
    """Where the kernels work. The first three list revolutions, by subgroup and then by bucket."""

    nodes_turns: Floats
    starts_rev: Floats
    satellites: Indices
    bucket_starts: Indices
    reach_rev: Floats
    times_s: Floats
    found: Records
    accesses: Records  # of one place, in order of their start
    counts: Counts

    @classmethod
    def for_pieces(cls, watch: Watch, piece_s: float) -> "Room":
        subgroups = watch.subgroups
        periods_s, sizes = subgroups["period_s"], subgroups["end_satellite"] - subgroups["first_satellite"]
        each = np.minimum(piece_s, subgroups["until_s"] - subgroups["from_s"]) / periods_s + 4
        revolutions = int(sizes @ each) + 1
        days = (subgroups["light"] >= 0) * (periods_s / DAY_S + 2)  # each can make a part of an access
        known = int(np.diff(watch.known_starts).max())
        most = int(sizes @ (each * (1 + days))) * watch.tables.depth + known + 1
        buckets = min(max(revolutions // (8 * len(subgroups) or 1), 8), _MOST_BUCKETS)
        room = cls(
            np.empty(revolutions),
            np.empty(revolutions),
            np.empty(revolutions, dtype=np.int64),
            np.empty((len(subgroups), buckets + 1), dtype=np.int64),
            np.empty((len(subgroups), 2, buckets)),
            np.empty((3, revolutions)),
            np.empty(most, dtype=ACCESS),
            np.empty(most, dtype=ACCESS),
            room_to_sort(most),
        )
        find_reach(watch, room)
        return room


def room_to_sort(items: int) -> Counts:
    return np.empty((2, _BUCKETS_PER_ACCESS * items + 1), dtype=np.uint32)


@inlined
def fraction(turns: float) -> float:
    return turns - np.floor(turns)


@inlined
def _bucket(node_turns: float, buckets: int) -> int:
    return unsigned(min(whole(node_turns * buckets), buckets - 1))


@inlined
def revolutions_between(subgroup: Record, phase_rev: float, between_s: Interval) -> tuple[float, int]:
    """The start of the first revolution of a satellite that may have a pass then, and how many there are."""
    first = max(between_s[0] / subgroup.period_s - LATEST_REV, subgroup.from_s / subgroup.period_s)
    end = min(between_s[1] / subgroup.period_s - EARLIEST_REV, subgroup.until_s / subgroup.period_s)
    number = math.ceil(first + phase_rev)
    return number - phase_rev, math.ceil(end + phase_rev) - number


@inlined
def _position(offset: float, each_side: float) -> float:
    """Where an offset from -1 to 1 across a window lies among its knots."""
    return each_side + math.copysign(each_side - each_side * math.sqrt(abs(1 - abs(offset))), offset)


@inlined
def _interpolate(knots: Floats, position: float) -> Interval:
    """`knots` has the start and the end of a pass at each knot of a window, in turn."""
    at, share = unsigned(2 * whole(position)), position - np.floor(position)
    start, end = knots[at], knots[at + unsigned(1)]
    return start + share * (knots[at + unsigned(2)] - start), end + share * (knots[at + unsigned(3)] - end)


@inlined
def pass_times(knots: Floats, window: int, offset: float) -> Interval:
    """The start and the end of a pass, in revolutions, at an offset from -1 to 1 across a window."""
    return _interpolate(knots[unsigned(window)], _position(offset, knots.shape[1] / 4 - 1))


@inlined
def day_number(time_s: float, midnight_s: float, days: int) -> float:
    """The first of a place's days whose dusk may come after a time. `midnight_s` starts its day 0."""
    return min(max((time_s - (midnight_s + _SUN_LAG_S)) * (1 / DAY_S), 0.0), days - 2.0)


@routine
def sort_by_start(items: Records, count: int, between_s: Interval, counts: Counts, ordered: Records) -> None:
    """A counting sort into buckets of time, which leaves little for the insertion sort that follows."""
    buckets, from_s = _BUCKETS_PER_ACCESS * count + 1, between_s[0]
    scale, keys, ends = (buckets - 1) / (between_s[1] - from_s), counts[0], counts[1]
    for bucket in range(buckets):
        ends[bucket] = 0
    for item in range(count):
        keys[item] = whole((items[item].start_s - from_s) * scale)
    for item in range(count):
        ends[keys[item]] += 1
    total = 0
    for bucket in range(buckets):
        ends[bucket], total = total, total + ends[bucket]
    for item in range(count):
        slot = ends[keys[item]]
        ends[keys[item]], ordered[slot] = slot + 1, items[item]
    latest_s = -math.inf
    for item in range(count):
        start_s, slot = ordered[item].start_s, item
        if start_s < latest_s:
            items[0] = ordered[item]
            while slot and ordered[unsigned(slot - 1)].start_s > start_s:
                ordered[unsigned(slot)], slot = ordered[unsigned(slot - 1)], slot - 1
            ordered[unsigned(slot)] = items[0]
        latest_s = max(latest_s, start_s)


@entry
def find_reach(watch: Watch, room: Room) -> None:
    """Fill in, for each bucket, the first and the last time that its revolutions are over any place."""
    buckets = room.reach_rev.shape[2]
    for column in range(len(watch.subgroups)):
        earliest_rev, latest_rev = room.reach_rev[column, 0], room.reach_rev[column, 1]
        for bucket in range(buckets):
            earliest_rev[bucket], latest_rev[bucket] = math.inf, -math.inf
        for place in range(len(watch.rows)):
            ranges = watch.tables.ranges[watch.rows[place], column]
            for window in range(ranges[0], ranges[1]):
                edges = watch.tables.windows[window]
                west = fraction(edges.west - watch.longitudes_turns[place])
                for number in range(int(west * buckets), int((west + edges.east - edges.west) * buckets) + 1):
                    bucket = unsigned(number - buckets * (number >= buckets))
                    earliest_rev[bucket] = min(earliest_rev[bucket], edges.earliest_rev)
                    latest_rev[bucket] = max(latest_rev[bucket], edges.latest_rev)


@inlined
def _may_be_lit(times_s: Interval, days_s: Floats, midnight_s: float) -> bool:
    """Whether some place has light between two times. `days_s` has the earliest dawn and the latest dusk."""
    day = whole(day_number(times_s[0], midnight_s + DAY_S / 2, len(days_s) // 2))
    is_lit = times_s[1] - times_s[0] > DAY_S / 2
    for dawn in range(2 * day, min(2 * day + 6, len(days_s)), 2):
        is_lit |= (days_s[unsigned(dawn)] <= times_s[1]) & (times_s[0] <= days_s[unsigned(dawn + 1)])
    return is_lit


@entry
def list_revolutions(
    watch: Watch, nodes_turns: Floats, phases_rev: Floats, between_s: Interval, room: Room
) -> None:
    """Fill in the revolutions that may have a pass between two times, by subgroup and then by bucket."""
    buckets, total = room.reach_rev.shape[2], 0
    nodes, revolutions, satellites = room.times_s[0], room.times_s[1], room.times_s[2]
    for column in range(len(watch.subgroups)):
        subgroup, starts, count = watch.subgroups[column], room.bucket_starts[column], 0
        earliest_rev, latest_rev = room.reach_rev[column, 0], room.reach_rev[column, 1]
        shift_turns, period_s = subgroup.shift_turns, subgroup.period_s
        for satellite in range(subgroup.first_satellite, subgroup.end_satellite):
            first_rev, each = revolutions_between(subgroup, phases_rev[satellite], between_s)
            first_turns = nodes_turns[satellite]
            for number in range(0 if math.isnan(first_turns) else each):
                node_turns, at = fraction(first_turns + shift_turns * (first_rev + number)), unsigned(count)
                nodes[at], revolutions[at], satellites[at] = node_turns, first_rev + number, satellite
                count += earliest_rev[_bucket(node_turns, buckets)] < math.inf
        if subgroup.light >= 0:
            days_s, listed, count = watch.daylight.anywhere_s[subgroup.light], count, 0
            for item in range(listed):
                bucket, start_rev, at = _bucket(nodes[item], buckets), revolutions[item], unsigned(count)
                times_s = (
                    (start_rev + earliest_rev[bucket]) * period_s,
                    (start_rev + latest_rev[bucket]) * period_s,
                )
                nodes[at], revolutions[at], satellites[at] = nodes[item], start_rev, satellites[item]
                count += _may_be_lit(times_s, days_s, watch.daylight.midnight_s)
        for bucket in range(buckets + 1):
            starts[bucket] = 0
        for item in range(count):
            starts[_bucket(nodes[item], buckets) + unsigned(1)] += 1
        for bucket in range(buckets + 1):
            starts[bucket], total = total, total + starts[bucket]
        for item in range(count):
            at = _bucket(nodes[item], buckets) + unsigned(1)
            slot, starts[at] = unsigned(starts[at]), starts[at] + 1
            room.nodes_turns[slot], room.starts_rev[slot], room.satellites[slot] = (
                nodes[item],
                revolutions[item],
                satellites[item],
            )


@inlined
def _keep(found: Records, count: int, times_s: Interval, source: tuple[int, int], piece_s: Interval) -> int:
    """Write an access, and count it only if it is one, and starts within the piece."""
    access = found[unsigned(count)]
    access.start_s, access.end_s = times_s
    access.revolution, access.subgroup = source
    return count + ((times_s[0] <= times_s[1]) & (piece_s[0] <= times_s[0]) & (times_s[0] < piece_s[1]))


@routine
def _time_passes(
    nodes_turns: Floats, starts_rev: Floats, edges: Interval, knots: Floats, scales: Interval, times_s: Floats
) -> None:
    """Fill in the start and the end of the pass that each of some revolutions has in a window.

    One that lies outside the window ends before it starts. The loops are apart so that two are vectorised.
    """
    (west, east), (period_s, span_s), (starts_s, ends_s, positions) = (
        edges,
        scales,
        (times_s[0], times_s[1], times_s[2]),
    )
    middle, scale, each_side = (west + east) / 2, 2 / (east - west), len(knots) / 4 - 1
    for at in range(len(nodes_turns)):
        positions[at] = _position(min(max((nodes_turns[at] - middle) * scale, -1.0), 1.0), each_side)
    for at in range(len(nodes_turns)):
        starts_s[at], ends_s[at] = _interpolate(knots, positions[at])
    for at in range(len(nodes_turns)):
        is_inside = (west <= nodes_turns[at]) & (nodes_turns[at] < east)
        starts_s[at] = max((starts_rev[at] + starts_s[at]) * period_s, 0.0)
        ends_s[at] = min((starts_rev[at] + ends_s[at]) * period_s, span_s if is_inside else -1.0)


@routine
def _keep_passes(
    times_s: Floats, source: tuple[int, int, int], piece_s: Interval, found: Records, count: int
) -> int:
    """Add timed passes to the `count` that are found. They are those of some revolutions of a subgroup."""
    (first, end, column), starts_s, ends_s = source, times_s[0], times_s[1]
    for at in range(end - first):
        count = _keep(found, count, (starts_s[at], ends_s[at]), (first + at, column), piece_s)
    return count


@routine
def _keep_lit_passes(
    times_s: Floats,
    source: tuple[int, int, int],
    days: tuple[Floats, float],
    piece_s: Interval,
    found: Records,
    count: int,
) -> int:
    """The same for their parts in daylight. `days` has dawns and dusks, and the first midnight."""
    (first, end, column), (days_s, midnight_s) = source, days
    starts_s, ends_s, numbers, later_s = times_s[0], times_s[1], times_s[2], -1.0
    for at in range(end - first):
        numbers[at] = day_number(starts_s[at], midnight_s, len(days_s) // 2)
    for at in range(end - first):
        dawn = unsigned(2 * whole(numbers[at]))
        lit_s = max(starts_s[at], days_s[dawn]), min(ends_s[at], days_s[dawn + unsigned(1)])
        count = _keep(found, count, lit_s, (first + at, column), piece_s)
        later_s = max(later_s, ends_s[at] - days_s[dawn + unsigned(2)])
    for at in range(end - first if later_s >= 0 else 0):  # some pass lasts into another day
        for later in range(2 * whole(numbers[at]) + 2, len(days_s), 2):
            if ends_s[at] < days_s[later]:
                break
            lit_s = max(starts_s[at], days_s[later]), min(ends_s[at], days_s[later + 1])
            count = _keep(found, count, lit_s, (first + at, column), piece_s)
    return count


@inlined
def _look_up(watch: Watch, place: int, column: int, piece_s: Interval, room: Room, count: int) -> int:
    """Add the accesses that one subgroup gives a place to the `count` that are found already."""
    subgroup, tables, longitude = watch.subgroups[column], watch.tables, watch.longitudes_turns[place]
    bucket_starts, ranges = room.bucket_starts[column], tables.ranges[watch.rows[place], column]
    days = (
        watch.daylight.times_s[max(subgroup.light, 0), place if subgroup.light >= 0 else 0],
        watch.daylight.midnight_s - DAY_S * longitude,
    )
    buckets, scales = len(bucket_starts) - 1, (subgroup.period_s, watch.span_s)
    for window in range(ranges[0], ranges[1]):
        width = tables.windows[window].east - tables.windows[window].west
        first_west = fraction(tables.windows[window].west - longitude)
        for lap in range(1 + (first_west + width > 1)):
            edges = first_west - lap, first_west - lap + width
            first = bucket_starts[min(max(int(edges[0] * buckets), 0), buckets - 1)]
            end = bucket_starts[min(int(edges[1] * buckets) + 1, buckets)]
            _time_passes(
                room.nodes_turns[first:end],
                room.starts_rev[first:end],
                edges,
                tables.knots[window],
                scales,
                room.times_s,
            )
            if subgroup.light < 0:
                count = _keep_passes(room.times_s, (first, end, column), piece_s, room.found, count)
            else:
                count = _keep_lit_passes(room.times_s, (first, end, column), days, piece_s, room.found, count)
    return count


@routine
def gather(watch: Watch, place: int, piece_s: Interval, room: Room) -> int:
    """Fill `room.accesses` with those of a place that start within a piece, and count them."""
    count = whole(0)
    for column in range(len(watch.subgroups)):
        count = _look_up(watch, place, column, piece_s, room, count)
    for index in range(watch.known_starts[place], watch.known_starts[place + 1]):
        known = watch.known[index]
        count = _keep(
            room.found, count, (known.start_s, known.end_s), (whole(known.revolution), whole(-1)), piece_s
        )
    sort_by_start(room.found, count, piece_s, room.counts, room.accesses)
    return count


@entry
def write_accesses(
    watch: Watch, first_place: int, piece_s: Interval, room: Room, table: Floats
) -> tuple[int, int]:
    """Fill a table with the accesses of as many places as fit. Gives the next place, and the rows in use."""
    used = 0
    for place in range(first_place, len(watch.rows)):
        count = gather(watch, place, piece_s, room)
        if used + count > len(table):
            return place, used
        for index in range(count):
            access, row = room.accesses[index], table[used + index]
            row[PLACE], row[START], row[END] = place, access.start_s, access.end_s
            row[SATELLITE] = access.revolution if access.subgroup < 0 else room.satellites[access.revolution]
        used += count
    return len(watch.rows), used
