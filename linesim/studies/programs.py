"""Searching a transporter's order of moves.

Most orders jam at once, and those that run lie close together. So the search spreads from an order that
runs, by putting one move in another place, and tries each new order on a short run.
"""

import heapq
from collections.abc import Iterator
from itertools import pairwise

from linesim.engine import plan_line, run_line
from linesim.errors import InputError, Problem
from linesim.scenario import Scenario
from linesim.scenario.faults import suggestion
from linesim.scenario.routing import products
from linesim.studies.goal import Goal
from linesim.studies.racing import entrant
from linesim.studies.runner import Runner, Variant

ORDERS_TRIED = 3000
FINALISTS = 8

_SCREENING_UNITS = 30
_SCREENING_UNITS_WITH_CHANCE = 100

Order = tuple[int, ...]
"""Moves by their place in the list of different moves."""


def best_orders(
    scenario: Scenario, transporter: str, goal: Goal, runner: Runner, most: int
) -> tuple[list[list[dict[str, object]]], int]:
    """The few programs that did best on a short run, and how many were tried, which is `most` at most."""
    _check_transporter(scenario, transporter)
    search = _Search(_shortened(scenario, transporter), f"equipment.{transporter}.program", goal, runner)
    if own := scenario.document["equipment"][transporter].get("program"):
        search.screen([search.order_of(own)])
    if not search.ranking:
        search.screen([search.order_of(_one_of_each(scenario, transporter))])
    while search.frontier and len(search.tried) < most:
        _, order = heapq.heappop(search.frontier)
        untried = [each for each in dict.fromkeys(_neighbours(order)) if each not in search.tried]
        search.screen(untried[: most - len(search.tried)])
    if not search.ranking:
        cause = f"no order of moves was found to start from. {search.last_reason}"
        mend = "Give the transporter a program that runs, and the search will improve on it."
        raise InputError(scenario.problem(("equipment", transporter), cause, mend))
    finalists = [order for _, order in sorted(search.ranking)[:FINALISTS]]
    return [search.program_of(order) for order in finalists], len(search.tried)


class _Search:
    def __init__(self, scenario: Scenario, path: str, goal: Goal, runner: Runner) -> None:
        self._scenario, self._path, self._goal, self._runner = scenario, path, goal, runner
        self._moves: list[dict[str, object]] = []
        self.tried: set[Order] = set()
        self.ranking: list[tuple[tuple[float, float, int], Order]] = []
        self.frontier: list[tuple[tuple[float, float, int], Order]] = []
        self.last_reason = ""

    def order_of(self, program: list[dict[str, object]]) -> Order:
        self._moves += [
            move for index, move in enumerate(program) if move not in self._moves + program[:index]
        ]
        return tuple(map(self._moves.index, program))

    def program_of(self, order: Order) -> list[dict[str, object]]:
        return [dict(self._moves[index]) for index in order]

    def screen(self, orders: list[Order]) -> None:
        self.tried.update(orders)
        variants = {order: variant for order in orders if (variant := self._variant(order))}
        self._runner.extend(dict.fromkeys(variants.values(), 1))
        for order, variant in variants.items():
            if (judged := entrant(variant, self._goal)) is None:
                self.last_reason = variant.reason or "Its run gave no figure to judge it by."
                continue
            # Of equal orders the one found first wins, which is the nearest to the scenario's own.
            merit = (judged.violation, -float(f"{judged.scores[0]:.9g}"), len(self.ranking))
            self.ranking.append((merit, order))
            heapq.heappush(self.frontier, (merit, order))

    def _variant(self, order: Order) -> Variant | None:
        try:
            return Variant({}, self._scenario.with_settings({self._path: self.program_of(order)}))
        except InputError as error:
            self.last_reason = error.problems[0].cause
            return None


def _neighbours(order: Order) -> Iterator[Order]:
    """With one move put elsewhere. A program is a ring, so each is turned to start as `order` does."""
    for taken, move in enumerate(order):
        rest = order[:taken] + order[taken + 1 :]
        for place in range(len(rest)):
            ring = (*rest[:place], move, *rest[place:])
            yield min(ring[turn:] + ring[:turn] for turn, first in enumerate(ring) if first == order[0])


def _shortened(scenario: Scenario, transporter: str) -> Scenario:
    """A run of so many units shows small gains that a short stretch of time would round away."""
    if scenario.orders:
        return scenario
    chance = plan_line(_on_call(scenario, transporter)).is_random
    units = max(_SCREENING_UNITS_WITH_CHANCE if chance else _SCREENING_UNITS, 5 * _units_in_a_round(scenario))
    units -= units % _units_in_a_round(scenario)
    return scenario.with_settings({"run.units": min(units, scenario.run.units or units)})


def _on_call(scenario: Scenario, transporter: str) -> Scenario:
    return scenario.with_settings({f"equipment.{transporter}.program": None})


def _units_in_a_round(scenario: Scenario) -> int:
    return sum(scenario.release[name].lot if name in scenario.release else 1 for name in products(scenario))


def _one_of_each(scenario: Scenario, transporter: str) -> list[dict[str, object]]:
    """The moves that the transporter makes on call, while one lot of each product passes an empty line."""
    on_call = _on_call(scenario, transporter)
    if not scenario.orders:
        on_call = on_call.with_settings({"run.units": _units_in_a_round(scenario)})
    trace = run_line(plan_line(on_call), 0, warmup=0.0, trace=True).trace
    stays = sorted(trace.stays if trace else [], key=lambda stay: (stay.job, stay.start, stay.end))
    carried = sorted(
        (on.start, on.part, then.equipment)
        for on, then in pairwise(stays)
        if on.equipment == transporter and then.job == on.job
    )
    return [{"part": part, "to": to} for _, part, to in carried]


def _check_transporter(scenario: Scenario, name: str) -> None:
    known = [each for each, equipment in scenario.equipment.items() if equipment.type == "transporter"]
    if name not in known:
        mend = suggestion(name, known, "This line has none.")
        raise InputError(Problem(f'"{name}" is not a transporter.', mend, key="--program"))
    if scenario.equipment[name].count > 1:
        cause, mend = "one program cannot drive several transporters.", "List each transporter by itself."
        raise InputError(scenario.problem(("equipment", name, "count"), cause, mend))
