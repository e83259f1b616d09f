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
from linesim.studies.optimize.optimum import Candidate, Method, OptimumResult, Standing
from linesim.studies.optimize.programs import ORDERS_TRIED, best_orders
from linesim.studies.optimize.proposals import Explorer, Merit
from linesim.studies.optimize.racing import Entrant, contenders, entrant
from linesim.studies.optimize.screening import Standings, race_with_heats

MOST_LISTED = 1000
OPTUNA_TRIALS = 200
LEAST_REPLICATIONS = 5
"""Of a line with chance in it; fewer say too little about the noise."""

_MOST_TO_SIFT = 100_000
_FRESH_SEED = 1_000_003


def run_optimization(
    study: Study, workers: Workers, *, folder: Path | None = None, progress: Progress | None = None
) -> OptimumResult:
    """Runs that are saved in `folder` are reused, and new ones are added to it as they finish."""
    space, goal = _task(study)
    most = max(study.scenario.run.replications, LEAST_REPLICATIONS)
    with Checkpoints(folder) as journal:
        runner = Runner(journal, workers, goal.results, progress)
        search = _SettingsSearch(space, goal, runner, workers, journal.warmups_of_other_engines())
        method, tried = search.gather()
        runner.expected = 0
        standings = race_with_heats(search.field, goal, runner, most)
    if not standings.final or standings.final[0].violation:
        raise _no_winner(study, goal, search.field, standings.final)
    best = standings.final[0].variant.settings
    before = None
    with suppress(InputError, DeadlockError):  # A line that cannot run as it is may be why the user is here.
        before = _confirmed("As it is", study.scenario, workers, progress)
    after = _confirmed("Best found", study.scenario.with_settings(best), workers, progress)
    candidates = _candidates(goal, search.field, standings)
    return OptimumResult(
        study.scenario,
        goal,
        method,
        tried,
        candidates,
        after,
        before,
        runner.done,
        [*journal.engine_warnings(), *space.warnings],
        runner.reused,
    )


def _task(study: Study) -> tuple[Space, Goal]:
    study.refuse_any("samples", "kpis", hint="Use `linesim sweep`, or remove it.")
    if (study.maximize is None) == (study.minimize is None):
        hint = "Give either --maximize or --minimize, as in --maximize throughput_per_h."
        raise study.refusal(("maximize",), "a search takes one objective.", hint)
    if study.program is not None:
        study.refuse_any("vary", "cases", hint="Search the settings and the order of moves in turn.")
    elif not study.vary and study.cases is None:
        hint = "Give --vary PATH=VALUES, or --program TRANSPORTER."
        raise study.refusal(("vary",), "there is nothing to choose.", hint)
    space = Space(study)
    space.axes = [axis.finer() for axis in space.axes]
    for path in (*study.vary, *space.case_paths):
        if path.partition(".")[0] == "run":
            raise study.refusal(("vary", path), "this is not a property of the line.", "Fix it with --set.")
    key, text = ("minimize", study.minimize) if study.maximize is None else ("maximize", study.maximize)
    return space, Goal(space.objective(key, text or ""), key == "maximize", space.rules)


def _common_warmup(scenario: Scenario, workers: Workers) -> Settings:
    """Pilot runs for each candidate would cost more than the race. The winner gets its own again."""
    if scenario.run.warmup == "auto":
        with suppress(InputError, DeadlockError):
            return _warmup_setting(resolve_warmup(plan_line(scenario), workers))
    return {}


def _warmup_setting(seconds: float) -> Settings:
    return {"run.warmup": f"{seconds:.0f} s"}


