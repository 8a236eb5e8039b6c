"""The modules and data files beside a user's model file that its code names. Nothing is executed here."""

import ast
import site
import sys
import warnings
from collections.abc import Iterator
from importlib.machinery import PathFinder
from pathlib import Path, PurePosixPath

from synth.formats.protection import shapefile_parts
from synth.formats.text import is_file, read_bytes
from synth.study.inputs import is_data_file, warn_not_copied

_MOST_DATA_BYTES = 16_000_000  # these travel with every task; a parameter may name a larger file
_OUR_PACKAGES = ("synth", "synth_models", "synth_catalogs", "synth_studies")


def find_neighbours(model: Path) -> list[str]:
    """The files that a model file uses, directly or through others, as paths from its folder."""
    folder = model.parent
    found, waiting = {model}, [model]
    while waiting:
        module = waiting.pop()
        tree = _parse(read_bytes(module))
        package = module.parent.relative_to(folder).parts
        imported = {path for name in _imports(tree, package) for path in _module_files(folder, name)} - found
        waiting += imported
        found |= imported | {*_data_files(tree, folder), *_data_files(tree, module.parent)}
    return sorted(path.relative_to(folder).as_posix() for path in found - {model})


def imported_names(source: bytes) -> set[str]:
    """The top-level modules that some code imports."""
    return {name.partition(".")[0] for name in _imports(_parse(source), ())}


def is_neighbour(folder: Path, name: str) -> bool:
    """Whether importing this top-level name means a module in the folder. An installed one comes first."""
    is_there = name.isidentifier() and (is_file(folder / f"{name}.py") or any((folder / name).glob("*.py")))
    return (
        is_there
        and name not in (*sys.stdlib_module_names, *_OUR_PACKAGES)
        and PathFinder.find_spec(name, [*site.getsitepackages(), site.getusersitepackages()]) is None
    )


def _parse(source: bytes) -> ast.AST:
    try:
        with warnings.catch_warnings(action="ignore"):
            return ast.parse(source)
    except (SyntaxError, ValueError, RecursionError):  # importing it will say what is wrong
        return ast.Module([], [])


def _imports(tree: ast.AST, package: tuple[str, ...]) -> Iterator[str]:
    """The full names of all that may be a module, wherever in the code it is imported."""
    for node in ast.walk(tree):
        match node:
            case ast.Import(names):
                yield from (alias.name for alias in names)
            case ast.ImportFrom(module, names, level) if level <= len(package):
                base = [
                    *(package[: len(package) - level + 1] if level else ()),
                    *([module] if module else ()),
                ]
                yield from (".".join([*base, alias.name]) for alias in names)
            case ast.Call(
                ast.Name("import_module") | ast.Attribute(_, "import_module"), [ast.Constant(str(name))]
            ):
                yield name


def _module_files(folder: Path, name: str) -> Iterator[Path]:
    """The file of a neighbouring module, and those of the packages that it lies in."""
    parts = name.split(".")
    if is_neighbour(folder, parts[0]):
        for depth in range(1, len(parts) + 1):
            base = folder.joinpath(*parts[:depth])
            yield from filter(is_file, (base / "__init__.py", base.with_name(f"{base.name}.py")))


def _data_files(tree: ast.AST, folder: Path) -> Iterator[Path]:
    for text in {"/".join(parts) for node in ast.walk(tree) if (parts := _path_parts(node))}:
        name = PurePosixPath(text.replace("\\", "/"))
        path = folder / name
        if ".." in name.parts or Path(name).anchor or not is_data_file(path, text):
            continue
        if path.stat().st_size > _MOST_DATA_BYTES:
            warn_not_copied(path, _MOST_DATA_BYTES)
        else:
            yield from (path, *shapefile_parts(path))


def _path_parts(node: ast.AST) -> list[str]:
    """The texts in `"a.csv"`, in `HERE / "data" / "a.csv"` and in `join(HERE, "data", "a.csv")`."""
    match node:
        case ast.Constant(str(text)):
            return [text]
        case ast.BinOp(left, ast.Div(), ast.Constant(str(text))):
            return [*_path_parts(left), text]
        case ast.Call(ast.Name("join" | "Path") | ast.Attribute(_, "join" | "joinpath" | "Path"), arguments):
            return [part for argument in arguments for part in _path_parts(argument)]
    return []
