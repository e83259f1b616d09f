"""Running a scenario as often as it asks for."""

import math
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import replace
from functools import partial

from linesim.analysis.results.cut_off import CutOff, MeasuredTime
from linesim.analysis.results.measures import throughput_per_h
from linesim.analysis.results.result import RunResult
from linesim.analysis.results.result_keys import Value
from linesim.analysis.results.run_warnings import ONE_REPLICATION
from linesim.analysis.statistics.estimates import estimate_mean
from linesim.engine import Plan, plan_line, run_line
from linesim.engine.records.record import RunRecord
from linesim.formatting import number
from linesim.scenario import Scenario
from linesim.studies.dispatch.tuning import is_tuned, tuned_rules
from linesim.studies.execution.warmup import resolve_warmup
from linesim.studies.execution.workers import Workers

Progress = Callable[[int, int], None]
"""Called with the runs done, and the runs now expected in all."""

TUNING_RUNS = 10
"""The runs that tuning counts as in the progress, however many trials it makes."""

_LEAST_FOR_PRECISION = 5
"""Fewer replications agree by coincidence too often for their spread to decide when to stop."""


def run_replications(
    scenario: Scenario,
    workers: Workers | None = None,
    *,
    progress: Progress | None = None,
    trace: bool = False,
    warmup: float | None = None,
) -> RunResult:
    """Simulate `scenario`, in this process unless `workers` are given.

    `trace` keeps the events of the first replication's window. `warmup` replaces the scenario's, for
    studies whose variants must measure the same stretch of time.
    """
    plan, workers = plan_line(scenario), workers or Workers(jobs=1)
    report, tuning = progress or (lambda done, total: None), TUNING_RUNS * is_tuned(scenario)
    if tuning:
        expected = tuning + replications_wanted(plan)
        plan = replace(plan, rules=tuned_rules(plan, lambda share: report(int(share * tuning), expected)))
    if warmup is None:
        warmup = resolve_warmup(plan, workers)
    replicate = partial(_replicate, plan, warmup, trace)
    records: list[RunRecord] = []
    while len(records) < (wanted := _wanted_after(plan, records)):
        report(tuning + len(records), tuning + wanted)
        for record in workers.map(replicate, range(len(records), wanted)):
            records.append(record)
            report(tuning + len(records), tuning + wanted)
    return result_of(plan, records)


def replications_wanted(plan: Plan, throughputs: Sequence[Value] = (), cut_off: float = 0.0) -> int:
    """How many to have run in all, given those so far. Ask again when they are done, until it is no more.

    The answer depends on results alone, never on who finishes first, so any workers give the same.
    `cut_off` is the share of the throughput that the interval allows for the cut-off error.
    """
    run, done = plan.scenario.run, len(throughputs)
    if not plan.is_random:
        return 1
    if not run.precision:
        return run.replications
    if done < (least := max(run.replications, min(_LEAST_FOR_PRECISION, run.max_replications))):
        return least
    # More replications do not shrink the cut-off error. If it alone is too large, a warning says so.
    goal = math.sqrt(run.precision**2 - cut_off**2) if cut_off < run.precision else run.precision
    if (reached := _precision(throughputs)) <= goal:
        return done
    # An interval narrows with the root of the count. An early guess is rough, so at most double.
    growth = min((reached / goal) ** 2, 2)
    return min(max(math.ceil(done * growth), done + 1), run.max_replications)


def result_of(plan: Plan, records: list[RunRecord]) -> RunResult:
    """Build the result. A deterministic line is run once, since all its replications would be the same."""
    scenario = plan.scenario
    notes = [*plan.warnings, *_precision_warnings(plan, records)]
    if not plan.is_random:
        records = [records[0], *[replace(records[0], trace=None)] * (scenario.run.replications - 1)]
    return RunResult(scenario, records, notes, tuned_rules=plan.rules if is_tuned(scenario) else None)


def _wanted_after(plan: Plan, records: list[RunRecord]) -> int:
    return replications_wanted(plan, list(map(throughput_per_h, records)), _cut_off_share(plan, records))


def _cut_off_share(plan: Plan, records: list[RunRecord]) -> float:
    if not (records and plan.scenario.run.precision):
        return 0.0
    windows = [MeasuredTime.of(record) for record in records]
    return CutOff.of(plan.scenario, records[0].warmup, windows, is_random=plan.is_random).share


def _replicate(plan: Plan, warmup: float, trace: bool, replication: int) -> RunRecord:
    return run_line(plan, replication, warmup=warmup, trace=trace and replication == 0)


def _precision(throughputs: Iterable[Value]) -> float:
    """The half-width of the interval from random noise alone, as a share of the mean."""
    throughput = estimate_mean(throughputs)
    return throughput.half_width / throughput.mean if throughput.mean and throughput.half_width else 0.0


def _precision_warnings(plan: Plan, records: list[RunRecord]) -> Iterator[str]:
    wanted, cut_off = plan.scenario.run.precision, _cut_off_share(plan, records)
    reached = math.hypot(_precision(map(throughput_per_h, records)), cut_off)
    if plan.is_random and len(records) == 1:
        yield ONE_REPLICATION
    elif wanted and reached > wanted and cut_off >= wanted:
        yield (
            f"The throughput is known to ± {number(100 * reached, 2)} %, short of the "
            f"{number(100 * wanted, 2)} % asked for. A run counts whole units and ends in mid-cycle, so "
            "more replications would not help. Lengthen run.duration."
        )
    elif wanted and reached > wanted:
        yield (
            f"The throughput is known to ± {number(100 * reached, 2)} % after {len(records)} replications, "
            f"short of the {number(100 * wanted, 2)} % asked for. "
            "Lengthen the run, or raise run.max_replications."
        )
