"""The heater to buy: its design, its power for a takt, its capacitors, and a furnace as an alternative."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache

from scipy.optimize import brentq

from linesim.formatting import decimal_places
from linesim.joining.feasibility.limits import limit_errors
from linesim.joining.process_sheet.dismantling import trial_dismantling_model
from linesim.joining.process_sheet.joint_model import HEATER, JointModel, ScenarioKeys
from linesim.joining.process_sheet.methods import heating_of
from linesim.joining.process_sheet.options import SheetOptions
from linesim.joining.thermal.design import Design
from linesim.physics.contact import gap_heat_transfer
from linesim.physics.heating import disc_specific_power
from linesim.physics.inductor_choice import DESIGNS, Job, capacitance, choose_design, compensation
from linesim.scenario.schema.equipment import Heater
from linesim.scenario.schema.equipment.places import HeatingZone

ASSUMED_TAKT = 300.0
"""The monograph's coils take three to five minutes for a heavy part."""

DISMANTLING_MARGIN = 1.25
"""A safety factor on the least power that frees the tightest joint. With less, that joint never opens."""

_SPARE_POWER = 2.0
"""The search for a power stops at this many times what it takes to bring the part to its limit."""
_MOST_HEATERS = 100
_LEAST_WATTS, _MOST_WATTS = 1.0, 1e8


@dataclass(frozen=True)
class Rating:
    """`count` heaters side by side, each of this power from the grid."""

    count: int
    power: float
    seconds: float
    """The heating time of one part."""
    method: str
    """What it is rated for: "heat", "combined" or "dismantling"."""


@dataclass(frozen=True)
class HeaterChoice:
    design: str | None
    """One of DESIGNS; None if none can reach the part."""
    reason: str
    model: Heater
    """That design as scenario equipment, without its power."""
    takt: float
    takt_source: str
    """"given", "line" or "assumed"."""
    exchange: float
    rating: Rating | None
    """None if no power is enough."""
    capacitors: float | None = None
    """The reactive power of the capacitors, for each heater."""
    capacitance: float | None = None
    specific_power: float | None = None
    """The specific power of a furnace that would heat the part in the same time."""


def heater_keys(model: Heater, power: float) -> ScenarioKeys:
    """The scenario keys of a heater with this power."""
    keys = {"inductor": model.inductor, "efficiency": model.efficiency, "power_factor": model.power_factor}
    unusual = {key: getattr(model, key) for key in model.given("control", "zones")}
    if isinstance(model.zones, list):
        unusual["zones"] = [_zone_keys(zone) for zone in model.zones]
    return {"type": "heater", "power": f"{power / 1e3:.9g} kW", **keys, **unusual}


def _zone_keys(zone: HeatingZone) -> ScenarioKeys:
    ends = {name: f"{size * 1e3:.9g} mm" for name, size in (("from", zone.start), ("to", zone.to)) if size}
    return {**ends, **({"share": zone.share} if zone.share else {})}


def choose_heater(
    joint_model: JointModel, options: SheetOptions, present: ScenarioKeys | None
) -> HeaterChoice:
    """`present` is the heater that the planner has now. Its takt is kept unless another is given."""
    line = joint_model.line
    outer, dismantles = line.task.parts.outer, options.dismantle or bool(line.task.splits)
    job = Job(
        outer.solid.hub.mass,
        len(outer.solid.sections) > 1,
        dismantles,
        options.access,
        options.kinds or line.kinds,
    )
    design, reason = choose_design(job)
    model = _model(joint_model, options, design or "coil")
    exchange = line.exchange if options.exchange is None else options.exchange
    present_takt = (
        None if options.takt or not present else _present_takt(joint_model, options, present, exchange)
    )
    takt = options.takt or present_takt or ASSUMED_TAKT + exchange
    source = "given" if options.takt else "line" if present_takt else "assumed"
    rating = _rating(joint_model, model, takt, exchange, dismantles) if design else None
    if rating is None:
        return HeaterChoice(design, reason, model, takt, source, exchange, None)
    reactive = compensation(rating.power, model.power_factor, options.power_factor)
    farads = capacitance(reactive, options.voltage, options.frequency)
    furnace = _specific_power(joint_model, model, rating)
    return HeaterChoice(design, reason, model, takt, source, exchange, rating, reactive, farads, furnace)


def _model(joint_model: JointModel, options: SheetOptions, design: str) -> Heater:
    """A heater with the design's typical values, or with those of the line's heater if it is of this kind."""
    inductor = DESIGNS[design][1]
    kind = "yoke" if inductor.heats_bore else "encircling"
    keys: dict[str, object] = {"efficiency": inductor.efficiency, "power_factor": inductor.power_factor}
    if design == "coil_set":
        keys["zones"] = "optimal"
    own = joint_model.line.task.scenario.equipment.get(joint_model.line.heater or "")
    if isinstance(own, Heater) and own.inductor == kind and design != "sectional":
        keys |= {key: getattr(own, key) for key in own.given(*keys, "control", "zones")}
    if options.efficiency:
        keys["efficiency"] = options.efficiency
    return Heater.model_validate({"type": "heater", "inductor": kind, **keys})


def _present_takt(
    joint_model: JointModel, options: SheetOptions, present: ScenarioKeys, exchange: float
) -> float | None:
    """The takt that the present heater can keep; None if it cannot do the job."""
    task = joint_model.line.task
    heater = joint_model.design("heat", present).task.equipment(HEATER)
    seconds = _seconds(
        joint_model, present, "dismantling" if _only_dismantles(joint_model) else _method(joint_model)
    )
    count = 1 if options.power else task.equipment(joint_model.line.heater or "").count
    return None if math.isinf(seconds) else (seconds / heater.at_once + exchange) / count


