"""What an answer of `relay` takes as given, in plain words."""

from synth.core.result import Result


def assumptions(result: Result) -> dict[str, str]:
    height = (
        f"at least {result['grazing_km']:g} km above the Earth" if result.get("grazing_km") else "the Earth"
    )
    reach = f", over at most {result['range_km']:,g} km" if result.get("range_km") else ""
    orbit = f"{result['altitude_km']:,.0f} km, inclined {result['inclination_deg']:.4g}°"
    return {
        "Served": f"A satellite at {orbit}.",
        "Link": f"A straight line that {'passes' if result.get('grazing_km') else 'clears'} {height}{reach}.",
        "Span": "Unlimited: the figures hold for every position of the satellite and the relays.",
        "Not counted": "The limits of antennas, and the time that a handover takes.",
    }
