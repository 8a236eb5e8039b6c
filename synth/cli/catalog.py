"""`synth catalog delta` and its siblings, each made from its catalogue's declaration."""

from pathlib import Path
from typing import Annotated, Any

import typer

from synth.catalog.job import build_catalog
from synth.cli.options import Cluster, Command, Jobs, Json, Plot, check_table, keyword, with_flags
from synth.cli.output import print_json, print_remark, print_table, print_text
from synth.core.errors import NoDesignError
from synth.problems import CATALOGS, load_catalog

Out = Annotated[
    Path | None,
    typer.Option(
        metavar="FILE.csv",
        callback=check_table,
        help="Write the table here, as CSV, .json or .xlsx. The same command then resumes a stopped job.",
    ),
]
Recompute = Annotated[bool | None, typer.Option("--recompute", help="Ignore the shipped table.")]


def _catalog_command(name: str) -> Command:
    catalog = load_catalog(name)

    @with_flags(catalog.schema, [keyword("recompute", Recompute)] if catalog.has_look_up else [])
    def command(
        values: dict[str, Any],
        recompute: bool | None = None,
        *,
        out: Out = None,
        jobs: Jobs = None,
        cluster: Cluster = None,
        plot: Plot = None,
        json: Json = False,
    ) -> None:
        try:
            rows, notes = build_catalog(catalog, values, out, jobs, cluster, bool(recompute))
        except NoDesignError as miss:
            if json:
                print_json({"rows": [], "error": str(miss)})
            raise
        except KeyboardInterrupt:
            print_remark(
                "Stopped. The same command goes on from here."
                if out
                else "Stopped. With --out, work is kept."
            )
            raise
        notes = [*catalog.schema.doubts(values), *notes]
        if out:
            print_remark(f"Wrote {len(rows)} rows to {out}")
        if plot:
            from synth.report.page import write_catalog_page

            write_catalog_page(name, rows, plot)
            print_remark(f"Wrote {plot}")
        if json:
            print_json({"rows": rows, "notes": notes})
        else:
            if not out:
                print_table(rows, [column for column in rows[0] if column not in catalog.unprinted])
            for note in notes:
                print()
                print_text(note)

    return command


class _LazyGroup(typer.core.TyperGroup):
    """Imports a catalogue, and with it a model, only when its command is the one that runs."""

    def resolve_command(self, ctx: Any, args: list[str]) -> Any:
        if (name := args[0]) in CATALOGS:
            chosen = typer.Typer(add_completion=False, rich_markup_mode=None)
            chosen.command(name, help=CATALOGS[name].summary)(_catalog_command(name))
            self.commands[name] = typer.main.get_command(chosen)
        return super().resolve_command(ctx, args)


command = typer.Typer(cls=_LazyGroup, rich_markup_mode=None)
for _name, _entry in CATALOGS.items():
    command.command(_name, short_help=_entry.summary)(lambda: None)
