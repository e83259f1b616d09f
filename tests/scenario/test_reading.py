"""Files as they are saved, `extends`, settings, and carrying a scenario elsewhere."""

import json
import pickle
from pathlib import Path

import numpy as np
import pytest

from linesim.scenario import Scenario, from_mapping, load

STORED = Path(__file__).parent / "fixtures" / "stored-format-1.json"
RUSSIAN = """\
name: Кольцо на валу
parts:
  вал: {shape: shaft, diameter: 100 мм, length: 400 мм}
  кольцо: {shape: ring, bore: 100\u00a0мм, outer: 140 мм, length: 100 мм}
joints:
  посадка: {outer: кольцо, inner: вал, fit: Н7/u7}
equipment:
  склад: {type: storage}
  печь: {type: heater, power: 10 кВт}
  стенд: {type: stand}
routes:
  вал: [{at: склад}, {at: стенд, join: посадка, time: 5 с}, {at: склад}]
  кольцо: [{at: склад}, {at: печь}, {at: стенд}]
"""


@pytest.mark.parametrize("newline", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "cp1251"])
def test_a_russian_scenario_in_any_encoding(write, encoding, newline):
    scenario = load(write("line.yaml", RUSSIAN.replace("\n", newline).encode(encoding)))
    assert scenario.name == "Кольцо на валу"
    assert scenario.equipment["печь"].power == 10_000
    assert scenario.routes["вал"][1].time.fixed == 5
    assert scenario.limits("посадка").n_min == pytest.approx(89e-6)  # H7/u7 at 100 mm: 124 − 35


def test_a_western_code_page_keeps_its_accents(write, ring_text):
    text = ring_text.replace("Ring on a shaft", "Bague «\u00a0à\u00a0» chaud, Größe Ø 100")
    assert load(write("line.yaml", text.encode("cp1252"))).name == "Bague « à » chaud, Größe Ø 100"


@pytest.mark.parametrize(
    ("name", "encoding"), [("轴承热装生产线", "gbk"), ("베어링 조립", "cp949"), ("Кольцо на валу", "cp866")]
)
def test_another_code_page_is_refused_rather_than_garbled(write, ring_text, refusal, name, encoding):
    text = ring_text.replace("Ring on a shaft", name).replace("°", "")
    [problem] = refusal(load, write("line.yaml", text.encode(encoding)))
    assert (problem.line, problem.hint) == (3, "Save it as UTF-8 text.")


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


def test_extends_merges_maps_replaces_lists_and_removes_nulls(case):
    scenario = case("ring-oven")
    assert list(scenario.equipment) == ["shafts", "rings", "stand", "done", "oven"]
    assert [step.at for step in scenario.routes["ring"]] == [["rings"], ["oven"], ["stand"]]
    assert (case("ring-slow-crane").shop.heat_transfer, case("ring-slow-crane").shop.ambient) == (15, 20)
    assert case("two-stands-on-call").equipment["E"].program is None


def test_each_problem_names_the_file_that_holds_its_key(write, ring_text, refusal):
    write("base/ring.yaml", ring_text.replace("10 kW", "10"))
    variant = write("variant.yaml", "extends: base/ring.yaml\nequipment:\n  heater: {efficiency: 70}\n")
    found = {(Path(p.file).name, p.line, p.key) for p in refusal(load, variant, ["run.seed=x"])}
    assert found == {
        ("ring.yaml", 16, "equipment.heater.power"),
        ("variant.yaml", 3, "equipment.heater.efficiency"),
        ("--set", None, "run.seed"),
    }


def test_a_table_is_named_from_the_file_that_names_it(write, ring_text):
    write("base/times.csv", "time (s)\n4\n8\n")
    write("base/ring.yaml", ring_text.replace("5 s", "{file: times.csv}"))
    assert load(write("variant.yaml", "extends: base/ring.yaml")).routes["shaft"][1].time.mean == 6


def test_a_variant_that_counts_units_drops_the_inherited_duration(case, write, ring_text):
    write("ring.yaml", ring_text)
    variant = load(write("variant.yaml", "extends: ring.yaml\nrun: {units: 5}"))
    for run in (variant.run, case("ring", "run.units=5").run):
        assert (run.units, run.duration, run.warmup) == (5, None, 0)
    assert case("ring", "run.warmup=1 min", "run.units=5").run.warmup == 60
    assert case("ring", "joints.seat.interference={min: 1 um, max: 9 um}").limits(
        "seat"
    ).n_max == pytest.approx(9e-6)


def test_settings_by_index_by_step_name_and_into_new_maps(case):
    scenario = case(
        "ring",
        "routes.shaft.1.name=Op. 10",
        "routes.shaft.Op. 10.time=1,5 min",
        "routes.ring[1].time={dist: uniform, min: 1 s, max: 3 s}",
        "costs.electricity_per_kwh=0.2",
        "joints.seat.fitting_tolerance=null",
    )
    assert scenario.routes["shaft"][1].time.fixed == 90
    assert scenario.routes["ring"][1].time.mean == 2
    assert scenario.costs.electricity_per_kwh == 0.2
    assert scenario.joints["seat"].fitting_tolerance == pytest.approx(5e-6)


def test_every_bad_setting_is_reported(case, refusal):
    settings = [
        "run.seed",
        "routes.shaft.7.time=1 s",
        "routes.shaft.x.time=1 s",
        "name.x=1",
        "a..b=1",
        "name=",
    ]
    assert [p.key for p in refusal(case, "ring", *settings)] == [text.partition("=")[0] for text in settings]


def test_a_misspelt_name_in_a_setting_is_not_taken_for_new_equipment(case, refusal):
    [problem] = refusal(case, "ring", "equipment.heatr.power=20 kW")
    assert 'Did you mean "heater"' in problem.hint


def test_removing_what_is_not_there_is_pointed_out(case):
    assert "equipment.E.progam" in case("two-stands", "equipment.E.progam=null").warnings[0]


def test_settings_leave_the_scenario_and_its_aliases_alone(case):
    data = case("serial-3").document
    data["equipment"]["M2"] = data["equipment"]["M1"]
    scenario = from_mapping(data)
    changed = scenario.with_settings({"equipment.M1.count": np.int64(3)})
    assert [s.equipment[name].count for s in (scenario, changed) for name in ("M1", "M2")] == [1, 1, 3, 1]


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


def test_the_text_of_a_scenario_reads_back_the_same(case, write):
    scenario = case("shifts", 'name="010"', "costs.currency='1e3'", "costs.measurement=1e-7")
    assert load(write("again.yaml", scenario.text)).document == scenario.document
