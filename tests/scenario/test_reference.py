"""What is published of the schema, in the manual and for editors, is true of it."""

import json
import runpy
from pathlib import Path

import jsonschema
import pytest

from linesim.cli import main
from linesim.scenario import limits
from linesim.scenario.parsing.yaml_syntax import parse_yaml
from linesim.scenario.schema.distributions import LAWS

ROOT = Path(__file__).parents[2]


@pytest.fixture(scope="module")
def script():
    return runpy.run_path(str(ROOT / "docs" / "scenario_tables.py"))


def test_the_reference_has_not_drifted(script):
    page = script["PAGE"].read_text(encoding="utf-8")
    assert script["filled"](page) == page, "Run: python docs/scenario_tables.py"


def test_the_reference_has_a_table_for_every_map(script):
    tabled = {name for _, _, name in script["MARKED"].findall(script["PAGE"].read_text(encoding="utf-8"))}
    in_the_laws_table = {law.__name__ for law in LAWS.values()}
    assert script["MODELS"].keys() - tabled - in_the_laws_table == {"Machine", "Crew", "PlainPart"}


def test_the_manual_states_each_limit():
    stated = (ROOT / "docs" / "files.md").read_text(encoding="utf-8").partition("## Limits")[2]
    for name, limit in vars(limits).items():
        if name.isupper() and isinstance(limit, int) and name != "RUN_SECONDS":
            assert (f" {limit // 10**6} MB" if name.endswith("BYTES") else f" {limit:,} ") in stated, name


def test_the_editors_schema_takes_the_examples_and_marks_a_slip(capsys):
    assert main(["schema"]) == 0
    validator = jsonschema.Draft202012Validator(json.loads(capsys.readouterr().out))
    for path in [*ROOT.glob("scenarios/*.yaml"), *ROOT.glob("tests/cases/*.yaml")]:
        validator.validate(parse_yaml(path.read_text(encoding="utf-8"), path.name)[0])
    line = {"equipment": {"M": {"type": "machine"}}, "routes": {"part": [{"at": "M"}]}}
    assert validator.is_valid(line)
    assert not validator.is_valid(line | {"run": {"sed": 1}})
    assert not validator.is_valid(line | {"run": {"duration": 8}})
