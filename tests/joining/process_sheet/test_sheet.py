"""The process sheet. The reference ring has C = 2764 J/K, loses 1.357 W/K, and needs 241.7 K."""

import math

import pytest

from linesim.joining.process_sheet.line_conditions import read_line
from linesim.joining.process_sheet.options import SheetOptions
from linesim.joining.process_sheet.sheet import make_sheet
from linesim.report.joint.document import joint_document
from linesim.scenario import load
from tests.support.process_sheets import PRICES, WHEEL
from tests.support.rings import AIR, RING_FILE

CAPACITY, LOSS, RISE = 2764, 15 * 0.09048, 278 / 1.15
COATING = {"thickness": "5 um", "friction": 0.3, "max_temperature": "200 C", "cost": 2}
ADHESIVE = {"shear_strength": "20 MPa", "max_temperature": "300 C", "cost": 1}


def sheet(settings=None, **options):
    return joint_document(
        make_sheet(read_line(load(RING_FILE, settings or {}), "seat"), SheetOptions(**options))
    )


def test_the_reference_joint_has_lames_pressure_stress_and_holding():
    found = sheet()
    assert found["interference_um"] == [70, 178]
    assert found["pressure_mpa"] == pytest.approx([91.5 * 70 / 178, 91.5], rel=1e-3)
    assert found["outer"]["stress_mpa"][1] == pytest.approx(337, abs=0.5)
    assert found["holding_force_kn"][1] == pytest.approx(431, abs=0.5)
    assert found["holding_torque_knm"][1] == pytest.approx(431 * 0.05, rel=2e-3)


@pytest.mark.parametrize(("scale", "carried"), [(1, True), (2, False)])
def test_a_torque_and_an_axial_force_load_the_seat_together(scale, carried):
    # 3 kN·m is 60 kN on the seat, and with 80 kN along it makes 100 kN; N_min holds 169.6 kN.
    found = sheet({"joints.seat.load": {"torque": f"{3 * scale} kNm", "axial_force": f"{80 * scale} kN"}})
    assert found["load"]["safety_factor"] == pytest.approx(1.696 / scale, rel=1e-3)
    assert found["load"]["needed_interference_um"] == pytest.approx(70 * scale / 1.696, rel=1e-3)
    assert found["load"]["carried"] is carried
    assert any("slips" in warning for warning in found["warnings"]) is not carried


def test_heating_takes_the_reference_time_and_heat():
    heat = sheet(AIR | {"equipment.heater.power": "2 kW"}, transit=0)["methods"]["heat"]
    assert heat["heating_time_s"] == pytest.approx(543.8, rel=2e-3)
    assert heat["heat_kj"] == pytest.approx(668.2, rel=1e-3)
    assert heat["grip_time_s"] < 43.8


@pytest.mark.parametrize(
    ("settings", "method", "words"),
    [
        ({"joints.seat.fit": "H8/x8"}, "press", "past its yield strength"),
        ({"equipment.stand.force": "400 kN"}, "press", "takes 431 kN"),
        ({"parts.ring.material": "hardened_steel"}, "heat", "262 °C, and its material allows 220 °C"),
        ({}, "cool", "must shrink by 278 µm"),
    ],
)
def test_a_method_that_cannot_work_says_why_and_ranks_below_those_that_can(settings, method, words):
    methods = sheet(settings)["methods"]
    assert not methods[method]["feasible"]
    assert words in methods[method]["reason"]
    works = [each["feasible"] for each in methods.values()]
    assert works == sorted(works, reverse=True)


def test_a_fit_that_no_method_can_make_has_no_best_and_no_heater():
    found = sheet({"joints.seat.fit": "H8/zc8"})
    assert (found["best"], found["heater"]["power_kw"]) == (None, None)


def test_cooling_uses_the_nitrogen_that_the_shafts_heat_boils():
    cool = sheet({"joints.seat.fit": "H7/r6"} | PRICES)["methods"]["cool"]
    kelvin = (73 + 100) / 0.85
    assert cool["cooled_to_c"] == pytest.approx(20 - kelvin, abs=0.1)
    assert cool["coolant_kg"] == pytest.approx(12.5 * kelvin / 216, rel=2e-3)
    assert cool["cost"] == pytest.approx(0.05 * cool["coolant_kg"])


