"""Parts of real shapes on a running line."""

import math

import pytest
from scipy.optimize import brentq

import linesim
from linesim.errors import InputError
from linesim.joining.recipe import prepare_recipes
from linesim.joining.thermal.part_models import network
from linesim.studies.execution.replications import run_replications
from tests.support.rings import AIR, COOLED, PULLED, WHEEL, ring_line, seat
from tests.support.shapes import (
    FLANGED_HUB,
    HUB_LINE,
    LEVER_LINE,
    THICK_RING,
    line_with,
    plate_part,
    revolved_part,
)

FEW = {"run": {"units": 3, "replications": 1}}
LEVER_VOLUME = (0.34 * 0.12 + math.pi / 2 * 0.06**2 - math.pi * 0.035**2) * 0.04


def made(*changes):
    return run_replications(ring_line(*changes, FEW))


def test_the_line_heats_a_lever_until_its_inscribed_circle_is_large_enough():
    assert made(LEVER_LINE).joints["seat"].heating_time_s.mean == pytest.approx(63.3, abs=0.3)


@pytest.mark.parametrize(
    ("changes", "heat"),
    [
        ({}, 7800 * 470 * LEVER_VOLUME / 11.5e-6),
        ({"parts.ring.thickness": "20 mm"}, 7800 * 470 * LEVER_VOLUME / 2 / 11.5e-6),
        ({"parts.ring.material": "bronze", "routes.shaft.1.grip": "1 s"}, 8800 * 380 * LEVER_VOLUME / 17e-6),
    ],
)
def test_a_plate_that_is_heated_all_over_takes_the_heat_of_its_mass(changes, heat):
    result = made(LEVER_LINE, {"equipment.heater.zones": "whole"}, changes)
    assert result.joints["seat"].heat_kj.mean == pytest.approx(heat * 120e-6 / 0.07 / 1e3, rel=1e-3)


@pytest.mark.parametrize("line", [LEVER_LINE, HUB_LINE])
def test_the_material_and_the_cost_of_an_outlined_part_count(line):
    changes = {
        "parts.ring.material": "hardened_steel",
        "parts.ring.cost": 7,
        "equipment.heater.zones": "whole",
    }
    scenario = ring_line(
        line, changes, {"routes.shaft.1.scrap": 0.5, "run": {"units": 10, "replications": 1}}
    )
    assert prepare_recipes(scenario)["seat"].treatments["heater"].workpiece.limit == 200
    result = run_replications(scenario)
    assert result.cost_items["scrap"].mean == pytest.approx(
        7 * result.kpis.scrapped.mean / result.kpis.units.mean
    )


def test_shares_divide_the_power_among_the_bands():
    def seconds(*zones):
        return made(HUB_LINE, {"equipment.heater.zones": list(zones)}).joints["seat"].heating_time_s.mean

    hub, flange = math.pi * (75**2 - 50**2) * 120, math.pi * (160**2 - 75**2) * 30 + 2 * math.pi * 76.8 * 13.7
    even = seconds({"to": "150 mm", "share": hub / (hub + flange)}, {"from": "150 mm"})
    assert even == pytest.approx(7800 * 470 * (hub + flange) * 1e-9 * 120 / 1.15 / 7000, rel=0.002)
    assert seconds({"to": "150 mm", "share": "80%"}, {"from": "150 mm", "share": "20%"}) > 1.3 * even


def test_a_band_heats_a_plain_ring_where_it_says():
    def seconds(zones):
        return (
            seat({"equipment.heater.zones": zones, "equipment.heater.power": "300 kW"})
            .treatments["heater"]
            .reach(0, 240)[0]
        )

    assert seconds([{"from": "100 mm"}]) == pytest.approx(2764 * 240 / 210e3, rel=1e-3)
    assert seconds([{"from": "128 mm"}]) == pytest.approx(seconds("whole"))


@pytest.mark.parametrize("zone", [{"to": "60 mm"}, {"from": "1 m"}])
def test_a_zone_with_no_metal_is_refused(zone):
    with pytest.raises(InputError, match=r"zones.*this zone holds no metal.*between diameters of 70 mm"):
        made(LEVER_LINE, {"equipment.heater.zones": [zone]})


def test_a_lever_that_comes_evenly_warm_needs_only_the_rest_of_its_growth():
    oven = {"type": "furnace", "specific_power": "1 MW/m3"}
    route = [{"at": "rings"}, {"at": "oven", "time": "200 s"}, {"at": "heater"}, {"at": "stand"}]
    changes = LEVER_LINE, AIR, {"equipment.oven": oven, "routes.ring": route, "routes.shaft.1.grip": "0 s"}
    part = seat(*changes).treatments["heater"].workpiece
    in_air = network(part, part.solid.bands)
    model = in_air.model
    warm = in_air.heated(1e6 * LEVER_VOLUME * model.evenly(), 200)

    def lacking(seconds):
        return (
            model.seat_rise(in_air.left(warm, seconds) + in_air.heated(3500 * model.zones[0], seconds))
            - 120 / 0.805
        )

    result = run_replications(ring_line(*changes, {"run": {"units": 1, "replications": 1}}))
    assert result.joints["seat"].heating_time_s.mean == pytest.approx(brentq(lacking, 1, 100), rel=0.01)


