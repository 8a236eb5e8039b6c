"""One answer of a model in the terminal: warnings, the answer in words, a few figures, and notes."""

from collections.abc import Sequence
from typing import Any

from synth.cli.output import print_table, print_text, print_warnings
from synth.core.display import format_value, printable
from synth.core.result import Result, is_table, is_warning
from synth.core.titles import title
from synth.problems.base import Problem

_MOST_ROWS = 10  # of a table that was not asked for


def print_answer(
    result: Result, problem: Problem[Any] | None, in_full: bool, also: Sequence[str] = ()
) -> None:
    """Without a problem, as for a user's own model, everything is printed.

    `also` names what a study is about, which leads the few figures.
    """
    print_warnings(result.notes)
    if problem and result:
        for line in filter(None, [problem.summary(result), *problem.describe(result)]):
            print_text(line)
        print()
    is_brief = problem is not None and not in_full
    names: Sequence[str] = list(result)
    if problem and is_brief:
        names = list(dict.fromkeys([*also, *(problem.shown or problem.headline or names)]))
    present = [name for name in names if result.get(name) not in (None, [])]
    _print_values(result, [name for name in present if not _is_nested(result[name])], with_titles=is_brief)
    for name in (name for name in present if _is_nested(result[name])):
        if not is_brief or name in result.given:
            print(f"\n{printable(name)}")
            _print_nested(result[name])
        elif len(rows := result[name]) <= _MOST_ROWS:
            print()
            first, *others = rows[0]
            print_table(rows, [first, *([each for each in others if each in names] or others)])
    for note in (note for note in result.notes if not is_warning(note)):
        print()
        print_text(note)
    if is_brief and result:
        print("\n--all prints every parameter and figure.")


def _is_nested(value: Any) -> bool:
    return is_table(value) or isinstance(value, dict)


def _print_values(values: Any, names: Sequence[str], with_titles: bool = False, indent: str = "") -> None:
    texts = [format_value(values[name], digits=6) for name in names]
    width = max(map(len, names), default=0)
    value_width = max((len(text) for text in texts if len(text) <= 12), default=0)
    for name, text in zip(names, texts, strict=True):
        words = title(name) if with_titles and len(text) <= value_width else ""
        if words and not name.startswith(words.replace(" ", "_")):  # a name that explains itself needs none
            text = f"{text:<{value_width}}  {words}"
        print_text(text, indent=f"{indent}{printable(name):<{width}}  ")


def _print_nested(value: Any, indent: str = "  ") -> None:
    """A table, or an object such as `groups` with its members indented."""
    if is_table(value):
        print_table(value)
        return
    present = [name for name, item in value.items() if item not in (None, [])]
    _print_values(value, [name for name in present if not _is_nested(value[name])], indent=indent)
    for name in (name for name in present if _is_nested(value[name])):
        print(f"{indent}{printable(name)}")
        _print_nested(value[name], f"{indent}  ")
