"""The figures that `revisit` and `simulate` report."""

from synth.problems.base import Figure

TIME_FIGURES = {
    "t_max": "The longest gap",
    "t_mean": "The mean gap",
    "t_ef": "The effective gap: the mean of the gaps, each weighted by its length",
    "t_rms": "The root mean square of the gaps",
    "t_p50": "The median gap",
    "t_p90": "The gap that 90% of gaps do not exceed",
    "t_p95": "The gap that 95% of gaps do not exceed",
    "t_p99": "The gap that 99% of gaps do not exceed",
    "wait_mean": "The mean wait for a look, from a random moment",
}
GAP_FIGURES = (
    *(
        Figure(f"{stem}_{unit}", f"{meaning}, in {unit_name}.")
        for stem, meaning in TIME_FIGURES.items()
        for unit, unit_name in (("rev", "revolutions"), ("h", "hours"))
    ),
    Figure("gap_ratio", "The longest gap over the mean; 1 means that no look is wasted."),
    Figure("unseen_fraction", "The share of the area that is never seen."),
    Figure("planes", "The number of orbital planes."),
    Figure("total_velocity_km_s", "The characteristic velocity of launching all the satellites."),
    Figure(
        "min_separation_deg", "The least angle between two designed satellites of one orbit, over all time."
    ),
    Figure("collides", "Whether two designed satellites of one orbit come within 10 km."),
    Figure("fleet_satellites", "The number of satellites in the element sets."),
    Figure("ltan_h", "The mean solar time of the first ascending node, in hours."),
    Figure("perigee_altitude_km", "The lowest altitude of an eccentric orbit."),
    Figure("apogee_altitude_km", "The highest altitude of an eccentric orbit."),
    Figure(
        "local_times", "The local times of each Sun-synchronous plane or real satellite.", is_number=False
    ),
    Figure("by_point", "The figures of each named point, if there are several.", is_number=False),
    Figure("by_swath", "The figures of each instrument, if there are several.", is_number=False),
    Figure("by_latitude", "The figures of each band, on request.", is_number=False),
    Figure("gaps", "The distribution of gaps, on request.", is_number=False),
)
