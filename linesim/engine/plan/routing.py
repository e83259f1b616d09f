"""From a scenario's route cards to the tree of stages of one product."""

from collections.abc import Mapping
from dataclasses import replace
from itertools import takewhile
from typing import Literal

from linesim.engine.plan.route import Route, Stage
from linesim.errors import InputError
from linesim.joining.recipe import Recipe, Thermal
from linesim.joining.thermal.air import LocalAir, local_air
from linesim.joining.thermal.joint_parts import surface_ratio
from linesim.scenario import Scenario
from linesim.scenario.model import routing
from linesim.scenario.model.staffing import most_on_duty
from linesim.scenario.schema.equipment import Storage, Transporter
from linesim.scenario.schema.routes import RouteStep


def build_route(scenario: Scenario, recipes: Mapping[str, Recipe], product: str) -> Route:
    root = _branch(scenario, Route(product, "product"))
    for number, route in enumerate(root.tree()):
        route.number = number
        route.stages = _without_idle_steps(scenario, route)
        route.renumber()
        _keep_staffed_places(scenario, route)
    _arrange_meetings(scenario, recipes, root)
    _await_measurements(scenario, root)
    _give_air(scenario, root)
    return root


def _branch(scenario: Scenario, route: Route) -> Route:
    for index, step in enumerate(scenario.routes[route.part]):
        stage = Stage(route, step, index, tuple(step.at), shares=step.shares)
        route.stages.append(stage)
        for side_step in step.beside:
            places, shares = tuple(side_step.at), side_step.shares
            route.stages.append(Stage(route, side_step, index, places, is_beside=True, shares=shares))
        for joint in step.join:
            part = routing.incoming(scenario, route.part, index, joint)
            side = _side(scenario, joint, routing.assembly(scenario, part, -1))
            stage.feeds += _copies(scenario, Route(part, "component", joint, side, stage))
        for joint in step.split:
            part = routing.freed(scenario, route.part, index, joint)
            side = _side(scenario, joint, routing.assembly(scenario, part, 0))
            stage.frees += _copies(scenario, Route(part, "freed", joint, side, stage))
    if any(step.take for step in scenario.routes[route.part]):
        for stage in route.stages:
            stage.carriers = routing.carriers_at(scenario.routes[route.part], stage.written)
    if route.role == "component":
        route.stages[-1].places, route.stages[-1].shares = (), {}
    elif route.role == "freed":
        route.stages[0].places, route.stages[0].shares = route.meeting.places, {}
    return route


def _copies(scenario: Scenario, route: Route) -> list[Route]:
    copies = range(scenario.joints[route.joint].quantity)
    return [_branch(scenario, replace(route, stages=[], copy=copy)) for copy in copies]


def _give_air(scenario: Scenario, root: Route) -> None:
    places = [name for name, equipment in scenario.equipment.items() if equipment.air]

    def airs(route: Route, index: int) -> dict[str, LocalAir]:
        ratio = surface_ratio(scenario, routing.assembly(scenario, route.part, index))
        return {name: local_air(scenario, name, ratio) for name in places} if ratio else {}

    for stage in root.all_stages() if places else ():
        stage.airs = airs(stage.route, stage.written)
        stage.airs_after = airs(stage.route, stage.written + 1) if stage.feeds else stage.airs


def _side(scenario: Scenario, joint: str, parts: list[str]) -> str:
    return "outer" if scenario.joints[joint].outer in parts else "inner"


def _without_idle_steps(scenario: Scenario, route: Route) -> list[Stage]:
    """Leave out the steps that no strategy needs, and the storages in which no part ever stays."""
    first, *middle, last = route.stages
    idle = {stage.written for stage in middle if not _is_needed(scenario, stage)}
    needed = [stage for stage in middle if stage.written not in idle]
    kept = [first]
    for stage, following in zip(needed, [*needed[1:], last], strict=False):
        capacity = _plain_capacity(scenario, stage)
        if capacity == 0 and not (following.is_optional or (stage.step.via and following.step.via)):
            following.passes = stage.passes + stage.places
            if stage.step.via:
                move = {"via": stage.step.via, "carry": stage.step.carry}
                following.step = following.step.model_copy(update=move)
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
    has_work = step.time or step.scrap or step.rework or step.cool_to is not None or storage.initial
    return -1 if has_work or stage.is_optional or step.take or step.free else storage.capacity


def _is_needed(scenario: Scenario, stage: Stage) -> bool:
    is_optional = stage.step.measure or stage.step.grind
    return not is_optional or any(_joints_to(work, scenario, stage) for work in ("measure", "grind"))


