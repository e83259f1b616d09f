"""How a heater, furnace or cooler is set for each part, its way to that set-point, and who pays for it."""

from math import fsum, inf, isfinite
from typing import Final

from linesim.engine.clock.timers import SECOND, ticks
from linesim.engine.equipment.joint import JointTotals
from linesim.engine.equipment.plant import Plant
from linesim.engine.flow.feed import Feed
from linesim.engine.flow.moves import Part, Step
from linesim.engine.flow.temperature import MeanRise
from linesim.engine.plan.route import Stage
from linesim.engine.records.meters import Account
from linesim.engine.work.machine import Equipment
from linesim.engine.work.stops import Shifts
from linesim.joining.recipe import Treatment
from linesim.joining.thermal.air import LocalAir
from linesim.scenario.schema.equipment import Heater

_ROUNDING: Final = 1e-6
"""This share of a heating's energy is the error of its sums, and must not show as a loss or a reheat."""
_SOAKING_STEP: Final = 0.1
"""Of the time constant with which a part approaches the temperature of its oven."""
_SOAKED: Final = 0.998


class HeatAccount(Account):
    """Splits the energy of one heating by what it is for. Whatever it takes beyond the plan is a reheat."""

    def __init__(
        self, joint: JointTotals, planned: float, useful: tuple[float, float], efficiency: float
    ) -> None:
        self._joint, self._left, self._margin = joint, planned, _ROUNDING * planned
        entering = planned * efficiency
        interference = min(useful[0], entering)
        clearance = min(useful[1], entering - interference)
        losses = rest if (rest := entering - interference - clearance) > self._margin else 0.0
        scale = 1 / planned if planned else 0.0
        self._shares = interference * scale, clearance * scale, losses * scale
        self._waste = 1 - efficiency

    def charge(self, joules: float) -> None:
        energy, planned = self._joint.record.energy, joules
        if joules > self._left + self._margin:
            planned = max(self._left, 0.0)
            energy["reheats"] += joules - planned
        self._left -= planned
        energy["interference"] += planned * self._shares[0]
        energy["clearance"] += planned * self._shares[1]
        energy["losses"] += planned * self._shares[2]
        energy["inefficiency"] += planned * self._waste


class Charge:
    """A part with no physics: it needs so many seconds at so many watts, and a pause costs nothing."""

    def __init__(self, part: Part, seconds: float, watts: float) -> None:
        self.part, self.seconds, self.watts = part, seconds, watts
        self.planned = seconds  # The time of an unbroken heating.
        self.accounts: list[tuple[float, Account]] = [(1.0, part.step.books.other_energy)]
        self.is_stuck = False

    def need(self) -> tuple[float, float]:
        """The seconds and joules that it still takes, from now."""
        return self.seconds, self.seconds * self.watts

    def advance(self, seconds: float) -> None:
        """It has had so many seconds since `need` was asked; infinity if it is done."""
        self.seconds = max(self.seconds - seconds, 0.0)

    def drawn(self, seconds: float) -> float:
        """The joules that it takes in the first so many seconds since `need` was asked."""
        return min(seconds, self.need()[0]) * self.watts

    def stay_for(self, seconds: float) -> None:
        """The slowest part of its batch needs so long."""

    def trace(self, event: str) -> None:
        """It has no temperature."""


