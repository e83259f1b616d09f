"""How hot or cold a joint's parts must be: the clearance, its sharing between them, and the overheat."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from linesim.joining.thermal.joint_parts import JointParts
from linesim.joining.thermal.lookup_tables import Curve
from linesim.physics.contact import TwoMasses
from linesim.physics.coolants import COOLANTS, cooled_growth
from linesim.physics.seat import din7190_clearance, standard_clearance
from linesim.scenario.parsing.units import JOULES_PER_KWH
from linesim.scenario.schema.costs import Costs
from linesim.scenario.schema.joints import COOLING_METHODS, HEATING_METHODS, GripTime, Joint


@dataclass(frozen=True)
class SetPoints:
    """The rises with which the parts must leave their heater and cooler, whether or not they can."""

    masses: TwoMasses
    clearance: Curve
    """The clearance as a function of the interference that the joint is set for."""
    method: str
    cooled_share: float = 0.0
    overheat: float = 1.0
    overcool: float = 1.0
    """Both are the rise on leaving the equipment, divided by the rise at contact."""
    outer_aid: float = 0.0
    inner_aid: float = 0.0
    """By so much the rise on leaving can be lower, for air on the way that is warmer than the shop's."""
    hottest: float = math.inf
    coldest: float = -math.inf
    """The extreme rises that the combined method may use."""

    def growth(self, design: float) -> float:
        """By how much the bore must open against the seat at contact."""
        return design + self.clearance.at(design)

    def at_contact(self, design: float, mate_rise: float = 0.0) -> tuple[float, float]:
        """The outer and the inner part's rises as they meet. `mate_rise` is that of a warm inner part."""
        outer, inner = self.outer(design, mate_rise) + self.outer_aid, self.inner(design) + self.inner_aid
        return outer / self.overheat, inner / self.overcool

    def outer(self, design: float, mate_rise: float = 0.0) -> float:
        if self.method not in HEATING_METHODS:
            return 0.0
        masses, growth = self.masses, self.growth(design)
        if self.method == "combined":
            growth -= self._cooled(growth)
        elif mate_rise:
            growth += masses.diameter * masses.inner.material.strain(mate_rise)
        return growth / (masses.diameter * masses.outer.material.expansion) * self.overheat - self.outer_aid

    def inner(self, design: float, mate_rise: float = 0.0) -> float:
        if self.method not in COOLING_METHODS:
            return 0.0
        masses, growth = self.masses, self.growth(design)
        if self.method == "combined":
            growth = self._cooled(growth)
        elif mate_rise:
            growth -= masses.diameter * masses.outer.material.strain(mate_rise)
        return (
            -growth / (masses.diameter * masses.inner.material.contraction) * self.overcool - self.inner_aid
        )

    @property
    def most_heated(self) -> float:
        """The growth of the bore that is left at contact, from the hottest start."""
        return self.masses.opening((self.hottest + self.outer_aid) / self.overheat, 0.0)

    @property
    def most_cooled(self) -> float:
        return self.masses.opening(0.0, (self.coldest + self.inner_aid) / self.overcool)

    def _cooled(self, growth: float) -> float:
        return cooled_growth(growth, self.cooled_share, self.most_heated, self.most_cooled)


def joining_clearance(
    settings: Joint, masses: TwoMasses, designs: tuple[float, float], cooled_share: float = 0.0
) -> Curve:
    """The clearance for each interference from the least to the greatest of `designs`."""
    rule = settings.clearance
    if isinstance(rule, GripTime):
        return _clearance_to_grip_in(rule.grip_time, masses, designs, cooled_share)
    if isinstance(rule, str):
        return Curve.level((standard_clearance if rule == "standard" else din7190_clearance)(masses.diameter))
    return Curve.level(rule)


def prices(costs: Costs, medium: str) -> tuple[float | None, float | None]:
    """The price of a joule from the grid, as a mean over the week, and of a kilogram of the coolant."""
    tariff = costs.mean_tariff
    per_kg = costs.nitrogen_per_kg if medium == "liquid_nitrogen" else costs.dry_ice_per_kg
    return None if tariff is None else tariff / JOULES_PER_KWH, per_kg


def cost_ratio(parts: JointParts, efficiency: float, medium: str, costs: Costs) -> float | None:
    """The cost of a micrometre by cooling, divided by that by heating. None if a price is not given."""
    per_joule, per_kg = prices(costs, medium)
    if per_joule is None or per_kg is None:
        return None
    heat = parts.outer.solid.capacity / parts.masses.outer.material.expansion
    cold = parts.inner.solid.capacity / parts.masses.inner.material.contraction
    heating, cooling = per_joule * heat / efficiency, per_kg * COOLANTS[medium].consumed(cold)
    if not heating:
        return math.inf if cooling else 1.0
    return cooling / heating


def least_that(works: Callable[[float], bool], low: float, high: float) -> float:
    """The least value between two positive ones that `works`, to a part in ten thousand; else `high`."""
    while high > low * 1.0001:
        middle = math.sqrt(low * high)
        low, high = (low, middle) if works(middle) else (middle, high)
    return high


@lru_cache(maxsize=128)
def _clearance_to_grip_in(
    seconds: float, masses: TwoMasses, designs: tuple[float, float], cooled_share: float
) -> Curve:
    def clearance(interference: float) -> float:
        def lasts(clearance: float) -> bool:
            strain = (interference + clearance) / masses.diameter
            outer = masses.outer.material.rise_for(strain * (1 - cooled_share))
            inner = masses.inner.material.rise_for(-strain * cooled_share)
            return masses.grip_time(interference, outer, inner) >= seconds

        return least_that(lasts, masses.diameter * 1e-7, masses.diameter / 10)

    # A pair with almost no interference would grip late with any clearance.
    least, most = (max(design, masses.diameter * 1e-5) for design in designs)
    if most < 1.001 * least:
        return Curve.level(clearance(most))
    points = np.linspace(least, most, 5).tolist()
    clearances = [clearance(point) for point in points]
    return Curve([0.0, *points], [clearances[0], *clearances])
