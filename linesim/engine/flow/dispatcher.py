"""Who gets which place, where there is a choice: decided at the end of an instant, when all have asked."""

from collections.abc import Callable

from linesim.engine.flow.moves import Flow, Part, Place, Queue
from linesim.engine.flow.rules import Key, OldestFirst, Rule
from linesim.engine.records.books import Books


class Dispatcher(Flow):
    def __init__(self, books: Books) -> None:
        super().__init__(books)
        self.rule: Rule = OldestFirst()
        self.shared_buffers: list[Place] = []
        self.recover: Callable[[], bool] | None = None
        """Called when no more moves can be granted. Says whether it has made some possible."""

    def decide(self) -> None:
        clock, recover = self.clock, self.recover
        while self.grant_one() or (recover and clock.now >= self.calm_until and recover()) or self.woken:
            while clock.uncontested:
                clock.uncontested.pop().decide()
        self.is_pending = False

    def grant_one(self) -> bool:
        if len(self.woken) > 1:
            self._sort()
        woken = self.woken
        while woken:
            queue = woken.pop()
            queue.is_pending = False
            if queue.parts and _try(queue):
                return True
        return False

    def _sort(self) -> None:
        """Keep the queues that have a chance, with the first to be served at the end."""
        hopeful: list[Queue] = []
        for queue in self.woken:
            if queue.parts and _has_room(queue):
                hopeful.append(queue)
            else:
                queue.is_pending = False
        if len(hopeful) > 1:
            hopeful.sort(key=self._key)
            for buffer in self.shared_buffers:
                _first_in_first_out(hopeful, buffer)
            hopeful.reverse()
        self.woken = hopeful

    def _key(self, queue: Queue) -> Key:
        return self.rule.key(queue.parts[0], queue.step)


def _has_room(queue: Queue) -> bool:
    for place in queue.step.places:
        if place.has_room:
            return True
    return queue.stays_at is not None


def _try(queue: Queue) -> bool:
    part, step = queue.parts[0], queue.step
    if part.holder.shut:
        return False
    if queue.stays_at is not None:
        if not _is_permitted(queue, part, queue.stays_at):
            return False
        _take_first(queue)
        if step.is_followed:
            step.commit(part, part.holder)
        part.step = step
        part.holder.keep(part)
        return True
    for place in step.places:
        if place.has_room and (not step.permits or _is_permitted(queue, part, place)):
            _take_first(queue)
            place.grant(part, step)
            return True
    return False


def _is_permitted(queue: Queue, part: Part, place: Place) -> bool:
    for permit in queue.step.permits:
        if not permit.allows(part, queue.step, place):
            if queue not in permit.refused:
                permit.refused.append(queue)
            return False
    return True


def _take_first(queue: Queue) -> None:
    queue.parts.popleft()
    if queue.parts:
        queue.schedule()


def _first_in_first_out(queues: list[Queue], buffer: Place) -> None:
    """Within one storage the part that came first goes first, whatever the age of its unit."""
    positions = [k for k, queue in enumerate(queues) if queue.origin is buffer]
    in_order = sorted([queues[k] for k in positions], key=lambda queue: queue.parts[0].queued)
    for position, queue in zip(positions, in_order, strict=True):
        queues[position] = queue
