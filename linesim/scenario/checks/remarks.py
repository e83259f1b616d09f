"""Keys that a scenario may hold, but that have no effect where they stand. These become warnings."""

from collections.abc import Iterator

from linesim.scenario.checks.names import each_step
from linesim.scenario.faults import Fault
from linesim.scenario.model import Scenario
from linesim.scenario.schema.equipment import Equipment, Storage
from linesim.scenario.schema.routes import Release
from linesim.scenario.units import LENGTH, show

_IDLE_KEYS = {"storage": ("setup", "power"), "conveyor": ("setup",), "crew": ("setup",)}


def without_effect(scenario: Scenario) -> Iterator[Fault]:
    yield from _of_joints(scenario)
    yield from _of_orders(scenario)
    in_joints = {part for joint in scenario.joints.values() for part in (joint.outer, joint.inner)}
    for part in scenario.parts:
        if part not in scenario.routes and part not in in_joints:
            yield Fault(("parts", part), "no route or joint has this part.", "Check its name.")
    buffers = {at for route in scenario.routes.values() for step in route[1:-1] for at in step.at}
    ends = {at for route in scenario.routes.values() for step in (route[0], route[-1]) for at in step.at}
    for name, equipment in scenario.equipment.items():
        found = _of_equipment(equipment, only_an_end=name in ends and name not in buffers)
        yield from (fault.under("equipment", name) for fault in found)
    for part, index, step in each_step(scenario.routes):
        if (
            step.via
            and len(step.at) == 1
            and scenario.routes[part][index - 1].at == step.at
            and not step.name
        ):
            yield Fault(
                ("routes", part, index, "via"), f"the part is at {step.at[0]} already, and stays there."
            )
    if scenario.run.given("max_replications") and not scenario.run.precision:
        yield Fault(("run", "max_replications"), "this has no effect without `precision`.")


def _of_joints(scenario: Scenario) -> Iterator[Fault]:
    used = {joint for _, _, joint in (*scenario.flow.incoming, *scenario.flow.freed)}
    for name, joint in scenario.joints.items():
        if name not in used:
            yield Fault(("joints", name), "no step joins or splits this, so the line leaves it out.")
        elif joint.has_physics and (least := scenario.limits(name).n_min) < 0:
            cause = f"{joint.fit} is a transition fit: a pair may be loose by {show(-least, LENGTH, 'µm')}."
            yield Fault(("joints", name, "fit"), cause)


def _of_equipment(equipment: Equipment, only_an_end: bool) -> Iterator[Fault]:
    if isinstance(equipment, Storage) and only_an_end and equipment.capacity is not None:
        yield Fault(("capacity",), "this has no effect on a storage that only starts or ends routes.")
    for key in equipment.given(*_IDLE_KEYS.get(equipment.type, ())):
        yield Fault((key,), f"this has no effect on a {equipment.type}.")


def _of_orders(scenario: Scenario) -> Iterator[Fault]:
    ordered = {order.product for order in scenario.orders}
    for product in scenario.flow.products if ordered else ():
        if product not in ordered and not scenario.release.get(product, Release()).every:
            yield Fault(("routes", product), "the order list has no order for this product, so none is made.")