def test_the_two_combined_splits_cost_the_same_on_both_sides_or_least_in_all():
    methods = sheet(PRICES | {"parts.ring.material": "hardened_steel"})["methods"]
    cheapest = methods["combined_cheapest"]
    assert cheapest["temperature_c"] == pytest.approx(220, abs=1.5)
    methods = sheet(PRICES)["methods"]
    equal = methods["combined_equal_cost"]
    assert 0.2 * equal["energy_kwh"] == pytest.approx(0.05 * equal["coolant_kg"], rel=1e-3)
    assert methods["combined_cheapest"]["cost"] < equal["cost"]
    costs = [each["cost"] for each in methods.values() if each["feasible"]]
    assert costs == sorted(costs, key=lambda cost: round(cost, 6))


def test_reactive_energy_is_charged_where_it_has_a_price():
    heat = sheet(PRICES | {"costs.reactive_per_kvarh": 0.1})["methods"]["heat"]
    assert heat["cost"] == pytest.approx(668.2 / 0.7 / 3600 * (0.2 + 0.1 * math.sqrt(3)), rel=1e-3)


def test_a_missing_price_leaves_the_cost_unknown():
    methods = sheet({"costs.electricity_per_kwh": 0.2})["methods"]
    assert methods["heat"]["cost"] > 0
    assert methods["combined"]["cost"] is None


def test_layers_are_ranked_only_when_given():
    assert set(sheet()["methods"]) == {"press", "heat", "cool", "combined"}
    layered = sheet({"joints.seat.coating": COATING, "joints.seat.adhesive": ADHESIVE} | PRICES)["methods"]
    added = {"heat_plated", "cool_plated", "combined_plated", "heat_bonded", "combined_bonded"}
    assert set(layered) - set(sheet(PRICES)["methods"]) == added
    assert layered["heat_bonded"]["cost"] == pytest.approx(layered["heat"]["cost"] + 1)
    assert layered["heat_bonded"]["holding_torque_knm"] == pytest.approx(20e3 * math.pi * 0.01 * 0.05)


def test_plating_adds_interference_and_friction_and_caps_the_heat():
    methods = sheet({"joints.seat.coating": COATING} | PRICES)["methods"]
    plated = methods["combined_plated"]
    assert not methods["heat_plated"]["feasible"]
    assert plated["holding_torque_knm"] == pytest.approx(8.482 * 2 * 80 / 70, rel=1e-3)
    assert plated["temperature_c"] == pytest.approx(200)
    assert plated["cooled_to_c"] == pytest.approx(20 - (288 - 180 * 1.15) / 0.85, abs=0.1)


def test_a_more_expensive_method_that_holds_the_load_ranks_above_those_that_slip():
    found = sheet({"joints.seat.adhesive": ADHESIVE, "joints.seat.load.torque": "15 kNm"} | PRICES)
    assert found["best"] == "heat_bonded"


def test_the_power_for_a_takt_is_that_of_one_block_in_air():
    heater = sheet(AIR, takt=330, exchange=30, transit=0)["heater"]
    watts = LOSS * RISE / -math.expm1(-LOSS * 300 / CAPACITY)
    assert (heater["count"], heater["design"]) == (1, "coil")
    assert heater["power_kw"] == pytest.approx(watts / 0.7 / 1e3, rel=5e-3)
    assert 298 < heater["heating_time_s"] <= 300
    assert heater["furnace_specific_power_mw_m3"] == pytest.approx(watts / (5.881 / 7800) / 1e6, rel=5e-3)


def test_a_takt_that_one_heater_cannot_keep_gets_several():
    heater = sheet(takt=20, exchange=45)["heater"]
    assert heater["count"] >= 3
    assert heater["heating_time_s"] + 45 <= heater["count"] * 20


