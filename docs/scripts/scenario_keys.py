"""Write the tables of the scenario reference from the schema. `make reference` calls this.

Each `<!-- keys: MODEL -->` in the page is followed by its table. The text around the tables is left alone.
"""

import re
from pathlib import Path
from typing import Any

from linesim.physics.materials import BUILT_IN
from linesim.scenario.parsing import units
from linesim.scenario.schema.equipment import BaseEquipment
from linesim.scenario.schema.json_schema import strict_schema

PAGE = Path(__file__).resolve().parents[1] / "reference" / "scenario.md"
MARKED = re.compile(r"(<!-- (keys|table): (\w+) -->\n)(?:\|.*\n)*")
Schema = dict[str, Any]

SCHEMA = strict_schema()
MODELS: dict[str, Schema] = dict(SCHEMA["$defs"])
COMMON = {key: MODELS["PlainMachine"]["properties"][key] for key in BaseEquipment.model_fields}
MODELS |= {"Equipment": {"properties": COMMON}, "TypedSizes": MODELS["Joint"]["properties"]["sizes"]}
MODELS["TypedOutline"] = MODELS["Plate"]["properties"]["outline"]
DISTRIBUTIONS = [name for name, model in MODELS.items() if "dist" in model.get("required", ())]
# Where the page explains a model or a section, unless it is right below or under its own name.
HEADINGS = {
    "Adhesive": "the-process-sheet",
    "Air": "air",
    "Band": "tariff-bands",
    "Calendar": "calendar",
    "Closing": "chains",
    "Coating": "the-process-sheet",
    "DispatchRules": "dispatch-rules",
    "Failure": "failures-and-maintenance",
    "HeatingZone": "heater",
    "Link": "chains",
    "Load": "the-process-sheet",
    "Maintenance": "failures-and-maintenance",
    "Move": "transporter",
    "Rework": "routes",
    "RouteStep": "routes",
    "Shift": "calendar",
    "Standby": "standby",
    "TableFile": "values-from-a-table",
    "TypedOutline": "outlines",
    "TypedSizes": "real-sizes",
    "extends": "variants",
    "orders": "release",
}


def table(headers: list[str], rows: list[list[str]]) -> str:
    return "".join(f"| {' | '.join(row)} |\n" for row in [headers, ["---"] * len(headers), *rows])


def kinds(value: Schema) -> list[str]:
    """What may be typed for a key, in a few words each."""
    if "$ref" in value or value.get("title") in MODELS:
        name = (value.get("$ref") or value["title"]).rpartition("/")[2]
        keys = list(MODELS[name]["properties"])
        braced = f"`{{{', '.join(keys)}}}`" if len(keys) <= 2 else "map"
        return [f"[{braced}](#{HEADINGS[name]})" if name in HEADINGS else braced]
    if "enum" in value or "const" in value:
        return [f"`{word}`" for word in value.get("enum") or [value["const"]]]
    if value.get("title") == "distribution":
        return ["[distribution](#random-times)"]
    if "title" in value:
        return [value["title"]]
    if "anyOf" in value:
        found = [kind for choice in value["anyOf"] for kind in kinds(choice)]
        return list(dict.fromkeys("a list" if kind.startswith("list of") else kind for kind in found))
    if "items" in value:
        return [f"list of {kinds(value['items'])[0]}".replace("[map]", "[maps]")]
    return ["`true`", "`false`"] if value["type"] == "boolean" else ["map"]


def description(value: Schema) -> str:
    """Pydantic leaves a key's description out where it is the same as that of the key's model."""
    return value.get("description") or MODELS[value["$ref"].rpartition("/")[2]]["description"]


def key_row(key: str, value: Schema, required: bool) -> list[str]:
    meaning, _, by_rule = description(value).partition(" Default: ")
    default = value.get("default", "")
    default = str(default).lower() if isinstance(default, bool) else default
    default = "**required**" if required else by_rule.rstrip(".") or (f"`{default}`" if default != "" else "")
    *others, last = kinds(value)
    return [f"`{key}`", f"{', '.join(others)} or {last}" if others else last, default, meaning]


def selects_model(value: Schema) -> bool:
    """`type`, `shape` and `dist` only choose the model, so the table's heading or row gives their value."""
    return "const" in value and "description" not in value


def keys_table(name: str) -> str:
    model = MODELS[name]
    required = model.get("required", ())
    is_equipment = "type" in model["properties"]
    rows = [
        key_row(key, value, key in required)
        for key, value in sorted(model["properties"].items(), key=lambda item: item[0] not in required)
        if not selects_model(value) and not (is_equipment and COMMON.get(key) == value)
    ]
    return table(["Key", "Value", "Default", "Meaning"], rows)


def sections_table() -> str:
    def row(key: str, value: Schema) -> list[str]:
        link = f"[`{key}`](#{HEADINGS.get(key, key)})" if key not in ("format", "name") else f"`{key}`"
        return [link, description(value) + " **Required.**" * (key in SCHEMA["required"])]

    return table(["Key", "Holds"], [row(*item) for item in SCHEMA["properties"].items()])


def distributions_table() -> str:
    def row(model: Schema) -> list[str]:
        keys = [
            f"`{key}`{' (optional)' * (key not in model['required'])}: {description(value)}"
            for key, value in model["properties"].items()
            if not selects_model(value)
        ]
        return [f"`{model['properties']['dist']['const']}`", model["description"], "<br>".join(keys)]

    return table(["`dist`", "For", "Keys"], [row(MODELS[name]) for name in DISTRIBUTIONS])


def units_table() -> str:
    rows = [
        [each.name, f"`{each.example}`", ", ".join(f"`{unit}`" for unit in each.factors)]
        for each in units.DIMENSIONS
    ]
    return table(["Quantity", "Example", "Units"], rows)


def materials_table() -> str:
    columns = {
        "density": ("Density, kg/m³", 1),
        "specific_heat": ("Specific heat, J/(kg·K)", 1),
        "expansion": ("Expansion, 10⁻⁶/K", 1e-6),
        "contraction": ("Contraction, 10⁻⁶/K", 1e-6),
        "conductivity": ("Conductivity, W/(m·K)", 1),
        "elastic_modulus": ("Modulus, GPa", 1e9),
        "poisson": ("Poisson", 1),
        "yield_strength": ("Yield, MPa", 1e6),
        "max_temperature": ("Limit, °C", 1),
    }
    rows = [
        [f"`{name}`", *(f"{getattr(material, key) / unit:g}" for key, (_, unit) in columns.items())]
        for name, material in BUILT_IN.items()
    ]
    return table(["Material", *(header for header, _ in columns.values())], rows)


def filled(page: str) -> str:
    others = {
        "sections": sections_table,
        "distributions": distributions_table,
        "units": units_table,
        "materials": materials_table,
    }
    return MARKED.sub(
        lambda mark: mark[1] + (keys_table(mark[3]) if mark[2] == "keys" else others[mark[3]]()), page
    )


if __name__ == "__main__":
    PAGE.write_text(filled(PAGE.read_text(encoding="utf-8")), encoding="utf-8", newline="\n")
