"""Dimension chains: machined links and the axial gaps of shrink fits add up to a closing dimension."""

import math
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from linesim.physics.axial_gap import SPREAD
from linesim.scenario import Scenario

_ROUNDING = 1e-12
"""Metres. A worst case that is designed to meet its limit exactly must not miss it in the last bit."""


@dataclass(frozen=True)
class Stack:
    """The tolerance stack-up of a chain: its closing dimension by worst case and by root sum of squares."""

    mean: float
    worst_case: tuple[float, float]
    root_sum_square: tuple[float, float]


def stack(scenario: Scenario, name: str, largest_gaps: Mapping[str, float]) -> Stack:
    """Sum a chain in which each joint's gap is one more link, running from 0 to its largest."""
    chain = scenario.chains[name]
    gaps = [largest_gaps[joint] for joint in chain.joints]
    mean = sum(link.sign * link.size for link in chain.links) + chain.gap_sign * sum(gaps) / 2
    tolerances = [*(link.tolerance for link in chain.links), *gaps]
    worst, likely = sum(tolerances) / 2, math.hypot(*tolerances) / 2
    return Stack(mean, (mean - worst, mean + worst), (mean - likely, mean + likely))


def draw_gap(largest: float, rng: np.random.Generator) -> float:
    """The gap that one sleeve leaves, which depends on where it happens to grip first."""
    return largest / 2 + _deviation(largest, rng)


def closing(scenario: Scenario, name: str, gaps: Mapping[str, float], rng: np.random.Generator) -> float:
    """One unit's closing dimension, from the gaps that its joints left and a draw of each link."""
    chain = scenario.chains[name]
    links = sum(link.sign * (link.size + _deviation(link.tolerance, rng)) for link in chain.links)
    return links + chain.gap_sign * sum(gaps[joint] for joint in chain.joints)


def within(scenario: Scenario, name: str, closing: float) -> bool:
    allowed = scenario.chains[name].closing
    return allowed.min - _ROUNDING <= closing <= allowed.max + _ROUNDING


def _deviation(tolerance: float, rng: np.random.Generator) -> float:
    """Draw a deviation from the middle of a tolerance: a normal distribution, truncated at its limits."""
    while abs(draw := rng.standard_normal()) > SPREAD / 2:
        pass
    return draw * tolerance / SPREAD
