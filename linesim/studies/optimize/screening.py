"""Screen many candidates with short runs; run only the promising ones at full length.

A short run is less precise than a full one, but it is enough to drop most candidates at a tenth of the
cost.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

from linesim.scenario import Scenario
from linesim.scenario.schema.calendar import DAY, WEEK
from linesim.studies.design.goal import Goal
from linesim.studies.execution.runner import Runner, Variant
from linesim.studies.optimize.ranking import MANY_CANDIDATES, ScoredVariant, contenders, rank_variants

_LEAST_UNITS = 500
_LEAST_STOPS = 10
"""The least number of stops of each kind. A screening run with no failure would make buffers look useless."""
_LEAST_SAVING = 4
"""A candidate may need several screening runs, so a full run must be this many times as long.

Both lengths include the warm-up.
"""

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
"""Results that do not depend on the length of the run, unlike totals and peaks."""


class Rankings(NamedTuple):
    final: list[ScoredVariant]
    """The ranking on runs of full length, the best first."""
    screened: dict[Variant, ScoredVariant]
    """How each variant did on short runs, the best first; empty if there was no screening."""


def rank_with_screening(variants: Sequence[Variant], goal: Goal, runner: Runner, most: int) -> Rankings:
    """As `rank_variants`, with screening runs first where they save time and are reliable."""
    if (seconds := _screening_length(variants, goal, runner)) is None:
        return Rankings(rank_variants(variants, goal, runner, most), {})
    full_of = {_shortened(variant, seconds): variant for variant in variants if not variant.failure}
    waiting, finalists = list(full_of), set[Variant]()
    final: list[ScoredVariant] = []
    screened: dict[Variant, ScoredVariant] = {}
    while ranking := rank_variants(waiting, goal, runner, most):
        screened |= {full_of[each.variant]: each for each in ranking}
        finalists |= {full_of[each.variant] for each in (ranking[0], *contenders(ranking))}
        final = rank_variants([variant for variant in variants if variant in finalists], goal, runner, most)
        if ranking[0].violation or any(
            each.variant is full_of[ranking[0].variant] and not each.violation for each in final
        ):
            break
        # The leader of the screening fails at full length, so screen the dropped candidates again.
        waiting = [short for short in waiting if full_of[short] not in finalists]
    for short, full in full_of.items():
        if full not in finalists:
            full.failure = short.failure
    return Rankings(final, screened)


def _shortened(variant: Variant, seconds: float) -> Variant:
    return Variant(variant.settings, variant.scenario.with_settings({"run.duration": f"{seconds:.0f} s"}))


def _screening_length(variants: Sequence[Variant], goal: Goal, runner: Runner) -> float | None:
    if len(variants) <= MANY_CANDIDATES or any(
        name.rpartition(".")[2] not in _RATES for name in goal.results
    ):
        return None
    duration = variants[0].scenario.run.duration
    if (
        duration is None
        or variants[0].scenario.orders
        or (pilot := _first_that_runs(variants, runner)) is None
    ):
        return None
    if not pilot.is_random or not (units := pilot.samples[0]["units"]):
        return None
    scenarios = [variant.scenario for variant in variants]
    equipment = [each for scenario in scenarios for each in scenario.equipment.values()]
    stops = max((seconds for each in equipment for seconds in each.times_between_stops), default=0)
    counts = (parts * each.count for each in equipment for parts in each.parts_between_stops)
    least_units = max(_LEAST_UNITS, _LEAST_STOPS * max(counts, default=0))
    # Whole days keep a tariff's bands in proportion, and whole weeks the shifts.
    period = WEEK if any(map(_has_shifts, scenarios)) else DAY
    seconds = period * math.ceil(max(duration * least_units / units, _LEAST_STOPS * stops) / period)
    warmup = pilot.warmup or 0.0
    return seconds if _LEAST_SAVING * (warmup + seconds) <= warmup + duration else None


def _first_that_runs(variants: Sequence[Variant], runner: Runner) -> Variant | None:
    for variant in variants:
        runner.extend({variant: 1})
        if not variant.failure:
            return variant
    return None


def _has_shifts(scenario: Scenario) -> bool:
    return any(scenario.calendar_of(name) for name in scenario.equipment)
