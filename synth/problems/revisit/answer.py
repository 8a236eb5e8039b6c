"""The vector model's whole answer for one design."""

from collections.abc import Collection, Mapping, Sequence
from typing import Any

import numpy as np

from synth.core.parameters import blame
from synth.core.result import Result
from synth.core.variables import Floats
from synth.problems.common.layout import LISTS, SHIFTS, STEPS, Layout
from synth.problems.revisit.notes import write_notes
from synth.problems.revisit.parameters import MISHAPS, RevisitParameters
from synth.problems.revisit.setting import Setting, resolve_setting
from synth.problems.survey.gap_tables import Histogram, gap_table, rows_of
from synth.problems.survey.sensor import one_or_all
from synth_models.constellation.separation import count_planes
from synth_models.constellation.walker import Walker
from synth_models.revisit.figures import FIGURES, TIMES, Gaps, count_traces
from synth_models.revisit.lattice import Nodes, shift_vector
from synth_models.revisit.robust import worst_figures
from synth_models.revisit.scene import Scene


def design_gaps(parameters: RevisitParameters) -> tuple[Setting, Layout, list[Gaps]]:
    """Every gap of the constellation as designed, for each instrument."""
    setting = resolve_setting(parameters)
    layout = parameters.resolve_layout(setting.resolved.node_shift_rad)
    nodes = Nodes.of(setting.lattice.shift_turns, layout.raan_rad, layout.phase_rad, layout.walker)
    count_traces(nodes, *setting.scenes)
    return setting, layout, [Gaps.of(scene, nodes) for scene in setting.scenes]


def answer_design(parameters: RevisitParameters) -> Result:
    setting, layout, gaps = design_gaps(parameters)
    each = nominal = [found.figures(parameters.loss_exponent) for found in gaps]
    if parameters.mishaps:
        design = layout.walker, layout.raan_rad[None], layout.phase_rad[None]
        worst = (under_mishaps(parameters, scene, *design, FIGURES) for scene in setting.scenes)
        each = [{name: float(columns[name][0]) for name in FIGURES} for columns in worst]

    values = resolved_values(parameters, setting, layout) | in_units(
        worst_instrument(each), setting.revolution_h
    )
    values |= {
        "planes": int(count_planes(layout.raan_rad, setting.orbit.inclination_rad)),
        "total_velocity_km_s": len(layout) * setting.orbit.velocity_km_s,
    }
    labels: list[dict[str, float]] = [{}]
    if len(gaps) > 1:
        labels = [{"swath_km": width_km} for width_km in parameters.swath_km or ()]
        values["by_swath"] = [
            label | in_units(figures, setting.revolution_h)
            for label, figures in zip(labels, each, strict=True)
        ]
    for name, table in (("by_latitude", _by_latitude), ("gaps", _histogram)):
        if getattr(parameters, name):
            tables = zip(labels, (table(parameters, setting, found) for found in gaps), strict=True)
            values[name] = [label | row for label, columns in tables for row in rows_of(columns)]
    return Result("revisit", values, notes=write_notes(parameters, setting, gaps, worst_instrument(nominal)))


def under_mishaps(
    parameters: RevisitParameters,
    scene: Scene,
    walker: Walker | None,
    raan_rad: Floats,
    phase_rad: Floats,
    stems: Collection[str],
) -> dict[str, Floats]:
    alike = walker is not None and not walker.star
    with blame(**{name: getattr(parameters, name) or None for name in MISHAPS}):
        return worst_figures(
            scene, raan_rad, phase_rad, parameters.mishaps, stems, parameters.loss_exponent, alike
        )


def worst_instrument(each: Sequence[Mapping[str, Any]]) -> Mapping[str, Any]:
    """Each figure of the instrument for which it is worst."""
    if len(each) == 1:
        return each[0]
    return {name: np.max([figures[name] for figures in each], axis=0) for name in each[0]}


def in_units(figures: Mapping[str, Any], revolution_h: Any) -> dict[str, Any]:
    """Each time in revolutions and in hours."""
    values: dict[str, Any] = {}
    for name, value in figures.items():
        values |= (
            {f"{name}_rev": value, f"{name}_h": value * revolution_h} if name in TIMES else {name: value}
        )
    return values


def resolved_values(parameters: RevisitParameters, setting: Setting, layout: Layout) -> dict[str, Any]:
    values = setting.resolved.values() | {
        "repeat_days": setting.resolved.cycle and setting.resolved.cycle.days
    }
    values["stages"] = parameters.stages or values["stages"]  # as given: a last 2 may be written 1, 1
    placed = layout.values()
    lists = {name: placed.pop(name) for name in LISTS}
    shifts: list[Any] = [None, None]
    if layout.walker is None and len(layout) > 1:
        steps_rad = np.diff([layout.raan_rad, layout.phase_rad])[:, : 1 if layout.is_linear else None]
        shifts = [
            one_or_all(tuple(part.tolist()))
            for part in shift_vector(steps_rad[0], steps_rad[1], setting.resolved.node_shift_rad)
        ]
    values |= placed | dict(zip(SHIFTS, shifts, strict=True)) | lists
    values |= {name: one_or_all(getattr(parameters, name)) for name in parameters.given(*STEPS, *SHIFTS)}
    values |= {"star": parameters.star if layout.walker else None, "structure": parameters.structure}
    values |= parameters.sensor_values()
    values["swath_km"] = values["swath_km"] or setting.swaths[0].width_km
    return values | {
        "latitudes_deg": setting.latitudes_deg,
        "regions": [region.name for region in setting.regions] or None,
        "bands": len(setting.bands),
        "trace": parameters.trace,
        "loss_exponent": parameters.loss_exponent,
        **{name: getattr(parameters, name) if parameters.given(name) else None for name in MISHAPS},
    }


def _by_latitude(parameters: RevisitParameters, setting: Setting, gaps: Gaps) -> dict[str, Floats]:
    columns = {"latitude_deg": setting.bands.latitude_deg.round(10), "area_fraction": setting.bands.weight}
    return columns | in_units(gaps.by_band(parameters.loss_exponent), setting.revolution_h)


def _histogram(parameters: RevisitParameters, setting: Setting, gaps: Gaps) -> dict[str, Floats]:
    histogram = Histogram(*gaps.distinct())
    if len(histogram.gap) > parameters.gap_bins:
        histogram = histogram.binned(parameters.gap_bins)
    return gap_table(histogram, setting.revolution_h)