class _SettingsSearch:
    """Gathers the field for the race."""

    def __init__(
        self, space: Space, goal: Goal, runner: Runner, workers: Workers, saved_warmups: Sequence[float]
    ) -> None:
        self._space, self._study, self._goal, self._runner = space, space.study, goal, runner
        self._warmup = _common_warmup(space.study.scenario, workers)
        self._saved_warmups = saved_warmups if self._warmup else ()
        self.field: list[Variant] = []

    def gather(self) -> tuple[Method, int]:
        """How the candidates were found, and how many were tried."""
        study, space = self._study, self._space
        if study.program is not None:
            most = study.trials or ORDERS_TRIED
            programs, tried = best_orders(study.scenario, study.program, self._goal, self._runner, most)
            self.field = [self._variant({f"equipment.{study.program}.program": each}) for each in programs]
            return "orders", tried
        # Nobody asked for each value of a span, so such a space is listed only where that is no more work.
        has_span = study.cases is None and any(axis.span for axis in space.axes)
        most = study.trials or (OPTUNA_TRIALS if has_span else MOST_LISTED)
        listed = list(islice(space, most + 1)) if space.size <= _MOST_TO_SIFT else None
        if listed is not None and len(listed) <= most:
            self.field = [self._warmed(space.variant(choice)) for choice in listed]
            return "listed", len(listed)
        if study.cases is not None:
            cause = f"the cases make more than {most:,} candidates."
            raise study.refusal(("cases",), cause, "Raise --trials, or take fewer values.")
        self._explore(study.trials or OPTUNA_TRIALS)
        return "optuna", len(self.field)

    def _explore(self, trials: int) -> None:
        space = self._space
        for end in (0, -1):
            space.variant(Choice(Case(), {axis.path: axis.values[end] for axis in space.axes}))
        self._runner.expected = trials
        seed = self._study.scenario.run.seed
        Explorer(space.axes, space.rules.shortfall, self._judge, seed).explore(trials)

    def _judge(self, batch: list[Settings]) -> list[Merit | None]:
        variants = [self._variant(settings) for settings in batch]
        self.field += variants
        self._runner.extend(dict.fromkeys(variants, 1))
        judged = (entrant(variant, self._goal) for variant in variants)
        return [(each.violation, -float(each.scores[0])) if each else None for each in judged]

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

    def _warmed(self, variant: Variant) -> Variant:
        return self._variant(variant.settings) if self._warmup else variant


def _confirmed(name: str, scenario: Scenario, workers: Workers, progress: Progress | None) -> Layout:
    """A winner owes part of its lead to luck with the numbers that it raced on, so it runs on others."""
    run, is_random = scenario.run, plan_line(scenario).is_random
    changes = {"run.seed": (run.seed + _FRESH_SEED) % 2**63}
    if is_random and run.replications < LEAST_REPLICATIONS and not run.precision:
        changes["run.replications"] = LEAST_REPLICATIONS
    fresh = scenario.with_settings(changes) if is_random else scenario
    return Layout(name, run_replications(fresh, workers, progress=progress, trace=True), is_random)


def _candidates(goal: Goal, field: Sequence[Variant], standings: Standings) -> list[Candidate]:
    """The finalists, then those that went out in the heats, then those that cannot run."""
    final, heats = standings
    winner, level = final[0], contenders(final)

    def judged(each: Entrant, against: Entrant) -> Candidate:
        standing: Standing = "best" if each is winner else "level" if each in level else "behind"
        cut_off = each.cut_off
        both_errors = 0.0 if each is against else against.lead_error(each)
        return Candidate(
            each.variant.settings,
            "breaks a constraint" if each.violation else standing,
            each.runs if each.variant.is_random else 1,
            cut_off.widen(
                estimate_mean(each.scores if goal.maximize else -each.scores), each.score_error(cut_off)
            ),
            cut_off.widen(estimate_mean(against.lead_over(each)), both_errors),
            in_heats=against is not winner,
        )

    ran = {each.variant: judged(each, winner) for each in final}
    out = [variant for variant in heats if variant not in ran and not variant.failure]
    ran |= {variant: judged(heats[variant], heats[winner.variant]) for variant in out}
    failed = (each for each in field if each not in ran)
    return [
        *ran.values(),
        *(Candidate(each.settings, "cannot run", reason=each.reason or _UNMEASURED) for each in failed),
    ]


_UNMEASURED = "Its runs lack a figure that the objective or a constraint names."


def _no_winner(
    study: Study, goal: Goal, field: Sequence[Variant], standing: Sequence[Entrant]
) -> LinesimError:
    if not field:
        return study.refusal(
            ("subject_to",), "no settings were found that meet the constraints.", "Loosen them."
        )
    if standing:
        nearest = standing[0].variant
        names = dict.fromkeys(name for each in goal.rules.on_results for name in each.results)
        reached = (
            f"{name} is {estimate_mean(sample[name] for sample in nearest.samples).mean:.4g}"
            for name in names
        )
        hint = f"The nearest is {described(nearest.settings)}, where {', '.join(reached)}."
        return study.refusal(("subject_to",), "no candidate meets the constraints.", hint)
    if (ran := next((each for each in field if not each.failure), None)) is None:
        assert field[0].failure is not None
        return field[0].failure
    missing = [name for name in goal.results if any(sample.get(name) is None for sample in ran.samples)]
    cause = f"no candidate has a value for {shown(missing[0] if missing else goal.objective.text)}."
    hint = "See with `linesim run` that the line makes units and reports this figure."
    return study.refusal(("maximize" if goal.maximize else "minimize",), cause, hint)
