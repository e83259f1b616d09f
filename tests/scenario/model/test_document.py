"""Variants that extend another file."""

from pathlib import Path

import pytest

from linesim.scenario import load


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
