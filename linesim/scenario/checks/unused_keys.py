"""Keys that a scenario may hold, but that have no effect where they stand. These become warnings."""

from collections.abc import Iterator
from itertools import pairwise

from linesim.scenario.checks.names import each_step, steps_beside
from linesim.scenario.field_errors import FieldError, listed
from linesim.scenario.model.routing import release_of
from linesim.scenario.model.scenario import ScenarioModel
from linesim.scenario.parsing.units import LENGTH, show
from linesim.scenario.schema.equipment import Cooler, Equipment, Furnace, Storage
from linesim.scenario.schema.joints import Joint

_KEYS_WITHOUT_EFFECT = {"storage": ("setup", "power"), "conveyor": ("setup",), "crew": ("setup",)}

UNDER_THIS_STRATEGY = "this has no effect under"
"""Starts a remark that `linesim strategies` leaves out, since that tries every strategy."""

_SELECTIVE_KEYS = ("groups", "grouping", "pool", "matching", "centre")
_KEYS_OF_OTHER_STRATEGIES = {
    "n_max": (*_SELECTIVE_KEYS, "gauge_error", "guard_band"),
    "actual_fit": _SELECTIVE_KEYS,
    "selective": (),
    "fitting": _SELECTIVE_KEYS,
}


def without_effect(scenario: ScenarioModel) -> Iterator[FieldError]:
    for check in (
        _of_grippers,
        _of_joints,
        _of_strategies,
        _of_orders,
        _of_parts,
        _of_places,
        _of_routes,
        _of_steps,
    ):
        yield from check(scenario)
    if scenario.run.given("max_replications") and not scenario.run.precision:
        yield FieldError(("run", "max_replications"), "this has no effect without `precision`.")


def _of_grippers(scenario: ScenarioModel) -> Iterator[FieldError]:
    moves = [(step, onward) for route in scenario.routes.values() for step, onward in pairwise(route)]
    for name, equipment in scenario.equipment.items():
        if getattr(equipment, "grippers", 1) > 1:
            loaded = {at for step, _ in moves if step.via == name for at in step.at}
            both = [
                scenario.equipment[at] for step, on in moves if on.via == name for at in loaded & {*step.at}
            ]
            if all(each.type in ("storage", "conveyor") or each.at_once > 1 for each in both):
                cause = "this has no effect, since it both loads and unloads no machine for single parts."
                yield FieldError(("equipment", name, "grippers"), cause)


def _of_parts(scenario: ScenarioModel) -> Iterator[FieldError]:
    in_joints = {part for joint in scenario.joints.values() for part in (joint.outer, joint.inner)}
    for name, part in scenario.parts.items():
        if name not in scenario.routes and name not in in_joints:
            yield FieldError(("parts", name), "no route or joint has this part.", "Check its name.")
        elif part.shape is None and part.given("material"):
            yield FieldError(("parts", name, "material"), "this has no effect on a part with no `shape`.")


def _of_places(scenario: ScenarioModel) -> Iterator[FieldError]:
    buffers = {at for route in scenario.routes.values() for step in route[1:-1] for at in step.at}
    buffers |= {at for side in steps_beside(scenario, scenario.routes) for at in side.step.at}
    passed = buffers.copy()
    buffers |= {scenario.routes[part][0].at[0] for part, release in scenario.release.items() if release.every}
    ends = {at for route in scenario.routes.values() for step in (route[0], route[-1]) for at in step.at}
    for name, equipment in scenario.equipment.items():
        found = _of_equipment(equipment, only_an_end=name in ends and name not in buffers)
        if equipment.air and not any(joint.has_physics for joint in scenario.joints.values()):
            cause = "this has no effect, since no joint has a fit, and so no part has a temperature."
            yield FieldError(("equipment", name, "air"), cause)
        elif equipment.air and name in ends and name not in passed:
            yield FieldError(
                ("equipment", name, "air"), "this has no effect where a route only starts or ends."
            )
        yield from (error.under("equipment", name) for error in found)


