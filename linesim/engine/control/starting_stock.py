"""The parts that are in the storages when the run starts."""

from linesim.engine.control.call_off import MeasuredMate
from linesim.engine.control.supply import Start, Supply
from linesim.engine.equipment.plant import Plant
from linesim.engine.equipment.storage import StoragePlace
from linesim.engine.flow.life_cycle import admit
from linesim.engine.flow.moves import Part, Step
from linesim.scenario.model import routing


def put_in_stock(plant: Plant, supply: Supply, storages: dict[str, StoragePlace]) -> None:
    """Those that are furthest along their route come first, since they belong to the oldest units."""
    stock: list[tuple[Step, Start, StoragePlace]] = []
    for name, storage in storages.items():
        for kind, count in storage.initial.items():
            index = routing.first_visit(plant.scenario, kind, name)
            starts = [start for route, start in supply.starts.items() if route.part == kind]
            steps = [_step_at(start, index) for start in starts]
            # One route card may serve several joints, which then share the stock.
            for number in range(count if starts else 0):
                stock.append((steps[number % len(starts)], starts[number % len(starts)], storage))
    for step, start, storage in sorted(stock, key=lambda each: (-_depth(each[0]), -each[0].index)):
        if step.index:
            _put_down(plant, supply.start_at(start, step), storage)
        else:
            supply.take_in(start)
    if any(step.index for step, _, _ in stock):
        stock[0][0].flow.disturb()  # Deadlock avoidance had no say in where these parts are.


def _depth(step: Step) -> int:
    """How many joints its part is from the product. A part must be there before those that it goes into."""
    route, depth = step.stage.route, 0
    while route.parent is not None:
        route, depth = route.parent.route, depth + 1
    return depth


def _step_at(start: Start, written: int) -> Step:
    step = start.first
    while step.stage.written < written or step.stage.is_beside:
        step = step.next
    return step


def _put_down(plant: Plant, part: Part, storage: StoragePlace) -> None:
    step = part.step
    part.joined = tuple(routing.assembly(plant.scenario, step.kind, step.stage.written)[1:])
    for name in step.carriers:
        step.flow.carriers[name].commit(part)
    if step.selection is not None:
        step.selection.select(part)
    _count_as_measured(plant, part)
    part.holder = part.berth = storage.reserve(part)
    admit(part)
    if step.is_followed:
        step.follow(part, part.holder)
    part.holder.receive(part)


def _count_as_measured(plant: Plant, part: Part) -> None:
    """It has passed the steps before, as far as they were for joints that are still to be made."""
    route = part.step.stage.route
    earlier = route.stages[: part.step.index]
    made = {feed.joint for stage in earlier for feed in stage.feeds}
    for stage in earlier:
        step = plant.steps[stage]
        if not made.issuperset([joint for joint, _ in stage.measures] + stage.step.grind):
            for permit in [*step.earns, *[each for each in step.permits if isinstance(each, MeasuredMate)]]:
                permit.commit(part)
