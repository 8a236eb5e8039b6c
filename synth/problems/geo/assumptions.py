"""What an answer of `geo` takes as given, in plain words."""

from synth.core.result import Result
from synth.problems.common.assumptions import above_horizon, names_in_words
from synth.problems.common.description import latitude_in_words


def assumptions(result: Result) -> dict[str, str]:
    belt = " and ".join(map(latitude_in_words, result.get("latitudes_deg") or ()))
    rows = {"Service": f"A geostationary satellite stands {above_horizon(result['min_elevation_deg'])}."}
    if result.get("regions"):
        rows = {"Area": f"{names_in_words(result['regions'])}{f', between {belt}' * bool(belt)}."} | rows
    if result.get("optional_regions"):
        rows["Worth serving too"] = f"{names_in_words(result['optional_regions'])}."
    if result.get("stations"):
        rows["Tracking"] = (
            f"Each satellite is seen from at least {result['stations_per_satellite']} of "
            f"{names_in_words(result['stations'])}."
        )
    if result.get("gateway"):
        rows["Gateway"] = f"One site that sees every satellite: {result['gateway']}."
    if result.get("drift_east_deg") or result.get("drift_north_deg"):
        rows["Allowed for"] = (
            f"A drift of {result['drift_east_deg']:g}° east or west and {result['drift_north_deg']:g}° north "
            "or south."
        )
    return rows | {
        "Span": "At all times.",
        "Not counted": "Terrain, rain, and the rights to slots and frequencies.",
    }