def _of_routes(scenario: ScenarioModel) -> Iterator[FieldError]:
    for part in () if scenario.orders else scenario.flow.products:
        first, *others = route = scenario.routes[part]
        is_loop = first.at == others[-1].at and not release_of(scenario, part).every
        if is_loop and not any(step.take for step in route):
            cause = f'the route ends where it starts, but each "{part}" is a new one from an endless supply.'
            hint = "For pallets or fixtures that circulate, add equipment of `type: carrier`."
            yield FieldError(("routes", part, len(others)), cause, hint)
    taken = {name for route in scenario.routes.values() for step in route for name in step.take}
    for name, equipment in scenario.equipment.items():
        if equipment.type == "carrier" and name not in taken:
            hint = f"Add `take: {name}` and `free: {name}` to the steps of a route."
            yield FieldError(("equipment", name), "no step takes this carrier.", hint)


def _of_steps(scenario: ScenarioModel) -> Iterator[FieldError]:
    """Rework may bring a part to a step from elsewhere. It refers to the step by its name or its index."""
    rework_targets = {
        (part, step.rework.target(scenario.routes[part]))
        for part, _, step in each_step(scenario.routes)
        if step.rework
    }
    for part, index, step in each_step(scenario.routes):
        stays = len(step.at) == 1 and scenario.routes[part][index - 1].at == step.at
        if step.via and stays and not step.name and (part, index) not in rework_targets:
            cause = f"the part is at {step.at[0]} already, and stays there."
            yield FieldError(("routes", part, index, "via"), cause)


def _of_joints(scenario: ScenarioModel) -> Iterator[FieldError]:
    used = {joint for _, _, joint in (*scenario.flow.incoming, *scenario.flow.freed)}
    for name, joint in scenario.joints.items():
        if name not in used:
            yield FieldError(("joints", name), "no step joins or splits this, so the line leaves it out.")
        elif joint.has_physics and (least := scenario.limits(name).n_min) < 0:
            cause = f"{joint.fit} is a transition fit: a pair may be loose by {show(-least, LENGTH, 'µm')}."
            yield FieldError(("joints", name, "fit"), cause)


def _of_strategies(scenario: ScenarioModel) -> Iterator[FieldError]:
    for name, joint in scenario.joints.items():
        usual = (
            Joint.model_validate({"outer": joint.outer, "inner": joint.inner}) if joint.has_physics else joint
        )
        others_keys = _KEYS_OF_OTHER_STRATEGIES[joint.strategy]
        if unused := [key for key in others_keys if getattr(joint, key) != getattr(usual, key)]:
            others = f", nor have {listed(f'`{key}`' for key in unused[1:])}" * bool(unused[1:])
            cause = f"{UNDER_THIS_STRATEGY} `strategy: {joint.strategy}`{others}."
            yield FieldError(("joints", name, unused[0]), cause, "`linesim strategies` tries the others.")
        if joint.matching == "rank" or (joint.matching, joint.centre) == ("nearest", "drawing"):
            for key in joint.given("groups", "grouping"):
                yield FieldError(
                    ("joints", name, key), f"this has no effect with `matching: {joint.matching}`."
                )
    if scenario.source.data.get("strategies"):
        yield FieldError(("strategies",), f"{UNDER_THIS_STRATEGY} any command but `linesim strategies`.")
    if scenario.costs.holding_rate and all(
        joint.strategy != "selective" for joint in scenario.joints.values()
    ):
        yield FieldError(("costs", "holding_rate"), f"{UNDER_THIS_STRATEGY} a strategy that keeps no pool.")


def _of_equipment(equipment: Equipment, only_an_end: bool) -> Iterator[FieldError]:
    if isinstance(equipment, Storage) and only_an_end and equipment.capacity is not None:
        yield FieldError(("capacity",), "this has no effect on a storage that only starts or ends routes.")
    for key in equipment.given(*_KEYS_WITHOUT_EFFECT.get(equipment.type, ())):
        yield FieldError((key,), f"this has no effect on a {equipment.type}.")
    if isinstance(equipment, Storage):
        for key in ("failures", "maintenance"):
            if any(stop.clock == "working" for stop in getattr(equipment, key)):
                yield FieldError(
                    (key,), "a storage never works, so it never stops.", "Use `clock: calendar`."
                )
    elif isinstance(equipment, Furnace | Cooler) and equipment.batch == 1 and equipment.given("max_wait"):
        yield FieldError(("max_wait",), "this has no effect without a `batch` of more than 1.")


def _of_orders(scenario: ScenarioModel) -> Iterator[FieldError]:
    ordered = {order.product for order in scenario.orders}
    for product in scenario.flow.products if ordered else ():
        if product not in ordered and not release_of(scenario, product).every:
            yield FieldError(
                ("routes", product), "the order list has no order for this product, so none is made."
            )
