"""A built-in model whose estimates have known flaws, and whose true optima are known in closed form."""

import sys
from types import SimpleNamespace

import numpy as np

from synth.core.parameters import Parameters
from synth.core.result import Result
from synth.core.variables import Outcome
from synth.problems import MODELS
from synth.problems.base import Figure, Problem

PLACES = np.linspace(0, 1, 101)


class WatchParameters(Parameters):
    x: float
    y: float = 0.0
    satellites: int = 1


def gaps(x, y, satellites, places):
    """One row per design and one column per place. The worst place is an end, so the best x is 0.5."""
    return (1 + np.subtract.outer(x, places) ** 2 + np.square(y)[:, None]) / np.reshape(satellites, (-1, 1))


class Watch(Problem):
    """Its estimate knows only the place 0.1 and those that it is taught, and is `bias` times the truth."""

    name, schema, branch_on = "watch", WatchParameters, ("satellites",)
    figures = (Figure("gap_h", "The longest gap."),)
    confirm_method = "looking everywhere"

    def __init__(self, sample=(0.1,), teaches=True, bias=1.0, confirm_s=0.002):
        self.sample, self.teaches, self.bias, self.confirm_s = sample, teaches, bias, confirm_s
        self.confirmed = []

    def solve(self, parameters):
        row = gaps([parameters.x], [parameters.y], parameters.satellites, PLACES)[0]
        return Result("watch", parameters.model_dump() | {"gap_h": row.max(), "worst": PLACES[row.argmax()]})

    def evaluate(self, batch, wanted):
        designs = [{"y": 0.0, "satellites": 1} | design for design in batch.designs()]
        columns = [[design[name] for design in designs] for name in ("x", "y", "satellites")]
        outcome = Outcome.blank(wanted, len(batch))
        places = [*self.sample, *(place for (place,) in batch.lessons)]
        outcome.figures["gap_h"][:] = self.bias * gaps(*columns, places).max(axis=1)
        return outcome

    def confirm(self, values, wanted):
        self.confirmed.append(values)
        return self.answer(values)

    def lessons(self, confirmed):
        return [(confirmed["worst"],)] if self.teaches else []

    def seconds_per_design(self, design):
        return 1e-4

    def seconds_to_confirm(self, design):
        return self.confirm_s


def install(monkeypatch, problem):
    """Make it the model `watch`, in this process."""
    monkeypatch.setitem(MODELS, "watch", "A model for tests.")
    monkeypatch.setitem(sys.modules, "synth.problems.watch", SimpleNamespace(PROBLEM=problem))
    return problem
