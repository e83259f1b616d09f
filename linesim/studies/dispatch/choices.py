"""The rules that can make a difference on a line, and the changes from one set of rules to the next."""

from collections.abc import Iterator
from itertools import chain, zip_longest
from typing import Literal, NamedTuple, get_args

from linesim.engine.plan.cell import Cell
from linesim.engine.plan.route import Route
from linesim.scenario.checks.dispatch import has_program, joints_called_by_program, own_key, places_served
from linesim.scenario.schema.dispatch import DispatchRules, TransporterOrder

_POINTS = ("at_once", "one_at_a_time", "one_step_away", "on_stand", "join_before", "two_steps_away", "early")
_STEPS_NEEDED = {"one_step_away": 2, "two_steps_away": 3}
"""The steps that a base part must have up to its stand. With fewer, the point is the same as `at_once`."""


class RuleChoice(NamedTuple):
    """One entry of `run.dispatch`."""

    key: Literal["call_off", "served_first", "transporter_order", "waits_at"]
    name: str
    value: str = ""


Candidate = tuple[RuleChoice, ...]
"""The choices that replace the default rules. Equal rules are equal tuples."""


def as_rules(candidate: Candidate) -> DispatchRules:
    maps: dict[str, dict[str, str]] = {}
    for key, name, value in candidate:
        maps.setdefault(key, {})[name] = value
    return DispatchRules.model_validate(
        {key: list(entries) if key == "served_first" else entries for key, entries in maps.items()}
    )


def without(candidate: Candidate, choice: RuleChoice) -> Candidate:
    """With the default in place of whatever was chosen for that key and name."""
    return tuple(each for each in candidate if each[:2] != choice[:2])


def with_choice(candidate: Candidate, choice: RuleChoice) -> Candidate:
    """A joint that is served first goes before those that already are."""
    choices = (choice, *without(candidate, choice))
    return tuple(
        sorted(choices, key=lambda each: (each.key, "" if each.key == "served_first" else each.name))
    )


class Choices:
    """What there is to choose in one cell."""

    def __init__(self, cell: Cell) -> None:
        components = [route for each in cell.products for route in each.tree() if route.role == "component"]
        first = [RuleChoice("served_first", route.joint) for route in components if cell.competes(route)]
        kinds = zip_longest(_call_off_points(cell, components), first, _transporter_rules(cell))
        # The kinds take turns, so that a search that is cut short has tried some of each.
        self.all: list[RuleChoice] = list(dict.fromkeys(filter(None, chain.from_iterable(kinds))))

    def starts(self) -> Iterator[Candidate]:
        """One call-off point for all joints, or one order for all transporters."""
        alike = [choice for choice in self.all if choice.key in ("call_off", "transporter_order")]
        for value in dict.fromkeys(choice.value for choice in alike):
            yield tuple(sorted(choice for choice in alike if choice.value == value))

    def rankings(self) -> Iterator[Candidate]:
        """The first few joints served in reverse, so that a stand empties before the one behind it fills."""
        first = [choice for choice in self.all if choice.key == "served_first"]
        return (tuple(reversed(first[:count])) for count in range(2, len(first) + 1))

    def neighbours(self, candidate: Candidate) -> Iterator[Candidate]:
        """The candidates that differ from this one in one choice."""
        yield from (with_choice(candidate, choice) for choice in self.all)
        yield from (without(candidate, choice) for choice in candidate)


def _timing_matters(cell: Cell, component: Route) -> bool:
    """Whether a component that sets off early can take something from another part, or lose its heat."""
    return (
        cell.competes(component)
        or cell.scenario.shop.power_limit is not None
        or any(
            stage.step.via or stage.step.operator or (stage.hot and stage.places)
            for stage in component.stages[1:]
        )
    )


def _call_off_points(cell: Cell, components: list[Route]) -> Iterator[RuleChoice]:
    fixed = joints_called_by_program(cell.scenario)
    free = [route for route in components if route.joint not in fixed and _timing_matters(cell, route)]
    for point in _POINTS:
        for route in free:
            is_default = point in ("at_once", "early") and not cell.competes(route)
            has_meaning = point != "join_before" or route.meeting.previous.feeds
            if has_meaning and not is_default and route.meeting.index >= _STEPS_NEEDED.get(point, 0):
                yield RuleChoice("call_off", route.joint, point)


def _transporter_rules(cell: Cell) -> Iterator[RuleChoice]:
    moves = [stage.step.via for stage in cell.stages if stage.index and stage.step.via]
    on_call = [name for name in dict.fromkeys(moves) if not has_program(cell.scenario, name)]
    on_call = [name for name in on_call if cell.scenario.equipment[name].type == "transporter"]
    same_as_default = {"hot_first"}
    if not any(stage.hot for stage in cell.stages):
        same_as_default.add("oldest_first")
    if not any(stage.feeds for stage in cell.stages):
        same_as_default.add("components_first")
    unruled = [name for name in on_call if not own_key(cell.scenario, name, "transporter_order")]
    for order in (order for order in get_args(TransporterOrder) if order not in same_as_default):
        yield from (RuleChoice("transporter_order", name, order) for name in unruled if moves.count(name) > 1)
    for name in (name for name in on_call if not own_key(cell.scenario, name, "waits_at")):
        pick_ups = {
            place for stage in cell.stages if stage.step.via == name for place in stage.previous.places
        }
        places = (place for place in places_served(cell.scenario, name) if place in pick_ups)
        yield from (RuleChoice("waits_at", name, place) for place in places)
