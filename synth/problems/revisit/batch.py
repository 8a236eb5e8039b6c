"""The vector model's figures for the populations of a search.

Designs that differ only in their angles, orbit and sensor form a *family*, which is evaluated as arrays.
"""

from collections.abc import Callable, Iterator, Sequence
from itertools import compress
from typing import Any

import numpy as np

from synth.core.errors import InputError
from synth.core.parameters import blame
from synth.core.variables import Batch, Floats, Outcome, Variable
from synth.problems.common.layout import (
    PLACEMENTS,
    SHIFTS,
    STEPS,
    Layout,
    LayoutParameters,
    place,
)
from synth.problems.common.orbit import OrbitParameters
from synth.problems.revisit.answer import in_units, resolved_values, under_mishaps, worst_instrument
from synth.problems.revisit.parameters import RevisitParameters
from synth.problems.revisit.setting import Setting, resolve_settings
from synth.problems.survey.sensor import SensorParameters
from synth_models.constellation.separation import count_planes
from synth_models.revisit.figures import FIGURES, TIMES, population_figures
from synth_models.revisit.lattice import SLIVER_TURNS, Nodes, shift_vector
from synth_models.revisit.scene import Scene

# The best designs lie at the brink of opening a long gap. A search is the stricter judge of such a sliver,
# so that rounding cannot open it when the design is asked for again.
_SEARCH_SLIVER_TURNS = SLIVER_TURNS / 2
_VIEW_KEYS = {*OrbitParameters.model_fields, *SensorParameters.model_fields}
_STEMS = {
    name: stem for stem in FIGURES for name in ((f"{stem}_rev", f"{stem}_h") if stem in TIMES else (stem,))
}


def evaluate_batch(batch: Batch, wanted: Sequence[str]) -> Outcome:
    outcome = Outcome.blank(wanted, len(batch))
    waiting = list(_families(batch))
    while waiting:
        rows = waiting.pop()
        try:
            with blame():
                columns = _Family(Batch(batch.fixed, batch.variables, batch.x[rows])).columns(wanted)
        except InputError as error:
            if len(rows) == 1:
                outcome.failures[rows[0]] = str(error)
            else:  # so that only the designs at fault fail
                waiting += [[row] for row in rows]
            continue
        outcome.shortfall[rows] = columns["unseen_fraction"]
        for name in wanted:
            outcome.figures[name][rows] = columns.get(name, np.nan)
    return outcome


def _families(batch: Batch) -> Iterator[list[int]]:
    shared = [not (each.parameter in _VIEW_KEYS or _is_angle(each)) for each in batch.variables]
    families: dict[bytes, list[int]] = {}
    for row, key in enumerate(batch.x[:, shared]):
        families.setdefault(key.tobytes(), []).append(row)
    yield from families.values()


def _is_angle(variable: Variable) -> bool:
    """Whether a variable is one number of a placement, rather than a choice among whole lists."""
    choices = variable.values if isinstance(variable.values, list | tuple) else ()
    return variable.parameter in PLACEMENTS and all(isinstance(value, int | float) for value in choices)


class _Family:
    """`parameters` and `layout` are those of the first design. There is one setting for all, or one each."""

    def __init__(self, batch: Batch) -> None:
        self.parameters = RevisitParameters.parse(batch.design(0))
        self.each = self._parse_views(batch) or [self.parameters]
        self.settings = resolve_settings(self.each)
        self.shift_rad = self._column(lambda setting: setting.resolved.node_shift_rad)
        self.layout: Layout = self.parameters.resolve_layout(self.shift_rad[0])
        self.placed = {
            name: np.array([getattr(self.parameters, name)]).repeat(len(batch), axis=0)
            for name in self.parameters.given(*PLACEMENTS)
        }
        for variable in batch.variables:
            if _is_angle(variable):
                self.placed[variable.parameter][:, (variable.path or [0])[0]] = batch.column(variable.name)
        self.angles_deg = np.empty((2, len(batch), len(self.layout)))
        if self.placed:
            self.angles_deg[:] = place(self.placed, len(self.layout), self.shift_rad[:, None])
        else:
            self.angles_deg[:] = self.layout.raan_deg[None], self.layout.phase_deg[None]

    @staticmethod
    def _parse_views(batch: Batch) -> list[RevisitParameters]:
        """Each design without its layout, if their orbits or sensors differ."""
        varies = [each.parameter in _VIEW_KEYS for each in batch.variables]
        if len(batch) == 1 or not any(varies):
            return []
        fixed = {
            name: value
            for name, value in batch.design(0).items()
            if name not in LayoutParameters.model_fields
        }
        views = Batch(fixed, tuple(compress(batch.variables, varies)), batch.x[:, varies])
        return [RevisitParameters.parse(design) for design in views.designs()]

    def _column(self, value: Callable[[Setting], float]) -> Floats:
        return np.array([value(setting) for setting in self.settings])

    def columns(self, wanted: Sequence[str]) -> dict[str, Any]:
        """A column, or one number for all, of unseen_fraction and of each wanted name that is a number."""
        stems = {_STEMS[name] for name in wanted if name in _STEMS}
        instruments = max(len(setting.scenes) for setting in self.settings)
        each = [
            self._figures([setting.scenes[k % len(setting.scenes)] for setting in self.settings], stems)
            for k in range(instruments)
        ]
        columns = in_units(worst_instrument(each), self._column(lambda setting: setting.revolution_h))
        columns["satellites"] = len(self.layout)
        if "planes" in wanted:
            columns["planes"] = count_planes(
                np.radians(self.angles_deg[0]), self._column(lambda setting: setting.orbit.inclination_rad)
            )
        if "total_velocity_km_s" in wanted:
            velocity_km_s = self._column(lambda setting: setting.orbit.velocity_km_s)
            columns["total_velocity_km_s"] = len(self.layout) * velocity_km_s
        if missing := [name for name in wanted if name not in columns]:
            columns |= self._resolved(missing)
        return columns

    def _figures(self, scenes: Sequence[Scene], stems: set[str]) -> dict[str, Floats]:
        raan_rad, phase_rad = np.radians(self.angles_deg)
        walker = self.layout.walker
        if self.parameters.mishaps:
            shares = zip(
                scenes, np.split(raan_rad, len(scenes)), np.split(phase_rad, len(scenes)), strict=True
            )
            parts = [
                under_mishaps(self.parameters, scene, walker, raan, phase, stems)
                for scene, raan, phase in shares
            ]
            return {name: np.concatenate([part[name] for part in parts]) for name in parts[0]}
        shift_turns = self._column(lambda setting: setting.lattice.shift_turns)
        nodes = Nodes.of(shift_turns[:, None], raan_rad, phase_rad, walker)
        return population_figures(scenes, nodes, stems, self.parameters.loss_exponent, _SEARCH_SLIVER_TURNS)

    def _resolved(self, names: Sequence[str]) -> dict[str, Any]:
        each = [
            resolved_values(parameters, setting, self.layout)
            for parameters, setting in zip(self.each, self.settings, strict=True)
        ]
        columns: dict[str, Any] = {
            name: [values[name] if isinstance(values.get(name), int | float) else np.nan for values in each]
            for name in names
        }
        if self.layout.is_linear and len(self.layout) > 1:
            raan_deg, phase_deg = self.angles_deg[:, :, 1]
            shifts = shift_vector(np.radians(raan_deg), np.radians(phase_deg), self.shift_rad)
            columns |= dict(zip((*STEPS, *SHIFTS), (raan_deg, phase_deg, *shifts), strict=True))
            columns |= {name: values[:, 0] for name, values in self.placed.items()}
        return columns
