"""Deciding which element sets belong to the same satellite.

A shared catalogue number is not enough, since people number their own designs 1, 2, 3. The later set must
also lie where the earlier one leads, and more closely so if their names differ.
"""

import math
from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

from synth.core.errors import InputError
from synth.formats.element_record import ElementRecord
from synth.formats.table import heading_key
from synth_models.constellation.elements import ElementSet, Satellite
from synth_models.earth import DAY_S

_TEMPORARY_NUMBERS = range(70_000, 100_000)  # the catalogue leaves these free, so anyone may use them
_SAME_EPOCH_S = 0.01
_MOST_RIVALS = 8
_LOW_INCLINATION_CHANGE_DEG = 3  # more than a low orbit drifts or steers in its life

History = list[ElementRecord]


class _Tolerance(NamedTuple):
    """How far a set may lie from where an earlier one leads: at once, and further for each day between."""

    plane_deg: float
    plane_deg_day: float
    phase_deg: float
    phase_deg_day: float
    motion_share: float
    motion_share_day: float


_SAME_PLACE = _Tolerance(0.5, 0, 0.5, 0, 1e-4, 0)
_MANOEUVRED = _Tolerance(2, 0.5, 5, 12, 0.03, 0.02)  # 12° a day is an orbit held 10 km off its height
_RENAMED = _Tolerance(0.2, 0.02, 1, 1, 0.002, 0.002)


def satellites_of(records: Sequence[ElementRecord]) -> tuple[tuple[Satellite, ...], list[str]]:
    """The satellites in the order of their files, and a note if some share a number."""
    by_identity: dict[object, list[ElementRecord]] = {}
    for place, record in enumerate(records):
        is_catalogued = record.number and record.number not in _TEMPORARY_NUMBERS
        identity = record.number if is_catalogued else (record.number, record.name)
        by_identity.setdefault(identity if record.number or record.name else place, []).append(record)
    parted = [_histories(alike) for alike in by_identity.values()]
    places = {id(record): place for place, record in enumerate(records)}
    histories = sorted(
        (history for each in parted for history in each),
        key=lambda history: min(places[id(record)] for record in history),
    )
    satellites = tuple(
        Satellite(name, history[0].number, _one_set_an_epoch(history))
        for name, history in zip(_names(histories), histories, strict=True)
    )
    return satellites, _notes([each for each in parted if len(each) > 1])


def _histories(records: Sequence[ElementRecord]) -> list[History]:
    histories: list[History] = []
    by_name: dict[str, list[History]] = {}
    for record in sorted(records, key=lambda record: record.elements.epoch_s):
        namesakes = by_name.setdefault(heading_key(record.name), [])
        rivals = [*namesakes[-_MOST_RIVALS:], *histories[-_MOST_RIVALS:]]
        history = next((each for each in rivals if _continues(each[-1], record)), None)
        if history is None:
            _refuse_twin(namesakes[-_MOST_RIVALS:], record)
            histories.append(history := [])
        if not any(each is history for each in namesakes):
            namesakes.append(history)
        history.append(record)
    return histories


def _continues(earlier: ElementRecord, later: ElementRecord) -> bool:
    if later.elements.epoch_s - earlier.elements.epoch_s < _SAME_EPOCH_S:
        return _leads_to(earlier.elements, later.elements, _SAME_PLACE)
    is_renamed = earlier.name and later.name and heading_key(earlier.name) != heading_key(later.name)
    return _leads_to(earlier.elements, later.elements, _RENAMED if is_renamed else _MANOEUVRED)


def _leads_to(earlier: ElementSet, later: ElementSet, tolerance: _Tolerance) -> bool:
    """Each set is carried to the moment halfway between the two, by its own mean rates."""
    days = (later.epoch_s - earlier.epoch_s) / DAY_S
    one, other = (each.mean_angles(earlier.epoch_s + days * DAY_S / 2) for each in (earlier, later))
    first_rad, second_rad = math.radians(earlier.inclination_deg), math.radians(later.inclination_deg)
    node_rad = math.remainder(other.node_rad - one.node_rad, math.tau)
    cosine = math.cos(first_rad - second_rad) - math.sin(first_rad) * math.sin(second_rad) * (
        1 - math.cos(node_rad)
    )
    phase_rad = math.remainder(other.phase_rad - one.phase_rad + node_rad * math.cos(first_rad), math.tau)
    motion_rev_day = abs(later.mean_motion_rev_day - earlier.mean_motion_rev_day)
    # A change of height may have come at any time between the two, and the node and the phase follow it.
    node_doubt_deg = math.degrees(abs(other.node_rate_rad_s - one.node_rate_rad_s)) * days * DAY_S / 2
    phase_doubt_deg = 180 * motion_rev_day * days
    is_low = min(earlier.mean_motion_rev_day, later.mean_motion_rev_day) > 10
    return (
        not (is_low and abs(later.inclination_deg - earlier.inclination_deg) > _LOW_INCLINATION_CHANGE_DEG)
        and math.degrees(math.acos(max(min(cosine, 1), -1)))
        <= tolerance.plane_deg + tolerance.plane_deg_day * days + node_doubt_deg
        and abs(math.degrees(phase_rad))
        <= tolerance.phase_deg + tolerance.phase_deg_day * days + phase_doubt_deg
        and motion_rev_day
        <= earlier.mean_motion_rev_day * (tolerance.motion_share + tolerance.motion_share_day * days)
    )


def _refuse_twin(namesakes: Sequence[History], record: ElementRecord) -> None:
    """Refuse two sets with one name, number and epoch in different places, since they are ambiguous."""
    for *_, earlier in namesakes:
        if record.elements.epoch_s - earlier.elements.epoch_s < _SAME_EPOCH_S:
            raise InputError(
                f"{record.where}: {record.name or record.number} is elsewhere at the same epoch in "
                f"{earlier.where}; give each satellite a name or a number of its own"
            )


def _names(histories: Sequence[History]) -> list[str]:
    """Each satellite's newest name. Namesakes also get their number, or else their position in the list."""
    labels = [history[0].number or place for place, history in enumerate(histories, start=1)]
    names = [
        next((" ".join(record.name.split()) for record in reversed(history) if record.name), str(label))
        for history, label in zip(histories, labels, strict=True)
    ]
    uses, numbered_uses = Counter(names), Counter(zip(names, labels, strict=True))
    return [
        name if uses[name] == 1 else f"{name} ({label if numbered_uses[name, label] == 1 else f'#{place}'})"
        for place, (name, label) in enumerate(zip(names, labels, strict=True), start=1)
    ]


def _one_set_an_epoch(history: History) -> tuple[ElementSet, ...]:
    """Keep the last set of each epoch, since it is probably a correction of the earlier ones."""
    sets = [record.elements for record in history]
    following_s = [each.epoch_s for each in sets[1:]] + [math.inf]
    return tuple(
        each for each, next_s in zip(sets, following_s, strict=True) if next_s - each.epoch_s >= _SAME_EPOCH_S
    )


def _notes(shared: Sequence[Sequence[History]]) -> list[str]:
    if not shared:
        return []
    (first, *_), (second, *_), *_ = shared[0]
    what = f"the number {first.number}" if first.number else f"the name {first.name}"
    more = f" The same holds for {len(shared) - 1} more." if shared[1:] else ""
    return [
        f"Element sets that share {what} are flown as separate satellites, because their orbits do not "
        f"match ({first.where}; {second.where}).{more}"
    ]
