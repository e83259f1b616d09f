"""Every key of the schema has a field, and every example can be shown in the forms."""

import pytest

from linesim.editor.document.forms import converted, form_for, forms_of, schema_at, top_schema
from linesim.editor.document.references import named_by_value
from linesim.scenario import load
from linesim.scenario.examples import examples

NAMES_NOTHING_ELSE = {"name", "column", "sheet", "layer", "currency", "to", "where"}


def reachable(schema, path, seen=()):
    """Each path with its forms. A * stands for a name."""
    forms = forms_of(schema)
    yield path, schema, forms
    for form in forms:
        if form.kind in ("list", "table") and form.schema:
            yield from reachable(form.schema, (*path, 0 if form.kind == "list" else "*"), seen)
        elif form.kind == "map" and (title := form.schema["title"]) not in seen:
            yield (*path, title), None, [form]
            for key, inner in form.keys.items():
                yield from reachable(inner, (*path, key), (*seen, title))


def test_every_map_of_the_schema_is_reached_and_every_key_has_its_help():
    found = list(reachable(top_schema(), ()))
    maps = {path[-1]: forms[0] for path, schema, forms in found if schema is None}
    assert maps.keys() >= top_schema()["$defs"].keys()
    for form in maps.values():
        assert form.schema["properties"].keys() - form.keys.keys() <= {"type", "shape", "dist"}
        assert [key for key, inner in form.keys.items() if not inner.keys() & {"description", "$ref"}] == []


def test_every_key_that_holds_a_name_is_known_to_the_rename():
    named = (
        path
        for path, schema, _ in reachable(top_schema(), ())
        if schema
        and '"title": "name"' in str(schema).replace("'", '"')
        and "properties" not in str(schema)
        and "additionalProperties" not in schema
    )
    assert {
        path for path in named if not named_by_value(path) and not NAMES_NOTHING_ELSE & set(path[-2:])
    } == set()


def check_forms(schema, value):
    form = form_for(forms := forms_of(schema), value)
    assert form in forms, value
    if form.kind == "map":
        assert set(form.first_keys(value)) >= value.keys() - {"type", "shape", "dist", "position"}
        for key in value.keys() & form.keys.keys():
            check_forms(form.keys[key], value[key])
    elif form.kind in ("list", "table") and form.schema:
        for item in value.values() if form.kind == "table" else value if isinstance(value, list) else [value]:
            check_forms(form.schema, item)


@pytest.mark.parametrize("name", examples())
def test_every_value_of_an_example_has_its_form(name):
    document = load(examples()[name]).document
    if orders := document.get("release", {}).pop("orders", None):
        document["orders"] = orders
    for section, value in document.items():
        check_forms(schema_at(section), value)


def test_a_time_keeps_its_value_when_it_becomes_random_and_fixed_again():
    step = forms_of(schema_at("routes", of_entry=True)["items"])[0]
    forms = {form.title: form for form in forms_of(step.keys["time"])}
    assert (random := converted("12 s", forms["normal"])) == {"dist": "normal", "mean": "12 s"}
    assert converted(random, forms["triangular"]) == {"dist": "triangular", "mode": "12 s"}
    assert converted(random, forms["one value"]) == "12 s"
