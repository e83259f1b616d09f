"""An order of moves that completes one unit on an empty line. Dispatch falls back on it."""

from collections.abc import Iterator
from itertools import count

from linesim.engine.cell import Cell
from linesim.engine.rehearsal import GONE, Floor, Party, empty_floor, fresh_party
from linesim.engine.route import Route, Stage
from linesim.errors import DeadlockError

_MOST_STATES = 20_000

Move = tuple[Stage, str | None]


def assign_turns(cell: Cell, product: Route) -> None:
    """Raises DeadlockError if there is no such order."""
    for turn, stage in enumerate(_as_needed(product)):
        stage.turn = turn
    if cell.can_deadlock or any(stage.needs for stage in cell.stages):
        moves = _search(empty_floor(cell), fresh_party(list(product.tree())))
        made, later = {stage for stage, _ in moves}, count(len(moves))
        for stage in sorted(set(product.all_stages()) - made, key=lambda stage: stage.turn):
            stage.turn = next(later)
        for turn, (stage, place) in enumerate(moves):
            stage.turn, stage.first_choice = turn, place


def _as_needed(route: Route) -> Iterator[Stage]:
    """Each component is made when its host is ready for it."""
    for stage in route.stages:
        if stage.leader:
            yield from _as_needed(stage.leader)
        yield stage
        for branch in stage.feeds + stage.frees:
            if branch is not stage.leader:
                yield from _as_needed(branch)


def _search(floor: Floor, party: Party) -> list[Move]:
    """Depth first, trying the moves in their natural order."""
    path: list[Move] = []
    stack = [(floor, party, floor.options(party, may_start=True))]
    seen: set[object] = set()
    furthest = (-1, party)
    while stack and len(seen) < _MOST_STATES:
        floor, party, options = stack[-1]
        if (move := next(options, None)) is None:
            furthest = max(furthest, (len(path), party), key=lambda entry: entry[0])
            del stack[-1], path[-1:]
            continue
        floor, party = floor.copy(), party.copy()
        floor.move(party, *move)
        if party.done:
            return [*path, move]
        if (state := (*party.at, *party.held, *floor.belts.values())) not in seen:
            seen.add(state)
            path.append(move)
            stack.append((floor, party, floor.options(party, may_start=True)))
    raise DeadlockError(_explain(furthest[1]))


def _explain(party: Party) -> str:
    lines = [f'Not even one "{party.routes[0].part}" can be made on an empty line, in any order of moves:']
    holders = {place: route.part for route, place in zip(party.routes, party.held, strict=True) if place}
    for route, position, place in zip(party.routes, party.at, party.held, strict=True):
        if 0 <= position < len(route.stages) - 1:
            stage = route.stages[position + 1]
            where = place or stage.previous.places[0]
            lines.append(f'  "{route.part}" at {where} waits for {_obstacle(party, stage, holders)}.')
    lines.append("Give the held place a greater `count` or a storage after it, or move a step elsewhere.")
    return "\n".join(lines)


def _obstacle(party: Party, stage: Stage, holders: dict[str, str]) -> str:
    if lacking := [feed for feed in stage.previous.feeds if party.at[feed.number] != GONE]:
        return f'"{lacking[0].part}"'
    if gauges := [gauge for gauge in stage.needs if party.at[gauge.route.number] < gauge.index]:
        return f'"{gauges[0].route.part}" to be measured'
    if stage.leader or not stage.places:
        return f'"{(stage.leader or stage.route.meeting.route).part}" to come to {stage.destinations[0]}'
    return " or ".join(f'{name}, which holds "{holders[name]}"' for name in stage.places if name in holders)
