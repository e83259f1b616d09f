"""A randomly changed scenario runs or is refused with a message: never a traceback, NaN or hang."""

import json
import random
import re
from functools import cache
from pathlib import Path

import pytest

from linesim.cli import main
from linesim.scenario import load
from linesim.scenario.schema.equipment import TYPES
from linesim.scenario.schema.json_schema import strict_schema

ROOT = Path(__file__).parents[3]
FILES = sorted([*(ROOT / "tests" / "cases").glob("*.yaml"), *(ROOT / "scenarios").glob("*.yaml")])
SHORT_RUN = {"duration": "1 h", "warmup": "5 min", "replications": 1}
ODD_VALUES = [
    *(None, True, 0, 1, -1, 2.5, 10**30, 1e-300, "", "x", "nan", "inf s", "-5 s", "1,500 s", "1e14 s"),
    *("1e-11 s", "0 mm", "1e9 kW", "-300 °C", "100%", "[red]", "{0}", "a\nb", [], {}, [[]], ["x"], {"x": 1}),
    *(
        {"dist": "normal", "mean": 0, "sd": 0},
        {"dist": "weibull", "shape": 0.1, "scale": "1 s"},
        {"file": "."},
    ),
]
LIKELY_VALUES = {
    "time": [0, "1 s", "90 s", "3 h"],
    "length": [0, "3 um", "0.2 mm", "90 mm"],
    "power": [0, "0.1 kW", "25 kW"],
    "temperature": ["21 °C", "60 °C", "900 °C"],
    "share": [0, 0.3, 0.99, 1],
    "number": [0, 0.2, 1000],
    "whole number": [0, 1, 2, 7],
    "speed": ["1 mm/s", "2 m/s"],
    "force": ["1 kN", "5 MN"],
    "conductance": ["0.01 W/K", "9000 W/m2K"],
    "heat transfer coefficient": [0, "5000 W/m2K"],
    "fit": ["H7/k6", "H7/p6", "H8/x8"],
}


@cache
def original(path):
    return load(path, {"run": SHORT_RUN})


@cache
def models():
    return strict_schema()["$defs"]


def slots(data):
    """Every (map or list, key) in the data."""
    for key in list(data) if isinstance(data, dict) else range(len(data)):
        yield data, key
        if isinstance(data[key], dict | list):
            yield from slots(data[key])


def likely(schema, names, rng):
    """A value of the kind that this part of the JSON Schema describes."""
    if "$ref" in schema:
        return likely(models()[schema["$ref"].rpartition("/")[2]], names, rng)
    if choices := LIKELY_VALUES.get(schema.get("title")) or schema.get("enum") or schema.get("examples"):
        return rng.choice(choices)
    if "anyOf" in schema:
        return likely(rng.choice(schema["anyOf"]), names, rng)
    if "properties" in schema:
        return {key: likely(schema["properties"][key], names, rng) for key in schema.get("required", [])}
    if "items" in schema:
        return [likely(schema["items"], names, rng)]
    if schema.get("title") == "time or length":
        return rng.choice(LIKELY_VALUES["time"])
    return schema.get("const", True if schema.get("type") == "boolean" else rng.choice(names))


def add_a_key(data, rng):
    maps = [(data.setdefault(name.lower(), {}), name) for name in ("Shop", "Costs")]
    maps += [(item, TYPES[item["type"]].__name__) for item in data["equipment"].values()]
    maps += [(joint, "Joint") for joint in data.get("joints", {}).values()] * 3
    maps += [(step, "RouteStep") for route in data["routes"].values() for step in route[1:-1]]
    maps += [(data.setdefault("release", {}).setdefault(rng.choice(list(data["routes"])), {}), "Release")]
    target, model = rng.choice(maps)
    key, schema = rng.choice([item for item in models()[model]["properties"].items() if item[0] != "type"])
    target[key] = likely(schema, [*data["equipment"], *data.get("joints", ())], rng)


def scale_a_number(data, rng):
    numbers = [(box, key) for box, key in slots(data) if re.match(r"[0-9.]+( |$)", str(box[key]))]
    box, key = rng.choice([(box, key) for box, key in numbers if box not in (data, data["run"])])
    number, _, unit = str(box[key]).partition(" ")
    box[key] = f"{float(number) * rng.choice([0, 1e-9, 0.1, 0.5, 2, 1000, 1e9]):g} {unit}"


def put_an_odd_value(data, rng):
    box, key = rng.choice([(box, key) for box, key in slots(data) if data["run"] not in (box, box[key])])
    box[key] = rng.choice(ODD_VALUES)


def move_or_remove(data, rng):
    box, key = rng.choice([(box, key) for box, key in slots(data) if data["run"] not in (box, box[key])])
    if isinstance(box, list) and rng.random() < 0.7:
        box.insert(rng.randrange(len(box)), box.pop(key) if rng.random() < 0.5 else box[key])
    elif key in ("at", "via", "to") and rng.random() < 0.7:
        box[key] = rng.choice(list(data["equipment"]))
    else:
        del box[key]


def mutant(seed, folder):
    """Writes a valid scenario with a few of its values, or of its bytes, changed."""
    rng = random.Random(seed)
    scenario = original(rng.choice(FILES))
    data, files = scenario.document, dict(scenario.files.used)
    for change in rng.choices([add_a_key, add_a_key, scale_a_number], k=rng.randrange(3)):
        change(data, rng)
    last = rng.choice([add_a_key, scale_a_number, put_an_odd_value, move_or_remove, None])
    if last:
        last(data, rng)
    files["line.yaml"] = json.dumps(data, indent=1).encode() if last else scenario.text.encode()
    if not last:
        content = files[name := rng.choice(list(files))]
        at, junk = rng.randrange(len(content)), rng.choice([*b" \n\t\0:,;-{}[]&*!%#'\"\\?|\xff"])
        files[name] = content[:at] + bytes([junk]) + content[at + rng.randrange(3) :]
    for name, content in files.items():
        (folder / name).write_bytes(content)
    return folder / "line.yaml"


@pytest.mark.parametrize("seed", range(120))
def test_a_mutant_runs_or_is_refused_with_a_message(seed, tmp_path, capsys):
    short = [f"--set=run.{key}={value}" for key, value in SHORT_RUN.items()]
    status = main(["run", str(mutant(seed, tmp_path)), "--json", "--jobs", "1", *short])
    out, err = capsys.readouterr()
    if status == 0:
        assert json.loads(out, parse_constant=pytest.fail)["kpis"]["units"]["mean"] >= 0
    else:
        assert status in (2, 3)
        assert not out
        assert err.strip()
