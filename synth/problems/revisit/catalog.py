"""The catalogue of repeat orbits."""

import math
from collections.abc import Iterator, Sequence
from functools import partial
from itertools import product
from typing import Annotated, Any, Literal

from pydantic import AfterValidator, BeforeValidator, Field

from synth.core.errors import InputError
from synth.core.parameters import Latitudes, Numbers, Parameters, lower_case, split_commas
from synth.drawing.picture import Picture
from synth.problems.common.catalog import Catalog, CatalogTask, Row, check_rows, span_in_words
from synth.problems.common.catalog_ranges import WholeRange, expand, within
from synth.problems.revisit.design import resolve_design
from synth.problems.revisit.parameters import RevisitParameters
from synth.problems.revisit.values import in_units, worst_instrument
from synth.problems.survey.sensor import Passes, SensorParameters
from synth_models.constellation.cycles import Cycle
from synth_models.constellation.orbit import HIGHEST_ALTITUDE_KM, Orbit
from synth_models.earth import EQUATORIAL_RADIUS_KM
from synth_models.revisit.repeats import narrowest_swaths_km, revolutions_between, sub_cycle_days

_ROWS_A_TASK = 500
_DECIMALS = 6
_GAP_COLUMNS = ("t_max_h", "t_mean_h", "t_ef_h", "gap_ratio", "unseen_fraction")


def _read_inclinations(value: Any) -> list[float | str]:
    parts = [lower_case(part) for part in split_commas(value)]
    ranges = [part for part in parts if part != "sso"]
    numbers = expand(ranges) if ranges or not parts else []
    if not all(0 <= number <= 180 for number in numbers):
        raise ValueError('must lie between 0 and 180, or be "sso"')
    return [*(["sso"] if "sso" in parts else []), *numbers]


def _check_altitudes(altitudes_km: tuple[float, ...]) -> tuple[float, ...]:
    if len(altitudes_km) != 2 or not 0 < altitudes_km[0] <= altitudes_km[1] <= HIGHEST_ALTITUDE_KM:
        raise ValueError(f"must be lowest:highest, above the ground and up to {HIGHEST_ALTITUDE_KM:.0f}")
    return altitudes_km


Inclinations = Annotated[tuple[float | Literal["sso"], ...], BeforeValidator(_read_inclinations)]
Altitudes = Annotated[
    Numbers,
    BeforeValidator(lambda value: value.replace(":", ",") if isinstance(value, str) else value),
    AfterValidator(_check_altitudes),
]


class OrbitCatalogParameters(Parameters):
    repeat_days: Annotated[WholeRange, within(1, 10_000)] = Field(
        description="Days of the cycle, such as 1:30."
    )
    altitude_km: Altitudes = Field((200.0, 2000.0), description="The altitudes, as lowest:highest.")
    inclination_deg: Inclinations = Field(("sso",), description="sso, or inclinations such as 50:90:10.")
    swath_km: Numbers | None = Field(None, description="Also give one satellite's gaps with these swaths.")
    passes: Passes = Field(
        "both", description="The passes that count for the gaps: both, ascending or descending."
    )
    latitudes_deg: Latitudes = Field((0.0, 0.0), description="The belt for the gaps: south,north.")


class OrbitCatalog(Catalog[OrbitCatalogParameters]):
    name = "orbits"
    schema = OrbitCatalogParameters
    title = "Repeat orbits"

    def summary(self, rows: Sequence[Row]) -> str:
        return span_in_words(rows, "orbit", "altitude_km")

    def pictures(self, rows: Sequence[Row]) -> Iterator[Picture]:
        from synth.problems.revisit.catalog_pictures import pictures

        return pictures(rows)

    def tasks(self, parameters: OrbitCatalogParameters, recompute: bool) -> Sequence[CatalogTask]:
        watch, row_s = None, 4e-4
        if parameters.swath_km is not None:
            SensorParameters.parse({"swath_km": parameters.swath_km})
            watch = parameters.model_dump(include={"swath_km", "passes", "latitudes_deg"})
            row_s += 2e-3 * len(parameters.swath_km)
        check_rows(len(parameters.inclination_deg) * len(parameters.repeat_days))
        low_km, high_km = parameters.altitude_km
        tasks, rows = [], 0
        for inclination, days in product(parameters.inclination_deg, parameters.repeat_days):
            counts = revolutions_between(low_km, high_km, _radians(inclination), days)
            cycles = [Cycle(count, days) for count in counts if math.gcd(count, days) == 1]
            check_rows(rows := rows + len(cycles))
            for start in range(0, len(cycles), _ROWS_A_TASK):
                some = cycles[start : start + _ROWS_A_TASK]
                tasks.append(CatalogTask(partial(_rows, some, inclination, watch), row_s * len(some)))
        return tasks

    def notes(self, parameters: OrbitCatalogParameters, rows: Sequence[Row]) -> list[str]:
        if parameters.swath_km is None or not rows:
            return []
        south_deg, north_deg = parameters.latitudes_deg
        where = f"at {south_deg:g}°" if south_deg == north_deg else f"from {south_deg:g}° to {north_deg:g}°"
        worst = " Each figure is that of the worst instrument." if len(parameters.swath_km) > 1 else ""
        notes = [f"The gaps are one satellite's {where} of latitude, on {parameters.passes} passes.{worst}"]
        if too_low := sum(row["t_max_h"] is None for row in rows):
            notes.append(f"{too_low} orbits have no gaps listed: a swath would reach past their horizon.")
        return notes


def _radians(inclination_deg: float | str) -> float | None:
    return None if isinstance(inclination_deg, str) else math.radians(inclination_deg)


def _rows(cycles: Sequence[Cycle], inclination_deg: float | str, watch: dict[str, Any] | None) -> list[Row]:
    orbits = [Orbit.from_repeat(cycle.revolutions, cycle.days, _radians(inclination_deg)) for cycle in cycles]
    return [
        {
            "repeat": str(cycle),
            "repeat_days": cycle.days,
            "altitude_km": round(orbit.altitude_km, _DECIMALS),
            "inclination_deg": round(math.degrees(orbit.inclination_rad), _DECIMALS),
            "period_min": round(orbit.period_s / 60, _DECIMALS),
            "stages": list(cycle.stages),
            "sub_cycle_days": sub_cycle_days(cycle),
            "track_spacing_km": round(math.tau * EQUATORIAL_RADIUS_KM / cycle.revolutions, _DECIMALS),
            "min_swath_km": swath_km and math.ceil(1000 * swath_km) / 1000,  # up, so that it is enough
        }
        | (_gaps(watch | {"repeat": str(cycle), "inclination_deg": inclination_deg}) if watch else {})
        for cycle, orbit, swath_km in zip(cycles, orbits, narrowest_swaths_km(orbits, cycles), strict=True)
    ]


def _gaps(design: dict[str, Any]) -> Row:
    by_swath = ("t_max_by_swath_h",) if len(design["swath_km"]) > 1 else ()
    parameters = RevisitParameters.parse(design)
    try:
        setting, _, instruments = resolve_design(parameters)
    except InputError:  # the rest was checked before, so a swath reaches past this orbit's horizon
        return dict.fromkeys(_GAP_COLUMNS + by_swath)
    each = [in_units(instrument.figures, setting.revolution_h) for instrument in instruments]
    worst = worst_instrument(each)
    row: Row = {name: float(worst[name]) for name in _GAP_COLUMNS}
    return row | {name: [figures["t_max_h"] for figures in each] for name in by_swath}


CATALOG = OrbitCatalog()
