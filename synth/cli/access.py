"""`synth access`."""

from pathlib import Path
from typing import Annotated, Any

import typer

from synth.cli.options import Json, check_output, with_flags
from synth.cli.output import print_json, print_remark, print_table, print_text
from synth.formats.table import write_table
from synth.problems.simulate.access import COLUMNS, AccessParameters, list_passes

_MOST_SHOWN = 2000


@with_flags(AccessParameters)
def command(
    values: dict[str, Any],
    *,
    out: Annotated[
        Path | None,
        typer.Option(metavar="FILE.csv", callback=check_output, help="Write the passes to a file."),
    ] = None,
    json: Json = False,
) -> None:
    """List passes over points: above the horizon, unless a sensor is given. `--start now` starts now."""
    result = list_passes(values)
    rows = result["rows"]
    if out:
        write_table(out, rows, COLUMNS)
        print_remark(f"Wrote {len(rows)} passes to {out}")
    if json:
        print_json({"rows": rows, "notes": result.notes})
        return
    if not rows:
        print_text(f"No passes in the {result['days']:g}-day span from {result['start']}.")
    elif not out:
        print_table([_for_people(row) for row in rows[:_MOST_SHOWN]])
        if len(rows) > _MOST_SHOWN:
            print_text(f"These are the first {_MOST_SHOWN} of {len(rows)} passes: --out and --json give all.")
    for note in result.notes:
        print()
        print_text(note)


def _for_people(row: dict[str, Any]) -> dict[str, Any]:
    """Whole seconds, and a date only where it is new, so that a row fits a terminal."""
    day = row["start"][:10]
    times = {name: row[name][:19].replace("T", " ").removeprefix(f"{day} ") for name in ("peak", "end")}
    start = {"start (UTC)": row["start"][:19].replace("T", " ")}
    names = {name: row[name] for name in ("satellite", "point")}
    return names | start | times | {"peak_elevation_deg": round(row["peak_elevation_deg"], 1)}
