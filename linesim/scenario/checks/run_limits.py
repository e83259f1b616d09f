"""Lines that could never be run to their end: too large, short of power, or with no time passing."""

import datetime as dt
import math
from collections.abc import Iterator

from linesim.scenario import limits
from linesim.scenario.field_errors import FieldError, KeyPath
from linesim.scenario.model.routing import all_steps, carry_time, incoming, is_skipped, release_of
from linesim.scenario.model.scenario import ScenarioModel
from linesim.scenario.parsing.units import POWER, TIME, show
from linesim.scenario.schema.calendar import Calendar
from linesim.scenario.schema.equipment import Conveyor, Storage
from linesim.scenario.schema.routes import RouteStep

_THERMAL_MODEL_TIME = 1.0
"""Stands for a time that the thermal model will give, which is more than 0."""


def of_limits(draft: ScenarioModel, invalid: set[KeyPath]) -> Iterator[FieldError]:
    """The checks that can run even if a part of the scenario is invalid."""
    if (machines := sum(item.count for item in draft.equipment.values())) > limits.MACHINES:
        cause = f"the counts add up to {machines} machines."
        yield FieldError(("equipment",), cause, f"The limit is {limits.MACHINES}.")
    if draft.orders and draft.run.units:
        yield FieldError(
            ("run", "units"), "the order list says how many to make.", "Keep `units` or the orders."
        )
    if not invalid & {("run",), ("orders",)}:
        yield from _of_dates(draft)
    yield from _of_power(draft)


def of_line(scenario: ScenarioModel) -> Iterator[FieldError]:
    """The checks that need the whole scenario to be valid."""
    run = scenario.run
    span = (run.duration or 0) + (0 if run.warmup == "auto" else run.warmup)
    too_often = span / limits.EVENTS_OF_ONE_KIND
    for part, release in scenario.release.items():
        if release.every and release.every.mean / release.lot < too_often:
            yield _too_many(("release", part, "every"), "arrivals")
    for name, equipment in scenario.equipment.items():
        if min(equipment.times_between_stops, default=math.inf) < max(too_often, limits.SHORTEST_INTERVAL):
            yield _too_many(("equipment", name, "failures" if equipment.failures else "maintenance"), "stops")
    for product in scenario.flow.products:
        yield from _of_product(scenario, product, too_often)


def _too_many(path: KeyPath, events: str) -> FieldError:
    hint = f"Check the units of its times, or shorten the run. The limit is {limits.EVENTS_OF_ONE_KIND:.0e}."
    return FieldError(path, f"the run would have too many {events}.", hint.replace("e+0", "e"))


def _of_dates(draft: ScenarioModel) -> Iterator[FieldError]:
    calendars: dict[KeyPath, object] = {("calendar",): draft.calendar}
    calendars |= {("equipment", name, "calendar"): item.calendar for name, item in draft.equipment.items()}
    for path, calendar in calendars.items() if draft.run.start is None else ():
        if isinstance(calendar, Calendar) and any(isinstance(day, dt.date) for day in calendar.days_off):
            hint = "Add `run.start`, the Monday on which the clock starts, or give day numbers."
            yield FieldError((*path, "days_off"), "these are dates, but nothing dates the run.", hint)


def _of_power(draft: ScenarioModel) -> Iterator[FieldError]:
    """The power of idle equipment, conveyors and crews is always reserved; the rest take turns."""
    if (limit := draft.shop.power_limit) is None:
        return
    named = {name for step in all_steps(draft) for name in (*step.at, step.via, *step.operator)}
    used = {name: item for name, item in draft.equipment.items() if name in named}
    steady = ("conveyor", "crew")
    kept = sum(
        e.count * (max(e.power, e.idle_power) if e.type in steady else e.idle_power) for e in used.values()
    )
    if kept > limit:
        cause = f"idle equipment and conveyors alone draw {show(kept, POWER)}."
        yield FieldError(("shop", "power_limit"), cause, "Raise the limit.")
        return
    for name, equipment in used.items():
        needed = kept + equipment.power - (0 if equipment.type == "furnace" else equipment.idle_power)
        if equipment.type not in (*steady, "storage") and needed > limit * (1 + 1e-9):
            beside = f", {show(needed, POWER)} with what is always on" if needed > equipment.power else ""
            cause = f"it needs {show(equipment.power, POWER)}{beside}, but the limit is {show(limit, POWER)}."
            hint = f"Lower its power, or raise `shop.power_limit` to {show(needed, POWER)}."
            yield FieldError(("equipment", name, "power"), cause, hint)


