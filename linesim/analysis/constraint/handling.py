"""The mean times that moves and walks take, and for which they keep a place from working."""

import math
from collections import defaultdict
from collections.abc import Mapping
from statistics import fmean

from linesim.engine.plan.estimates import StageTimes
from linesim.engine.plan.route import Stage
from linesim.scenario import Scenario
from linesim.scenario.model.routing import all_steps
from linesim.scenario.schema.equipment import Conveyor, Crew, Equipment, Storage, Transporter


def move_time(stage: Stage) -> float:
    """The loaded and the empty run, for a part that comes here."""
    return stage.planned_move / stage.visits


def loading_times(scenario: Scenario, stage: Stage, times: Mapping[Stage, StageTimes]) -> dict[str, float]:
    """By alternative. A place is reserved before a transporter is called, and is of no use until it comes."""

    def wait_for(move: Stage) -> float:
        # With a program, the transporter may run empty before the place is free.
        has_program = move.step.via and getattr(scenario.equipment[move.step.via], "program", None)
        return times[move].loaded if has_program else move_time(move)

    by_transporter: defaultdict[str, list[float]] = defaultdict(list)
    for last in (feed.stages[-1] for feed in stage.feeds):
        if last.step.via and not last.places:
            by_transporter[last.step.via].append(wait_for(last))
    components = (
        max(*waits, sum(waits) / scenario.equipment[via].count) for via, waits in by_transporter.items()
    )
    if (swap := swap_time(scenario, stage)) is not None:
        return dict.fromkeys(times[stage].at, swap + max(components, default=0.0))
    seconds, leaving, via = wait_for(stage) + max(components, default=0.0), _leaving(stage), stage.step.via
    # A lone transporter must put the last part down before it can fetch the next.
    is_lone = via and not stage.always_stays and scenario.equipment[via].count == 1
    clearing = times[leaving].loaded if is_lone and leaving and leaving.step.via == via else 0.0
    return {name: _per_place(scenario.equipment[name], seconds, clearing) for name in times[stage].at}


def _per_place(equipment: Equipment, seconds: float, clearing: float) -> float:
    if isinstance(equipment, Conveyor | Storage):
        return 0.0  # Other parts ride or rest meanwhile.
    return seconds + clearing


def _leaving(stage: Stage) -> Stage | None:
    """The next stage that is at another place."""
    return next((later for later in stage.route.stages[stage.index + 1 :] if not later.always_stays), None)


def swap_time(scenario: Scenario, stage: Stage) -> float | None:
    """The time of the exchange, if a dual gripper brings parts here and takes them away."""
    robot, leaving = scenario.equipment.get(stage.step.via or ""), _leaving(stage)
    if not (isinstance(robot, Transporter) and robot.grippers > 1 and leaving and stage.places):
        return None
    place = scenario.equipment[stage.places[0]]
    is_machine = not isinstance(place, Conveyor | Storage) and place.at_once == 1
    if stage.hot or stage.leader or leaving.step.via != stage.step.via or not is_machine:
        return None
    return robot.swap.mean if robot.swap else 0.0


def mean_walk(scenario: Scenario, crew: str, place: str) -> float:
    """From the crew's other machines to this one; 0 if it has a person for each machine."""
    people, equipment = scenario.equipment[crew], scenario.equipment
    assert isinstance(people, Crew)
    served = list(
        dict.fromkeys(at for step in all_steps(scenario) if crew in step.operator for at in step.at)
    )
    if not people.walks or sum(equipment[name].count for name in served) <= people.count:
        return 0.0
    if people.walk:
        return people.walk.mean
    origins = (
        [people.round[people.round.index(place) - 1]] if place in people.round else set(served) - {place}
    )
    ends = [(equipment[origin].position, equipment[place].position) for origin in sorted(origins)]
    ways = [math.dist(start, end) / (people.speed or 1.0) for start, end in ends if start and end]
    return fmean(ways) if ways else 0.0
