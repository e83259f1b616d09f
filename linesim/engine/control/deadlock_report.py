"""The explanation of a deadlock: who waits for whom."""

from collections.abc import Iterator
from typing import Final

from linesim.engine.clock.timers import SECOND
from linesim.engine.control.call_off import MeasuredMate
from linesim.engine.control.program import ProgrammedFleet
from linesim.engine.equipment.carrier import lacking_carriers
from linesim.engine.equipment.stand import StandSlot
from linesim.engine.flow.moves import Step

_MOST_LINES: Final = 20


def explain(steps: list[Step], stands: list[StandSlot], programs: list[ProgrammedFleet]) -> str:
    waits = list(dict.fromkeys([*_programs(steps, programs), *_stands(stands), *_parts(steps)]))
    more = [f"and {len(waits) - _MOST_LINES} more."] if len(waits) > _MOST_LINES else []
    hint = "Raise a `wip_limit` or a `count`, or put a storage between the places that wait for each other."
    if names := " or ".join(program.name for program in programs):
        hint = f"Change the order of moves in the program of {names}, or remove it to put {names} on call."
    head = f"Deadlock after {steps[0].flow.clock.now / SECOND:.6g} s. Nothing can move:"
    faults = [
        f"No start-up helps the program of {each.name}: {each.fault}." for each in programs if each.fault
    ]
    return "\n".join([head, *(f"  {wait}" for wait in [*waits[:_MOST_LINES], *more]), *faults, hint])


def _programs(steps: list[Step], programs: list[ProgrammedFleet]) -> Iterator[str]:
    for program in programs:
        if move := program.order.awaited:
            number, wanted = program.moves.index(move), move.settings
            there = _contents(steps, wanted.to)
            but = f", which holds {there}" if there else ""
            errand = f'take "{wanted.part}" to {wanted.to}'
            yield f"{program.name} waits at move {number + 1} of {len(program.moves)} to {errand}{but}."
        else:
            yield f"{program.name} has no move in its program that any part is ready for."


def _stands(stands: list[StandSlot]) -> Iterator[str]:
    for slot in stands:
        if slot.joins and slot.serving:
            lacking = " and ".join(f'"{join.feed.last.kind}"' for join in slot.joins)
            yield f'"{slot.serving.step.kind}" at {slot.name} waits for {lacking}.'
        elif slot.joins:
            feed = slot.joins[0].feed
            yield f'"{feed.last.kind}" at {slot.name} waits for "{feed.join.kind}".'


def _parts(steps: list[Step]) -> Iterator[str]:
    for step in steps:
        for queue in (queue for queue in step.queues.values() if queue.parts):
            part = queue.parts[0]
            if lacking := lacking_carriers(queue):
                yield f'"{step.kind}" at {part.holder.name} waits for "{lacking[0]}", all of them in use.'
            elif part.entered >= 0:
                yield f'"{step.kind}" at {part.holder.name} waits for {_obstacle(steps, step)}.'


def _obstacle(steps: list[Step], step: Step) -> str:
    stage = step.stage
    for permit in step.permits:
        if isinstance(permit, MeasuredMate) and permit.credit <= 0:
            return f'"{permit.mate}" to be measured'
    destinations = " or ".join(stage.destinations)
    if isinstance(step.via, ProgrammedFleet) and any(place.has_room for place in step.places):
        return f"{step.via.name} to take it to {destinations}"
    if mate := stage.leader or (None if stage.places else stage.route.meeting.route):
        return f'"{mate.part}" to be ready for it at {destinations}'
    there = _contents(steps, stage.places[0])
    return f"{destinations}, which holds {there}" if there else destinations


def _contents(steps: list[Step], name: str) -> str:
    parts = (part for part in steps[0].flow.inside if part.holder.place and part.holder.name == name)
    return " and ".join(f'"{kind}"' for kind in dict.fromkeys(part.step.kind for part in parts))
