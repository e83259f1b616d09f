"""Queue rules and priorities: where a rule cannot work, and where it has nothing to go by."""

from collections.abc import Iterator

from linesim.scenario.checks.names import Routes, each_step
from linesim.scenario.field_errors import FieldError, listed
from linesim.scenario.model.scenario import ScenarioModel
from linesim.scenario.schema.equipment import Crew, Equipment, Transporter


def errors(draft: ScenarioModel, routes: Routes) -> Iterator[FieldError]:
    for name, equipment in draft.equipment.items():
        if equipment.rule != "oldest":
            yield from (error.under("equipment", name, "rule") for error in _of_equipment(equipment))
    for part, index, step in each_step(routes):
        for key, names in (("at", step.at), ("operator", step.operator)):
            if len({draft.equipment[name].rule for name in names if name in draft.equipment}) > 1:
                cause = f"{listed(names)} serve one queue, but have different rules."
                yield FieldError(("routes", part, index, key), cause, "Give them the same `rule`.")


def _of_equipment(equipment: Equipment) -> Iterator[FieldError]:
    if isinstance(equipment, Transporter) and equipment.program:
        yield FieldError((), "its `program` fixes the order of its moves.", "Keep one of the two.")
    elif isinstance(equipment, Crew) and equipment.round:
        yield FieldError((), "its `round` fixes the order in which it serves.", "Keep one of the two.")
    elif equipment.rule == "least_setup" and equipment.type in ("crew", "storage", "conveyor"):
        yield FieldError((), f"a {equipment.type} has no changeovers.", "Give this rule to a machine.")


def without_effect(scenario: ScenarioModel) -> Iterator[FieldError]:
    """These are warnings, so that a sweep can try one rule after another."""
    ranked = [each for each in scenario.equipment.values() if each.rule == "priority"]
    is_called = any(each.type in ("crew", "transporter") for each in ranked)
    for name, equipment in scenario.equipment.items():
        if lacking := _lacking(scenario, equipment):
            yield FieldError(("equipment", name, "rule"), f"this has no effect, since {lacking}.")
        if equipment.priority and not is_called:
            cause = "this has no effect, since no crew or transporter has `rule: priority`."
            yield FieldError(("equipment", name, "priority"), cause, "For parts, give it in `release`.")
    for part, release in scenario.release.items():
        if release.priority and not ranked:
            cause = "this has no effect, since no equipment has `rule: priority`."
            yield FieldError(("release", part, "priority"), cause)


def _lacking(scenario: ScenarioModel, equipment: Equipment) -> str:
    """What its rule would go by."""
    if equipment.rule == "due_date" and all(order.due is None for order in scenario.orders):
        return "no order has a due date"
    if equipment.rule == "least_setup" and not equipment.setup:
        return "it has no `setup`"
    callers = scenario.equipment.values() if equipment.type in ("crew", "transporter") else []
    priorities = [order.priority for order in scenario.orders] + [each.priority for each in callers]
    priorities += [release.priority for release in scenario.release.values()]
    return "nothing has a `priority`" if equipment.rule == "priority" and not any(priorities) else ""
