"""Builds the running line from its plan: equipment, steps, permits, and the links between them."""

from collections import Counter
from collections.abc import Callable
from functools import partial

from linesim.engine.control.avoidance import DeadlockAvoidance
from linesim.engine.control.call_off import (
    Forecast,
    HotMatesReady,
    MeasuredMate,
    PinnedCallOff,
    PlannedCallOff,
)
from linesim.engine.control.program import ProgrammedFleet
from linesim.engine.control.recovery import Recovery
from linesim.engine.control.round_outlook import RoundOutlook
from linesim.engine.control.service_order import CallOrder, JointsFirst, PinnedFleet, TransportRule
from linesim.engine.control.starting_stock import put_in_stock
from linesim.engine.control.supply import Supply
from linesim.engine.equipment.assembly import JoiningStation
from linesim.engine.equipment.carrier import CarrierPool
from linesim.engine.equipment.conveyor import ConveyorPlace
from linesim.engine.equipment.crates import Packing
from linesim.engine.equipment.dual_gripper import DualFleet
from linesim.engine.equipment.heating import ThermalStation
from linesim.engine.equipment.plant import Plant
from linesim.engine.equipment.porters import Porters
from linesim.engine.equipment.storage import StoragePlace
from linesim.engine.equipment.transporter import Fleet
from linesim.engine.flow.branching import set_branching
from linesim.engine.flow.dispatcher import Dispatcher
from linesim.engine.flow.feed import Feed
from linesim.engine.flow.moves import Place, Step, Transport
from linesim.engine.flow.rules import QueueRule
from linesim.engine.plan.cell import Cell
from linesim.engine.plan.route import Route
from linesim.engine.work.claims import Requirement
from linesim.engine.work.machine import Equipment
from linesim.engine.work.rounds import RoundCrew
from linesim.engine.work.standby import Sleep
from linesim.engine.work.stops import new_stop
from linesim.scenario.schema.dispatch import LEAD_FACTORS
from linesim.scenario.schema.equipment import Transporter

PLACES: dict[str, Callable[[Plant, Equipment], Place]] = {
    "storage": StoragePlace,
    "machine": JoiningStation,
    "stand": JoiningStation,
    "heater": ThermalStation,
    "furnace": ThermalStation,
    "cooler": ThermalStation,
    "conveyor": ConveyorPlace,
}
"""The class for each `type` of equipment that parts can be at."""


