"""A process sheet as the JSON document of `linesim joint`. Names end in their unit."""

import operator
from collections.abc import Iterable
from functools import reduce
from typing import Any

from linesim.analysis.json_text import FORMAT
from linesim.formatting import round_significant
from linesim.joining.dimension_chain import Stack, within
from linesim.joining.process_sheet.axial import Sleeve
from linesim.joining.process_sheet.contents import ProcessSheet
from linesim.joining.process_sheet.dismantling import DismantlingStudy
from linesim.joining.process_sheet.heater_sizing import heater_keys
from linesim.joining.process_sheet.heating_patterns import Pattern
from linesim.joining.process_sheet.methods import MethodOption
from linesim.joining.thermal.dismantling import Dismantling
from linesim.physics.sleeve import Gripping
from linesim.report.base.blocks import Quantity
from linesim.scenario import Scenario
from linesim.scenario.parsing.units import JOULES_PER_KWH

Document = dict[str, Any]

MICRO, MILLI, KILO, MEGA = 1e-6, 1e-3, 1e3, 1e6


class DocumentValues:
    """Looks up a value in the document, and keeps its path with it."""

    def __init__(self, document: Document) -> None:
        self.document = document

    def __call__(self, *path: str | int, unit: str = "") -> Quantity:
        return Quantity(reduce(operator.getitem, path, self.document), unit, path)  # type: ignore[arg-type]


def joint_document(sheet: ProcessSheet) -> Document:
    task, gaps = sheet.task, sheet.gaps.items()
    return {
        "format": FORMAT,
        "scenario": task.scenario.name,
        "joint": task.name,
        "strategy": task.settings.strategy,
        "currency": task.scenario.costs.currency,
        "clearance_um": _in(MICRO, sheet.clearance),
        "transit_s": sheet.transit,
        **_strength(sheet),
        "methods": {option.variant.name: _method(option) for option in sheet.methods},
        "best": sheet.best.variant.name if sheet.best else None,
        "heater": _heater(sheet),
        "dismantling": sheet.dismantling and _dismantling(sheet.dismantling, task.scenario.shop.ambient),
        "patterns": {
            zones: _pattern(each, sheet.patterns["whole"]) for zones, each in sheet.patterns.items()
        },
        "long_sleeve": sheet.sleeve and _sleeve(sheet.sleeve),
        "axial_gaps": {
            name: {"mean_um": _in(MICRO, gap.typical / 2), "largest_um": _in(MICRO, gap.largest)}
            for name, gap in gaps
        },
        "chains": {name: _chain(task.scenario, name, sums) for name, sums in sheet.chains.items()},
        "warnings": sheet.warnings,
    }


def _strength(sheet: ProcessSheet) -> Document:
    """Each pair is at N_min and at N_max."""
    held, seat, load = sheet.strength, sheet.task.parts.seat, sheet.task.settings.load
    limits = held.loosest, held.tightest
    document = {
        "interference_um": _each(MICRO, (limit.interference for limit in limits)),
        "pressure_mpa": _each(MEGA, (limit.pressure for limit in limits)),
        **{
            side: {
                "stress_mpa": _each(MEGA, (limit.stresses[index] for limit in limits)),
                "yield_strength_mpa": _in(MEGA, seat.yield_strengths[index]),
            }
            for index, side in enumerate(("outer", "inner"))
        },
        "elastic": held.tightest.interference <= seat.elastic_limit,
        "holding_force_kn": _each(KILO, (limit.holding.force for limit in limits)),
        "holding_torque_knm": _each(KILO, (limit.holding.torque for limit in limits)),
        "load": None,
    }
    if load and held.safety is not None:
        document["load"] = {
            "torque_knm": _in(KILO, load.torque),
            "axial_force_kn": _in(KILO, load.axial_force),
            "safety_factor": held.safety,
            "carried": held.safety >= 1,
            "needed_interference_um": _in(MICRO, held.needed),
        }
    return document


def _method(option: MethodOption) -> Document:
    process = option.process
    return {
        "feasible": option.feasible,
        "reason": f"{option.reason} {option.hint}".strip(),
        "on_line": option.on_line,
        "temperature_c": process.outer_celsius,
        "bore_growth_um": _in(MICRO, process.bore_growth),
        "cooled_to_c": process.inner_celsius,
        "heating_time_s": process.heating_time,
        "cooling_time_s": process.cooling_time,
        "grip_time_s": process.grip_time,
        "heat_kj": _in(KILO, process.heat),
        "energy_kwh": _in(JOULES_PER_KWH, process.energy),
        "coolant": process.medium,
        "coolant_kg": process.coolant,
        "press_force_kn": _in(KILO, process.press_force),
        "cost": process.cost,
        "holding_torque_knm": _in(KILO, option.holding.torque),
        "safety_factor": option.safety,
    }


