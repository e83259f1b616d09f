"""One part's way to its set-point in a heater, furnace or cooler, and the accounts that pay for it."""

from __future__ import annotations

import math
from collections.abc import Callable
from typing import TYPE_CHECKING

from linesim.engine.feed import Feed
from linesim.engine.job import Job
from linesim.engine.joint import Joint
from linesim.engine.leg import Leg
from linesim.engine.record import JointRecord
from linesim.engine.route import Stage
from linesim.joining.recipe import Treatment

if TYPE_CHECKING:
    from linesim.engine.chamber import Chamber

_ROUNDING = 1e-6
"""This share of a heating's energy is the error of its sums, and must not show as a loss or a reheat."""


class HeatAccount:
    """Splits the energy of one heating by what it is for. Whatever it takes beyond the plan is a reheat."""

    def __init__(self, joint: Joint, planned: float, useful: tuple[float, float], efficiency: float) -> None:
        self.joint, self.left = joint, planned
        entering = planned * efficiency
        interference = min(useful[0], entering)
        clearance = min(useful[1], entering - interference)
        losses = rest if (rest := entering - interference - clearance) > _ROUNDING * planned else 0.0
        scale = 1 / planned if planned else 0.0
        self.shares = interference * scale, clearance * scale, losses * scale
        self.waste = 1 - efficiency
        self._margin = _ROUNDING * planned

    def charge(self, joules: float) -> None:
        energy, planned = self.joint.record.energy, joules
        if joules > self.left + self._margin:
            planned = max(self.left, 0.0)
            energy["reheats"] += joules - planned
        self.left -= planned
        energy["interference"] += planned * self.shares[0]
        energy["clearance"] += planned * self.shares[1]
        energy["losses"] += planned * self.shares[2]
        energy["inefficiency"] += planned * self.waste


class Charge:
    """A part with no physics: it needs so many seconds at so many watts, and a pause costs nothing."""

    joint: Joint | None = None
    treatment: Treatment | None = None
    stuck = False

    def __init__(self, chamber: Chamber, job: Job, seconds: float, load: int) -> None:
        self.chamber, self.job, self.clock, self.load = chamber, job, chamber.clock, load
        self.seconds, self.watts = seconds, chamber.equipment.settings.power / load
        self.accounts: list[tuple[float, Callable[[float], None]]] = [(1.0, chamber.line.books.charge_other)]
        self.planned = seconds
        """The time of an unbroken heating."""

    def need(self) -> tuple[float, float]:
        """The seconds and joules that it still takes, from now."""
        return self.seconds, self.seconds * self.watts

    def advance(self, seconds: float) -> None:
        """It has had so many seconds since `need` was asked; infinity if it is done."""
        self.seconds = max(self.seconds - seconds, 0.0)

    def drawn(self, seconds: float) -> float:
        """The joules that it takes in the first so many seconds since `need` was asked."""
        return min(seconds, self.need()[0]) * self.watts

    def count(self) -> None:
        """Add it to its joints' figures, which are those of the first pass through the last heater."""
        stage = self.job.leg.stage
        if self.job.reheats or _comes_first(stage):
            return
        for name in (self.joint.name,) if self.joint and not stage.opens else stage.serves:
            record = self.chamber.line.books.joints[name]
            (record.cooling_time if self.chamber.cools else record.heating_time).add(self.planned)
            self._count_warmth(name, record)

    def _count_warmth(self, joint: str, record: JointRecord) -> None:
        """It has no temperature."""


class TimedCharge(Charge):
    """Its rise is known and its time is given, so it warms in a straight line."""

    treatment: Treatment

    def aim(self, joint: Joint, treatment: Treatment, target: float) -> None:
        self.joint, self.treatment, self.target = joint, treatment, target
        self.start = self._came_at = self.job.rise_at(self.clock.now)
        self.pace = self.seconds / (target - self.start) if (target - self.start) * target > 0 else 0.0
        if self.job.reheats and target:
            self.pace = self.seconds / target  # The step's time is for a part from the store.

    def need(self) -> tuple[float, float]:
        self.start = self.job.rise_at(self.clock.now)
        seconds = max((self.target - self.start) * self.pace, 0.0) if self.pace else self.seconds
        return seconds, seconds * self.watts

    def advance(self, seconds: float) -> None:
        super().advance(seconds)
        rise = self.start + seconds / self.pace if self.pace else self.start
        self._reach(self.target if abs(rise) > abs(self.target) > abs(self.start) else rise)

    def _reach(self, rise: float) -> None:
        if not math.isfinite(rise):
            rise = self.start
        self.job.set_rise(self.clock.now, rise, self.treatment.decay)
        self.job.treated_to = rise
        if self.joint and (kilograms := self.treatment.coolant(self.start, rise)):
            self.joint.line.books.use_coolant(self.joint.name, self.job.holder.name, kilograms)

    def _count_warmth(self, joint: str, record: JointRecord) -> None:
        job, treatment, rise = self.job, self.treatment, self.job.treated_to
        if job.leg.stage.opens:
            if joint not in job.partings:
                return
            treatment = self.chamber.line.plan.recipes[joint].treatments[self.chamber.name]
            rise = job.partings[joint].outer
        if self.chamber.cools:
            record.cooled_to.add(treatment.celsius(rise))
        else:
            record.temperature.add(treatment.celsius(rise, self._came_at))
            record.heat.add(treatment.heat(rise, self._came_at))


