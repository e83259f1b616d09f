"""The components of one joint, and the base parts that they are meant for.

Components are alike until they are joined, so the k-th component is simply meant for the k-th base part.
When one is scrapped or overtaken, the others move up.
"""

from collections import deque
from math import inf

from linesim.engine.flow.moves import Part, Step
from linesim.engine.plan.route import Route


class Feed:
    def __init__(self, route: Route, steps: list[Step], join: Step, feeds: list["Feed"]) -> None:
        self.route, self.steps, self.join = route, steps, join
        self.last = steps[-1]
        self.bit, self.leads = 1 << route.number, route.meeting.leader is route
        self.feeds = feeds  # Of the component's own joints.
        self.bases: deque[Part] = deque()
        self.parts: deque[Part] = deque()
        self.on_stand = 0  # The first so many of `bases` are on their stand, and wait for this component.
        self.reheated: dict[Part, int] = {}  # How often each part has been sent back since the last join.

    def component_for(self, base: Part) -> Part | None:
        for part in self.parts:
            if part.base is base:
                return part
        return None

    def put_on_stand(self, base: Part) -> None:
        """A base part that has overtaken others takes their components."""
        position = self.on_stand
        self.on_stand += 1
        if self.bases[position] is not base:
            self.bases.remove(base)
            self.bases.insert(position, base)
            self.rebind()

    def promote(self, spare: Part) -> Part | None:
        """A spare that has overtaken a component takes its base part, and would otherwise be in its way."""
        behind = [part for part in self.parts if part.base is not None and _is_behind(part, spare)]
        if behind:
            self.parts.remove(spare)
            self.parts.insert(self.parts.index(behind[0]), spare)
            self.rebind()
        return spare.base

    def serve(self, base: Part, part: Part) -> None:
        in_order = self.bases[0] is base and self.parts[0] is part
        self.bases.remove(base)
        self.parts.remove(part)
        base.served |= self.bit
        part.base, part.rank = base, base.rank
        if not in_order:
            self.rebind()
        join = self.join
        join.flow.release.count_out(part, 1)
        if join.is_followed:
            end = join.flow.clock.now + self.last.planned_move + join.planned_work
            base.expected = max(base.expected, end)
            join.notify()

    def take_back(self, base: Part, part: Part) -> None:
        base.served &= ~self.bit
        self.bases.insert(self.on_stand, base)
        self.parts.appendleft(part)
        self.rebind()
        self.join.flow.release.count_out(part, -1)

    def rebind(self) -> None:
        bases = iter(self.bases)
        for part in self.parts:
            base = part.base = next(bases, None)
            part.rank = inf if base is None else base.rank
        for feed in self.feeds:
            feed.rebind()
        self.steps[0].notify()


def _is_behind(part: Part, other: Part) -> bool:
    """Of two that wait after one step, the first to wait is ahead. Else they would swap without end."""
    if part.step is not other.step:
        return part.step.index < other.step.index
    queues = part.step.next.queues.values()
    return part.queued > other.queued or not any(part in queue.parts for queue in queues)
