"""What one heater, furnace or cooler does to one joint's part.

A "rise" is the even rise over ambient that would move the seat as far as the real profile does.
It is negative for a cooled part.
"""

import math
from collections.abc import Callable
from functools import partial
from typing import NamedTuple

from linesim.joining.thermal import temperature_curves
from linesim.joining.thermal.lookup_tables import Dismantling, DismantlingTable
from linesim.joining.thermal.temperature_curves import HeatedPart, Spread, TemperatureCurve
from linesim.physics.coolants import COOLANTS
from linesim.physics.heaters import INDUCTORS
from linesim.scenario.schema.equipment import Cooler, Furnace, Heater

Thermal = Heater | Furnace | Cooler


class Heating(NamedTuple):
    seconds: float
    energy: float
    """Joules from the grid, for this one part."""
    rise: float
    """The target, or as near to it as the equipment can bring the part."""


class Treatment:
    """Heating in a heater or a furnace. `load` is the number of parts that share the equipment's power."""

    def __init__(
        self, part: HeatedPart, equipment: Thermal, curve: Callable[[int], TemperatureCurve], typical: float
    ) -> None:
        self.workpiece = part
        self.curve = curve(1)
        self.efficiency = 1.0 if isinstance(equipment, Cooler) else equipment.efficiency
        typical = max(min(abs(typical), self.curve.ceiling), 1e-3)
        self.decay = self.curve.decay.at(typical)
        """The rate, in 1/s, at which the rise decays in air after this treatment."""
        self.capacity_in_effect = self.curve.heat.at(typical) / typical
        """Joules in the part for each kelvin of rise; less than its heat capacity if only its hub is hot."""
        self.release_clearance = 0.0
        self.dismantlings: DismantlingTable | None = None
        """Set only if the equipment takes the joint apart."""
        self._solve = curve
        self._curves = {1: self.curve}
        self._capacity = part.solid.capacity
        # A part loses nothing to a bath; what the furnace itself loses is its idle power.
        self._in_air = isinstance(equipment, Heater) or bool(getattr(equipment, "specific_power", None))

    def reach(self, start: float, target: float, load: int = 1) -> Heating:
        curve = self.curve if load == 1 else self.curve_for(load)
        if target > curve.ceiling:
            target = curve.ceiling
        if target <= start:
            return Heating(0.0, 0.0, start)
        seconds, supplied = curve.seconds.at(target), curve.supplied.at(target)
        if start:
            seconds -= curve.seconds.at(start)
            supplied -= curve.supplied.at(start)
        return Heating(seconds, supplied / self.efficiency, target)

    def rise_after(self, start: float, target: float, seconds: float, load: int = 1) -> float:
        """The rise that is reached if the treatment from `start` to `target` stops after `seconds`."""
        curve = self.curve_for(load)
        reached = curve.after.at(curve.seconds.at(start) + seconds)
        return max(start, min(reached, target, curve.ceiling))

    def heat(self, rise: float, came_at: float = 0.0) -> float:
        """Joules in the part. A wheel that `came_at` an even rise has that in its web and rim too."""
        heat = self.curve.heat
        return heat.at(rise) + (came_at * self._capacity - heat.at(came_at) if came_at else 0.0)

    def celsius(self, rise: float, came_at: float = 0.0) -> float:
        """The part's mean temperature."""
        return self.workpiece.ambient + self.heat(rise, came_at) / self._capacity

    def holding_power(self, rise: float) -> float:
        """Watts from the grid that keep the part at `rise`."""
        return self.curve.loss.at(rise) / self.efficiency if self._in_air and rise > 0 else 0.0

    def coolant(self, start: float, rise: float) -> float:
        """Kilograms boiled away."""
        return 0.0

    def dismantle(self, interference: float, start: float) -> Dismantling:
        """Heat the assembled joint, from the rise `start`, until it comes free or nothing more is gained."""
        if self.dismantlings:
            return self.dismantlings.at(interference, start)
        # With no model of the equipment, all that is known is that the bore has grown far enough.
        rise = start + max(interference + self.release_clearance, 0.0) / self.workpiece.growth_per_kelvin
        seconds, energy, _ = self.reach(start, rise)
        return Dismantling(seconds, energy, rise, start, True)

    def curve_for(self, load: int) -> TemperatureCurve:
        if load not in self._curves:
            self._curves[load] = self._solve(load)
        return self._curves[load]


