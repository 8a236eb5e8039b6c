"""What an answer of `geo` takes as given, in plain words."""

import re
from collections.abc import Sequence

from synth.core.result import Result
from synth.formats.points import as_sources
from synth.problems.common.assumptions import above_horizon, names_in_words
from synth.problems.common.description import latitude_in_words

_COORDINATES = re.compile(r":[-+\d\s.,]+$")


def assumptions(result: Result) -> dict[str, str]:
    rows = {}
    if result.get("regions"):
        belt = " and ".join(map(latitude_in_words, result.get("latitudes_deg") or ()))
        rows["Area"] = f"{_names(result['regions'])}{f', between {belt}' * bool(belt)}."
    rows["Service"] = f"A geostationary satellite stands {above_horizon(result['min_elevation_deg'])}."
    if result.get("optional_regions"):
        rows["Worth serving too"] = f"{_names(result['optional_regions'])}."
    if result.get("stations"):
        needed = result["stations_per_satellite"]
        rows["Tracking"] = f"Each satellite is seen from at least {needed} of {_names(result['stations'])}."
    if result.get("gateway"):
        rows["Gateway"] = f"One site that sees every satellite: {_names(as_sources(result['gateway']))}."
    if result.get("drift_east_deg") or result.get("drift_north_deg"):
        rows["Allowed for"] = (
            f"A drift of {result['drift_east_deg']:g}° east or west and {result['drift_north_deg']:g}° north "
            "or south."
        )
    return rows | {
        "Span": "At all times.",
        "Not counted": "Terrain, rain, and the rights to slots and frequencies.",
    }


def _names(sources: Sequence[str]) -> str:
    """Places as they were given, without the coordinates after a name."""
    return names_in_words([_COORDINATES.sub("", source) for source in sources])
