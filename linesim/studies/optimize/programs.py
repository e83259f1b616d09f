"""Searching a transporter's order of moves.

Most orders deadlock at once, and those that run are similar to each other. The search therefore starts from
an order that runs, puts one move in another place, and tries each new order on a short run.
"""

import heapq
import math
from collections.abc import Iterable, Iterator
from itertools import pairwise
from typing import NamedTuple

from linesim.engine import plan_line, run_line
from linesim.errors import InputError, Problem
from linesim.formatting import round_significant
from linesim.scenario import Scenario
from linesim.scenario.field_errors import suggestion
from linesim.scenario.model.routing import products, release_of
from linesim.studies.design.goal import Goal
from linesim.studies.execution.runner import Runner, Variant
from linesim.studies.optimize.ranking import ScoredVariant, score_variant

ORDERS_TRIED = 3000

_FINALISTS = 3
_FINALISTS_IF_RANDOM = 8
_SCREENING_UNITS = 12
"""A multiple of every short period with which a deterministic line may repeat."""
_SCREENING_UNITS_IF_RANDOM = 100

Order = tuple[int, ...]
"""Moves by their place in the list of different moves."""


class _Rank(NamedTuple):
    """The rank of an order; lower is better."""

    violation: float
    at_full_length: float
    on_short_run: float
    """Among orders with the same long-run score, this favours the one with the least work in progress."""


def best_orders(
    scenario: Scenario, transporter: str, goal: Goal, runner: Runner, most: int
) -> tuple[list[list[dict[str, object]]], int]:
    """The few programs that did best on a short run, and how many were tried, which is `most` at most."""
    _check_transporter(scenario, transporter)
    search = _ProgramSearch(scenario, transporter, goal, runner)
    if own := scenario.document["equipment"][transporter].get("program"):
        search.screen([search.order_of(own)])
    if not search.ranking:
        search.screen([search.order_of(_one_of_each(scenario, transporter))])
    while search.frontier and len(search.tried) < most:
        *_, order = heapq.heappop(search.frontier)
        search.screen(search.untried(_neighbours(order))[: most - len(search.tried)])
    if not search.ranking:
        cause = f"no order of moves was found to start from. {search.last_reason}"
        hint = "Give the transporter a program that runs, and the search will improve on it."
        raise InputError(scenario.problem(("equipment", transporter), cause, hint))
    return [search.program_of(order) for order in search.finalists()], len(search.tried)


