"""Which assembly strategy pays on a line, by how much, and how sure that is."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass, replace
from typing import TYPE_CHECKING, Any

from linesim.analysis.constraint.limit import Remedy
from linesim.analysis.economics import costs
from linesim.analysis.economics.investment import annuity_factor
from linesim.analysis.json_text import FORMAT
from linesim.analysis.results.result import RunResult
from linesim.analysis.results.result_keys import as_document
from linesim.analysis.statistics.estimates import Estimate
from linesim.analysis.statistics.histograms import pooled
from linesim.analysis.strategies import summary, verdict_warnings
from linesim.analysis.strategies.economics import EconomicsCalculator, is_ahead
from linesim.analysis.strategies.evaluation import StrategyEvaluation
from linesim.analysis.strategies.group_counts import compare_group_counts
from linesim.analysis.strategies.information import functional, measurements_per_unit
from linesim.analysis.strategies.more_capacity import MoreCapacity, buys_equipment
from linesim.analysis.strategies.options import TUNED, StrategyOption
from linesim.scenario import Scenario

if TYPE_CHECKING:
    import pandas as pd


@dataclass(frozen=True, repr=False)
class VerdictResult(StrategyEvaluation):
    """Which assembly strategy pays on a line, by how much, and how certain that is.

    Attributes
    ----------
    scenario : Scenario
        The scenario that was studied.
    baseline : str
        The option with which the others are compared: "n_max", or the first strategy that can work.
    best : str
        The option with the largest significant gain, or else the baseline. If the scenario gives no
        prices, energy decides.
    runner_up : str or None
        The next best option; None if only one can work.
    lead : Estimate
        The lead of `best` over `runner_up`: money a year, or with no prices kWh per unit.

    Examples
    --------
    >>> line = linesim.load("line.yaml", set={"run.duration": "1 h"})
    >>> verdict = linesim.strategies(line, quick=True)
    >>> verdict.baseline, verdict.best
    ('n_max', 'fitting')
    """

    @property
    def answer(self) -> str:
        """The verdict in words.

        Returns
        -------
        str
            What to do, what that earns, and what would change the answer.

        Examples
        --------
        >>> line = linesim.load("line.yaml", set={"run.duration": "1 h"})
        >>> verdict = linesim.strategies(line, quick=True)
        >>> verdict.answer.startswith("No prices are given")
        True
        """
        return summary.answer(self)

    @property
    def warnings(self) -> list[str]:
        """What you should know before you spend money on the verdict.

        Returns
        -------
        list of str
            Sentences on infeasible strategies, missing prices, near ties and the runs themselves.

        Examples
        --------
        >>> line = linesim.load("line.yaml", set={"run.duration": "1 h"})
        >>> verdict = linesim.strategies(line, quick=True)
        >>> all(isinstance(text, str) for text in verdict.warnings)
        True
        """
        return verdict_warnings.warnings(self)

    def __repr__(self) -> str:
        return f"<Verdict on {self.scenario.name!r}: {self.answer}>"

    def table(self) -> pd.DataFrame:
        """Give the strategies side by side as a pandas table.

        Returns
        -------
        pandas.DataFrame
            A row for each feasible option, with the means of its KPIs and of its economics.

        Examples
        --------
        >>> line = linesim.load("line.yaml", set={"run.duration": "1 h"})
        >>> verdict = linesim.strategies(line, quick=True)
        >>> list(verdict.table().index)
        ['n_max', 'actual_fit', 'selective', 'fitting']
        """
        import pandas as pd

        rows = {}
        for name, result in self.results.items():
            values = {**result.kpis, **vars(self.economics[name]), **_information(result)}
            del values["yearly_saving_by_item"]
            rows[name] = {
                key: value.mean if isinstance(value, Estimate) else value for key, value in values.items()
            }
        return pd.DataFrame.from_dict(rows, orient="index", dtype=float).rename_axis("strategy")

    def to_dict(self) -> dict[str, Any]:
        """Give the document that `linesim strategies --json` prints.

        Returns
        -------
        dict
            The document, made of plain Python values.

        Examples
        --------
        >>> line = linesim.load("line.yaml", set={"run.duration": "1 h"})
        >>> verdict = linesim.strategies(line, quick=True)
        >>> verdict.to_dict()["ranked_by"]
        'energy_per_unit_kwh'
        """
        return {
            "format": FORMAT,
            "scenario": self.scenario.name,
            "answer": self.answer,
            "best": self.best,
            "choice": self.choice,
            "pays": self.pays,
            "cheapest": self.cheapest,
            "baseline": self.baseline,
            "ranked_by": "yearly_gain" if self.has_prices else "energy_per_unit_kwh",
            "runner_up": self.runner_up,
            "lead": self.lead.to_dict(),
            "currency": self.scenario.costs.currency,
            "units_per_year": self.yearly_volume,
            "warnings": self.warnings,
            "strategies": {name: self._option_document(name) for name in self.options},
            "groups": {"best": self.best_groups, "points": [as_document(vars(n)) for n in self.group_counts]},
            "alternatives": {"more_capacity": self._rival_document()},
            "sensitivity": {each.key: each.value for each in self.sensitivities},
            "sensitivity_details": [asdict(each) for each in self.sensitivities],
        }

    def _rival_document(self) -> dict[str, Any] | None:
        if (rival := self.more_capacity) is None:
            return None
        return {
            "change": rival.remedy.change,
            "settings": dict(rival.remedy.settings),
            "kpis": as_document(dict(rival.result.kpis)),
            "economics": as_document(vars(rival.economics)),
            "price_to_win": rival.price_to_win,
        }

    def _option_document(self, name: str) -> dict[str, Any]:
        option = self.options[name]
        head = {"feasible": option.result is not None, "settings": dict(option.changes)}
        if (result := option.result) is None:
            return {**head, "reason": option.reason}
        return {
            **head,
            **result.to_dict(),
            "economics": {**as_document(vars(self.economics[name])), **_information(result)},
            "missing_prices": list(self.missing_prices[name]),
            "interferences": {joint: _interference_histogram(result, joint) for joint in self.joints},
        }


def reach_verdict(
    scenario: Scenario,
    uniform: Mapping[str, StrategyOption],
    by_groups: Mapping[int, StrategyOption],
    tried: Sequence[StrategyOption],
) -> VerdictResult:
    """Compare the four strategies, at least one of which is feasible, and all other options tried."""
    results = {name: option.result for name, option in uniform.items() if option.result}
    baseline = next(iter(results))
    # Every option that was tried counts as a comparison. Otherwise one of many could win by noise alone.
    calculator = EconomicsCalculator(results[baseline], comparisons=max(len(tried) - 1, 1))
    options = dict(uniform)
    best_tried = calculator.best_of(tried)
    best_uniform = results[_best_significant(results, baseline, calculator)]
    is_new = all(best_tried is not each for each in uniform.values())
    if (
        best_tried
        and best_tried.result
        and is_new
        and is_ahead(calculator.lead(best_tried.result, best_uniform))
    ):
        options[TUNED], results[TUNED] = best_tried, best_tried.result
    best = _best_significant(results, baseline, calculator)
    others = (name for name in results if name != best)
    runner_up = max(others, key=lambda name: calculator.score(results[name]), default=None)
    best_groups, group_counts = compare_group_counts(by_groups, calculator)
    return VerdictResult(
        scenario=scenario,
        options=options,
        economics={name: calculator.economics_of(result) for name, result in results.items()},
        baseline=baseline,
        best=best,
        runner_up=runner_up,
        lead=calculator.lead(results[best], results[runner_up]) if runner_up else Estimate(),
        has_prices=calculator.has_prices,
        yearly_volume=calculator.volume,
        group_counts=group_counts,
        best_groups=best_groups,
        options_tried=len(tried),
    )


def with_rival(verdict: VerdictResult, remedy: Remedy, result: RunResult) -> VerdictResult:
    """Add the baseline with more capacity, which `result` is a run of."""
    baseline = verdict.results[verdict.baseline]
    economics = EconomicsCalculator(baseline, max(verdict.options_tried - 1, 1)).economics_of(result)
    ahead = (economics.yearly_gain.mean or 0.0) - (verdict.economics[verdict.best].yearly_gain.mean or 0.0)
    price = (ahead + economics.yearly_charge) * annuity_factor(*costs.write_off(verdict.scenario))
    is_priced = buys_equipment(remedy) and economics.extra_investment is not None
    return replace(
        verdict,
        more_capacity=MoreCapacity(remedy, result, economics, is_priced, price if price > 0 else None),
    )


def _best_significant(
    results: Mapping[str, RunResult], baseline: str, calculator: EconomicsCalculator
) -> str:
    """The option with the largest significant gain over the baseline; the baseline if there is none."""
    sure = (name for name, result in results.items() if is_ahead(calculator.lead(result, results[baseline])))
    return max(sure, key=lambda name: calculator.score(results[name]), default=baseline)


def _interference_histogram(result: RunResult, joint: str) -> dict[str, list[float]]:
    """The true interferences of all replications' joints."""
    histogram = pooled([record.joints[joint].interferences for record in result.records])
    if not histogram.counts:
        return {"edges_um": [], "shares": []}
    bins, total = range(min(histogram.counts), max(histogram.counts) + 1), sum(histogram.counts.values())
    return {
        "edges_um": [round(edge * histogram.width * 1e6, 6) for edge in (*bins, bins.stop)],
        "shares": [histogram.counts.get(index, 0) / total for index in bins],
    }


def _information(result: RunResult) -> dict[str, float | None]:
    return {"measurements_per_unit": measurements_per_unit(result), "functional": functional(result)}
