"""Which assembly strategy pays on a line, by how much, and how sure that is."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Any

from linesim.analysis.economics import costs
from linesim.analysis.json_text import FORMAT
from linesim.analysis.results.result import RunResult
from linesim.analysis.results.result_keys import as_document
from linesim.analysis.statistics.estimates import Estimate
from linesim.analysis.statistics.histograms import pooled
from linesim.analysis.strategies import summary, verdict_warnings
from linesim.analysis.strategies.capital_cost import outlay
from linesim.analysis.strategies.economics import Appraiser, Economics, is_ahead
from linesim.analysis.strategies.group_counts import GroupCount, weigh_groups
from linesim.analysis.strategies.information import functional, measurements_per_unit
from linesim.analysis.strategies.options import TUNED, StrategyOption
from linesim.scenario import Scenario

if TYPE_CHECKING:
    import pandas as pd

_TELLING_ITEMS = (*costs.ENERGY_ITEMS, "scrap")


@dataclass(frozen=True, repr=False)
class VerdictResult:
    """The outcome of `linesim.strategies`. Everything is keyed by the strategy's name."""

    scenario: Scenario
    options: Mapping[str, StrategyOption]
    appraisals: Mapping[str, Economics]
    """Of each feasible option against `baseline`."""
    baseline: str
    """N_max, or the first strategy that can work."""
    best: str
    """The largest sure gain, or else `baseline`; with no prices, the least energy."""
    runner_up: str | None
    lead: Estimate
    """Of `best` over `runner_up`: money a year, or with no prices kWh per unit."""
    has_prices: bool
    yearly_volume: float
    group_counts: Sequence[GroupCount]
    best_groups: int | None
    options_tried: int

    @property
    def results(self) -> dict[str, RunResult]:
        """The result of each feasible option."""
        return {name: option.result for name, option in self.options.items() if option.result}

    @property
    def joints(self) -> list[str]:
        """The joints whose strategy was varied."""
        return list(self.choice)

    @property
    def choice(self) -> dict[str, str]:
        """The best strategy for each joint."""
        return dict(self.options[self.best].setting.strategies)

    @property
    def pays(self) -> bool | None:
        """Whether any option surely gains on the baseline; None with no prices."""
        return self.best != self.baseline if self.has_prices else None

    @property
    def cheapest(self) -> str | None:
        """The lowest mean cost per unit, which takes no account of the margin on added units."""
        means = {name: result.kpis.cost_per_unit.mean for name, result in self.results.items()}
        priced = {name: mean for name, mean in means.items() if mean is not None}
        return min(priced, key=priced.__getitem__, default=None)

    @cached_property
    def missing_prices(self) -> dict[str, dict[str, str]]:
        """For each option, the keys without a price for what it uses, and the cost item of each."""
        return {
            name: costs.missing_prices(each.scenario, each.records) for name, each in self.results.items()
        }

    @property
    def telling_gaps(self) -> dict[str, str]:
        """The missing prices that could turn the verdict: energy, scrap, and what only some options use."""
        missing = list(self.missing_prices.values())
        return {
            key: item
            for keys in missing
            for key, item in keys.items()
            if item in _TELLING_ITEMS or not all(key in other for other in missing)
        }

    def unpriced_purchases(self, name: str) -> tuple[str, ...]:
        """Which of "gauges" and "grinder" this option would have to buy at a price that is not given."""
        return outlay(self.results[name].scenario, self.results[self.baseline].scenario).unpriced

    @property
    def answer(self) -> str:
        return summary.answer(self)

    @property
    def warnings(self) -> list[str]:
        return verdict_warnings.warnings(self)

    def __repr__(self) -> str:
        return f"<Verdict on {self.scenario.name!r}: {self.answer}>"

    def table(self) -> pd.DataFrame:
        """One row for each feasible option, with the means of its KPIs and its economics."""
        import pandas as pd

        rows = {}
        for name, result in self.results.items():
            values = {**result.kpis, **vars(self.appraisals[name]), **_information(result)}
            del values["yearly_saving_by_item"]
            rows[name] = {
                key: value.mean if isinstance(value, Estimate) else value for key, value in values.items()
            }
        return pd.DataFrame.from_dict(rows, orient="index", dtype=float).rename_axis("strategy")

    def to_dict(self) -> dict[str, Any]:
        """The document that `linesim strategies --json` prints."""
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
        }

    def _option_document(self, name: str) -> dict[str, Any]:
        option = self.options[name]
        head = {"feasible": option.result is not None, "settings": dict(option.changes)}
        if (result := option.result) is None:
            return {**head, "reason": option.reason}
        return {
            **head,
            **result.to_dict(),
            "economics": {**as_document(vars(self.appraisals[name])), **_information(result)},
            "missing_prices": list(self.missing_prices[name]),
            "interferences": {joint: _interference_histogram(result, joint) for joint in self.joints},
        }


def reach_verdict(
    scenario: Scenario,
    uniform: Mapping[str, StrategyOption],
    by_groups: Mapping[int, StrategyOption],
    tried: Sequence[StrategyOption],
) -> VerdictResult:
    """Weigh the four strategies, of which one at least is feasible, and whatever else was tried."""
    results = {name: option.result for name, option in uniform.items() if option.result}
    baseline = next(iter(results))
    # Every option that was tried counts as a comparison, or the luckiest of many would pass for the best.
    appraiser = Appraiser(results[baseline], comparisons=max(len(tried) - 1, 1))
    options = dict(uniform)
    finest = appraiser.best_of(tried)
    plain = results[_surest(results, baseline, appraiser)]
    is_new = all(finest is not each for each in uniform.values())
    if finest and finest.result and is_new and is_ahead(appraiser.lead(finest.result, plain)):
        options[TUNED], results[TUNED] = finest, finest.result
    best = _surest(results, baseline, appraiser)
    others = (name for name in results if name != best)
    runner_up = max(others, key=lambda name: appraiser.merit(results[name]), default=None)
    best_groups, group_counts = weigh_groups(by_groups, appraiser)
    return VerdictResult(
        scenario=scenario,
        options=options,
        appraisals={name: appraiser.appraise(result) for name, result in results.items()},
        baseline=baseline,
        best=best,
        runner_up=runner_up,
        lead=appraiser.lead(results[best], results[runner_up]) if runner_up else Estimate(),
        has_prices=appraiser.has_prices,
        yearly_volume=appraiser.volume,
        group_counts=group_counts,
        best_groups=best_groups,
        options_tried=len(tried),
    )


def _surest(results: Mapping[str, RunResult], baseline: str, appraiser: Appraiser) -> str:
    """Of the options that surely gain on the baseline, the one that gains most; or else the baseline."""
    sure = (name for name, result in results.items() if is_ahead(appraiser.lead(result, results[baseline])))
    return max(sure, key=lambda name: appraiser.merit(results[name]), default=baseline)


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