class Cooling(Treatment):
    """Cooling: the same curve with its sign reversed. The medium cools; `power` only runs the vessel."""

    def __init__(
        self, part: HeatedPart, equipment: Cooler, curve: Callable[[int], TemperatureCurve], typical: float
    ) -> None:
        super().__init__(part, equipment, curve, typical)
        self._medium, self._power = COOLANTS[equipment.medium], equipment.power

    def reach(self, start: float, target: float, load: int = 1) -> Heating:
        seconds, _, distance = super().reach(-start, -target)
        return Heating(seconds, self._power * seconds / load, -distance)

    def rise_after(self, start: float, target: float, seconds: float, load: int = 1) -> float:
        return -super().rise_after(-start, -target, seconds)

    def heat(self, rise: float, came_at: float = 0.0) -> float:
        return rise * self._capacity

    def coolant(self, start: float, rise: float) -> float:
        return self._medium.consumed(max(start - rise, 0.0) * self._capacity)


def is_modelled(equipment: Thermal) -> bool:
    """Whether the scenario says enough about it to calculate a time."""
    if isinstance(equipment, Furnace):
        bath = equipment.temperature is not None and equipment.heat_transfer is not None
        return bath or equipment.specific_power is not None
    return isinstance(equipment, Cooler) or equipment.power > 0


def modelled(part: HeatedPart, equipment: Thermal, typical: float, greatest: float) -> Treatment:
    """The treatment on the block model, for a joint whose set-points are `typical` and at most `greatest`."""
    return _treatment(part, equipment, partial(curve_in, part, equipment, greatest), typical)


def timed(part: HeatedPart, equipment: Thermal, typical: float, seconds: float) -> Treatment:
    """The treatment where a step's `time` replaces the model."""
    curve = partial(_timed_curve, part, equipment, max(abs(typical), 1.0), seconds)
    return _treatment(part, equipment, curve, typical)


def curve_in(part: HeatedPart, equipment: Thermal, greatest: float, load: int = 1) -> TemperatureCurve:
    if isinstance(equipment, Cooler):
        medium = COOLANTS[equipment.medium]
        distance = max(part.ambient - medium.temperature, 1e-3)
        return temperature_curves.immersed(part, distance, equipment.heat_transfer or medium.heat_transfer)
    power = equipment.power * equipment.efficiency / load or math.inf
    if isinstance(equipment, Furnace):
        return _in_furnace(part, equipment, power)
    least_loss = equipment.control == "least_loss"
    if equipment.zones == "optimal" and part.is_wheel and greatest > 0:
        return temperature_curves.patterned(part, power, greatest, least_loss)
    return temperature_curves.powered(part, power, _spread(part, equipment), least_loss)


def _spread(part: HeatedPart, heater: Heater) -> Spread:
    if INDUCTORS[heater.inductor].heats_bore:
        return "bore_skin"
    if not part.is_wheel:
        return "outer_skin"
    return "hub" if heater.zones == "hub" else "evenly"


def _in_furnace(part: HeatedPart, furnace: Furnace, power: float) -> TemperatureCurve:
    if furnace.specific_power:
        return temperature_curves.powered(
            part, min(furnace.specific_power * part.solid.volume, power), "evenly"
        )
    assert furnace.temperature is not None
    assert furnace.heat_transfer is not None
    distance = max(furnace.temperature - part.ambient, 1e-3)
    # Loads under which the part never meets the furnace's power limit all share one curve.
    limited = power < furnace.heat_transfer * part.solid.surface * distance
    return temperature_curves.immersed(part, distance, furnace.heat_transfer, power if limited else math.inf)


def _timed_curve(
    part: HeatedPart, equipment: Thermal, rise: float, seconds: float, load: int
) -> TemperatureCurve:
    efficiency = 1.0 if isinstance(equipment, Cooler) else equipment.efficiency
    return temperature_curves.timed(part, rise, seconds, equipment.power * efficiency / load)


def _treatment(
    part: HeatedPart, equipment: Thermal, curve: Callable[[int], TemperatureCurve], typical: float
) -> Treatment:
    if isinstance(equipment, Cooler):
        return Cooling(part, equipment, curve, typical)
    return Treatment(part, equipment, curve, typical)
