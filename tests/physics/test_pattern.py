from dataclasses import replace

import numpy as np
import pytest
from scipy.integrate import solve_ivp

from linesim.physics.blocks import Blocks, Network
from linesim.physics.heating import HeatingLimits, powered
from linesim.physics.materials import STEEL
from linesim.physics.pattern import best_pattern, steady_pattern, zone_shares
from linesim.physics.solids import RingSection, Solid
from linesim.physics.stress import ThermalStress

POWER, GROWTH = 40e3, 0.33e-3


def wheel(material=STEEL):
    rings = ((0.19, 0.29, 0.19), (0.29, 0.8, 0.03), (0.8, 0.95, 0.13))
    return Network(Blocks(Solid(tuple(RingSection(*ring, material) for ring in rings)), 8), 15)


def run_forward(network, shares):
    """Seconds, hottest block and greatest stress until the bore is open, by step-wise integration."""
    stress, capacity = ThermalStress(network.blocks), network.blocks.capacity
    rates = network.conductances / capacity[:, None]

    def opened(_, rises):
        return stress.growth @ rises - GROWTH

    opened.terminal = True
    path = solve_ivp(
        lambda _, rises: rates @ rises + POWER * shares / capacity,
        (0, 1e4),
        np.zeros(len(capacity)),
        method="Radau",
        jac=rates,
        events=opened,
        rtol=1e-6,
    )
    return path.t[-1], path.y.max(), stress.equivalent(path.y.T).max()


@pytest.mark.parametrize(("strength", "hottest"), [(350e6, 330), (150e6, 330), (900e6, 170)])
def test_the_pattern_run_forward_meets_its_limits_and_beats_even_heating(strength, hottest):
    network = wheel(replace(STEEL, yield_strength=strength))
    shares = best_pattern(network, POWER, GROWTH, np.full(24, hottest))
    seconds, rise, stress = run_forward(network, shares)
    assert shares.sum() == pytest.approx(1)
    assert rise <= hottest
    assert stress <= strength
    assert seconds < 0.8 * run_forward(network, network.blocks.evenly())[0]


def test_no_split_on_a_grid_is_quicker_within_the_limits():
    network = wheel(replace(STEEL, yield_strength=150e6))
    blocks, stress, times = network.blocks, ThermalStress(network.blocks), np.arange(1.0, 900)
    within = blocks.capacity / zone_shares(blocks, blocks.capacity)[blocks.section]
    quickest = np.inf
    for hub, web in ((a, b) for a in range(4, 21) for b in range(21 - a)):
        split = np.array([hub, web, 20 - hub - web]) / 20
        profiles = network.heated(POWER * split[blocks.section] * within, times)
        end = np.searchsorted(profiles @ stress.growth, GROWTH)
        if end < len(times) and stress.equivalent(profiles[: end + 1]).max() <= 0.99 * 150e6:
            quickest = min(quickest, times[end])
    seconds = run_forward(network, best_pattern(network, POWER, GROWTH, np.full(24, 330)))[0]
    assert 0.85 * quickest < seconds <= quickest


def test_a_strong_wheel_is_heated_at_the_hub_alone():
    network = wheel(replace(STEEL, yield_strength=2e9))
    shares = best_pattern(network, POWER, GROWTH, np.full(24, 600))
    assert zone_shares(network.blocks, shares) == pytest.approx([1, 0, 0], abs=1e-6)


def test_no_pattern_opens_a_bore_that_the_temperature_limit_forbids():
    assert best_pattern(wheel(), POWER, GROWTH, np.full(24, 120)) is None


def test_where_the_controller_makes_the_hub_alone_cheaper_and_still_quick_that_is_the_best_pattern():
    network, limit, power, growth = wheel(), np.full(24, 330), 90e3, 0.388e-3
    stress = ThermalStress(network.blocks)

    def energy(shares):
        history = powered(network, power * shares, HeatingLimits(limit, stress))
        return np.interp(growth, history.profiles @ stress.growth, history.supplied)

    best, steady = (find(network, power, growth, limit) for find in (best_pattern, steady_pattern))
    assert energy(best) <= energy(network.blocks.hub()) * (1 + 1e-9) < 0.9 * energy(steady)
