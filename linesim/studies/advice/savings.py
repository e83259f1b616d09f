"""Equipment that a line may do without."""

import math
from collections.abc import Iterator
from itertools import combinations

from linesim.analysis.constraint.limit import Changes, Remedy
from linesim.analysis.results.result import RunResult
from linesim.formatting import percent
from linesim.scenario import Scenario
from linesim.scenario.model.routing import all_steps

_ROUNDING = 0.01
_CARRIER_RESERVE = 1.5
"""Carriers also wait in queues, so a line needs more than it would if none ever waited."""


def savings(result: RunResult) -> Iterator[Remedy]:
    """The likeliest first. Only a trial shows whether the line makes as much without it."""
    used = {each.name: each.capacity_used or 0.0 for each in result.constraints if each.kind != "supply"}
    yield from _stands_merged(result)
    yield from _one_fewer(result.scenario, used)
    yield from _alternatives_dropped(result.scenario, used)


def _stands_merged(result: RunResult) -> Iterator[Remedy]:
    scenario = result.scenario
    loads = {name: each.load_factor.mean or 0 for name, each in result.equipment.items()}
    stands = [name for name in loads if scenario.equipment[name].type == "stand" and loads[name]]
    single = sorted((name for name in stands if scenario.equipment[name].count == 1), key=loads.__getitem__)
    for pair in combinations(single, 2):
        if (total := sum(loads[name] for name in pair)) < 1:
            kept, dropped = sorted(pair, key=stands.index)
            reason = (
                f'The loads of "{kept}" and "{dropped}" sum to {percent(total)}, so one stand may be enough.'
            )
            yield Remedy(
                "remove", f'"{kept}" doing the work of both', _merged(scenario, kept, dropped), reason
            )
            return


def _one_fewer(scenario: Scenario, used: dict[str, float]) -> Iterator[Remedy]:
    """Time spent blocked is no use of a machine, so one that is always loaded may still be spare."""
    for name in sorted(used.keys() & scenario.equipment.keys(), key=lambda name: (used[name], name)):
        count = scenario.equipment[name].count
        kind, fewer = scenario.equipment[name].type, count - 1
        if kind == "carrier":
            fewer = math.ceil(_CARRIER_RESERVE * used[name] * count)
        if kind != "storage" and 0 < fewer < count and _is_spare(used[name] * count, count):
            reason = f'The {count} of "{name}" are used {percent(used[name])}, so fewer may be enough.'
            yield Remedy("remove", f"only {fewer}", {f"equipment.{name}.count": fewer}, reason)


def _alternatives_dropped(scenario: Scenario, used: dict[str, float]) -> Iterator[Remedy]:
    choices = (step.at for step in all_steps(scenario) if len(step.at) > 1 and not step.shares)
    for names in dict.fromkeys(map(tuple, choices)):
        if any(
            scenario.equipment[name].count > 1 or scenario.equipment[name].type == "storage" for name in names
        ):
            continue
        least = min(reversed(names), key=lambda name: round(used.get(name, 0.0), 2))
        is_needed = any(step.at == [least] for step in all_steps(scenario))
        if not is_needed and _is_spare(sum(used.get(name, 0.0) for name in names), len(names)):
            reason = f'The alternatives to "{least}" have time for its work.'
            yield Remedy("remove", f'"{least}" removed', _without(scenario, least), reason)


def _is_spare(machines_used: float, count: int) -> bool:
    return machines_used <= count - 1 + _ROUNDING


def _without(scenario: Scenario, dropped: str) -> Changes:
    settings: Changes = {f"equipment.{dropped}": None}
    for part, route in scenario.routes.items():
        for index, step in enumerate(route):
            if dropped in step.at:
                settings[f"routes.{part}.{index}.at"] = [name for name in step.at if name != dropped]
    return settings


def _merged(scenario: Scenario, kept: str, dropped: str) -> Changes:
    """The settings that move the work of one stand to another, and drop the moves between the two."""
    settings: Changes = {f"equipment.{dropped}": None}
    staying = set()
    for part, route in scenario.routes.items():
        places = [
            list(dict.fromkeys(kept if name == dropped else name for name in step.at)) for step in route
        ]
        for index, step in enumerate(route):
            key = f"routes.{part}.{index}"
            if dropped in step.at:
                settings[f"{key}.at"] = places[index] if len(places[index]) > 1 else kept
            if index and places[index] == places[index - 1] == [kept]:
                settings |= {f"{key}.{name}": None for name in step.given("via", "carry")}
                staying.add((part, *step.at))
    for name, equipment in scenario.equipment.items():
        if equipment.type == "transporter" and equipment.program:
            moves = zip(equipment.program, scenario.document["equipment"][name]["program"], strict=True)
            settings[f"equipment.{name}.program"] = [
                {
                    key: kept if key in ("from", "to") and value == dropped else value
                    for key, value in typed.items()
                }
                for move, typed in moves
                if (move.part, move.to) not in staying
            ]
    return settings
