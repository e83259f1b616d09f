"""At the stand: gathering the parts, mounting them, gripping; and taking a joint apart."""

from __future__ import annotations

from typing import TYPE_CHECKING, NamedTuple

from linesim.engine.clock import Script
from linesim.engine.feed import Feed
from linesim.engine.job import Job
from linesim.engine.unit import WORKING
from linesim.joining.matching import Pair
from linesim.joining.recipe import Recipe, Thermal

if TYPE_CHECKING:
    from linesim.engine.station import Slot

_FUTILE_REHEATS = 2
"""After so many with no other part joined meanwhile, it is the way itself that is too slow, and not a queue.
The part is then joined as it is, or the loop would never end."""

_NANOMETRE = 1e-9


class Fit(NamedTuple):
    """A joint with physics, and its two parts."""

    feed: Feed
    recipe: Recipe
    pair: Pair
    outer: Job
    inner: Job

    def rises(self, time: float) -> tuple[float, float]:
        return self.outer.rise_at(time), self.inner.rise_at(time)


class Assembly:
    """One host's stay at a join step."""

    def __init__(self, slot: Slot, host: Job) -> None:
        self.slot, self.host, self.leg = slot, host, host.leg
        self.flow = host.leg.flow.dispatcher
        self.lacks_parts = False
        """It waits for a component that is not on its way yet."""
        self.disbanded = False

    @property
    def mates(self) -> list[Job]:
        return [job for job in self.slot.jobs if job.host is self.host]

    @property
    def lacking(self) -> list[Feed]:
        return [feed for feed in self.leg.feeds if feed.route not in self.host.served]

    def make(self) -> Script[bool]:
        """Says whether the joints were made; if not, the host has been scrapped or has left."""
        slot, leg = self.slot, self.leg
        total = left = leg.time()
        loads = () if self._only_mounts() else slot.equipment.working_loads
        while True:
            yield from self._gather()
            if self.disbanded:
                return False
            claim = yield from slot.take_turn(leg, loads[0].watts if loads else 0.0)
            slot.let_cool()
            fits = self._fits()
            planned = leg.step.time.mean * left / total if leg.step.time and total else 0.0
            if not self._send_back_cold(fits, slot.clock.now + planned):
                left = yield from slot.spell(left, claim, loads)
                if not left:
                    break
            if claim:
                claim.release()
            if self.disbanded:
                return False
        if claim:
            claim.dismiss()
        seized = self._seize(fits)
        if not seized:
            slot.enter(WORKING, loads)
            yield from self._grip(fits)
        if claim:
            claim.release()
        self._merge(scrap=seized)
        return not seized

    def _only_mounts(self) -> bool:
        """A heater is off while a part that has been brought up to heat is mounted in it, and grips."""
        if not isinstance(self.slot.equipment.settings, Thermal):
            return False
        return self.leg.stage.hot or any(
            feed.last.stage.hot or feed.last.stage.thermal for feed in self.leg.feeds
        )

    def _gather(self) -> Script[None]:
        slot = self.slot
        if lacking := self.lacking:
            self.lacks_parts = True
            for feed in lacking:
                feed.open_socket(self)
                self.flow.look_at(feed.last)
        while not self.disbanded and (self.lacks_parts or any(job.holder is not slot for job in slot.jobs)):
            slot.wait()
            yield

    def _fits(self) -> list[Fit]:
        fits = []
        for mate in self.mates:
            feed = mate.leg.feed
            if feed and (recipe := feed.joint.recipe):
                outer, inner = (mate, self.host) if feed.route.side == "outer" else (self.host, mate)
                fits.append(Fit(feed, recipe, feed.joint.pair_of(outer, inner), outer, inner))
        return fits

    def _send_back_cold(self, fits: list[Fit], contact: float) -> bool:
        """The fitter goes by what is known of the sizes, and by the usual time for mounting."""
        for fit in fits:
            clearance = fit.recipe.clearance(fit.pair.design, *fit.rises(contact))
            if clearance < fit.recipe.min_clearance - _NANOMETRE:
                parts = [
                    job
                    for job in (fit.outer, fit.inner)
                    if job.treated_at and fit.feed.reheated[job] < _FUTILE_REHEATS
                ]
                if parts and fit.recipe.method != "press":
                    coldest = max(parts, key=lambda job: abs(job.treated_to - job.rise_at(contact)))
                    self._reheat(coldest, fit.feed)
                    return True
        return False

    def _reheat(self, job: Job, feed: Feed) -> None:
        assert job.treated_at is not None
        feed.joint.record.reheats += 1
        job.reheats += 1
        feed.reheated[job] += 1
        if job is self.host or feed.route.leads:
            self.disband(job)
        else:
            self.flow.take_back(job, self.host)
            self.flow.send_back(job, job.treated_at)

    def disband(self, cold: Job | None = None) -> None:
        """Clear the stand. Every part is to come again, and the `cold` one by way of its heater."""
        self.disbanded, self.lacks_parts = True, False
        for feed in self.lacking:
            if self in feed.sockets:
                feed.sockets.remove(self)
        for job in [*self.mates, self.host]:
            if job is not self.host:
                self.flow.take_back(job, self.host)
            if job is not cold and job.leg.feed and job.leg.ends_component and job.leg.feed.route.leads:
                self.slot.hand_on(job)
            else:
                self.flow.send_back(
                    job, job.treated_at if job is cold and job.treated_at else job.leg, leave=True
                )
        self.slot.task.nudge()

    def _seize(self, fits: list[Fit]) -> bool:
        now = self.slot.clock.now
        shrunk = (fit for fit in fits if fit.recipe.method != "press")
        seized = [
            fit
            for fit in shrunk
            if fit.recipe.clearance(fit.pair.interference, *fit.rises(now)) < -_NANOMETRE
        ]
        for fit in seized:
            fit.feed.joint.record.seized += 1
        return bool(seized)

    def _grip(self, fits: list[Fit]) -> Script[None]:
        """Nothing can pause it: the parts even out whether or not the stand is running."""
        host, clock = self.host, self.slot.clock
        given = self.leg.grip() if self.leg.grip else None
        seconds, rise, decay = 0.0, host.rise_at(clock.now), host.decay
        warmth, modelled = [], {}
        for fit in fits:
            if grip := self._contact(fit):
                seconds, decay = max(seconds, grip[0]), fit.recipe.joined.decay
                modelled[fit.feed] = grip[0]
                warmth.append(grip[1])
        for feed in self.leg.feeds:
            feed.joint.record.grip_time.add(modelled.get(feed, 0.0) if given is None else given)
        self._trace("contact", fits)
        yield from self.slot.task.sleep(seconds if given is None else given)
        if warmth:
            # Each of several sleeves adds its own heat to what the first has brought the host to.
            others = sum(each - rise for each in warmth[1:] if each > rise)
            for job in (host, *self.mates):
                job.set_rise(clock.now, warmth[0] + others, decay)
            host.last_join = self.leg.stage
        self._trace("grip", fits)

    def _contact(self, fit: Fit) -> tuple[float, float] | None:
        joint, gap, grip = fit.feed.joint, 0.0, None
        joint.count(fit.pair)
        if fit.recipe.method == "press":
            joint.press(fit.pair)
        else:
            outer, inner = fit.rises(self.slot.clock.now)
            gap = joint.axial_gap(fit.pair, outer - inner)
            grip = fit.recipe.grip(fit.pair.interference, outer, inner)
        if self.slot.line.scenario.chains:
            self.host.gaps = {**self.host.gaps, joint.name: gap}
        return grip

    def _merge(self, *, scrap: bool) -> None:
        host, slot = self.host, self.slot
        for mate in self.mates:
            assert mate.leg.feed is not None
            mate.leg.feed.joint.record.made += not scrap
            mate.leg.feed.reheated.clear()
            host.joined += (mate.part, *mate.joined)
            host.marks |= mate.marks
            if mate.gaps:
                host.gaps = {**mate.gaps, **host.gaps}
            self.flow.absorb(mate)
        host.treated_at, host.reheats = None, 0
        slot.operations += 1
        if scrap:
            self.flow.scrap(host)

    def _trace(self, event: str, fits: list[Fit]) -> None:
        if tracer := self.slot.line.tracer:
            for fit in fits:
                tracer.reading(fit.outer, event, fit.recipe.name)
                tracer.reading(fit.inner, event, fit.recipe.name)


def take_apart(slot: Slot, host: Job) -> None:
    """The freed parts stay on the slot, beside their host, until each has somewhere to go."""
    now = slot.clock.now
    # The parting's rises were those at the end of the heating; both parts have cooled alike since.
    left = host.rise_at(now) / host.treated_to if host.treated_to else 0.0
    for first in host.leg.frees:
        route = first.stage.route
        joint, freed = slot.line.joints[route.joint], Job(first, slot, host.rank)
        joint.record.made += 1
        if recipe := joint.recipe:
            joint.count(pair := joint.pair_of(host))
            host.pairs = {name: other for name, other in host.pairs.items() if name != joint.name}
            if parting := host.partings.get(joint.name):
                outer, inner = (freed, host) if route.side == "outer" else (host, freed)
                outer.set_rise(now, parting.outer * left, recipe.outer.decay)
                inner.set_rise(now, parting.inner * left, recipe.inner.decay)
            elif recipe.method == "press":
                joint.press(pair)
        slot.jobs.append(freed)
        host.leg.flow.dispatcher.free(freed, host)
        slot.hand_on(freed)
    host.treated_at, host.treated_to = None, 0.0
