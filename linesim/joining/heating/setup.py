"""What `linesim heat` works on: a joint's outer part on elements, its heater, and the growth it needs."""

from dataclasses import dataclass, replace

import numpy as np

from linesim.errors import InputError
from linesim.joining.feasibility.route_checks import empty_zones
from linesim.joining.process_sheet.line_conditions import LineConditions
from linesim.joining.thermal.design import Task
from linesim.joining.thermal.part_models import HeatedPart, elements
from linesim.joining.thermal.set_points import joining_clearance
from linesim.joining.thermal.treatment import is_modelled
from linesim.physics.network import Annulus
from linesim.physics.shapes.reduction import Reduced
from linesim.physics.shapes.seated import seated
from linesim.scenario.schema.equipment import Cooler, Furnace, Heater


@dataclass(frozen=True)
class HeatSetup:
    line: LineConditions
    name: str
    heater: Heater | Furnace
    needed: float
    """The growth of the bore's diameter that the tightest joint needs."""

    @classmethod
    def read(cls, line: LineConditions) -> "HeatSetup":
        """Raises InputError."""
        name, heater = heater_of(line)
        task = line.task
        settings, tightest = task.settings, task.scenario.limits(task.name).n_max
        clearance = joining_clearance(settings, task.parts.masses, (tightest, tightest)).at(tightest)
        if not task.joins:
            clearance = clearance / 2 if settings.release_clearance is None else settings.release_clearance
        elif settings.method == "combined" and line.design:
            heated = line.design.set_points.at_contact(tightest)[0] * task.parts.outer.growth_per_kelvin
            return cls(line, name, heater, heated or tightest + clearance)
        return cls(line, name, heater, tightest + clearance)

    @property
    def task(self) -> Task:
        return self.line.task

    @property
    def part(self) -> HeatedPart:
        return self.task.parts.outer

    @property
    def dismantles(self) -> bool:
        """The shaft is then in the bore, and every growth is that of the bore less that of the shaft."""
        return not self.task.joins

    @property
    def rise(self) -> float:
        return self.needed / self.part.growth_per_kelvin

    def reduced(self, bands: tuple[Annulus, ...]) -> Reduced:
        free, masses = elements(self.part, bands), self.task.parts.masses
        if not self.dismantles:
            return free
        shaft = -masses.diameter * masses.inner.material.expansion
        return replace(
            free,
            model=seated(free.model, free.seat_surface, masses),
            growths=np.column_stack([free.growths, np.full(len(free.growths), shaft)]),
            mean_growth=np.append(free.mean_growth, shaft),
        )


def heater_of(line: LineConditions) -> tuple[str, Heater | Furnace]:
    """The last one on the outer part's way. Raises InputError if it is missing or cannot be modelled."""
    task = line.task
    if line.heater is None:
        cause = f'"{task.settings.outer}" passes no heater or furnace for this joint.'
        raise InputError(task.scenario.problem(("joints", task.name), cause, "Add one to its route."))
    heater = task.equipment(line.heater)
    assert not isinstance(heater, Cooler)
    if not is_modelled(heater):
        keys = "`power`" if isinstance(heater, Heater) else "`temperature` and `heat_transfer`"
        cause = "the heating cannot be calculated."
        raise InputError(task.scenario.problem(("equipment", line.heater), cause, f"Give its {keys}."))
    if problems := list(empty_zones(task.scenario, task.parts.outer.solid, task.settings.outer, line.heater)):
        raise InputError(problems)
    return line.heater, heater
