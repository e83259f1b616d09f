"""The dispatch rules of a run, as instructions for the shop and as the settings that pin them."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any, Literal

from linesim.analysis.results.result_keys import NamedValues
from linesim.engine.plan import plan_line
from linesim.engine.plan.route import Route
from linesim.formatting import duration
from linesim.scenario import Scenario
from linesim.scenario.field_errors import listed
from linesim.scenario.schema.dispatch import LEAD_FACTORS, STEPS_AWAY, DispatchRules

_CALL_ORDERS = {
    "hot_first": "a hot part first, and then the part of the oldest unit",
    "oldest_first": "the part of the oldest unit first, even if another is hot",
    "newest_first": "the part of the newest unit first",
    "first_come": "the part that has waited longest first",
    "nearest_first": "the nearest part first",
    "components_first": "components before base parts, each for the oldest unit first",
}


@dataclass(frozen=True)
class DispatchSummary(NamedValues):
    method: Literal["oldest_first", "tuned", "pinned"]
    rules: list[str]
    """Sentences for the people who run the line."""
    settings: dict[str, Any]
    """The path and value for `--set` that give the same run with no trials."""


def summarize_dispatch(scenario: Scenario, tuned: DispatchRules | None) -> DispatchSummary:
    """`tuned` are the rules that tuning chose, if the scenario asked for it."""
    asked = scenario.run.dispatch
    rules = asked if isinstance(asked, DispatchRules) else tuned or DispatchRules()
    sentences = [*_component_rules(scenario, rules), *_transporter_rules(rules)]
    default = "the oldest unit goes first."
    if any(each.type == "transporter" and not each.program for each in scenario.equipment.values()):
        default = "the oldest unit goes first, and a transporter on call takes hot parts before cold ones."
    sentences.append(f"In all other cases, {default}" if sentences else default.capitalize())
    method = "pinned" if isinstance(asked, DispatchRules) else asked
    return DispatchSummary(method, sentences, {"run.dispatch": rules.typed() or "oldest_first"})


def _component_rules(scenario: Scenario, rules: DispatchRules) -> Iterator[str]:
    cells = plan_line(scenario).cells if rules.typed() else []
    components = {route.joint: route for cell in cells for route in cell.routes if route.role == "component"}
    for joint, route in components.items():
        point = rules.call_off.get(joint, "planned")
        if point == "early" and not any(cell.competes(route) for cell in cells):
            point = "at_once"  # Only the way into a shared place is timed.
        if point != "planned":
            yield _call_off(route, point, _name(route, components))
    if first := [_name(components[joint], components) for joint in rules.served_first]:
        order = ", then ".join(first) + (" goes first" if len(first) == 1 else " go first, in this order")
        yield f"When several parts wait for the same equipment, {order}."


def _name(route: Route, components: dict[str, Route]) -> str:
    """The part, and its joint too if the same part goes into several."""
    is_unique = sum(other.part == route.part for other in components.values()) == 1
    return f'"{route.part}"' if is_unique else f'the "{route.part}" for "{route.joint}"'


def _call_off(route: Route, point: str, name: str) -> str:
    join, first_place = route.meeting, _places(route.stages[1].destinations)
    start = f"Send {name} to {first_place}"
    if point == "one_at_a_time":
        return f"{start} as soon as the one before it has left for {_places(join.places)}, and no earlier."
    if point == "early":
        ahead = duration(LEAD_FACTORS[point] * route.stages[-1].planned_end)
        return f'{start} about {ahead} before its "{join.route.part}" is due at {_places(join.places)}.'
    calling = join.index if point == "at_once" else STEPS_AWAY[point]
    comes_second = join.leader is route or (join.hot and route.stages[-1].hot)
    if (index := join.index - max(calling, comes_second)) <= 0:
        return f'{start} as soon as there is room. Do not wait for its "{join.route.part}".'
    place = _places(join.route.stages[index].destinations)
    if point == "join_before" and (mates := listed(f'"{each.part}"' for each in join.previous.feeds)):
        return f'{start} only when {mates} sets off for its "{join.route.part}" at {place}.'
    return f'{start} only when its "{join.route.part}" sets off for {place}.'


def _places(names: tuple[str, ...]) -> str:
    return listed((f'"{name}"' for name in names), "or")


def _transporter_rules(rules: DispatchRules) -> Iterator[str]:
    for name, order in rules.transporter_order.items():
        yield f'When several parts wait for "{name}", it takes {_CALL_ORDERS[order]}.'
    for name, place in rules.waits_at.items():
        yield f'When "{name}" has nothing to carry, it goes to "{place}" and waits there.'
