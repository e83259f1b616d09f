"""Rules: which of the parts that want the same thing is served first."""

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