class ModelledCharge(TimedCharge):
    def need(self) -> tuple[float, float]:
        self.start = self.job.rise_at(self.clock.now)
        seconds, joules, self._end = self.treatment.reach(self.start, self.target, self.load)
        return seconds, joules

    def drawn(self, seconds: float) -> float:
        rise = self.treatment.rise_after(self.start, self.target, seconds, self.load)
        return self.treatment.reach(self.start, rise, self.load).energy

    def advance(self, seconds: float) -> None:
        done = seconds == math.inf
        self._reach(
            self._end if done else self.treatment.rise_after(self.start, self.target, seconds, self.load)
        )


def charge_for(chamber: Chamber, job: Job, seconds: float | None, load: int) -> Charge:
    """`seconds` is the step's own time, if it has one."""
    charge = (_opening if job.leg.stage.opens else _fitting)(chamber, job, seconds, load)
    if charge is None:
        return Charge(chamber, job, seconds or 0.0, load)
    job.treated_at = job.leg
    return charge


def _fitting(chamber: Chamber, job: Job, seconds: float | None, load: int) -> Charge | None:
    side = "inner" if chamber.cools else "outer"
    aims = []
    for feed, own_side in chamber.line.served_by(job.leg):
        recipe = feed.joint.recipe
        if own_side == side and recipe and chamber.name in recipe.treatments:
            mate = feed.mate_of(job) if feed.joint.name not in job.pairs or job.reheats else None
            design = feed.joint.pair_of(job, mate).design
            target = recipe.set_point(getattr(feed.joint.settings, side), design, _mate_rise(feed, job, mate))
            aims.append((abs(target), target, design, feed.joint, recipe))
    if not aims:
        return None
    _, target, design, joint, recipe = max(aims, key=lambda aim: aim[0])
    treatment = recipe.treatments[chamber.name]
    if seconds is not None and _comes_first(job.leg.stage):
        # Only the last step's time stands for the set-point. Preheating gets as far as it can.
        target = treatment.rise_after(job.rise_at(chamber.clock.now), target, seconds, load)
    charge = (ModelledCharge if seconds is None else TimedCharge)(chamber, job, seconds or 0.0, load)
    charge.aim(joint, treatment, target)
    charge.planned, joules = charge.need()
    if not chamber.cools:
        useful = _still_to_add(recipe.useful_heat(design), charge.treatment.heat(max(charge.start, 0.0)))
        account = HeatAccount(joint, 0.0 if job.reheats else joules, useful, charge.treatment.efficiency)
        charge.accounts = [(1.0, account.charge)]
    return charge


def _comes_first(stage: Stage) -> bool:
    """Whether a later step goes on with the heating or cooling for the same joint."""
    for later in stage.route.stages[stage.index :]:
        if later.thermal and later is not stage:
            return True
        if later.feeds or later.frees:
            break
    return False


def _still_to_add(useful: tuple[float, float], had: float) -> tuple[float, float]:
    """A part that comes warm, as from a preheating furnace, has some of its useful heat already."""
    return max(useful[0] - had, 0.0), max(useful[1] - max(had - useful[0], 0.0), 0.0)


def _mate_rise(feed: Feed, job: Job, mate: Job | None) -> float:
    """How warm the mate will be at contact: as planned, until its last joint is made and it can be felt."""
    own, other = (feed.last, feed.join) if job.leg.feed is feed else (feed.join, feed.last)
    planned = other.stage.planned_rise
    if not planned or mate is None or mate.last_join is not _last_join(other):
        return planned
    soonest = feed.joint.line.clock.now + own.stage.planned_start - job.leg.stage.planned_start
    return min(mate.rise_at(soonest), planned if _cools_before(mate.leg, other) else math.inf)


def _last_join(leg: Leg) -> object:
    return next(stage for stage in reversed(leg.stage.route.stages[: leg.stage.index]) if stage.feeds)


def _cools_before(start: Leg, end: Leg) -> bool:
    stages = start.stage.route.stages[start.stage.index : end.stage.index]
    return any(stage.step.cool_to is not None for stage in stages)


def _opening(chamber: Chamber, job: Job, seconds: float | None, load: int) -> Charge | None:
    """Heating goes on until every joint of the split has come free, or the limit is reached."""
    start, opened = job.rise_at(chamber.clock.now), []
    for joint in (chamber.line.joints[name] for name in job.leg.stage.serves):
        if joint.recipe and (treatment := joint.recipe.treatments.get(chamber.name)):
            interference = joint.pair_of(job).interference
            opened.append(
                (
                    joint,
                    treatment,
                    treatment.part(interference, start),
                    joint.recipe.useful_heat(interference),
                )
            )
    if not opened:
        return None
    job.partings = {joint.name: parting for joint, _, parting, _ in opened}
    joules = sum(parting.energy for parting in job.partings.values())
    longest = max(parting.seconds for parting in job.partings.values())
    charge = TimedCharge(chamber, job, longest if seconds is None else seconds, load)
    if seconds is None and longest:
        charge.watts = joules / longest
    hottest, treatment, parting, _ = max(opened, key=lambda each: each[2].outer)
    charge.aim(hottest, treatment, parting.outer)
    charge.stuck = not all(parting.free for parting in job.partings.values())
    charge.accounts = []
    for joint, treatment, parting, useful in opened:
        share = parting.energy / joules if joules else 1 / len(opened)
        account = HeatAccount(joint, share * charge.need()[1], useful, treatment.efficiency)
        charge.accounts.append((share, account.charge))
    return charge