def test_with_no_takt_the_lines_own_heater_comes_back():
    heater = sheet()["heater"]
    assert (heater["takt_source"], heater["power_kw"]) == ("line", 10)


def test_capacitors_make_up_the_difference_in_reactive_power():
    heater = sheet(power_factor=0.8, voltage=480, frequency=60)["heater"]
    kvar = 10 * (math.sqrt(3) - 0.75)
    assert heater["capacitors_kvar"] == pytest.approx(kvar)
    assert heater["capacitance_uf"] == pytest.approx(kvar * 1e9 / (377 * 480**2), rel=1e-4)


def test_a_yoke_for_many_kinds_of_part_needs_more_power():
    heater = sheet(takt=300, kinds=5)["heater"]
    assert (heater["design"], heater["power_factor"]) == ("yoke", 0.35)
    assert heater["power_kw"] == pytest.approx(668.2 / 300 / 0.42, rel=5e-3)


def test_a_heater_that_must_dismantle_has_power_to_spare_for_it():
    found = sheet(AIR, takt=300, dismantle=True)
    least = found["dismantling"]["least_power_kw"]
    assert not found["dismantling"]["tightest"]["free"]  # with the line's 10 kW
    assert found["heater"]["power_kw"] == pytest.approx(1.25 * least, rel=0.01)
    assert sheet(AIR, power=1010 * least, dismantle=True)["dismantling"]["tightest"]["free"]


def test_a_line_that_cannot_run_still_gets_a_sheet_with_a_heater_that_works():
    found = sheet(AIR | {"equipment.heater.power": "0.3 kW"}, takt=300)
    assert "The line cannot run" in found["warnings"][0]
    assert "levels off at 175 °C" in found["methods"]["heat"]["reason"]
    assert found["heater"]["power_kw"] > 3


def test_a_wheels_best_pattern_keeps_its_limits_and_takes_the_least_energy():
    patterns = sheet(WHEEL | {"equipment.heater.zones": "whole"})["patterns"]
    best = patterns["optimal"]
    assert sum(best["zone_powers_kw"]) == pytest.approx(100)
    assert best["peak_temperature_c"] <= 350.01
    assert 300 < best["peak_stress_mpa"] <= 350.01
    assert best["energy_kwh"] == min(each["energy_kwh"] for each in patterns.values() if each)
    assert best["saving"] == pytest.approx(1 - best["energy_kwh"] / patterns["whole"]["energy_kwh"])
    assert best["saving"] > 0


def test_only_a_long_sleeve_is_told_to_overheat_its_ends():
    assert sheet(AIR)["long_sleeve"] is None
    sleeve = sheet(AIR | {"parts.ring.length": "400 mm", "equipment.heater.power": "40 kW"})["long_sleeve"]
    assert sleeve["even"]["ends_grip_s"] < sleeve["even"]["middle_grips_s"]
    assert sleeve["overheated"]["ends_grip_s"] > sleeve["overheated"]["middle_grips_s"]
    assert (sleeve["grips_first"], sleeve["end_overheat_k"] >= 1) == ("ends", True)


def test_the_mean_gap_is_the_reference_one_when_each_pair_gets_its_own_heat():
    gap = sheet({"joints.seat.strategy": "actual_fit"})["axial_gaps"]["seat"]
    assert gap["mean_um"] == pytest.approx(109.8, abs=0.1)


def test_the_nomogram_follows_lames_formula():
    lines = make_sheet(read_line(load(RING_FILE), "seat"), SheetOptions()).nomogram
    assert lines.pressures[1.5] == pytest.approx(lines.relative * 210e9 * (1.5**2 - 1) / (2 * 1.5**2))
    # A thin ring yields in plain tension, and an endless plate in pure shear.
    assert lines.elastic_limit[0, 0] == pytest.approx(350 / 210e3, rel=0.005)
    assert lines.elastic_limit[-1, 1] == pytest.approx(350e6 / math.sqrt(3), rel=0.01)
    assert lines.temperatures[0.1][0] == pytest.approx(20 + 100 / 1.15)
    assert lines.own_temperatures[1] == pytest.approx(20 + RISE)
