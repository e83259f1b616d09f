"""What one good unit of a product asks of the line, from mean times and without a run."""

import math
from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, fields
from statistics import fmean

import numpy as np

from linesim.analysis.constraint.handling import loading_times, mean_walk, move_time, swap_time
from linesim.engine import Plan
from linesim.engine.plan.carriers import Loop
from linesim.engine.plan.estimates import StageTimes, stage_times
from linesim.engine.plan.route import Route, Stage
from linesim.joining.selection.matching import scrapped_share, surplus_shares
from linesim.scenario import Scenario
from linesim.scenario.model.routing import release_of
from linesim.scenario.model.staffing import mean_on_duty, shares_of_work
from linesim.scenario.schema.calendar import WEEK, Calendar
from linesim.scenario.schema.equipment import Carrier, Conveyor, Equipment
from linesim.scenario.schema.routes import RouteStep
from linesim.scenario.schema.stops import Failure

_BALANCING_ROUNDS = 200


def _totals() -> defaultdict[str, float]:
    return defaultdict(float)


@dataclass
class Demand:
    """Times are in seconds, over all `count` of the equipment together. Scrap and rework are included."""

    work: defaultdict[str, float] = field(default_factory=_totals)
    """By equipment. It includes `cooling`."""
    cooling: defaultdict[str, float] = field(default_factory=_totals)
    handling: defaultdict[str, float] = field(default_factory=_totals)
    """The time in which a place waits for a transporter. For a transporter, its empty runs; for a crew,
    its walks."""
    setup: defaultdict[str, float] = field(default_factory=_totals)
    operations: defaultdict[str, float] = field(default_factory=_totals)
    parts: defaultdict[str, float] = field(default_factory=_totals)
    """By part: how many leave their first storage."""
    time_in_line: defaultdict[str, float] = field(default_factory=_totals)
    """By part: the time in which they count towards their `wip_limit`, if they never queue."""
    time_on_loop: defaultdict[str, float] = field(default_factory=_totals)
    """By carrier: the time from its being taken until it can be taken again, if it never queues."""

    @classmethod
    def total(cls, demands: Mapping[str, "Demand"], units: Mapping[str, float]) -> "Demand":
        """The demand of so many units of each product."""
        total = cls()
        for product, count in units.items():
            for each in fields(cls):
                for name, amount in getattr(demands[product], each.name).items():
                    getattr(total, each.name)[name] += count * amount
        return total


def demands_of(plan: Plan) -> dict[str, Demand]:
    """By product."""
    roots = {root.part: root for cell in plan.cells for root in cell.products}
    demands = {product: _demand(plan, roots[product]) for product in plan.workload}
    _add_changeovers(plan.scenario, roots, demands)
    return demands


