"""The sentences of a process sheet."""

from linesim.formatting import duration, number, percent
from linesim.joining.process_sheet.contents import ProcessSheet
from linesim.joining.process_sheet.dismantling import DismantlingStudy
from linesim.joining.process_sheet.heater_sizing import DISMANTLING_MARGIN
from linesim.joining.process_sheet.methods import MethodOption
from linesim.physics.holding import SHRINK_GAIN
from linesim.report.joint.process_sheet_charts import PATTERNS
from linesim.scenario.schema.joints import Coating

_BALANCES = {"equal_cost": "equal cost", "cheapest": "cheapest", None: "half each"}


def label(option: MethodOption) -> str:
    variant = option.variant
    if variant.layer:
        return (
            f"{variant.method.capitalize()}, {'plated' if isinstance(variant.layer, Coating) else 'bonded'}"
        )
    return (
        f"Combined, {_BALANCES[variant.balance]}"
        if variant.method == "combined"
        else variant.method.capitalize()
    )


def designation(sheet: ProcessSheet) -> str:
    task = sheet.task
    limits = task.scenario.limits(task.name)
    fit = task.settings.fit or f"{number(limits.n_min * 1e6)} to {number(limits.n_max * 1e6)} µm"
    return f"{task.settings.outer.capitalize()} on a {number(limits.diameter * 1e3, 6)} mm shaft, {fit}"


def answer(sheet: ProcessSheet) -> str:
    if (
        sheet.dismantling
        and sheet.task.splits
        and not sheet.task.joins
        and sheet.task.settings.method != "press"
    ):
        return _taking_off(sheet, sheet.dismantling)
    return _making(sheet)


def _taking_off(sheet: ProcessSheet, dismantling: DismantlingStudy) -> str:
    heater, outer = f"{number(dismantling.power / 1e3, 3)} kW", sheet.task.settings.outer
    if not dismantling.typical.free:
        return f'{heater} cannot free "{outer}", even in mid-tolerance.'
    tightest = f"in {duration(dismantling.tightest.seconds)}" if dismantling.tightest.free else "not at all"
    typical = duration(dismantling.typical.seconds)
    return f'With {heater}, a typical "{outer}" comes free in {typical}, and the tightest {tightest}.'


def _making(sheet: ProcessSheet) -> str:
    best = sheet.best
    own = next((option for option in sheet.methods if option.on_line and option is not best), None)
    if best is None:
        return "No method can make this joint as it is drawn. Choose a lighter fit, or a smaller clearance."
    strong = " that holds the load" if best.safety and best.safety >= 1 else ""
    priced = all(option.process.cost is not None for option in sheet.methods if option.feasible)
    sentences = [
        f"The {'cheapest' if priced else 'most economical'} method{strong} is to {_instruction(sheet, best)}."
    ]
    if own and own.feasible:
        sentences.insert(0, f"The line's method is to {_instruction(sheet, own)}.")
    elif own:
        sentences.insert(0, f"The line's method, {own.variant.method}, does not work.")
    safety = (own if own and own.feasible else best).safety
    if safety is not None:
        slips = "slips: it " if safety < 1 else ""
        sentences.append(f"The loosest joint {slips}holds {number(safety, 3)} times the load.")
    return " ".join(sentences)


def _instruction(sheet: ProcessSheet, option: MethodOption) -> str:
    process, outer, inner = option.process, sheet.task.settings.outer, sheet.task.settings.inner
    layer = option.variant.layer
    if process.press_force is not None:
        return f"press it with up to {number(process.press_force / 1e3, 3)} kN"
    steps = ["plate the seat" if isinstance(layer, Coating) else "apply the adhesive"] if layer else []
    if process.heating_time and process.bore_growth:
        grown, hot = (
            f"until its bore has grown {process.bore_growth * 1e6:.0f} µm,",
            f"to {process.outer_celsius:.0f} °C",
        )
        aim = grown if sheet.task.parts.outer.is_shaped else hot
        steps.append(f'heat "{outer}" {aim} in {duration(process.heating_time)}')
    if process.cooling_time:
        steps.append(f'cool "{inner}" to {process.inner_celsius:.0f} °C in {duration(process.cooling_time)}')
    return " and ".join(steps) or "slide it on"


