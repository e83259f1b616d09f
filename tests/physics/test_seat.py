import pytest

from linesim.physics.coolants import COOLANTS, cooled_growth, cooled_share
from linesim.physics.materials import BUILT_IN, STEEL
from linesim.physics.seat import Seat
from linesim.physics.solids import RingSection, Solid

RING, SHAFT = Solid.ring(0.1, 0.14, 0.1, STEEL), Solid.ring(0, 0.1, 0.4, STEEL)


def test_pressing_the_reference_joint():
    seat = Seat(RING, SHAFT)
    assert seat.pressure(178e-6) == pytest.approx(91.5e6, abs=0.05e6)
    assert seat.stresses(178e-6)[0] == pytest.approx(337e6, abs=0.5e6)
    assert seat.force(178e-6, 0.15) == pytest.approx(431e3, abs=500)
    assert seat.elastic_limit == pytest.approx(178e-6 * 350 / 337, rel=2e-3)


def test_two_materials_and_a_hollow_shaft_follow_lame():
    seat = Seat(Solid.ring(0.1, 0.14, 0.1, BUILT_IN["bronze"]), Solid.ring(0.06, 0.1, 0.4, STEEL))
    outer = ((0.14**2 + 0.1**2) / (0.14**2 - 0.1**2) + 0.34) / 105e9
    inner = ((0.1**2 + 0.06**2) / (0.1**2 - 0.06**2) - 0.3) / 210e9
    pressure = 100e-6 / (0.1 * (outer + inner))
    assert seat.pressure(100e-6) == pytest.approx(pressure)
    assert seat.stresses(100e-6)[1] == pytest.approx(2 * pressure * 0.1**2 / (0.1**2 - 0.06**2))


def test_a_wheel_is_stiffer_than_its_hub_and_softer_than_a_full_disc():
    wheel = Solid((RingSection(0.1, 0.14, 0.1, STEEL), RingSection(0.14, 0.3, 0.03, STEEL)))
    hub, spoked, disc = (
        Seat(s, SHAFT).pressure(1e-4) for s in (RING, wheel, Solid.ring(0.1, 0.3, 0.1, STEEL))
    )
    assert 1.05 * hub < spoked < disc / 1.05


def test_the_shaft_in_liquid_nitrogen():
    nitrogen = COOLANTS["liquid_nitrogen"]
    fall = 20 - nitrogen.temperature
    assert -0.1 * STEEL.strain(-fall) == pytest.approx(183.6e-6)
    assert nitrogen.consumed(SHAFT.capacity * fall) == pytest.approx(12.5, abs=0.05)


@pytest.mark.parametrize("ratio", [0.25, 1, 30])
def test_eq_7_makes_heating_and_cooling_cost_the_same(ratio):
    cooled = cooled_growth(200, cooled_share(ratio), 1000, 1000)
    assert cooled * ratio == pytest.approx(200 - cooled)


@pytest.mark.parametrize(("ratio", "cooled"), [(30, 50), (0.5, 120)])
def test_the_cheapest_split_uses_the_cheaper_means_up_to_its_limit(ratio, cooled):
    assert cooled_growth(200, cooled_share(ratio, cheapest=True), 150, 120) == cooled
