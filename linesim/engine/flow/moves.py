"""The concepts of the flow, which refer to each other: a part goes step by step from place to place."""

from __future__ import annotations

from collections import deque
from collections.abc import Callable
from math import inf
from typing import Any, Final

from mypy_extensions import trait

from linesim.engine.clock.streams import Streams
from linesim.engine.clock.timers import PLACES, WORK, Decision, ticks
from linesim.engine.flow.temperature import Temperature
from linesim.engine.plan.route import Stage
from linesim.engine.records.books import Books, ProductTotals
from linesim.joining.recipe import Dismantling
from linesim.joining.selection.pool import Pair
from linesim.joining.thermal.air import LocalAir

_EMPTY: Final[dict[str, Any]] = {}


@trait
class Holder:
    """Where a part is: one machine of a place, a vehicle, a first storage or the floor."""

    name: str
    index: int
    place: Place | None  # The place whose room it takes up, if any.
    shut: bool  # No part may leave it now.
    rejects: int

    def receive(self, part: Part) -> None:
        """It has come."""

    def release(self, part: Part) -> None:
        """It leaves."""

    def keep(self, part: Part) -> None:
        """The part's next step is here too."""
        self.receive(part)


@trait
class TakenCarrier:
    """A carrier, as the part that has it sees it."""

    name: str

    def give_back(self, part: Part, *, in_place: bool) -> None:
        """With `in_place` the part goes on to its next step, and the carrier stays behind."""


class Place:
    """Somewhere that parts queue to get into. Its `grant` is the only way that a part moves on."""

    def __init__(self, name: str) -> None:
        self.name = name
        self.has_room = True
        self.takes_batches = self.keeps_rework = False
        self.entries: list[Step] = []
        self.queues: list[Queue] = []  # Of the parts that want to come here.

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

    def grant(self, part: Part, step: Step) -> None:
        berth = self.reserve(part)
        if step.has_extras:
            step.set_off(part, berth)
        else:
            part.step = step
            part.holder.release(part)
            part.holder = berth
            berth.receive(part)

    def wake(self) -> None:
        """There is room here now."""
        for queue in self.queues:
            if queue.parts:
                queue.schedule()


class Surplus:
    """Parts of one kind that have found no mate, and that the line has yet to make and to discard."""

    def __init__(self) -> None:
        self.owed = 0


class Permit:
    """A condition on a move besides room. If it refuses, it must `wake` when its answer may have changed."""

    def __init__(self) -> None:
        self.refused: list[Queue] = []
        self.is_waived = False  # Set while the cell would otherwise stand still.

    def allows(self, part: Part, step: Step, place: Place) -> bool:
        return True

    def commit(self, part: Part) -> None:
        """The move has been granted."""

    def refund(self) -> None:
        """A part that has this among its `permits` has been scrapped."""

    def wake(self) -> None:
        while self.refused:
            self.refused.pop().schedule()


class Selection(Permit):
    """Which parts visit some steps in a row. A part that has been selected has this among its `permits`."""

    def __init__(self, first: Step) -> None:
        super().__init__()
        self._first = first

    def wants_next(self) -> bool:
        """Called once for each part that comes to the first of the steps."""
        return False

    def select(self, part: Part) -> None:
        if self not in part.permits:
            part.permits += (self,)

    def takes(self, part: Part, step: Step) -> bool:
        if step is self._first and self not in part.permits and self.wants_next():
            self.select(part)
        return self in part.permits


class Transport(Decision):
    """What carries parts to a step."""

    def connect(self, step: Step) -> None:
        """Called while the line is built, for each step that it brings parts to."""

    def request(self, part: Part) -> None:
        """The part's `berth` has been reserved for it."""

    def has_work(self) -> bool:
        """Whether a part waits for it."""
        return False

    def next_event(self) -> float:
        """When the first of the moves that are going on ends."""
        return inf


