import math

import numpy as np
import pytest
from scipy.integrate import solve_ivp

from linesim.physics import heating
from linesim.physics.blocks import block_model, blocks_of
from linesim.physics.heaters import SKIN_DEPTH, reactive_share
from linesim.physics.materials import STEEL
from linesim.physics.network import Annulus, Network
from linesim.physics.seat import din7190_clearance, standard_clearance
from linesim.physics.solids import RingSection, Solid

RING = Solid.ring(0.1, 0.14, 0.1, STEEL)
N_MAX_RISE = 278e-6 / (11.5e-6 * 0.1)


def wheel(*sections):
    """From (bore, outer, width) triples."""
    return Solid(tuple(RingSection(*section, STEEL) for section in sections))


WHEEL = wheel((0.1, 0.16, 0.1), (0.16, 0.34, 0.03), (0.34, 0.4, 0.08))


def time_to(history, blocks, rise):
    return np.interp(rise, blocks.seat_rise(history.states), history.seconds)


def no_limit(blocks):
    return heating.HeatingLimits(blocks, np.full(len(blocks.points), 5000.0))


def test_the_reference_ring():
    assert (RING.mass, RING.capacity, RING.surface) == pytest.approx((5.881, 2764, 0.09048), rel=1e-4)


def test_a_wheel_shows_the_air_its_faces_and_its_steps():
    faces = 2 * math.pi / 4 * (0.4**2 - 0.1**2)
    cylinders = math.pi * (0.1 * 0.1 + 0.16 * 0.07 + 0.34 * 0.05 + 0.4 * 0.08)
    assert WHEEL.surface == pytest.approx(faces + cylinders)
    assert block_model(blocks_of(WHEEL)).surface.sum() == pytest.approx(faces + cylinders)


def test_the_first_ring_of_table_2_1():
    rise = heating.required_rise(33e-6, standard_clearance(0.045), 0.045, STEEL.expansion)
    assert rise == pytest.approx(193.4, abs=0.05)
    assert 35.76e3 / (Solid.ring(0.045, 0.0675, 0.025, STEEL).capacity * rise) == pytest.approx(
        1.015, abs=0.002
    )


def test_the_two_rules_for_the_clearance():
    assert (standard_clearance(0.4), din7190_clearance(0.4)) == pytest.approx((200e-6, 400e-6))


@pytest.mark.parametrize(
    ("interference", "kilojoules", "share"),
    [(178, 668.2, 1), (124, 538.4, 0.70), (137.5, 570.9, 0.77), (97, 473.5, 0.54), (70, 408.6, 0.39)],
)
def test_the_heat_for_each_strategy(interference, kilojoules, share):
    def heat(interference, clearance):
        return RING.capacity * heating.required_rise(interference * 1e-6, clearance, 0.1, STEEL.expansion)

    assert heat(interference, 100e-6) / 1e3 == pytest.approx(kilojoules, abs=0.06)
    assert heat(interference, 0) / heat(178, 0) == pytest.approx(share, abs=0.005)


def test_one_block_takes_the_time_of_the_closed_form():
    blocks = block_model(blocks_of(RING, 1))
    history = heating.powered(Network(blocks, 15), 1400 * blocks.evenly(), no_limit(blocks))
    assert time_to(history, blocks, N_MAX_RISE) == pytest.approx(543.8, abs=0.1)


def test_one_block_in_an_oven_takes_the_time_of_the_closed_form():
    blocks = block_model(blocks_of(RING, 1))
    assert time_to(heating.immersed(Network(blocks, 30), 280), blocks, N_MAX_RISE) == pytest.approx(
        2027, abs=1
    )


def test_a_weak_source_levels_off_where_the_air_takes_all_its_power():
    blocks = block_model(blocks_of(RING, 1))
    history = heating.powered(Network(blocks, 15), 210 * blocks.evenly(), no_limit(blocks))
    assert history.states[-1, 0] == pytest.approx(210 / (15 * 0.09048), rel=1e-3)


def test_the_specific_power_for_a_disc():
    assert heating.disc_specific_power(0.3e-3, 600, 0.1, 0.02, 20, STEEL) == pytest.approx(1.869e6, abs=500)


def test_a_thin_disc_on_the_block_model_grows_as_hashyn_and_hlad_say():
    # So wide that its edges, which the formula takes as insulated, hardly count.
    disc = Solid.ring(0.1, 10.0, 0.02, STEEL)
    blocks = block_model(blocks_of(disc))
    profile = Network(blocks, 20).heated(1.869e6 * disc.volume * blocks.evenly(), 600)
    assert 11.5e-6 * 0.1 * blocks.seat_rise(profile) == pytest.approx(0.3e-3, rel=1e-3)


