"""Forced cooling and insulation at one place, against Newton's law of cooling."""

import math

import pytest

import linesim
from tests.support.small_lines import AIR_LOSS, HEAT_CAPACITY, JOIN, PHYSICS, RISE, run, scenario

SURFACE = AIR_LOSS / 15
ON_A_BELT = [
    "equipment.belt={type: conveyor, length: 6 m, speed: 0.1 m/s, pitch: 6 m}",
    "routes.ring=[{at: rings}, {at: heater}, {at: belt}, {at: stand}]",
    "run.units=1",
]


@pytest.mark.parametrize(
    ("air", "heat_transfer", "above_shop", "shop"),
    [
        ("{heat_transfer: 60 W/m2K}", 60, 0, 15),
        ("{heat_transfer: 60 W/m2K}", 60, 0, 0),
        ("{heat_transfer: 0 W/m2K}", 0, 0, 15),
        ("{temperature: 120 C}", 15, 100, 15),
        ("{temperature: 0 C, heat_transfer: 40 W/m2K}", 40, -20, 15),
    ],
)
def test_the_ring_is_heated_for_the_air_on_its_way(air, heat_transfer, above_shop, shop):
    settings = [f"equipment.belt.air={air}", f"shop.heat_transfer={shop} W/m2K"]
    result = run(JOIN, *PHYSICS, *ON_A_BELT, *settings)
    growth = math.exp(heat_transfer * SURFACE / HEAT_CAPACITY * 60)
    expected = 20 + above_shop + (RISE - above_shop) * growth
    assert result.joints["seat"].temperature_c == pytest.approx(expected, abs=0.5)
    ring = max(each.celsius for each in result.trace.readings if each.event == "contact")
    assert ring == pytest.approx(20 + RISE, abs=0.05)


def cooling_time(*settings):
    route = (
        "routes.shaft=[{at: shafts}, {at: stand, join: seat, grip: 0}, {at: rack, cool_to: 40 C}, {at: done}]"
    )
    result = run(JOIN, *PHYSICS, "equipment.rack={type: storage}", route, "run.units=1", *settings)
    (stay,) = (each for each in result.trace.stays if each.equipment == "rack")
    return stay.end - stay.start, result


def test_a_fan_shortens_the_wait_to_cool_and_costs_the_heater_nothing():
    (still, before), (blown, after) = (
        cooling_time(),
        cooling_time("equipment.rack.air.heat_transfer=90 W/m2K"),
    )
    assert blown == pytest.approx(still * 15 / 90)
    assert after.kpis.energy_per_unit_kwh == before.kpis.energy_per_unit_kwh


def test_air_that_is_too_warm_to_cool_the_part_is_refused():
    with pytest.raises(linesim.InputError, match="air at 45 °C never cools a part to 40 °C"):
        cooling_time("equipment.rack.air.temperature=45 C")


def test_a_heater_cannot_have_air():
    with pytest.raises(linesim.InputError, match="a heater cannot have `air`"):
        scenario(JOIN, "equipment.heater.air.temperature=45 C")
