import json
import shutil
from pathlib import Path

import pytest

from linesim.analysis.results.result import RunResult
from linesim.analysis.results.result_keys import flatten
from linesim.cli import main
from linesim.errors import InputError
from linesim.scenario import load
from linesim.studies.execution.replications import run_replications

FROZEN = Path(__file__).with_name("result-format-1.json")
"""Written by version 0.1.0. Never regenerate it: it stands for the files that users have kept."""

RELEASED = Path(__file__).with_name("result-0.1.0.json")
"""Written by commit 929170d, with heat, shifts, orders, failures and a trace. Never regenerate it either."""

EXAMPLES = Path(__file__).parents[3] / "scenarios"


def leaves(document):
    def with_indices(node):
        if isinstance(node, list):
            node = {str(index): item for index, item in enumerate(node)}
        return {key: with_indices(item) for key, item in node.items()} if isinstance(node, dict) else node

    return flatten(with_indices(document))


@pytest.mark.parametrize("path", [FROZEN, RELEASED], ids=lambda path: path.name)
def test_a_result_of_format_1_opens_whole(path):
    document = json.loads(path.read_text(encoding="utf-8"))
    result = RunResult.load(path)
    values = leaves({key: value for key, value in document.items() if key not in ("run", "warnings")})
    reopened = leaves(result.to_dict())
    assert {path: reopened[path] for path in values} == pytest.approx(values)
    records = leaves(json.loads(result.saved_text())["run"]["records"])
    assert leaves(document["run"]["records"]).items() <= records.items()
    assert result.trace.spans
    assert result.advice


def test_a_result_of_the_first_release_still_gives_its_report(tmp_path):
    assert main(["report", str(RELEASED), "--out", str(tmp_path)]) == 0
    assert "Ring on a shaft" in next(tmp_path.glob("*.html")).read_text(encoding="utf-8")


def test_a_saved_result_needs_none_of_its_files(tmp_path):
    inputs = shutil.copytree(EXAMPLES, tmp_path / "inputs")
    result = run_replications(load(inputs / "shop.yaml", {"run.replications": 2}), trace=True)
    result.save(tmp_path / "shop.json")
    shutil.rmtree(inputs)
    reopened = RunResult.load(tmp_path / "shop.json")
    assert reopened.to_dict() == result.to_dict()
    assert reopened.records == result.records


@pytest.mark.parametrize(
    ("spoil", "words"),
    [
        (lambda document: document.pop("run"), "results only"),
        (lambda document: document.update(format=2), "Upgrade"),
        (lambda document: document.clear(), "not the result of a run"),
        (lambda document: document["run"].update(records=[]), "damaged"),
        (lambda document: document["run"]["records"][0].update(elapsed="long"), "damaged"),
        (lambda document: document["run"]["records"][0]["equipment"]["heater"].update(seconds={}), "damaged"),
    ],
)
def test_a_file_that_is_no_whole_result_is_refused(tmp_path, spoil, words):
    document = json.loads(FROZEN.read_text(encoding="utf-8"))
    spoil(document)
    (tmp_path / "result.json").write_text(json.dumps(document))
    with pytest.raises(InputError, match=words):
        RunResult.load(tmp_path / "result.json")


@pytest.mark.parametrize(
    "content", [b"", b"\xff\xfe\x00", b"[" * 100_000, FROZEN.name.encode()], ids=range(4)
)
def test_a_file_that_is_not_json_is_refused(tmp_path, content):
    (tmp_path / "result.json").write_bytes(content)
    with pytest.raises(InputError, match="not the result of a run"):
        RunResult.load(tmp_path / "result.json")
