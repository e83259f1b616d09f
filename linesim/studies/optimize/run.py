"""Searching for the best settings, or the best order of moves, and confirming the winner."""

from collections.abc import Sequence
from contextlib import suppress
from itertools import islice
from pathlib import Path

from linesim.analysis.statistics.estimates import estimate_mean
from linesim.engine import plan_line
from linesim.errors import DeadlockError, InputError, LinesimError
from linesim.scenario import Scenario
from linesim.scenario.field_errors import shown
from linesim.studies.compare.comparison import Layout
from linesim.studies.design.cases import Case
from linesim.studies.design.goal import Goal
from linesim.studies.design.space import Choice, Space, described
from linesim.studies.design.study import Study
from linesim.studies.execution.checkpoints import Checkpoints
from linesim.studies.execution.replications import Progress, run_replications
from linesim.studies.execution.runner import Runner, Settings, Variant
from linesim.studies.execution.warmup import resolve_warmup
from linesim.studies.execution.workers import Workers
from linesim.studies.optimize.optimum import Candidate, Method, OptimumResult, Status
from linesim.studies.optimize.programs import ORDERS_TRIED, best_orders
from linesim.studies.optimize.proposals import Explorer, Loss
from linesim.studies.optimize.ranking import ScoredVariant, contenders, score_variant
from linesim.studies.optimize.screening import Rankings, rank_with_screening

MOST_LISTED = 1000
OPTUNA_TRIALS = 200
LEAST_REPLICATIONS = 5
"""For a random line. Fewer replications say too little about the noise."""

_MOST_TO_FILTER = 100_000
_FRESH_SEED = 1_000_003


def run_optimization(
    study: Study, workers: Workers, *, folder: Path | None = None, progress: Progress | None = None
) -> OptimumResult:
    """Runs that are saved in `folder` are reused, and new ones are added to it as they finish."""
    space, goal = _task(study)
    most = max(study.scenario.run.replications, LEAST_REPLICATIONS)
    with Checkpoints(folder) as checkpoints:
        runner = Runner(checkpoints, workers, goal.results, progress)
        search = _SettingsSearch(space, goal, runner, workers, checkpoints.warmups_of_other_engines())
        method, tried = search.gather()
        runner.expected = 0
        rankings = rank_with_screening(search.variants, goal, runner, most)
    if not rankings.final or rankings.final[0].violation:
        raise _no_winner(study, goal, search.variants, rankings.final)
    best = rankings.final[0].variant.settings
    before = None
    with suppress(InputError, DeadlockError):  # A line that cannot run as it is may be why the user is here.
        before = _confirmed("As it is", study.scenario, workers, progress)
    after = _confirmed("Best found", study.scenario.with_settings(best), workers, progress)
    candidates = _candidates(goal, search.variants, rankings)
    return OptimumResult(
        study.scenario,
        goal,
        method,
        tried,
        candidates,
        after,
        before,
        runner.done,
        [*checkpoints.engine_warnings(), *space.warnings],
        runner.reused,
    )


def _task(study: Study) -> tuple[Space, Goal]:
    study.refuse_any("samples", "kpis", hint="Use `linesim sweep`, or remove it.")
    if (study.maximize is None) == (study.minimize is None):
        hint = "Give either --maximize or --minimize, as in --maximize throughput_per_h."
        raise study.input_error(("maximize",), "a search takes one objective.", hint)
    if study.program is not None:
        study.refuse_any("vary", "cases", hint="Search the settings and the order of moves in turn.")
    elif not study.vary and study.cases is None:
        hint = "Give --vary PATH=VALUES, or --program TRANSPORTER."
        raise study.input_error(("vary",), "there is nothing to choose.", hint)
    space = Space(study)
    space.axes = [axis.finer() for axis in space.axes]
    for path in (*study.vary, *space.case_paths):
        if path.partition(".")[0] == "run":
            raise study.input_error(
                ("vary", path), "this is not a property of the line.", "Fix it with --set."
            )
    key, text = ("minimize", study.minimize) if study.maximize is None else ("maximize", study.maximize)
    return space, Goal(space.objective(key, text or ""), key == "maximize", space.rules)


def _common_warmup(scenario: Scenario, workers: Workers) -> Settings:
    """One warm-up for all candidates, since pilot runs for each would cost more than the search.

    The confirmation run of the best candidate finds its own warm-up.
    """
    if scenario.run.warmup == "auto":
        with suppress(InputError, DeadlockError):
            return _warmup_setting(resolve_warmup(plan_line(scenario), workers))
    return {}


def _warmup_setting(seconds: float) -> Settings:
    return {"run.warmup": f"{seconds:.0f} s"}


