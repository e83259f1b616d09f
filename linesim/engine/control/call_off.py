"""Permits that hold a part back for its mate: until that is measured, or hot, or due at the stand."""

from heapq import heapify, heapreplace
from typing import Final

from linesim.engine.clock.timers import Timer
from linesim.engine.equipment.plant import Plant
from linesim.engine.flow.feed import Feed
from linesim.engine.flow.moves import Part, Permit, Place, Step
from linesim.engine.plan.cell import Cell
from linesim.scenario.schema.dispatch import STEPS_AWAY

_FORESIGHT: Final = 8  # Places down the line that are looked at to tell how long a unit will be blocked.


class MeasuredMate(Permit):
    """Nothing is heated, cooled or ground to suit a mate that has not been measured: one part for each."""

    def __init__(self, step: Step, gauge: Step) -> None:
        super().__init__()
        self.mate = gauge.kind
        self.credit = 0
        step.permits.append(self)
        gauge.earns.append(Measurement(self))
        gauge.has_outcome = True

    def allows(self, part: Part, step: Step, place: Place) -> bool:
        return self.credit > 0 or self in part.permits

    def commit(self, part: Part) -> None:
        if self not in part.permits:
            part.permits += (self,)
            self.credit -= 1

    def refund(self) -> None:
        self.credit += 1
        self.wake()


class Measurement(Permit):
    """What a part earns at the gauge, once, however often it is sent round."""

    def __init__(self, permit: MeasuredMate) -> None:
        super().__init__()
        self._permit = permit

    def commit(self, part: Part) -> None:
        if self not in part.permits:
            part.permits += (self,)
            self._permit.refund()

    def refund(self) -> None:
        self._permit.credit -= 1


class Forecast:
    """When parts will be done, by the planned times."""

    def __init__(self, plant: Plant, cell: Cell) -> None:
        self._clock = plant.clock
        self.feeds = {plant.steps[stage]: plant.feeds_at(plant.steps[stage]) for stage in cell.stages}

    def done_with(self, part: Part, last: Step) -> float:
        """The earliest that it can be done with this step."""
        step = part.step
        done = max(max(part.expected, self._clock.now), self._joined(part, step))
        while step.index < last.index:
            step = step.next
            done = max(done + step.planned_move + step.planned_work, self._joined(part, step))
        return done

    def _joined(self, base: Part, join: Step) -> float:
        """The earliest end of a join, going by the components that the base part still lacks."""
        end = 0.0
        for feed in self.feeds[join]:
            if not base.served & feed.bit and (mate := feed.component_for(base)) is not None:
                way = feed.last.planned_end - mate.step.planned_end
                end = max(end, max(mate.expected, self._clock.now) + way + join.planned_work)
        return end

    def leaves(self, part: Part, foresight: int) -> float:
        step, done = part.step, self.done_with(part, part.step)
        following = step.next
        if step.ends_component or following is step or not foresight or not following.parts:
            return done
        if any(place.has_room for place in following.sites):
            return done
        return max(done, min([self.leaves(other, foresight - 1) for other in following.parts]))


class CallOff(Permit):
    """Holds a component back until it is due. It is waived when the cell would otherwise stand still."""


