"""What the routes say about each joint: where it is made or dismantled, and how its parts get there."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import pairwise, product
from typing import NamedTuple

from linesim.joining.thermal.air import Exposure
from linesim.scenario import Scenario
from linesim.scenario.model import routing
from linesim.scenario.schema.equipment import Conveyor, Cooler, Furnace, Heater, Transporter
from linesim.scenario.schema.routes import RouteStep

HEATERS = (Heater, Furnace)
COOLERS = (Cooler,)


class Visit(NamedTuple):
    """A step of a route at one heater, furnace or cooler."""

    route: str
    step: int
    equipment: str
    seconds: float | None
    """The mean of the step's own `time`, which replaces the model."""


@dataclass(frozen=True)
class Leg:
    """One part's way to a joint, from its last joint or the start of its route."""

    visits: tuple[Visit, ...] = ()
    way: tuple[Exposure, ...] = ()
    """As planned, from the last visit until contact, or until the part is pulled off."""
    fetch: float = 0.0
    """Seconds for the move that brings the part to its last visit, including the empty run before it."""
    delivery: float = 0.0
    """The same for the move that brings the part to the joint."""
    via: str | None = None

    @property
    def transit(self) -> float:
        return sum(each.seconds for each in self.way)

    @property
    def last(self) -> list[Visit]:
        """The alternatives of the last step, which must bring the part to its set-point."""
        return [visit for visit in self.visits if visit[:2] == self.visits[-1][:2]]


@dataclass(frozen=True)
class JointOperation:
    """A route step that makes or dismantles one joint."""

    joint: str
    base_part: str
    index: int
    is_split: bool
    on_outer: tuple[str, ...]
    on_inner: tuple[str, ...]
    """The further parts that each side has."""
    heating: Leg
    cooling: Leg
    outer_is_base: bool


def read_operations(scenario: Scenario) -> dict[str, list[JointOperation]]:
    """The operations on each joint with physics that a route joins or splits. Its joins come first."""
    operations: dict[str, list[JointOperation]] = {}
    for name, settings in scenario.joints.items():
        steps = [
            (base_part, i, step)
            for base_part, route in scenario.routes.items()
            for i, step in enumerate(route)
        ]
        if settings.has_physics:
            found = [_join(scenario, name, base_part, i) for base_part, i, step in steps if name in step.join]
            found += [
                _split(scenario, name, base_part, i) for base_part, i, step in steps if name in step.split
            ]
            operations |= {name: found} if found else {}
    return operations


def planned_seconds(scenario: Scenario, before: RouteStep, step: RouteStep) -> float:
    """From leaving the step `before` to the end of the work of `step`, with no queue."""
    return sum(each.seconds for each in _exposures(scenario, before, step))


def _exposures(scenario: Scenario, before: RouteStep, step: RouteStep) -> list[Exposure]:
    if routing.is_skipped(scenario, step):
        return []
    belts = [belt for name in step.at if isinstance(belt := scenario.equipment[name], Conveyor)]
    ride = max((belt.length / belt.speed for belt in belts), default=0.0)
    return [_carried(scenario, before, step), Exposure(ride + _work(step), step.at)]


def _carried(scenario: Scenario, before: RouteStep, step: RouteStep) -> Exposure:
    """A dual gripper first puts the next part into the place that it has taken this one from."""
    robot = scenario.equipment.get(step.via or "")
    swaps = isinstance(robot, Transporter) and robot.grippers > 1 and before.via == step.via
    swap = robot.swap.mean if swaps and isinstance(robot, Transporter) and robot.swap else 0.0
    return Exposure(_carry(scenario, before, step) + swap, [step.via] if step.via else [])


def wait_for_others(
    scenario: Scenario,
    operation: JointOperation,
    siblings: Sequence[JointOperation],
    treating: Mapping[str, float],
) -> float:
    """How long a part of a list `join` lies on the stand until the last of `siblings` is there.

    They come in the order of the list. `treating` has each joint's time in its heater or cooler.
    """
    own, position = _treated(operation), siblings.index(operation)
    own_places = {visit.equipment for visit in own.last}
    queue, slowest = 0.0, 0.0
    for rank, sibling in enumerate(siblings):
        leg = _treated(sibling)
        if leg.visits and leg.visits == own.visits and leg.visits[0].route == operation.base_part:
            continue  # The base part is treated, once for both joints.
        places = {visit.equipment for visit in leg.last}
        room = sum(_room(scenario, name) for name in places)
        if places & own_places and rank // room > position // room and not rank % room:
            queue += leg.fetch + treating[sibling.joint] + leg.delivery
        elif rank > position and leg.via and leg.via == own.via:
            queue += leg.delivery
        if not places & own_places:
            slowest = max(slowest, treating[sibling.joint] - treating[operation.joint])
    return max(queue, slowest)


