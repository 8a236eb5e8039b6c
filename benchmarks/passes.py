"""What a design costs by access tables: against flight and TAT-C, with latency, and as the mission grows.

A design is 12 free satellites with a 40° mask, in daylight, over 160 named places for 30 days. Its cost is
the processor time of `evaluate` on a population of new designs, over their number: all places and days are
looked up, and t_max and t_ef are given. TAT-C gets one such design, with the cone of that mask and no test of
daylight.
"""

import math
from collections.abc import Iterator
from typing import Any

import numpy as np

import synth
from benchmarks.measure import allocated_mb, cpu_seconds, print_table
from benchmarks.tatc_runner import VERSION, run_tatc
from synth.core.variables import Batch, Floats, Variable
from synth.export.document import export_text
from synth.problems import load_problem
from synth_models.earth import EQUATORIAL_RADIUS_KM

_START = "2025-03-20T00:00:00Z"  # within Skyfield's table of the Earth's turning
_MISSION = {"altitude_km": 550, "inclination_deg": 53, "satellites": 12, "structure": "free", "start": _START}
_MISSION |= {"min_elevation_deg": 40, "min_sun_elevation_deg": 10, "days": 30}
_ORBITS = (Variable("altitude_km", 500, 600), Variable("inclination_deg", 50, 100))
_STATIONS = {"stations": ["Athens:37.85,22.62", "Oslo:59.9,10.7", "Perth:-31.9,115.9"]}
_GAPS = ("t_max_h", "t_ef_h")
_POPULATION = 40
_RANDOM = np.random.default_rng(0)


def _spain_deg() -> Floats:
    latitudes, longitudes = np.meshgrid(np.linspace(36.5, 43.5, 16), np.linspace(-8.5, 2.5, 10))
    return np.column_stack([latitudes.ravel(), longitudes.ravel()])


def _world_deg(points: int) -> Floats:
    return np.column_stack([np.linspace(-50, 50, points), np.arange(points) * 137.50776 % 360 - 180])


def _population(
    mission: dict[str, Any], varied: tuple[Variable, ...] = (), designs: int = _POPULATION
) -> Batch:
    fixed = {name: value for name, value in mission.items() if name not in [each.name for each in varied]}
    variables = (*varied, *load_problem("revisit").open_variables(fixed, [each.name for each in varied]))
    return Batch(
        fixed, variables, np.array([_RANDOM.uniform(each.low, each.high, designs) for each in variables]).T
    )


def _design_ms(
    mission: dict[str, Any], varied: tuple[Variable, ...] = (), wanted: tuple[str, ...] = _GAPS
) -> float:
    def evaluate() -> None:
        assert not load_problem("revisit").evaluate(_population(mission, varied), wanted).failures

    evaluate()
    return 1e3 * cpu_seconds(evaluate, repeats=5) / _POPULATION


def _against_rivals(name: str, places_deg: Floats) -> Iterator[list[object]]:
    mission = _MISSION | {"points": places_deg.tolist()}
    design = _population(mission, designs=1).design(0)
    flown = synth.simulate(**design)
    flight_ms = 1e3 * cpu_seconds(lambda: synth.simulate(**design))
    sine = math.cos(math.radians(40)) * EQUATORIAL_RADIUS_KM / (EQUATORIAL_RADIUS_KM + flown["altitude_km"])
    elements = export_text(flown, {"format": "tle", "epoch": _START})
    tatc_ms = 1e3 * run_tatc(elements, math.degrees(math.asin(sine)), places_deg, _START, 30)[0]
    for varies, varied in (("layout", ()), ("layout and orbit", _ORBITS)):
        ours_ms = _design_ms(mission, varied)
        yield [
            name,
            varies,
            ours_ms,
            flight_ms,
            round(flight_ms / ours_ms),
            round(tatc_ms),
            round(tatc_ms / ours_ms),
        ]


def _with_latency(varies: str, varied: tuple[Variable, ...]) -> list[object]:
    mission = _MISSION | _STATIONS | {"points": _spain_deg().tolist()}
    gaps_ms = _design_ms(mission, varied)
    figures = ("latency_mean_h", "latency_p95_h", "age_mean_h")
    return [varies, gaps_ms, *(_design_ms(mission, varied, (*_GAPS, name)) / gaps_ms for name in figures)]


def _growth() -> Iterator[list[object]]:
    """A search looks at no more than 256 named places, so places grow from 25."""
    for name, sizes in (("satellites", (12, 120)), ("points", (25, 250)), ("days", (30, 300))):
        missions = [_MISSION | {"points": 160, name: size} for size in sizes]
        missions = [each | {"points": _world_deg(each["points"]).tolist()} for each in missions]
        small_ms, large_ms = map(_design_ms, missions)
        yield [name, *sizes, small_ms, large_ms, large_ms / small_ms]


def _memory(days: int) -> list[object]:
    asked: dict[str, Any] = {
        "altitude_km": 550,
        "inclination_deg": 53,
        "walker": "12/4/1",
        "min_elevation_deg": 40,
    }
    asked |= {"regions": "Spain", "grid_points": 160, "days": days}
    return [days, allocated_mb(lambda: synth.revisit(**asked))]


def main() -> None:
    print_table(
        f"Access tables against flight and TAT-C {VERSION}, in ms a design",
        ["Places", "Varied", "Tables", "simulate", "Ratio", "TAT-C", "Ratio"],
        (
            row
            for area in (("Spain", _spain_deg()), ("the world", _world_deg(160)))
            for row in _against_rivals(*area)
        ),
    )
    print_table(
        "The cost of a design with a figure of delivery, over that with gaps alone",
        ["Varied", "Gaps, ms", "latency_mean_h", "latency_p95_h", "age_mean_h"],
        (_with_latency(*each) for each in (("layout", ()), ("layout and orbit", _ORBITS))),
    )
    print_table("Time against size", ["Of", "From", "To", "Before, ms", "After, ms", "Ratio"], _growth())
    _memory(10)  # loads the kernels and the outline
    print_table(
        "The memory of an answer against the span", ["Days", "Peak, MB"], map(_memory, (30, 300, 3000))
    )


if __name__ == "__main__":
    main()
