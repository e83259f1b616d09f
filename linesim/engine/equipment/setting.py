"""How a heater, furnace or cooler is set for each part that comes to one step."""

from math import fsum, inf

from linesim.engine.clock.timers import SECOND, ticks
from linesim.engine.equipment.charge import Charge, HeatAccount, ModelledCharge, TimedCharge
from linesim.engine.equipment.joint import Joint
from linesim.engine.equipment.shop import Shop
from linesim.engine.flow.feed import Feed
from linesim.engine.flow.moves import Part, Step
from linesim.engine.plan.route import Stage
from linesim.engine.work.machine import Equipment
from linesim.engine.work.shifts import Shifts
from linesim.scenario.schema.equipment import Heater


class Aim:
    """One joint that the heating or cooling is for."""

    def __init__(self, shop: Shop, feed: Feed, step: Step) -> None:
        self.feed, self.joint, self._clock = feed, shop.joints[feed.route.joint], shop.clock
        self.is_component = step.route == feed.last.route
        self.side = "outer" if feed.is_outer == self.is_component else "inner"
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
        if joint.name not in part.pairs or part.reheats:
            mate = part.base if self.is_component else self.feed.component_for(part)
        design = joint.pair_of(part, mate).design
        return joint.recipe.set_point(
            getattr(joint.settings, self.side), design, self._mate_rise(mate)
        ), design

    def _mate_rise(self, mate: Part | None) -> float:
        """How warm the mate will be at contact: as planned, until its last joint is made and can be felt."""
        if not self._planned_rise or mate is None or mate.last_join is not self._mates_last_join:
            return self._planned_rise
        ahead = self._mates_stage.route.stages[mate.step.index : self._mates_stage.index]
        is_cooled = any(stage.step.cool_to is not None for stage in ahead)
        return min(mate.rise_at(self._clock.now + self._way), self._planned_rise if is_cooled else inf)


class Setting:
    def __init__(self, shop: Shop, equipment: Equipment, step: Step) -> None:
        stage, name = step.stage, equipment.name
        self._shop, self._name, self._stage = shop, name, stage
        self._power: float = equipment.settings.power
        self._cools: bool = equipment.settings.type == "cooler"
        self._opens: bool = stage.opens
        self._preheats = _comes_first(stage)
        self._joints = [shop.joints[joint] for joint in stage.serves]
        all_aims = [] if stage.opens else [Aim(shop, feed, step) for feed in _next_feeds(shop, step)]
        side = "inner" if self._cools else "outer"
        self._aims = [aim for aim in all_aims if aim.side == side and self._treats(aim.joint)]
        self._is_timed = bool(stage.step.time)
        self.counts_for = [] if self._preheats else self._joints
        minds_stops = isinstance(equipment.settings, Heater) and not equipment.settings.start_before_stop
        self.deadline = self._deadline(all_aims[0]) if minds_stops and all_aims else (None, 0.0)

    def _treats(self, joint: Joint) -> bool:
        return joint.recipe is not None and self._name in joint.recipe.treatments

    def _deadline(self, aim: Aim) -> tuple[Shifts | None, float]:
        """The calendar of the stand that this heating is for, and the planned time until mounting ends."""
        scenario, join = self._shop.scenario, aim.feed.join.stage
        if (calendar := scenario.calendar_of(join.places[0])) is None:
            return self._shop.shifts_of(scenario.calendar_of(self._stage.places[0])), 0.0
        way = max(aim.arrival.planned_start - self._stage.planned_end, 0.0)
        return self._shop.shifts_of(calendar), ticks(way + (join.step.time.mean if join.step.time else 0.0))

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
            target = treatment.rise_after(part.rise_at(self._shop.clock.now), target, seconds, load)
        if self._is_timed:
            charge = TimedCharge(part, seconds, watts, joint, treatment, target)
        else:
            charge = modelled = ModelledCharge(part, seconds, watts, joint, treatment, target)
            modelled.load = load
        charge.planned, joules = charge.need()
        if not self._cools:
            useful = _still_to_add(joint.recipe.useful_heat(design), treatment.heat(max(charge.start, 0.0)))
            account = HeatAccount(joint, 0.0 if part.reheats else joules, useful, treatment.efficiency)
            charge.accounts = [(1.0, account)]
        return charge

    def _opening(self, part: Part, joints: list[Joint], seconds: float, watts: float) -> Charge:
        """Heating goes on until every joint of the split has come free, or the limit is reached."""
        recipes = [self._shop.plan.recipes[joint.name] for joint in joints]
        treatments = [recipe.treatments[self._name] for recipe in recipes]
        sizes, start = (
            [joint.pair_of(part).interference for joint in joints],
            part.rise_at(self._shop.clock.now),
        )
        ends = [treatment.part(size, start) for treatment, size in zip(treatments, sizes, strict=True)]
        part.partings = {joint.name: end for joint, end in zip(joints, ends, strict=True)}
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
            if timed is not None and not self._opens:
                timed.count_warmth(record, timed.treatment, part.treated_to, cools=self._cools)
            elif timed is not None and joint.recipe is not None and joint.name in part.partings:
                treatment, rise = joint.recipe.treatments[self._name], part.partings[joint.name].outer
                timed.count_warmth(record, treatment, rise, cools=self._cools)


def _next_feeds(shop: Shop, step: Step) -> list[Feed]:
    """Of the next join on the route; for a component with none, its own."""
    route = step.stage.route
    for stage in route.stages[step.index :]:
        if stage.feeds:
            return shop.feeds_at(shop.steps[stage])
    return [shop.feeds[route]] if route.role == "component" else []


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
