"""The pictures of a design by the vector model."""

import math
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from synth.core.result import Result
from synth.core.titles import capitalised, heading, title
from synth.core.variables import Batch, Variable
from synth.drawing.layout import node_phase
from synth.drawing.picture import PALE, SCALE, Picture, axis, colour_bar, numbers, star
from synth.problems.base import Problem
from synth.problems.common.layout import PLACEMENTS, SHIFTS, Layout
from synth.problems.revisit.design import Instrument, resolve_design
from synth.problems.revisit.lattice_picture import lattice_picture
from synth.problems.revisit.perturbations import PERTURBATIONS, perturbations_of
from synth.problems.survey import pictures as survey
from synth.problems.survey import profiles
from synth.problems.survey.figures import TIME_FIGURES
from synth.problems.survey.map_pictures import band_maps, mapped_figures
from synth_models.constellation.clock import sidereal_angle_rad
from synth_models.constellation.group import Group
from synth_models.revisit.bands import Bands
from synth_models.revisit.figures import Gaps
from synth_models.revisit.lattice import shift_vector
from synth_models.revisit.scene import Scene

_MAPPABLE = (
    *(f"{stem}_{unit}" for stem in TIME_FIGURES for unit in ("h", "rev")),
    "gap_ratio",
    "unseen_fraction",
)
_MAP_S, _LONGEST_MAP_S = 0.3, 5.0
_FEWEST_ROWS, _MOST_ROWS = 20, 64  # and twice as many columns


def pictures(problem: Problem[Any], result: Result, objectives: Sequence[str]) -> Iterator[Picture]:
    parameters = problem.schema.parse(result.given)
    setting, layout, instruments = resolve_design(parameters)
    instrument, shift_rad = instruments[setting.narrowest].as_designed, setting.resolved.node_shift_rad
    gaps = instrument.gaps
    remarks = [
        f"This is the narrowest swath, {setting.swaths[setting.narrowest].width_km:g} km."
        * (len(setting.swaths) > 1),
        "It shows the design without errors or failures." * bool(perturbations_of(parameters)),
    ]
    remark = " ".join(filter(None, remarks))

    if len(gaps.gap_rev):
        by_band, latitudes_deg = instrument.by_band(), setting.bands.latitude_deg
        times_h = {
            f"{stem}_h": by_band[stem] * setting.revolution_h for stem in TIME_FIGURES if stem in by_band
        }
        if not result.get("points"):
            nominal = Result(result.model, {**result, "worst_latitude_deg": None}, result.given)
            mapped = nominal if perturbations_of(parameters) else result
            yield from band_maps(mapped, latitudes_deg, times_h, mapped_figures(result, objectives), remark)
        yield survey.gap_histogram(result, gaps.gap_rev * setting.revolution_h, gaps.area_frequency, remark)
        yield profiles.by_latitude(profiles.GAPS, latitudes_deg, times_h, remark)
    if result.get("by_swath"):
        yield profiles.by_swath(result["by_swath"])
    yield node_phase({"Design": (layout.raan_deg, layout.phase_deg)})
    if len(gaps.gap_rev) and (
        lattice := lattice_picture(_at_worst(instrument), layout, setting.revolution_h, remark)
    ):
        yield lattice
    if layout.is_linear and len(layout) > 1:
        yield from _shift_map(
            problem, result, layout, next((name for name in objectives if name in _MAPPABLE), "t_ef_h")
        )
    design = Group(setting.orbit, shift_rad, layout.raan_rad + sidereal_angle_rad(0.0), layout.phase_rad, 0.0)
    yield survey.ground_tracks(result, {"Design": design}, 0.0, "Nodes count from Greenwich at the start.")


def _at_worst(instrument: Instrument) -> Gaps:
    """The gaps at the worst latitude, which may lie between the middles of two bands."""
    if instrument.parameters.trace == "linear" or not instrument.longest:
        return instrument.gaps
    band = Bands.of_points(np.array([instrument.longest.latitude_deg]))
    return Gaps.of(Scene.of(instrument.watch.view, band, instrument.watch.directions), instrument.nodes)


def _shift_map(problem: Problem[Any], result: Result, layout: Layout, name: str) -> Iterator[Picture]:
    """A figure of every linear structure of these satellites, on as fine a grid as is quick."""
    fixed = {key: value for key, value in result.given.items() if key not in (*PLACEMENTS, *PERTURBATIONS)}
    fixed |= {"satellites": len(layout), "margin_km": 0}
    seconds = problem.seconds_per_design(fixed | dict.fromkeys(SHIFTS, 0.5)) * (20 if "t_p" in name else 1)
    rows = min(max(math.isqrt(int(_MAP_S / seconds / 2)), _FEWEST_ROWS), _MOST_ROWS)
    if 2 * rows**2 * seconds > _LONGEST_MAP_S:
        return
    x_rad, y_rev = math.pi * ((np.arange(2 * rows) + 0.5) / rows - 1), (np.arange(rows) + 0.5) / rows
    variables = Variable(SHIFTS[0], -math.pi, math.pi), Variable(SHIFTS[1], 0.0, 1.0)
    grid = np.stack(np.meshgrid(x_rad, y_rev), axis=-1).reshape(-1, 2)
    values = problem.evaluate(Batch(fixed, variables, grid), [name]).figures[name].reshape(rows, -1)
    finite = values[np.isfinite(values)]
    if not len(finite):
        return
    low, high = float(finite.min()), float(np.quantile(finite, 0.85))
    heat = {
        "type": "heatmap",
        "x": numbers(x_rad),
        "y": numbers(y_rev),
        "z": numbers(values, 3),
        "zmin": low,
        "zmax": high if high > low else low + 1,
        "colorscale": SCALE,
        "reversescale": True,
        "colorbar": colour_bar(heading(name)),
        "hovertemplate": f"%{{x:.3f}} rad, %{{y:.3f}} rev<br>{heading(name)}: %{{z}}<extra></extra>",
        "hoverongaps": False,
    }
    own_x, own_y = shift_vector(layout.raan_rad[1:2], layout.phase_rad[1:2], result["node_shift_rad"])
    axes = {
        "xaxis": axis("Shift in longitude (rad)", range=[-math.pi, math.pi], showgrid=False),
        "yaxis": axis("Shift in time (revolutions)", range=[0, 1], showgrid=False),
        "plot_bgcolor": PALE,
    }
    caption = (
        f"Each of the {len(layout)} satellites follows the one before by the same shift. These are all such "
        f"shifts, on a grid of {2 * rows} by {rows}; brighter is better, and the best can be narrower than a "
        "cell." + " Grey ones leave places unseen." * (len(finite) < values.size)
    )
    traces = [heat, star("This design", own_x[0], own_y[0], hoverinfo="x+y")]
    yield Picture(
        "shift_map", f"{capitalised(title(name))} of every even spacing", caption, traces, axes, True, 0.36
    )