class Line:
    def __init__(self, plant: Plant) -> None:
        self.plant = plant
        self._places: dict[str, Place] = {}
        self._transporters: dict[str, Transport] = {
            name: Porters(plant, each) for name, each in plant.crews.items()
        }
        for name, equipment in plant.equipment.items():
            settings = equipment.settings
            if settings.type == "transporter":
                self._transporters[name] = _new_fleet(plant, equipment, settings)
            elif settings.type not in ("crew", "carrier"):
                self._places[name] = PLACES[settings.type](plant, equipment)
        self._storages = {
            name: place for name, place in self._places.items() if isinstance(place, StoragePlace)
        }
        self._supplies: list[Supply] = []
        self.flows = [self._wire(cell) for cell in plant.plan.cells]
        for crew in plant.crews.values():
            if isinstance(crew, RoundCrew):
                crew.stops = [each.spot for name in crew.order for each in plant.equipment[name].machines]
                plant.claims.rounds.append(crew)
                RoundOutlook(plant, crew, self._supplies)

    def _wire(self, cell: Cell) -> Dispatcher:
        plant, flow = self.plant, Dispatcher(self.plant.books)
        if first := plant.plan.rules.served_first:
            flow.rule = JointsFirst(first)
        for route in [*cell.products, *cell.ways_back]:
            _add_steps(plant, route, flow)
        steps = [plant.steps[stage] for stage in cell.all_stages]
        for step in steps:
            self._connect_places(step)
        flow.release = supply = Supply(plant, cell, self._storages)
        flow.shared_buffers = [self._places[name] for name in sorted(cell.shared) if name in self._storages]
        self._supplies.append(supply)
        self._add_rules(flow, steps)
        self._add_permits(cell, steps)
        _pack_crates(plant, steps)
        zones = [DeadlockAvoidance(plant, zone, supply) for zone in plant.plan.zones if zone.cell is cell]
        for program in dict.fromkeys(step.via for step in steps if isinstance(step.via, ProgrammedFleet)):
            for step in steps:
                step.watchers.append(program.order)  # Its next move depends on where all parts are.
        can_stall = cell.can_stall or bool(plant.plan.rules.call_off)
        for step in steps:
            if isinstance(step.via, ProgrammedFleet):
                # The planner has fixed the order, and is told if it cannot run.
                del step.permits[step.permits.index(step.via.order) + 1 :]
            step.is_followed |= _is_followed(step, can_stall)
            if _is_uncontested(plant, cell, step):
                step.queue_from(next(iter(step.previous.sites), step.previous.stage.places[0]))
                step.uncontested = step.places[0]
            step.review_extras()
        if can_stall:
            Recovery(plant, flow, supply, zones)
        return flow

    def _connect_places(self, step: Step) -> None:
        for name in step.stage.places:
            if step.index:
                self._places[name].connect(step)
            elif step.stage.route.role in ("freed", "return"):
                step.sites.append(self._places[name])

    def _add_rules(self, flow: Dispatcher, steps: list[Step]) -> None:
        for place in dict.fromkeys([site for step in steps[1:] for site in step.sites]):
            equipment = self.plant.equipment[place.name]
            if equipment.settings.rule != "oldest":
                rule = QueueRule(equipment.settings.rule, equipment.least_setup)
                flow.ruled.append((place, rule))
                for step in (step for step in steps if step.index and place in step.sites):
                    step.urgency = rule.value

    def _add_permits(self, cell: Cell, steps: list[Step]) -> None:
        """In the order in which they are asked."""
        plant = self.plant
        for loop in (loop for loop in plant.plan.loops if loop.cell is cell):
            CarrierPool(plant, loop)
        for step in steps:
            stage = step.stage
            for gauge in stage.needs:
                MeasuredMate(step, plant.steps[gauge])
            if stage.step.via and stage.index and not (stage.places and stage.always_stays):
                self._transporters[stage.step.via].connect(step)
            hot = [feed for feed in plant.feeds_at(step) if feed.last.is_hot]
            if hot and step.is_hot and not stage.leader:
                HotMatesReady(step, hot)
        forecast = Forecast(plant, cell)
        for feed in (feed for step in steps for feed in plant.feeds_at(step)):
            if (point := plant.plan.rules.call_off.get(feed.route.joint, "planned")) not in LEAD_FACTORS:
                PinnedCallOff(feed, point)
            elif cell.competes(feed.route):
                PlannedCallOff(feed, cell, forecast, LEAD_FACTORS[point])

    def switch_on(self) -> None:
        """Everything is linked, so things may begin to happen."""
        plant = self.plant
        for supply in self._supplies:
            plant.clock.at(0.0, partial(put_in_stock, plant, supply, self._storages))
            supply.begin()
        for equipment in plant.equipment.values():
            if equipment.settings.standby and equipment.name not in plant.plan.unused:
                _plan_standby(plant, equipment)
            for machine in equipment.machines:
                if shifts := plant.shifts_of(equipment.calendar, machine.index):
                    shifts.machines.append(machine)
                machine.refresh()
            if equipment.name not in plant.plan.unused:
                _plan_stops(plant, equipment)
        for shifts in plant.calendars.values():
            shifts.begin()
        for transporter in self._transporters.values():
            if isinstance(transporter, ProgrammedFleet):
                transporter.begin()


def _new_fleet(plant: Plant, equipment: Equipment, settings: Transporter) -> Fleet:
    rules = plant.plan.rules
    if settings.program:
        return ProgrammedFleet(plant, equipment)
    is_pinned = equipment.name in rules.waits_at
    fleet = (DualFleet if settings.grippers > 1 else PinnedFleet if is_pinned else Fleet)(plant, equipment)
    if settings.rule != "oldest":
        fleet.rule = TransportRule(plant, fleet)
    elif (order := rules.transporter_order.get(equipment.name, "hot_first")) != "hot_first":
        fleet.rule = CallOrder(order, fleet)
    return fleet


