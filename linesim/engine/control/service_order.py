"""The orders of service that `run.dispatch` or a transporter's `rule` can give."""

from math import inf

from linesim.engine.equipment.plant import Plant
from linesim.engine.equipment.transporter import Fleet, Vehicle
from linesim.engine.flow.moves import Part, Step
from linesim.engine.flow.rules import Key, QueueRule, Rule, priority_of
from linesim.engine.records.states import IDLE
from linesim.engine.work.machine import Equipment


class JointsFirst(Rule):
    """The components of these joints, in this order, and then the oldest unit."""

    def __init__(self, joints: list[str]) -> None:
        self._ranks = {joint: float(rank - len(joints)) for rank, joint in enumerate(joints)}

    def key(self, part: Part, step: Step) -> Key:
        route = step.stage.route
        return self._ranks.get(route.joint, 0.0) if route.role == "component" else 0.0, part.rank, step.turn


class CallOrder(Rule):
    """Which call a transporter answers. Of equal keys, it takes the call that came first."""

    def __init__(self, order: str, fleet: Fleet) -> None:
        self._order, self._fleet = order, fleet

    def key(self, part: Part, step: Step) -> Key:
        order, fleet = self._order, self._fleet
        if order == "first_come":
            return 0.0, 0.0, 0
        if order == "newest_first":
            return 0.0, -part.rank, step.turn
        if order == "components_first":
            return float(not step.route), part.rank, step.turn
        if order == "nearest_first":
            there = part.holder.name
            ways = [fleet.travel_time(v.position, there) + (v.position != there) for v in fleet.free]
            return min(ways), part.rank, step.turn
        return 0.0, part.rank, step.turn


class TransportRule(QueueRule):
    """The `rule` of a transporter. Of equal keys, it takes the call that came first."""

    def __init__(self, plant: Plant, fleet: Fleet) -> None:
        super().__init__(fleet.settings.rule, plant.equipment[fleet.name].least_setup)
        self._priorities = {name: each.priority for name, each in plant.equipment.items()}

    def key(self, part: Part, step: Step) -> Key:
        if self.name == "priority":
            ends = [self._priorities.get(name, inf) for name in (part.holder.name, part.berth.name)]
            return min(ends), priority_of(part), 0
        if self.name == "shortest_time":
            return step.planned_move / step.stage.visits, 0.0, 0
        return 0.0 if self.name == "fifo" else self.value(part, step), 0.0, 0


class PinnedFleet(Fleet):
    """A transporter on call that has a place to wait at."""

    def __init__(self, plant: Plant, equipment: Equipment) -> None:
        super().__init__(plant, equipment)
        self._home = plant.plan.rules.waits_at[self.name]

    def review(self, vehicle: Vehicle) -> None:
        super().review(vehicle)
        self.schedule()

    def decide(self) -> None:
        super().decide()
        for vehicle in [each for each in self.free if each.position != self._home]:
            self.free.remove(vehicle)
            vehicle.go_to(self._home, None)

    def arrived_empty(self, vehicle: Vehicle) -> None:
        vehicle.enter(IDLE)
        if vehicle.off:
            vehicle.end_overtime()
        self.review(vehicle)
