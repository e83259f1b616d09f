"""A rule that `run.dispatch` pins must be one that the line can follow."""

from collections.abc import Iterator

from linesim.scenario.checks.names import each_step
from linesim.scenario.field_errors import FieldError, listed
from linesim.scenario.model.routing import is_skipped
from linesim.scenario.model.scenario import ScenarioModel
from linesim.scenario.schema.dispatch import DispatchRules


def errors(scenario: ScenarioModel) -> Iterator[FieldError]:
    """The rest of the scenario must be valid, and all names known."""
    if isinstance(rules := scenario.run.dispatch, DispatchRules):
        for error in (*_of_joints(scenario, rules), *_of_transporters(scenario, rules)):
            yield error.under("run", "dispatch")


def _of_joints(scenario: ScenarioModel, rules: DispatchRules) -> Iterator[FieldError]:
    joined = {joint for _, _, joint in scenario.flow.incoming}
    for key in ("call_off", "served_first"):
        for joint in (joint for joint in getattr(rules, key) if joint not in joined):
            path = (key, joint) if key == "call_off" else (key,)
            yield FieldError(path, f'no step joins "{joint}", so it has no component.', "Leave it out.")
    for joint, (part, via) in joints_called_by_program(scenario).items():
        if joint in rules.call_off:
            cause = f'the program of "{via}" already says when "{part}" is fetched.'
            yield FieldError(("call_off", joint), cause, "Leave out this rule, or the program.")


def _of_transporters(scenario: ScenarioModel, rules: DispatchRules) -> Iterator[FieldError]:
    for key in ("transporter_order", "waits_at"):
        for name in getattr(rules, key):
            if has_program(scenario, name):
                cause = f'"{name}" follows its program, and takes no calls.'
                yield FieldError((key, name), cause, "Leave out this rule, or the program.")
            elif own := own_key(scenario, name, key):
                yield FieldError((key, name), f'"{name}" goes by its `{own}`.', "Keep one of the two.")
            elif not (places := places_served(scenario, name)):
                yield FieldError((key, name), f"no step has `via: {name}`.", "Leave it out.")
            elif key == "waits_at" and (place := rules.waits_at[name]) not in places:
                cause = f'"{name}" never goes to "{place}".'
                yield FieldError((key, name), cause, f"Name {listed(places, 'or')}.")


def own_key(scenario: ScenarioModel, transporter: str, pinned: str) -> str:
    """The key of the transporter that settles what this key of `run.dispatch` would; else empty."""
    settings = scenario.equipment[transporter]
    if pinned == "waits_at":
        return "grippers" if getattr(settings, "grippers", 1) > 1 else ""
    return "" if settings.rule == "oldest" else "rule"


def has_program(scenario: ScenarioModel, transporter: str) -> bool:
    return bool(getattr(scenario.equipment[transporter], "program", None))


def places_served(scenario: ScenarioModel, transporter: str) -> list[str]:
    places: list[str] = []
    for part, index, step in each_step(scenario.routes):
        if step.via == transporter:
            for earlier in reversed(scenario.routes[part][:index]):
                places += earlier.at
                if not is_skipped(scenario, earlier):
                    break
            places += step.at
    return list(dict.fromkeys(places))


def joints_called_by_program(scenario: ScenarioModel) -> dict[str, tuple[str, str]]:
    """Those whose component a program fetches from its first storage, with that part and the transporter."""
    found = {}
    for (_, _, joint), part in scenario.flow.incoming.items():
        via = next(step for step in scenario.routes[part][1:] if not is_skipped(scenario, step)).via
        if via and has_program(scenario, via):
            found[joint] = part, via
    return found
