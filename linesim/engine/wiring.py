"""Builds the running line from its plan: equipment, legs, feeds, and the links between them."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable
from itertools import pairwise
from typing import TYPE_CHECKING

from linesim.engine import relay
from linesim.engine.cell import Cell
from linesim.engine.chamber import ThermalStation
from linesim.engine.claims import Crew
from linesim.engine.conveyor import Conveyor
from linesim.engine.dispatch import Dispatcher
from linesim.engine.equipment import Equipment, Place
from linesim.engine.failures import Stoppage
from linesim.engine.feed import Feed
from linesim.engine.flow import Flow, SerialFlow
from linesim.engine.leg import Gate, Leg
from linesim.engine.program import Programmed
from linesim.engine.route import Route, Stage
from linesim.engine.station import Station
from linesim.engine.storage import Storage
from linesim.engine.transporter import Transporter

if TYPE_CHECKING:
    from linesim.engine.line import Line

KINDS: dict[str, Callable[[Line, str], Equipment]] = {
    "storage": Storage,
    "machine": Station,
    "stand": Station,
    "heater": ThermalStation,
    "furnace": ThermalStation,
    "cooler": ThermalStation,
    "conveyor": Conveyor,
    "transporter": Transporter,
    "crew": Crew,
}


def build_equipment(line: Line, name: str) -> Equipment:
    settings = line.scenario.equipment[name]
    return (Programmed if getattr(settings, "program", None) else KINDS[settings.type])(line, name)


def wire_cell(line: Line, cell: Cell) -> Flow | relay.Relay:
    flow = SerialFlow(line, cell) if cell.is_serial else Dispatcher(line, cell)
    for product in cell.products:
        for route in reversed(list(product.tree())):
            _wire_route(line, route, flow)
    for stage in cell.stages:
        for gauge in stage.needs:
            line.legs[stage].gates.append(gate := Gate())
            line.legs[gauge].credits.append(gate)
    return relay.Relay(line, cell) if relay.suits(line, cell) else flow


def switch_on(line: Line, flows: list[Flow | relay.Relay]) -> None:
    """Everything is linked, so things may begin to happen."""
    for flow in flows:
        flow.begin()
    for equipment in line.equipment.values():
        if equipment.shifts:
            equipment.shifts.units += equipment.units
        for unit in equipment.units:
            unit.enter(unit.doing)
            for number, stop in enumerate(equipment.settings.stops if equipment.in_use else ()):
                Stoppage(unit, stop, number, _crew(line, stop.crew))
    for shifts in line.shifts:
        shifts.begin()
    for equipment in line.equipment.values():
        if isinstance(equipment, Programmed):
            equipment.begin([leg for leg in line.legs.values() if leg.carrier is equipment])


def _wire_route(line: Line, route: Route, flow: Flow) -> None:
    """Its branches must have been wired."""
    seen: Counter[object] = Counter()
    legs = []
    for stage in route.stages:
        # A stream is named by what the step is, not by its index, so that other steps can come and go.
        name = stage.step.name or tuple(stage.step.join) or tuple(stage.step.at)
        seen[name] += 1
        stream = (route.root.part, route.part, route.joint, name, seen[name])
        leg = line.legs[stage] = Leg(stage, line.streams, stream, line.scenario.shop.ambient)
        leg.flow = flow
        _wire_leg(line, leg)
        legs.append(leg)
    for before, after in pairwise(legs):
        before.next, after.previous = after, before
        for place in before.places:
            if isinstance(place, Storage | Conveyor):
                place.outlets.append(after)
    for leg in legs:
        leg.rework = _rework_target(line, leg.stage)


def _wire_leg(line: Line, leg: Leg) -> None:
    stage, step = leg.stage, leg.step
    for name in stage.places if stage.index else ():
        place = line.storage(name).exit if stage.is_exit else line.equipment[name]
        assert isinstance(place, Place)
        leg.places.append(place)
        place.legs.append(leg)
    if step.via and stage.index and not (stage.places and stage.always_stays):
        carrier = line.equipment[step.via]
        assert isinstance(carrier, Transporter)
        leg.carrier = carrier
    leg.crew = _crew(line, step.operator)
    leg.frees = [line.legs[route.stages[0]] for route in stage.frees]
    for route in stage.feeds:
        legs = [line.legs[each] for each in route.stages]
        leg.feeds.append(feed := Feed(route, line.joints[route.joint], legs, leg))
        for each in legs:
            each.feed = feed


def _rework_target(line: Line, stage: Stage) -> Leg | None:
    """The step named, or the first after it that the part really stops at."""
    if stage.step.rework is None:
        return None
    written = stage.step.rework.target(line.scenario.routes[stage.route.part]) or 0
    return line.legs[next(other for other in stage.route.stages[1:] if other.written >= written)]


def _crew(line: Line, name: str | None) -> Crew | None:
    crew = line.equipment[name] if name else None
    assert crew is None or isinstance(crew, Crew)
    return crew
