"""Gaps between looks at the Earth, by the vector model."""

from collections.abc import Collection, Mapping, Sequence
from typing import Any

import numpy as np

from synth.errors import InputError
from synth.parameters import blame
from synth.problems.layout import LISTS, PLACEMENTS, SHIFTS, STEPS, Layout, count_planes, place
from synth.problems.revisit_notes import write_notes
from synth.problems.revisit_setting import MISHAPS, RevisitParameters, Setting, resolve_setting
from synth.problems.survey import SurveyProblem, one_or_all
from synth.result import Result
from synth.variables import Batch, Floats, Outcome
from synth_models.revisit.figures import FIGURES, TIMES, Gaps, population_figures
from synth_models.revisit.lattice import SLIVER_TURNS, Nodes, shift_vector
from synth_models.revisit.robust import worst_figures
from synth_models.revisit.scene import Scene
from synth_models.walker import Walker

# The best designs lie at the brink of opening a long gap. Searches are the stricter judge of such a sliver,
# so that rounding cannot open it when a design is asked for again.
_SEARCH_SLIVER_TURNS = SLIVER_TURNS / 2
_STEMS = {f"{stem}_{unit}": stem for stem in TIMES for unit in ("rev", "h")} | {
    name: name for name in FIGURES if name not in TIMES
}


class Revisit(SurveyProblem[RevisitParameters]):
    name = "revisit"
    schema = RevisitParameters

    def solve(self, parameters: RevisitParameters) -> Result:
        setting = resolve_setting(parameters)
        layout = parameters.resolve_layout(setting.resolved.node_shift_rad)
        angles_rad = layout.raan_rad[None], layout.phase_rad[None]
        nodes = Nodes.of(setting.lattice, *angles_rad, layout.walker)
        gaps = [Gaps.of(scene, nodes) for scene in setting.scenes]
        each = nominal = [found.figures(parameters.loss_exponent) for found in gaps]
        if parameters.mishaps:
            worst = (
                _worst(parameters, scene, layout.walker, *angles_rad, FIGURES) for scene in setting.scenes
            )
            each = [{name: float(columns[name][0]) for name in FIGURES} for columns in worst]

        values = _resolved(parameters, setting, layout) | _in_units(_greatest(each), setting)
        values |= {"planes": layout.planes, "total_velocity_km_s": len(layout) * setting.orbit.velocity_km_s}
        labels = [{"swath_km": width_km} for width_km in parameters.swath_km or ()] if len(gaps) > 1 else [{}]
        if len(gaps) > 1:
            values["by_swath"] = [
                label | _in_units(one, setting) for label, one in zip(labels, each, strict=True)
            ]
        for name, table in (("by_latitude", _by_latitude), ("gaps", _histogram)):
            if getattr(parameters, name):
                tables = zip(labels, (table(parameters, setting, found) for found in gaps), strict=True)
                values[name] = [label | row for label, columns in tables for row in _rows(columns)]
        return Result(self.name, values, notes=write_notes(parameters, setting, gaps, _greatest(nominal)))

    def evaluate(self, batch: Batch, wanted: Sequence[str]) -> Outcome:
        """Designs that differ only in where their satellites are go to the kernel in one call."""
        outcome = Outcome.blank(wanted, len(batch))
        others = [variable.parameter not in PLACEMENTS for variable in batch.variables]
        groups: dict[bytes, list[int]] = {}
        for row, key in enumerate(batch.x[:, others]):
            groups.setdefault(key.tobytes(), []).append(row)
        for rows in groups.values():
            try:
                with blame():
                    columns = _evaluate_alike(Batch(batch.fixed, batch.variables, batch.x[rows]), wanted)
            except InputError as error:
                outcome.failures |= dict.fromkeys(rows, str(error))
                continue
            outcome.shortfall[rows] = columns["unseen_fraction"]
            for name in wanted:
                outcome.figures[name][rows] = columns.get(name, np.nan)
        return outcome

    def seconds_per_design(self, design: Mapping[str, Any]) -> float:
        try:
            parameters = self.schema.parse(design)
            setting = resolve_setting(parameters)
            layout = parameters.resolve_layout(setting.resolved.node_shift_rad)
        except InputError:
            return super().seconds_per_design(design)
        mishaps, satellites = parameters.mishaps, len(layout)
        bases = 1 if layout.walker and not mishaps else satellites
        traces = sum(max(scene.rows, 16) * scene.directions * bases for scene in setting.scenes)
        is_narrow = setting.scenes[0].directions == 2 and setting.swaths[0].width_km < 100
        cases = (
            mishaps.count_cases(satellites, False) if 0 < mishaps.failures < 10 or mishaps.has_errors else 1
        )
        return (2e-4 if layout.walker else 2e-6) + min(cases, 1e6) * traces * (2e-7 if is_narrow else 2e-8)


