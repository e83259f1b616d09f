"""Checks of a scenario as a whole. What is physically impossible is found later, with the recipes."""

from linesim.scenario.checks import (
    assemblies,
    branches,
    carriers,
    crates,
    crews,
    dispatch,
    fits,
    machines,
    moves,
    names,
    rules,
    run_limits,
    starting_stock,
    steps,
    unused_keys,
)
from linesim.scenario.checks.names import Routes
from linesim.scenario.field_errors import FieldError, KeyPath
from linesim.scenario.model.scenario import ScenarioModel
from linesim.scenario.schema.base import keys_of
from linesim.scenario.schema.routes import RouteStep


def cross_check(
    draft: ScenarioModel, routes: Routes, invalid: set[KeyPath]
) -> tuple[list[FieldError], list[FieldError]]:
    """The errors of `draft`, and the warnings about what is allowed but has no effect.

    The draft lacks whatever could not be read, at the paths `invalid`. Each check runs as soon as what it
    needs is valid, so that all errors show at once and none is only a result of another.
    """
    unknown = list(names.unknown(draft, routes, invalid))
    dependent = [
        *fits.errors(draft, invalid),
        *machines.errors(draft),
        *steps.errors(draft, routes),
        *crews.errors(draft, routes, invalid),
        *branches.errors(draft, routes),
        *carriers.errors(draft, routes),
        *moves.errors(draft, routes, invalid),
        *crates.errors(draft, routes),
        *rules.errors(draft, routes),
    ]
    unreliable = invalid | {error.path[:3] for error in unknown if error.path[0] == "routes"}
    errors = unknown + [each for each in dependent if not any(each.path[:n] in unreliable for n in (1, 2, 3))]
    if _can_be_traced(draft):
        reported = {error.path for error in errors}
        errors += [
            each for each in draft.flow.errors or assemblies.errors(draft) if each.path not in reported
        ]
    errors += run_limits.of_limits(draft, invalid)
    if errors or invalid:
        return errors, []
    of_line = (run_limits.of_line, carriers.of_units, dispatch.errors, starting_stock.errors)
    errors = [error for check in of_line for error in check(draft)]
    return errors, [*unused_keys.without_effect(draft), *rules.without_effect(draft)]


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
