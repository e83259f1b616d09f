import math

import pytest
from scipy.integrate import solve_ivp

from linesim.physics.contact import Mass, State, TwoMasses, gap_heat_transfer
from linesim.physics.materials import BUILT_IN, STEEL
from linesim.physics.solids import Solid

AREA = math.pi * 0.1 * 0.1
SEAT_OF_SHAFT = 7800 * 470 * math.pi / 4 * 0.1**2 * 0.1
REFERENCE = TwoMasses(Mass(2764.1, 0, STEEL), Mass(SEAT_OF_SHAFT, 0, STEEL), 0.1, AREA)
TABLE_3_2 = [(360, 15), (270, 16.6), (180, 20), (100, 28), (50, 45)]


@pytest.mark.parametrize(("difference", "printed"), TABLE_3_2)
def test_the_default_conductance_follows_table_3_2(difference, printed):
    assert 10.1 + 1750 / difference == pytest.approx(printed, rel=0.015)
    clearance = 11.5e-6 * 0.1 * difference - 60e-6
    assert gap_heat_transfer(clearance) * math.pi * 0.1 * 0.11 == pytest.approx(printed, rel=0.07)


@pytest.mark.parametrize(("rise", "seconds"), [(194.8, 28.8), (241.7, 43.8)])
def test_the_reference_joint_grips(rise, seconds):
    assert REFERENCE.grip_time(124e-6, rise, 0) == pytest.approx(seconds, abs=0.07)


def test_with_a_given_conductance_the_difference_decays_exponentially():
    masses = TwoMasses(REFERENCE.outer, REFERENCE.inner, 0.1, AREA, conductance=5)
    exact = math.log(230 / 124) / (5 / 2764.1 + 5 / SEAT_OF_SHAFT)
    assert masses.grip_time(124e-6, 200, 0) == pytest.approx(exact, rel=1e-3)


def test_a_tyre_cools_on_its_centre_as_in_table_3_3():
    masses = TwoMasses(Mass(177e3, 64.6, STEEL), Mass(168e3, 75, STEEL), 1.0, 1.0)
    state, differences = State(0, 293, 0), {}
    for second in range(1, 1101):
        state = masses.stepped(state, 1, 198 - 0.49 * (state.outer - state.inner))
        differences[second] = state.outer - state.inner
    assert [differences[t] for t in (373, 746, 1100)] == pytest.approx([179.7, 89.1, 40.8], abs=0.15)


def test_the_bronze_liner_closes_in_209_s_where_288_were_measured():
    liner = Solid.ring(0.182, 0.21, 1.52, BUILT_IN["bronze"])
    shaft = 7800 * 450 * math.pi / 4 * 0.182**2 * 1.52
    outside, seat = math.pi * 0.21 * 1.52, math.pi * 0.182 * 1.52
    masses = TwoMasses(
        Mass(liner.capacity, 40 * outside, STEEL), Mass(shaft, 0, STEEL), 0.182, seat, 60 * seat
    )
    assert masses.grip_time(masses.opening(66, 0), 112, 0) == pytest.approx(209, abs=1)


def integrated(masses, interference, start, power, clearance):
    """The same two equations by SciPy, until this clearance."""

    def gap(_, rises):
        return masses.opening(*rises) - interference - clearance

    def rates(_, rises):
        flow = masses.area * gap_heat_transfer(masses.opening(*rises) - interference) * (rises[0] - rises[1])
        outer, inner = masses.outer, masses.inner
        return (power - flow - outer.loss * rises[0]) / outer.capacity, (
            flow - inner.loss * rises[1]
        ) / inner.capacity

    gap.terminal = True
    solution = solve_ivp(rates, (0, 1e5), start, events=gap, rtol=1e-8, atol=1e-8)
    return solution.t[-1], *solution.y[:, -1]


@pytest.mark.parametrize("rises", [(200, 0), (200, 60), (0, -190), (90, -100)])
def test_unlike_materials_in_air_agree_with_an_independent_integration(rises):
    masses = TwoMasses(Mass(2500, 1.2, BUILT_IN["bronze"]), Mass(2900, 0.3, STEEL), 0.1, AREA)
    assert masses.grip_time(90e-6, *rises) == pytest.approx(
        integrated(masses, 90e-6, rises, 0, 0)[0], rel=3e-3
    )


def test_parts_that_stay_hot_and_expand_differently_never_grip():
    masses = TwoMasses(Mass(9000, 0, BUILT_IN["aluminium"]), Mass(900, 0, STEEL), 0.1, AREA)
    assert masses.grip_time(20e-6, 100, 0) == math.inf


def test_dismantling_agrees_with_an_independent_integration():
    state, free = REFERENCE.dismantling(124e-6, 50e-6, 0, 28e3, 330)
    assert free
    assert state == pytest.approx(integrated(REFERENCE, 124e-6, (0, 0), 28e3, 50e-6), rel=2e-3)


def test_a_weak_heater_warms_the_shaft_and_never_opens_the_joint():
    # In full contact the difference levels off at W·C₂/((C₁ + C₂)·λ₁₂) = 87 K, and the joint needs 108 K.
    state, free = REFERENCE.dismantling(124e-6, 50e-6, 0, 7e3, 330)
    assert not free
    assert state.outer == pytest.approx(330)
    assert state.outer - state.inner == pytest.approx(87, abs=1)


def test_a_part_that_is_pulled_off_later_is_opened_further():
    state, free = REFERENCE.dismantling(124e-6, 50e-6, 0, 28e3, 330, transit=10)
    assert free
    assert integrated(REFERENCE, 124e-6, state[1:], 0, 50e-6)[0] == pytest.approx(10, rel=0.01)
