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
Status = Literal["best", "level", "behind", "breaks a constraint", "cannot run"]


@dataclass(frozen=True)
class Candidate:
    settings: Settings
    status: Status
    """It is "level" if the search could not tell it from the best."""
    replications: int = 0
    objective: Estimate = field(default_factory=Estimate)
    behind: Estimate = field(default_factory=Estimate)
    """How much worse than the best it was, on the replications that both ran."""
    screened_out: bool = False
    """Whether screening dropped it. Its estimates then come from the short screening runs."""
    reason: str | None = None

    def to_dict(self) -> dict[str, Any]:
        # The keys are part of the released JSON document and table, so they do not follow the attributes.
        return as_document(
            {
                "settings": self.settings,
                "standing": self.status,
                "replications": self.replications,
                "objective": self.objective,
                "behind": self.behind,
                "in_heats": self.screened_out,
                "reason": self.reason,
            }
        )


@dataclass(frozen=True, repr=False)
class OptimumResult:
    """The best settings that a search found, and their confirmation run.

    The best candidate's search results are optimistic. Quote `kpis`, which come from the confirmation
    run.

    Attributes
    ----------
    scenario : Scenario
        The scenario before any setting is changed.
    tried : int
        The number of candidates that were tried.
    candidates : sequence of Candidate
        The candidates that were evaluated, the best first.

    Examples
    --------
    >>> line = linesim.load("line.yaml", set={"run.duration": "1 h"})
    >>> vary = {"equipment.heater.power": ["6 kW", "14 kW"]}
    >>> best = linesim.optimize(line, vary, maximize="throughput_per_h")
    >>> best.tried
    2
    """

    scenario: Scenario
    goal: Goal
    method: Method
    tried: int
    candidates: Sequence[Candidate]
    """The candidates that were evaluated, the best first."""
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
        """The best settings.

        Returns
        -------
        mapping of str to object
            The values by path, in the form that `linesim.load` takes as `set`.

        Examples
        --------
        >>> line = linesim.load("line.yaml", set={"run.duration": "1 h"})
        >>> vary = {"equipment.heater.power": ["6 kW", "14 kW"]}
        >>> best = linesim.optimize(line, vary, maximize="throughput_per_h")
        >>> best.settings
        {'equipment.heater.power': '14 kW'}
        """
        return self.candidates[0].settings

    @property
    def result(self) -> RunResult:
        """The confirmation run of the best settings.

        Returns
        -------
        Result
            A result on seeds that played no part in choosing the settings.

        Examples
        --------
        >>> line = linesim.load("line.yaml", set={"run.duration": "1 h"})
        >>> vary = {"equipment.heater.power": ["6 kW", "14 kW"]}
        >>> best = linesim.optimize(line, vary, maximize="throughput_per_h")
        >>> best.result.bottleneck in best.result.equipment
        True
        """
        return self.after.result

    @property
    def kpis(self) -> Kpis[Estimate]:
        """The KPIs of the best settings, from the confirmation run.

        Returns
        -------
        Kpis
            An `Estimate` for each KPI.

        Examples
        --------
        >>> line = linesim.load("line.yaml", set={"run.duration": "1 h"})
        >>> vary = {"equipment.heater.power": ["6 kW", "14 kW"]}
        >>> best = linesim.optimize(line, vary, maximize="throughput_per_h")
        >>> best.kpis.throughput_per_h.mean > 0
        True
        """
        return self.result.kpis

    @property
    def objective(self) -> Estimate:
        """The value of the objective for the best settings, from the confirmation run.

        Returns
        -------
        Estimate
            The mean and its interval.

        Examples
        --------
        >>> line = linesim.load("line.yaml", set={"run.duration": "1 h"})
        >>> vary = {"equipment.heater.power": ["6 kW", "14 kW"]}
        >>> best = linesim.optimize(line, vary, maximize="throughput_per_h")
        >>> best.objective.mean == best.kpis.throughput_per_h.mean
        True
        """
        return self.estimate(self.goal.objective, self.after)

    @cached_property
    def change(self) -> tuple[Estimate, bool]:
        """The objective minus that of the scenario as it is, and whether that is clearly not zero."""
        if self.before is None or self.estimate(self.goal.objective, self.before).mean is None:
            return Estimate(), False
        objective = self.goal.objective
        pairs = ((self.after, self.before), (self.before, self.after))
        error = sum(
            self._cut_off_error(objective, a, a.result.cut_off.against(b.result.cut_off)) for a, b in pairs
        )
        return paired(self.after, self.before, lambda layout: self._values(objective, layout), error)

    def estimate(self, formula: Formula, layout: Layout) -> Estimate:
        """The objective, or a constraint's slack, in the confirming runs."""
        found, cut_off = estimate_mean(self._values(formula, layout)), layout.result.cut_off
        return cut_off.widen(found, self._cut_off_error(formula, layout, cut_off))

    def meets(self, constraint: Formula, layout: Layout) -> bool:
        slack = self.estimate(constraint, layout).mean
        return slack is not None and slack >= 0

    @cached_property
    def warnings(self) -> list[str]:
        """What you should know before you rely on the best settings.

        Returns
        -------
        list of str
            Sentences on constraints that are missed or only just met, and on the confirmation run.

        Examples
        --------
        >>> line = linesim.load("line.yaml", set={"run.duration": "1 h"})
        >>> vary = {"equipment.heater.power": ["6 kW", "14 kW"]}
        >>> best = linesim.optimize(line, vary, maximize="throughput_per_h")
        >>> all(isinstance(text, str) for text in best.warnings)
        True
        """
        return [*self.notes, *self._constraint_warnings(), *self.result.warnings]

    def table(self) -> "pd.DataFrame":
        """Give the candidates as a pandas table.

        Returns
        -------
        pandas.DataFrame
            A row for each candidate, the best first, with its settings and the mean of its objective.

        Examples
        --------
        >>> line = linesim.load("line.yaml", set={"run.duration": "1 h"})
        >>> vary = {"equipment.heater.power": ["6 kW", "14 kW"]}
        >>> best = linesim.optimize(line, vary, maximize="throughput_per_h")
        >>> best.table()["equipment.heater.power"].tolist()
        ['14 kW', '6 kW']
        """
        import pandas as pd

        means = ({"objective": each.objective.mean, "behind": each.behind.mean} for each in self.candidates)
        rows = [
            {**each.settings, **each.to_dict(), **mean}
            for each, mean in zip(self.candidates, means, strict=True)
        ]
        return pd.DataFrame(rows).drop(columns="settings")

    def to_dict(self) -> dict[str, Any]:
        """Give the document that `linesim optimize --json` prints.

        Returns
        -------
        dict
            The document, made of plain Python values.

        Examples
        --------
        >>> line = linesim.load("line.yaml", set={"run.duration": "1 h"})
        >>> vary = {"equipment.heater.power": ["6 kW", "14 kW"]}
        >>> best = linesim.optimize(line, vary, maximize="throughput_per_h")
        >>> best.to_dict()["best"]["settings"]
        {'equipment.heater.power': '14 kW'}
        """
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

    def _constraint_warnings(self) -> Iterator[str]:
        for constraint in self.goal.rules.on_results:
            slack = self.estimate(constraint, self.after)
            if not self.meets(constraint, self.after):
                yield (
                    f'On fresh seeds the best candidate misses "{constraint.text}". It met it in the search, '
                    "so it lies near the limit. Tighten the constraint a little, or run longer."
                )
            elif slack.low is not None and slack.low < 0:
                yield f'The best candidate meets "{constraint.text}" by less than the noise of the runs.'
