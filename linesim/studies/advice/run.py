"""Choosing the changes to try, and running them."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import islice

from linesim.analysis.constraint.flow_limits import BufferLimit
from linesim.analysis.constraint.limit import Limit, Remedy
from linesim.analysis.constraint.limits import limits_of
from linesim.analysis.constraint.ranking import FULL, SAME_GAIN, capacity_used, demand_met, nearly_as_tight
from linesim.analysis.results.result import RunResult
from linesim.analysis.results.result_keys import Advice
from linesim.analysis.results.summary import paced_by_arrivals
from linesim.engine import plan_line
from linesim.errors import LinesimError
from linesim.scenario.field_errors import listed
from linesim.studies.advice.outcome import ChangeTried
from linesim.studies.advice.savings import savings
from linesim.studies.dispatch.tuning import tuned_rules
from linesim.studies.execution.replications import Progress, run_replications
from linesim.studies.execution.workers import Workers

TRIAL_REPLICATIONS = 5

_MOST_REMEDIES = 2
_MOST_SAVINGS = 2
_MOST_ROUNDS = 3
"""Of adding the next bottleneck's remedy to those before it."""
_WORTHWHILE = 0.03
"""After a smaller gain than this, the search goes on."""


def with_advice(
    result: RunResult, workers: Workers | None = None, progress: Progress | None = None
) -> RunResult:
    advice = advise(result, workers, progress)
    return replace(result, advice=advice, known_constraints=result.constraints)


def advise(
    result: RunResult, workers: Workers | None = None, progress: Progress | None = None
) -> list[Advice]:
    """Gains that cost nothing come first, then other gains, and then the changes that gain nothing."""
    if not result.kpis.units.mean:
        return []
    adviser = _Adviser(result, workers, progress)
    if result.replications < 2 and adviser.plan.is_random:
        return []  # One run of a random line cannot tell a gain from noise.
    adviser.try_all()
    shown = [each for each in adviser.tried if each.gain or not each.remedy.is_a_long_shot]
    shown.sort(key=lambda each: (each.remedy.kind == "remove", not each.gain))
    free = [each for each in shown if each.remedy.kind == "dispatch"]
    return [_beside(free, each, each.advice(len(adviser.tried))) for each in shown]


def _beside(free: Sequence[ChangeTried], tried: ChangeTried, advice: Advice) -> Advice:
    """Nobody should buy what a better order of work gives for nothing."""
    is_matched = any(each.kpi == tried.kpi and each.gain >= tried.gain - SAME_GAIN for each in free)
    if tried.gain and advice.kind not in ("dispatch", "remove") and is_matched:
        return replace(advice, text=f"{advice.text} The change of dispatch gains as much at no cost.")
    return advice


class _Adviser:
    def __init__(self, result: RunResult, workers: Workers | None, progress: Progress | None) -> None:
        self._result, self._workers, self._progress = result, workers, progress
        self.plan = plan_line(result.scenario)
        self._demand = demand_met(self.plan, result.records)
        self._limits = {limit.label: limit for limit in limits_of(self.plan)}
        self.tried: list[ChangeTried] = []

    def try_all(self) -> None:
        self._try_each(self._other_dispatch())
        self._relieve_the_bottleneck()
        if paced_by_arrivals(self._result):
            queueing = (each for each in self._result.constraints if each.kind != "supply")
            self._try_each(self._together([self._limits[each.label]]) for each in islice(queueing, 1))
        self._try_each(self._larger_buffers())
        self._try_each(islice(savings(self._result), _MOST_SAVINGS))

    def _other_dispatch(self) -> Iterator[Remedy]:
        if self._result.scenario.run.dispatch == "oldest_first" and (rules := tuned_rules(self.plan).typed()):
            change = "tuned dispatch (--set run.dispatch=tuned), which costs nothing"
            yield Remedy("dispatch", change, {"run.dispatch": rules}, is_a_long_shot=True)
        for name, each in self._result.scenario.equipment.items():
            if each.type == "transporter" and each.program:
                reason = (
                    f'"{name}" keeps a fixed order of moves; `linesim optimize --program` finds the best.'
                )
                settings = {f"equipment.{name}.program": None}
                yield Remedy("dispatch", f'"{name}" on call', settings, reason, is_a_long_shot=True)

    def _relieve_the_bottleneck(self) -> None:
        """Where that gains little, something else was as tight, and is relieved as well."""
        relieved = [self._limits[each.label] for each in self._result.constraints if each.is_bottleneck]
        if not relieved:
            return
        alone = self._try_each(islice(relieved[0].remedies(self._demand), _MOST_REMEDIES))
        last = self._try(self._together(relieved)) if len(relieved) > 1 else next(iter(alone), None)
        for _ in range(_MOST_ROUNDS):
            if any(each.gain >= _WORTHWHILE for each in [*alone, *filter(None, [last])]):
                return
            if not (following := self._next_tightest(last.after if last else self._result, relieved)):
                return
            relieved += following
            last = self._try(self._together(relieved, is_a_long_shot=True))

    def _next_tightest(self, run: RunResult, relieved: Sequence[Limit]) -> list[Limit]:
        uses = capacity_used(plan_line(run.scenario), run.records)
        ours = {
            self._limits[limit.label]: used for limit, used in uses.items() if limit.label in self._limits
        }
        return nearly_as_tight({limit: used for limit, used in ours.items() if limit not in relieved})

    def _together(self, limits: Sequence[Limit], *, is_a_long_shot: bool = False) -> Remedy | None:
        """The first remedy of each, as one change."""
        remedies = [remedy for limit in limits for remedy in islice(limit.remedies(self._demand), 1)]
        if len(remedies) < 2:
            return next(iter(remedies), None)
        settings = {path: value for remedy in remedies for path, value in remedy.settings.items()}
        change = listed((remedy.change for remedy in remedies), most=4)
        return Remedy(remedies[0].kind, f"{change} together", settings, is_a_long_shot=is_a_long_shot)

    def _larger_buffers(self) -> Iterator[Remedy | None]:
        """They can help only a bottleneck that loses time, and only if they run full."""
        result = self._result
        if result.constraints and (result.constraints[0].capacity_used or 0.0) >= FULL:
            return
        buffers = [limit for limit in self._limits.values() if isinstance(limit, BufferLimit)]
        full = [limit for limit in buffers if limit.ran_full(result.records)]
        if remedy := self._together(full):
            yield remedy._replace(is_a_long_shot=True)

    def _try_each(self, remedies: Iterable[Remedy | None]) -> list[ChangeTried]:
        return [tried for remedy in remedies if (tried := self._try(remedy))]

    def _try(self, remedy: Remedy | None) -> ChangeTried | None:
        """None for a change that cannot run, or that has been tried."""
        if remedy is None or any(each.remedy.settings == remedy.settings for each in self.tried):
            return None
        if self._progress:
            self._progress(len(self.tried), len(self.tried) + 2)  # How many will follow is not known yet.
        result = self._result
        run = {"run.replications": min(result.replications, TRIAL_REPLICATIONS), "run.precision": None}
        try:
            changed = result.scenario.with_settings({**remedy.settings, **run})
            after = run_replications(changed, self._workers, warmup=result.warmup_s)
        except LinesimError:
            return None
        self.tried.append(ChangeTried(remedy, result, after))
        return self.tried[-1]
