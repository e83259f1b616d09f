"""One joint's process sheet, worked out with the recipes that the line runs on."""

from dataclasses import dataclass, replace

from linesim.formatting import round_significant
from linesim.joining.dimension_chain import Stack
from linesim.joining.process_sheet import axial, sheet_warnings
from linesim.joining.process_sheet.dismantling import Removal, removal
from linesim.joining.process_sheet.heater_sizing import ASSUMED_TAKT, Purchase, choose_heater, typed
from linesim.joining.process_sheet.heating_patterns import Pattern, heating_patterns
from linesim.joining.process_sheet.joint_model import JointModel, Typed
from linesim.joining.process_sheet.line_conditions import LineConditions, read_line
from linesim.joining.process_sheet.methods import MethodOption, rank_methods
from linesim.joining.process_sheet.options import SheetOptions
from linesim.joining.process_sheet.strength import Nomogram, Strength, nomogram, strength
from linesim.joining.thermal.design import Design, Task, last_of
from linesim.scenario.schema.base import folded
from linesim.scenario.schema.equipment import Cooler, Furnace, Heater


@dataclass(frozen=True)
class ProcessSheet:
    task: Task
    brief: SheetOptions
    transit: float
    mate_rise: float
    clearance: float
    timing_heater: Heater | Furnace
    """What the methods are timed with."""
    strength: Strength
    nomogram: Nomogram
    options: list[MethodOption]
    """From the best to the worst."""
    purchase: Purchase
    removal: Removal | None
    patterns: dict[str, Pattern | None]
    """Empty unless the outer part is a wheel that is heated."""
    sleeve: axial.Sleeve | None
    gap_method: MethodOption | None
    """The way of making the joint that `gaps` is for: the line's, or else the best thermal one."""
    gaps: dict[str, axial.Gap]
    """Of this joint, and of the others in its chains."""
    chains: dict[str, Stack]
    warnings: list[str]

    @property
    def best(self) -> MethodOption | None:
        return self.options[0] if self.options[0].feasible else None


def make_sheet(line: LineConditions, brief: SheetOptions) -> ProcessSheet:
    if brief.power or brief.efficiency or brief.transit is not None:
        line = replace(line, design=None)  # The line's own figures no longer hold.
    bench = JointModel(line, line.transit if brief.transit is None else brief.transit)
    purchase, heater, coil = _heaters(bench, brief)
    options = rank_methods(bench, heater)
    heated = next(option for option in options if option.way.name == "heat")
    task, clearance = line.task, heated.design.set_points.clearance
    limits = task.scenario.limits(task.name)
    gap_method = _gap_method(options)
    gaps = _gaps(bench, gap_method.design, heater) if gap_method else {}
    chains = [name for name, chain in task.scenario.chains.items() if task.name in chain.joints and gaps]
    patterned = purchase.rating and task.sides.outer.is_wheel
    sheet = ProcessSheet(
        task=task,
        brief=brief,
        transit=bench.transit,
        mate_rise=line.mate_rise,
        clearance=clearance.at(task.most),
        timing_heater=_heater_of(heated.design),
        strength=strength(task),
        nomogram=nomogram(task, (clearance.at(limits.n_min), clearance.at(limits.n_max))),
        options=options,
        purchase=purchase,
        removal=removal(bench, coil) if brief.dismantle or task.splits else None,
        patterns=heating_patterns(bench, _heating_method(purchase), coil) if patterned else {},
        sleeve=axial.long_sleeve(heated.design) if heated.feasible else None,
        gap_method=gap_method,
        gaps=gaps,
        chains={name: axial.chain_sums(task.scenario, name, gaps) for name in chains},
        warnings=[],
    )
    return replace(sheet, warnings=sheet_warnings.warnings(sheet, line))


def _heaters(bench: JointModel, brief: SheetOptions) -> tuple[Purchase, Typed, Typed]:
    """The heater to buy, the one that the methods are timed with, and a coil for what a yoke cannot do."""
    present = _present_heater(bench, brief)
    purchase = choose_heater(bench, brief, present)
    power = purchase.rating.power if purchase.rating else _ample_power(bench.line.task)
    bought = typed(purchase.model, power)
    heater = present or bought
    coil = next((each for each in (heater, bought) if _is_coil(each)), {**bought, "inductor": "encircling"})
    return purchase, heater, coil


def _present_heater(bench: JointModel, brief: SheetOptions) -> Typed | None:
    own = bench.own(bench.line.heater)
    if brief.power:
        induction = own if own and own["type"] == "heater" else {"type": "heater"}
        own = {**induction, "power": f"{brief.power:.9g} W"}
    return {**own, "efficiency": brief.efficiency} if own and brief.efficiency else own


def _ample_power(task: Task) -> float:
    """Where no heater can be rated, the methods are tried with one that is not what makes them fail."""
    part = task.sides.outer
    power = 3 * part.solid.capacity * max(part.limit, 1.0) * (1 / ASSUMED_TAKT + part.decay)
    return round_significant(power, 2)


def _heater_of(design: Design) -> Heater | Furnace:
    heater = design.task.equipment(last_of(design.task.heatings)[0].equipment)
    assert not isinstance(heater, Cooler)
    return heater


def _is_coil(heater: Typed) -> bool:
    return bool(heater["type"] == "heater" and folded(heater.get("inductor")) != "yoke")


def _heating_method(purchase: Purchase) -> str:
    return "combined" if purchase.rating and purchase.rating.method == "combined" else "heat"


def _gap_method(options: list[MethodOption]) -> MethodOption | None:
    thermal = (option for option in options if option.feasible and option.way.method != "press")
    return next((option for option in options if option.on_line), None) or next(thermal, None)


def _gaps(bench: JointModel, design: Design, heater: Typed) -> dict[str, axial.Gap]:
    task = bench.line.task
    chains = [chain.joints for chain in task.scenario.chains.values() if task.name in chain.joints]
    gaps = {task.name: axial.gap(design)}
    for name in dict.fromkeys(name for joints in chains for name in joints if name != task.name):
        line = read_line(task.scenario, name)
        gaps[name] = axial.gap(
            line.design or JointModel(line, line.transit).design(line.task.settings.method, heater)
        )
    return gaps
