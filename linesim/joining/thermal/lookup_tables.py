"""Look-up tables that replace the solvers while a line runs.

They work on plain floats: for a single number, the overhead of NumPy is greater than the whole look-up.
"""

from bisect import bisect
from functools import lru_cache
from itertools import product
from math import exp, floor, log

import numpy as np
from numpy.typing import ArrayLike

from linesim.physics.contact import HORIZON, TwoMasses

_LEAST_GAP = 1e-8
"""An interference or a clearance under this counts as none."""


class Curve:
    """Linear interpolation between points, with linear extrapolation past both ends."""

    __slots__ = ("_edges", "_intercepts", "_slopes")

    def __init__(self, xs: ArrayLike, ys: ArrayLike) -> None:
        x, y = np.asarray(xs, dtype=float), np.asarray(ys, dtype=float)
        slopes = np.diff(y) / np.diff(x)
        self._edges: list[float] = x[1:-1].tolist()
        self._slopes: list[float] = slopes.tolist()
        self._intercepts: list[float] = (y[:-1] - slopes * x[:-1]).tolist()

    @classmethod
    def level(cls, y: float) -> "Curve":
        return cls((0, 1), (y, y))

    def at(self, x: float) -> float:
        piece = bisect(self._edges, x)
        return self._intercepts[piece] + self._slopes[piece] * x


class GripTimes:
    """Grip time by interference, clearance at contact, and the rise of the part that was not treated.

    Its logarithm is nearly linear in the logarithms of the first two, so a coarse grid is good to a few
    parts in a thousand. A line meets only a few dozen of the cells; each is solved when first met.
    """

    _CELLS_PER_E = 4.0
    _KELVIN_PER_CELL = 20.0
    _STEEPEST = 1.0
    """Over a cell in which the logarithm changes by more than this, the joint is close to never gripping."""

    def __init__(self, masses: TwoMasses, cooled: bool) -> None:
        self.masses = masses
        self._cooled = cooled
        self._nodes: dict[tuple[int, int, int], float] = {}
        self._cells: dict[tuple[int, int, int], tuple[float, ...]] = {}

    def seconds(self, interference: float, clearance: float, mate_rise: float) -> float:
        if interference < _LEAST_GAP or clearance < _LEAST_GAP:
            return 0.0
        x = log(interference) * self._CELLS_PER_E
        y = log(clearance) * self._CELLS_PER_E
        z = mate_rise / self._KELVIN_PER_CELL
        key = i, j, k = floor(x), floor(y), floor(z)
        cell = self._cells.get(key)
        if cell is None:
            cell = self._cells[key] = self._cell(i, j, k)
        if not cell:
            return self.solve(interference, clearance, mate_rise)
        x, y, z = x - i, y - j, z - k
        c, cz, cy, cyz, cx, cxz, cxy, cxyz = cell
        return exp(c + cz * z + (cy + cyz * z) * y + (cx + cxz * z + (cxy + cxyz * z) * y) * x)

    def solve(self, interference: float, clearance: float, mate_rise: float) -> float:
        """The grip time from the contact model itself. It is `HORIZON` for a joint that never grips."""
        masses, strain = self.masses, (interference + clearance) / self.masses.diameter
        outer, inner = masses.outer.material, masses.inner.material
        if self._cooled:
            rises = mate_rise, inner.rise_for(outer.strain(mate_rise) - strain)
        else:
            rises = outer.rise_for(inner.strain(mate_rise) + strain), mate_rise
        return min(masses.grip_time(interference, *rises), HORIZON)

    def _cell(self, i: int, j: int, k: int) -> tuple[float, ...]:
        """The coefficients of the trilinear form through the corners, or none if it is too inexact."""
        corners = [self._node(node) for node in product((i, i + 1), (j, j + 1), (k, k + 1))]
        if max(corners) - min(corners) > self._STEEPEST:
            return ()
        for bit in (1, 2, 4):
            corners = [value - corners[n - bit] if n & bit else value for n, value in enumerate(corners)]
        return tuple(corners)

    def _node(self, node: tuple[int, int, int]) -> float:
        if node not in self._nodes:
            interference, clearance = exp(node[0] / self._CELLS_PER_E), exp(node[1] / self._CELLS_PER_E)
            self._nodes[node] = log(self.solve(interference, clearance, node[2] * self._KELVIN_PER_CELL))
        return self._nodes[node]


grip_times = lru_cache(maxsize=128)(GripTimes)
"""One table for each pair of masses, so that the points of a sweep share what has been solved."""
