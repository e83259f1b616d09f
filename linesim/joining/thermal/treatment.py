"""What one heater, furnace or cooler does to one joint's part.

A "rise" is the even rise over ambient that would move the seat as far as the real profile does.
It is negative for a cooled part.
"""

import math
from collections.abc import Callable
from functools import partial
from typing import NamedTuple

from linesim.joining.thermal import temperature_curves
from linesim.joining.thermal.dismantling import Dismantling, DismantlingTable
from linesim.joining.thermal.part_models import HeatedPart, Spread, spread_in
from linesim.joining.thermal.temperature_curves import TemperatureCurve
from linesim.physics.coolants import COOLANTS
from linesim.scenario.schema.equipment import Cooler, Furnace, Heater

Thermal = Heater | Furnace | Cooler


class Heating(NamedTuple):
    seconds: float
    energy: float
    """Joules from the grid, for this one part."""
    rise: float
    """The target, or as near to it as the equipment can bring the part."""


class TreatmentAim(NamedTuple):
    """What a joint asks of the equipment."""

    typical: float
    greatest: float
    """Two of its set-points."""
    transit: float = 0.0
    """Seconds from there until contact."""


class Treatment:
    """Heating in a heater or a furnace. `load` is the number of parts that share the equipment's power."""

    def __init__(
        self,
        part: HeatedPart,
        equipment: Thermal,
        curve: Callable[[int], TemperatureCurve],
        aim: TreatmentAim,
    ) -> None:
        self.workpiece = part
        self.curve = curve(1)
        self.efficiency = 1.0 if isinstance(equipment, Cooler) else equipment.efficiency
        typical = max(min(abs(aim.typical), self.curve.ceiling), 1e-3)
        self.decay = max(self.curve.decay(typical, aim.transit), part.decay)
        """The rate, in 1/s, at which the rise decays in air after this treatment."""
        self.capacity_in_effect = self.curve.heat.at(typical) / typical
        """Joules in the part for each kelvin of rise; less than its heat capacity if only its hub is hot."""
        self.is_uneven = part.is_shaped and isinstance(equipment, Heater)
        """The bore's growth then does not tell how much heat the part holds."""
        self.medium = self.curve.medium
        self.release_clearance = 0.0
        self.dismantlings: DismantlingTable | None = None
        """Set only if the equipment takes the joint apart."""
        self._solve = curve
        self._curves = {1: self.curve}
        self._capacity, self.even_decay = part.solid.capacity, part.decay
        # A part loses nothing to a bath; what the furnace itself loses is its idle power.
        self._in_air = isinstance(equipment, Heater) or bool(getattr(equipment, "specific_power", None))

    def reach(self, start: float, target: float, load: int = 1, even: float = 0.0) -> Heating:
        """`even` is the share of `start`, in kelvin, that is spread over the whole part."""
        curve = self.curve if load == 1 else self.curve_for(load)
        if target > curve.ceiling:
            target = curve.ceiling
        if target <= start:
            return Heating(0.0, 0.0, start)
        start, end = start - even, target - even
        if even:
            # The heater's pattern adds to the even warmth, and makes up for what that loses meanwhile.
            for _ in range(2):
                end = min(
                    target - self.faded(even, curve.seconds.at(end) - curve.seconds.at(start)), curve.ceiling
                )
        seconds, supplied = curve.seconds.at(end), curve.supplied.at(end)
        if start:
            seconds -= curve.seconds.at(start)
            supplied -= curve.supplied.at(start)
        return Heating(seconds, supplied / self.efficiency, target)

    def rise_after(
        self, start: float, target: float, seconds: float, load: int = 1, even: float = 0.0
    ) -> float:
        """The rise that is reached if the treatment from `start` to `target` stops after `seconds`."""
        curve = self.curve_for(load)
        reached = curve.after.at(curve.seconds.at(start - even) + seconds) + self.faded(even, seconds)
        return max(start, min(reached, target, curve.ceiling))

    def faded(self, even: float, seconds: float) -> float:
        return even * math.exp(-self.even_decay * seconds)

    def even_share(self, rise: float, mean: float) -> float:
        """How much of `rise` is even, if the rest has this heater's pattern and the mean is `mean`."""
        if not self.is_uneven or rise <= 0:
            return 0.0
        pattern = self.curve.heat.at(rise) / self._capacity / rise
        if abs(1 - pattern) < 0.01:
            return 0.0
        return min(max((mean - pattern * rise) / (1 - pattern), 0.0), rise)

    def heat(self, rise: float, even: float = 0.0) -> float:
        """Joules in the part."""
        return self.curve.heat.at(rise - even) + even * self._capacity

    def celsius(self, rise: float, even: float = 0.0) -> float:
        """The part's mean temperature."""
        return self.workpiece.ambient + self.heat(rise, even) / self._capacity

    def holding_power(self, rise: float) -> float:
        """Watts from the grid that keep the part at `rise`."""
        return self.curve.loss.at(rise) / self.efficiency if self._in_air and rise > 0 else 0.0

    def soaking_power(self, rise: float, seconds: float) -> float:
        """The mean watts from the grid that a part takes as it goes on warming in an oven for `seconds`."""
        if self.medium is None or self.medium.rise <= rise or self.medium.rise < 0:
            return 0.0
        gained = (self.medium.rise - rise) * -math.expm1(-self.medium.rate * seconds)
        return gained * self._capacity / seconds / self.efficiency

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
        self, part: HeatedPart, equipment: Cooler, curve: Callable[[int], TemperatureCurve], aim: TreatmentAim
    ) -> None:
        super().__init__(part, equipment, curve, aim)
        self._coolant, self._power = COOLANTS[equipment.medium], equipment.power
        self.medium = self.medium and self.medium._replace(rise=-self.medium.rise)

    def reach(self, start: float, target: float, load: int = 1, even: float = 0.0) -> Heating:
        seconds, _, distance = super().reach(-start, -target)
        return Heating(seconds, self._power * seconds / load, -distance)

    def rise_after(
        self, start: float, target: float, seconds: float, load: int = 1, even: float = 0.0
    ) -> float:
        return -super().rise_after(-start, -target, seconds)

    def heat(self, rise: float, even: float = 0.0) -> float:
        return rise * self._capacity

    def coolant(self, start: float, rise: float) -> float:
        return self._coolant.consumed(max(start - rise, 0.0) * self._capacity)


