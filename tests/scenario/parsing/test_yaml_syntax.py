"""YAML and JSON syntax, and the errors in it."""

import json
from pathlib import Path

import pytest

from linesim.scenario import load


def test_yaml_1_2_that_the_c_parser_rejects(write, ring_text):
    text = ring_text.replace("shafts: {", "shafts: &склад {").replace(
        "rings: {type: storage}", "rings: *склад"
    )
    assert load(write("line.yaml", text)).equipment["rings"].type == "storage"


@pytest.mark.parametrize("indent", [None, "\t"])
def test_json_is_read_too(case, write, indent):
    scenario = case("two-stands", "name=🔧")
    assert (
        load(write("line.json", json.dumps(scenario.document, indent=indent))).document == scenario.document
    )


def test_anchors_and_merge_keys(write, ring_text):
    text = ring_text.replace("heater: {", "heater: &h {").replace(
        "  stand: {", "  big: {<<: *h, power: 30 kW}\n  stand: {"
    )
    big = load(write("line.yaml", text)).equipment["big"]
    assert (big.power, big.efficiency) == (30_000, 0.7)


def test_a_name_that_looks_like_a_number_stays_a_name(write, ring_text):
    text = ring_text.replace("  stand:", "  010:").replace("at: stand", "at: 010").replace("done", "20")
    assert [step.at for step in load(write("line.yaml", text)).routes["shaft"]] == [
        ["shafts"],
        ["010"],
        ["20"],
    ]


@pytest.mark.parametrize(
    ("old", "new", "line", "words"),
    [
        ("time: 5 s", "time: 1,5 s", 23, 'quotes, "1,5 s"'),
        ("time: 5 s", "time: {values: [1,5 s, 2 s]}", 23, 'quotes, "1,5 s"'),
        ("time: 5 s", "time:5 s", 23, "space after the colon"),
        ("time: 5 s}", "time: 5 s", 23, "close each bracket"),
        ("  rings: {", "  shafts: {type: storage}\n  rings: {", 15, "also on line 14"),
        ("  rings: {", "\trings: {", 15, "tab"),
        ("Ring on", "Line 2: ring on", 3, "colon in quotes"),
        ("Ring on", "@ring on", 3, "value in quotes"),
        ("format: 1", "format: 2", 2, "format 1, not 2"),
        ("routes:", "route:", 20, 'Did you mean "routes"'),
        ("run:", "---\nrun:", 30, "second document"),
        ("5 s", "*five", 23, "refers to nothing"),
        ("5 s", "!!python/name:os.getcwd x", 23, "not a time"),
    ],
)
def test_a_syntax_error_is_one_problem_at_its_line(write, ring_text, refusal, old, new, line, words):
    [problem] = refusal(load, write("line.yaml", ring_text.replace(old, new)))
    assert (Path(problem.file).name, problem.line) == ("line.yaml", line)
    assert words in str(problem)


def test_the_text_of_a_scenario_reads_back_the_same(case, write):
    scenario = case("shifts", 'name="010"', "costs.currency='1e3'", "costs.measurement=1e-7")
    assert load(write("again.yaml", scenario.text)).document == scenario.document
