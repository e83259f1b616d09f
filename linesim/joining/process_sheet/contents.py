"""The contents of one joint's process sheet."""

from dataclasses import dataclass

from linesim.joining.dimension_chain import Stack
from linesim.joining.process_sheet import axial
from linesim.joining.process_sheet.dismantling import DismantlingStudy
from linesim.joining.process_sheet.heater_sizing import HeaterChoice
from linesim.joining.process_sheet.heating_patterns import Pattern
from linesim.joining.process_sheet.methods import MethodOption
from linesim.joining.process_sheet.options import SheetOptions
from linesim.joining.process_sheet.strength import Nomogram, Strength
from linesim.joining.thermal.design import Task
from linesim.scenario.schema.equipment import Furnace, Heater


@dataclass(frozen=True)
class ProcessSheet:
    task: Task
    options: SheetOptions
    transit: float
    mate_rise: float
    clearance: float
    timing_heater: Heater | Furnace
    """The heater with which the methods are timed."""
    strength: Strength
    nomogram: Nomogram
    methods: list[MethodOption]
    """From the best to the worst."""
    heater_choice: HeaterChoice
    dismantling: DismantlingStudy | None
    patterns: dict[str, Pattern | None]
    """Empty unless the outer part is a wheel that is heated."""
    sleeve: axial.Sleeve | None
    gap_method: MethodOption | None
    """The method that `gaps` applies to: the line's, or else the best thermal one."""
    gaps: dict[str, axial.Gap]
    """The axial gaps of this joint, and of the others in its chains."""
    chains: dict[str, Stack]
    warnings: list[str]

    @property
    def best(self) -> MethodOption | None:
        return self.methods[0] if self.methods[0].feasible else None
