"""`synth studies`."""

import tomllib

from synth.cli.options import Json
from synth.cli.output import print_json, print_table
from synth.study.shipped import shipped_studies


def command(json: Json = False) -> None:
    """List the shipped studies."""
    rows = []
    for name, path in shipped_studies().items():
        study = tomllib.loads(path.read_text(encoding="utf-8"))
        rows.append({"name": name, "model": study["model"], "title": study["title"]})
    if json:
        print_json({"studies": rows})
    else:
        print_table(rows)
        print("\nRun one with `synth run NAME`, or start your own with `synth new mine --from NAME`.")