def is_modelled(equipment: Thermal) -> bool:
    """Whether the scenario says enough about it to calculate a time."""
    if isinstance(equipment, Furnace):
        bath = equipment.temperature is not None and equipment.heat_transfer is not None
        return bath or equipment.specific_power is not None
    return isinstance(equipment, Cooler) or equipment.power > 0


def modelled(part: HeatedPart, equipment: Thermal, aim: TreatmentAim) -> Treatment:
    """The treatment on the part's thermal model."""
    return _treatment(part, equipment, partial(curve_in, part, equipment, aim.greatest), aim)


def timed(part: HeatedPart, equipment: Thermal, aim: TreatmentAim, seconds: float) -> Treatment:
    """The treatment where a step's `time` replaces the model."""
    curve = partial(_timed_curve, part, equipment, max(abs(aim.typical), 1.0), seconds)
    return _treatment(part, equipment, curve, aim)


def curve_in(part: HeatedPart, equipment: Thermal, greatest: float, load: int = 1) -> TemperatureCurve:
    if isinstance(equipment, Cooler):
        medium = COOLANTS[equipment.medium]
        distance = max(part.ambient - medium.temperature, 1e-3)
        return temperature_curves.immersed(part, distance, equipment.heat_transfer or medium.heat_transfer)
    power = equipment.power * equipment.efficiency / load or math.inf
    if isinstance(equipment, Furnace):
        return _in_furnace(part, equipment, power)
    spread = spread_for(part, equipment, greatest)
    return temperature_curves.powered(part, power, spread, equipment.control == "least_loss")


def spread_for(part: HeatedPart, heater: Heater, greatest: float) -> Spread:
    """Where the heater's power goes. The best pattern is made for the `greatest` set-point."""
    spread = spread_in(heater, part.solid)
    return (
        temperature_curves.best_spread(part, heater.power * heater.efficiency, greatest)
        if spread is None
        else spread
    )


def _in_furnace(part: HeatedPart, furnace: Furnace, power: float) -> TemperatureCurve:
    if furnace.specific_power:
        return temperature_curves.powered(part, min(furnace.specific_power * part.solid.volume, power), ())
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
    part: HeatedPart, equipment: Thermal, curve: Callable[[int], TemperatureCurve], aim: TreatmentAim
) -> Treatment:
    if isinstance(equipment, Cooler):
        return Cooling(part, equipment, curve, aim)
    return Treatment(part, equipment, curve, aim)