class TimedCharge(Charge):
    """Its rise is known and its time is given, so it warms in a straight line."""

    def __init__(
        self, part: Part, seconds: float, watts: float, joint: JointTotals, by: Treatment, target: float
    ):
        super().__init__(part, seconds, watts)
        self.joint, self.treatment, self.target, self.clock = joint, by, target, joint.books.clock
        self.start = part.rise_at(self.clock.now)
        self._place: str = part.holder.name
        self._bath: LocalAir | None = None
        self.even = 0.0  # The kelvin of its rise that are spread over the whole part.
        self._pace = seconds / (target - self.start) if (target - self.start) * target > 0 else 0.0
        if part.reheats and target:
            self._pace = seconds / target  # The step's time is for a part from the store.
        self._longest = 2 * seconds  # A part that came nearly hot is slow, but not at making up for a stop.

    def need(self) -> tuple[float, float]:
        self.start = self.part.rise_at(self.clock.now)
        seconds = max((self.target - self.start) * self._pace, 0.0) if self._pace else self.seconds
        if seconds > self._longest:
            self._pace, seconds = self._pace * self._longest / seconds, self._longest
        return seconds, seconds * self.watts

    def advance(self, seconds: float) -> None:
        super().advance(seconds)
        rise = self.start + seconds / self._pace if self._pace else self.start
        self.reach(self.target if abs(rise) > abs(self.target) > abs(self.start) else rise)

    def reach(self, rise: float) -> None:
        if not isfinite(rise):
            rise = self.start
        self.part.set_rise(self.clock.now, rise, self.treatment.decay)
        self.part.treated_to = rise
        if self.treatment.is_uneven:
            mean = self.treatment.celsius(rise, self.even) - self.treatment.workpiece.ambient
            self.part.mean_rise = MeanRise(mean, self.clock.now, self.treatment.even_decay)
        if kilograms := self.treatment.coolant(self.start, rise):
            self.joint.use_coolant(self._place, kilograms)

    def hold(self) -> None:
        """A heater keeps it as it is. In an oven or a bath it goes on towards the temperature of that."""
        part, now, medium = self.part, self.clock.now, self.treatment.medium
        if medium is not None and self._bath is None:
            self._bath, self.start = LocalAir(medium.rise, 0.0, 0.0), part.rise_at(now)
            part.enter_air(self._bath)
        part.set_rise(now, part.rise_at(now), 0.0 if medium is None else medium.rate)

    def soaking_step(self) -> float:
        """The seconds for which the power that it takes from an oven can count as constant."""
        medium = self.treatment.medium
        if medium is None or medium.rise < 0 or self.part.rise_at(self.clock.now) > _SOAKED * medium.rise:
            return inf
        return _SOAKING_STEP / medium.rate

    def holding_power(self, now: float, seconds: float) -> float:
        rise = self.part.rise_at(now)
        return self.treatment.holding_power(rise) + self.treatment.soaking_power(rise, seconds)

    def expose(self) -> None:
        part, now = self.part, self.clock.now
        rise = part.rise_at(now)
        if self._bath is not None:
            part.leave_air(self._bath)
            part.treated_to, self._bath = rise, None
            if kilograms := self.treatment.coolant(self.start, rise):
                self.joint.use_coolant(self._place, kilograms)
        if part.mean_rise is not None:
            part.mean_rise.since = now
        part.set_rise(now, rise, self.treatment.decay)
        self.trace("left")

    def trace(self, event: str) -> None:
        self.joint.trace(event, [self.part])


class ModelledCharge(TimedCharge):
    load: int = 1  # The parts that share the equipment's power.
    _end: float = 0.0
    _seconds: float = 0.0

    def need(self) -> tuple[float, float]:
        now, treatment = self.clock.now, self.treatment
        self.start = self.part.rise_at(now)
        if treatment.is_uneven:
            self.even = treatment.even_share(self.start, self.part.mean_rise_at(now))
        self._seconds, joules, self._end = treatment.reach(self.start, self.target, self.load, self.even)
        return self._seconds, joules

    def drawn(self, seconds: float) -> float:
        return self.treatment.reach(self.start, self._after(seconds), self.load, self.even).energy

    def advance(self, seconds: float) -> None:
        rise = self._end if seconds == inf else self._after(seconds)
        if self.even:
            self.even = self.treatment.faded(self.even, min(seconds, self._seconds))
        self.reach(rise)

    def stay_for(self, seconds: float) -> None:
        """In an oven or a bath it goes on past its set-point. That energy is for no use, as holding is."""
        if (medium := self.treatment.medium) is None or seconds <= self.planned:
            return
        useful = self.need()[1]
        self.target = self.treatment.rise_after(self.start, medium.rise, seconds, self.load)
        if (joules := self.need()[1]) > useful and medium.rise > 0:
            self.accounts = [(useful / joules, self.accounts[0][1]), (1 - useful / joules, self.joint)]

    def _after(self, seconds: float) -> float:
        return self.treatment.rise_after(self.start, self.target, seconds, self.load, self.even)


