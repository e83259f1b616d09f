"""Heats: a large field first races on short runs, and only those that may still win run in full.

A short run tells less than a full one, but enough to drop most of the field at a tenth of the price.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

from linesim.scenario import Scenario
from linesim.scenario.schema.calendar import DAY, WEEK
from linesim.studies.design.goal import Goal
from linesim.studies.execution.runner import Runner, Variant
from linesim.studies.optimize.racing import LARGE_FIELD, Entrant, contenders, race

_LEAST_UNITS = 500
_LEAST_STOPS = 10
"""Of each kind. A heat that sees no failure would find no use for a buffer."""
_LEAST_SAVING = 4
"""A candidate may need several heats, so a full run must be so many times as long, warm-up included."""

_RATES = frozenset(
    {
        "throughput_per_h",
        "cycle_time_s",
        "lead_time_s",
        "wip",
        "energy_per_unit_kwh",
        "cost_per_unit",
        "co2_per_unit_kg",
        "utilization",
        "load_factor",
    }
)
"""Figures that mean the same in a run of any length, as totals and peaks do not."""


class Standings(NamedTuple):
    final: list[Entrant]
    """On runs of full length, the winner first."""
    heats: dict[Variant, Entrant]
    """How each variant did on short runs, the best first; empty if there were no heats."""


def race_with_heats(field: Sequence[Variant], goal: Goal, runner: Runner, most: int) -> Standings:
    """As `race`, with heats where they pay and can be trusted."""
    if (seconds := _heat_length(field, goal, runner)) is None:
        return Standings(race(field, goal, runner, most), {})
    full_of = {_shortened(variant, seconds): variant for variant in field if not variant.failure}
    waiting, finalists = list(full_of), set[Variant]()
    final: list[Entrant] = []
    heats: dict[Variant, Entrant] = {}
    while standing := race(waiting, goal, runner, most):
        heats |= {full_of[each.variant]: each for each in standing}
        finalists |= {full_of[each.variant] for each in (standing[0], *contenders(standing))}
        final = race([variant for variant in field if variant in finalists], goal, runner, most)
        if standing[0].violation or any(
            each.variant is full_of[standing[0].variant] and not each.violation for each in final
        ):
            break
        # The leader of the heats fails at full length, so those that it put out get another chance.
        waiting = [short for short in waiting if full_of[short] not in finalists]
    for short, full in full_of.items():
        if full not in finalists:
            full.failure = short.failure
    return Standings(final, heats)


def _shortened(variant: Variant, seconds: float) -> Variant:
    return Variant(variant.settings, variant.scenario.with_settings({"run.duration": f"{seconds:.0f} s"}))


def _heat_length(field: Sequence[Variant], goal: Goal, runner: Runner) -> float | None:
    if len(field) <= LARGE_FIELD or any(name.rpartition(".")[2] not in _RATES for name in goal.results):
        return None
    duration = field[0].scenario.run.duration
    if duration is None or field[0].scenario.orders or (pilot := _first_that_runs(field, runner)) is None:
        return None
    if not pilot.is_random or not (units := pilot.samples[0]["units"]):
        return None
    scenarios = [variant.scenario for variant in field]
    equipment = (each for scenario in scenarios for each in scenario.equipment.values())
    stops = max((seconds for each in equipment for seconds in each.times_between_stops), default=0)
    # Whole days keep a tariff's bands in proportion, and whole weeks the shifts.
    period = WEEK if any(map(_has_shifts, scenarios)) else DAY
    seconds = period * math.ceil(max(duration * _LEAST_UNITS / units, _LEAST_STOPS * stops) / period)
    warmup = pilot.warmup or 0.0
    return seconds if _LEAST_SAVING * (warmup + seconds) <= warmup + duration else None


def _first_that_runs(field: Sequence[Variant], runner: Runner) -> Variant | None:
    for variant in field:
        runner.extend({variant: 1})
        if not variant.failure:
            return variant
    return None


def _has_shifts(scenario: Scenario) -> bool:
    return any(scenario.calendar_of(name) for name in scenario.equipment)
