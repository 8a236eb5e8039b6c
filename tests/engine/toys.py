"""Small models whose optima are known in closed form."""

import math
import sys

SYNTH = (sys.executable, "-m", "synth")
SQUARE = {"x": {"min": -4.0, "max": 4.0}, "y": {"min": -4.0, "max": 4.0}}
GRID = {name: {**bounds, "step": 0.5} for name, bounds in SQUARE.items()}


def bowl(x, y):
    """Least at (1, 2); under x + y <= 1, least at (0, 1), where it is 2."""
    return {"depth": (x - 1) ** 2 + (y - 2) ** 2, "height": 5 - (x - 1) ** 2 - (y - 2) ** 2}


def two_bowls(x, y):
    """The front is the segment between (-1, 0) and (1, 0), on which √a + √b = 2."""
    return {"a": (x - 1) ** 2 + y**2, "b": (x + 1) ** 2 + y**2}


def hostile_bowl(x, y):
    """The bowl, with regions that are infinite, undefined and failing."""
    if x < -3:
        raise RuntimeError("off the map")
    return {"depth": math.inf if y < -2 else math.nan if x > 3.5 else bowl(x, y)["depth"]}


def study(model=bowl, parameters=SQUARE, minimize=("depth",), **rest):
    return {"model": model, "parameters": parameters, "minimize": list(minimize), **rest}


MODEL_FILE = """
import math, os, pathlib, time

def evaluate(x, y, count, pause_s=0.0, fatal=""):
    time.sleep(pause_s)
    if fatal and x > 0 and pathlib.Path(fatal).exists():
        os._exit(1)
    return {"a": (x - 1) ** 2 + y**2 + count + math.sin(9 * y), "b": (x + 1) ** 2 + y**2 + 1 / count}
"""
STUDY_FILE = """
model = "model.py:evaluate"
minimize = ["a", "b"]
require = ["x + y >= -1"]

[parameters]
x = { min = -4.0, max = 4.0 }
y = { min = -4.0, max = 4.0 }
count = { min = 1, max = 4, step = 1 }
"""


def write_study(folder, extra=""):
    """A study on a model file; `extra` continues its [parameters]."""
    (folder / "model.py").write_text(MODEL_FILE)
    (folder / "toy.toml").write_text(STUDY_FILE + extra)
    return folder / "toy.toml"
