"""From a scenario's route cards to the tree of stages of one product."""

from collections.abc import Mapping

from linesim.engine.plan.meetings import arrange_meetings
from linesim.engine.plan.route import Route, Stage
from linesim.engine.plan.staffing import keep_staffed_places
from linesim.joining.recipe import Recipe
from linesim.scenario import Scenario
from linesim.scenario.model import routing
from linesim.scenario.schema.equipment import Storage


def build_route(scenario: Scenario, recipes: Mapping[str, Recipe], product: str) -> Route:
    root = _branch(scenario, Route(product, "product"))
    for number, route in enumerate(root.tree()):
        route.number = number
        route.stages = _without_idle_steps(scenario, route)
        route.renumber()
        keep_staffed_places(scenario, route)
    arrange_meetings(scenario, recipes, root)
    _await_measurements(scenario, root)
    return root


def _branch(scenario: Scenario, route: Route) -> Route:
    for index, step in enumerate(scenario.routes[route.part]):
        stage = Stage(route, step, index, tuple(step.at))
        route.stages.append(stage)
        for joint in step.join:
            part = routing.incoming(scenario, route.part, index, joint)
            side = _side(scenario, joint, routing.assembly(scenario, part, -1))
            stage.feeds.append(_branch(scenario, Route(part, "component", joint, side, stage)))
        for joint in step.split:
            part = routing.freed(scenario, route.part, index, joint)
            side = _side(scenario, joint, routing.assembly(scenario, part, 0))
            stage.frees.append(_branch(scenario, Route(part, "freed", joint, side, stage)))
    if route.role == "component":
        route.stages[-1].places = ()
    elif route.role == "freed":
        route.stages[0].places = route.meeting.places
    return route


def _side(scenario: Scenario, joint: str, parts: list[str]) -> str:
    return "outer" if scenario.joints[joint].outer in parts else "inner"


def _without_idle_steps(scenario: Scenario, route: Route) -> list[Stage]:
    """Leave out the steps that no strategy needs, and the storages in which no part ever stays."""
    first, *middle, last = route.stages
    needed = [stage for stage in middle if not _is_passed_over(scenario, stage)]
    kept = [first]
    for stage, following in zip(needed, [*needed[1:], last], strict=False):
        capacity = _plain_capacity(scenario, stage)
        if capacity == 0 and not (stage.step.via and following.step.via):
            _pass_through(stage, following)
        elif capacity is None and len(kept) == 1 and not stage.step.via and _is_endless(scenario, route):
            first.places = stage.places  # An endless supply would fill it at once, so it is the supply.
        else:
            kept.append(stage)
    return [*kept, last]


def _is_endless(scenario: Scenario, route: Route) -> bool:
    release = scenario.release.get(route.part)
    paced = release is not None and (release.every or release.wip_limit)
    return route.role == "product" and not (paced or scenario.orders or scenario.run.units)


def _plain_capacity(scenario: Scenario, stage: Stage) -> int | None:
    """The capacity of a storage at which nothing is done and nothing goes wrong; -1 for any other stage."""
    step, storage = stage.step, scenario.equipment[stage.places[0]]
    if not isinstance(storage, Storage) or len(stage.places) > 1 or storage.stops or storage.calendar:
        return -1
    return -1 if step.time or step.scrap or step.rework or step.cool_to is not None else storage.capacity


def _pass_through(storage: Stage, following: Stage) -> None:
    following.passes = storage.passes + storage.places
    if storage.step.via:
        move = {"via": storage.step.via, "carry": storage.step.carry}
        following.step = following.step.model_copy(update=move)


def _is_passed_over(scenario: Scenario, stage: Stage) -> bool:
    step = stage.step
    return bool(step.measure or step.grind) and not (_measured(scenario, stage) or _ground(scenario, stage))


def _measured(scenario: Scenario, stage: Stage) -> list[str]:
    return [joint for joint in _own(stage, stage.step.measure) if scenario.joints[joint].needs("measure")]


def _ground(scenario: Scenario, stage: Stage) -> list[str]:
    return [joint for joint in _own(stage, stage.step.grind) if scenario.joints[joint].needs("grind")]


def _own(stage: Stage, joints: list[str]) -> list[str]:
    """One route card may serve two bearings; a step for the one's joint is nothing to the other."""
    route = stage.route
    twins = {other.joint for other in route.root.tree() if other.part == route.part} - {route.joint}
    return [joint for joint in joints if joint not in twins]


def _await_measurements(scenario: Scenario, root: Route) -> None:
    """Nothing is heated, cooled or ground to suit a mate that has not been measured yet."""
    stages = list(root.all_stages())
    for stage in stages:
        parts = routing.assembly(scenario, stage.route.part, stage.written) if stage.step.measure else []
        for joint in _measured(scenario, stage):
            settings = scenario.joints[joint]
            sides = (("outer", settings.outer), ("inner", settings.inner))
            stage.measures += [(joint, side) for side, part in sides if part in parts]
    gauges = [stage for stage in stages if stage.measures]
    for stage in stages:
        suited = [] if stage.opens else [j for j in stage.serves if scenario.joints[j].strategy != "fitting"]
        suited += _ground(scenario, stage)
        stage.needs = [
            gauge
            for gauge in gauges
            if gauge.route is not stage.route and any(joint in suited for joint, _ in gauge.measures)
        ]


def off_line_warnings(scenario: Scenario, root: Route) -> list[str]:
    """Where a strategy needs measuring or grinding that no step does."""
    stages = list(root.all_stages())
    measured = {measure for stage in stages for measure in stage.measures}
    ground = {joint for stage in stages for joint in stage.step.grind}
    warnings = []
    for joint in (route.joint for route in root.tree() if route.role == "component"):
        settings = scenario.joints[joint]
        sides = {"n_max": (), "fitting": ("outer",)}.get(settings.strategy, ("outer", "inner"))
        lacking = [f'measures "{getattr(settings, side)}"' for side in sides if (joint, side) not in measured]
        if settings.strategy == "fitting" and joint not in ground:
            lacking.append(f'grinds "{settings.inner}"')
        if lacking and settings.has_physics:
            warnings.append(
                f'Joint "{joint}": no step {" or ".join(lacking)}, which {settings.strategy} needs. '
                "That counts as done off the line, taking none of the line's time."
            )
    return warnings
