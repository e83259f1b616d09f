"""Lines whose answers are known, run through the command line as a user would."""

import json
import shlex
import tomllib
from pathlib import Path

import pytest

from linesim.cli import main
from linesim.installed import is_compiled

FOLDER = Path(__file__).parents[1] / "cases"
CASES = tomllib.loads((FOLDER / "expected.toml").read_text(encoding="utf-8"))["case"]


def look_up(document, path):
    """The number at a dotted path; a figure stands for its mean."""
    for key in path.split("."):
        document = document[int(key) if isinstance(document, list) else key]
    return document["mean"] if isinstance(document, dict) else document


@pytest.mark.parametrize("case", CASES, ids=lambda case: f"{case['topic']}: {case['name']}")
def test_known_answer(case, capsys, monkeypatch):
    if case["run"].startswith(("optimize", "strategies", "sweep")) and not is_compiled():
        pytest.skip("A study takes long uncompiled. `make test-wheel` runs it.")
    monkeypatch.chdir(FOLDER)
    status = main([*shlex.split(case["run"]), "--json"])
    out, err = capsys.readouterr()
    if refused := case.get("refused"):
        assert status == refused["status"]
        assert [word for word in refused["words"] if word not in err] == []
        assert out == ""
    else:
        assert status == 0, err
        document = json.loads(out)
        found = {path: look_up(document, path) for path in case["expect"]}
        wanted = {
            path: pytest.approx(value, abs=slack + 1e-9) for path, (value, slack) in case["expect"].items()
        }
        assert found == wanted
