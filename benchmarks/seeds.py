"""Do the seeds of a default search agree, and beat random search?

Each hypervolume is a share of that of all the runs' confirmed fronts together, in the box of `synth show`.
`python -m benchmarks.seeds [STUDY [EVALUATIONS [SEEDS]]]` takes six whole runs of each study.
"""

import sys
import tempfile
import time

import numpy as np

import synth
from benchmarks.measure import print_table
from synth.core.variables import Floats
from synth.runs.choosing import cost_table
from synth.runs.compare import HypervolumeBox
from synth.study.inputs import Collector, replace_text
from synth.study.source import load_study

_STUDIES = ("radar-revisit", "city-imaging", "daylight-gap-filler")


def front(name: str, seed: int, evaluations: int | None, algorithm: str | None) -> tuple[Floats, int, float]:
    """The costs of a run's front, its evaluations, and its processor time on one worker."""
    source = load_study(name)
    document, find = source.study.to_document(), Collector(source.folder).find
    document["parameters"] = replace_text(document["parameters"], lambda text: str(find(text) or text))
    document["search"] = document.get("search", {}) | {"algorithm": algorithm}
    start = time.process_time()
    with tempfile.TemporaryDirectory() as folder:
        run = synth.run(document, out=folder, jobs=1, seed=seed, evaluations=evaluations)
        return cost_table(run.front, run.study.objectives), run.evaluation_count, time.process_time() - start


def main(name: str, evaluations: int | None = None, seeds: int = 5) -> None:
    runs = {f"Seed {seed}": front(name, seed, evaluations, None) for seed in range(1, seeds + 1)}
    runs["Random search"] = front(name, 1, runs["Seed 1"][1], "random")
    union = np.concatenate([table for table, _, _ in runs.values()])
    box = HypervolumeBox.around(union)
    rows = (
        [label, count, seconds, len(table), box.hypervolume(table) / box.hypervolume(union)]
        for label, (table, count, seconds) in runs.items()
    )
    print_table(name, ["Run", "Evaluations", "CPU (s)", "Designs", "Hypervolume"], rows, digits=4)


if __name__ == "__main__":
    for study in sys.argv[1:2] or _STUDIES:
        main(study, *map(int, sys.argv[2:]))
