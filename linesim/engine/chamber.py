"""Heaters, furnaces and coolers. A heater is a chamber for one part, which it pays to keep hot."""

from __future__ import annotations

import math
from functools import partial
from typing import TYPE_CHECKING

from linesim.engine.assembly import take_apart
from linesim.engine.charge import Charge, charge_for
from linesim.engine.clock import CLAIMS, INSTANT, Alarm, Script
from linesim.engine.demand import Demand
from linesim.engine.equipment import Holder
from linesim.engine.job import Job
from linesim.engine.mains import Load
from linesim.engine.station import Slot, Station
from linesim.engine.unit import WAITING, WORKING
from linesim.engine.warm_up import WarmUp
from linesim.scenario.schema.equipment import Cooler, Furnace, Heater

if TYPE_CHECKING:
    from linesim.engine.claims import Claim
    from linesim.engine.line import Line


class ThermalStation(Station):
    def __init__(self, line: Line, name: str) -> None:
        self.batch = line.scenario.equipment[name].at_once
        self.takes_batches = self.batch > 1
        self.standing_loss = isinstance(line.scenario.equipment[name], Furnace)
        self.chambers: list[Chamber] = []
        super().__init__(line, name)

    def new_slot(self, index: int) -> Slot:
        self.chambers.append(Chamber(self, index))
        return self.chambers[-1]

    def take(self, job: Job) -> Holder:
        chamber = super().take(job)
        assert isinstance(chamber, Chamber)
        if chamber.has_room:
            self.open.appendleft(chamber)  # One chamber is filled before the next is begun.
        return chamber


