"""Replications of many variants of one scenario, each saved as it finishes and never made twice."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

from linesim.analysis.results.cut_off import CutOff, MeasuredTime
from linesim.analysis.results.measures import measure
from linesim.analysis.results.result_keys import Value
from linesim.analysis.results.run_warnings import short_joint_warnings, short_stock_warnings, short_warnings
from linesim.analysis.results.steady_state import wip_growth
from linesim.engine import Plan, plan_line, run_line
from linesim.errors import DeadlockError, InputError, Problem
from linesim.scenario import Scenario
from linesim.scenario.schema.dispatch import DispatchRules
from linesim.studies.dispatch.tuning import is_tuned, tuned_rules
from linesim.studies.execution.checkpoints import Checkpoints, checkpoint_key
from linesim.studies.execution.replications import Progress
from linesim.studies.execution.warmup import resolve_warmup
from linesim.studies.execution.workers import Workers

Settings = Mapping[str, object]
Sample = dict[str, int | Value]
"""One replication's KPIs by name, and any other results that were asked for by path."""


@dataclass(eq=False)
class Variant:
    """A scenario with some settings changed, and what is known of it so far."""

    settings: Settings
    scenario: Scenario
    samples: list[Sample] = field(default_factory=list)
    windows: list[MeasuredTime] = field(default_factory=list)
    """One for each sample."""
    failure: InputError | DeadlockError | None = None
    is_random: bool = True
    warmup: float | None = None
    tuned_rules: dict[str, Any] | None = None
    """What `run.dispatch: tuned` chose, as it would be typed."""
    plan_warnings: list[str] = field(default_factory=list)
    joint_warnings: list[str] = field(default_factory=list)
    growing_queues: int = 0
    """The replications in which the work in progress climbed to the end."""

    @property
    def settled(self) -> bool:
        return 2 * self.growing_queues <= len(self.samples)

    @property
    def cut_off(self) -> CutOff:
        return CutOff.of(self.scenario, self.warmup or 0.0, self.windows, is_random=self.is_random)

    @property
    def warnings(self) -> list[str]:
        of_the_runs = short_warnings(
            made_units=any(sample["units"] for sample in self.samples),
            settled=self.settled,
            has_intervals=not self.is_random or len(self.samples) != 1,
        )
        return [*self.plan_warnings, *of_the_runs, *self.joint_warnings]

    @property
    def reason(self) -> str | None:
        """Why it cannot run, on one line."""
        return None if self.failure is None else " ".join(str(self.failure).split())


class _Task(NamedTuple):
    key: str
    scenario: Scenario
    replication: int
    warmup: float | None
    tuned_rules: dict[str, Any] | None
    paths: tuple[str, ...]


class Runner:
    """Runs variants. `paths` name the results to record besides the KPIs, such as "equipment.M.oee"."""

    def __init__(
        self,
        checkpoints: Checkpoints,
        workers: Workers,
        paths: Iterable[str] = (),
        progress: Progress | None = None,
    ) -> None:
        self._checkpoints, self._workers, self._progress = checkpoints, workers, progress
        self._paths = tuple(sorted({path for path in paths if "." in path}))
        self.done = self.reused = self.expected = 0

    def extend(self, wanted: Mapping[Variant, int]) -> None:
        """Run each variant until it has the wanted number of replications, or has failed."""
        # The first replication finds the tuned rules and the warm-up, and whether further ones could differ.
        self._run([(variant, 0) for variant in wanted if not variant.samples and not variant.failure])
        runnable = {variant: count for variant, count in wanted.items() if not variant.failure}
        for variant, count in runnable.items():
            if not variant.is_random:
                variant.samples += variant.samples[:1] * (count - len(variant.samples))
                variant.windows += variant.windows[:1] * (count - len(variant.windows))
        self._run([(v, number) for v, count in runnable.items() for number in range(len(v.samples), count)])

    def has_saved(self, variant: Variant) -> bool:
        """Whether its first replication need not be made again."""
        return self._task(variant, 0).key in self._checkpoints

    def _run(self, runs: Sequence[tuple[Variant, int]]) -> None:
        tasks = [self._task(variant, replication) for variant, replication in runs]
        missing = {task.key: task for task in tasks if task.key not in self._checkpoints}
        self.reused += sum(task.key not in missing for task in tasks)
        self._advance(len(tasks) - len(missing), len(missing))
        for left, (task, entry) in enumerate(self._workers.as_finished(_simulate, missing.values()), 1):
            self._checkpoints.add_run(task.key, entry)
            self._advance(1, len(missing) - left)
        # Read back in order, so that neither the workers' speed nor an interruption can change a result.
        for (variant, _), task in zip(runs, tasks, strict=True):
            if not variant.failure:
                _record(variant, self._checkpoints.run(task.key))

    def _task(self, variant: Variant, replication: int) -> _Task:
        key = checkpoint_key(variant.scenario, replication, *self._paths)
        return _Task(key, variant.scenario, replication, variant.warmup, variant.tuned_rules, self._paths)

    def _advance(self, runs: int, ahead: int) -> None:
        self.done += runs
        if self._progress is not None:
            self._progress(self.done, max(self.expected, self.done + ahead))


