"""How the parts of each joint meet: which is heated for it and where, and which takes the stand first."""

from collections.abc import Mapping

from linesim.engine.plan.route import Route, Stage
from linesim.joining.recipe import Recipe, Thermal
from linesim.scenario import Scenario, routing
from linesim.scenario.schema.equipment import Transporter
from linesim.scenario.schema.routes import Step


def arrange_meetings(scenario: Scenario, recipes: Mapping[str, Recipe], root: Route) -> None:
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
        if heats and not stage.feeds and not (stage.frees and hot and stage.always_stays):
            stage.thermal = hot = True
            _serve_next_joint(stage)
        hot = hot and not (stage.feeds or stage.frees)


def _serve_next_joint(stage: Stage) -> None:
    route = stage.route
    for later in route.stages[stage.index :]:
        if later.feeds or later.frees:
            stage.serves = tuple(branch.joint for branch in later.feeds + later.frees)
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
        no_work = {"time": None, "operator": None}
        if arrival is join:
            step = join.step
            move = Step.model_construct(at=step.at, via=step.via, carry=step.carry, name=step.name)
            heating = Stage(join.route, move, join.written, join.places)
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
    feed.stages[-1].places = join.places
    return feed.stages[-1]


def _leader(scenario: Scenario, join: Stage) -> Route | None:
    """As a rule the base part takes the stand and its components come to it."""
    if set(join.previous.places) & set(join.places):
        return None
    for feed in join.feeds:
        if set(feed.stages[-2].places) & set(join.places):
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