def _add_steps(plant: Plant, route: Route, flow: Dispatcher) -> None:
    """Those of its branches too."""
    seen: Counter[object] = Counter()
    streams, steps = plant.streams, list[Step]()
    for stage in route.stages:
        settings = stage.step
        # A stream is named by what the step is, not by its index, so that other steps can come and go.
        name = settings.name or tuple(settings.join) or tuple(settings.at)
        seen[name] += 1
        stream = (route.root.part, route.part, route.joint, name, seen[name], *_copy_numbers(route))
        step = plant.steps[stage] = Step(stage, flow, streams, stream)
        if steps:
            steps[-1].next, step.previous = step, steps[-1]
            step.planned_end = steps[-1].planned_end + step.planned_move + step.planned_work
            set_branching(step, streams, stream)
        steps.append(step)
    for step in steps:
        step.surpluses = [plant.joints[joint].surplus[side] for joint, side in step.stage.sorts]
        step.has_outcome = step.has_outcome or bool(step.surpluses and step.index)
        if rework := step.stage.step.rework:
            # The step named, or the first after it that the part really stops at.
            written = rework.target(plant.scenario.routes[route.part]) or 0
            step.rework = next(other for other in steps[1:] if other.stage.written >= written)
        if step.stage.is_beside and not step.next.stage.is_beside:
            step.goes_back_to, step.has_outcome = plant.steps[step.stage.opener.previous].rework, True
    for branch in route.branches():
        _add_steps(plant, branch, flow)
    if route.role == "component":
        join = plant.steps[route.meeting]
        plant.feeds[route] = Feed(
            route, steps, join, [feed for step in steps for feed in plant.feeds_at(step)]
        )
        steps[-1].next = join


def _copy_numbers(route: Route) -> list[object]:
    """What tells it from the other routes of a joint with a `quantity`."""
    above = [] if route.parent is None else _copy_numbers(route.parent.route)
    return [*above, route.joint, route.copy] if route.copy else above


def _pack_crates(plant: Plant, steps: list[Step]) -> None:
    packings: dict[Transport, Packing] = {}
    for step in steps:
        if step.via is not None and step.stage.step.batch > 1:
            packings.setdefault(step.via, Packing(plant.clock, step.via)).connect(step)


def _is_followed(step: Step, can_stall: bool) -> bool:
    """Whether a move to this step concerns a permit, or can be the last event before a standstill."""
    stage = step.stage
    if stage.route.role == "return":
        return can_stall or bool(stage.shares)
    watched = step.watchers or step.previous.watchers or stage.needs or stage.shares
    return bool(watched or (can_stall and (stage.is_exit or step.ends_component or stage.feeds)))


def _is_uncontested(plant: Plant, cell: Cell, step: Step) -> bool:
    """Whether no other part can care that one comes to this step a little sooner within its instant."""
    stage, origins = step.stage, step.previous.stage.places
    if not stage.index or step.permits or len(step.places) > 1 or len(origins) > 1:
        return False
    if stage.is_optional or stage.previous.is_optional or step.urgency is not None:
        return False
    if cell.shared.intersection([*origins, *stage.places]) or (stage.places and stage.always_stays):
        return False
    sites = [*step.previous.sites, *step.sites]
    if stage is not stage.route.stages[-1] and all(isinstance(site, StoragePlace) for site in sites):
        return False  # Each would call the next, and a long row of storages would overflow the stack.
    # Where parts compete, the oldest unit is also the first to call for people and power.
    return not (cell.has_choices and (stage.step.operator or plant.claims.is_limited))


def _plan_standby(plant: Plant, equipment: Equipment) -> None:
    # A conveyor's power is always kept free.
    power = None if equipment.settings.type == "conveyor" else plant.need(equipment, None)
    for machine in equipment.machines:
        Sleep(machine, power)


def _plan_stops(plant: Plant, equipment: Equipment) -> None:
    for machine in equipment.machines:
        for number, stop in enumerate(equipment.settings.stops):
            crew = (
                Requirement(plant.claims, [plant.crews[stop.crew]], 1, 0.0, repair=True)
                if stop.crew
                else None
            )
            new_stop(machine, number, crew).count_down()
