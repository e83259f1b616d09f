"""When a part should take a place that others need too: not so early that it would only wait there."""

from __future__ import annotations

from heapq import heapify, heapreplace
from typing import TYPE_CHECKING

from linesim.engine.clock import INSTANT
from linesim.engine.equipment import Place
from linesim.engine.feed import Feed
from linesim.engine.job import Job
from linesim.engine.leg import Leg

if TYPE_CHECKING:
    from linesim.engine.dispatch import Dispatcher

_FORESIGHT = 8
"""Places down the line that are looked at to tell how long a unit will be blocked."""


class Timing:
    def __init__(self, dispatcher: Dispatcher) -> None:
        self.clock, self.cell, self._wake = dispatcher.line.clock, dispatcher.cell, dispatcher.wake
        self.pressing = False
        """Nothing else is going on, so nothing is gained by holding a part back until it is due."""
        self._reminder = 0.0

    def is_right(self, job: Job, leg: Leg, place: Place) -> bool:
        contended = self.cell.contended
        if leg.stage.hot and leg.feeds and not (self.pressing or _hot_mates_are_ready(job, leg)):
            return False
        if leg.feed is None or place.name not in contended:
            return True
        if job.host is None:
            return False
        onward = () if leg.ends_component else leg.next.places
        if self.pressing or place.takes_batches or any(p.open and p.name not in contended for p in onward):
            return True
        return self._is_due(job.host, leg, leg.feed)

    def _is_due(self, host: Job, leg: Leg, feed: Feed) -> bool:
        """Whether the host is expected at the stand no later than its component would be, starting now."""
        lead = feed.last.stage.planned_end - leg.previous.stage.planned_end
        if host.leg is feed.join:
            return True
        if feed.join.stage.planned_start - host.leg.stage.planned_end > lead:
            return False
        now = self.clock.now
        lead -= feed.join.stage.planned_move
        due = self._done_with(host, feed.join.previous) - lead
        if due <= now + INSTANT:
            due = self._turn_on_stand(host, feed) - lead
        if due <= now + INSTANT:
            return True
        if not now < self._reminder <= due:
            self._reminder = due
            self.clock.at(due, self._wake)
        return False

    def _turn_on_stand(self, host: Job, feed: Feed) -> float:
        """When the units before this one will have left room for it."""
        join = feed.join
        free = [self._leaves(job, _FORESIGHT) for job in join.jobs if job is not host]
        free += [self.clock.now] * (int(sum(self.cell.room[name] for name in join.stage.places)) - len(free))
        heapify(free)
        for earlier in feed.hosts:
            if earlier is host or not free:
                break
            if earlier.leg is not join:
                heapreplace(free, free[0] + join.stage.planned_move + join.stage.planned_work)
        return free[0] if free else self.clock.now

    def _done_with(self, job: Job, last: Leg) -> float:
        """The earliest that it can be done with this stage, by the planned times."""
        leg, now = job.leg, self.clock.now
        done = max(job.expected, now, self._joined(job, leg))
        while leg.stage.index < last.stage.index:
            leg = leg.next
            done = max(done + leg.stage.planned_move + leg.stage.planned_work, self._joined(job, leg))
        return done

    def _joined(self, host: Job, join: Leg) -> float:
        """The earliest end of a join, going by the components that the host still lacks."""
        end = 0.0
        for feed in join.feeds:
            if feed.route not in host.served and (mate := feed.mate_of(host)):
                way = feed.last.stage.planned_end - mate.leg.stage.planned_end
                end = max(end, max(mate.expected, self.clock.now) + way + join.stage.planned_work)
        return end

    def _leaves(self, job: Job, foresight: int) -> float:
        leg, done = job.leg, self._done_with(job, job.leg)
        if leg.stage.is_last or not foresight or any(place.open for place in leg.next.places):
            return done
        return max(done, min((self._leaves(other, foresight - 1) for other in leg.next.jobs), default=done))


def _hot_mates_are_ready(host: Job, join: Leg) -> bool:
    """A hot host would cool on the stand while a hot component is still being heated."""
    mates = (feed.last for feed in join.feeds if feed.last.stage.hot and feed.route not in host.served)
    return all(any(lane.jobs for lane in last.lanes.values()) for last in mates)
