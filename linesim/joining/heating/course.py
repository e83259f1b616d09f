"""The course of one heating: until the bore is open, or for a given time."""

import math
from dataclasses import dataclass

import numpy as np

from linesim.errors import InputError
from linesim.joining.feasibility.quantities import about
from linesim.joining.heating.setup import HeatSetup
from linesim.joining.thermal.part_models import Spread, bands_of, by_section, limits, one_watt, spread_in
from linesim.physics import heating
from linesim.physics.heating import History
from linesim.physics.network import Array, Network
from linesim.physics.pattern import best_pattern, least_powers
from linesim.physics.shapes.reduction import Reduced
from linesim.scenario.schema.equipment import Furnace, Heater

FRAMES = 25
FULL_LIMITS = 0.9995
"""The share of each limit that a pattern for a given time may use."""


@dataclass(frozen=True)
class Course:
    reduced: Reduced
    spread: Spread
    power: float | None
    """Watts from the grid at full power; None in a gas or a bath."""
    history: History
    """At even steps, from the start to the end."""

    @property
    def seconds(self) -> float:
        return float(self.history.seconds[-1])

    @property
    def end(self) -> Array:
        return np.asarray(self.history.states[-1])

    @property
    def stresses(self) -> Array:
        """A row for each time. At a sharp corner it is 0."""
        return self.reduced.model.counted_stresses(self.history.states)


def heat(setup: HeatSetup, seconds: float | None) -> Course:
    """With no `seconds`, the heater keeps the part within its limits. Raises InputError if it never opens."""
    heater = setup.heater
    if isinstance(heater, Furnace) and not heater.specific_power:
        return _in_a_medium(setup, heater, seconds)
    spread, power = _source(setup, seconds)
    reduced = setup.reduced(bands_of(setup.part, spread))
    network, model = Network(reduced.model, setup.part.heat_transfer), reduced.model
    load = power * heater.efficiency * watt_in(setup, reduced, spread)
    least_loss = isinstance(heater, Heater) and heater.control == "least_loss"
    if seconds is None:
        whole = heating.powered(network, load, limits(model, setup.part.ambient), least_loss=least_loss)
        seconds = _until_open(setup, reduced, whole)
        if whole.full_power_until < seconds:
            return Course(reduced, spread, power, _frames(whole, seconds))
    ramp = setup.part.decay if least_loss else 0.0
    times = np.linspace(0, seconds, FRAMES)
    share = np.exp(ramp * (times - seconds))
    supplied = power * heater.efficiency * ((share - share[0]) / ramp if ramp else times)
    return Course(
        reduced, spread, power, History(times, share[:, None] * network.heated(load, times, ramp), supplied)
    )


def watt_in(setup: HeatSetup, reduced: Reduced, spread: Spread) -> Array:
    """One watt that goes into the part. None of it goes into a shaft."""
    load = one_watt(reduced.model, spread).copy()
    if setup.dismantles:
        load[-1] = 0.0
    return load / float(load @ reduced.model.uniform)


def _source(setup: HeatSetup, seconds: float | None) -> tuple[Spread, float]:
    """Where the power goes, and the watts from the grid. The best pattern for a time sets its own power."""
    heater, part = setup.heater, setup.part
    if isinstance(heater, Furnace):
        wanted = (heater.specific_power or 0.0) * part.solid.volume / heater.efficiency
        return (), min(wanted, heater.power or math.inf)
    if (spread := spread_in(heater, part.solid)) is not None:
        return spread, heater.power
    network = Network(setup.reduced(part.solid.bands).model, part.heat_transfer)
    within = limits(network.model, part.ambient)
    if seconds is None:
        shares = best_pattern(network, within, heater.power * heater.efficiency, setup.rise)
        return () if shares is None else by_section(part.solid, shares), heater.power
    if (watts := least_powers(network, within, setup.rise, seconds, FULL_LIMITS)) is None:
        return (), heater.power
    return by_section(part.solid, watts / watts.sum()), float(watts.sum()) / heater.efficiency


def _in_a_medium(setup: HeatSetup, furnace: Furnace, seconds: float | None) -> Course:
    assert furnace.temperature is not None
    assert furnace.heat_transfer is not None
    reduced, distance = setup.reduced(setup.part.solid.bands), furnace.temperature - setup.part.ambient
    most = furnace.power * furnace.efficiency or math.inf
    whole = heating.immersed(Network(reduced.model, furnace.heat_transfer), max(distance, 1e-3), most)
    return Course(reduced, (), None, _frames(whole, seconds or _until_open(setup, reduced, whole)))


def _until_open(setup: HeatSetup, reduced: Reduced, whole: History) -> float:
    opened = np.maximum.accumulate(reduced.model.seat_rise(whole.states))
    if opened[-1] * heating.REACHABLE_SHARE >= setup.rise:
        return float(np.interp(setup.rise, opened, whole.seconds))
    is_held = whole.full_power_until < math.inf
    cause = (
        f'"{setup.name}" must open the bore of "{setup.task.settings.outer}" by {about(setup.needed, "µm")}, '
        f"and gets no further than {about(opened[-1] * setup.part.growth_per_kelvin, 'µm')}"
        + " within the limits of temperature and stress"
        * is_held
    )
    remedy = "Try other `zones`, or a smaller `clearance`." if is_held else "Give it more power or heat."
    hint = f"{remedy} To look at the part after a given time, add --time."
    raise InputError(setup.task.scenario.problem(("equipment", setup.name), f"{cause}.", hint))


def _frames(whole: History, seconds: float) -> History:
    times = np.linspace(0, seconds, FRAMES)
    states = np.array([whole.state_at(time) for time in times])
    return History(times, states, np.interp(times, whole.seconds, whole.supplied), whole.full_power_until)
