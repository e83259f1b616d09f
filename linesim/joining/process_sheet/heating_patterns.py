"""A wheel heated evenly, at its hub alone, and in the pattern that takes the least energy (§3.4)."""

import math
from dataclasses import dataclass

import numpy as np

from linesim.joining.feasibility.limits import limit_errors
from linesim.joining.process_sheet.joint_model import HEATER, JointModel, ScenarioKeys
from linesim.joining.process_sheet.methods import heating_of
from linesim.joining.thermal import temperature_curves
from linesim.joining.thermal.design import Design
from linesim.physics.blocks import Array
from linesim.physics.heating import powered
from linesim.physics.pattern import zone_shares
from linesim.physics.stress import ThermalStress


@dataclass(frozen=True)
class Pattern:
    """The tightest joint's heating. The profiles are those at its end, block by block."""

    zone_powers: Array
    """Watts from the grid, for each of the wheel's sections."""
    seconds: float
    energy: float
    diameters: Array
    celsius: Array
    stress: Array
    held_back: bool
    """A limit made the controller turn the power down."""


def heating_patterns(joint_model: JointModel, method: str, heater: ScenarioKeys) -> dict[str, Pattern | None]:
    """The pattern for each value of `zones`; None for one that cannot open the bore within the limits."""
    steady = {**heater, "control": "constant_power"}
    designs = {
        zones: joint_model.design(method, {**steady, "zones": zones}) for zones in ("whole", "hub", "optimal")
    }
    return {
        zones: _run_forward(design, zones, joint_model.line.mate_rise) for zones, design in designs.items()
    }


def _run_forward(design: Design, zones: str, mate_rise: float) -> Pattern | None:
    task, treatment = design.task, design.treatments[HEATER]
    seconds, energy, _ = heating_of(design, mate_rise, task.most)
    if any(limit_errors(design)) or not seconds:
        return None
    part, grid = task.parts.outer, task.equipment(HEATER).power
    network, power = temperature_curves.network(part), grid * treatment.efficiency
    shares = temperature_curves.shares(part, "hub" if zones == "hub" else "evenly")
    if zones == "optimal":
        best = temperature_curves.best_shares(part, power, math.ceil(design.set_points.outer(task.most)))
        shares = shares if best is None else best
    history = powered(network, power * shares, temperature_curves.limits(part))
    rises = np.array([np.interp(seconds, history.seconds, block) for block in history.profiles.T])
    return Pattern(
        zone_powers=grid * zone_shares(network.blocks, shares),
        seconds=seconds,
        energy=energy,
        diameters=2 * network.blocks.radius,
        celsius=part.ambient + rises,
        stress=ThermalStress(network.blocks).equivalent(rises),
        held_back=history.full_power_until < seconds,
    )
