"""A change to the data changes only the characters that hold it."""

import difflib
import json

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from linesim.editor.document.values import with_value
from linesim.editor.document.yaml_edits import rewritten
from linesim.scenario.examples import examples
from linesim.scenario.parsing.yaml_syntax import parse_yaml, yaml_text

TEXTS = [path.read_text("utf-8") for path in examples().values()]
ANCHORS = "a: &base {type: machine, power: &p 2 kW}  # why\nb: *base\nc: {<<: *base, count: 2}\nd: *p\n"


def data_of(text):
    return parse_yaml(text, "")[0]


def edited(text, path, value):
    return rewritten(text, with_value(data_of(text), path, value))


def paths_in(data, path=()):
    inner = data.items() if isinstance(data, dict) else enumerate(data) if isinstance(data, list) else ()
    return [each for key, item in inner for each in [(*path, key), *paths_in(item, (*path, key))]]


@pytest.mark.parametrize(
    ("before", "path", "value", "after"),
    [
        ("é😀: {a:   1 , b: 2}   # µm\n", ("é😀", "b"), "3 s", "é😀: {a:   1 , b: 3 s}   # µm\n"),
        (
            "a:\n    x: 1  # one\n# on b\nb: 2",
            ("a", "y"),
            "1,5",
            'a:\n    x: 1  # one\n    y: "1,5"\n# on b\nb: 2',
        ),
        ("a: 1\n# on b\nb: 2  # two\nc: 3\n", ("b",), None, "a: 1\n# on b\nc: 3\n"),
        ("a:\n- at: x\n  t: 1\n", ("a", 0, "at"), None, "a:\n- t: 1\n"),
        ("a:\nb: 1\n", ("a",), "010", "a: 010\nb: 1\n"),
        ("a:\n- x  # 1st\n- y\n", ("a",), ["y", "x"], "a:\n- y\n- x  # 1st\n"),
        ("a: 1\n", ("routes", "p"), [{"at": "x"}], "a: 1\nroutes:\n  p:\n    - {at: x}\n"),
        ('{"a": {"b": 1}}', ("a", "c"), "2 s", '{"a": {"b": 1, "c": "2 s"}}'),
        (ANCHORS, ("a", "power"), "3 kW", ANCHORS.replace("2 kW", "3 kW")),
        (ANCHORS, ("b", "count"), 3, ANCHORS.replace("b: *base", "b: {<<: *base, count: 3}")),
        (ANCHORS, ("c", "power"), "1 kW", ANCHORS.replace("count: 2", "count: 2, power: 1 kW")),
        (ANCHORS, ("c", "power"), None, ANCHORS.replace("<<: *base,", "type: machine,")),
    ],
)
def test_only_the_changed_characters_differ(before, path, value, after):
    assert edited(before, path, value) == after


def test_what_used_a_removed_anchor_keeps_its_values():
    machine = {"type": "machine", "power": "2 kW"}
    assert data_of(edited(ANCHORS, ("a",), None)) == {"b": machine, "c": {**machine, "count": 2}, "d": "2 kW"}


VALUES = st.recursive(
    st.text("ab1 :#,-[{'\"*&%µЖ.", max_size=5) | st.integers(-3, 3) | st.booleans(),
    lambda inner: (
        st.lists(inner, max_size=2) | st.dictionaries(st.sampled_from(["k", "1", "a b"]), inner, max_size=2)
    ),
    max_leaves=4,
)


@settings(max_examples=150, derandomize=True, deadline=None)
@given(st.sampled_from(TEXTS), st.sampled_from([str, yaml_text, json.dumps]), st.none() | VALUES, st.data())
def test_any_change_to_an_example_gives_its_data_and_one_value_is_one_line(text, style, value, choose):
    # A value under an anchor also changes elsewhere, so such a text is written out.
    text = text if style is str and "&" not in text else (yaml_text if style is str else style)(data_of(text))
    path = choose.draw(st.sampled_from(paths_in(data_of(text))))
    changed = edited(text, path, value)
    assert data_of(changed) == with_value(data_of(text), path, value)
    is_leaf = not any(each[: len(path)] == path != each for each in paths_in(data_of(text)))
    if is_leaf and isinstance(value, str):
        lines = difflib.ndiff(text.splitlines(), changed.splitlines())
        assert [line[0] for line in lines if line[0] in "+-"] in (["-", "+"], ["+", "-"], [])
