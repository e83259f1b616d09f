"""Dimension chains: machined links and the axial gaps of shrink fits add up to a closing dimension."""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    import numpy as np

    from linesim.scenario import Scenario

_SIGMAS = 3.0
"""A link's ±tolerance in standard deviations."""


@dataclass(frozen=True)
class Stack:
    """Where a chain's closing dimension lies, by the two classical sums."""

    mean: float
    worst_case: tuple[float, float]
    root_sum_square: tuple[float, float]


def stack(scenario: Scenario, name: str, largest_gaps: Mapping[str, float]) -> Stack:
    """Sum a chain in which each joint's gap is one more link, running from 0 to its largest."""
    chain = scenario.chains[name]
    half_gaps = [largest_gaps[joint] / 2 for joint in chain.joints]
    mean = sum(link.sign * link.size for link in chain.links) + chain.gap_sign * sum(half_gaps)
    tolerances = [*(link.tolerance for link in chain.links), *half_gaps]
    worst, likely = sum(tolerances), math.hypot(*tolerances)
    return Stack(mean, (mean - worst, mean + worst), (mean - likely, mean + likely))


def closing(scenario: Scenario, name: str, gaps: Mapping[str, float], rng: np.random.Generator) -> float:
    """One unit's closing dimension, from the gaps that its joints left and a draw of each link."""
    chain = scenario.chains[name]
    links = sum(link.sign * (link.size + _deviation(link.tolerance, rng)) for link in chain.links)
    return links + chain.gap_sign * sum(gaps[joint] for joint in chain.joints)


def within(scenario: Scenario, name: str, closing: float) -> bool:
    allowed = scenario.chains[name].closing
    return allowed.min <= closing <= allowed.max


def _deviation(tolerance: float, rng: np.random.Generator) -> float:
    """Normal, cut at the tolerance: inspection has taken out the parts beyond it."""
    while abs(draw := rng.standard_normal()) > _SIGMAS:
        pass
    return draw * tolerance / _SIGMAS