class _ProgramSearch:
    def __init__(self, scenario: Scenario, transporter: str, goal: Goal, runner: Runner) -> None:
        self._scenario, self._goal, self._runner = scenario, goal, runner
        self._path = f"equipment.{transporter}.program"
        self._is_random = plan_line(_on_call(scenario, transporter)).is_random
        self._lengths = _screening_lengths(scenario, self._is_random)
        self._moves: list[dict[str, object]] = []
        self._cycles_that_run: set[Order] = set()
        self.tried: set[Order] = set()
        self.ranking: list[tuple[_Rank, int, Order]] = []
        self.frontier: list[tuple[_Rank, int, Order]] = []
        self.last_reason = ""

    def order_of(self, program: list[dict[str, object]]) -> Order:
        self._moves += [
            move for index, move in enumerate(program) if move not in self._moves + program[:index]
        ]
        return tuple(map(self._moves.index, program))

    def program_of(self, order: Order) -> list[dict[str, object]]:
        return [dict(self._moves[index]) for index in order]

    def untried(self, orders: Iterable[Order]) -> list[Order]:
        """The orders that are new.

        A cycle of moves may deadlock an empty line from one first move and run from another. Its rotations
        are therefore tried until one of them runs.
        """
        new = (order for order in dict.fromkeys(orders) if order not in self.tried)
        return [order for order in new if _cycle_key(order) not in self._cycles_that_run]

    def screen(self, orders: list[Order]) -> None:
        self.tried.update(orders)
        runs: dict[Order, list[ScoredVariant]] = {order: [] for order in orders}
        for units in self._lengths:
            runs = {order: [*runs[order], scored] for order, scored in self._run(list(runs), units)}
        for order, scored in runs.items():
            # Of equal orders the one found first wins, which is the nearest to the scenario's own.
            entry = (self._rank(scored[0], scored[-1]), len(self.ranking), order)
            self._cycles_that_run.add(_cycle_key(order))
            self.ranking.append(entry)
            heapq.heappush(self.frontier, entry)

    def finalists(self) -> list[Order]:
        """Orders that tie would differ in full only by where the run is cut off, so one stands for all."""
        best: dict[tuple[float, float], Order] = {}
        for rank, _, order in sorted(self.ranking):
            best.setdefault((rank.violation, rank.at_full_length), order)
        return list(best.values())[: _FINALISTS_IF_RANDOM if self._is_random else _FINALISTS]

    def _run(self, orders: list[Order], units: int | None) -> Iterator[tuple[Order, ScoredVariant]]:
        variants = {order: variant for order in orders if (variant := self._variant(order, units))}
        self._runner.extend(dict.fromkeys(variants.values(), 1))
        for order, variant in variants.items():
            if scored := score_variant(variant, self._goal):
                yield order, scored
            else:
                self.last_reason = variant.reason or "Its run gave no result to judge it by."

    def _rank(self, shorter: ScoredVariant, longer: ScoredVariant) -> _Rank:
        """Extrapolate the score from two run lengths: the effect of filling the line falls as 1 / units."""
        score = float(longer.scores[0])
        beyond = 1 - (self._lengths[-1] or 0) / (self._scenario.run.units or math.inf)
        settled = score + beyond * (score - float(shorter.scores[0]))
        return _Rank(longer.violation, -round_significant(settled, 9), -round_significant(score, 9))

    def _variant(self, order: Order, units: int | None) -> Variant | None:
        length = {"run.units": units, "run.warmup": 0} if units else {}
        try:
            return Variant({}, self._scenario.with_settings({self._path: self.program_of(order), **length}))
        except InputError as error:
            self.last_reason = error.problems[0].cause
            return None


def _neighbours(order: Order) -> Iterator[Order]:
    """The orders that differ from this one by the place of one move."""
    for taken, move in enumerate(order):
        rest = order[:taken] + order[taken + 1 :]
        yield from ((*rest[:place], move, *rest[place:]) for place in range(len(order)))


def _cycle_key(order: Order) -> Order:
    """A key that is the same for orders that differ only in the move that they start with."""
    return min(order[turn:] + order[:turn] for turn in range(len(order)))


def _screening_lengths(scenario: Scenario, is_random: bool) -> list[int | None]:
    """The lengths of the screening runs, in units; None stands for the whole run.

    A fixed number of units shows small gains that the count of units in a fixed time would round away.
    """
    least = _SCREENING_UNITS_IF_RANDOM if is_random else _SCREENING_UNITS
    in_a_round = _units_in_a_round(scenario)
    units = in_a_round * max(4, math.ceil(least / in_a_round))
    if scenario.orders or (scenario.run.units or math.inf) <= 2 * units:
        return [None]
    return [units] if is_random else [units, 2 * units]


def _on_call(scenario: Scenario, transporter: str) -> Scenario:
    return scenario.with_settings({f"equipment.{transporter}.program": None})


def _units_in_a_round(scenario: Scenario) -> int:
    return sum(release_of(scenario, name).lot for name in products(scenario))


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
        hint = suggestion(name, known, "This line has none.")
        raise InputError(Problem(f'"{name}" is not a transporter.', hint, key="--program"))
    if scenario.equipment[name].count > 1:
        cause, hint = "one program cannot drive several transporters.", "List each transporter by itself."
        raise InputError(scenario.problem(("equipment", name, "count"), cause, hint))
