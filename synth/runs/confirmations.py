"""The file of confirmed designs: one line of JSON each, only ever appended to.

It spares a resumed run from confirming a design twice, and gives an unfinished run its front. A line that a
crash has torn is left out, and that design is confirmed again.
"""

from contextlib import suppress
from pathlib import Path

import numpy as np

from synth.runs import designs
from synth.runs import folder as files
from synth.search.protocol import Confirmation, Evaluations


def encode(branch: int, confirmation: Confirmation) -> bytes:
    evaluation = confirmation.evaluation
    line = {
        "branch": branch,
        "x": evaluation.x[0].tolist(),
        "figures": {name: float(column[0]) for name, column in evaluation.figures.items()},
        "violation": float(evaluation.violation[0]),
        "message": evaluation.messages.get(0),
        "lessons": confirmation.lessons,
        "design": designs.stored(confirmation.design),
    }
    return files.to_json(line).encode() + b"\n"


def read_confirmations(folder: Path, model: str) -> list[tuple[int, Confirmation]]:
    """Each with its branch."""
    found = []
    with suppress(FileNotFoundError), (folder / files.CONFIRMED).open("rb") as file:
        for line in file:
            with suppress(ValueError, KeyError, TypeError, AttributeError, RecursionError):
                found.append(_decode(line, model))
    return found


def end_last_line(folder: Path) -> None:
    """Keep a torn line from spoiling the one that is appended next."""
    path = folder / files.CONFIRMED
    if path.exists() and not path.read_bytes().endswith(b"\n"):
        with path.open("ab") as file:
            file.write(b"\n")


def _decode(text: bytes, model: str) -> tuple[int, Confirmation]:
    line = files.from_json(text)
    evaluation = Evaluations(
        np.array([line["x"]], dtype=float),
        {name: np.array([value], dtype=float) for name, value in line["figures"].items()},
        np.array([line["violation"]], dtype=float),
        {} if line["message"] is None else {0: line["message"]},
    )
    design = designs.restored(model, line["design"])
    return int(line["branch"]), Confirmation(evaluation, design, tuple(map(tuple, line["lessons"])))
