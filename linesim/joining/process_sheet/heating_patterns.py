"""A shaped part heated evenly, at its hub alone, and in the pattern that takes the least energy (§3.4)."""

import math
from dataclasses import dataclass

import numpy as np

from linesim.joining.feasibility.limits import limit_errors
from linesim.joining.process_sheet.joint_model import HEATER, JointModel, ScenarioKeys
from linesim.joining.process_sheet.methods import heating_of
from linesim.joining.thermal import temperature_curves
from linesim.joining.thermal.design import Design
from linesim.joining.thermal.part_models import elements
from linesim.joining.thermal.treatment import spread_for
from linesim.physics.network import Array
from linesim.scenario.schema.equipment import Heater


@dataclass(frozen=True)
class Pattern:
    """The tightest joint's heating. The profiles are the greatest values at each diameter as it ends."""

    zone_powers: Array
    """Watts from the grid, for each of the part's bands."""
    seconds: float
    energy: float
    diameters: Array
    celsius: Array
    stress: Array
    peak_stress: float
    """At any time."""
    held_back: bool
    """A limit made the controller turn the power down."""


def heating_patterns(joint_model: JointModel, method: str, heater: ScenarioKeys) -> dict[str, Pattern | None]:
    """The pattern for each value of `zones`; None for one that cannot open the bore within the limits."""
    steady = {**heater, "control": "constant_power"}
    designs = {
        zones: joint_model.design(method, {**steady, "zones": zones}) for zones in ("whole", "hub", "optimal")
    }
    return {zones: _run_forward(design, joint_model.line.mate_rise) for zones, design in designs.items()}


def _run_forward(design: Design, mate_rise: float) -> Pattern | None:
    task, treatment = design.task, design.treatments[HEATER]
    seconds, energy, _ = heating_of(design, mate_rise, task.most)
    if any(limit_errors(design)) or not seconds:
        return None
    part, heater = task.parts.outer, task.equipment(HEATER)
    assert isinstance(heater, Heater)
    spread = spread_for(part, heater, math.ceil(min(design.set_points.outer(task.most), part.limit)))
    in_air, history = temperature_curves.history(part, heater.power * treatment.efficiency, spread)
    model, mesh, state = in_air.model, elements(part, part.solid.bands).elements, history.state_at(seconds)
    stresses = model.counted_stresses(np.vstack([history.states[history.seconds < seconds], state]))
    diameters, (rises, stress) = mesh.greatest_by_diameter(np.array([model.rises(state), stresses[-1]]))
    shares = [zone.share for zone in spread] or mesh.shares_of_even_heat(part.solid.bands)
    return Pattern(
        zone_powers=heater.power * np.array(shares),
        seconds=seconds,
        energy=energy,
        diameters=diameters,
        celsius=part.ambient + rises,
        stress=stress,
        peak_stress=float(stresses.max()),
        held_back=history.full_power_until < seconds,
    )
