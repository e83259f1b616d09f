"""Running a scenario at every point of a study."""

from collections.abc import Iterator
from itertools import islice
from pathlib import Path

from linesim.engine import plan_line
from linesim.scenario.field_errors import shown, suggestion
from linesim.studies.design.goal import result_names
from linesim.studies.design.space import Space
from linesim.studies.design.study import MOST_POINTS, Study
from linesim.studies.execution.checkpoints import Checkpoints
from linesim.studies.execution.disk_list import DiskList
from linesim.studies.execution.replications import Progress, replications_wanted
from linesim.studies.execution.runner import Runner, Variant
from linesim.studies.execution.workers import Workers
from linesim.studies.sweep.points import Point, SweepResult

MOST_RUNS = 10_000_000

_RUNS_AT_ONCE = 2_000
_POINTS_AT_ONCE = 100
"""This limits the points in memory. The workers are idle briefly between one batch and the next."""


def run_sweep(
    study: Study, workers: Workers, *, folder: Path | None = None, progress: Progress | None = None
) -> SweepResult:
    """Runs that are saved in `folder` are reused, and new ones are added to it as they finish."""
    space = _space(study)
    asked = _asked_results(study)
    expected = _validate(space, progress)
    with Checkpoints(folder) as checkpoints:
        runner = Runner(checkpoints, workers, asked, progress)
        runner.expected = expected
        points = DiskList(_points(space, runner))
    varied = [axis.path for axis in space.axes]
    is_grid = not study.samples
    notes = [*checkpoints.engine_warnings(), *space.warnings]
    return SweepResult(study.scenario, points, varied, is_grid, asked, study.subject_to, notes, runner.reused)


def _space(study: Study) -> Space:
    study.refuse_any(
        "maximize", "minimize", "program", "trials", hint="Use `linesim optimize`, or remove it."
    )
    if not study.vary and (study.cases is None or study.samples):
        hint = "Give a setting and its values, as in --vary equipment.B1.capacity=1..8."
        raise study.input_error(("vary",), "nothing is varied.", hint)
    space = Space(study)
    if space.size > MOST_POINTS:
        cause = f"this makes {space.size:,} points, and the limit is {MOST_POINTS:,}."
        hint = "Take fewer values, sample them with --samples, or search them with `linesim optimize`."
        raise study.input_error(("samples",) if study.samples else ("vary",), cause, hint)
    for index, constraint in enumerate(space.rules.constraints):
        if constraint.results:
            cause = f"{shown(constraint.results[0])} is a result, which is not known before a point has run."
            hint = "Name settings only, or use `linesim optimize`."
            raise study.input_error(("subject_to", index), cause, hint)
    return space


def _asked_results(study: Study) -> list[str]:
    known = result_names(study.scenario)
    for index, name in enumerate(study.kpis):
        if name not in known:
            raise study.input_error(
                ("kpis", index), f"{shown(name)} is not a result.", suggestion(name, known)
            )
    return list(dict.fromkeys(known[name].key for name in study.kpis))


def _validate(space: Space, progress: Progress | None) -> int:
    """Refuse a mistake in any point before an hour is spent on the others. Returns the runs to expect."""
    runs = 0
    for choice in space:
        runs += space.variant(choice).scenario.run.replications
        if max(runs, space.size * space.study.scenario.run.replications) > MOST_RUNS:
            cause = f"this makes more than {MOST_RUNS:,} runs."
            raise space.study.input_error(("vary",), cause, "Take fewer values or fewer replications.")
        if progress is not None:
            progress(0, runs)
    if not runs:
        raise space.study.input_error(("subject_to",), "no point meets the constraints.", "Loosen them.")
    return runs


def _points(space: Space, runner: Runner) -> Iterator[Point]:
    choices = iter(space)
    size = max(8, min(_POINTS_AT_ONCE, _RUNS_AT_ONCE // space.study.scenario.run.replications))
    while batch := list(islice(choices, size)):
        variants = [space.variant(choice) for choice in batch]
        wanted = {variant: variant.scenario.run.replications for variant in variants}
        before, planned = runner.done, sum(wanted.values())
        while wanted:
            runner.extend(wanted)
            wanted = {each: count for each in wanted if (count := _for_precision(each)) > len(each.samples)}
        runner.expected += runner.done - before - planned
        for choice, variant in zip(batch, variants, strict=True):
            yield _point(choice.case.name, variant)


def _for_precision(variant: Variant) -> int:
    if variant.failure or not variant.scenario.run.precision:
        return 0
    throughputs = [sample["throughput_per_h"] for sample in variant.samples]
    return replications_wanted(plan_line(variant.scenario), throughputs, variant.cut_off.share)


def _point(case: str | None, variant: Variant) -> Point:
    if variant.failure:
        return Point(variant.settings, case, [], variant.reason)
    return Point(
        variant.settings, case, variant.samples, None, variant.warnings, variant.settled, variant.cut_off
    )
