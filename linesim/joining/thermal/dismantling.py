"""Taking a joint apart by heat: two masses for a ring, and the elements with their shaft for a real shape."""

from functools import lru_cache
from itertools import product
from math import floor
from typing import NamedTuple

import numpy as np

from linesim.joining.thermal.part_models import HeatedPart, Spread, bands_of, elements, limits
from linesim.physics.contact import TwoMasses
from linesim.physics.heating import History, powered
from linesim.physics.network import Network
from linesim.physics.pattern import steady_pattern
from linesim.physics.shapes.seated import seated


class Dismantling(NamedTuple):
    """How the heating of an assembled joint ends."""

    seconds: float
    energy: float
    """Joules from the grid."""
    outer: float
    inner: float
    """`outer` and `inner` are the rises of the two parts."""
    free: bool


class SeatedPart(NamedTuple):
    """An outer part with a real shape, and where the heater's power goes."""

    part: HeatedPart
    spread: Spread | None
    """None for the best pattern."""
    tightest: float
    """The interference that the best pattern is made for."""


class DismantlingModel(NamedTuple):
    """The conditions under which a heater must take a joint apart."""

    masses: TwoMasses
    clearance: float
    """The clearance that must remain when the part is pulled off."""
    transit: float
    """Seconds from the heater until then."""
    limit: float
    """The outer part's greatest rise."""
    shaped: SeatedPart | None = None

    def solve(self, power: float, efficiency: float, interference: float, start: float) -> Dismantling:
        if self.shaped:
            return _on_elements(self, self.shaped, power * efficiency, efficiency, interference, start)
        state, free = self.masses.dismantling(
            interference, self.clearance, start, power * efficiency, self.limit, self.transit
        )
        return Dismantling(state.seconds, state.seconds * power, state.outer, state.inner, free)


def _on_elements(
    model: DismantlingModel,
    shaped: SeatedPart,
    watts: float,
    efficiency: float,
    interference: float,
    start: float,
) -> Dismantling:
    """A part that does not come free is heated until its bore has opened nearly as far as it ever will."""
    network, history = _heated_in_place(model.masses, model.clearance, shaped, watts, start)
    wanted = (interference + model.clearance) / shaped.part.growth_per_kelvin
    opened = np.maximum.accumulate(network.model.seat_rise(network.left(history.states, model.transit)))
    is_free = bool(opened[-1] >= wanted)
    reached = wanted if is_free else opened[0] + 0.99 * (opened[-1] - opened[0])
    shaft, ratio = (
        history.states[:, -1],
        model.masses.inner.material.expansion / model.masses.outer.material.expansion,
    )
    bore = network.model.seat_rise(history.states) + ratio * shaft
    gaining = np.append(True, np.diff(opened) > 0)
    columns = history.seconds, history.supplied / efficiency, bore, shaft
    seconds, energy, outer, inner = (float(np.interp(reached, opened[gaining], y[gaining])) for y in columns)
    return Dismantling(seconds, energy, outer, inner, is_free)


@lru_cache(maxsize=64)
def _heated_in_place(
    masses: TwoMasses, clearance: float, shaped: SeatedPart, watts: float, start: float
) -> tuple[Network, History]:
    part, spread = shaped.part, shaped.spread
    free = elements(part, bands_of(part, spread or ()))
    network = Network(seated(free.model, free.seat_surface, masses), part.heat_transfer)
    within = limits(network.model, part.ambient + start)
    shares = np.array([zone.share for zone in spread]) if spread else None
    if spread is None:
        shares = steady_pattern(
            network, within, watts, (shaped.tightest + clearance) / part.growth_per_kelvin
        )
    load = np.append(free.model.evenly(), 0.0) if shares is None else shares @ network.model.zones
    history = powered(network, watts * load, within)
    warm = network.left(start * network.model.uniform, history.seconds)
    return network, History(
        history.seconds, history.states + warm, history.supplied, history.full_power_until
    )


class DismantlingTable:
    """Dismantling by interference and starting rise. As in GripTimes, cells are solved when first met."""

    _CELLS_PER_CLEARANCE = 20
    _KELVIN_PER_CELL = 10.0
    _STEEPEST = 1.2
    """Over a cell in which the time changes by more than this factor, the heater is close to failing."""

    def __init__(self, model: DismantlingModel, power: float, efficiency: float) -> None:
        self.dismantling_model, self.power, self.efficiency = model, power, efficiency
        self._metres_per_cell = max(model.clearance, model.masses.diameter / 2000) / self._CELLS_PER_CLEARANCE
        self._nodes: dict[tuple[int, int], Dismantling] = {}
        self._cells: dict[tuple[int, int], tuple[Dismantling, ...]] = {}

    def at(self, interference: float, start: float) -> Dismantling:
        x, y = interference / self._metres_per_cell, start / self._KELVIN_PER_CELL
        key = i, j = floor(x), floor(y)
        cell = self._cells.get(key)
        if cell is None:
            cell = self._cells[key] = self._cell(i, j)
        if not cell:
            return self.solve(interference, start)
        x, y = x - i, y - j
        a, b, c, d = cell
        wa, wb, wc, wd = (1 - x) * (1 - y), (1 - x) * y, x * (1 - y), x * y
        seconds = wa * a[0] + wb * b[0] + wc * c[0] + wd * d[0]
        energy = wa * a[1] + wb * b[1] + wc * c[1] + wd * d[1]
        outer = wa * a[2] + wb * b[2] + wc * c[2] + wd * d[2]
        inner = wa * a[3] + wb * b[3] + wc * c[3] + wd * d[3]
        return Dismantling(seconds, energy, outer, inner, a[4])

    def solve(self, interference: float, start: float) -> Dismantling:
        return self.dismantling_model.solve(self.power, self.efficiency, interference, start)

    def _cell(self, i: int, j: int) -> tuple[Dismantling, ...]:
        """The cell's four corners, or none if interpolation between them is too inexact."""
        corners = tuple(self._node(node) for node in product((i, i + 1), (j, j + 1)))
        times = [corner.seconds for corner in corners]
        mixed = len({corner.free for corner in corners}) > 1
        return () if mixed or max(times) > self._STEEPEST * min(times) else corners

    def _node(self, node: tuple[int, int]) -> Dismantling:
        if node not in self._nodes:
            self._nodes[node] = self.solve(node[0] * self._metres_per_cell, node[1] * self._KELVIN_PER_CELL)
        return self._nodes[node]


dismantling_table = lru_cache(maxsize=128)(DismantlingTable)
