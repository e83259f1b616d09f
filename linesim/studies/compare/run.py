"""Running several layouts on common random numbers."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path

from pydantic import TypeAdapter

from linesim.analysis.results.result import RunResult
from linesim.engine import Plan, plan_line
from linesim.engine.records.record import RunRecord
from linesim.errors import DeadlockError, InputError, Problem
from linesim.scenario import Scenario
from linesim.scenario.schema.dispatch import DispatchRules
from linesim.studies.compare.comparison import ComparisonResult, Layout
from linesim.studies.compare.tuned_ranking import tuning_warnings
from linesim.studies.dispatch.tuning import is_tuned
from linesim.studies.execution.checkpoints import Checkpoints, checkpoint_key
from linesim.studies.execution.replications import (
    TUNING_RUNS,
    Progress,
    replications_wanted,
    result_of,
    run_replications,
)
from linesim.studies.execution.workers import Workers

MOST_LAYOUTS = 20


def compare_layouts(
    scenarios: Mapping[str, Scenario],
    workers: Workers,
    *,
    folder: Path | None = None,
    progress: Progress | None = None,
) -> ComparisonResult:
    """Run and compare the layouts.

    Each finished layout is saved in `folder` until all have finished, so that a restart can reuse it.
    """
    if not 2 <= len(scenarios) <= MOST_LAYOUTS:
        cause = f"A comparison takes 2 to {MOST_LAYOUTS} scenarios, not {len(scenarios)}."
        raise InputError(Problem(cause, "To try many settings of one scenario, use a sweep."))
    plans = dict(zip(scenarios, _plans(scenarios.values()), strict=True))
    counts = [replications_wanted(plan) + TUNING_RUNS * is_tuned(plan.scenario) for plan in plans.values()]
    layouts: list[Layout] = []

    def report(done: int, wanted: int) -> None:
        before, after = sum(counts[: len(layouts)]), sum(counts[len(layouts) + 1 :])
        if progress is not None:
            progress(before + done, before + wanted + after)

    with Checkpoints(folder) as checkpoints:
        for name, plan in plans.items():
            try:
                result = _result(plan, workers, checkpoints if folder else None, report)
            except DeadlockError as error:
                raise DeadlockError(f'"{name}": {error}') from error
            layouts.append(Layout(name, result, plan.is_random))
    notes = list(tuning_warnings(layouts, workers, partial(report, wanted=len(layouts))))
    checkpoints.delete()
    return ComparisonResult(layouts, [*checkpoints.engine_warnings(kept=False), *notes])


def by_name(scenarios: Sequence[Scenario], files: Sequence[str] = ()) -> dict[str, Scenario]:
    """Key the scenarios by their names if these differ; else by their `files`, or by numbered names."""
    names = [scenario.name for scenario in scenarios]
    numbered = [f"{name} ({number})" for number, name in enumerate(names, 1)]
    labels = next(each for each in (names, files, numbered) if len(set(each)) == len(scenarios))
    return dict(zip(labels, scenarios, strict=True))


def _plans(scenarios: Iterable[Scenario]) -> list[Plan]:
    """Plan all layouts with the largest number of replications, so that each run has its pair."""
    scenarios = list(scenarios)
    most = max(scenario.run.replications for scenario in scenarios)
    plans = []
    for scenario in scenarios:
        changes = {"run.replications": most}
        if scenario.run.precision:
            changes["run.max_replications"] = max(most, scenario.run.max_replications)
        plans.append(
            plan_line(scenario.with_settings(changes) if scenario.run.replications < most else scenario)
        )
    return plans


def _result(plan: Plan, workers: Workers, checkpoints: Checkpoints | None, progress: Progress) -> RunResult:
    if checkpoints is None:
        return run_replications(plan.scenario, workers, progress=progress, trace=True)
    key, records = checkpoint_key(plan.scenario, "records"), TypeAdapter(list[RunRecord])
    if key in checkpoints:
        entry = checkpoints.run(key)
        rules = DispatchRules.model_validate(entry.get("tuned_rules", {}))
        return result_of(replace(plan, rules=rules), records.validate_python(entry["records"]))
    result = _result(plan, workers, None, progress)
    rules = result.tuned_rules or DispatchRules()
    checkpoints.add_run(key, {"records": records.dump_python(result.records), "tuned_rules": rules.typed()})
    return result
