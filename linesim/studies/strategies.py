"""Run one line under each assembly strategy, on the same random parts, and search for a better option."""

import json
from collections.abc import Callable, Iterable, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace

from linesim.analysis.economics.costs import good_units
from linesim.analysis.results.result import RunResult
from linesim.analysis.strategies.economics import EconomicsCalculator
from linesim.analysis.strategies.more_capacity import one_more_of_the_bottleneck
from linesim.analysis.strategies.options import STRATEGIES, StrategyOption, StrategySetting, changed
from linesim.analysis.strategies.repricing import price_sensitivities
from linesim.analysis.strategies.sensitivity import in_order, rivals
from linesim.analysis.strategies.surplus import with_long_run_surplus
from linesim.analysis.strategies.verdict import VerdictResult, reach_verdict, with_rival
from linesim.analysis.wording import listing
from linesim.engine import plan_line
from linesim.errors import DeadlockError, InputError, LinesimError, Problem
from linesim.scenario import Scenario
from linesim.scenario.model.routing import all_steps, is_split
from linesim.studies.execution.replications import Progress, run_replications
from linesim.studies.execution.warmup import resolve_warmup
from linesim.studies.execution.workers import Workers
from linesim.studies.sensitivity import size_sensitivities

GROUP_COUNTS = range(1, 11)
_USUAL_SIZE_TRIALS = 24


def study_strategies(
    scenario: Scenario,
    workers: Workers,
    *,
    joints: Sequence[str] = (),
    quick: bool = False,
    progress: Progress | None = None,
) -> VerdictResult:
    """Vary the strategy of these joints, or of all; the others keep the scenario's.

    `quick` leaves out the number of groups, the choice for each joint, and all trials of sizes but the drift.
    """
    varied = _varied_joints(scenario, joints)
    settings = {name: StrategySetting(dict.fromkeys(varied, name)) for name in STRATEGIES}
    sorted_joints = settings["selective"].starting_from(scenario).joints
    grouped = not quick and any(sorted_joints[joint].matching == "groups" for joint in varied)
    # A strategy's own changes are for the whole line, so they cannot be mixed joint by joint.
    per_joint = not quick and len(varied) > 1 and not scenario.source.names("strategies")
    others = len(STRATEGIES) - 1
    expected = len(STRATEGIES) + 1 + grouped * len(GROUP_COUNTS) + per_joint * others * len(varied)
    expected += _USUAL_SIZE_TRIALS * (1 if quick else 2)
    trials = _Trials(scenario, workers, _longest_warmup(scenario, settings.values(), workers))
    if progress:
        trials.on_run = lambda done: progress(done, max(expected, done + 1))

    uniform = {name: trials.run(setting) for name, setting in settings.items()}
    baseline = next((option.result for option in uniform.values() if option.result), None)
    if baseline is None:
        raise trials.errors[-1]  # Fitting needs the least heat, so its error suggests the smallest change.
    selective = settings["selective"]
    by_groups = {n: trials.run(replace(selective, groups=n)) for n in GROUP_COUNTS} if grouped else {}
    if per_joint:
        _choose_for_each_joint(trials, EconomicsCalculator(baseline), list(by_groups.values()))
    verdict = reach_verdict(scenario, uniform, by_groups, trials.options)
    if (remedy := one_more_of_the_bottleneck(baseline)) and (
        result := trials.vary(baseline.scenario, remedy.settings)
    ):
        verdict = with_rival(verdict, remedy, result)
    if verdict.has_prices and rivals(verdict):
        found = [*size_sensitivities(verdict, trials.vary, quick=quick), *price_sensitivities(verdict)]
        verdict = replace(verdict, sensitivities=in_order(found))
    return verdict


def _longest_warmup(scenario: Scenario, settings: Iterable[StrategySetting], workers: Workers) -> float:
    """One warm-up for all, so that they are measured over the same shifts and tariff bands."""
    warmups = [0.0]
    for setting in settings:
        with suppress(InputError, DeadlockError):  # Its own trial reports why.
            warmups.append(resolve_warmup(plan_line(changed(scenario, setting.changes(scenario))), workers))
    return max(warmups)


class _Trials:
    """Runs each setting once, and keeps the reason for one that cannot work."""

    def __init__(self, scenario: Scenario, workers: Workers, warmup: float) -> None:
        self.errors: list[LinesimError] = []
        self.on_run: Callable[[int], None] = lambda done: None
        self._scenario = scenario
        self._workers = workers
        self._warmup = warmup
        self._done: dict[str, StrategyOption] = {}
        self._runs = 0

    @property
    def options(self) -> list[StrategyOption]:
        return list(self._done.values())

    def run(self, setting: StrategySetting) -> StrategyOption:
        changes = setting.changes(self._scenario)
        if (key := json.dumps(changes, sort_keys=True)) not in self._done:
            try:
                self._done[key] = StrategyOption(setting, changes, self._simulate(self._scenario, changes))
            except (InputError, DeadlockError) as error:
                self.errors.append(error)
                self._done[key] = StrategyOption(setting, changes, reason=_reason(error))
        return self._done[key]

    def vary(self, scenario: Scenario, changes: Mapping[str, object]) -> RunResult | None:
        """A variant of an option; None if it cannot work."""
        with suppress(InputError, DeadlockError):
            return self._simulate(scenario, changes)
        return None

    def _simulate(self, scenario: Scenario, changes: Mapping[str, object]) -> RunResult:
        try:
            result = run_replications(changed(scenario, changes), self._workers, warmup=self._warmup)
        finally:
            self._runs += 1
            self.on_run(self._runs)
        if not all(map(good_units, result.records)):
            cause = "the line made no good unit in this time, so a unit has no cost."
            raise InputError(scenario.problem(("run",), cause, "Run longer, or look for seizures."))
        return with_long_run_surplus(result)


def _reason(error: InputError | DeadlockError) -> str:
    if isinstance(error, DeadlockError):
        return str(error)
    return " ".join(f"{problem.key}: {problem.cause} {problem.hint}".strip() for problem in error.problems)


def _choose_for_each_joint(
    trials: _Trials, calculator: EconomicsCalculator, by_groups: list[StrategyOption]
) -> None:
    """From the best option so far, change one joint at a time for as long as that gains."""

    best_grouped = calculator.best_of(by_groups)
    groups = best_grouped.setting.groups if best_grouped else None
    leader, previous = calculator.best_of(trials.options), None
    while leader is not None and leader is not previous:
        previous = leader
        for joint in leader.setting.strategies:
            held = leader.setting.strategies
            alternatives = [trials.run(StrategySetting({**held, joint: name}, groups)) for name in STRATEGIES]
            leader = calculator.best_of([leader, *alternatives]) or leader


def _varied_joints(scenario: Scenario, wanted: Sequence[str]) -> list[str]:
    joined = {joint for step in all_steps(scenario) for joint in step.join}
    fits = [
        name
        for name, joint in scenario.joints.items()
        if joint.has_physics and name in joined and not is_split(scenario, name)
    ]
    if not fits:
        cause = "this line assembles no joint with a fit, so there is no strategy to choose."
        raise InputError(scenario.problem(("joints",), cause, "Give a joint a `fit` or an `interference`."))
    hint = f"Choose among {listing(fits)}."
    if unknown := [name for name in wanted if name not in fits]:
        causes = (f'"{name}" is not a joint with a fit that this line assembles.' for name in unknown)
        raise InputError(Problem(cause, hint, key="--joint") for cause in causes)
    return [name for name in fits if name in wanted or not wanted]