PROBLEM = Revisit()


def _evaluate_alike(batch: Batch, wanted: Sequence[str]) -> dict[str, Any]:
    """A column or one number for each wanted name, of designs that share everything but their placement."""
    parameters = RevisitParameters.parse(batch.design(0))
    setting = resolve_setting(parameters)
    shift_rad = setting.resolved.node_shift_rad
    layout = parameters.resolve_layout(shift_rad)
    given = {
        name: np.array([getattr(parameters, name)] * len(batch)) for name in parameters.given(*PLACEMENTS)
    }
    for variable in batch.variables:
        if variable.parameter in PLACEMENTS:
            given[variable.parameter][:, variable.path or [0]] = batch.column(variable.name)[:, None]
    raan_deg, phase_deg = layout.raan_deg[None], layout.phase_deg[None]
    if given and len(batch) > 1:
        raan_deg, phase_deg = place(given, len(layout), shift_rad)

    stems = {_STEMS[name] for name in wanted if name in _STEMS}
    angles_rad = np.radians(raan_deg), np.radians(phase_deg)
    if parameters.mishaps:
        each = [_worst(parameters, scene, layout.walker, *angles_rad, stems) for scene in setting.scenes]
    else:
        nodes, exponent = Nodes.of(setting.lattice, *angles_rad, layout.walker), parameters.loss_exponent
        each = [
            population_figures(scene, nodes, stems, exponent, _SEARCH_SLIVER_TURNS)
            for scene in setting.scenes
        ]
    columns = _in_units(_greatest(each), setting)
    columns |= {"satellites": len(layout), "total_velocity_km_s": len(layout) * setting.orbit.velocity_km_s}
    if "planes" in wanted:
        columns["planes"] = count_planes(raan_deg)
    if not columns.keys() >= set(wanted):
        resolved = _resolved(parameters, setting, layout)
        columns = {
            name: value for name, value in resolved.items() if isinstance(value, int | float)
        } | columns
        if layout.is_linear and len(layout) > 1:
            steps = (
                raan_deg[:, 1],
                phase_deg[:, 1],
                *shift_vector(angles_rad[0][:, 1], angles_rad[1][:, 1], shift_rad),
            )
            columns |= dict(zip((*STEPS, *SHIFTS), steps, strict=True))
            columns |= {name: values[:, 0] for name, values in given.items()}
    return columns


def _worst(
    parameters: RevisitParameters,
    scene: Scene,
    walker: Walker | None,
    raan_rad: Floats,
    phase_rad: Floats,
    stems: Collection[str],
) -> dict[str, Floats]:
    alike = walker is not None and not walker.star
    with parameters.blame_mishaps():
        return worst_figures(
            scene, raan_rad, phase_rad, parameters.mishaps, stems, parameters.loss_exponent, alike
        )


def _greatest(each: Sequence[Mapping[str, Any]]) -> Mapping[str, Any]:
    """Each figure of the instrument for which it is worst."""
    if len(each) == 1:
        return each[0]
    return {name: np.max([figures[name] for figures in each], axis=0) for name in each[0]}


def _in_units(figures: Mapping[str, Any], setting: Setting) -> dict[str, Any]:
    """Each time in revolutions and in hours."""
    values: dict[str, Any] = {}
    for name, value in figures.items():
        values |= (
            {f"{name}_rev": value, f"{name}_h": value * setting.revolution_h}
            if name in TIMES
            else {name: value}
        )
    return values


def _resolved(parameters: RevisitParameters, setting: Setting, layout: Layout) -> dict[str, Any]:
    values = setting.resolved.values() | {
        "repeat_days": setting.resolved.cycle and setting.resolved.cycle.days
    }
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
    return columns | _in_units(gaps.by_band(parameters.loss_exponent), setting)


def _histogram(parameters: RevisitParameters, setting: Setting, gaps: Gaps) -> dict[str, Floats]:
    gap_rev, frequency, edges_rev = gaps.histogram(parameters.gap_bins)
    columns = {"gap_rev": gap_rev, "gap_h": gap_rev * setting.revolution_h, "frequency": frequency}
    if edges_rev is None:
        return columns
    return columns | dict(zip(("from_h", "to_h"), edges_rev * setting.revolution_h, strict=True))


def _rows(columns: Mapping[str, Floats]) -> list[dict[str, Any]]:
    cells = zip(*(column.tolist() for column in columns.values()), strict=True)
    return [dict(zip(columns, row, strict=True)) for row in cells]
