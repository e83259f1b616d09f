"""Calculate and rank the methods of making a joint (after Oborskyi and Zenkin)."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from statistics import fmean

from linesim.formatting import round_significant
from linesim.joining.feasibility.limits import limit_errors
from linesim.joining.feasibility.quantities import about, celsius
from linesim.joining.process_sheet.joint_model import JointModel, ScenarioKeys
from linesim.joining.process_sheet.strength import safety
from linesim.joining.thermal.design import Design, last_of
from linesim.joining.thermal.set_points import prices
from linesim.joining.thermal.treatment import Heating
from linesim.physics.heaters import reactive_share
from linesim.physics.holding import Holding
from linesim.scenario.parsing.units import JOULES_PER_KWH
from linesim.scenario.schema.equipment import Cooler
from linesim.scenario.schema.joints import Adhesive, Coating


@dataclass(frozen=True)
class MethodVariant:
    """A joining method, with its balance of heating and cooling and its layer on the seat, if any."""

    method: str
    balance: str | None = None
    layer: Coating | Adhesive | None = None

    @property
    def name(self) -> str:
        if self.layer:
            return f"{self.method}_{'plated' if isinstance(self.layer, Coating) else 'bonded'}"
        return f"{self.method}_{self.balance}" if self.balance else self.method

    @property
    def interference(self) -> float:
        """The interference that a layer adds when it is plated on a seat of the drawing's size."""
        return 2 * self.layer.thickness if isinstance(self.layer, Coating) else 0.0


@dataclass(frozen=True)
class JoiningProcess:
    """One typical joint. A value that does not apply to the method is None."""

    outer_celsius: float | None = None
    """The mean, which for a wheel heated at its hub is far below the hub's own."""
    bore_growth: float | None = None
    inner_celsius: float | None = None
    heating_time: float | None = None
    cooling_time: float | None = None
    grip_time: float | None = None
    heat: float | None = None
    energy: float | None = None
    """Joules from the grid; for pressing, the work."""
    coolant: float | None = None
    medium: str | None = None
    press_force: float | None = None
    cost: float | None = None
    """Also None where a price is missing."""


@dataclass(frozen=True)
class MethodOption:
    variant: MethodVariant
    design: Design
    on_line: bool
    feasible: bool
    reason: str
    hint: str
    process: JoiningProcess
    holding: Holding
    """What the joint holds at N_min."""
    safety: float | None


def rank_methods(joint_model: JointModel, heater: ScenarioKeys) -> list[MethodOption]:
    """Those that work and hold the load come first, and among them the cheapest."""
    return sorted(
        (_option(joint_model, heater, variant) for variant in _variants(joint_model, heater)),
        key=_ranking_key,
    )


def heating_of(design: Design, mate_rise: float, interference: float) -> Heating:
    """One part's heating from cold, with the heater set for `interference`; in a furnace, of a full batch."""
    name = last_of(design.task.heatings)[0].equipment
    equipment = design.task.equipment(name)
    rise = min(design.set_points.outer(interference, mate_rise), design.task.parts.outer.limit)
    return design.treatments[name].reach(0.0, rise, equipment.at_once)


def typical_interference(design: Design, layer: float = 0.0) -> float:
    """The true interference of a typical joint: mid-tolerance, or less if the strategy reduces it."""
    limits = design.task.scenario.limits(design.task.name)
    return min(fmean((limits.n_min, limits.n_max)) + layer, design.task.typical)


def _variants(joint_model: JointModel, heater: ScenarioKeys) -> Iterator[MethodVariant]:
    settings = joint_model.line.task.settings
    priced = joint_model.design("combined", heater).task.cost_ratio is not None
    yield from map(MethodVariant, ("press", "heat", "cool"))
    yield from (
        MethodVariant("combined", balance) for balance in (("equal_cost", "cheapest") if priced else (None,))
    )
    for layer, methods in ((settings.coating, ("heat", "cool")), (settings.adhesive, ("heat",))):
        if layer:
            yield from (MethodVariant(method, None, layer) for method in methods)
            yield MethodVariant("combined", settings.balance if priced else None, layer)


def _option(joint_model: JointModel, heater: ScenarioKeys, variant: MethodVariant) -> MethodOption:
    line, task = joint_model.line, joint_model.line.task
    on_line = bool(task.joins) and variant in (
        MethodVariant(task.settings.method, b) for b in (None, task.settings.balance)
    )
    if on_line and line.design:
        design = line.design
    else:
        design = _protect_layer(
            joint_model.design(variant.method, heater, balance=variant.balance, layer=variant.interference),
            variant,
        )
    errors = [(error.cause, error.hint) for error in limit_errors(design)] or list(
        _layer_errors(design, variant)
    )
    reason, hint = errors[0] if errors else (_why_it_works(design, variant), "")
    process = JoiningProcess() if errors else _process(design, variant, line.mate_rise)
    holding = _holding(design, variant)
    reason = reason[0].upper() + reason[1:]
    return MethodOption(
        variant, design, on_line, not errors, reason, hint, process, holding, safety(task, holding)
    )


def _ranking_key(option: MethodOption) -> tuple[float, ...]:
    """Without prices, rank by consumption: first of layers, then of coolant, then of energy."""
    process, layer = option.process, option.variant.layer
    slips = option.safety is not None and option.safety < 1
    cost = math.inf if process.cost is None else process.cost
    bought = (layer.cost if layer else 0.0, process.coolant or 0.0, process.energy or 0.0)
    return (not option.feasible, slips, *(round_significant(amount, 6) for amount in (cost, *bought)))


