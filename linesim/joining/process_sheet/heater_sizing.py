"""The heater to buy: its design, its power for a takt, its capacitors, and a furnace in its place."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache

from scipy.optimize import brentq

from linesim.formatting import decimal_places
from linesim.joining.feasibility.limits import exceeded
from linesim.joining.process_sheet.dismantling import pull_for
from linesim.joining.process_sheet.joint_model import HEATER, JointModel, Typed
from linesim.joining.process_sheet.methods import heating_of
from linesim.joining.process_sheet.options import SheetOptions
from linesim.joining.thermal.design import Design
from linesim.physics.contact import gap_heat_transfer
from linesim.physics.heating import disc_specific_power
from linesim.physics.inductor_choice import DESIGNS, Job, capacitance, choose_design, compensation
from linesim.scenario.schema.equipment import Heater

ASSUMED_TAKT = 300.0
"""The monograph's coils take three to five minutes for a heavy part."""

FREEING_MARGIN = 1.25
"""Over the least power that frees the tightest joint, just under which it never opens at all."""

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
    """For one part."""
    method: str
    """What it is rated for: "heat", "combined" or "dismantling"."""


@dataclass(frozen=True)
class Purchase:
    design: str | None
    """One of DESIGNS; None if none can get at the part."""
    reason: str
    model: Heater
    """That design as a scenario has it, but for the power."""
    takt: float
    takt_source: str
    """"given", "line" or "assumed"."""
    exchange: float
    rating: Rating | None
    """None if no power will do."""
    capacitors: float | None = None
    """Their reactive power, for each heater."""
    capacitance: float | None = None
    specific_power: float | None = None
    """Of a furnace that would heat the part in the same time."""


def typed(model: Heater, power: float) -> Typed:
    """A heater as a scenario has it."""
    keys = {"inductor": model.inductor, "efficiency": model.efficiency, "power_factor": model.power_factor}
    unusual = {key: getattr(model, key) for key in model.given("control", "zones")}
    return {"type": "heater", "power": f"{power / 1e3:.9g} kW", **keys, **unusual}


def choose_heater(bench: JointModel, brief: SheetOptions, present: Typed | None) -> Purchase:
    """`present` is the heater that the planner has, whose pace is kept unless a takt is given."""
    line = bench.line
    outer, dismantles = line.task.sides.outer, brief.dismantle or bool(line.task.splits)
    job = Job(outer.solid.hub.mass, outer.is_wheel, dismantles, brief.access, brief.kinds or line.kinds)
    design, reason = choose_design(job)
    model = _model(bench, brief, design or "coil")
    exchange = line.exchange if brief.exchange is None else brief.exchange
    pace = None if brief.takt or not present else _pace(bench, brief, present, exchange)
    takt = brief.takt or pace or ASSUMED_TAKT + exchange
    source = "given" if brief.takt else "line" if pace else "assumed"
    rating = _rating(bench, model, takt, exchange, dismantles) if design else None
    if rating is None:
        return Purchase(design, reason, model, takt, source, exchange, None)
    reactive = compensation(rating.power, model.power_factor, brief.power_factor)
    farads = capacitance(reactive, brief.voltage, brief.frequency)
    furnace = _specific_power(bench, model, rating)
    return Purchase(design, reason, model, takt, source, exchange, rating, reactive, farads, furnace)


def _model(bench: JointModel, brief: SheetOptions, design: str) -> Heater:
    """Typical of the design, unless the line has a heater of this kind whose figures are known."""
    inductor = DESIGNS[design][1]
    kind = "yoke" if inductor.heats_bore else "encircling"
    keys: dict[str, object] = {"efficiency": inductor.efficiency, "power_factor": inductor.power_factor}
    if design == "coil_set":
        keys["zones"] = "optimal"
    own = bench.line.task.scenario.equipment.get(bench.line.heater or "")
    if isinstance(own, Heater) and own.inductor == kind and design != "sectional":
        keys |= {key: getattr(own, key) for key in own.given(*keys, "control", "zones")}
    if brief.efficiency:
        keys["efficiency"] = brief.efficiency
    return Heater.model_validate({"type": "heater", "inductor": kind, **keys})


def _pace(bench: JointModel, brief: SheetOptions, present: Typed, exchange: float) -> float | None:
    """Seconds a part that the present heater keeps up; None if it cannot do the job."""
    task = bench.line.task
    heater = bench.design("heat", present).task.equipment(HEATER)
    seconds = _seconds(bench, present, "dismantling" if _only_dismantles(bench) else _method(bench))
    count = 1 if brief.power else task.equipment(bench.line.heater or "").count
    return None if math.isinf(seconds) else (seconds / heater.at_once + exchange) / count


def _only_dismantles(bench: JointModel) -> bool:
    return bool(bench.line.task.splits) and not bench.line.task.joins