class Chamber(Slot):
    def __init__(self, station: ThermalStation, index: int) -> None:
        super().__init__(station, index)
        settings = station.settings
        self.batch, self.cools = station.batch, isinstance(settings, Cooler)
        self.loaded: list[Job] = []
        """Here, and not begun yet."""
        self._sealed = False
        self._max_wait = settings.max_wait if isinstance(settings, Furnace | Cooler) else None
        self._patience: Alarm | None = None
        self._done: list[Charge] = []
        """At their set-point, and still here."""
        self._cooled: list[Charge] = []
        """Those of them that a stop has let cool."""
        self._keeping = False
        warm_up = settings.warm_up if isinstance(settings, Furnace) else 0.0
        self._warm_up = WarmUp(self, warm_up) if warm_up else None

    @property
    def has_room(self) -> bool:
        return not self._sealed and len(self.jobs) < self.batch

    def receive(self, job: Job) -> None:
        if not job.leg.stage.thermal or (self.serving and not self._sealed):
            super().receive(job)
            return
        self.loaded.append(job)
        if self.serving:
            self.task.nudge()
        elif len(self.loaded) == self.batch:
            self.begin()
        else:
            self.enter(WAITING)
            if self._max_wait is not None and not self._patience:
                self._patience = self.clock.at(self.clock.now + self._max_wait, self.begin, CLAIMS)
            job.leg.flow.look_at(job.leg)

    @property
    def is_part_full(self) -> bool:
        return bool(self.loaded) and not self.serving

    def begin(self) -> None:
        """Start with the parts that are here and those that are on their way."""
        if self._patience:
            self._patience.cancel()
        self._patience, self._sealed, self.serving = None, True, self.loaded[0]
        self.station.set_open(self, False)
        self.task.start(self._run())

    def _run(self) -> Script[None]:
        while any(job.holder is not self for job in self.jobs):
            yield
        jobs, self.loaded = self.loaded, []
        leg = jobs[0].leg
        if self.equipment.settings.setup:
            yield from self.change_over(jobs[0].part, leg)
        times = {other: other.time() for other in dict.fromkeys(job.leg for job in jobs) if other.step.time}
        charges = [charge_for(self, job, times.get(job.leg), len(jobs)) for job in jobs]
        yield from self._await_enough_time(charges[0])
        yield from self._treat(charges)
        self.operations += len(jobs)
        for charge in charges:
            charge.count()
        if leg.cool_to is not None:
            self.enter(WAITING)
            yield from self.task.sleep(max(job.time_to_cool(self.clock.now, leg.cool_to) for job in jobs))
        self.serving = None
        self._done += [each for each in charges if each.treatment and leg.cool_to is None and not leg.frees]
        self._keep()
        for charge in charges:
            self._finish(charge)
        self._carry_on()

    def _await_enough_time(self, charge: Charge) -> Script[None]:
        """A heater starts nothing that cannot be joined before the next stop, if any spell is long enough."""
        settings, leg = self.equipment.settings, charge.job.leg
        if not isinstance(settings, Heater) or settings.start_before_stop or not self.line.shifts:
            return
        shifts, until_joined = self.line.deadline_of(leg)
        lead = charge.planned + until_joined
        while shifts:
            now = self.clock.now
            if not shifts.on and not self.off and now + charge.planned < shifts.start - INSTANT:
                self.wait()
                yield from self.task.sleep(shifts.start - charge.planned - now)
            elif shifts.on and now + lead > shifts.end + INSTANT and now > shifts.start + INSTANT:
                self.wait()
                shifts.sleepers.append(self.task)
                yield
            else:
                return

    def _treat(self, charges: list[Charge]) -> Script[None]:
        """After a pause the parts have cooled, so what they need is worked out anew."""
        leg, power = charges[0].job.leg, self.equipment.settings.power
        left = math.inf
        while left:
            claim = yield from self.take_turn(leg, power)
            demand = Demand(charges)
            self._trace(charges, "heating")
            left = yield from self._draw(demand, claim)
            for charge in charges:
                charge.advance(demand.seconds - left if left else math.inf)
            self._trace(charges, "heated")
            if claim:
                claim.release()

    def _draw(self, demand: Demand, claim: Claim | None) -> Script[float]:
        """An oven, or a heater that a limit holds back, draws the most at first. Returns the seconds left."""
        if not demand.mean_power or 0 < 0.99 * self.equipment.settings.power < demand.mean_power:
            return (yield from self.spell(demand.seconds, claim, demand.steady()))
        (_, first), *later = demand.falling()
        now = self.clock.now
        steps = [self.clock.at(now + start, partial(self.enter, WORKING, loads)) for start, loads in later]
        left = yield from self.spell(demand.seconds, claim, first)
        for step in steps:
            step.cancel()
        return left

    def _finish(self, charge: Charge) -> None:
        job = charge.job
        if charge.stuck:
            for name, parting in job.partings.items():
                self.line.books.joints[name].stuck += not parting.free
            job.leg.flow.scrap(job)
            return
        if job.leg.frees:
            take_apart(self, job)
        if job.leg.flow.passes(job):
            self.hand_on(job)

    def _carry_on(self) -> None:
        if self.halted:
            self.restated()
        if self._next and not self.serving:
            self.receive(self._next.popleft())

    def _keep(self) -> None:
        """Hold the finished parts at their temperature, if the power limit leaves enough for that."""
        now = self.clock.now
        watts = sum(load.watts for load in self._holding_loads())
        limited = watts and self.line.scenario.shop.power_limit
        self._keeping = not limited or self.line.claims.hold(watts, self.let_cool)
        for charge in self._done if self._keeping else ():
            charge.job.set_rise(now, charge.job.rise_at(now), 0.0)
        self.rest()

    def _holding_loads(self) -> list[Load]:
        now = self.clock.now
        return [
            Load(watts, charge.joint.charge_holding)
            for charge in self._done
            if charge.joint
            and charge.treatment
            and (watts := charge.treatment.holding_power(charge.job.rise_at(now)))
        ]

    def rest(self) -> None:
        super().rest()
        if self._keeping and self._done:
            self.enter(self.doing, self._holding_loads())

    def wait(self) -> None:
        self.enter(WAITING, self._holding_loads() if self._keeping else ())

    def let_cool(self) -> None:
        if self._keeping:
            self._keeping = False
            self.line.claims.stop_holding(self.let_cool)
            for charge in self._done:
                self._expose(charge)
            self.enter(self.doing)

    def _expose(self, charge: Charge) -> None:
        assert charge.treatment is not None
        job, now = charge.job, self.clock.now
        job.set_rise(now, job.rise_at(now), charge.treatment.decay)
        self._trace([charge], "left")

    def release(self, job: Job) -> None:
        for charge in [charge for charge in self._done if charge.job is job]:
            if self._keeping:
                self._expose(charge)
            self._done.remove(charge)
        if not self._done:
            self.let_cool()
        self._sealed = self._sealed and len(self.jobs) > 1
        super().release(job)

    def restated(self) -> None:
        if self._warm_up:
            self._warm_up.follow_stop()
        if self.halted:
            self.let_cool()
            warm = (charge for charge in self._done if charge.job.decay)
            self._cooled += [charge for charge in warm if charge.job.leg.flow.withdraw(charge.job)]
        elif self._cooled and not self.serving:
            self.serving = self._cooled[0].job
            self.task.start(self._make_up())
        super().restated()

    def _make_up(self) -> Script[None]:
        charges, self._cooled = self._cooled, []
        yield from self._treat(charges)
        self.serving = None
        self._keep()
        for charge in charges:
            self.hand_on(charge.job)
        self._carry_on()

    def _trace(self, charges: list[Charge], event: str) -> None:
        if tracer := self.line.tracer:
            for charge in charges:
                if charge.joint:
                    tracer.reading(charge.job, event, charge.joint.name)
