"""The outcome of a search."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING, Any, Literal

from linesim.analysis.json_text import FORMAT
from linesim.analysis.results.cut_off import CutOff
from linesim.analysis.results.result import RunResult
from linesim.analysis.results.result_keys import Kpis, as_document
from linesim.analysis.statistics.estimates import Estimate, estimate_mean
from linesim.scenario import Scenario
from linesim.studies.compare.comparison import Layout, paired
from linesim.studies.design.formulas import Formula
from linesim.studies.design.goal import Goal
from linesim.studies.execution.runner import Sample, Settings

if TYPE_CHECKING:
    import pandas as pd

Method = Literal["listed", "optuna", "orders"]
Standing = Literal["best", "level", "behind", "breaks a constraint", "cannot run"]


@dataclass(frozen=True)
class Candidate:
    settings: Settings
    standing: Standing
    """It is "level" if the race could not tell it from the best."""
    replications: int = 0
    objective: Estimate = field(default_factory=Estimate)
    behind: Estimate = field(default_factory=Estimate)
    """How much worse than the best it was, on the replications that both ran."""
    in_heats: bool = False
    """It went out in the heats, so its figures are those of short runs."""
    reason: str | None = None

    def to_dict(self) -> dict[str, Any]:
        return as_document(vars(self))


@dataclass(frozen=True, repr=False)
class OptimumResult:
    scenario: Scenario
    goal: Goal
    method: Method
    tried: int
    candidates: Sequence[Candidate]
    """Those that were raced, the best first."""
    after: Layout
    before: Layout | None
    """The scenario as it is, on the same fresh seeds; None if it cannot run."""
    runs: int
    """The replications that the search took, short ones too, without the confirmation."""
    notes: Sequence[str] = ()
    reused: int = field(default=0, compare=False)

    def __repr__(self) -> str:
        return f"<Optimum of {self.scenario.name!r}: {dict(self.settings)}>"

    @property
    def settings(self) -> Settings:
        return self.candidates[0].settings

    @property
    def result(self) -> RunResult:
        """The best settings, run on seeds that played no part in choosing them."""
        return self.after.result

    @property
    def kpis(self) -> Kpis[Estimate]:
        return self.result.kpis

    @property
    def objective(self) -> Estimate:
        return self.figure(self.goal.objective, self.after)

    @cached_property
    def change(self) -> tuple[Estimate, bool]:
        """The objective less that of the scenario as it is, and whether that is clearly not zero."""
        if self.before is None or self.figure(self.goal.objective, self.before).mean is None:
            return Estimate(), False
        objective = self.goal.objective
        pairs = ((self.after, self.before), (self.before, self.after))
        error = sum(
            self._cut_off_error(objective, a, a.result.cut_off.against(b.result.cut_off)) for a, b in pairs
        )
        return paired(self.after, self.before, lambda layout: self._values(objective, layout), error)

    def figure(self, formula: Formula, layout: Layout) -> Estimate:
        """The objective, or a constraint's slack, in the confirming runs."""
        found, cut_off = estimate_mean(self._values(formula, layout)), layout.result.cut_off
        return cut_off.widen(found, self._cut_off_error(formula, layout, cut_off))

    def meets(self, constraint: Formula, layout: Layout) -> bool:
        slack = self.figure(constraint, layout).mean
        return slack is not None and slack >= 0

    @cached_property
    def warnings(self) -> list[str]:
        return [*self.notes, *self._doubts(), *self.result.warnings]

    def table(self) -> "pd.DataFrame":
        """A row for each candidate, the best first."""
        import pandas as pd

        means = ({"objective": each.objective.mean, "behind": each.behind.mean} for each in self.candidates)
        rows = [
            {**each.settings, **vars(each), **mean} for each, mean in zip(self.candidates, means, strict=True)
        ]
        return pd.DataFrame(rows).drop(columns="settings")

    def to_dict(self) -> dict[str, Any]:
        result, (change, clear) = self.result.to_dict(), self.change
        return {
            "format": FORMAT,
            "scenario": self.scenario.name,
            "seed": self.scenario.run.seed,
            "warnings": self.warnings,
            "maximize" if self.goal.maximize else "minimize": self.goal.objective.text,
            "best": {
                "settings": dict(self.settings),
                "kpis": result["kpis"],
                "objective": self.objective.to_dict(),
                "change": {**change.to_dict(), "clear": clear},
                "constraints": {
                    each.text: self.meets(each, self.after) for each in self.goal.rules.constraints
                },
                "result": result,
            },
            "baseline": self.before and self.before.result.to_dict(),
            "search": {"method": self.method, "tried": self.tried, "runs": self.runs},
            "candidates": [candidate.to_dict() for candidate in self.candidates],
        }

    def _values(self, formula: Formula, layout: Layout) -> list[float]:
        return self.goal.rules.evaluate(formula, *self._inputs(formula, layout))

    def _cut_off_error(self, formula: Formula, layout: Layout, cut_off: CutOff) -> float:
        return self.goal.rules.cut_off_error(formula, *self._inputs(formula, layout), cut_off)

    def _inputs(self, formula: Formula, layout: Layout) -> tuple[Settings, list[Sample]]:
        columns = {name: layout.result.samples(name) for name in formula.results}
        rows = range(layout.result.replications)
        samples = [{name: each[row] for name, each in columns.items()} for row in rows]
        return self.settings if layout is self.after else {}, samples

    def _doubts(self) -> Iterator[str]:
        for constraint in self.goal.rules.on_results:
            slack = self.figure(constraint, self.after)
            if not self.meets(constraint, self.after):
                yield (
                    f'On fresh seeds the best candidate misses "{constraint.text}". It met it in the race, '
                    "so it lies near the limit. Tighten the constraint a little, or run longer."
                )
            elif slack.low is not None and slack.low < 0:
                yield f'The best candidate meets "{constraint.text}" by less than the noise of the runs.'
