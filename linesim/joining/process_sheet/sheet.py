"""Calculate one joint's process sheet, with the same recipes that the simulation uses."""

from dataclasses import replace

from linesim.formatting import round_significant
from linesim.joining.process_sheet import axial, sheet_warnings
from linesim.joining.process_sheet.contents import ProcessSheet
from linesim.joining.process_sheet.dismantling import study_dismantling
from linesim.joining.process_sheet.heater_sizing import ASSUMED_TAKT, HeaterChoice, choose_heater, heater_keys
from linesim.joining.process_sheet.heating_patterns import heating_patterns
from linesim.joining.process_sheet.joint_model import JointModel, ScenarioKeys
from linesim.joining.process_sheet.line_conditions import LineConditions, read_line
from linesim.joining.process_sheet.methods import MethodOption, rank_methods
from linesim.joining.process_sheet.options import SheetOptions
from linesim.joining.process_sheet.strength import nomogram, strength
from linesim.joining.thermal.design import Design, Task, last_of
from linesim.scenario.schema.base import folded
from linesim.scenario.schema.equipment import Cooler, Furnace, Heater


def make_sheet(line: LineConditions, options: SheetOptions) -> ProcessSheet:
    if options.power or options.efficiency or options.transit is not None:
        line = replace(line, design=None)  # The line's own design no longer applies.
    joint_model = JointModel(line, line.transit if options.transit is None else options.transit)
    heater_choice, heater, coil = _heaters(joint_model, options)
    methods = rank_methods(joint_model, heater)
    heated = next(option for option in methods if option.variant.name == "heat")
    task, clearance = line.task, heated.design.set_points.clearance
    limits = task.scenario.limits(task.name)
    gap_method = _gap_method(methods)
    gaps = _gaps(joint_model, gap_method.design, heater) if gap_method else {}
    chains = [name for name, chain in task.scenario.chains.items() if task.name in chain.joints and gaps]
    patterned = heater_choice.rating and task.parts.outer.is_shaped and len(task.parts.outer.solid.bands) > 1
    sheet = ProcessSheet(
        task=task,
        options=options,
        transit=joint_model.transit,
        mate_rise=line.mate_rise,
        clearance=clearance.at(task.most),
        timing_heater=_heater_of(heated.design),
        strength=strength(task),
        nomogram=nomogram(task, (clearance.at(limits.n_min), clearance.at(limits.n_max))),
        methods=methods,
        heater_choice=heater_choice,
        dismantling=study_dismantling(joint_model, coil) if options.dismantle or task.splits else None,
        patterns=heating_patterns(joint_model, _heating_method(heater_choice), coil) if patterned else {},
        sleeve=axial.long_sleeve(heated.design) if heated.feasible else None,
        gap_method=gap_method,
        gaps=gaps,
        chains={name: axial.chain_sums(task.scenario, name, gaps) for name in chains},
        warnings=[],
    )
    return replace(sheet, warnings=sheet_warnings.warnings(sheet, line))


def _heaters(
    joint_model: JointModel, options: SheetOptions
) -> tuple[HeaterChoice, ScenarioKeys, ScenarioKeys]:
    """The heater to buy, the one that the methods are timed with, and a coil for what a yoke cannot do."""
    present = _present_heater(joint_model, options)
    heater_choice = choose_heater(joint_model, options, present)
    power = heater_choice.rating.power if heater_choice.rating else _ample_power(joint_model.line.task)
    bought = heater_keys(heater_choice.model, power)
    heater = present or bought
    coil = next((each for each in (heater, bought) if _is_coil(each)), {**bought, "inductor": "encircling"})
    return heater_choice, heater, coil


def _present_heater(joint_model: JointModel, options: SheetOptions) -> ScenarioKeys | None:
    own = joint_model.own(joint_model.line.heater)
    if options.power:
        induction = own if own and own["type"] == "heater" else {"type": "heater"}
        own = {**induction, "power": f"{options.power:.9g} W"}
    return {**own, "efficiency": options.efficiency} if own and options.efficiency else own


def _ample_power(task: Task) -> float:
    """If no heater can be rated, try the methods with so much power that it cannot cause their failure."""
    part = task.parts.outer
    power = 3 * part.solid.capacity * max(part.limit, 1.0) * (1 / ASSUMED_TAKT + part.decay)
    return round_significant(power, 2)


def _heater_of(design: Design) -> Heater | Furnace:
    heater = design.task.equipment(last_of(design.task.heatings)[0].equipment)
    assert not isinstance(heater, Cooler)
    return heater


def _is_coil(heater: ScenarioKeys) -> bool:
    return bool(heater["type"] == "heater" and folded(heater.get("inductor")) != "yoke")


def _heating_method(heater_choice: HeaterChoice) -> str:
    return "combined" if heater_choice.rating and heater_choice.rating.method == "combined" else "heat"


def _gap_method(methods: list[MethodOption]) -> MethodOption | None:
    thermal = (option for option in methods if option.feasible and option.variant.method != "press")
    return next((option for option in methods if option.on_line), None) or next(thermal, None)


def _gaps(joint_model: JointModel, design: Design, heater: ScenarioKeys) -> dict[str, axial.Gap]:
    task = joint_model.line.task
    chains = [chain.joints for chain in task.scenario.chains.values() if task.name in chain.joints]
    gaps = {task.name: axial.gap(design)}
    for name in dict.fromkeys(name for joints in chains for name in joints if name != task.name):
        line = read_line(task.scenario, name)
        gaps[name] = axial.gap(
            line.design or JointModel(line, line.transit).design(line.task.settings.method, heater)
        )
    return gaps
