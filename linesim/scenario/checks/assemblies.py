"""Check that the routes add up to products, with no part left over and no joint made twice."""

from collections.abc import Iterator

from linesim.scenario.checks.names import each_step
from linesim.scenario.field_errors import FieldError, listed
from linesim.scenario.model.scenario import ScenarioModel


def errors(draft: ScenarioModel) -> list[FieldError]:
    found = [*_unmatched_routes(draft), *_repeated(draft)]
    return found or [
        *_of_measuring_and_grinding(draft),
        *_of_release(draft),
        *_of_chains(draft),
        *_of_quantities(draft),
    ]


def _unmatched_routes(draft: ScenarioModel) -> Iterator[FieldError]:
    flow = draft.flow
    joined, freed = set(flow.incoming.values()), set(flow.freed.values())
    for part in flow.components:
        path, places = (
            ("routes", part, len(draft.routes[part]) - 1, "at"),
            listed(draft.routes[part][-1].at, "or"),
        )
        if part in freed:
            hint = "End this route at a storage, and give the part that is put on a route of its own."
            yield FieldError(path, f'"{part}" is freed by a split, and cannot be joined again.', hint)
        elif part not in joined:
            hint = "End the route at a storage, or add `join` to the other part's step there."
            yield FieldError(path, f'the route ends at {places}, where nothing joins "{part}".', hint)
    for part in flow.freed_parts:
        if part not in freed:
            cause = f'the route starts at {draft.routes[part][0].at[0]}, where no split frees "{part}".'
            yield FieldError(("routes", part, 0, "at"), cause, "Start the route at a storage.")
    for part, index, _ in flow.incoming:
        if part in freed:
            cause = f'"{part}" is freed by a split, and nothing can be joined to it.'
            yield FieldError(
                ("routes", part, index, "join"), cause, "Let it be the part that goes on after the split."
            )


def _repeated(draft: ScenarioModel) -> Iterator[FieldError]:
    for part, route in draft.routes.items():
        last: dict[str, tuple[str, int]] = {}
        for index, step in enumerate(route):
            for key, joint in [
                *(("join", name) for name in step.join),
                *(("split", name) for name in step.split),
            ]:
                if joint in last and last[joint][0] == key:
                    cause = f"step {last[joint][1]} has `{key}: {joint}` already."
                    yield FieldError(
                        ("routes", part, index, key), cause, "Give each seat a joint of its own."
                    )
                last[joint] = key, index


def _of_measuring_and_grinding(draft: ScenarioModel) -> Iterator[FieldError]:
    """A seat cannot be measured or ground once it is covered."""
    joined = {(base_part, joint): index for base_part, index, joint in reversed(draft.flow.incoming)}
    for part, index, step in each_step(draft.routes):
        for key in ("measure", "grind"):
            for joint in getattr(step, key):
                if joined.get((part, joint), index) < index:
                    cause = f'"{joint}" is joined before this step, at step {joined[part, joint]}.'
                    yield FieldError(("routes", part, index, key), cause, "Move this step before the join.")


def _of_release(draft: ScenarioModel) -> Iterator[FieldError]:
    for part, release in draft.release.items():
        if part in draft.flow.freed_parts:
            yield FieldError(
                ("release", part), f'"{part}" enters the line by a split.', "Release the part that it is on."
            )
        elif part in draft.flow.components and release.lot > 1 and not release.every:
            cause = f'"{part}" is released one at a time, for the unit that needs it.'
            yield FieldError(("release", part, "lot"), cause, "Give the lot to the product, or add `every`.")
        elif release.every and any(order.product == part for order in draft.orders):
            cause = "the order list says when this product is released."
            yield FieldError(("release", part, "every"), cause, "Keep `every` or the orders.")


def _of_chains(draft: ScenarioModel) -> Iterator[FieldError]:
    for name, chain in draft.chains.items():
        path, known = ("chains", name, "joints"), [joint for joint in chain.joints if joint in draft.joints]
        if plain := [joint for joint in known if not draft.joints[joint].has_physics]:
            yield FieldError(
                path, f'"{plain[0]}" has no fit, so it leaves no gap.', "Give it a fit, or leave it out."
            )
        elif not any(set(known) <= _joints_in(draft, product) for product in draft.flow.products):
            yield FieldError(
                path, f"no one product has {listed(known)} joined in it.", "List the joints of one product."
            )


def _of_quantities(draft: ScenarioModel) -> Iterator[FieldError]:
    hint = "Give each seat a joint of its own, and list them all in the step."
    for name, joint in draft.joints.items():
        path = ("joints", name, "quantity")
        if joint.quantity == 1:
            continue
        if joint.has_physics and any(name == split for _, _, split in draft.flow.freed):
            yield FieldError(path, "fits that are taken apart together share one heater's power.", hint)
        elif any(name in chain.joints for chain in draft.chains.values()):
            yield FieldError(
                path, "a dimension chain cannot tell which of these seats it goes through.", hint
            )
        elif joint.has_physics and (heater := _heater_that_joins(draft, name)):
            cause = f'"{heater}" heats one part at a time, and cannot join several at once.'
            yield FieldError(path, cause, "Join them at a stand.")


def _heater_that_joins(draft: ScenarioModel, joint: str) -> str | None:
    """Where the component is the part that is heated."""
    for (base, index, name), component in draft.flow.incoming.items():
        if name == joint and component == draft.joints[joint].outer:
            for place in draft.routes[base][index].at:
                if draft.equipment[place].type == "heater":
                    return place
    return None


def _joints_in(draft: ScenarioModel, part: str) -> set[str]:
    """The joints made for one `part`, in its components too."""
    joints = set()
    for index, step in enumerate(draft.routes[part]):
        for joint in step.join:
            joints |= {joint} | _joints_in(draft, draft.flow.incoming[part, index, joint])
    return joints
