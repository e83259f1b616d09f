"""`linesim new`, and the examples that it copies."""

import json
from pathlib import Path

import pytest

from linesim.cli import main
from linesim.scenario import load

pytestmark = pytest.mark.usefixtures("in_a_folder_with_ring")


EXAMPLES = sorted(path.stem for path in (Path(__file__).parents[3] / "scenarios").glob("*.yaml"))


@pytest.mark.parametrize("example", EXAMPLES)
def test_a_new_example_comes_with_every_file_that_it_needs(example):
    assert main(["new", example]) == 0
    load(f"{example}.yaml")


@pytest.mark.parametrize(
    ("example", "cycle"), [("two-stands", 360), ("one-stand", 360), ("gear-shaft", None), ("shop", None)]
)
def test_an_example_runs_without_a_warning(example, cycle, capsys):
    main(["new", example, "--json"])
    file = json.loads(capsys.readouterr().out)["files"][0]
    assert main(["run", file, "--json", "--set", "run.replications=2"]) == 0
    result = json.loads(capsys.readouterr().out)
    assert example == "shop" or result["warnings"] == []
    assert cycle is None or result["kpis"]["cycle_time_s"]["mean"] == pytest.approx(cycle)


def test_new_never_overwrites_a_file_that_was_changed(capsys):
    assert main(["new"]) == main(["new"]) == 0
    Path("gear-shaft.yaml").write_text("mine")
    assert main(["new"]) == 2
    assert Path("gear-shaft.yaml").read_text() == "mine"
    assert main(["new", "--out", "other"]) == 0


def test_new_lists_the_examples_when_asked_or_given_an_unknown_one(capsys):
    assert main(["new", "--list"]) == 0
    assert main(["new", "gearshaft"]) == 2
    out, err = capsys.readouterr()
    assert all(name in out and name in err for name in EXAMPLES)