class _SettingsSearch:
    """Collects the candidates to rank."""

    def __init__(
        self, space: Space, goal: Goal, runner: Runner, workers: Workers, saved_warmups: Sequence[float]
    ) -> None:
        self._space, self._study, self._goal, self._runner = space, space.study, goal, runner
        self._warmup = _common_warmup(space.study.scenario, workers)
        self._saved_warmups = saved_warmups if self._warmup else ()
        self.variants: list[Variant] = []

    def gather(self) -> tuple[Method, int]:
        """How the candidates were found, and how many were tried."""
        study, space = self._study, self._space
        if study.program is not None:
            most = study.trials or ORDERS_TRIED
            programs, tried = best_orders(study.scenario, study.program, self._goal, self._runner, most)
            self.variants = [self._variant({f"equipment.{study.program}.program": each}) for each in programs]
            return "orders", tried
        # The user did not ask for each value of a range, so list them only if that takes no more runs.
        has_span = study.cases is None and any(axis.span for axis in space.axes)
        most = study.trials or (OPTUNA_TRIALS if has_span else MOST_LISTED)
        listed = list(islice(space, most + 1)) if space.size <= _MOST_TO_FILTER else None
        if listed is not None and len(listed) <= most:
            self.variants = [self._with_common_warmup(space.variant(choice)) for choice in listed]
            return "listed", len(listed)
        if study.cases is not None:
            cause = f"the cases make more than {most:,} candidates."
            raise study.input_error(("cases",), cause, "Raise --trials, or take fewer values.")
        self._explore(study.trials or OPTUNA_TRIALS)
        return "optuna", len(self.variants)

    def _explore(self, trials: int) -> None:
        space = self._space
        for end in (0, -1):
            space.variant(Choice(Case(), {axis.path: axis.values[end] for axis in space.axes}))
        self._runner.expected = trials
        seed = self._study.scenario.run.seed
        Explorer(space.axes, space.rules.shortfall, self._evaluate, seed).explore(trials)

    def _evaluate(self, batch: list[Settings]) -> list[Loss | None]:
        variants = [self._variant(settings) for settings in batch]
        self.variants += variants
        self._runner.extend(dict.fromkeys(variants, 1))
        scored = (score_variant(variant, self._goal) for variant in variants)
        return [(each.violation, -float(each.scores[0])) if each else None for each in scored]

    def _variant(self, settings: Settings) -> Variant:
        if self._saved_warmups:
            self._resume_warmup(settings)
        return self._with_warmup(settings, self._warmup)

    def _resume_warmup(self, first: Settings) -> None:
        """Another engine's pilot runs may have chosen another warm-up, and its runs are saved under that."""
        saved, self._saved_warmups = map(_warmup_setting, self._saved_warmups), ()
        found = (each for each in saved if self._runner.has_saved(self._with_warmup(first, each)))
        self._warmup = next(found, self._warmup)

    def _with_warmup(self, settings: Settings, warmup: Settings) -> Variant:
        try:
            return Variant(settings, self._study.scenario.with_settings({**settings, **warmup}))
        except InputError as error:
            return Variant(settings, self._study.scenario, failure=error)

    def _with_common_warmup(self, variant: Variant) -> Variant:
        return self._variant(variant.settings) if self._warmup else variant


def _confirmed(name: str, scenario: Scenario, workers: Workers, progress: Progress | None) -> Layout:
    """Run a scenario on fresh seeds, because the best candidate's search results are optimistic."""
    run, is_random = scenario.run, plan_line(scenario).is_random
    changes = {"run.seed": (run.seed + _FRESH_SEED) % 2**63}
    if is_random and run.replications < LEAST_REPLICATIONS and not run.precision:
        changes["run.replications"] = LEAST_REPLICATIONS
    fresh = scenario.with_settings(changes) if is_random else scenario
    return Layout(name, run_replications(fresh, workers, progress=progress, trace=True), is_random)


def _candidates(goal: Goal, variants: Sequence[Variant], rankings: Rankings) -> list[Candidate]:
    """The finalists, then the candidates that screening dropped, then those that cannot run."""
    final, screened = rankings
    winner, tied = final[0], contenders(final)

    def candidate(each: ScoredVariant, against: ScoredVariant) -> Candidate:
        status: Status = "best" if each is winner else "level" if each in tied else "behind"
        cut_off = each.cut_off
        both_errors = 0.0 if each is against else against.lead_error(each)
        return Candidate(
            each.variant.settings,
            "breaks a constraint" if each.violation else status,
            each.runs if each.variant.is_random else 1,
            cut_off.widen(
                estimate_mean(each.scores if goal.maximize else -each.scores), each.score_error(cut_off)
            ),
            cut_off.widen(estimate_mean(against.lead_over(each)), both_errors),
            screened_out=against is not winner,
        )

    ran = {each.variant: candidate(each, winner) for each in final}
    dropped = [variant for variant in screened if variant not in ran and not variant.failure]
    ran |= {variant: candidate(screened[variant], screened[winner.variant]) for variant in dropped}
    failed = (each for each in variants if each not in ran)
    return [
        *ran.values(),
        *(Candidate(each.settings, "cannot run", reason=each.reason or _UNMEASURED) for each in failed),
    ]


_UNMEASURED = "Its runs lack a result that the objective or a constraint names."


def _no_winner(
    study: Study, goal: Goal, variants: Sequence[Variant], ranking: Sequence[ScoredVariant]
) -> LinesimError:
    if not variants:
        return study.input_error(
            ("subject_to",), "no settings were found that meet the constraints.", "Loosen them."
        )
    if ranking:
        nearest = ranking[0].variant
        names = dict.fromkeys(name for each in goal.rules.on_results for name in each.results)
        reached = (
            f"{name} is {estimate_mean(sample[name] for sample in nearest.samples).mean:.4g}"
            for name in names
        )
        hint = f"The nearest is {described(nearest.settings)}, where {', '.join(reached)}."
        return study.input_error(("subject_to",), "no candidate meets the constraints.", hint)
    if (ran := next((each for each in variants if not each.failure), None)) is None:
        assert variants[0].failure is not None
        return variants[0].failure
    missing = [name for name in goal.results if any(sample.get(name) is None for sample in ran.samples)]
    cause = f"no candidate has a value for {shown(missing[0] if missing else goal.objective.text)}."
    hint = "See with `linesim run` that the line makes units and reports this result."
    return study.input_error(("maximize" if goal.maximize else "minimize",), cause, hint)
