"""The released names. A program or study that uses one must keep working."""

import re

import pytest

import synth
from synth.problems import MODELS, load_problem

ORBIT = "altitude_km period_min repeat stages inclination_deg repeat_days node_shift_rad"
LAYOUT = "satellites raan_step_deg phase_step_deg shift_x_rad shift_y_rev walker star"
LAYOUT += " raan_deg phase_deg structure"
SENSOR = "swath_km swath_offset_km half_angle_deg min_elevation_deg passes"
SENSOR += " incidence_deg off_nadir_deg look"
PLACING = "eccentricity perigee_deg ltan ltdn longitude_deg first_raan_deg first_phase_deg"
FLIGHT = f"{PLACING} elements groups start days epoch min_sun_elevation_deg points earth"
UPKEEP = "ballistic_kg_m2 solar_flux_sfu satellites_per_launch"
SURVEY = f"{ORBIT} {LAYOUT} {SENSOR} {FLIGHT} latitudes_deg regions bands loss_exponent by_latitude gaps"
SURVEY += f" stations station_elevation_deg fold dop {UPKEEP}"
PARAMETERS = {
    "revisit": f"{SURVEY} trace method",
    "coverage": "walker satellites planes phasing inclination_deg fold latitudes_deg altitude_km "
    f"min_elevation_deg pattern plane_spacing_deg plane_phase_deg {UPKEEP}",
    "regional": "repeat inclination_deg eccentricity perigee_deg longitude_deg groups points regions "
    f"min_elevation_deg fold max_gap_min satellites steps min_separation_deg epoch seed effort {UPKEEP}",
    "shell": "bottom_km top_km range_km half_angle_deg fold min_altitude_km max_satellites split_km tiers",
    "geo": "regions optional_regions min_elevation_deg stations stations_per_satellite station_elevation_deg "
    "gateway gateway_elevation_deg allowed_slots_deg drift_east_deg drift_north_deg slots_deg",
    "relay": f"{ORBIT} slots_deg relay_walker relay_altitude_km relay_inclination_deg grazing_km range_km",
    "simulate": SURVEY,
}
TIMES = ("t_max", "t_mean", "t_ef", "t_rms", "t_p50", "t_p90", "t_p95", "t_p99", "wait_mean")
GAPS = " ".join(f"{stem}_rev {stem}_h" for stem in TIMES)
GAPS += " gap_ratio unseen_fraction planes total_velocity_km_s by_swath by_latitude gaps"
GAPS += " t_max_floor_h min_separation_deg collides looks_per_day seen by_month"
GAPS += " availability availability_worst in_view_mean in_view_min"
GAPS += " latency_mean_h latency_p95_h latency_max_h age_mean_h age_max_h"
GAPS += "".join(f" {kind}dop_{stem}" for kind in "gphv" for stem in ("mean", "p95", "max"))
GAPS += " drag_m_s_per_year decay_years launches"
FIGURES = {
    "revisit": GAPS,
    "coverage": "alpha_deg min_altitude_km min_separation_deg total_velocity_km_s raan_deg phase_deg",
    "regional": "satellites least_satellites even_satellites availability_worst t_max_h altitude_km raan_deg "
    "phase_deg min_separation_deg availability availability_ceiling availability_at_steps cycle_h delay_min",
    "shell": "total_velocity_km_s satellites split_km upper_walker upper_altitude_km upper_inclination_deg "
    "lower_walker lower_altitude_km lower_inclination_deg",
    "geo": "satellites slots_deg slot_ranges_deg worst_elevation_deg covered_fraction optional_fraction "
    "gateway_deg drift_margin_deg",
    "relay": "visible_fraction outage_max_min relays",
    "simulate": GAPS,
}
SURVEY_DEFAULTS = {"passes": "both", "look": "both", "earth": "wgs84", "fold": 1, "dop": False}
SURVEY_DEFAULTS |= {"station_elevation_deg": 5, "solar_flux_sfu": 140}
DEFAULTS = {
    "revisit": SURVEY_DEFAULTS | {"trace": "exact", "method": "auto"},
    "shell": {"min_altitude_km": 300, "tiers": "best"},
    "regional": {"fold": 1, "max_gap_min": 0, "perigee_deg": 270},
    "geo": {"min_elevation_deg": 7},
    "relay": {"grazing_km": 0},
    "simulate": SURVEY_DEFAULTS,
}
FLAGS = {
    **{model: f"{names} json parameters" for model, names in PARAMETERS.items()},
    "run": "out jobs seed evaluations resume cluster json",
    "studies": "help",
    "new": "from",
    "show": "where sort pick design json",
    "report": "out",
    "verify": "design",
    "export": "design format epoch ltan out parameters",
    "access": f"{ORBIT} {LAYOUT} {SENSOR} {FLIGHT} json parameters",
    **dict.fromkeys(
        ("catalog delta", "catalog streets", "catalog shell", "catalog orbits"), "out jobs cluster json"
    ),
}


@pytest.mark.parametrize("model", MODELS)
def test_a_model_declares_its_names(model):
    problem = load_problem(model)
    assert set(PARAMETERS[model].split()) <= set(problem.schema.model_fields)
    assert set(FIGURES[model].split()) <= {figure.name for figure in problem.figures}
    for name, default in DEFAULTS.get(model, {}).items():
        assert problem.schema.model_fields[name].default == default


@pytest.mark.parametrize("command", FLAGS)
def test_a_command_has_its_flags(cli, command):
    listed = re.findall(r"(?m)^  (?:-\w, )?--([\w-]+)", cli(*command.split(), "--help").out)
    assert set(FLAGS[command].replace("_", "-").split()) <= set(listed)


@pytest.mark.parametrize("name", [*MODELS, "access", "run", "open_run"])
def test_python_has_the_same_commands(name):
    assert callable(getattr(synth, name)) and name in synth.__all__
