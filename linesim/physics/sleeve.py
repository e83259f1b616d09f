"""Where a long sleeve grips first: its ends, its middle and the shaft as three masses (eq. 3.21).

Ends that grip first hold the sleeve at its hot length, and it is left stretched as it cools. The ends
lose heat through their faces as well, so they have to start hotter than the middle.
"""

import math
from dataclasses import dataclass
from functools import partial

import numpy as np
from scipy.integrate import solve_ivp
from scipy.optimize import brentq

from linesim.physics.contact import TwoMasses, gap_heat_transfer
from linesim.physics.network import Array
from linesim.physics.solids import RingSection

LONG = 2.0
"""A sleeve counts as long if its length is at least this many times its bore."""

_ENDS, _MIDDLE, _SHAFT = range(3)
_TIMES = 120
_PATH = 1.5
"""The distance from the middle to an end, in end lengths; with it an end lags as in a semi-infinite bar."""


@dataclass(frozen=True)
class Gripping:
    """From contact until the whole sleeve has gripped."""

    seconds: Array
    rises: Array
    """Three rows: ends, middle and shaft."""
    clearances: Array
    """Two rows: under the ends and under the middle."""
    ends_grip: float
    middle_grips: float


@dataclass(frozen=True)
class LongSleeve:
    """A sleeve whose middle meets the shaft at `rise`, with some clearance left."""

    masses: TwoMasses
    sleeve: RingSection
    heat_transfer: float
    interference: float
    rise: float
    shaft_rise: float = 0.0

    def gripping(self, overheat: float = 0.0) -> Gripping:
        """The temperature curves of the joint when the ends start `overheat` kelvin above the middle."""
        end_length = self._end_length(self.masses.grip_time(self.interference, self.rise, self.shaft_rise))
        hotter_grips = self.masses.grip_time(self.interference, self.rise + overheat, self.shaft_rise)
        solution = solve_ivp(
            lambda _, rises: self._warming(rises, end_length),
            (0, 2 * hotter_grips),
            np.array([self.rise + overheat, self.rise, self.shaft_rise]),
            events=[partial(self._clearance, zone) for zone in (_ENDS, _MIDDLE)],
            dense_output=True,
            method="LSODA",
            rtol=1e-8,
        )
        assert solution.t_events is not None
        assert solution.sol is not None
        ends, middle = (float(times.min(initial=solution.t[-1])) for times in solution.t_events)
        seconds = np.linspace(0, max(ends, middle), _TIMES)
        rises = solution.sol(seconds)
        return Gripping(seconds, rises, np.array([self._clearances(at) for at in rises.T]).T, ends, middle)

    def least_overheat(self) -> float | None:
        """Kelvin by which the ends must lead for the middle to grip first; None if no lead will do."""

        def lead(overheat: float) -> float:
            gripping = self.gripping(overheat)
            return gripping.ends_grip - gripping.middle_grips

        if lead(0) >= -1e-6:
            return 0.0
        most = self.rise - self.shaft_rise
        return brentq(lead, 0, most, xtol=1e-3) if lead(most) > 0 else None

    def _end_length(self, seconds: float) -> float:
        """How far along the sleeve its face's cooling is felt by the time it grips."""
        material = self.sleeve.material
        diffusivity = material.conductivity / (material.density * material.specific_heat)
        return min(math.sqrt(diffusivity * seconds), self.sleeve.width / 4)

    def _clearances(self, rises: Array) -> Array:
        openings = [self.masses.opening(rises[zone], rises[_SHAFT]) for zone in (_ENDS, _MIDDLE)]
        return np.array([opening - self.interference for opening in openings])

    def _clearance(self, zone: int, _seconds: float, rises: Array) -> float:
        return float(self._clearances(rises)[zone])

    def _warming(self, rises: Array, end_length: float) -> Array:
        sleeve, masses, zones = self.sleeve, self.masses, rises[:_SHAFT]
        shares = np.array([2 * end_length, sleeve.width - 2 * end_length]) / sleeve.width
        by_gap = masses.area * np.array([gap_heat_transfer(gap) for gap in self._clearances(rises)])
        to_shaft = shares * (masses.conductance or by_gap) * (zones - rises[_SHAFT])
        bare = shares * math.pi * sleeve.outer * sleeve.width + [2 * sleeve.face, 0]
        to_ends = 2 * sleeve.material.conductivity * sleeve.face / (_PATH * end_length) * np.diff(zones)[0]
        gains = [to_ends, -to_ends] - to_shaft - self.heat_transfer * bare * zones
        shaft_gain = to_shaft.sum() - masses.inner.loss * rises[_SHAFT]
        rates: Array = np.append(gains / (shares * sleeve.capacity), shaft_gain / masses.inner.capacity)
        return rates