def test_a_slow_carry_is_allowed_for_by_the_smallest_growth_so_that_nothing_seizes():
    slow = {
        "routes.shaft.1.time": "40 s",
        "joints.seat.clearance": "10 um",
        "joints.seat.interference.min": "59 um",
    }
    joint = made(LEVER_LINE, slow).joints["seat"]
    assert (joint.seized.mean, joint.reheats.mean) == (0, 0)
    assert (
        joint.heating_time_s.mean
        > 1.02 * made(LEVER_LINE, slow, {"routes.shaft.1.time": "0 s"}).joints["seat"].heating_time_s.mean
    )


def test_a_ring_on_elements_comes_off_its_shaft_as_two_masses_do():
    """Where heat flows freely within it, both models have one temperature in each part."""
    given = (
        PULLED,
        {"materials.steel.conductivity": "1e5 W/mK"},
        {"equipment.heater.power": "20 kW", "joints.seat.contact_conductance": "10 W/K"},
    )
    outlined = {"parts.ring": revolved_part([[50, 0], [70, 0], [70, 100], [50, 100]])}
    masses, elements = (
        seat(*given, each).treatments["heater"].dismantle(124e-6, 30.0) for each in ({}, outlined)
    )
    assert elements.free
    assert elements[:4] == pytest.approx(masses[:4], rel=0.003)


def test_a_lever_comes_off_later_than_its_free_bore_opens_and_never_with_a_weak_heater():
    pulled = {key: value for key, value in PULLED.items() if "heater." not in key}
    freed = (
        seat(LEVER_LINE, pulled, {"equipment.heater.power": "14 kW"})
        .treatments["heater"]
        .dismantle(60e-6, 0.0)
    )
    assert freed.free
    assert freed.seconds > 63.3 * 90 / 120 / 4
    with pytest.raises(InputError, match="cannot take"):
        seat(LEVER_LINE, pulled, AIR, {"equipment.heater.power": "300 W"})


SHARP = line_with(revolved_part([point[:2] for point in FLANGED_HUB]), 100, power="7 kW")
RING = {"shape": "ring", "bore": "80 mm", "outer": "160 mm", "length": "60 mm"}
CENTRE = {
    "shape": "wheel",
    "bore": "20 mm",
    "sections": [{"to": "60 mm", "width": "20 mm"}, {"to": "100 mm", "width": "100 mm"}],
}


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ((SHARP,), "sharp inside corner at (75, 30) mm"),
        ((WHEEL, {"parts.ring.fillet": 0}), "sharp inside corner at a diameter of"),
        ((line_with(RING, 80, power="20 kW"),), "narrower in places than the block model"),
        ((COOLED, {"parts.shaft": CENTRE}), "is cooled on the block model"),
    ],
)
def test_where_a_model_falls_short_there_is_a_warning(changes, words):
    assert any(words in warning for warning in seat(*changes).warnings)


def test_a_ring_that_has_time_to_even_out_or_is_on_elements_gets_no_warning():
    assert seat(line_with(RING, 80, power="20 kW"), {"routes.shaft.1.time": "30 s"}).warnings == []
    assert seat(line_with(revolved_part(THICK_RING), 80, power="20 kW")).warnings == []


def test_a_cycle_that_rests_on_the_default_grip_time_says_so():
    def is_warned(changes):
        busy = ring_line(
            {"equipment.heater.count": 4, "run": {"duration": "2 h", "replications": 1}}, changes
        )
        return any("not calibrated" in text for text in linesim.simulate(busy).warnings)

    assert is_warned({})
    assert not is_warned({"joints.seat.contact_conductance": "600 W/m2K"})
    assert not is_warned({"routes.shaft.1.grip": "40 s"})
    assert not is_warned({"equipment.heater.count": 1, "equipment.heater.power": "3 kW"})


def test_a_bush_in_a_lever_is_heated_with_it():
    both = {
        "parts.lever": plate_part(),
        "parts.ring": {"shape": "ring", "bore": "50 mm", "outer": "70 mm", "length": "40 mm"},
        "parts.shaft.diameter": "50 mm",
        "joints.seat.fit": "H7/p6",
        "joints.eye": {"outer": "lever", "inner": "ring", "fit": "H7/p6", "method": "press"},
        "equipment.press": {"type": "stand"},
        "equipment.levers": {"type": "storage"},
        "routes.lever": [{"at": "levers"}, {"at": "press"}],
        "routes.ring": [
            {"at": "rings"},
            {"at": "press", "join": "eye", "time": "1 s"},
            {"at": "heater"},
            {"at": "stand"},
        ],
    }
    capacity = 7800 * 470 * (LEVER_VOLUME + math.pi / 4 * (0.07**2 - 0.05**2) * 0.04)
    assert seat(both).treatments["heater"].capacity_in_effect == pytest.approx(capacity, rel=1e-3)
