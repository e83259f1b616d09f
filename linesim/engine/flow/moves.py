"""The concepts of the flow, which refer to each other: a part goes step by step from place to place."""

from __future__ import annotations

from collections import deque
from math import inf

from mypy_extensions import trait

from linesim.engine.clock.streams import Draw
from linesim.engine.clock.timers import Decision, ticks
from linesim.engine.flow.workpiece import Workpiece
from linesim.engine.plan.route import Stage
from linesim.engine.records.books import Books, ProductTotals


@trait
class Holder:
    """Where a part is: one machine of a place, a vehicle, a first storage or the floor."""

    name: str
    index: int
    place: Place | None
    """The place whose room it takes up, if any."""
    origin: object
    """Parts with the same origin wait in one queue."""
    shut: bool
    """No part may leave it now."""
    rejects: int

    def receive(self, part: Part) -> None:
        raise NotImplementedError

    def release(self, part: Part) -> None:
        raise NotImplementedError

    def keep(self, part: Part) -> None:
        """The part's next step is here too."""
        self.receive(part)


class Place:
    """Somewhere that parts queue to get into. Its `grant` is the only way that a part moves on."""

    def __init__(self, name: str) -> None:
        self.name = name
        self.has_room = True
        self.takes_batches = self.keeps_rework = False
        self.entries: list[Step] = []
        self.queues: list[Queue] = []
        """Of the parts that want to come here."""

    def connect(self, step: Step) -> None:
        """Called while the line is built, for each step that is at this place."""
        step.sites.append(self)
        self.open_to(step)

    def open_to(self, step: Step) -> None:
        step.places.append(self)
        self.entries.append(step)

    def reserve(self, part: Part) -> Holder:
        """Keep room for it. This must bring `has_room` up to date."""
        raise NotImplementedError

    def is_halted(self) -> bool:
        """Whether a stop, which will end, keeps parts out."""
        return False

    def grant(self, part: Part, step: Step) -> None:
        berth = self.reserve(part)
        if step.is_followed:
            step.commit(part, berth)
        part.step = step
        if not part.has_started:
            step.flow.release.launch(part)
        if step.via is None:
            part.put(berth)
        else:
            part.berth = berth
            step.via.request(part)

    def wake(self) -> None:
        """There is room here now."""
        for queue in self.queues:
            if queue.parts and not queue.is_pending:
                queue.schedule()

    def announce(self) -> None:
        """Something other than a move has changed here, such as a stop."""
        for step in self.entries:
            step.wake()


class Permit:
    """A condition on a move besides room. If it refuses, it must `wake` when its answer may have changed."""

    def __init__(self) -> None:
        self.refused: list[Queue] = []
        self.is_waived = False
        """Set while the cell would otherwise stand still."""

    def allows(self, part: Part, step: Step, place: Place) -> bool:
        return True

    def commit(self, part: Part) -> None:
        """The move has been granted."""

    def refund(self) -> None:
        """A part that has this among its `permits` has been scrapped."""

    def wake(self) -> None:
        while self.refused:
            self.refused.pop().schedule()


class Transport(Decision):
    """What carries parts to a step."""

    def request(self, part: Part) -> None:
        """The part's `berth` has been reserved for it."""
        raise NotImplementedError


class Release:
    """What lets parts into a cell, as the flow sees it."""

    def launch(self, part: Part) -> None:
        """It has been given a place to go to from its first storage."""

    def count_out(self, part: Part, parts: int) -> None:
        """It no longer counts against its `wip_limit`; with `parts` of -1, it does again."""

    def replace(self, part: Part) -> None:
        """It has been scrapped."""


class Flow(Decision):
    """What the steps of one cell have in common."""

    def __init__(self, books: Books) -> None:
        super().__init__(books.clock, books.clock.places)
        self.books, self.release = books, Release()
        self.inside: dict[Part, None] = {}
        """Every part that is in the line."""
        self.woken: list[Queue] = []
        self.tickets = 0
        self.calm_until = inf
        """Until then something is sure to be going on, so nobody need look for a standstill."""
        self.disturbances = 0
        """How often scrap, rework or a reheat has upset the order that the line was planned for."""

    def look_for_standstill(self) -> None:
        if self.calm_until < inf:
            self.calm_until = 0.0
            self.schedule()