def radial_equation(solid, heat_transfer, source, seconds, cells):
    """The heat equation on an even grid, by an implicit integrator; `source` is W/m³ by radius."""
    edges = np.linspace(solid.hub.bore / 2, solid.rim.outer / 2, cells + 1)
    radius, step = (edges[1:] + edges[:-1]) / 2, edges[1] - edges[0]
    width = np.array([next(s.width for s in solid.sections if 2 * r < s.outer) for r in radius])
    volume = 2 * np.pi * radius * step * width
    area, jump = 4 * np.pi * radius * step, np.diff([0, *width, 0])
    area += 2 * np.pi * (edges[:-1] * np.maximum(jump[:-1], 0) + edges[1:] * np.maximum(-jump[1:], 0))
    links = 46 * 2 * np.pi * edges[1:-1] / step * 2 / (1 / width[1:] + 1 / width[:-1])

    def rate(_, rise):
        inflow = np.diff([0, *(links * np.diff(rise)), 0])
        return (inflow + source(radius) * volume - heat_transfer * area * rise) / (7800 * 470 * volume)

    solution = solve_ivp(rate, (0, seconds), np.zeros(cells), "LSODA", rtol=1e-7, atol=1e-7, lband=1, uband=1)
    return radius, solution.y[:, -1]


@pytest.mark.parametrize(
    ("solid", "skin", "cells"),
    [(RING, (0.064, 0.07), 400), (RING, (0.05, 0.056), 400), (WHEEL, (0.05, 0.056), 1200)],
)
def test_the_blocks_agree_with_an_independent_integration_and_converge(solid, skin, cells):
    density = 7000 / (math.pi * (skin[1] ** 2 - skin[0] ** 2) * 0.1)
    radius, exact = radial_equation(solid, 15, lambda r: density * (r > skin[0]) * (r < skin[1]), 90, cells)

    def error(per_section):
        rings = blocks_of(solid, per_section)
        blocks = block_model(rings, [Annulus(2 * skin[0], 2 * skin[1])])
        profile = Network(blocks, 15).heated(7000 * blocks.zones[0], 90)
        middles = np.array([(ring.bore + ring.outer) / 4 for ring in rings])
        inside = (middles > radius[0]) & (middles < radius[-1])
        return np.abs(profile - np.interp(middles, radius, exact))[inside].max() / exact.max()

    coarse, usual, fine = error(8), error(16), error(32)
    assert usual < 0.004
    assert usual < coarse / 2.5
    assert fine < usual / 2.5


def test_a_part_left_alone_keeps_its_heat_and_evens_out():
    blocks = block_model(blocks_of(WHEEL), WHEEL.bands)
    network = Network(blocks, 0)
    later = network.left(network.heated(5000 * blocks.zones[0], 100), 1e5)
    assert later == pytest.approx(np.full(48, 5e5 / WHEEL.capacity), rel=1e-6)


def test_a_strong_heater_falls_back_to_a_constant_surface_temperature():
    blocks = block_model(blocks_of(RING), [Annulus(0.14 - 2 * SKIN_DEPTH, 0.14)])
    power = 70e3 * blocks.zones[0]
    history = heating.powered(Network(blocks, 0), power, heating.HeatingLimits(blocks, np.full(16, 330.0)))
    held = history.seconds > history.full_power_until * 1.05
    assert history.states.max() <= 330 + 1e-6
    assert history.states[held].max(axis=1) == pytest.approx(330, abs=0.01)
    assert time_to(history, blocks, 300) > 1.2 * RING.capacity * 300 / 70e3
    assert history.supplied == pytest.approx(history.states @ blocks.capacity)


def test_the_least_loss_control_lowers_coil_losses_and_saves_almost_no_energy():
    blocks, rate, seconds = block_model(blocks_of(RING, 1)), 15 * 0.09048 / 2764, 1500.0
    history = heating.powered(Network(blocks, 15), np.array([1000.0]), no_limit(blocks), least_loss=True)
    rise, supplied = (
        np.interp(seconds, history.seconds, y) for y in (history.states[:, 0], history.supplied)
    )
    assert rise == pytest.approx(1000 / 2764 * -math.expm1(-2 * rate * seconds) / (2 * rate), rel=1e-3)
    steady = rise * 2764 * rate / -math.expm1(-rate * seconds)
    assert 1000**2 * -math.expm1(-2 * rate * seconds) / (2 * rate) < 0.97 * steady**2 * seconds
    assert supplied == pytest.approx(steady * seconds, rel=0.05)


def test_a_furnace_short_of_power_heats_at_that_power():
    blocks = block_model(blocks_of(RING))
    history = heating.immersed(Network(blocks, 300), 280, power=500)
    assert time_to(history, blocks, 200) == pytest.approx(RING.capacity * 200 / 500, rel=1e-4)


def test_reactive_energy_is_tan_phi():
    assert (reactive_share(0.5), reactive_share(1)) == pytest.approx((math.sqrt(3), 0))