def _of_product(scenario: ScenarioModel, product: str, too_often: float) -> Iterator[FieldError]:
    release, route = release_of(scenario, product), scenario.routes[product]
    if release.every or (scenario.orders and all(order.product != product for order in scenario.orders)):
        return
    times = [_minimum_time(scenario, product, index) for index in range(len(route))]
    if not any(times):
        cause = f'no time passes on this route, so every "{product}" would be made in the same instant.'
        yield FieldError(
            ("routes", product), cause, "Give a step a `time`, or release the part with `every`."
        )
        return
    if scenario.run.units or scenario.orders:
        return
    paces = [time / _places(scenario, step) for step, time in zip(route, times, strict=True)]
    if release.wip_limit:
        pace = max(*paces, sum(times) / release.wip_limit)
    else:
        # The supply flows as fast as the steps before the first storage with no limit let it.
        start = _supply(scenario, route, times)
        end = next(
            n for n in range(start + 1, len(route)) if n == len(route) - 1 or _is_endless(scenario, route[n])
        )
        if not (pace := max(*paces[: end + 1], _carrying(scenario, route[end - 1], route[end]))):
            cause = f'an endless supply of "{product}" would pour into {route[end].at[0]} in one instant.'
            hint = "Give that storage a `capacity`, or release the part with `every` or `wip_limit`."
            yield FieldError(("routes", product, end), cause, hint)
            return
    if pace < too_often:
        yield _too_many(("routes", product), f"units, one each {show(pace, TIME)}")


def _supply(scenario: ScenarioModel, route: list[RouteStep], times: list[float]) -> int:
    """The index of the supply. An endless storage acts as the supply if only skipped steps precede it."""
    supply = 0
    for index in range(1, len(route) - 1):
        if is_skipped(scenario, route[index]):
            continue
        if index == supply + 1 or times[index] or not _is_endless(scenario, route[index]):
            break
        supply = index
    return supply


def _is_endless(scenario: ScenarioModel, step: RouteStep) -> bool:
    return math.isinf(_places(scenario, step))


def _places(scenario: ScenarioModel, step: RouteStep) -> float:
    """How many parts can be at this step at once."""
    places = 0.0
    for equipment in (scenario.equipment[name] for name in step.at):
        if isinstance(equipment, Storage):
            places += math.inf if equipment.capacity is None else equipment.count * max(equipment.capacity, 1)
        else:
            places += equipment.count * (
                equipment.places if isinstance(equipment, Conveyor) else equipment.at_once
            )
    return places


def _carrying(scenario: ScenarioModel, before: RouteStep, step: RouteStep) -> float:
    return carry_time(scenario, step, before.at[0], step.at[0])


def _minimum_time(scenario: ScenarioModel, part: str, index: int) -> float:
    """The time that a step takes, with its move and the making of its components; 0 only if it is 0."""
    route = scenario.routes[part]
    step = route[index]
    if is_skipped(scenario, step):
        return 0.0
    time = _carrying(scenario, route[index - 1], step) if index else 0.0
    time += sum(work.mean for work in (step.time, step.grip) if work)
    equipment = scenario.equipment[step.at[0]]
    if isinstance(equipment, Conveyor):
        time += equipment.length / equipment.speed
    elif equipment.type in ("heater", "furnace", "cooler") and not step.time:
        time += _THERMAL_MODEL_TIME
    for joint in step.join:
        component = incoming(scenario, part, index, joint)
        arrivals = release_of(scenario, component).every
        time += arrivals.mean if arrivals else 0.0
        time += sum(_minimum_time(scenario, component, n) for n in range(len(scenario.routes[component])))
    return time