def _method(bench: JointModel) -> str:
    return "combined" if bench.line.task.settings.method == "combined" else "heat"


def _rating(
    bench: JointModel, model: Heater, takt: float, exchange: float, dismantles: bool
) -> Rating | None:
    """For all its jobs if it can be. Where heat alone cannot make the joint, for the combined method."""
    makes = [] if _only_dismantles(bench) else [[way] for way in dict.fromkeys([_method(bench), "combined"])]
    both = [[*jobs, "dismantling"] for jobs in makes or [[]]] if dismantles else []
    return next(filter(None, (_rate(bench, model, jobs, takt, exchange) for jobs in (*both, *makes))), None)


def _rate(bench: JointModel, model: Heater, jobs: list[str], takt: float, exchange: float) -> Rating | None:
    """The fewest heaters that keep the takt in each of these jobs, and the least power with which they do."""

    @cache
    def slowest(power: float) -> tuple[float, str]:
        return max((_seconds(bench, typed(model, power), job), job) for job in jobs)

    def seconds(power: float) -> float:
        return slowest(power)[0]

    part = bench.line.task.sides.outer
    most_heat = part.solid.capacity * max(part.limit, 1.0) / model.efficiency
    count = math.floor(exchange / takt) + 1
    while count <= _MOST_HEATERS:
        allowed = count * takt - exchange
        ample = _SPARE_POWER * most_heat * (1 / allowed + _drain(bench, jobs[-1]))
        ample = min(max(ample, _LEAST_WATTS), _MOST_WATTS)
        quickest = seconds(ample)
        if math.isinf(quickest) or not quickest:
            return None
        if quickest <= allowed:
            power = _least_power(seconds, allowed, ample)
            if model.zones == "optimal" or _worth_it(seconds, power):
                job = slowest(0.95 * power)[1]  # the one that a weaker heater would fail at
                return Rating(count, power, _seconds(bench, typed(model, power), job), job)
        count = max(count + 1, math.ceil((quickest + exchange) / takt))
    return None


def _drain(bench: JointModel, method: str) -> float:
    """The share of its heat that the part loses in a second: to the air, and to a shaft inside it."""
    part, masses = bench.line.task.sides.outer, bench.line.task.sides.masses
    to_shaft = masses.conductance or masses.area * gap_heat_transfer(0.0)
    return part.decay + (to_shaft / part.solid.capacity if method == "dismantling" else 0.0)


def _worth_it(seconds: Callable[[float], float], power: float) -> bool:
    """False where half the power would take hardly longer: a second heater then does more."""
    return seconds(power / 2) > 1.5 * seconds(power)


def _least_power(seconds: Callable[[float], float], allowed: float, ample: float) -> float:
    """Rounded up to three digits. The rate of work, unlike the time, is nearly linear in the power."""
    if seconds(_LEAST_WATTS) <= allowed:
        return _LEAST_WATTS
    power = brentq(lambda watts: allowed / seconds(watts) - 1, _LEAST_WATTS, ample, rtol=2e-4)
    step = 10.0 ** -decimal_places(power, 3)
    power = round(power / step) * step
    while seconds(power) > allowed * (1 + 1e-9):
        power += step
    return power


def _seconds(bench: JointModel, heater: Typed, method: str) -> float:
    """To heat a typical part, or to free the tightest; infinite if the heater cannot do them all."""
    design = _design(bench, heater, method)
    task = design.task
    if method == "dismantling":
        equipment = task.equipment(HEATER)
        if not isinstance(equipment, Heater):
            return math.inf
        tightest = task.scenario.limits(task.name).n_max
        pull, powers = pull_for(bench, design), (equipment.power, equipment.power / FREEING_MARGIN)
        full, weakened = (pull.solve(power, equipment.efficiency, tightest, 0.0) for power in powers)
        return full.seconds if full.free and weakened.free else math.inf
    return (
        math.inf if any(exceeded(design)) else heating_of(design, bench.line.mate_rise, task.typical).seconds
    )


def _design(bench: JointModel, heater: Typed, method: str) -> Design:
    return bench.design("combined" if method == "combined" else "heat", heater)


def _specific_power(bench: JointModel, model: Heater, rating: Rating) -> float | None:
    """Hashyn and Hlad's disc, as wide as has the part's own surface for its volume."""
    if rating.method == "dismantling":
        return None
    design = _design(bench, typed(model, rating.power), rating.method)
    part, rise = design.task.sides.outer, heating_of(design, bench.line.mate_rise, design.task.typical).rise
    hub, width = part.solid.hub, 2 * part.solid.volume / part.solid.surface
    growth = rise * part.growth_per_kelvin
    return disc_specific_power(growth, rating.seconds, hub.bore, width, part.heat_transfer, hub.material)