def holding_note(sheet: ProcessSheet) -> str:
    least, most = SHRINK_GAIN
    return (
        f"Holding is by friction, at {sheet.task.settings.friction:g}, with no safety factor. Shrink fits "
        f"are reported to hold {least:g} to {most:g} times what pressed ones do; that is left out."
    )


def ranking_note(sheet: ProcessSheet) -> str:
    feasible = [option for option in sheet.methods if option.feasible]
    note = "For one typical joint."
    if any(option.on_line for option in sheet.methods):
        note += " * marks the line's method."
    if all(option.process.cost is not None for option in feasible):
        return f"{note} Costs cover energy, coolant and layers; not labour or equipment."
    return (
        f"{note} Without a cost, a method ranks by what it consumes. Give the prices of electricity and "
        "coolant to see the costs, and the equal-cost and cheapest splits of the combined method."
    )


def timing_note(sheet: ProcessSheet) -> str:
    heater = sheet.timing_heater
    if heater.type == "furnace":
        note = "In the line's furnace, with a full batch."
    else:
        rating = f"{number(heater.power / 1e3)} kW at {percent(heater.efficiency)} efficiency"
        note = f"From cold, with a heater of {rating}."
    if sheet.transit:
        note += f" The temperatures allow for {duration(sheet.transit)} until contact."
    if any(
        operation.on_outer or operation.heating.visits != tuple(operation.heating.last)
        for operation in sheet.task.joins
    ):
        note += f' On the line "{sheet.task.settings.outer}" may come warm to its heater, and be done sooner.'
    if sheet.mate_rise >= 1:
        warm = sheet.task.scenario.shop.ambient + sheet.mate_rise
        note += (
            f' Heating allows for "{sheet.task.settings.inner}" being at {warm:.0f} °C from earlier joints.'
        )
    return note


def takt_note(sheet: ProcessSheet) -> str:
    heater_choice = sheet.heater_choice
    source = {
        "given": "",
        "line": " That is the takt of the present heater; give `--takt` for another.",
        "assumed": " That takt is an assumption; give yours with --takt.",
    }[heater_choice.takt_source]
    exchange = (
        f", of which {duration(heater_choice.exchange)} are for changing parts"
        if heater_choice.exchange
        else ""
    )
    margin = percent(DISMANTLING_MARGIN - 1)
    job = {
        "combined": " It is rated for the combined method.",
        "dismantling": f" Dismantling sets its power, with at least {margin} to spare.",
    }
    rated = job.get(heater_choice.rating.method, "") if heater_choice.rating else ""
    return f"For one such part every {duration(heater_choice.takt)}{exchange}.{source}{rated}"


def pattern_note(sheet: ProcessSheet) -> str:
    sentences = [
        "For the tightest joint. A line's heater takes these as `zones: whole`, `hub` and `optimal`."
    ]
    for zones, pattern in sheet.patterns.items():
        if pattern is None:
            sentences.append(f"{PATTERNS[zones]}: the wheel yields or overheats before its bore is open.")
        elif pattern.held_back:
            sentences.append(f"{PATTERNS[zones]}: a limit makes the controller turn the power down.")
    return " ".join(sentences)


def sleeve_verdict(sheet: ProcessSheet) -> str:
    sleeve = sheet.sleeve
    assert sleeve
    if sleeve.overheat == 0:
        return "Heated evenly, the sleeve does not grip at its ends first, so they need no overheat."
    problem = "Heated evenly, the sleeve grips at its ends first, and is left stretched."
    if sleeve.overheat is None:
        return f"{problem} No overheat of the ends prevents that. Cover them, or use a smaller clearance."
    return (
        f"{problem} For the middle to grip first, the ends must be at least {sleeve.overheat} K hotter than "
        f"the middle's {sleeve.middle_celsius:.0f} °C as the sleeve goes on."
    )
