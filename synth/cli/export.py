"""`synth export`."""

import re
import sys
from pathlib import Path
from typing import Annotated, Any

import typer

from synth.cli.options import Json, check_output, with_flags
from synth.cli.output import print_json, print_remark
from synth.core.errors import InputError
from synth.export.document import ExportParameters, export_text
from synth.formats.text import write_text
from synth.runs.run import StoredRun, open_run

_STEM_CHARACTERS = 10  # a TLE's name has room for 24


@with_flags(ExportParameters)
def command(
    values: dict[str, Any],
    *,
    run: Annotated[Path, typer.Argument(metavar="RUN", help="A run folder.")],
    design: Annotated[str | None, typer.Option(metavar="ID", help="The design's id on the front.")] = None,
    out: Annotated[
        Path | None,
        typer.Option(
            metavar="FILE",
            callback=check_output,
            help="Where to write. OMM is XML unless this ends in .json, .kvn or .csv.",
        ),
    ] = None,
    json: Json = False,
) -> None:
    """Hand a design to other tools, as a file or on standard output."""
    opened = open_run(run)
    chosen = opened.design(_only_id(opened) if design is None else design)
    name = re.sub(r"[^A-Z0-9]+", "-", opened.folder.resolve().name.upper())[:_STEM_CHARACTERS].strip("-")
    text = export_text(chosen, values, str(out or ""), f"{name or 'SYNTH'}-D{chosen['id']}")
    if out:
        write_text(out, text)
        print_remark(f"Wrote {out}")
    if json:
        print_json({"run": str(run), "id": chosen["id"], "out": out, "text": None if out else text})
    elif not out:
        sys.stdout.write(text)
    if chosen.get("fleet_satellites"):
        print_remark("These are the added satellites; the fleet stays in its own file.")


def _only_id(run: StoredRun) -> int:
    if len(run.stored_designs) > 1:
        raise InputError(f"design is missing: give --design with an id from 1 to {len(run.stored_designs)}")
    return 1
