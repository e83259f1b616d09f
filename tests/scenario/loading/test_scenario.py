"""Materials, and scenarios that are copied or stored."""

import json
import pickle
from pathlib import Path

import pytest

from linesim.scenario import Scenario, load

STORED = Path(__file__).parents[1] / "fixtures" / "stored-format-1.json"


def test_materials_take_what_they_lack_from_another(case):
    scenario = case("ring", "materials.alloy={like: steel, expansion: 23e-6 /K}", "parts.ring.material=alloy")
    ring, shaft = scenario.material("ring"), scenario.material("shaft")
    assert (ring.density, ring.expansion, ring.contraction) == pytest.approx((7800, 23e-6, 17e-6))
    assert shaft.expansion == 11.5e-6
    assert case("ring", "materials.steel.max_temperature=400 C").material("ring").max_temperature == 400


def test_a_copy_of_a_scenario_keeps_its_tables(write, ring_text):
    table = write("times.csv", "time (s)\n4\n8\n")
    path = write("line.yaml", ring_text.replace("5 s", "{file: times.csv}"))
    scenario = load(path)
    table.write_text("time (s)\n4\n9\n")
    assert load(path).fingerprint != scenario.fingerprint
    table.unlink()
    stored = json.loads(json.dumps(scenario.stored()))
    for copy in (pickle.loads(pickle.dumps(scenario)), Scenario.from_stored(stored)):
        assert copy.fingerprint == scenario.fingerprint
        changed = copy.with_settings({"run.seed": 2})
        assert changed.routes["shaft"][1].time.mean == 6
        assert changed.fingerprint != scenario.fingerprint


def test_a_scenario_stored_in_format_1_is_still_read(refusal):
    stored = json.loads(STORED.read_text(encoding="utf-8"))
    assert Scenario.from_stored(stored).routes["part"][1].time.values == [4, 8]
    assert "format 1" in refusal(Scenario.from_stored, stored | {"format": 2})[0].cause
