"""Who waits for whom, in words, when a cell stands still for good."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING

from linesim.engine.job import Job
from linesim.engine.leg import Leg
from linesim.engine.program import Programmed
from linesim.engine.station import Station

if TYPE_CHECKING:
    from linesim.engine.standstill import Standstill

_MOST_LINES = 20


def explain_deadlock(standstill: Standstill) -> str:
    waits = list(dict.fromkeys([*_programs(standstill), *_stands(standstill), *_parts(standstill)]))
    more = [f"and {len(waits) - _MOST_LINES} more."] if len(waits) > _MOST_LINES else []
    if standstill.programs:
        names = " or ".join(program.name for program in standstill.programs)
        mend = f"Change the order of moves in the program of {names}, or remove it to put {names} on call."
    else:
        mend = (
            "Raise a `wip_limit` or a `count`, or put a storage between the places that wait for each other."
        )
    head = f"Deadlock after {standstill.line.clock.now:.6g} s. Nothing can move:"
    return "\n".join([head, *(f"  {wait}" for wait in [*waits[:_MOST_LINES], *more]), mend])


def _programs(standstill: Standstill) -> Iterator[str]:
    for program in standstill.programs:
        if move := program.awaited:
            number, wanted = program.moves.index(move), move.settings
            there = _contents(standstill, wanted.to)
            but = f", which holds {there}" if there else ""
            errand = f'take "{wanted.part}" to {wanted.to}'
            yield f"{program.name} waits at move {number + 1} of {len(program.moves)} to {errand}{but}."
        else:
            yield f"{program.name} has no move in its program that any part is ready for."


def _stands(standstill: Standstill) -> Iterator[str]:
    for station in (each for each in standstill.equipment if isinstance(each, Station)):
        for assembly in (slot.assembly for slot in station.slots if slot.assembly):
            lacking = " and ".join(f'"{feed.route.part}"' for feed in assembly.lacking)
            yield f'"{assembly.host.part}" at {station.name} waits for {lacking}.'
    for job in (job for leg in standstill.legs for feed in leg.feeds for job in feed.parked):
        yield f'"{job.part}" at {job.holder.name} waits for "{job.leg.stage.route.meeting.route.part}".'


def _parts(standstill: Standstill) -> Iterator[str]:
    for lane in standstill.dispatcher.lanes:
        if lane.jobs and lane.jobs[0].entered is not None:
            job = lane.jobs[0]
            yield f'"{job.part}" at {job.holder.name} waits for {_obstacle(standstill, job, lane.leg)}.'


def _obstacle(standstill: Standstill, job: Job, leg: Leg) -> str:
    if any(gate.credit <= 0 for gate in leg.gates):
        return f'"{leg.stage.needs[0].route.part}" to be measured'
    destinations = " or ".join(leg.stage.destinations)
    has_room = any(place.open for place in leg.places) if leg.places else bool(leg.feed and leg.feed.sockets)
    if isinstance(leg.carrier, Programmed) and has_room:
        return f"{leg.carrier.name} to take it to {destinations}"
    if mate := leg.stage.leader or (not leg.places and leg.stage.route.meeting.route):
        return f'"{mate.part}" to be ready for it at {destinations}'
    there = _contents(standstill, leg.stage.places[0])
    return f"{destinations}, which holds {there}" if there else destinations


def _contents(standstill: Standstill, name: str) -> str:
    parts = (
        job.part
        for leg in standstill.legs
        for job in leg.jobs
        if job.holder.place and job.holder.name == name
    )
    return " and ".join(f'"{part}"' for part in dict.fromkeys(parts))