class Aim:
    """One joint that the heating or cooling is for."""

    def __init__(self, plant: Plant, feed: Feed, step: Step) -> None:
        self.feed, self.joint, self._clock = feed, plant.joints[feed.route.joint], plant.clock
        self._seat: str = feed.route.seat
        self.is_component = step.route == feed.last.route
        self.side = "outer" if (feed.route.side == "outer") == self.is_component else "inner"
        own, other = (feed.last, feed.join) if self.is_component else (feed.join, feed.last)
        self.arrival: Stage = own.stage
        self._way = ticks(own.stage.planned_start - step.stage.planned_start)
        self._mates_stage, self._planned_rise = other.stage, float(other.stage.planned_rise)
        joins = [stage for stage in other.stage.route.stages[: other.index] if stage.feeds]
        self._mates_last_join = joins[-1] if joins else None

    def set_point(self, part: Part) -> tuple[float, float]:
        """The rise for this part, and the interference that this is for."""
        joint, mate = self.joint, None
        assert joint.recipe is not None
        if self._seat not in part.pairs or part.reheats:
            mate = part.base if self.is_component else self.feed.component_for(part)
        design = joint.pair_of(part, mate, self._seat).design
        given = getattr(joint.settings, self.side)
        return joint.recipe.set_point(given, design, self._mate_rise(mate)), design

    def _mate_rise(self, mate: Part | None) -> float:
        """How warm the mate will be at contact: as planned, until its last joint is made and can be felt."""
        if not self._planned_rise or mate is None or mate.last_join is not self._mates_last_join:
            return self._planned_rise
        ahead = self._mates_stage.route.stages[mate.step.index : self._mates_stage.index]
        is_cooled = any(stage.step.cool_to is not None for stage in ahead)
        return min(mate.rise_at(self._clock.now + self._way), self._planned_rise if is_cooled else inf)