class Step:
    """A stage of a route as one replication runs it: with its places, its random streams and its queues."""

    def __init__(self, stage: Stage, flow: Flow, time: Draw) -> None:
        self.stage, self.flow, self.books, self.time = stage, flow, flow.books, time
        self.kind: str = stage.route.part
        self.route: int = stage.route.number
        self.index: int = stage.index
        self.turn: int = stage.turn
        self.is_hot: bool = stage.hot
        self.ends_component: bool = stage.ends_component
        self.planned_move, self.planned_work = ticks(stage.planned_move), ticks(stage.planned_work)
        self.planned_end = 0.0
        self.product: ProductTotals | None = flow.books.products.get(self.kind)
        self.next = self.previous = self
        self.sites: list[Place] = []
        """The equipment that it is at."""
        self.places: list[Place] = []
        """What lets a part come here: its sites, or the mates that wait there."""
        self.via: Transport | None = None
        self.carry: Draw | None = None
        self.grip: Draw | None = None
        self.chance: Draw | None = None
        self.rework: Step | None = None
        self.cool_to: float | None = None
        self.permits: list[Permit] = []
        self.earns: list[Permit] = []
        """Committed when a part has passed this step."""
        self.watchers: list[Permit] = []
        """Woken when a part moves or gets ready here."""
        self.queues: dict[object, Queue] = {}
        self.uncontested: Queue | None = None
        """Its only queue, if nobody else can ask for its place. Its parts then move at once."""
        self.has_outcome = self.is_followed = False
        self.parts: dict[Part, None] = {}
        """Those at this step or on their way to it. Kept only if it `is_followed`."""

    def queue_from(self, origin: object) -> Queue:
        if (queue := self.queues.get(origin)) is None:
            self.contest()
            queue = self.queues[origin] = Queue(self, origin)
        return queue

    def contest(self) -> None:
        """From now on its parts wait for the end of the instant, when all have asked."""
        self.uncontested = None

    def commit(self, part: Part, berth: Holder) -> None:
        for permit in self.permits:
            permit.commit(part)
        part.expected = self.flow.clock.now + self.planned_move + self.planned_work
        self.follow(part, berth)

    def follow(self, part: Part, berth: Holder) -> None:
        before = part.step
        before.parts.pop(part, None)
        self.parts[part] = None
        part.berth = berth
        part.granted = self.flow.tickets = self.flow.tickets + 1
        before.notify()
        self.notify()

    def notify(self) -> None:
        for permit in self.watchers:
            if permit.refused:
                permit.wake()
        flow = self.flow
        if not flow.is_pending and flow.clock.now >= flow.calm_until:
            flow.schedule()

    def wake(self) -> None:
        """Let its waiting parts try again."""
        for queue in self.queues.values():
            if queue.parts:
                queue.schedule()
        self.notify()


class Queue(Decision):
    """The parts at one place that want to come to one step, in the order in which they were done."""

    def __init__(self, step: Step, origin: object) -> None:
        super().__init__(step.flow.clock, step.flow.clock.uncontested)
        self.step, self.origin = step, origin
        self.parts: deque[Part] = deque()
        self.stays_at = origin if isinstance(origin, Place) and origin in step.sites else None
        for place in step.places:
            place.queues.append(self)

    def schedule(self) -> None:
        if not self.is_pending:
            self.is_pending = True
            if self.step.uncontested is self:
                self.agenda.append(self)
            else:
                self.step.flow.woken.append(self)
                self.step.flow.schedule()

    def decide(self) -> None:
        """For an uncontested step there is nothing to choose."""
        step, parts = self.step, self.parts
        place = step.places[0]
        while place.has_room and parts and not parts[0].holder.shut:
            place.grant(parts.popleft(), step)
        self.is_pending = False


class Part(Workpiece):
    base: Part | None = None
    """The part that a component is meant for."""
    served: int = 0
    """A bit for each branch of its route whose component it has been given, or whose part it has freed."""
    permits: tuple[Permit, ...] = ()
    expected: float = 0.0
    """When its present step should end, if all goes to plan."""
    granted: int = 0
    queued: int = 0
    """Serial numbers of its last grant and of its last wait, which tell who came first."""

    def __init__(self, step: Step, holder: Holder, rank: float) -> None:
        self.step = step
        """The step at which it is, or to which it is on its way."""
        self.holder = self.berth = holder
        self.rank = rank
        """The lower, the older its unit."""
        self.has_started = False
        self.entered = -1.0
        """When it came into the line."""

    def move_on(self) -> None:
        """It is done where it is, and wants its next place. This may move it before it returns."""
        step = self.step.next
        queue = step.uncontested
        if queue is None:
            self.line_up()
        elif step.places[0].has_room and not (queue.parts or self.holder.shut):
            step.places[0].grant(self, step)
        else:
            queue.parts.append(self)
            if step.is_followed:
                step.notify()

    def line_up(self) -> None:
        """The same, but it moves only after the present event."""
        step = self.step.next
        queue = step.uncontested or step.queue_from(self.holder.origin)
        queue.parts.append(self)
        if step.uncontested is None:
            self.queued = step.flow.tickets = step.flow.tickets + 1
            queue.schedule()
        elif step.places[0].has_room:
            queue.schedule()
        if step.is_followed:
            step.notify()

    def withdraw(self) -> bool:
        """Take it out of its queue, and say whether it was in one."""
        queue = self.step.next.queues.get(self.holder.origin)
        if queue is None or self not in queue.parts:
            return False
        queue.parts.remove(self)
        queue.schedule()
        return True

    def put(self, holder: Holder) -> None:
        self.holder.release(self)
        self.holder = holder
        if (tracer := self.step.books.tracer) is not None:
            tracer.stay(self, self.step.kind, holder.name, holder.index)
        holder.receive(self)
