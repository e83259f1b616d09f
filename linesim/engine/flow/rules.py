"""Which waiting part is next: the sort keys, the default and those that a scenario can name as `rule`."""

from collections.abc import Callable
from math import inf

from linesim.engine.flow.moves import Part, Step

Key = tuple[float, float, int]


class Rule:
    """A sort key for a part that wants to come to a step. The lowest goes first."""

    def key(self, part: Part, step: Step) -> Key:
        raise NotImplementedError


class OldestFirst(Rule):
    """The oldest unit, and then the move that it needs first."""

    def key(self, part: Part, step: Step) -> Key:
        return 0.0, part.rank, step.turn


class HotFirst(Rule):
    def key(self, part: Part, step: Step) -> Key:
        return 0.0 if step.is_hot else 1.0, part.rank, step.turn


class QueueRule(Rule):
    """The `rule` of one piece of equipment. `setup_time` gives its changeover to a kind of part."""

    def __init__(self, name: str, setup_time: Callable[[str], float]) -> None:
        self.name, self._setup_time = name, setup_time

    def key(self, part: Part, step: Step) -> Key:
        return self.value(part, step), part.rank, step.turn

    def value(self, part: Part, step: Step) -> float:
        if self.name == "priority":
            return priority_of(part)
        if self.name == "due_date":
            return unit_of(part).job.due
        if self.name == "shortest_time":
            return step.planned_work / step.stage.visits
        if self.name == "least_setup":
            return self._setup_time(step.kind)
        return part.waits_since


def unit_of(part: Part) -> Part:
    """The product that a component is meant for."""
    while part.base is not None:
        part = part.base
    return part


def priority_of(part: Part) -> float:
    """A component that has no priority of its own has that of its unit."""
    while part.job.priority == inf and part.base is not None:
        part = part.base
    return part.job.priority
