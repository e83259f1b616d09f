"""No key is accepted and then ignored: each changes the right result in the right direction.

key_effects.txt lists the keys. The tests of the physics, the engine and the costs check how far.
"""

from functools import cache, reduce
from pathlib import Path
from typing import NamedTuple

import pytest

from linesim.joining.process_sheet.line_conditions import read_line
from linesim.joining.process_sheet.options import SheetOptions
from linesim.joining.process_sheet.sheet import make_sheet
from linesim.report.joint.document import joint_document
from linesim.scenario import load
from linesim.scenario.schema.base import keys_of
from linesim.scenario.schema.distributions import DISTRIBUTIONS
from linesim.scenario.schema.equipment import TYPES, BaseEquipment
from linesim.scenario.schema.json_schema import strict_schema
from linesim.studies.execution.replications import run_replications
from linesim.studies.execution.workers import Workers
from linesim.studies.strategies import study_strategies

HERE = Path(__file__).parent
COMMANDS = {
    "run": lambda scenario: run_replications(scenario).to_dict(),
    "strategies": lambda scenario: study_strategies(scenario, Workers(jobs=1), quick=True).to_dict(),
    "joint": lambda scenario: joint_document(make_sheet(read_line(scenario, "seat"), SheetOptions())),
}
TESTED_ELSEWHERE = {
    # test_equipment.py
    **{kind.__name__: " ".join(["type", *keys_of(BaseEquipment)]) for kind in TYPES.values()},
    # test_distributions.py
    **{distribution.__name__: " ".join(keys_of(distribution)) for distribution in DISTRIBUTIONS.values()},
    # test_table_columns.py and tables/test_reader.py
    "FileColumn": "file encoding sheet dist column unit where",
    "TableFile": "file encoding sheet",
    "Run": "start",
    "Costs": "holding_rate",  # studies/test_verdict_money.py
    # Names, in model/test_routing.py and checks/test_cross_check.py
    "RouteStep": "at name join split",
    "Joint": "outer inner quantity",  # The quantity, air and crews are in engine/real_line/.
    "Air": "temperature heat_transfer",
    "Move": "part to from",
    "Rework": "to",
    "Chain": "joints",
    "Link": "name",
    "PlainPart": "shape material",
    # test_outlines.py and joining/test_shapes_on_the_line.py
    "Revolved": "shape material cost outline",
    "Plate": "shape material cost outline bore thickness",
    "HeatingZone": "from to share",
    **dict.fromkeys(("Ring", "Shaft", "Wheel"), "shape"),
}


class Effect(NamedTuple):
    keys: str
    line: tuple[str, ...]
    settings: list[str]
    result: str
    expected: str


def read_effects():
    for text in (HERE / "key_effects.txt").read_text(encoding="utf-8").splitlines():
        cells = [cell.strip() for cell in text.split("|")]
        if text.startswith(">"):
            line = (*cells[0].split()[1:], *cells[1].split("; "))
        elif text and not text.startswith("#"):
            yield Effect(cells[0], line, cells[1].split("; "), *cells[2:])


EFFECTS = list(read_effects())


@cache
def unchanged(command, case, *settings):
    short = "run={duration: 1 h, warmup: 0, replications: 1}"
    scenario = load(HERE.parents[1] / "cases" / f"{case}.yaml", [short, *settings])
    return scenario, COMMANDS[command](scenario)


def changed(effect):
    return COMMANDS[effect.line[0]](unchanged(*effect.line)[0].with_settings(effect.settings))


def value_at(document, path):
    value = reduce(dict.get, path.split("."), document)
    return value["mean"] if isinstance(value, dict) else value


@pytest.mark.parametrize("effect", EFFECTS, ids=lambda effect: effect.keys)
def test_a_key_has_its_effect(effect, refusal):
    _, document = unchanged(*effect.line)
    if effect.expected == "is refused":
        assert refusal(changed, effect)
        return
    before, after = value_at(document, effect.result), value_at(changed(effect), effect.result)
    assert after != pytest.approx(before)
    match effect.expected:
        case "rises":
            assert after > (before or 0)
        case "falls":
            assert after < before
        case number if number != "changes":
            assert after == pytest.approx(float(number))


def test_no_key_of_the_schema_is_left_out():
    models = strict_schema()["$defs"]
    accepted = {f"{name}.{key}" for name, model in models.items() for key in model["properties"]}
    elsewhere = {f"{name}.{key}" for name, keys in TESTED_ELSEWHERE.items() for key in keys.split()}
    assert accepted - elsewhere == {key for effect in EFFECTS for key in effect.keys.split()}