def _simulate(task: _Task) -> dict[str, Any]:
    try:
        plan = _plan(task)
        warmup = resolve_warmup(plan) if task.warmup is None else task.warmup
        record = run_line(plan, task.replication, warmup=warmup)
    except InputError as error:
        return {"refused": [[each.key, each.cause, each.hint] for each in error.problems]}
    except DeadlockError as error:
        return {"deadlock": str(error)}
    entry = {
        "sample": dict(_sample(measure(task.scenario, record), task.paths)),
        "joint_troubles": [*short_joint_warnings(record), *short_stock_warnings(task.scenario, record)],
        "window": MeasuredTime.of(record)._asdict(),
        "queue_grows": wip_growth(task.scenario, [record]) is not None,
    }
    first = {"warmup": warmup, "is_random": plan.is_random, "warnings": list(plan.warnings)}
    if is_tuned(task.scenario):
        first["tuned_rules"] = plan.rules.typed()
    return entry | first if task.replication == 0 else entry


def _plan(task: _Task) -> Plan:
    plan = plan_line(task.scenario)
    if task.tuned_rules is not None:
        return replace(plan, rules=DispatchRules.model_validate(task.tuned_rules))
    return replace(plan, rules=tuned_rules(plan)) if is_tuned(task.scenario) else plan


def _sample(values: Mapping[str, Value], paths: Sequence[str]) -> Iterator[tuple[str, Value]]:
    yield from ((path.removeprefix("kpis."), x) for path, x in values.items() if path.startswith("kpis."))
    yield from ((path, values.get(path)) for path in paths)


def _window(entry: Mapping[str, Any]) -> MeasuredTime:
    if "window" in entry:
        return MeasuredTime(**entry["window"])
    # The first release saved only the KPIs, which tell nothing of a longer cycle.
    units, throughput = entry["sample"]["units"], entry["sample"]["throughput_per_h"]
    return MeasuredTime(
        units, units / throughput if throughput else 0.0, entry["sample"]["makespan_s"] is None
    )


def _record(variant: Variant, entry: Mapping[str, Any]) -> None:
    if "refused" in entry:
        variant.failure = InputError(Problem(cause, hint, key=key) for key, cause, hint in entry["refused"])
    elif "deadlock" in entry:
        variant.failure = DeadlockError(entry["deadlock"])
    else:
        variant.samples.append(entry["sample"])
        variant.windows.append(_window(entry))
        variant.growing_queues += entry["queue_grows"]
        variant.joint_warnings = list(dict.fromkeys(variant.joint_warnings + entry["joint_troubles"]))
        if "warmup" in entry:
            variant.warmup, variant.is_random = entry["warmup"], entry["is_random"]
            variant.plan_warnings, variant.tuned_rules = entry["warnings"], entry.get("tuned_rules")
