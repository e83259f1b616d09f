"""A cell: products that share equipment, and what follows from that sharing."""

import math
from collections import Counter
from collections.abc import Iterator, Sequence
from functools import cached_property
from graphlib import CycleError, TopologicalSorter

from linesim.engine.plan.route import Route, Stage
from linesim.scenario import Scenario
from linesim.scenario.model.routing import release_of, steps_after, units_to_make
from linesim.scenario.schema.equipment import Conveyor, Storage

_STOCK = 50  # Cold components that are called ahead into a storage with no limit.

_MOST_AHEAD = 2000


class Cell:
    def __init__(self, scenario: Scenario, products: list[Route]) -> None:
        self.scenario = scenario
        self.products = products
        self.stages = [stage for product in products for stage in product.all_stages()]
        self.routes = [route for product in products for route in product.tree()]
        self.carriers = list(dict.fromkeys(name for stage in self.stages for name in stage.carriers))
        self.ways_back: list[Route] = []  # Those of its carriers. They are found later.
        self.visits = [stage for stage in self.stages if stage.index and stage.places and not stage.is_exit]
        """The stages at which a part takes up room."""
        arrivals = [stage for stage in self.visits if not (stage.always_stays or stage.leader)]
        entries = Counter(name for stage in arrivals for name in stage.places)
        self.room = {name: sure_room(scenario, name) for stage in self.visits for name in stage.places}
        """The parts that each place is sure to take, in whatever state they are."""
        self.shared = {name for name, stages in entries.items() if stages > 1}
        self.contended = {name for name in self.shared if self.room[name] < math.inf}
        """Where one part can be in the way of another that is at a different stage."""
        for stage in self.visits:
            # After alternatives it matters who goes first: only one of them may clear a contended place.
            if len(stage.previous.places) > 1 and self.contended & set(stage.previous.places):
                self.contended |= {name for name in stage.places if self.room[name] < math.inf}
        self.belts = {name for name in self.shared if isinstance(scenario.equipment[name], Conveyor)}

    @property
    def all_stages(self) -> list[Stage]:
        """Those of empty carriers too."""
        return self.stages + [stage for route in self.ways_back for stage in route.stages]

    @cached_property
    def can_deadlock(self) -> bool:
        meets = any(stage.feeds or stage.frees for stage in self.stages)
        return bool(self.contended) and (meets or self._has_loop())

    @cached_property
    def has_choices(self) -> bool:
        """Whether the order in which parts move within one instant can matter anywhere."""
        batches = any(self.scenario.equipment[name].at_once > 1 for name in self.room)
        branches = any(len(stage.places) != 1 or stage.frees or stage.is_optional for stage in self.stages)
        detours = any(stage.step.via or stage.step.rework for stage in self.stages)
        return batches or branches or detours or len(self.products) > 1 or len(self.room) < len(self.visits)

    @cached_property
    def can_stall(self) -> bool:
        """Whether parts can be left waiting while nothing is going on that would end their wait."""
        equipment, release = self.scenario.equipment, self.scenario.release
        # Empty carriers can fill their way back once no new part takes them.
        runs_dry = any(release_of(self.scenario, each.part).every for each in self.products)
        runs_dry = runs_dry or bool(units_to_make(self.scenario))
        # A part can then queue behind one that lacks a carrier, or keep a machine that a later step needs.
        mixes = any(stage.is_optional or stage.step.rework for stage in self.stages)
        revisits = sum(len(stage.places) for stage in self.visits) > len(self.room)
        return (
            bool(self.contended)
            or (mixes and (revisits or bool(self.carriers)))
            or (runs_dry and any(getattr(equipment[name], "return_steps", None) for name in self.carriers))
            or len(self.carriers) > 1
            or any(
                stage.needs
                or stage.step.batch > 1
                or (stage.carriers and stage.route.role != "product")
                or (stage.hot and stage.feeds)
                or any(feed.part in release for feed in stage.feeds)
                or any(equipment[name].at_once > 1 for name in stage.places)
                or (stage.step.via and getattr(equipment[stage.step.via], "program", None))
                for stage in self.stages
            )
        )

    @cached_property
    def ahead(self) -> int:
        """For how many units that are still in their first storage the components are called."""
        return min(1 + max(self._pipeline(product) for product in self.products), _MOST_AHEAD)

    def competes(self, route: Route) -> bool:
        """Whether its part comes to a contended place."""
        return any(self.contended.intersection(stage.places) for stage in route.stages[1:])

    def crate_stock(self, route: Route) -> int:
        """The parts that this route can hold as far as its last crate takes them."""
        last = max((stage.index for stage in route.stages if stage.step.batch > 1), default=0)
        return sum(map(self._holds, route.stages[1 : last + 1]))

    def _pipeline(self, route: Route) -> int:
        """The parts that the longest chain of components of this route can hold."""
        held = (sum(map(self._holds, feed.stages[1:])) + self._pipeline(feed) for feed in route.components())
        return max(held, default=0)

    def _holds(self, stage: Stage) -> int:
        parts = stage.step.batch if stage.step.via else 0
        for name in stage.places:
            equipment = self.scenario.equipment[name]
            if isinstance(equipment, Storage) and equipment.capacity is None:
                parts += 1 if stage.hot else _STOCK
            elif isinstance(equipment, Storage):
                parts += int(self.room[name])
            else:
                each = equipment.places if isinstance(equipment, Conveyor) else equipment.at_once
                parts += equipment.count * each
        return parts

    def _has_loop(self) -> bool:
        waits: TopologicalSorter[str] = TopologicalSorter()
        for stage in self.visits:
            origins = [name for name in stage.origins if self.room.get(name, math.inf) < math.inf]
            for name in stage.places:
                waits.add(name, *(origin for origin in origins if origin not in stage.places))
        try:
            waits.prepare()
        except CycleError:
            return True
        return False


def sure_room(scenario: Scenario, name: str) -> float:
    """A furnace, or a belt that stops as a whole, is sure to take a part only while it is empty."""
    equipment = scenario.equipment[name]
    if isinstance(equipment, Storage):
        return math.inf if equipment.capacity is None else max(equipment.capacity * equipment.count, 1)
    if isinstance(equipment, Conveyor) and equipment.accumulating:
        return equipment.places * equipment.count
    return equipment.count


def group_into_cells(scenario: Scenario, products: Sequence[Route]) -> list[Cell]:
    """Products that share only an endless first storage, a crew or a last storage do not take turns."""
    groups: list[tuple[set[object], list[Route]]] = []
    for product in products:
        used, members = set(_shared_things(scenario, product)), [product]
        for other in [group for group in groups if group[0] & used]:
            groups.remove(other)
            used, members = used | other[0], members + other[1]
        groups.append((used, sorted(members, key=products.index)))
    return [Cell(scenario, members) for _, members in groups]


def _shared_things(scenario: Scenario, product: Route) -> Iterator[object]:
    for route in product.tree():
        release = release_of(scenario, route.part)
        if release.every:
            yield from route.stages[0].places
        stocked = any(getattr(each, "initial", {}).get(route.part) for each in scenario.equipment.values())
        if release.every or release.wip_limit or stocked:
            yield "stock of", route.part
        for stage in route.stages[1:]:
            yield from () if stage.is_exit else stage.places
            yield from stage.carriers
            for step in (stage.step, *steps_after(scenario, stage.step)):
                yield from [step.via] if step.via else ()
                yield from () if step is stage.step else step.at
