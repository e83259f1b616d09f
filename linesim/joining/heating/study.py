"""What `linesim heat` reports: the heating, the limits that it passes, and better patterns."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from linesim.joining.feasibility.quantities import about, celsius
from linesim.joining.feasibility.shape_warnings import sharp_corners
from linesim.joining.heating.course import FULL_LIMITS, Course, heat, watt_in
from linesim.joining.heating.setup import HeatSetup
from linesim.joining.process_sheet.line_conditions import LineConditions
from linesim.joining.thermal.part_models import limits
from linesim.physics.network import Annulus, Array, Network
from linesim.physics.pattern import least_powers
from linesim.scenario.schema.equipment import Heater

WORTH_ZONES = 0.03
"""A pattern that saves less than this share of the energy is no better than even heating."""


@dataclass(frozen=True)
class Alternative:
    """Constant powers that open the bore as far as the fit needs, in the same time."""

    powers: Array
    """Watts from the grid, for each band."""
    energy: float
    celsius: float
    stress: float
    """The greatest, as the heating ends."""


@dataclass(frozen=True)
class Alternatives:
    bands: tuple[Annulus, ...]
    even: Alternative | None
    best: Alternative | None
    """None if no pattern keeps within the limits."""

    @property
    def saving(self) -> float | None:
        return 1 - self.best.energy / self.even.energy if self.best and self.even else None

    @property
    def even_is_best(self) -> bool:
        return self.saving is not None and self.saving < WORTH_ZONES


@dataclass(frozen=True)
class HeatStudy:
    setup: HeatSetup
    course: Course
    is_timed: bool
    alternatives: Alternatives | None
    """Only for a heater."""

    @property
    def energy(self) -> float:
        return float(self.course.history.supplied[-1]) / self.setup.heater.efficiency

    @property
    def least_growths(self) -> Array:
        """At each time."""
        return (
            self.course.reduced.model.seat_rise(self.course.history.states)
            * self.setup.part.growth_per_kelvin
        )

    @property
    def temperatures(self) -> Array:
        """°C, with a row for each time."""
        return self.setup.part.ambient + self.course.reduced.model.rises(self.course.history.states)

    @property
    def zone_shares(self) -> list[tuple[Annulus, float]]:
        bands, mesh = self.setup.part.solid.bands, self.course.reduced.elements
        return [*self.course.spread] or list(zip(bands, mesh.shares_of_even_heat(bands), strict=True))

    @property
    def warnings(self) -> list[str]:
        found = [*_passed_limits(self), *_of_growth(self), *sharp_corners(self.setup.task)]
        return [text[0].upper() + text[1:] for text in found]


def study_heat(line: LineConditions, seconds: float | None = None) -> HeatStudy:
    """Raises InputError."""
    setup = HeatSetup.read(line)
    course = heat(setup, seconds)
    alternatives = _alternatives(setup, course) if isinstance(setup.heater, Heater) else None
    return HeatStudy(setup, course, seconds is not None, alternatives)


def _alternatives(setup: HeatSetup, course: Course) -> Alternatives:
    """The power is divided among the heater's own bands if it has several, and else among the sections."""
    part, seconds, efficiency = setup.part, course.seconds, setup.heater.efficiency
    own = tuple(zone.band for zone in course.spread)
    bands = own if len(own) > 1 else part.solid.bands
    reduced = setup.reduced(bands)
    model, network = reduced.model, Network(reduced.model, part.heat_transfer)

    def alternative(watts: Array, load: Array) -> Alternative:
        end, powers = network.heated(load, seconds), watts / efficiency
        stress = float(model.counted_stresses(end).max())
        return Alternative(
            powers, float(powers.sum()) * seconds, part.ambient + float(model.rises(end).max()), stress
        )

    evenly = watt_in(setup, reduced, ())
    gain = float(model.seat_rise(network.heated(evenly, seconds)))
    shares = np.array(reduced.elements.shares_of_even_heat(bands))
    best = least_powers(network, limits(model, part.ambient), setup.rise, seconds, FULL_LIMITS)
    return Alternatives(
        bands,
        alternative(shares * setup.rise / gain, evenly * setup.rise / gain) if gain > 0 else None,
        None if best is None else alternative(best, best @ model.zones),
    )


def _passed_limits(study: HeatStudy) -> Iterator[str]:
    model, history, outer = study.course.reduced.model, study.course.history, study.setup.task.settings.outer
    checks = (
        ("temperature limit", study.temperatures, model.max_temperature, celsius),
        ("yield strength", study.course.stresses, model.yield_strength, lambda value: about(value, "MPa")),
    )
    for name, values, allowed, shown in checks:
        over = (values - allowed).max(axis=1)
        time, point = np.unravel_index((values - allowed).argmax(), values.shape)
        if over[time] > 0.005 * abs(allowed[point]):
            first = max(int((over > 0).argmax()), 1)
            passed = np.interp(0, over[first - 1 : first + 1], history.seconds[first - 1 : first + 1])
            mesh = study.course.reduced.elements
            diameter = 2 * mesh.radii(mesh.mesh.nodes)[mesh.point_nodes[point]]
            yield (
                f'"{outer}" passes its {name} of {shown(allowed[point])} after {about(passed, "s")}, and '
                f"reaches {shown(values[time, point])} at a diameter of {about(diameter, 'mm')}."
            )


def _of_growth(study: HeatStudy) -> Iterator[str]:
    setup, course, least = study.setup, study.course, float(study.least_growths[-1])
    if least < 0.998 * setup.needed:
        mean = float(course.reduced.mean_growth @ course.end)
        misleads = f" Its mean growth of {about(mean, 'µm')} is misleading." * (
            mean > 0.95 * setup.needed > least
        )
        yield (
            f"the bore has opened by only {about(least, 'µm')} at its tightest place, "
            f"and the tightest joint needs {about(setup.needed, 'µm')}.{misleads}"
        )
    if course.power and course.power > 1.001 * setup.heater.power > 0:
        yield (
            f"the best pattern for this time takes {about(course.power, 'kW')}, "
            f'and "{setup.name}" has {about(setup.heater.power, "kW")}.'
        )
