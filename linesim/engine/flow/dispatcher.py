"""Who gets which place, where there is a choice: decided by a rule, once all of an instant have asked."""

from collections.abc import Callable

from linesim.engine.flow.moves import Flow, Part, Place, Queue
from linesim.engine.flow.rules import Key, OldestFirst, Rule
from linesim.engine.records.books import Books


class Dispatcher(Flow):
    def __init__(self, books: Books) -> None:
        super().__init__(books)
        self.rule: Rule = OldestFirst()
        self.shared_buffers: list[Place] = []
        self.ruled: list[tuple[Place, Rule]] = []  # The places that have a queue rule of their own.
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
            if queue.parts and (
                queue.stays_at is not None or any(place.has_room for place in queue.step.places)
            ):
                hopeful.append(queue)
            else:
                queue.is_pending = False
        if len(hopeful) > 1:
            hopeful.sort(key=lambda queue: self.rule.key(queue.parts[0], queue.step))
            for buffer in self.shared_buffers:
                _first_in_first_out(hopeful, buffer)
            for place, rule in self.ruled:
                _by_rule(hopeful, place, rule)
            hopeful.reverse()
        self.woken = hopeful


def _try(queue: Queue) -> bool:
    part, step, stays_at = queue.parts[0], queue.step, queue.stays_at
    if part.holder.shut:
        return False
    for place in step.places if stays_at is None else [stays_at]:
        if (place.has_room or place is stays_at) and (not step.permits or _is_permitted(queue, part, place)):
            queue.parts.popleft()
            if queue.parts:
                queue.schedule()
            if stays_at is None:
                place.grant(part, step)
            else:
                if step.is_followed:
                    step.commit(part, part.holder)
                part.step = step
                if part.carriers:
                    part.keep_carriers(step.carriers)
                part.holder.keep(part)
            return True
    return False


def _is_permitted(queue: Queue, part: Part, place: Place) -> bool:
    for permit in queue.step.permits:
        if not permit.allows(part, queue.step, place):
            if queue not in permit.refused:
                permit.refused.append(queue)
            return False
    return True


def _first_in_first_out(queues: list[Queue], buffer: Place) -> None:
    """Within one storage the part that came first goes first, whatever the age of its unit."""
    positions = [k for k, queue in enumerate(queues) if queue.origin is buffer]
    _reorder(queues, positions, lambda queue: (queue.parts[0].queued, 0.0, 0))


def _by_rule(queues: list[Queue], place: Place, rule: Rule) -> None:
    """A part that is there already, for a further step, is not among those that wait for the place."""
    positions = [
        k for k, queue in enumerate(queues) if place in queue.step.sites and queue.stays_at is not place
    ]
    _reorder(queues, positions, lambda queue: rule.key(queue.parts[0], queue.step))


def _reorder(queues: list[Queue], positions: list[int], key: Callable[[Queue], Key]) -> None:
    for position, queue in zip(positions, sorted([queues[k] for k in positions], key=key), strict=True):
        queues[position] = queue
