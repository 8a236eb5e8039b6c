"""The vector model's gaps, by flying the design over its sphere."""

import math
from collections.abc import Collection, Iterator, Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from synth.core.display import split_unit
from synth.core.result import Result
from synth.problems import load_problem
from synth.problems.common.comparison import Comparison, at_most, within, within_share

_MEANS = ("t_ef_h", "t_mean_h", "t_rms_h", "wait_mean_h")
_PERCENTILES = {"t_max_h": 100, "t_p99_h": 99, "t_p95_h": 95, "t_p90_h": 90, "t_p50_h": 50}
_ONLY_IF_USED = ("t_rms", "wait_mean", "t_p99", "t_p95", "t_p90", "t_p50")

_SAME = ("inclination_deg", "node_shift_rad", "raan_deg", "phase_deg", "swath_offset_km", "passes")
_MISHAPS = ("failures", "raan_error_deg", "phase_error_deg")
_SLIVERS = 0.01  # of the gaps
_MISHAP_FLIGHTS = 6
_MOST_DAYS = 366.0
_POINT_DAYS = 4e5  # satellites times points times days in one flight
_OWN_LONGITUDES = (
    "The vector model takes a region's longitudes as typical of their latitude; flight does not."
)


def check(design: Result, used: Collection[str] = _ONLY_IF_USED) -> list[Comparison]:
    stems = {split_unit(name)[0] for name in used}
    unused = tuple(f"{stem}_" for stem in _ONLY_IF_USED if stem not in stems)
    instruments = design.get("by_swath") or [design]
    compare = _with_mishaps if any(design.get(name) for name in _MISHAPS) else _as_designed
    found = []
    for figures in instruments:
        label = f" at {figures['swath_km']:g} km" if len(instruments) > 1 else ""
        for each in compare(design, figures, _flight(design, figures)):
            remark = each.remark or (_OWN_LONGITUDES if design["regions"] and not each.passed else "")
            found.append(replace(each, figure=each.figure + label, remark=remark))
    return [each for each in found if not each.figure.startswith(unused)]


def _share(design: Result) -> float:
    """The tolerance. Counting a pass as an instant costs the vector model more on a shallow orbit."""
    return 0.04 if 60 <= design["inclination_deg"] <= 120 else 0.07


def _flight(design: Result, figures: Mapping[str, Any]) -> dict[str, Any]:
    """A line sensor, since the vector model counts a pass as an instant."""
    flight = {name: design[name] for name in (*_SAME, "loss_exponent", "bands")}
    flight |= {"repeat": design["repeat"]} if design["repeat"] else {"altitude_km": design["altitude_km"]}
    if design["regions"]:  # a small one needs long for the tracks to drift across it
        flight |= {"regions": design.given["regions"], "days": _MOST_DAYS}
    else:
        longest_h = min(figures["t_max_h"], 30 * figures["t_ef_h"])
        days = max(
            20, 4 * (design["repeat_days"] or 0), 10 * longest_h / 24 if math.isfinite(longest_h) else 0
        )
        flight |= {"latitudes_deg": design["latitudes_deg"], "days": min(days, _MOST_DAYS)}
    points = max(round(_POINT_DAYS / flight["days"] / design["satellites"]), 4 * design["bands"], 1000)
    flight |= {"grid_points": points, "gaps": True, "gap_bins": 10**6}
    return flight | {"swath_km": figures["swath_km"], "earth": "sphere"}


def _as_designed(design: Result, figures: Mapping[str, Any], flight: Mapping[str, Any]) -> list[Comparison]:
    flown, share = load_problem("simulate").answer(flight), _share(design)
    if figures["unseen_fraction"] or flown["unseen_fraction"]:
        unseen = within("unseen_fraction", figures["unseen_fraction"], flown["unseen_fraction"], 0.01, 0.01)
        passed = unseen.passed and figures["unseen_fraction"] > 0
        return [replace(unseen, passed=passed, remark=" ".join(flown.notes))]
    means = [within_share(name, figures[name], flown[name], share) for name in _MEANS]
    return means + [_percentile(name, figures[name], flown, share) for name in _PERCENTILES]


def _percentile(name: str, claimed_h: float, flown: Result, share: float) -> Comparison:
    """Gaps come in steps, so a sliver of ground that only one method sees can move a percentile far."""
    comparison = at_most(name, claimed_h, flown[name], share)
    if comparison.passed:
        return comparison
    longer = sum(row["frequency"] for row in flown["gaps"] if row["gap_h"] > claimed_h * (1 + share))
    remark = f"{100 * longer:.3g}% of the flown gaps are longer than that."
    if longer > 1 - _PERCENTILES[name] / 100 + _SLIVERS:
        return replace(comparison, remark=remark)
    remark += " The design lies at the brink of that gap; a study with phase_error_deg keeps clear of it."
    return replace(
        comparison, tolerance=f"{comparison.tolerance}, but {_SLIVERS:.0%}", passed=True, remark=remark
    )


def _with_mishaps(design: Result, figures: Mapping[str, Any], flight: Mapping[str, Any]) -> list[Comparison]:
    """The figures are the worst over all mishaps, so no flight with one may be worse."""
    flights = [load_problem("simulate").answer({**flight, **layout}) for layout in _mishaps(design)]
    share = _share(design)
    found = [at_most(name, figures[name], max(flown[name] for flown in flights), share) for name in _MEANS]
    for name in _PERCENTILES:
        tried = [
            _percentile(name, figures[name], flown, share)
            for flown in flights
            if not flown["unseen_fraction"]
        ]
        found += sorted(tried, key=lambda each: (each.passed, -each.independent))[:1]
    return found


def _mishaps(design: Result) -> Iterator[dict[str, Any]]:
    generator, satellites = np.random.default_rng(0), design["satellites"]
    for turn in range(_MISHAP_FLIGHTS):
        kept = np.sort(np.roll(np.arange(satellites), -turn)[design["failures"] or 0 :])
        layout = {}
        for angle in ("raan", "phase"):
            errors_deg = (design[f"{angle}_error_deg"] or 0) * generator.choice([-1, 1], satellites)
            layout[f"{angle}_deg"] = (design[f"{angle}_deg"] + errors_deg)[kept]
        yield layout
