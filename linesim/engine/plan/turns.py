"""An order of moves that completes one unit on an empty line. Dispatch falls back on it."""

from collections.abc import Iterator

from linesim.engine.plan.cell import Cell
from linesim.engine.plan.rehearsal import GONE, NOWHERE, Move, Node, Party
from linesim.engine.plan.route import Route, Stage
from linesim.engine.plan.zone_model import ZoneModel
from linesim.engine.plan.zones import whole_cell
from linesim.errors import DeadlockError

_MOST_STATES = 20_000


def assign_turns(cell: Cell) -> None:
    """Raises DeadlockError if a product has no such order."""
    for product in cell.products:
        for turn, stage in enumerate(_as_needed(product)):
            stage.turn = turn
    if not (cell.can_deadlock or any(stage.needs for stage in cell.stages)):
        return
    model = ZoneModel(whole_cell(cell))
    for number, product in enumerate(cell.products):
        moves = _search(model, model.fresh_party(number))
        unmade = set(product.all_stages()) - {node.stage for node, _ in moves}
        for turn, stage in enumerate(sorted(unmade, key=lambda stage: stage.turn), len(moves)):
            stage.turn = turn
        for turn, (node, place) in enumerate(moves):
            node.stage.turn, node.stage.first_choice = turn, None if place == NOWHERE else model.names[place]


def _as_needed(route: Route) -> Iterator[Stage]:
    """Each component is made when its base part is ready for it."""
    for stage in route.stages:
        if stage.leader:
            yield from _as_needed(stage.leader)
        yield stage
        for branch in stage.feeds + stage.frees:
            if branch is not stage.leader:
                yield from _as_needed(branch)


def _search(model: ZoneModel, party: Party) -> list[Move]:
    """Depth first, trying the moves in their natural order."""
    path: list[Move] = []
    floor = model.empty_floor()
    stack = [(floor, party, iter(floor.options(party, may_start=True)))]
    seen: set[object] = set()
    furthest = (-1, party)
    while not party.is_done():
        if not stack or len(seen) >= _MOST_STATES:
            raise DeadlockError(_explain(model, furthest[1]))
        floor, party, options = stack[-1]
        if (move := next(options, None)) is None:
            furthest = max(furthest, (len(path), party), key=lambda entry: entry[0])
            del stack[-1], path[-1:]
            continue
        floor, party = floor.copy(), party.copy()
        floor.move(party, *move)
        if (state := (*party.at, *party.held, *map(tuple, floor.belts.values()))) not in seen:
            seen.add(state)
            path.append(move)
            stack.append((floor, party, iter(floor.options(party, may_start=True))))
    return path


def _explain(model: ZoneModel, party: Party) -> str:
    parts = [nodes[0].stage.route.part for nodes in party.nodes]
    places = [None if place == NOWHERE else model.names[place] for place in party.held]
    holders = {place: part for place, part in zip(places, parts, strict=True) if place}
    lines = [f'Not even one "{parts[0]}" can be made on an empty line, in any order of moves:']
    for route, (part, place) in enumerate(zip(parts, places, strict=True)):
        if node := party.next_node(route):
            where = place or node.stage.previous.places[0]
            lines.append(f'  "{part}" at {where} waits for {_obstacle(party, node, holders)}.')
    lines.append("Give the held place a greater `count` or a storage after it, or move a step elsewhere.")
    return "\n".join(lines)


def _obstacle(party: Party, node: Node, holders: dict[str, str]) -> str:
    stage = node.stage
    if lacking := [feed for feed in stage.previous.feeds if party.at[feed.number] != GONE]:
        return f'"{lacking[0].part}"'
    if gauges := [gauge for gauge in stage.needs if party.at[gauge.route.number] < gauge.index]:
        return f'"{gauges[0].route.part}" to be measured'
    if stage.leader or not stage.places:
        return f'"{(stage.leader or stage.route.meeting.route).part}" to come to {stage.destinations[0]}'
    return " or ".join(f'{name}, which holds "{holders[name]}"' for name in stage.places if name in holders)