class ReleaseControl:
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
        super().__init__(books.clock, PLACES)
        self.books, self.release = books, ReleaseControl()
        self.inside: dict[Part, None] = {}  # Every part that is in the line, or is being fetched.
        self.carriers: dict[str, Permit] = {}  # What hands out each kind of carrier.
        self.woken: list[Queue] = []
        self.tickets = 0
        self.calm_until = inf  # Until then something is sure to go on, so nobody need look for a standstill.
        self.disturbances = 0  # How often scrap, rework or a reheat has upset the planned order.

    def disturb(self) -> None:
        self.disturbances += 1
        self.look_for_standstill()

    def look_for_standstill(self) -> None:
        if self.calm_until < inf:
            self.calm_until = 0.0
            self.schedule()


class Step:
    """A stage of a route as one replication runs it: with its places, its random streams and its queues."""

    __slots__ = ("__dict__", "has_extras", "is_followed", "next", "places", "queue", "time", "uncontested")

    def __init__(self, stage: Stage, flow: Flow, streams: Streams, name: tuple[object, ...]) -> None:
        self.stage, self.flow, self.books, settings = stage, flow, flow.books, stage.step
        self.kind, self.route, self.index = stage.route.part, stage.route.number, stage.index
        self.turn, self.is_hot, self.ends_component = stage.turn, stage.hot, stage.ends_component
        self.planned_move, self.planned_work = ticks(stage.planned_move), ticks(stage.planned_work)
        self.planned_end = 0.0
        self.carriers: tuple[str, ...] = stage.carriers
        self.product: ProductTotals | None = flow.books.products.get(self.kind)
        self.next = self.previous = self
        self.sites: list[Place] = []  # The equipment that it is at.
        self.places: list[Place] = []  # What lets a part come here: its sites, or the mates that wait there.
        self.via: Transport | None = None
        self.time = streams.times(settings.time, "time", *name)
        self.carry = streams.times(settings.carry, "carry", *name) if settings.carry else None
        self.grip = streams.times(settings.grip, "grip", *name) if settings.grip else None
        self.quality_draw = streams.uniform("quality", *name) if settings.scrap or settings.rework else None
        self.surpluses: list[Surplus] = []  # Of the joints for which parts are sorted here.
        self.rework: Step | None = None
        self.goes_back_to: Step | None = None  # From the last step beside the line.
        self.selection: Selection | None = None  # If only some parts come here.
        self.urgency: Callable[[Part, Step], float] | None = None  # If its equipment has a queue rule.
        self.airs: dict[str, LocalAir] | None = stage.airs
        self.draw_place: Callable[[], str] | None = None  # If its alternatives go by chance.
        ambient = flow.books.scenario.shop.ambient
        self.cool_to: float | None = None if settings.cool_to is None else settings.cool_to - ambient
        self.permits: list[Permit] = []
        self.earns: list[Permit] = []  # Committed when a part has passed this step.
        self.watchers: list[Permit] = []  # Woken when a part moves or gets ready here.
        self.queues: dict[object, Queue] = {}  # By the place that the parts are at, or else by its name.
        self.queue = Queue(self, None)  # The first of them.
        self.uncontested: Place | None = None  # Its place, if nobody else can ask for that.
        self.has_extras = True  # Coming here takes more than a hand-over.
        self.has_outcome, self.is_followed = self.quality_draw is not None, False
        self.parts: dict[Part, None] = {}  # Those here or on their way. Kept only if it has `watchers`.

    def takes_surplus(self) -> bool:
        """Whether the part that has just passed this step is one that finds no mate."""
        for surplus in self.surpluses:
            if surplus.owed:
                surplus.owed -= 1
                return True
        return False

    def queue_from(self, origin: object, drawn: str = "") -> Queue:
        """Parts that are bound for different alternatives do not wait behind each other."""
        key = (origin, drawn) if drawn else origin
        if (queue := self.queues.get(key)) is None:
            queue = self.queue = self.queues[key] = Queue(self, origin)
        return queue

    def require(self, permit: Permit) -> None:
        """From now on a part comes here only with this permit, which is asked before all others."""
        if permit not in self.permits:
            self.permits.insert(0, permit)
            self.is_followed = self.has_extras = True
            self.uncontested = None

    def review_extras(self) -> None:
        stage = self.stage
        frees = stage.index > 0 and any(source.carriers != stage.carriers for source in stage.sources)
        is_plain = self.via is None and self.books.tracer is None and self.airs is None
        self.has_extras = self.is_followed or stage.leaves_start or frees or not is_plain

    def set_off(self, part: Part, berth: Holder) -> None:
        if self.is_followed:
            self.commit(part, berth)
        part.step = self
        if not part.has_started:
            self.flow.release.launch(part)
        if self.via is None:
            part.put(berth)
        else:
            part.berth, self.flow.inside[part] = berth, None
            self.via.request(part)

    def commit(self, part: Part, berth: Holder) -> None:
        for permit in self.permits:
            permit.commit(part)
        part.expected = self.flow.clock.now + self.planned_move + self.planned_work
        self.follow(part, berth)

    def follow(self, part: Part, berth: Holder) -> None:
        before = part.step
        before.parts.pop(part, None)
        if self.watchers:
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
        if self.selection is not None:
            self.next.wake()  # Those that have passed it over wait there.