def _joints_to(work: Literal["measure", "grind"], scenario: Scenario, stage: Stage) -> list[str]:
    """One route card may serve two bearings; a step for the one's joint is nothing to the other."""
    route, joints = stage.route, getattr(stage.step, work)
    twins = {other.joint for other in route.root.tree() if other.part == route.part} - {route.joint}
    return [joint for joint in joints if joint not in twins and scenario.joints[joint].needs(work)]


def _await_measurements(scenario: Scenario, root: Route) -> None:
    """Nothing is heated, cooled or ground to suit a mate that has not been measured yet."""
    stages = root.all_stages()
    for stage in stages:
        for joint in _joints_to("measure", scenario, stage):
            parts = routing.assembly(scenario, stage.route.part, stage.written)
            settings = scenario.joints[joint]
            sides = (("outer", settings.outer), ("inner", settings.inner))
            stage.measures += [(joint, side) for side, part in sides if part in parts]
    gauges = [stage for stage in stages if stage.measures]
    for stage in stages:
        suited = [] if stage.opens else [j for j in stage.serves if scenario.joints[j].strategy != "fitting"]
        suited += _joints_to("grind", scenario, stage)
        of_mates = [gauge for gauge in gauges if _are_mates(gauge.route, stage.route)]
        stage.needs = [gauge for gauge in of_mates if any(joint in suited for joint, _ in gauge.measures)]
    for route in root.tree():
        if route.role == "component" and scenario.joints[route.joint].strategy == "selective":
            _place_sorting(route, gauges)


def _place_sorting(component: Route, gauges: list[Stage]) -> None:
    """A surplus part leaves at its gauge. With none, it leaves just before it would be heated or joined."""
    joint, meeting = component.joint, component.meeting
    other = "inner" if component.side == "outer" else "outer"
    for side, way in (
        (component.side, component.stages[:-1]),
        (other, meeting.route.stages[: meeting.index]),
    ):
        before = [
            stage for stage in takewhile(lambda stage: joint not in stage.serves, way) if not stage.is_beside
        ]
        for stage in [gauge for gauge in gauges if (joint, side) in gauge.measures] or before[-1:]:
            stage.sorts = list(dict.fromkeys([*stage.sorts, (joint, side)]))


def _are_mates(one: Route, other: Route) -> bool:
    """Not if they belong to different copies of a joint that has a `quantity`."""
    copies, their_copies = _copies_on_way(one), _copies_on_way(other)
    return one is not other and all(their_copies.get(seat, copy) == copy for seat, copy in copies.items())


def _copies_on_way(route: Route) -> dict[tuple[Stage, str], int]:
    if route.parent is None:
        return {}
    return {(route.parent, route.joint): route.copy, **_copies_on_way(route.parent.route)}


def off_line_warnings(scenario: Scenario, root: Route) -> list[str]:
    """Where a strategy needs measuring or grinding that no step does."""
    stages = root.all_stages()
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


def _arrange_meetings(scenario: Scenario, recipes: Mapping[str, Recipe], root: Route) -> None:
    """How the parts of each joint meet: which is heated for it and where, and which takes the stand first."""
    for route in root.tree():
        _mark_heating(scenario, route)
    for stage in [stage for stage in root.all_stages() if stage.feeds]:
        if not _heat_in_place(recipes, stage) and (leader := _leader(scenario, stage)):
            _lead(stage, leader)


def _mark_heating(scenario: Scenario, route: Route) -> None:
    hot = False
    for stage in route.stages[1:]:
        stage.hot = hot
        heats = any(isinstance(scenario.equipment[name], Thermal) for name in stage.places)
        if stage.is_beside:
            stage.thermal = heats
        elif heats and not stage.feeds and not (stage.frees and hot and stage.always_stays):
            stage.thermal = hot = True
            _serve_next_joint(stage)
        hot = hot and not (stage.feeds or stage.frees)


def _serve_next_joint(stage: Stage) -> None:
    route = stage.route
    for later in route.stages[stage.index :]:
        if later.feeds or later.frees:
            stage.serves = tuple(dict.fromkeys(branch.joint for branch in later.feeds + later.frees))
            stage.opens = bool(later.frees)
            return
    stage.serves = (route.joint,) if route.role == "component" else ()