def _protect_layer(design: Design, variant: MethodVariant) -> Design:
    """The combined method cools more where a layer cannot stand the heat."""
    if not variant.layer or variant.method != "combined":
        return design
    points = design.set_points
    allowed = max(variant.layer.max_temperature - design.task.scenario.shop.ambient, 0.0) * points.overheat
    return replace(design, set_points=replace(points, hottest=min(points.hottest, allowed)))


def _layer_errors(design: Design, variant: MethodVariant) -> Iterator[tuple[str, str]]:
    hottest = design.task.scenario.shop.ambient + design.set_points.at_contact(design.task.most)[0]
    if variant.layer and hottest > variant.layer.max_temperature + 1e-6:
        layer = "plating" if isinstance(variant.layer, Coating) else "adhesive"
        allowed = celsius(variant.layer.max_temperature)
        yield f"the bore meets the {layer} at {celsius(hottest)}, but its limit is {allowed}.", ""


def _why_it_works(design: Design, variant: MethodVariant) -> str:
    task, points = design.task, design.set_points
    if variant.method == "press":
        return (
            f"both parts stay elastic up to an interference of {about(task.parts.seat.elastic_limit, 'µm')}."
        )
    growth = points.growth(task.most)
    if variant.method == "heat" and task.parts.outer.is_shaped:
        return f"the bore opens by the {about(growth, 'µm')} needed, within the limits of heat and stress."
    if variant.method == "heat":
        part = task.parts.outer
        needed, allowed = part.ambient + points.outer(task.most), part.solid.max_temperature
        return f"it takes at most {celsius(needed)} of the {celsius(allowed)} allowed."
    if variant.method == "cool":
        return f"the seat must shrink by {about(growth, 'µm')}, and can by {about(points.most_cooled, 'µm')}."
    cooled = points.masses.opening(0.0, points.at_contact(task.most)[1])
    if not cooled:
        return "heating costs less per micrometre, so no cooling is used."
    if math.isclose(cooled, growth):
        return "cooling costs less per micrometre, so no heating is used."
    split = f"of {about(growth, 'µm')}, cooling gives {about(cooled, 'µm')} and heating the rest."
    if math.isclose(cooled, points.cooled_share * growth, abs_tol=1e-9) or variant.balance == "cheapest":
        return split
    return f"{split} One of the two is at its limit, which decides the split."


def _holding(design: Design, variant: MethodVariant) -> Holding:
    task, layer = design.task, variant.layer
    seat, loosest = task.parts.seat, task.scenario.limits(task.name).n_min + variant.interference
    force = seat.force(loosest, layer.friction if isinstance(layer, Coating) else task.settings.friction)
    if isinstance(layer, Adhesive):
        # How far friction and adhesive add up is not known, so only the greater of the two counts.
        force = max(force, layer.shear_strength * seat.area)
    return Holding(force, seat.diameter)


def _process(design: Design, variant: MethodVariant, mate_rise: float) -> JoiningProcess:
    task = design.task
    interference = typical_interference(design, variant.interference)
    if variant.method == "press":
        seat, friction = task.parts.seat, task.settings.friction
        work = seat.work(interference, friction)
        process = JoiningProcess(energy=work, press_force=seat.force(task.tightest, friction))
    else:
        points = design.set_points
        seconds = points.masses.grip_time(interference, *points.at_contact(task.typical))
        process = JoiningProcess(grip_time=seconds, energy=0.0)
        if points.outer(task.typical) > 0:
            process = _heated(process, design, mate_rise)
        if points.inner(task.typical) < 0:
            process = _cooled(process, design)
    return replace(process, cost=_cost(process, design, variant))


def _heated(process: JoiningProcess, design: Design, mate_rise: float) -> JoiningProcess:
    heater = design.treatments[last_of(design.task.heatings)[0].equipment]
    seconds, energy, rise = heating_of(design, mate_rise, design.task.typical)
    return replace(
        process,
        outer_celsius=heater.celsius(rise),
        bore_growth=rise * heater.workpiece.growth_per_kelvin,
        heating_time=seconds,
        heat=heater.heat(rise),
        energy=energy,
    )


def _cooled(process: JoiningProcess, design: Design) -> JoiningProcess:
    name = last_of(design.task.coolings)[0].equipment
    cooler, equipment = design.treatments[name], design.task.equipment(name)
    assert isinstance(equipment, Cooler)
    seconds, energy, rise = cooler.reach(0.0, design.set_points.inner(design.task.typical), equipment.batch)
    return replace(
        process,
        inner_celsius=cooler.celsius(rise),
        cooling_time=seconds,
        energy=(process.energy or 0.0) + energy,
        coolant=cooler.coolant(0.0, rise),
        medium=equipment.medium,
    )


def _cost(process: JoiningProcess, design: Design, variant: MethodVariant) -> float | None:
    task = design.task
    costs, energy = task.scenario.costs, process.energy or 0.0
    per_joule, per_kg = prices(costs, process.medium or "")
    if (energy and per_joule is None) or (process.coolant and per_kg is None):
        return None
    cost = energy * (per_joule or 0.0) + (process.coolant or 0.0) * (per_kg or 0.0)
    if process.heat:
        tan_phi = reactive_share(task.equipment(last_of(task.heatings)[0].equipment).power_factor)
        cost += energy * tan_phi / JOULES_PER_KWH * (costs.reactive_per_kvarh or 0.0)
    return cost + (variant.layer.cost if variant.layer else 0.0)
