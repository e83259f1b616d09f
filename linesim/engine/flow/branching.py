"""Where parts of one route go different ways: steps that only some visit, and alternatives by chance."""

from bisect import bisect
from itertools import accumulate

from linesim.engine.clock.streams import Draw, Streams
from linesim.engine.flow.moves import Part, Permit, Place, Selection, Step


class ByShare(Selection):
    def __init__(self, first: Step, share: float, draw: Draw) -> None:
        super().__init__(first)
        self._share, self._draw = share, draw

    def wants_next(self) -> bool:
        return self._draw() < self._share


class ByCount(Selection):
    """The n-th part that comes by, the 2n-th, and so on."""

    def __init__(self, first: Step, every: int) -> None:
        super().__init__(first)
        self._every, self._seen = every, 0

    def wants_next(self) -> bool:
        self._seen += 1
        return self._seen % self._every == 0


class DrawnPlace(Permit):
    """A part waits for the alternative that was drawn for it, even while another is free."""

    def __init__(self, step: Step, shares: dict[str, float], draw: Draw) -> None:
        super().__init__()
        self._names, self._draw = list(shares), draw
        self._bounds = list(accumulate(shares.values()))
        step.permits.append(self)
        step.draw_place = self._next_name

    def _next_name(self) -> str:
        return self._names[bisect(self._bounds, self._draw() * self._bounds[-1])]

    def allows(self, part: Part, step: Step, place: Place) -> bool:
        return place.name == part.drawn or not part.drawn

    def commit(self, part: Part) -> None:
        part.drawn = ""


def set_branching(step: Step, streams: Streams, name: tuple[object, ...]) -> None:
    """Give the step what its stage asks for. The steps before it must have had their turn."""
    stage, settings = step.stage, step.stage.step
    if (opener := stage.opener) is not stage:
        first = step
        while first.stage is not opener:
            first = first.previous
        step.selection = first.selection
    elif stage.is_beside:
        step.selection = Selection(step)
    elif settings.every is not None:
        step.selection = ByCount(step, settings.every)
    elif settings.share is not None:
        step.selection = ByShare(step, settings.share, streams.uniform("visit", *name))
    if stage.shares:
        DrawnPlace(step, stage.shares, streams.uniform("place", *name))
