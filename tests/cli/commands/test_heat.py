import json

import pytest

from linesim.cli import main
from tests.support.rings import CAPACITY, PULLED, RISE, furnace, ring_line
from tests.support.shapes import HUB_LINE, LEVER_LINE, WHEEL_LINE


@pytest.fixture
def heat(tmp_path, capsys):
    def run(changes, *flags, status=0):
        (tmp_path / "line.yaml").write_text(ring_line(*changes).text, encoding="utf-8")
        assert main(["heat", str(tmp_path / "line.yaml"), "--json", *flags]) == status
        printed = capsys.readouterr()
        return printed.err if status else json.loads(printed.out)

    return run


def test_a_part_is_heated_until_its_smallest_growth_is_enough(heat):
    found = heat([LEVER_LINE])
    assert (found["time_s"], found["energy_kj"]) == pytest.approx((63.3, 221.6), rel=0.005)
    assert found["growth_um"]["min"] == pytest.approx(120, abs=0.1)
    assert found["zones"] == [{"from_mm": pytest.approx(70), "to_mm": 120, "share": 1, "power_kw": 3.5}]
    assert found["warnings"] == []


def test_a_given_time_passes_the_limits_and_says_so_while_the_controller_keeps_them(heat):
    timed, controlled = heat([WHEEL_LINE], "--time", "150s"), heat([WHEEL_LINE])
    assert timed["peak_stress_mpa"] == pytest.approx(477, rel=0.03)
    assert "passes its yield strength of 350 MPa" in timed["warnings"][0]
    assert (controlled["peak_stress_mpa"], controlled["held_back"]) == (pytest.approx(350, abs=1), True)
    assert controlled["warnings"] == []


def test_the_best_pattern_for_a_time_sets_its_own_power(heat):
    found = heat([WHEEL_LINE, {"equipment.heater.zones": "optimal"}], "--time", "150s")
    assert found["energy_kj"] == pytest.approx(7266, rel=0.015)
    assert found["energy_kj"] == pytest.approx(found["patterns"]["best"]["energy_kj"])
    assert 'and "heater" has 35 kW' in found["warnings"][0]


def test_a_flanged_hub_is_best_heated_evenly_and_its_mean_growth_misleads(heat):
    found = heat([HUB_LINE], "--time", "90s")
    assert found["patterns"]["even_is_best"]
    assert "is misleading" in found["warnings"][0]


@pytest.mark.parametrize(
    ("equipment", "seconds"),
    [
        (furnace(temperature="300 C", heat_transfer="30 W/m2K"), 2027),
        (furnace(specific_power="2 MW/m3"), 7800 * 470 * RISE / 2e6),
    ],
)
def test_a_ring_in_a_furnace_takes_the_time_of_the_closed_form(heat, equipment, seconds):
    found = heat([equipment, {"materials.steel.conductivity": "1e4 W/mK"}])
    assert (found["time_s"], found["energy_kj"]) == pytest.approx((seconds, CAPACITY * RISE / 1e3), rel=0.002)


def test_a_joint_that_is_taken_apart_has_its_shaft_in_the_bore(heat):
    found = heat([PULLED, {"joints.seat.fit": "H7/s6"}])
    assert found["growth_um"]["min"] == pytest.approx(93 + 50, abs=0.5)
    assert found["energy_kj"] > 1.03 * CAPACITY * 143 / 1.15 / 0.7 / 1e3


def test_a_heater_that_never_opens_the_bore_is_refused(heat):
    weak = {"shop.heat_transfer": "15 W/m2K", "equipment.heater.power": "100 W"}
    assert "gets no further than" in heat([LEVER_LINE, weak], status=2)
