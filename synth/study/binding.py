"""Finding the model that a study names."""

from pathlib import Path

from synth.core.errors import InputError
from synth.study.inputs import FOLDER, Collector
from synth.study.model import BuiltInModel, Model
from synth.study.model_file import ModelFile
from synth.study.source import Source
from synth.study.user_model import UserModel


def bind_model(source: Source, collector: Collector) -> tuple[Model, str, Path | None]:
    """The model, its name in the run folder, and the path of its file if it has one."""
    name = source.study.model
    if source.study.is_built_in:
        return BuiltInModel(name), name, None
    file_name, _, function = name.rpartition(":")
    if source.function:
        collector.guess_files(source.stored_files)
        return UserModel(function, source.function), name, None
    if file_name == "<python>":
        raise InputError(f"the model {function} was given in Python: pass it to synth.run again")
    path = collector.find(file_name)
    if path is None:
        raise InputError(f"model = {name!r}: there is no {file_name} in {source.folder}")
    home, stored_name = source.model_path or path, collector.rename(file_name)
    file = ModelFile.read(path, function, home, source.stored_files)
    file.load()
    for neighbour, data in file.neighbours.items():
        collector.add(f"{FOLDER}/{neighbour}", path.parent / neighbour, data)
    collector.guess_files(source.stored_files)
    return UserModel(function, file), f"{stored_name}:{function}", home