def availability(equipment: Equipment) -> float:
    """Stops on the working clock never overlap. Stops on the calendar clock overlap others at random."""
    lost_to_wear, share = 0.0, 1.0
    for stop in equipment.stops:
        up, down = (stop.between, stop.repair) if isinstance(stop, Failure) else (stop.every, stop.time)
        if isinstance(up, int):
            continue  # A stop after so many parts is a part of their demand.
        if stop.clock == "working":
            lost_to_wear += down.mean / up.mean
        elif isinstance(stop, Failure):
            share *= up.mean / (up.mean + down.mean)
        else:
            share *= 1 - down.mean / (up.mean * (1 + down.mean // up.mean))
    return share / (1 + lost_to_wear)


def share_on_duty(calendar: Calendar | None) -> float:
    return 1.0 if calendar is None else calendar.weekly_seconds / WEEK


def machines_on_hand(scenario: Scenario, name: str) -> float:
    """The seconds of work that this equipment can do in a scheduled second of the shop."""
    available = availability(scenario.equipment[name])
    return mean_on_duty(scenario, name) * available / share_on_duty(scenario.calendar)


def visits(steps: list[RouteStep], kept: Mapping[int, float]) -> list[float]:
    """How often a part comes by each step, for one that gets to the end of the route.

    `kept` has the share of the good parts that goes on from a step, where its size can stop a part.
    """
    if not (kept or any(step.scrap or step.rework for step in steps)):
        return [1.0] * len(steps)
    flows = np.eye(len(steps))
    for index, step in enumerate(steps[:-1]):
        back = step.visits * step.rework.share if step.rework else 0.0
        flows[index + 1, index] -= (1 - step.visits * step.scrap - back) * kept.get(index, 1.0)
        if step.rework and (target := step.rework.target(steps)) is not None:
            flows[target, index] -= back * math.prod(1 - side.scrap for side in step.beside)
    counts = np.linalg.solve(flows, np.eye(len(steps))[0])
    # If every part is scrapped there is no good unit, and the estimate is for a part that is started.
    return [float(count) for count in counts / (counts[-1] or 1.0)]


def _demand(plan: Plan, root: Route) -> Demand:
    scenario, demand = plan.scenario, Demand()
    times, counts = stage_times(scenario, plan.recipes, root), _stage_visits(scenario, root, 1.0)
    for route in root.tree():
        if route.role != "freed":
            demand.parts[route.part] += counts[route.stages[0]]
            inside = route.stages[1 : -1 if route.role == "component" else None]
            demand.time_in_line[route.part] += sum(counts[stage] * _stay(stage) for stage in inside)
    for loop in plan.loops:
        _add_loop(plan, loop, demand, times, counts)
    for stage, each in times.items():
        _add_people(scenario, demand, stage, counts[stage], each)
        _add_moves(scenario, demand, stage, counts[stage], each)
    handling = {stage: loading_times(scenario, stage, times) for stage in times}
    occupied = {
        stage: {name: counts[stage] * (work + handling[stage][name]) for name, work in each.at.items()}
        for stage, each in times.items()
    }
    for stage, shares in _shares_of_alternatives(scenario, occupied).items():
        for name, share in shares.items():
            demand.work[name] += share * counts[stage] * times[stage].at[name]
            demand.operations[name] += share * counts[stage] / scenario.equipment[name].at_once
            demand.cooling[name] += share * counts[stage] * _cooling(scenario, name, times[stage])
            demand.handling[name] += share * counts[stage] * handling[stage][name]
    return demand


def _stay(stage: Stage) -> float:
    return move_time(stage) + stage.planned_work / stage.visits


def _add_loop(
    plan: Plan, loop: Loop, demand: Demand, times: dict[Stage, StageTimes], counts: dict[Stage, float]
) -> None:
    """The stages of the way back are added to `times` and `counts`, since they are work like any other."""
    loaded = [stage for stage in counts if loop.name in stage.carriers]
    firsts = {stage.route: stage for stage in reversed(loaded)}
    trips = sum(counts[route.stages[0]] for route in firsts)
    carrier = plan.scenario.equipment[loop.name]
    assert isinstance(carrier, Carrier)
    way_back = stage_times(plan.scenario, plan.recipes, loop.way_back) if loop.way_back and trips else {}
    times |= way_back
    counts |= {stage: trips * stage.visits for stage in way_back}
    demand.time_on_loop[loop.name] += sum(counts[stage] * _stay(stage) for stage in [*loaded, *way_back])
    demand.time_on_loop[loop.name] += trips * (carrier.return_time.mean if carrier.return_time else 0.0)


def _add_people(scenario: Scenario, demand: Demand, stage: Stage, count: float, times: StageTimes) -> None:
    for crew, share in shares_of_work(scenario, stage.step.operator).items():
        calls = share * count * stage.step.operators
        demand.work[crew] += calls * times.attended
        if not (stage.always_stays and crew in stage.previous.step.operator):
            place = stage.destinations[0]
            demand.handling[crew] += (
                calls * mean_walk(scenario, crew, place) / scenario.equipment[place].at_once
            )


def _add_moves(scenario: Scenario, demand: Demand, stage: Stage, count: float, times: StageTimes) -> None:
    if (via := stage.step.via) and not stage.always_stays:
        crate, swap = stage.step.batch, swap_time(scenario, stage)
        demand.work[via] += count * (times.loaded + (swap or 0.0))
        demand.operations[via] += count / crate
        # After an exchange it has the next part in hand.
        has_part = stage.index > 1 and swap_time(scenario, stage.previous) is not None
        demand.handling[via] += 0.0 if has_part else count * (move_time(stage) / crate - times.loaded)


def _cooling(scenario: Scenario, name: str, times: StageTimes) -> float:
    """On a belt, cooling costs nothing as long as the belt's speed is what holds the parts back."""
    belt = scenario.equipment[name]
    return 0.0 if isinstance(belt, Conveyor) and times.at[name] <= belt.pitch / belt.speed else times.cooling


def _stage_visits(scenario: Scenario, route: Route, wanted: float) -> dict[Stage, float]:
    steps = scenario.routes[route.part]
    each = visits(
        steps, {stage.written: share for stage in route.stages if (share := _kept(scenario, stage)) < 1}
    )
    scale = wanted / each[0] if route.role == "freed" else wanted
    counts = {stage: scale * each[stage.written] * stage.visits for stage in route.stages}
    for stage in route.stages:
        for branch in stage.feeds + stage.frees:
            counts |= _stage_visits(scenario, branch, counts[stage])
    return counts


def _kept(scenario: Scenario, stage: Stage) -> float:
    lost = [
        surplus_shares(scenario, joint)[side]
        for joint, side in stage.sorts
        if scenario.joints[joint].has_physics
    ]
    lost += [scrapped_share(scenario, feed.joint) for feed in stage.feeds]
    return math.prod(1 - share for share in lost if share > 1e-9)


def _shares_of_alternatives(
    scenario: Scenario, occupied: Mapping[Stage, Mapping[str, float]]
) -> dict[Stage, dict[str, float]]:
    """The first free alternative takes a part, so the parts drift to those that have time left."""
    shares = {
        stage: _normalised({name: stage.shares.get(name, 1.0) for name in each})
        for stage, each in occupied.items()
    }
    choices = [stage for stage, each in occupied.items() if len(each) > 1 and not stage.shares]
    on_hand = {name: machines_on_hand(scenario, name) for each in occupied.values() for name in each}
    for _ in range(_BALANCING_ROUNDS if choices else 0):
        loads = dict.fromkeys(on_hand, 1e-9)
        for stage, each in occupied.items():
            for name, seconds in each.items():
                loads[name] += shares[stage][name] * seconds / on_hand[name]
        for stage in choices:
            shares[stage] = _normalised({name: x / loads[name] ** 0.5 for name, x in shares[stage].items()})
    return shares


def _normalised(weights: Mapping[str, float]) -> dict[str, float]:
    total = sum(weights.values())
    return {name: weight / total for name, weight in weights.items()}


def _add_changeovers(scenario: Scenario, roots: Mapping[str, Route], demands: Mapping[str, Demand]) -> None:
    """A single machine is sure to change over. Others, or one by `least_setup`, may keep to one part."""
    for name, equipment in scenario.equipment.items():
        if not equipment.setup or equipment.count > 1 or equipment.rule == "least_setup":
            continue
        kinds = {
            product: {stage.route.part for stage in root.all_stages() if stage.places == (name,)}
            for product, root in roots.items()
        }
        everything = {kind for each in kinds.values() for kind in each}
        for product, own in kinds.items():
            run = equipment.at_once if len(own) > 1 else _lot(scenario, product)
            seconds = sum(_changeover(equipment, everything - {kind}, kind) for kind in sorted(own)) / run
            for busy in filter(None, (name, equipment.setup_crew)):
                demands[product].setup[busy] += seconds


def _lot(scenario: Scenario, product: str) -> float:
    quantities = [order.quantity for order in scenario.orders if order.product == product]
    return fmean(quantities) if quantities else release_of(scenario, product).lot


def _changeover(equipment: Equipment, others: Iterable[str], kind: str) -> float:
    """The mean time to change over to this kind from one of the others."""
    return fmean([equipment.mean_setup(other, kind) for other in others] or [0.0])