def _only_dismantles(joint_model: JointModel) -> bool:
    return bool(joint_model.line.task.splits) and not joint_model.line.task.joins


def _method(joint_model: JointModel) -> str:
    return "combined" if joint_model.line.task.settings.method == "combined" else "heat"


def _rating(
    joint_model: JointModel, model: Heater, takt: float, exchange: float, dismantles: bool
) -> Rating | None:
    """Rate the heater for all its jobs if possible, and for the combined method if heat alone fails."""
    makes = (
        []
        if _only_dismantles(joint_model)
        else [[job] for job in dict.fromkeys([_method(joint_model), "combined"])]
    )
    both = [[*jobs, "dismantling"] for jobs in makes or [[]]] if dismantles else []
    return next(
        filter(None, (_rate(joint_model, model, jobs, takt, exchange) for jobs in (*both, *makes))), None
    )


def _rate(
    joint_model: JointModel, model: Heater, jobs: list[str], takt: float, exchange: float
) -> Rating | None:
    """The fewest heaters that keep the takt in each of these jobs, and the least power with which they do."""

    @cache
    def slowest(power: float) -> tuple[float, str]:
        return max((_seconds(joint_model, heater_keys(model, power), job), job) for job in jobs)

    def seconds(power: float) -> float:
        return slowest(power)[0]

    part = joint_model.line.task.parts.outer
    most_heat = part.solid.capacity * max(part.limit, 1.0) / model.efficiency
    count = math.floor(exchange / takt) + 1
    while count <= _MOST_HEATERS:
        allowed = count * takt - exchange
        ample = _SPARE_POWER * most_heat * (1 / allowed + _heat_loss_rate(joint_model, jobs[-1]))
        ample = min(max(ample, _LEAST_WATTS), _MOST_WATTS)
        quickest = seconds(ample)
        if math.isinf(quickest) or not quickest:
            return None
        if quickest <= allowed:
            power = _least_power(seconds, allowed, ample)
            if model.zones == "optimal" or _power_is_effective(seconds, power):
                job = slowest(0.95 * power)[1]  # the one that a weaker heater would fail at
                return Rating(count, power, _seconds(joint_model, heater_keys(model, power), job), job)
        count = max(count + 1, math.ceil((quickest + exchange) / takt))
    return None


def _heat_loss_rate(joint_model: JointModel, method: str) -> float:
    """The share of its heat that the part loses in a second: to the air, and to a shaft inside it."""
    part, masses = joint_model.line.task.parts.outer, joint_model.line.task.parts.masses
    to_shaft = masses.conductance or masses.area * gap_heat_transfer(0.0)
    return part.decay + (to_shaft / part.solid.capacity if method == "dismantling" else 0.0)


def _power_is_effective(seconds: Callable[[float], float], power: float) -> bool:
    """False if half the power would take only a little longer. A second heater then gains more."""
    return seconds(power / 2) > 1.5 * seconds(power)


def _least_power(seconds: Callable[[float], float], allowed: float, ample: float) -> float:
    """The least power, rounded up to three digits. The search uses 1/time, which is nearly linear in it."""
    if seconds(_LEAST_WATTS) <= allowed:
        return _LEAST_WATTS
    power = brentq(lambda watts: allowed / seconds(watts) - 1, _LEAST_WATTS, ample, rtol=2e-4)
    step = 10.0 ** -decimal_places(power, 3)
    power = round(power / step) * step
    while seconds(power) > allowed * (1 + 1e-9):
        power += step
    return power


def _seconds(joint_model: JointModel, heater: ScenarioKeys, method: str) -> float:
    """Seconds to heat a typical part, or to free the tightest. Infinite if the heater fails on any part."""
    design = _design(joint_model, heater, method)
    task = design.task
    if method == "dismantling":
        equipment = task.equipment(HEATER)
        if not isinstance(equipment, Heater):
            return math.inf
        tightest = task.scenario.limits(task.name).n_max
        model, powers = (
            trial_dismantling_model(joint_model, design),
            (equipment.power, equipment.power / DISMANTLING_MARGIN),
        )
        full, weakened = (model.solve(power, equipment.efficiency, tightest, 0.0) for power in powers)
        return full.seconds if full.free and weakened.free else math.inf
    return (
        math.inf
        if any(limit_errors(design))
        else heating_of(design, joint_model.line.mate_rise, task.typical).seconds
    )


def _design(joint_model: JointModel, heater: ScenarioKeys, method: str) -> Design:
    return joint_model.design("combined" if method == "combined" else "heat", heater)


def _specific_power(joint_model: JointModel, model: Heater, rating: Rating) -> float | None:
    """Use Hashyn and Hlad's formula for a disc with the same ratio of surface to volume as the part."""
    if rating.method == "dismantling":
        return None
    design = _design(joint_model, heater_keys(model, rating.power), rating.method)
    part, rise = (
        design.task.parts.outer,
        heating_of(design, joint_model.line.mate_rise, design.task.typical).rise,
    )
    hub, width = part.solid.hub, 2 * part.solid.volume / part.solid.surface
    growth = rise * part.growth_per_kelvin
    return disc_specific_power(growth, rating.seconds, hub.bore, width, part.heat_transfer, hub.material)
