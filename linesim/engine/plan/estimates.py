"""Planned times, from the means and with no waiting. They time the calls for components, and size a line."""

import math
from collections import defaultdict
from collections.abc import Mapping
from functools import cache
from itertools import product
from statistics import fmean
from typing import NamedTuple

from linesim.engine.plan.route import Route, Stage
from linesim.joining.recipe import Grip, Recipe
from linesim.joining.selection.matching import design_range
from linesim.joining.thermal.air import LocalAir
from linesim.scenario import Scenario
from linesim.scenario.model import routing
from linesim.scenario.model.staffing import shares_of_work
from linesim.scenario.schema.equipment import Conveyor, Cooler, Storage

Workload = dict[str, float]  # Busy seconds for one unit, by equipment.
_SHOP_AIR = LocalAir(0.0, 0.0, 0.0)


class StageTimes(NamedTuple):
    """What one part asks for at one stage, in seconds."""

    at: Workload
    """Of each alternative, if it takes the part. Parts that are there together share the time."""
    attended: float
    """The work for which operators are needed."""
    cooling: float
    """The wait for `cool_to`, which `at` includes."""
    loaded: float
    """The transporter's run with the part. The parts in a crate share it."""


def plan_times(scenario: Scenario, recipes: Mapping[str, Recipe], root: Route) -> Workload:
    """Fill in the stages' planned times, and return what one unit asks of the equipment."""
    workload: Workload = defaultdict(float)
    for stage, times in stage_times(scenario, recipes, root).items():
        if stage.step.via and not stage.always_stays:
            # Where the transporter comes from is not known here, so its workload has no empty runs.
            workload[stage.step.via] += stage.visits * times.loaded
        if stage.shares:
            for name, seconds in times.at.items():
                workload[name] += stage.visits * stage.shares[name] * seconds
        elif all(times.at.values()):
            # Alternatives share the parts as they can take them, and so are all equally busy.
            rate = sum(scenario.equipment[name].count / seconds for name, seconds in times.at.items())
            for name in times.at:
                workload[name] += stage.visits * scenario.equipment[name].count / rate
        for crew, share in shares_of_work(scenario, stage.step.operator).items():
            workload[crew] += stage.visits * share * times.attended * stage.step.operators
    return dict(workload)


def stage_times(scenario: Scenario, recipes: Mapping[str, Recipe], root: Route) -> dict[Stage, StageTimes]:
    """The same, stage by stage."""
    estimate = _Estimate(scenario, recipes)
    for route in reversed(list(root.tree())):
        estimate.follow(route)
    return estimate.times


def _cooled(rise: float, decay: float, airs: dict[str, LocalAir] | None, place: str, seconds: float) -> float:
    air = (airs or {}).get(place, _SHOP_AIR)
    return air.rise + (rise - air.rise) * math.exp(-air.decay(decay) * seconds)


class _Estimate:
    def __init__(self, scenario: Scenario, recipes: Mapping[str, Recipe]) -> None:
        self.scenario, self.recipes = scenario, recipes
        self.times: dict[Stage, StageTimes] = {}
        self._design = cache(lambda joint: design_range(scenario, joint)[1])

    def follow(self, route: Route) -> None:
        """Its components must have been followed first."""
        rise, decay, ambient = 0.0, 0.0, self.scenario.shop.ambient
        for stage in route.stages[1 : -1 if route.role == "return" else None]:
            loaded, empty = self._move(stage)
            stage.planned_move = stage.visits * (loaded + empty)
            times = {} if stage.is_exit else {name: self._work_at(stage, name) for name in stage.places}
            work = fmean(times.values()) if times else 0.0
            here = stage.destinations[0]
            decay = decay or next((air.shop_decay for air in (stage.airs or {}).values()), 0.0)
            rise = _cooled(rise, decay, stage.airs, stage.step.via or "", stage.planned_move)
            rise = stage.planned_rise = _cooled(rise, decay, stage.airs, here, stage.visits * work)
            stay = cooling = 0.0
            for feed in (feed for feed in stage.feeds if feed.joint in self.recipes):
                seconds, rise = self._grip(feed, rise)
                stay, decay = max(stay, seconds), self.recipes[feed.joint].joined.decay
            stay = stage.step.grip.mean if stage.step.grip else stay
            if stage.step.cool_to is not None and rise > (cool := stage.step.cool_to - ambient):
                air = stage.airs_after.get(here, _SHOP_AIR)
                cooling, rise = math.log((rise - air.rise) / (cool - air.rise)) / air.decay(decay), cool
            stage.planned_work = stage.visits * (work + stay + cooling)
            stage.planned_end = stage.previous.planned_end + stage.planned_move + stage.planned_work
            at = {name: self._per_part(name, seconds + stay + cooling) for name, seconds in times.items()}
            batch = self.scenario.equipment[stage.destinations[0]].at_once
            self.times[stage] = StageTimes(at, work / batch, cooling / batch, loaded / stage.step.batch)

    def _move(self, stage: Stage) -> tuple[float, float]:
        """The loaded and the empty run."""
        step = stage.step
        if step.via is None or stage.always_stays:
            return 0.0, 0.0
        ways = product(stage.origins, stage.destinations)
        loaded = fmean(routing.carry_time(self.scenario, step, *way) for way in ways)
        return loaded, routing.fetch_time(self.scenario, step, loaded)

    def _work_at(self, stage: Stage, name: str) -> float:
        equipment = self.scenario.equipment[name]
        if isinstance(equipment, Conveyor):
            return equipment.length / equipment.speed
        if stage.step.time:
            return stage.step.time.mean
        return max((self._treating(stage, joint, name) for joint in stage.serves), default=0.0)

    def _per_part(self, name: str, stay: float) -> float:
        """The time from one part to the next on one machine, if each stays so long."""
        equipment = self.scenario.equipment[name]
        if isinstance(equipment, Conveyor):
            return max(equipment.pitch / equipment.speed, stay / equipment.places)
        if isinstance(equipment, Storage):
            return 0.0 if equipment.capacity is None else stay / max(equipment.capacity, 1)
        return stay / equipment.at_once

    def _treating(self, stage: Stage, joint: str, name: str) -> float:
        recipe = self.recipes.get(joint)
        if recipe is None or name not in recipe.treatments:
            return 0.0
        if stage.opens:
            return recipe.treatments[name].dismantle(self._middle(joint), 0.0).seconds
        side = "inner" if isinstance(self.scenario.equipment[name], Cooler) else "outer"
        target = recipe.set_point(getattr(self.scenario.joints[joint], side), self._design(joint))
        return recipe.treatments[name].reach(0.0, target, self.scenario.equipment[name].at_once).seconds

    def _grip(self, feed: Route, base_rise: float) -> Grip:
        recipe, settings = self.recipes[feed.joint], self.scenario.joints[feed.joint]
        if recipe.method == "press":
            return Grip(0.0, base_rise)
        design, own = self._design(feed.joint), feed.stages[-1].planned_rise
        outer, inner = (own, base_rise) if feed.side == "outer" else (base_rise, own)
        hot = outer if recipe.method == "cool" else recipe.set_point(settings.outer, design, inner)
        cold = inner if recipe.method == "heat" else recipe.set_point(settings.inner, design, outer)
        return recipe.grip(min(design, self._middle(feed.joint)), hot, cold)

    def _middle(self, joint: str) -> float:
        limits = self.scenario.limits(joint)
        return (limits.n_min + limits.n_max) / 2
