"""Changing single values, as `--set` does."""

import numpy as np
import pytest

from linesim.scenario import from_mapping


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
