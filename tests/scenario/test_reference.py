"""What is published of the schema, in the manual and for editors, is true of it."""

import json
import re
import runpy
from pathlib import Path

import jsonschema
import pytest

from linesim.cli import main
from linesim.scenario import limits
from linesim.scenario.parsing.yaml_syntax import parse_yaml
from linesim.scenario.schema.json_schema import strict_schema

ROOT = Path(__file__).parents[2]


@pytest.fixture(scope="module")
def script():
    return runpy.run_path(str(ROOT / "docs" / "scripts" / "scenario_keys.py"))


def test_the_reference_has_not_drifted(script):
    page = script["PAGE"].read_text(encoding="utf-8")
    assert script["filled"](page) == page, "Run: make reference"


def test_the_reference_has_a_table_for_every_map(script):
    tabled = {name for _, _, name in script["MARKED"].findall(script["PAGE"].read_text(encoding="utf-8"))}
    assert script["MODELS"].keys() - tabled - set(script["DISTRIBUTIONS"]) == {
        "PlainMachine",
        "PlainPart",
    }


def test_no_scenario_key_is_missing_from_the_reference():
    """This reads the page and the schema without the generator, so it sees a key that the generator drops."""
    page = (ROOT / "docs" / "reference" / "scenario.md").read_text(encoding="utf-8")
    tables = dict(re.findall(r"<!-- \w+: (\w+) -->\n((?:\|.*\n)*)", page))
    schema = strict_schema()
    inline = {"sections": schema, "TypedSizes": schema["$defs"]["Joint"]["properties"]["sizes"]}
    missing = []
    for name, model in (schema["$defs"] | inline).items():
        keys = model["properties"]
        listed = set(re.findall(r"^\| \[?`(\w+)`", tables.get(name, ""), re.MULTILINE))
        if "type" in keys and f"### `{keys['type']['const']}`" in page:
            listed |= {"type", *re.findall(r"^\| `(\w+)`", tables["Equipment"], re.MULTILINE)}
        elif "dist" in model.get("required", ()):
            row = re.search(rf"^\| `{keys['dist']['const']}` .*", tables["distributions"], re.MULTILINE)[0]
            listed |= {"dist", *re.findall(r"`(\w+)`(?: \(optional\))?:", row)}
        elif name == "PlainPart":
            listed |= set(re.findall(r"`(\w+)`", re.search(r"A part with no `shape`.*", page)[0]))
        elif f"### `shape: {keys.get('shape', {}).get('const')}`" in page:
            listed.add("shape")
        missing += [f"{name}.{key}" for key in keys.keys() - listed]
    assert missing == []


def test_the_manual_states_each_limit():
    stated = (ROOT / "docs" / "reference" / "files.md").read_text(encoding="utf-8").partition("## Limits")[2]
    for name, limit in vars(limits).items():
        if name.isupper() and isinstance(limit, int) and name != "RUN_SECONDS":
            assert (f" {limit // 10**6} MB" if name.endswith("BYTES") else f" {limit:,} ") in stated, name


def test_the_editors_schema_takes_the_examples_and_marks_an_error(capsys):
    assert main(["schema"]) == 0
    validator = jsonschema.Draft202012Validator(json.loads(capsys.readouterr().out))
    for path in [*ROOT.glob("scenarios/*.yaml"), *ROOT.glob("tests/cases/*.yaml")]:
        validator.validate(parse_yaml(path.read_text(encoding="utf-8"), path.name)[0])
    line = {"equipment": {"M": {"type": "machine"}}, "routes": {"part": [{"at": "M"}]}}
    assert validator.is_valid(line)
    assert not validator.is_valid(line | {"run": {"sed": 1}})
    assert not validator.is_valid(line | {"run": {"duration": 8}})