class HeaterSetting:
    def __init__(self, plant: Plant, equipment: Equipment, step: Step) -> None:
        stage, name = step.stage, equipment.name
        self._plant, self._name, self._stage = plant, name, stage
        self._power: float = equipment.settings.power
        self._cools: bool = equipment.settings.type == "cooler"
        self._opens, self._preheats, self._is_timed = stage.opens, _comes_first(stage), bool(stage.step.time)
        self._joints = [plant.joints[joint] for joint in stage.serves]
        all_aims = [] if stage.opens else [Aim(plant, feed, step) for feed in _next_feeds(plant, step)]
        side = "inner" if self._cools else "outer"
        self._aims = [aim for aim in all_aims if aim.side == side and self._treats(aim.joint)]
        self.counts_for = [] if self._preheats else self._joints
        minds_stops = isinstance(equipment.settings, Heater) and not equipment.settings.start_before_stop
        self.deadline = self._deadline(all_aims[0]) if minds_stops and all_aims else (None, 0.0)

    def _treats(self, joint: JointTotals) -> bool:
        return joint.recipe is not None and self._name in joint.recipe.treatments

    def _deadline(self, aim: Aim) -> tuple[Shifts | None, float]:
        """The calendar of the stand that this heating is for, and the planned time until mounting ends."""
        scenario, join = self._plant.scenario, aim.feed.join.stage
        if (calendar := scenario.calendar_of(join.places[0])) is None:
            return self._plant.shifts_of(scenario.calendar_of(self._stage.places[0])), 0.0
        way = max(aim.arrival.planned_start - self._stage.planned_end, 0.0)
        return self._plant.shifts_of(calendar), ticks(way + (join.step.time.mean if join.step.time else 0.0))

    def charge(self, part: Part, time: float, load: int) -> Charge:
        """`time` is the step's own, if it has one. `load` parts share the power."""
        seconds, watts = time / SECOND, self._power / load
        if self._aims:
            return self._fitting(part, seconds, watts, load)
        if self._opens and (joints := [joint for joint in self._joints if self._treats(joint)]):
            return self._opening(part, joints, seconds, watts)
        return Charge(part, seconds, watts)

    def _fitting(self, part: Part, seconds: float, watts: float, load: int) -> Charge:
        joint, (target, design) = self._aims[0].joint, self._aims[0].set_point(part)
        for aim in self._aims[1:]:
            if abs((other := aim.set_point(part))[0]) > abs(target):
                joint, (target, design) = aim.joint, other
        assert joint.recipe is not None
        treatment, part.treated_at = joint.recipe.treatments[self._name], self._stage
        if self._is_timed and self._preheats:
            # Only the last step's time stands for the set-point. Preheating gets as far as it can.
            target = treatment.rise_after(part.rise_at(self._plant.clock.now), target, seconds, load)
        if self._is_timed:
            charge = TimedCharge(part, seconds, watts, joint, treatment, target)
        else:
            charge = modelled = ModelledCharge(part, seconds, watts, joint, treatment, target)
            modelled.load = load
        charge.planned, joules = charge.need()
        if not self._cools:
            # A part that comes warm, as from a preheating furnace, has some of its useful heat already.
            had, (to_fit, to_clear) = treatment.heat(max(charge.start, 0.0)), joint.recipe.useful_heat(design)
            useful = max(to_fit - had, 0.0), max(to_clear - max(had - to_fit, 0.0), 0.0)
            account = HeatAccount(joint, 0.0 if part.reheats else joules, useful, treatment.efficiency)
            charge.accounts = [(1.0, account)]
        return charge

    def _opening(self, part: Part, joints: list[JointTotals], seconds: float, watts: float) -> Charge:
        """Heating goes on until every joint of the split has come free, or the limit is reached."""
        recipes = [self._plant.plan.recipes[joint.name] for joint in joints]
        treatments = [recipe.treatments[self._name] for recipe in recipes]
        sizes = [joint.pair_of(part, None, joint.name).interference for joint in joints]
        start = part.rise_at(self._plant.clock.now)
        ends = [treatment.dismantle(size, start) for treatment, size in zip(treatments, sizes, strict=True)]
        part.dismantlings = {joint.name: end for joint, end in zip(joints, ends, strict=True)}
        part.treated_at = self._stage
        joules, rises = fsum([end.energy for end in ends]), [end.outer for end in ends]
        if not self._is_timed and (seconds := max([end.seconds for end in ends])):
            watts = joules / seconds
        hottest = rises.index(max(rises))
        charge = TimedCharge(part, seconds, watts, joints[hottest], treatments[hottest], rises[hottest])
        charge.is_stuck, charge.accounts = not all(end.free for end in ends), []
        for k, joint in enumerate(joints):
            share = ends[k].energy / joules if joules else 1 / len(joints)
            useful, efficiency = recipes[k].useful_heat(sizes[k]), treatments[k].efficiency
            charge.accounts.append((share, HeatAccount(joint, share * charge.need()[1], useful, efficiency)))
        return charge

    def count(self, charge: Charge) -> None:
        """Add it to its joints' figures, which are those of the first pass through the last heater."""
        part = charge.part
        if part.reheats or self._preheats:
            return
        timed = charge if isinstance(charge, TimedCharge) else None
        for joint in [timed.joint] if timed is not None and not self._opens else self._joints:
            record = joint.record
            (record.cooling_time if self._cools else record.heating_time).add(charge.planned)
            if timed is None or joint.recipe is None or (self._opens and joint.name not in part.dismantlings):
                continue
            treatment = joint.recipe.treatments[self._name]
            rise = part.dismantlings[joint.name].outer if self._opens else part.treated_to
            if self._cools:
                record.cooled_to.add(treatment.celsius(rise))
            else:
                record.temperature.add(treatment.celsius(rise, timed.even))
                record.heat.add(treatment.heat(rise, timed.even))


def _next_feeds(plant: Plant, step: Step) -> list[Feed]:
    """Of the next join on the route; for a component with none, its own."""
    route = step.stage.route
    for stage in route.stages[step.index :]:
        if stage.feeds:
            return plant.feeds_at(plant.steps[stage])
    return [plant.feeds[route]] if route.role == "component" else []


def _comes_first(stage: Stage) -> bool:
    """Whether a later step goes on with the heating or cooling for the same joint."""
    for later in stage.route.stages[stage.index :]:
        if later.thermal and later is not stage:
            return True
        if later.feeds or later.frees:
            break
    return False
