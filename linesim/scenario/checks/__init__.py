"""Checks of a scenario as a whole. What the physics refuses is found later, with the recipes."""

from linesim.scenario.checks import assemblies, fits, moves, names, run_limits, steps, unused_keys
from linesim.scenario.checks.names import Routes
from linesim.scenario.field_errors import FieldError, KeyPath
from linesim.scenario.model.scenario import ScenarioModel
from linesim.scenario.schema.base import keys_of
from linesim.scenario.schema.routes import RouteStep


def cross_check(
    draft: ScenarioModel, routes: Routes, spoiled: set[KeyPath]
) -> tuple[list[FieldError], list[FieldError]]:
    """The faults of `draft`, and the remarks on what is allowed but has no effect.

    The draft lacks whatever could not be read, at the paths `spoiled`. Each check runs as soon as what it
    needs is sound, so that all faults show at once and none is an echo of another.
    """
    unknown = list(names.unknown(draft, routes, spoiled))
    echoing = [
        *fits.faults(draft, spoiled),
        *steps.faults(draft, routes),
        *moves.faults(draft, routes, spoiled),
    ]
    doubtful = spoiled | {fault.path[:3] for fault in unknown if fault.path[0] == "routes"}
    faults = unknown + [f for f in echoing if not any(f.path[:n] in doubtful for n in (1, 2, 3))]
    if _can_be_traced(draft):
        faulty = {fault.path for fault in faults}
        faults += [f for f in draft.flow.faults or assemblies.faults(draft) if f.path not in faulty]
    faults += run_limits.of_limits(draft, spoiled)
    if faults or spoiled:
        return faults, []
    return list(run_limits.of_line(draft)), list(unused_keys.without_effect(draft))


def _can_be_traced(draft: ScenarioModel) -> bool:
    """Whether every route was read, and every place and joint on it is known."""
    typed = draft.source.data.get("routes")
    if not isinstance(typed, dict) or typed.keys() != draft.routes.keys():
        return False
    parts = typed.keys() | draft.source.names("parts")
    joints = {name for name, joint in draft.joints.items() if {joint.outer, joint.inner} <= parts}
    return all(
        set(step.at) <= draft.equipment.keys()
        and {*step.join, *step.split} <= joints
        and (as_typed.keys() - step.model_fields_set).isdisjoint({"join", "split"})
        and as_typed.keys() <= keys_of(RouteStep).keys()  # An unknown key may be a misspelt `join`.
        for part, route in draft.routes.items()
        for step, as_typed in zip(route, typed[part], strict=True)
    )
