"""Deadlock zones: the stretches of the routes on which parts can wait for each other in a ring."""

import math
from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from typing import Any

from linesim.engine.plan.cell import Cell
from linesim.engine.plan.route import Route, Stage
from linesim.scenario.model.routing import release_of


@dataclass(eq=False)
class Zone:
    """Parts come to it whenever they are wanted, and get away once they are past it."""

    cell: Cell
    stages: set[Stage]
    guarded: set[str]  # The places that a part may take only if all parts can still get through.
    from_start: bool
    """It reaches back to the first storage, because units cannot start in any order and any number."""
    model: Any = field(default=None, repr=False)
    """Its `ZoneModel`, which all runs share. Otherwise each short trial would rehearse the same states."""

    def __getstate__(self) -> dict[str, Any]:
        """A worker process builds its own model."""
        return {**vars(self), "model": None}


def whole_cell(cell: Cell) -> Zone:
    """Every stage from which a part cannot get out without meeting another."""
    stages = {stage for stage in cell.stages if stage.index or stage.route.role == "freed"}
    for route in (route for product in cell.products for route in product.tree()):
        for stage in reversed(route.stages[1:] if route.role != "component" else []):
            if stage.feeds or stage.frees or (not stage.is_exit and cell.contended & set(stage.places)):
                break
            stages.remove(stage)
    return Zone(cell, stages, cell.contended, from_start=True)


def find_zones(cell: Cell) -> list[Zone]:
    if not cell.can_deadlock:
        return []
    waits = _waits(cell)
    guarded = {name for name in cell.contended if _is_in_ring(name, waits)}
    visits = {name: _visits(cell, name) for name in sorted(guarded)}
    if len(cell.products) > 1:
        # A ring can run through the routes of several products, which no one span would show.
        everywhere = [stage for stages in visits.values() for stage in stages]
        spans = [{stage for product in cell.products for stage in _span(everywhere, product)}]
    else:
        spans = [_span(stages, cell.products[0]) for stages in visits.values()]
    for span in [span for span in spans if _start_matters(cell, span)]:
        # The stages from the first storages to the span then belong to the zone.
        span.update(*[_span([*span, product.stages[1]], product) for product in cell.products])
    spans += [_span([stage, gauge], stage.route.root) for stage in cell.stages for gauge in stage.needs]
    zones = []
    for stages in _merged(spans):
        if places := guarded & {name for stage in stages for name in stage.places}:
            zones.append(Zone(cell, stages, places, from_start=_start_matters(cell, stages)))
    return zones


def _waits(cell: Cell) -> dict[str, set[str]]:
    """For each place, those in which another part can keep the part that holds it waiting."""
    waits: dict[str, set[str]] = defaultdict(set)
    for stage, held in [(each, held) for each in cell.stages if each.index for held in _held_at(each)]:
        wanted = set() if stage.is_exit else set(stage.destinations)
        mates = cell.contended if stage.waits_for_mate else set()
        for feed in held.feeds:
            mates = mates | cell.contended & {name for each in feed.all_stages() for name in each.places}
        for name in held.places if held.index or held.route.role == "freed" else ():
            if cell.room[name] < math.inf:
                waits[name] |= mates | (wanted - {name})
        for name in stage.places if stage.ends_component else ():
            waits[name] |= cell.contended
    return waits


def _held_at(stage: Stage) -> list[Stage]:
    """A rehearsal takes every part through every stage, also those that it may pass over."""
    return list(dict.fromkeys([stage.previous, *stage.sources]))


def _is_in_ring(start: str, waits: dict[str, set[str]]) -> bool:
    seen: set[str] = set()
    ahead = set(waits[start])
    while ahead and start not in ahead:
        seen |= ahead
        ahead = {name for each in ahead for name in waits[each]} - seen
    return bool(ahead)


def _visits(cell: Cell, name: str) -> list[Stage]:
    """The stages that use a place, and before them those whose alternatives decide who gets it."""
    stages = [stage for stage in cell.visits if name in stage.places]
    stages += [stage.previous for stage in stages if len(stage.previous.places) > 1]
    return stages + [freed.stages[0] for stage in stages for freed in stage.frees]


def _span(stages: Iterable[Stage], product: Route) -> set[Stage]:
    """The smallest connected piece of the product's tree of routes that holds those of its stages."""
    paths = [list(_to_exit(stage)) for stage in stages if stage.route.root is product]
    common = set(paths[0]).intersection(*paths) if paths else set()
    meeting = [stage for path in paths[:1] for stage in path if stage in common][:1]
    return {stage for path in paths for stage in path if stage not in common}.union(meeting)


def _to_exit(stage: Stage) -> Iterator[Stage]:
    """The path from a stage to its product's last storage. For a freed part it leads back to the split."""
    route = stage.route
    yield from route.stages[stage.index :: -1 if route.role == "freed" else 1]
    if route.parent:
        yield from _to_exit(route.parent)


def _start_matters(cell: Cell, stages: set[Stage]) -> bool:
    limited = len(cell.products) > 1 or release_of(cell.scenario, cell.products[0].part).wip_limit
    return bool(limited) and any(stage.waits_for_mate or stage.ends_component for stage in stages)


def _merged(spans: list[set[Stage]]) -> list[set[Stage]]:
    merged: list[set[Stage]] = []
    for span in spans:
        touching = [other for other in merged if other & span]
        merged = [*(other for other in merged if not other & span), span.union(*touching)]
    return merged