def _treated(operation: JointOperation) -> Leg:
    return (
        operation.heating if operation.heating.visits or not operation.cooling.visits else operation.cooling
    )


def _room(scenario: Scenario, name: str) -> int:
    equipment = scenario.equipment[name]
    return equipment.count * equipment.at_once


def _join(scenario: Scenario, joint: str, base_part: str, index: int) -> JointOperation:
    settings, component = scenario.joints[joint], routing.incoming(scenario, base_part, index, joint)
    end = len(scenario.routes[component]) - 1
    route_ends = [(component, end), (base_part, index)]
    sides = [routing.assembly(scenario, route, at) for route, at in route_ends]
    outer_is_base = not (settings.outer in sides[0] and settings.inner in sides[1])
    if outer_is_base:
        route_ends.reverse()
        sides.reverse()
    heating = _leg(scenario, *route_ends[0], HEATERS, (base_part, index))
    cooling = _leg(scenario, *route_ends[1], COOLERS, (base_part, index))
    on_outer, on_inner = _without(sides[0], [settings.outer]), _without(sides[1], [settings.inner])
    return JointOperation(joint, base_part, index, False, on_outer, on_inner, heating, cooling, outer_is_base)


def _split(scenario: Scenario, joint: str, base_part: str, index: int) -> JointOperation:
    settings = scenario.joints[joint]
    freed = routing.assembly(scenario, routing.freed(scenario, base_part, index, joint), 0)
    sides = [tuple(freed), _without(routing.assembly(scenario, base_part, index), freed)]
    outer_is_base = not (settings.outer in sides[0] and settings.inner in sides[1])
    if outer_is_base:
        sides.reverse()
    on_outer, on_inner = _without(sides[0], [settings.outer]), _without(sides[1], [settings.inner])
    heating = _leg(scenario, base_part, index, HEATERS, (base_part, index))
    return JointOperation(joint, base_part, index, True, on_outer, on_inner, heating, Leg(), outer_is_base)


def _without(parts: Sequence[str], others: Sequence[str]) -> tuple[str, ...]:
    return tuple((Counter(parts) - Counter(others)).elements())


def _leg(scenario: Scenario, route: str, end: int, kinds: tuple[type, ...], joint_at: tuple[str, int]) -> Leg:
    """The way that ends with step `end` of `route`, at the place of the step `joint_at`."""
    steps, joint_step = scenario.routes[route], scenario.routes[joint_at[0]][joint_at[1]]
    first = max((k + 1 for k in range(end) if steps[k].join or steps[k].split), default=1)
    visits = [visit for k in range(first, end) for visit in _visits(scenario, route, k, kinds)]
    delivery = _move(scenario, steps[end - 1], steps[end])
    if in_place := list(_visits(scenario, *joint_at, kinds)):
        if not visits:
            return Leg(tuple(in_place), fetch=delivery, via=steps[end].via)
        # The part is hot already, so this step's time is for mounting it.
        visits[:0] = [visit for visit in in_place if visit.equipment not in {v.equipment for v in visits}]
    if not visits:
        return Leg(delivery=delivery, via=steps[end].via)
    last = visits[-1].step
    way = [step for step in steps[last:end] if not routing.is_skipped(scenario, step)]
    transit = [each for before, step in pairwise(way) for each in _exposures(scenario, before, step)]
    mounting = Exposure(_work(joint_step) if joint_step.join else 0.0, joint_step.at)
    transit += [_carried(scenario, way[-1], steps[end]), mounting]
    fetch = _move(scenario, steps[last - 1], steps[last])
    return Leg(tuple(visits), tuple(transit), fetch, delivery, steps[end].via)


def _visits(scenario: Scenario, route: str, index: int, kinds: tuple[type, ...]) -> Iterator[Visit]:
    step = scenario.routes[route][index]
    for name in step.at:
        if isinstance(scenario.equipment[name], kinds):
            yield Visit(route, index, name, step.time.mean if step.time else None)


def _work(step: RouteStep) -> float:
    return step.time.mean if step.time else 0.0


def _carry(scenario: Scenario, before: RouteStep, step: RouteStep) -> float:
    return max(routing.carry_time(scenario, step, *ends) for ends in product(before.at, step.at))


def _move(scenario: Scenario, before: RouteStep, step: RouteStep) -> float:
    """Seconds for a carry and the empty run before it."""
    loaded = _carry(scenario, before, step)
    return loaded + routing.fetch_time(scenario, step, loaded)