class PlannedCallOff(CallOff):
    """Lets a component into a contended place only when its base part and its stand will be ready for it.

    If it came earlier it would only wait there, in a place that others need too.
    """

    def __init__(self, feed: Feed, cell: Cell, forecast: Forecast, lead_factor: float) -> None:
        super().__init__()
        self._feed, self._contended, self._forecast = feed, cell.contended, forecast
        self._clock, self._lead_factor = feed.join.flow.clock, lead_factor
        self._reminder = Timer(self._clock, self.wake)
        self._room = int(min(sum(cell.room[name] for name in feed.join.stage.places), 1e6))
        # A crate would never fill with parts that are called one by one, so only later steps are timed.
        last_crate = max([step.index for step in feed.steps if step.stage.step.batch > 1], default=0)
        for step in feed.steps[last_crate + 1 :]:
            if cell.contended.intersection(step.stage.places):
                step.permits.append(self)
        for step in self._steps_that_matter():
            step.watchers.append(self)

    def _steps_that_matter(self) -> list[Step]:
        """Its own, those of the base part near the stand, and those of the components that come there."""
        feed = self._feed
        near, step = [feed.join], feed.join
        while step.index and self._is_near(step, self._lead_factor * feed.last.planned_end):
            near.append(step := step.previous)
        step = feed.join
        for _ in range(_FORESIGHT + 1):
            near.append(step := step.next)
        feeds = [other for each in near for other in self._forecast.feeds[each]]
        return list(dict.fromkeys([*near, *[each for other in feeds for each in other.steps]]))

    def _is_near(self, step: Step, lead_time: float) -> bool:
        join = self._feed.join
        return join.planned_end - join.planned_work - step.planned_end <= lead_time

    def allows(self, part: Part, step: Step, place: Place) -> bool:
        if place.name not in self._contended or place is part.holder.place:
            return True
        if (base := part.base or self._feed.promote(part)) is None:
            return False
        if self.is_waived or place.takes_batches or base.step is self._feed.join:
            return True
        if not step.ends_component:
            for onward in step.next.sites:
                if onward.has_room and onward.name not in self._contended:
                    return True
        return self._is_due(
            base, self._lead_factor * (self._feed.last.planned_end - step.previous.planned_end)
        )

    def _is_due(self, base: Part, lead_time: float) -> bool:
        """Whether the base part is expected at the stand no later than its component, starting now."""
        if not self._is_near(base.step, lead_time):
            return False
        join, now = self._feed.join, self._clock.now
        lead_time -= join.planned_move
        due = self._forecast.done_with(base, join.previous) - lead_time
        if due <= now:
            due = self._turn_on_stand(base) - lead_time
        if now < due < self._reminder.due:
            self._reminder.cancel()
            self._reminder.set(due - now)
        return due <= now

    def _turn_on_stand(self, base: Part) -> float:
        """When the units before this one will have left room for it."""
        join, now = self._feed.join, self._clock.now
        free = [self._forecast.leaves(part, _FORESIGHT) for part in join.parts if part is not base]
        free += [now] * (self._room - len(free))
        heapify(free)
        for earlier in self._feed.bases:
            if earlier is base:
                break
            if earlier.step is not join:
                heapreplace(free, free[0] + join.planned_move + join.planned_work)
        return free[0]


class PinnedCallOff(CallOff):
    """Keeps a component in its first storage until the point that `run.dispatch` names for its joint."""

    def __init__(self, feed: Feed, point: str) -> None:
        super().__init__()
        self._feed, self._is_single = feed, point == "one_at_a_time"
        steps_away = STEPS_AWAY.get(point, feed.join.index)
        # A base part that comes to the stand after its component cannot call it from there.
        comes_second = feed.leads or (feed.join.is_hot and feed.last.is_hot)
        self._from_index = feed.join.index - max(steps_away, int(comes_second))
        before = feed.join.previous.stage.feeds if point == "join_before" else ()
        self._awaited = sum([1 << route.number for route in before])  # As in `Part.served`.
        feed.steps[1].permits.append(self)
        calling = feed.join
        while calling.index > max(self._from_index, 0):
            calling = calling.previous
        for step in dict.fromkeys([feed.steps[0], calling, feed.join]):
            step.watchers.append(self)

    def allows(self, part: Part, step: Step, place: Place) -> bool:
        if part.has_started or self.is_waived:
            return True
        if self._is_single:
            return self._feed.parts[0] is part
        if (base := part.base) is None or base.step.index < self._from_index:
            return False
        return base.served & self._awaited == self._awaited or base.step.index > self._from_index


class HotMatesReady(Permit):
    """A hot base part would cool on the stand while a hot component is still being heated."""

    def __init__(self, join: Step, feeds: list[Feed]) -> None:
        super().__init__()
        self._feeds = feeds
        join.permits.append(self)
        for feed in feeds:
            feed.last.watchers.append(self)

    def allows(self, part: Part, step: Step, place: Place) -> bool:
        if self.is_waived or place is part.holder.place:
            return True
        return all(any(queue.parts for queue in feed.last.queues.values()) for feed in self._feeds)
