"""The vector model's gaps, by flying the design over its sphere."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from synth.problems import load_problem
from synth.result import Result
from synth.verify.comparison import Comparison, at_most, within, within_share

METHOD = "flight"
_MEANS = ("t_ef_h", "t_mean_h")
_SAME = (
    "inclination_deg",
    "node_shift_rad",
    "raan_deg",
    "phase_deg",
    "swath_offset_km",
    "passes",
    "loss_exponent",
)
_MISHAPS = ("failures", "raan_error_deg", "phase_error_deg")
_SLIVERS = 0.01  # of the gaps
_MISHAP_FLIGHTS = 6
_MOST_DAYS = 366.0
_POINT_DAYS = 4e5  # satellites times points times days in one flight


def check(design: Result) -> list[Comparison]:
    instruments = design.get("by_swath") or [design]
    found = []
    for figures in instruments:
        label = f" at {figures['swath_km']:g} km" if len(instruments) > 1 else ""
        compare = _with_mishaps if any(design.get(name) for name in _MISHAPS) else _as_designed
        found += [
            replace(each, figure=each.figure + label)
            for each in compare(design, figures, _flight(design, figures))
        ]
    return found


def _share(design: Result) -> float:
    """The tolerance. Counting a pass as an instant costs the vector model more on a shallow orbit."""
    return 0.04 if 60 <= design["inclination_deg"] <= 120 else 0.07


def _flight(design: Result, figures: Mapping[str, Any]) -> dict[str, Any]:
    """A line sensor, since the vector model counts a pass as an instant."""
    cycle_days = design["repeat_days"] or 0
    longest_h = figures["t_max_h"] if math.isfinite(figures["t_max_h"]) else 0
    days = min(max(20, 4 * cycle_days, 10 * min(longest_h, 30 * figures["t_ef_h"]) / 24), _MOST_DAYS)
    orbit = {"repeat": design["repeat"]} if design["repeat"] else {"altitude_km": design["altitude_km"]}
    area = (
        {"regions": design.given["regions"]}
        if design["regions"]
        else {"latitudes_deg": design["latitudes_deg"]}
    )
    points = max(round(_POINT_DAYS / days / design["satellites"]), 4 * design["bands"], 1000)
    sampling = {
        "days": days,
        "bands": design["bands"],
        "grid_points": points,
        "gaps": True,
        "gap_bins": 10**6,
    }
    return (
        {name: design[name] for name in _SAME}
        | orbit
        | area
        | sampling
        | {"swath_km": figures["swath_km"], "earth": "sphere"}
    )


def _as_designed(design: Result, figures: Mapping[str, Any], flight: Mapping[str, Any]) -> list[Comparison]:
    flown = load_problem("simulate").answer(flight)
    if figures["unseen_fraction"] or flown["unseen_fraction"]:
        unseen = within("unseen_fraction", figures["unseen_fraction"], flown["unseen_fraction"], 0.01, 0.01)
        return [
            replace(
                unseen, passed=unseen.passed and figures["unseen_fraction"] > 0, remark=" ".join(flown.notes)
            )
        ]
    return [
        *(within_share(name, figures[name], flown[name], _share(design)) for name in _MEANS),
        _longest(figures["t_max_h"], flown, _share(design)),
    ]


def _longest(claimed_h: float, flown: Result, share: float) -> Comparison:
    """A sliver of ground can have a far longer gap than the rest, which only one method may see."""
    longest = at_most("t_max_h", claimed_h, flown["t_max_h"], share)
    longer = sum(row["frequency"] for row in flown["gaps"] if row["gap_h"] > claimed_h * (1 + share))
    if longest.passed:
        return longest
    remark = f"{100 * longer:.2g}% of the flown gaps are longer than that."
    if longer > _SLIVERS:
        return replace(longest, remark=remark)
    remark += " The design lies at the brink of that gap; a study with phase_error_deg keeps clear of it."
    return replace(
        longest, tolerance=f"{longest.tolerance} for {1 - _SLIVERS:.0%}", passed=True, remark=remark
    )


def _with_mishaps(design: Result, figures: Mapping[str, Any], flight: Mapping[str, Any]) -> list[Comparison]:
    """The figures are the worst over all mishaps, so no flight with one may be worse."""
    flights = [load_problem("simulate").answer({**flight, **layout}) for layout in _mishaps(design)]
    found = [
        at_most(name, figures[name], max(flown[name] for flown in flights), _share(design)) for name in _MEANS
    ]
    return [
        *found,
        max(
            (_longest(figures["t_max_h"], flown, _share(design)) for flown in flights),
            key=lambda each: (not each.passed, each.independent),
        ),
    ]


def _mishaps(design: Result) -> Iterator[dict[str, Any]]:
    generator, satellites = np.random.default_rng(0), design["satellites"]
    for turn in range(_MISHAP_FLIGHTS):
        kept = np.sort(np.roll(np.arange(satellites), -turn)[design["failures"] or 0 :])
        yield {
            f"{angle}_deg": (
                design[f"{angle}_deg"]
                + (design[f"{angle}_error_deg"] or 0) * generator.choice([-1, 1], satellites)
            )[kept]
            for angle in ("raan", "phase")
        }
