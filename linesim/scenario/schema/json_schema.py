"""The JSON Schema of a scenario file, for completion and hints in editors."""

from typing import Any

from pydantic.json_schema import GenerateJsonSchema, JsonSchemaValue
from pydantic_core import core_schema

from linesim.scenario.schema.scenario_file import ScenarioFile


class _AsTyped(GenerateJsonSchema):
    """Describes what a user types, which differs from what the models hold."""

    def field_title_should_be_set(self, schema: Any) -> bool:
        return False

    def nullable_schema(self, schema: core_schema.NullableSchema) -> JsonSchemaValue:
        return self.generate_inner(schema["schema"])

    def default_schema(self, schema: core_schema.WithDefaultSchema) -> JsonSchemaValue:
        described = self.generate_inner(schema["schema"])
        default = schema.get("default")
        return {**described, "default": default} if isinstance(default, str | int | float) else described


def strict_schema() -> dict[str, Any]:
    """The schema of a file that stands by itself."""
    schema = ScenarioFile.model_json_schema(schema_generator=_AsTyped)
    release = schema["properties"]["release"]
    release["properties"] = {"orders": schema["properties"]["orders"]}
    return schema


def json_schema() -> dict[str, Any]:
    """A file that extends another may leave any key out, or remove it with null."""
    strict = strict_schema()
    definitions = strict.pop("$defs")
    loose = {f"Changed{name}": _loosened(definition) for name, definition in definitions.items()}
    return {
        "$schema": _AsTyped.schema_dialect,
        "title": "linesim scenario",
        "description": strict["description"],
        "if": {"required": ["extends"]},
        "then": _loosened(strict),
        "else": strict,
        "$defs": definitions | loose,
    }


def _loosened(schema: dict[str, Any]) -> dict[str, Any]:
    """Lists are replaced whole, so their items stay strict."""

    def or_null(value: dict[str, Any]) -> dict[str, Any]:
        hint = {"description": value["description"]} if "description" in value else {}
        return {**hint, "anyOf": [_loosened(value), {"type": "null"}]}

    loose = {key: value for key, value in schema.items() if key != "required"}
    if "$ref" in schema:
        loose["$ref"] = schema["$ref"].replace("$defs/", "$defs/Changed")
    if "anyOf" in schema:
        loose["anyOf"] = [_loosened(choice) for choice in schema["anyOf"]]
    if "properties" in schema:
        loose["properties"] = {name: or_null(value) for name, value in schema["properties"].items()}
    if isinstance(schema.get("additionalProperties"), dict):
        loose["additionalProperties"] = or_null(schema["additionalProperties"])
    return loose
