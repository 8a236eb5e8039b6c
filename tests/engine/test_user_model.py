import pytest

import synth
from tests.engine import toys


def test_a_function_may_take_one_dictionary_and_may_print(tmp_path, capsys):
    def model(design):
        print("thinking")
        return toys.bowl(**design)

    run = synth.run(toys.study(model, toys.GRID), out=tmp_path, jobs=1)
    assert run.exact and (run.front[0]["x"], run.front[0]["y"]) == (1, 2)
    assert capsys.readouterr().out == ""


def test_an_annotation_says_whether_a_range_is_whole(tmp_path, caplog):
    def model(x: float, y):
        return {"depth": abs(x - 0.5) + abs(y - 0.6)}

    parameters = {"x": {"min": 0, "max": 2}, "y": {"min": 0, "max": 2}}
    (best,) = synth.run(toys.study(model, parameters), out=tmp_path, jobs=1, evaluations=400).front
    assert best["x"] == pytest.approx(0.5, abs=0.02) and best["y"] == 1
    assert [message.partition(".")[0] for message in caplog.messages] == ["y takes whole numbers only"]


@pytest.mark.parametrize(
    ("file", "old", "new", "message"),
    [
        ("toy.toml", "model.py", "modle.py", "there is no modle.py in"),
        ("toy.toml", ":evaluate", ":evalute", "has no function evalute; did you mean evaluate?"),
        ("toy.toml", "count =", "cuont =", "for cuont, did you mean count?"),
        ("toy.toml", '"b"]', '"bb"]', "unknown figure bb; did you mean b?"),
        ("model.py", "import math", "import maths", "cannot be imported: ModuleNotFoundError"),
        ("model.py", "1 / count", "1 / 0", "ZeroDivisionError: division by zero (model.py, line 8)"),
        ("model.py", "return {", "return 1, {", "must return figures by name"),
    ],
)
def test_a_model_that_cannot_work_is_refused_and_leaves_no_folder(cli, tmp_path, file, old, new, message):
    study = toys.write_study(tmp_path)
    (tmp_path / file).write_text((tmp_path / file).read_text().replace(old, new))
    refused = cli("run", study, "--jobs", 1, "--evaluations", 30)
    assert refused.status == 2 and message in refused.err and "toy.toml" in refused.err
    assert not (tmp_path / "runs" / "toy").exists()