def _heat_in_place(recipes: Mapping[str, Recipe], join: Stage) -> bool:
    """A join inside a heater first heats the outer part there, unless that came hot. Says whether it does."""
    for feed in join.feeds:
        treatments = recipes[feed.joint].treatments if feed.joint in recipes else {}
        arrival = feed.stages[-1] if feed.side == "outer" else join
        if join.places[0] not in treatments or arrival.hot:
            continue
        work = {key: getattr(join.step, key) for key in ("time", "operator", "operators")}
        no_work: dict[str, object] = {"time": None, "operator": []}
        if arrival is join:
            step = join.step
            move = RouteStep.model_construct(at=step.at, via=step.via, carry=step.carry, name=step.name)
            heating = Stage(join.route, move, join.written, join.places, shares=join.shares)
            join.shares, heating.carriers = {}, join.carriers
            join.route.stages.insert(join.index, heating)
            join.route.renumber()
            join.hot = True
        else:
            heating = _lead(join, feed)
        heating.step, join.step = heating.step.model_copy(update=work), join.step.model_copy(update=no_work)
        heating.thermal, heating.serves = True, (feed.joint,)
        return True
    return False


def _lead(join: Stage, feed: Route) -> Stage:
    join.leader = feed
    feed.stages[-1].places, feed.stages[-1].shares, join.shares = join.places, join.shares, {}
    return feed.stages[-1]


def _leader(scenario: Scenario, join: Stage) -> Route | None:
    """As a rule the base part takes the stand and its components come to it."""
    if set(join.origins) & set(join.places):
        return None
    for feed in join.feeds:
        if set(feed.stages[-1].origins) & set(join.places):
            return feed  # It is there already, from its own last step.
    cold = [feed for feed in join.feeds if not feed.stages[-1].hot]
    if join.hot:
        return next(iter(cold), None)
    return next((feed for feed in cold if _program_brings_first(scenario, join, feed)), None)


def _program_brings_first(scenario: Scenario, join: Stage, feed: Route) -> bool:
    """Whether a program puts this component on the stand after one base part leaves and before the next."""
    transporter = scenario.equipment.get(join.step.via or "")
    if not isinstance(transporter, Transporter) or not transporter.program:
        return False
    program = transporter.program

    def position(stage: Stage) -> int | None:
        part, places = stage.route.part, stage.destinations
        moves = (k for k, move in enumerate(program) if move.part == part and move.to in places)
        return next(moves, None) if stage.step.via == join.step.via else None

    base, component = position(join), position(feed.stages[-1])
    if base is None or component is None:
        return False
    leaving = next(stage for stage in join.route.stages[join.index + 1 :] if not stage.always_stays)
    cleared = position(leaving) or 0
    return (component - cleared) % len(program) < (base - cleared) % len(program)


def programmed_turns(scenario: Scenario, products: list[Route]) -> list[Route]:
    """The order in which one program takes all these products from their storages; empty if none does."""
    firsts = {route.part: route.stages[1] for route in products}
    carriers = {stage.step.via for stage in firsts.values()}
    transporter = scenario.equipment.get(carriers.pop() or "") if len(carriers) == 1 else None
    in_lots = any(routing.release_of(scenario, part).lot > 1 for part in firsts)
    if in_lots or not isinstance(transporter, Transporter):
        return []
    carried = (stage for route in products for stage in route.stages[2:] if stage.step.via)
    if any(stage.places == firsts[stage.route.part].places for stage in carried):
        return []  # A return to the first place could not be told from a start.
    starts = (move for move in transporter.program or () if move.part in firsts)
    turns = [firsts[move.part].route for move in starts if move.to in firsts[move.part].places]
    return turns if set(turns) == set(products) else []


def _keep_staffed_places(scenario: Scenario, route: Route) -> None:
    """Leave out the alternatives that are never on duty with the operator. Raises InputError if all are."""
    for stage in route.stages:
        if not (crews := stage.step.operator):
            continue
        listed, heads = stage.places, stage.step.operators
        staffed = tuple(name for name in listed if most_on_duty(scenario, crews, name) >= heads)
        if not staffed:
            places = " or ".join(f'"{name}"' for name in listed)
            who = " or ".join(f'"{name}"' for name in crews)
            who = f"{heads} people of {who} are" if heads > 1 else f"{who} is"
            cause = f"{who} never on duty at the same time as {places}, so this step can never be done."
            hint = "Change a `calendar` so that their shifts overlap, or name another crew."
            raise InputError(scenario.problem(("routes", route.part, stage.written, "operator"), cause, hint))
        # A part stays on one machine for steps in a row, so the choice is made at the first of them.
        for earlier in route.stages[stage.index :: -1]:
            if earlier.places != listed:
                break
            earlier.places = staffed
        for freed in stage.frees:
            freed.stages[0].places = staffed