def _heater(sheet: ProcessSheet) -> Document:
    heater_choice, rating = sheet.heater_choice, sheet.heater_choice.rating
    return {
        "design": heater_choice.design,
        "reason": heater_choice.reason,
        "takt_s": heater_choice.takt,
        "takt_source": heater_choice.takt_source,
        "exchange_s": heater_choice.exchange,
        "efficiency": heater_choice.model.efficiency,
        "power_factor": heater_choice.model.power_factor,
        "rated_for": rating and rating.method,
        "count": rating and rating.count,
        "power_kw": rating and _in(KILO, rating.power),
        "apparent_power_kva": rating and _in(KILO, rating.power / heater_choice.model.power_factor),
        "heating_time_s": rating and rating.seconds,
        "capacitors_kvar": _in(KILO, heater_choice.capacitors),
        "capacitance_uf": _in(MICRO, heater_choice.capacitance),
        "furnace_specific_power_mw_m3": _in(MEGA, heater_choice.specific_power),
        "equipment": rating and {**heater_keys(heater_choice.model, rating.power), "count": rating.count},
    }


def _dismantling(dismantling: DismantlingStudy, ambient: float) -> Document:
    def case(end: Dismantling) -> Document:
        return {
            "free": end.free,
            "heating_time_s": end.seconds,
            "energy_kwh": _in(JOULES_PER_KWH, end.energy),
            "outer_c": ambient + end.outer,
            "inner_c": ambient + end.inner,
        }

    return {
        "power_kw": _in(KILO, dismantling.power),
        "release_clearance_um": _in(MICRO, dismantling.clearance),
        "least_power_kw": _in(KILO, dismantling.least_power),
        "typical": case(dismantling.typical),
        "tightest": case(dismantling.tightest),
    }


def _pattern(pattern: Pattern | None, even: Pattern | None) -> Document | None:
    if pattern is None:
        return None
    return {
        "zone_powers_kw": _each(KILO, pattern.zone_powers),
        "heating_time_s": pattern.seconds,
        "energy_kwh": _in(JOULES_PER_KWH, pattern.energy),
        "saving": even and 1 - pattern.energy / even.energy,
        "peak_temperature_c": float(pattern.celsius.max()),
        "peak_stress_mpa": _in(MEGA, pattern.peak_stress),
        "held_back": bool(pattern.held_back),
        "diameters_mm": _each(MILLI, pattern.diameters),
        "temperatures_c": _each(1, pattern.celsius),
        "stresses_mpa": _each(MEGA, pattern.stress),
    }


def _sleeve(sleeve: Sleeve) -> Document:
    def grips(gripping: Gripping) -> Document:
        return {"ends_grip_s": gripping.ends_grip, "middle_grips_s": gripping.middle_grips}

    return {
        "interference_um": _in(MICRO, sleeve.interference),
        "middle_temperature_c": sleeve.middle_celsius,
        "grips_first": "middle" if sleeve.overheat == 0 else "ends",
        "end_overheat_k": sleeve.overheat,
        "even": grips(sleeve.even),
        "overheated": sleeve.overheated and grips(sleeve.overheated),
    }


def _chain(scenario: Scenario, name: str, sums: Stack) -> Document:
    allowed = scenario.chains[name].closing

    def fits(span: tuple[float, float]) -> bool:
        return all(within(scenario, name, size) for size in span)

    return {
        "allowed_mm": _each(MILLI, (allowed.min, allowed.max)),
        "mean_mm": _in(MILLI, sums.mean),
        "worst_case_mm": _each(MILLI, sums.worst_case),
        "worst_case_fits": fits(sums.worst_case),
        "root_sum_square_mm": _each(MILLI, sums.root_sum_square),
        "root_sum_square_fits": fits(sums.root_sum_square),
    }


def _in(unit: float, value: float | None) -> float | None:
    """Convert to `unit` and round to twelve digits, so that 70 µm is not 69.99999999999999."""
    return None if value is None else round_significant(value / unit, 12)


def _each(unit: float, values: Iterable[float]) -> list[float | None]:
    return [_in(unit, value) for value in values]
