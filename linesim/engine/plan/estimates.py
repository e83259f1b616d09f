"""Planned times, from the means and with no waiting. They time the calls for components, and size a line."""

import math
from collections import defaultdict
from collections.abc import Mapping
from functools import cache
from itertools import product
from statistics import fmean

from linesim.engine.plan.route import Route, Stage
from linesim.joining.recipe import Grip, Recipe
from linesim.joining.selection.matching import design_range
from linesim.scenario import Scenario
from linesim.scenario.model import routing
from linesim.scenario.schema.equipment import Conveyor, Cooler, Storage, Transporter

Workload = dict[str, float]  # Busy seconds for one unit, by equipment.


def plan_times(scenario: Scenario, recipes: Mapping[str, Recipe], root: Route) -> Workload:
    """Fill in the stages' planned times, and return what one unit asks of the equipment."""
    estimate = _Estimate(scenario, recipes)
    for route in reversed(list(root.tree())):
        estimate.follow(route)
    return dict(estimate.workload)


class _Estimate:
    def __init__(self, scenario: Scenario, recipes: Mapping[str, Recipe]) -> None:
        self.scenario, self.recipes = scenario, recipes
        self.workload: Workload = defaultdict(float)
        self._design = cache(lambda joint: design_range(scenario, joint)[1])

    def follow(self, route: Route) -> None:
        """Its components must have been followed first."""
        rise, decay, ambient = 0.0, 0.0, self.scenario.shop.ambient
        for stage in route.stages[1:]:
            stage.planned_move = self._move(stage)
            times = {} if stage.is_exit else {name: self._work_at(stage, name) for name in stage.places}
            work = fmean(times.values()) if times else 0.0
            rise = stage.planned_rise = rise * math.exp(-decay * (stage.planned_move + work))
            stay = 0.0
            for feed in (feed for feed in stage.feeds if feed.joint in self.recipes):
                seconds, rise = self._grip(feed, rise)
                stay, decay = max(stay, seconds), self.recipes[feed.joint].joined.decay
            stay = stage.step.grip.mean if stage.step.grip else stay
            if stage.step.cool_to is not None and rise > (cool := stage.step.cool_to - ambient):
                stay, rise = stay + math.log(rise / cool) / decay, cool
            stage.planned_work = work + stay
            stage.planned_end = stage.previous.planned_end + stage.planned_move + stage.planned_work
            self._charge(stage, {name: seconds + stay for name, seconds in times.items()}, work)

    def _move(self, stage: Stage) -> float:
        step = stage.step
        if step.via is None or stage.always_stays:
            return 0.0
        transporter = self.scenario.equipment[step.via]
        assert isinstance(transporter, Transporter)
        ways = product(stage.previous.places, stage.destinations)
        loaded = fmean(routing.carry_time(self.scenario, step, *way) for way in ways)
        # Where the transporter comes from is not known here, so its workload has no empty runs.
        self.workload[step.via] += loaded
        empty = transporter.empty.mean if transporter.empty else loaded if transporter.speed else 0.0
        return loaded + empty

    def _work_at(self, stage: Stage, name: str) -> float:
        equipment = self.scenario.equipment[name]
        if isinstance(equipment, Conveyor):
            return equipment.length / equipment.speed
        if stage.step.time:
            return stage.step.time.mean
        return max((self._treating(stage, joint, name) for joint in stage.serves), default=0.0)

    def _charge(self, stage: Stage, times: dict[str, float], attended: float) -> None:
        """Alternatives share the parts as they can take them, and so are all equally busy."""
        rate = sum(self._rate(name, seconds) for name, seconds in times.items())
        for name in times if rate < math.inf else ():
            self.workload[name] += self.scenario.equipment[name].count / rate
        if crew := stage.step.operator:
            batch = self.scenario.equipment[stage.places[0]].at_once
            self.workload[crew] += attended * stage.step.operators / batch

    def _rate(self, name: str, seconds: float) -> float:
        """Parts a second, over all its units."""
        equipment = self.scenario.equipment[name]
        if isinstance(equipment, Conveyor):
            return equipment.count * equipment.speed / equipment.pitch
        each: float = equipment.at_once
        if isinstance(equipment, Storage):
            each = math.inf if equipment.capacity is None else max(equipment.capacity, 1)
        return equipment.count * each / seconds if seconds else math.inf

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
