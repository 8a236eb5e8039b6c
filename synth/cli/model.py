"""`synth revisit` and its siblings, each made from its model's declaration."""

from pathlib import Path
from typing import Annotated, Any

import typer

from synth.cli.options import Command, Json, Plot, keyword, with_flags
from synth.cli.output import print_json, print_remark, print_result
from synth.core.errors import NoDesignError
from synth.core.result import Result
from synth.problems import load_problem


def model_command(name: str) -> Command:
    problem = load_problem(name)
    file_flags = [
        keyword(writer.name, Annotated[Path | None, typer.Option(metavar="FILE", help=writer.description)])
        for writer in problem.writers
    ]

    @with_flags(problem.schema, file_flags)
    def command(
        values: dict[str, Any], *, plot: Plot = None, json: Json = False, **files: Path | None
    ) -> None:
        try:
            result = problem.answer(values)
        except NoDesignError as miss:
            if miss.nearest:
                _draw(miss.nearest, plot)
            _print(miss.nearest or Result(name, {}), json, error=str(miss))
            raise
        # Files first: a reader of the output may leave early, as `head` does.
        for writer in problem.writers:
            if path := files[writer.name]:
                writer.write(result, path)
                print_remark(f"Wrote {path}")
        _draw(result, plot)
        _print(result, json)
        if not result.passed:
            raise typer.Exit(1)

    return command


def _draw(result: Result, plot: Path | None) -> None:
    if plot:
        from synth.report.page import write_answer_page

        write_answer_page(result, plot)
        print_remark(f"Wrote {plot}")


def _print(result: Result, as_json: bool, **extra: str) -> None:
    if as_json:
        print_json({**result, "notes": result.notes, **extra})
    else:
        print_result(result)