class Queue(Decision):
    """The parts at one place that want to come to one step, in the order in which they were done."""

    def __init__(self, step: Step, origin: object) -> None:
        super().__init__(step.flow.clock, WORK)
        self.step, self.origin = step, origin
        self.parts: deque[Part] = deque()
        self.stays_at = origin if isinstance(origin, Place) and origin in step.sites else None
        for place in step.places:
            place.queues.append(self)

    def schedule(self) -> None:
        if self.step.uncontested is not None:
            self.clock.uncontested.append(self)
        elif not self.is_pending:
            self.is_pending = True
            self.step.flow.woken.append(self)
            self.step.flow.schedule()

    def decide(self) -> None:
        """For an uncontested step there is nothing to choose."""
        parts, place = self.parts, self.step.places[0]
        while place.has_room and parts and not parts[0].holder.shut:
            place.grant(parts.popleft(), self.step)


class WorkOrder:
    """What the queue rules know of a unit, from its `release` or its order."""

    def __init__(
        self, priority: float = inf, due: float = inf, order: int = -1, released: float = -1.0
    ) -> None:
        self.priority, self.due, self.order, self.released = priority, due, order, released


NO_JOB: Final = WorkOrder()


class Part(Temperature):
    """The defaults are shared, which makes a plain part cheap. So replace them, and never change them."""

    base: Part | None = None  # The part that a component is meant for.
    served: int = 0  # A bit for each branch of its route whose component it has got, or whose part it freed.
    permits: tuple[Permit, ...] = ()
    carriers: tuple[TakenCarrier, ...] = ()
    job: WorkOrder = NO_JOB
    waits_since: float = 0.0  # Kept only where a queue rule asks for it.
    expected: float = 0.0  # When its present step should end, if all goes to plan.
    granted: int = 0
    drawn: str = ""  # The alternative that it is bound for, where they go by chance.
    queued: int = 0  # Serial numbers of its last grant and of its last wait, which tell who came first.
    # What it carries with it: whatever has been joined to it, its sizes, and how it was treated.
    joined: tuple[str, ...] = ()
    last_join: Stage | None = None
    pairs: dict[str, Pair] = _EMPTY
    dismantlings: dict[str, Dismantling] = _EMPTY
    gaps: dict[str, float] = _EMPTY
    treated_at: Stage | None = None  # Where it was heated or cooled for its next joint.
    treated_to: float = 0.0
    reheats: int = 0

    def __init__(self, step: Step, holder: Holder, rank: float) -> None:
        self.step = step  # The step at which it is, or to which it is on its way.
        self.holder = self.berth = holder
        self.rank = rank  # The lower, the older its unit.
        self.has_started = False
        self.entered = -1.0  # When it came into the line.

    def move_on(self) -> None:
        """It is done where it is, and wants its next place. This may move it before it returns."""
        step = self.step.next
        place = step.uncontested
        if place is None or step.is_followed:
            self.line_up()
        elif place.has_room and not (step.queue.parts or self.holder.shut):
            place.grant(self, step)
        else:
            step.queue.parts.append(self)
            if step.flow.clock.now >= step.flow.calm_until:
                step.flow.schedule()

    def line_up(self) -> None:
        """The same, but it moves only after the present event."""
        step = self.step.next
        queue, place = step.queue, step.uncontested
        if place is None:
            if step.selection is not None or step.draw_place is not None:
                step = self._choose_way()
            queue = step.queue_from(self.holder.place or self.holder.name, self.drawn)
            self.queued = step.flow.tickets = step.flow.tickets + 1
        queue.parts.append(self)
        if step.urgency is not None:
            self._move_up(queue, step.urgency)
        if place is None or place.has_room:
            queue.schedule()
        if step.is_followed or step.flow.clock.now >= step.flow.calm_until:
            step.notify()

    def _move_up(self, queue: Queue, urgency: Callable[[Part, Step], float]) -> None:
        """From the end of its queue, past all that are less urgent."""
        arrived = -1.0 if self.has_started else max(self.entered, self.job.released)
        self.waits_since = queue.clock.now if arrived < 0.0 else arrived
        parts, own, position = queue.parts, urgency(self, queue.step), len(queue.parts) - 1
        while position and urgency(parts[position - 1], queue.step) > own:
            position -= 1
        parts.insert(position, parts.pop())

    def _choose_way(self) -> Step:
        """The next step that it visits. It counts as done with those that it passes over."""
        step = self.step.next
        while step.selection is not None and not step.selection.takes(self, step):
            if self.has_started:
                step.follow(self, self.holder)
            self.step, step = step, step.next
        if step.draw_place is not None and not self.drawn and self.holder.place not in step.sites:
            self.drawn = step.draw_place()
        return step

    def withdraw(self) -> bool:
        """Take it out of its queue, and say whether it was in one."""
        origin = self.holder.place or self.holder.name
        queue = self.step.next.queues.get((origin, self.drawn) if self.drawn else origin)
        if queue is None or self not in queue.parts:
            return False
        queue.parts.remove(self)
        queue.schedule()
        return True

    def put(self, holder: Holder) -> None:
        if self.carriers:
            self.keep_carriers(self.step.carriers, in_place=True)
        self.holder.release(self)
        self.holder = holder
        if self.step.airs is not None:
            self.enter_air(self.step.airs.get(holder.name))
        if self.step.books.tracer is not None:
            self.trace_stay()
        holder.receive(self)

    def keep_carriers(self, names: tuple[str, ...], *, in_place: bool = False) -> None:
        """Give all others back."""
        for carrier in self.carriers:
            if carrier.name not in names:
                self.carriers = tuple([other for other in self.carriers if other is not carrier])
                carrier.give_back(self, in_place=in_place)

    def trace_stay(self) -> None:
        if (tracer := self.step.books.tracer) is not None:
            carrier = self.carriers[0].name if self.carriers else ""
            tracer.stay(self, self.step.kind, self.holder.name, self.holder.index, carrier)

    def enter_air(self, air: LocalAir | None) -> None:
        if air is not self.air:
            rise = self.change_air(self.step.flow.clock.now, air)
            if rise and (tracer := self.step.books.tracer) is not None:
                tracer.reading(self, rise, "air", "")

    def leave_air(self, air: LocalAir) -> None:
        if air is self.air:
            self.enter_air(None)
