from dataclasses import replace

import numpy as np
import pytest

from linesim.physics.heating import HeatingLimits, powered
from linesim.physics.materials import STEEL
from linesim.physics.network import Network
from linesim.physics.pattern import best_pattern, least_powers, steady_pattern
from linesim.physics.shapes.reduction import reduced
from linesim.physics.solids import Solid
from tests.support.shapes import DISHED_WHEEL, revolved

RISE = 240e-6 / (11.5e-6 * 0.19)


def wheel(strength=350e6, hottest=330):
    shape = revolved(DISHED_WHEEL, replace(STEEL, yield_strength=strength))
    model = reduced(shape, Solid.shaped(shape).bands).model
    return Network(model, 0), HeatingLimits(model, np.full(len(model.points), float(hottest)))


def test_the_least_energy_in_a_given_time_is_that_of_an_independent_calculation():
    powers = least_powers(*wheel(), RISE, 150, margin=1.0)
    assert powers == pytest.approx([29.8e3, 18.7e3, 0], abs=0.8e3)
    assert powers.sum() * 150 == pytest.approx(7266e3, rel=0.015)


@pytest.mark.parametrize(("strength", "hottest"), [(350e6, 330), (150e6, 330), (900e6, 150)])
def test_no_split_on_a_grid_is_quicker_within_the_limits(strength, hottest):
    network, limits = wheel(strength, hottest)
    model, times = network.model, np.arange(2.0, 420, 2)

    def seconds(shares, margin):
        states = network.heated(40e3 * shares @ model.zones, times)
        end = np.searchsorted(model.seat_rise(states), RISE)
        is_within = end < len(times) and model.stresses(states[end - 1]).max() <= margin * strength
        return times[end] if is_within and model.rises(states[end - 1]).max() <= margin * hottest else np.inf

    grid = (np.array([hub, web, 20 - hub - web]) / 20 for hub in range(4, 21) for web in range(21 - hub))
    quickest = min(seconds(shares, 0.98) for shares in grid)
    assert 0.85 * quickest < seconds(steady_pattern(network, limits, 40e3, RISE), 1.0) <= quickest


def test_a_strong_wheel_is_heated_at_the_hub_alone():
    assert best_pattern(*wheel(2e9, 600), 40e3, RISE) == pytest.approx([1, 0, 0], abs=1e-6)


def test_no_pattern_opens_a_bore_that_the_temperature_limit_forbids():
    assert best_pattern(*wheel(hottest=80), 40e3, RISE) is None


def test_a_hub_heated_alone_is_held_to_its_yield_strength():
    network, limits = wheel(200e6)
    history = powered(network, 35e3 * network.model.zones[0], limits)
    assert network.model.stresses(history.states).max() == pytest.approx(200e6, rel=1e-3)
    assert history.full_power_until < 150 * 200 / 477
