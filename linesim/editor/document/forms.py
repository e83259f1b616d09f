"""The ways in which each key may be filled in, taken from the scenario's JSON Schema."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cache
from typing import Any

from linesim.editor.document.values import Data
from linesim.scenario.field_errors import KeyPath
from linesim.scenario.schema.base import folded
from linesim.scenario.schema.json_schema import strict_schema

Schema = dict[str, Any]

_TAGS = ("type", "shape", "dist")
_FIRST = {
    "Storage": "capacity",
    "PlainMachine": "count power failures investment",
    "Heater": "power count efficiency failures investment",
    "Furnace": "temperature batch power count",
    "Cooler": "medium batch count",
    "Stand": "count failures investment",
    "Transporter": "loaded empty count",
    "Crew": "count cost_per_hour",
    "Carrier": "count return",
    "RouteStep": "at via time",
    "Ring": "material",
    "Shaft": "material",
    "PlainPart": "cost",
    "Joint": "fit strategy",
    "Failure": "mtbf mttr",
    "Shift": "days breaks",
    "Release": "every lot",
    "Costs": "currency electricity_per_kwh measurement margin_per_unit",
    "Run": "duration replications",
    "FileColumn": "column",
    "TypedOutline": "file",
}
"""The keys that are shown beside the required ones. A small map shows all."""
_SMALL = 4
_TITLES = {"FileColumn": "from a file", "TableFile": "a file with options", "PlainPart": "no shape"}


@dataclass(frozen=True)
class InputForm:
    """One way to write a value."""

    kind: str
    """One of "text", "switch", "map", "list" (of maps) and "table" (a map by names)."""
    title: str
    schema: Schema = field(default_factory=dict)
    """Of the map, or of each item of the list or table."""
    tag: tuple[str, str] | None = None
    words: tuple[str | int, ...] = ()
    takes_one: bool = False
    """Whether it takes free text, or for a list, its only item by itself."""
    takes_many: bool = False
    example: object = ""

    @property
    def keys(self) -> dict[str, Schema]:
        """Of a map, without its tag."""
        found = self.schema.get("properties", {})
        return {key: each for key, each in found.items() if key not in _TAGS or "title" in each}

    def first_keys(self, value: Data) -> list[str]:
        """Those that matter most, and those that have a value. Positions are set on the floor."""
        few = list(self.keys) if len(self.keys) <= _SMALL else []
        wanted = [
            *self.schema.get("required", []),
            *_FIRST.get(self.schema.get("title", ""), "").split(),
            *few,
            *value,
        ]
        return [
            key
            for key in dict.fromkeys(wanted)
            if key != "position" and (key in self.keys or key not in _TAGS)
        ]


@cache
def top_schema() -> Schema:
    return strict_schema()


def schema_at(section: str, *, of_entry: bool = False) -> Schema:
    schema: Schema = top_schema()["properties"][section]
    return schema["additionalProperties"] if of_entry else schema


def forms_of(schema: Schema) -> list[InputForm]:
    choices = list(_choices(schema))
    plain = [each for each in choices if not _is_structure(each)]
    lists = [each["items"] for each in choices if each.get("type") == "array" and _is_structure(each)]
    forms = [_text_form(plain)] if plain else []
    for each in choices:
        if inner := each.get("additionalProperties"):
            forms.append(InputForm("table", "by name", inner if isinstance(inner, dict) else {}))
        elif "properties" in each and all(each not in _choices(item) for item in lists):
            forms.append(_map_form(each))
    for item in lists:
        forms.append(InputForm("list", "a list", item, takes_one=next(_choices(item)) in choices))
    return forms


def form_for(forms: list[InputForm], value: object) -> InputForm:
    """The form in which `value` is written. One that fits none is shown as text, to be corrected."""
    if value is None:
        return forms[0]
    fitting = (form for form in forms if _fits(form, value))
    return max(
        fitting,
        key=lambda form: (bool(form.tag), form.kind == "map"),
        default=_text_form([{"type": "string"}]),
    )


def converted(value: object, form: InputForm) -> object:
    """As much of `value` as still has a meaning in another form."""
    typical = value.get("mean", value.get("mode")) if isinstance(value, dict) else value
    if form.kind == "text":
        return typical if isinstance(typical, str) else None
    old = {"mean": typical, "mode": typical, "file": typical if form.title.startswith("a file") else None}
    old |= value if isinstance(value, dict) else {}
    kept = {key: old[key] for key in form.keys if old.get(key) is not None} if form.kind == "map" else {}
    return {**dict([form.tag] if form.tag else []), **kept} or None


def label_of(path: KeyPath) -> str:
    """The key in words. It stays close to the key, because hints name the key."""
    words = str(path[-1]).replace("_", " ")
    for short, long in (("mtbf", "MTBF"), ("mttr", "MTTR"), ("wip", "WIP"), ("kwh", "kWh"), ("co2", "CO₂")):
        words = words.replace(short, long)
    return "Standard deviation" if words == "sd" else words[:1].upper() + words[1:]


def _choices(schema: Schema) -> Iterator[Schema]:
    if "$ref" in schema:
        yield top_schema()["$defs"][schema["$ref"].rpartition("/")[2]]
    elif "anyOf" in schema:
        shared = {key: schema[key] for key in ("title", "examples") if key in schema}
        yield from ({**shared, **each} for choice in schema["anyOf"] for each in _choices(choice))
    else:
        yield schema


def _is_structure(schema: Schema) -> bool:
    if schema.get("type") == "array":
        return any(map(_is_structure, _choices(schema.get("items", {}))))
    return schema.get("type") == "object"


def _text_form(choices: list[Schema]) -> InputForm:
    if any(each.get("type") == "boolean" for each in choices):
        return InputForm("switch", "yes or no")
    words = [word for each in choices for word in each.get("enum", [each.get("const")]) if word]
    types = [each.get("type") for each in choices if "enum" not in each and "const" not in each]
    example = next(
        (
            each["examples"][-1 if each.get("title") == "share" else 0]
            for each in choices
            if "examples" in each
        ),
        "",
    )
    return InputForm(
        "text",
        "one value" if types else " or ".join(map(str, words)),
        words=tuple(words),
        takes_one=any(each != "array" for each in types),
        takes_many=any("array" in (each or "") for each in types),
        example=example,
    )


def _map_form(schema: Schema) -> InputForm:
    tags = ((key, schema["properties"].get(key, {}).get("const")) for key in _TAGS)
    tag = next(((key, word) for key, word in tags if word), None)
    return InputForm(
        "map", tag[1].replace("_", " ") if tag else _TITLES.get(schema["title"], "in detail"), schema, tag
    )


def _fits(form: InputForm, value: object) -> bool:
    if isinstance(value, list):
        return (
            form.takes_many
            if form.kind == "text" and not any(isinstance(each, dict) for each in value)
            else form.kind == "list"
        )
    if not isinstance(value, dict):
        return form.kind in ("text", "switch")
    if form.tag:
        key, word = form.tag
        return folded(value.get(key, "empirical" if "values" in value else "")) == word
    if form.title == _TITLES["FileColumn"]:
        return bool(value.keys() & {"file", "column", "sheet", "where"}) and "values" not in value
    return form.kind in ("map", "table") or (form.kind == "list" and form.takes_one)
