"""The sentences of a process sheet."""

from linesim.formatting import duration, number, percent
from linesim.joining.process_sheet.dismantling import Removal
from linesim.joining.process_sheet.heater_sizing import FREEING_MARGIN
from linesim.joining.process_sheet.methods import MethodOption
from linesim.joining.process_sheet.sheet import ProcessSheet
from linesim.physics.holding import SHRINK_GAIN
from linesim.report.joint.process_sheet_charts import PATTERNS
from linesim.scenario.schema.joints import Coating

_BALANCES = {"equal_cost": "equal cost", "cheapest": "cheapest", None: "half each"}


def label(option: MethodOption) -> str:
    way = option.way
    if way.layer:
        return f"{way.method.capitalize()}, {'plated' if isinstance(way.layer, Coating) else 'bonded'}"
    return f"Combined, {_BALANCES[way.balance]}" if way.method == "combined" else way.method.capitalize()


def designation(sheet: ProcessSheet) -> str:
    task = sheet.task
    limits = task.scenario.limits(task.name)
    fit = task.settings.fit or f"{number(limits.n_min * 1e6)} to {number(limits.n_max * 1e6)} µm"
    return f"{task.settings.outer.capitalize()} on a {number(limits.diameter * 1e3, 6)} mm shaft, {fit}"


def answer(sheet: ProcessSheet) -> str:
    if sheet.removal and sheet.task.splits and not sheet.task.joins and sheet.task.settings.method != "press":
        return _taking_off(sheet, sheet.removal)
    return _making(sheet)


def _taking_off(sheet: ProcessSheet, removal: Removal) -> str:
    heater, outer = f"{number(removal.power / 1e3, 3)} kW", sheet.task.settings.outer
    if not removal.typical.free:
        return f'{heater} cannot free "{outer}", even in mid-tolerance.'
    tightest = f"in {duration(removal.tightest.seconds)}" if removal.tightest.free else "not at all"
    typical = duration(removal.typical.seconds)
    return f'With {heater}, a typical "{outer}" comes free in {typical}, and the tightest {tightest}.'


def _making(sheet: ProcessSheet) -> str:
    best = sheet.best
    own = next((option for option in sheet.options if option.on_line and option is not best), None)
    if best is None:
        return "No method can make this joint as it is drawn. Choose a lighter fit, or a smaller clearance."
    strong = " that holds the load" if best.safety and best.safety >= 1 else ""
    priced = all(option.process.cost is not None for option in sheet.options if option.feasible)
    sentences = [
        f"The {'cheapest' if priced else 'most frugal'} way{strong} is to {_instruction(sheet, best)}."
    ]
    if own and own.feasible:
        sentences.insert(0, f"The line's way is to {_instruction(sheet, own)}.")
    elif own:
        sentences.insert(0, f"The line's method, {own.way.method}, does not work.")
    safety = (own if own and own.feasible else best).safety
    if safety is not None:
        slips = "slips: it " if safety < 1 else ""
        sentences.append(f"The loosest joint {slips}holds {number(safety, 3)} times the load.")
    return " ".join(sentences)


def _instruction(sheet: ProcessSheet, option: MethodOption) -> str:
    process, outer, inner = option.process, sheet.task.settings.outer, sheet.task.settings.inner
    layer = option.way.layer
    if process.press_force is not None:
        return f"press it with up to {number(process.press_force / 1e3, 3)} kN"
    steps = ["plate the seat" if isinstance(layer, Coating) else "apply the adhesive"] if layer else []
    if process.heating_time and process.bore_growth:
        grown, hot = (
            f"until its bore has grown {process.bore_growth * 1e6:.0f} µm,",
            f"to {process.outer_celsius:.0f} °C",
        )
        aim = grown if sheet.task.sides.outer.is_wheel else hot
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
    feasible = [option for option in sheet.options if option.feasible]
    note = "For one typical joint."
    if any(option.on_line for option in sheet.options):
        note += " * marks the line's method."
    if all(option.process.cost is not None for option in feasible):
        return f"{note} Costs cover energy, coolant and layers; not labour or equipment."
    return (
        f"{note} Without a cost, a method ranks by what it uses up. Give the prices of electricity and of "
        "the coolant for costs, and for the equal-cost and the cheapest combined split."
    )


def regime_note(sheet: ProcessSheet) -> str:
    heater = sheet.timing_heater
    if heater.type == "furnace":
        note = "In the line's furnace, with a full batch."
    else:
        rating = f"{number(heater.power / 1e3)} kW at {percent(heater.efficiency)} efficiency"
        note = f"From cold, with a heater of {rating}."
    if sheet.transit:
        note += f" The temperatures allow for {duration(sheet.transit)} until contact."
    if any(use.on_outer or use.heating.visits != tuple(use.heating.last) for use in sheet.task.joins):
        note += f' On the line "{sheet.task.settings.outer}" may come warm to its heater, and be done sooner.'
    if sheet.mate_rise >= 1:
        warm = sheet.task.scenario.shop.ambient + sheet.mate_rise
        note += (
            f' Heating allows for "{sheet.task.settings.inner}" being at {warm:.0f} °C from earlier joints.'
        )
    return note


def takt_note(sheet: ProcessSheet) -> str:
    purchase = sheet.purchase
    source = {
        "given": "",
        "line": " That is the pace of the present heater; give `--takt` for another.",
        "assumed": " That takt is an assumption; give yours with --takt.",
    }[purchase.takt_source]
    exchange = f", of which {duration(purchase.exchange)} go to changing parts" if purchase.exchange else ""
    job = {
        "combined": " It is rated for the combined method.",
        "dismantling": f" Dismantling sets its power, with at least {percent(FREEING_MARGIN - 1)} to spare.",
    }
    rated = job.get(purchase.rating.method, "") if purchase.rating else ""
    return f"For one such part every {duration(purchase.takt)}{exchange}.{source}{rated}"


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
    fault = "Heated evenly, the sleeve grips at its ends first, and is left stretched."
    if sleeve.overheat is None:
        return f"{fault} No overheat of the ends hints that; cover them, or use a smaller clearance."
    return (
        f"{fault} For the middle to grip first, the ends must be at least {sleeve.overheat} K hotter than "
        f"the middle's {sleeve.middle_celsius:.0f} °C as the sleeve goes on."
    )
