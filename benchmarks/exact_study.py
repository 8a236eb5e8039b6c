"""The speed of a whole study of the true longest gap, against the plain loop.

The study minimises `t_max_h` for four freely placed Meteor-M satellites with the exact trace, over −80°…80°,
with the default search on two workers. It is timed on the wall clock from the start of the command to its
exit, confirmation included. The plain loop is that of `benchmarks.revisit`, on one core and 320 bands.
"""

import json
import tempfile
from pathlib import Path

from benchmarks.measure import SYNTH, print_table, run_process
from benchmarks.revisit import plain_seconds_per_design

STUDY = """
model = "revisit"
minimize = ["t_max_h"]

[parameters]
period_min = 101.307
inclination_deg = 98.786
swath_km = {swath_km}
latitudes_deg = [-80, 80]
satellites = 4
structure = "free"
"""


def measure(swath_km: int, folder: Path) -> list[object]:
    (study := folder / f"{swath_km}.toml").write_text(STUDY.format(swath_km=swath_km))
    command = *SYNTH, "run", study, "--jobs", 2, "--json", "--out"
    run_process(*command, folder / f"warm-{swath_km}", "--evaluations", 100)
    process = run_process(*command, folder / str(swath_km))
    evaluations = json.loads(process.output)["evaluations"]
    rate = evaluations / process.seconds
    return [swath_km, evaluations, process.seconds, round(rate), rate * plain_seconds_per_design(swath_km)]


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        print_table(
            "A study of t_max with the exact trace, on two workers",
            ["swath (km)", "Evaluations", "Seconds", "Designs a second", "Times the plain loop"],
            (measure(swath_km, Path(folder)) for swath_km in (600, 1500, 2800)),
        )


if __name__ == "__main__":
    main()
