"""The numbers behind a verdict, from which its summary and its warnings are written."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

from linesim.analysis.economics import costs
from linesim.analysis.results.result import RunResult
from linesim.analysis.statistics.estimates import Estimate
from linesim.analysis.strategies.capital_cost import capital_cost
from linesim.analysis.strategies.economics import Economics
from linesim.analysis.strategies.group_counts import GroupCount
from linesim.analysis.strategies.more_capacity import MoreCapacity
from linesim.analysis.strategies.options import StrategyOption
from linesim.scenario import Scenario

_DECISIVE_ITEMS = (*costs.ENERGY_ITEMS, "scrap")


@dataclass(frozen=True)
class Sensitivity:
    key: str
    label: str
    now: float
    value: float | None = None
    """At which `best` changes; None if it does not within the range that was searched."""
    winner: str | None = None
    change: float | None = None
    """From `now` to `value`, as a share of `now`. For a size, as a share of its standard deviation."""
    condition: str = ""
    """Completes "The answer changes if"."""


@dataclass(frozen=True, repr=False)
class StrategyEvaluation:
    """The options that were run, their economics, and which is best. Keys are the options' names."""

    scenario: Scenario
    options: Mapping[str, StrategyOption]
    economics: Mapping[str, Economics]
    """The economics of each feasible option against `baseline`."""
    baseline: str
    """N_max, or the first strategy that can work."""
    best: str
    """The option with the largest significant gain, or else `baseline`. With no prices, energy decides."""
    runner_up: str | None
    lead: Estimate
    """The lead of `best` over `runner_up`: money a year, or with no prices kWh per unit."""
    has_prices: bool
    yearly_volume: float
    group_counts: Sequence[GroupCount]
    best_groups: int | None
    options_tried: int
    more_capacity: MoreCapacity | None = None
    sensitivities: Sequence[Sensitivity] = ()
    """The input that must change least to overturn the verdict comes first."""

    @property
    def results(self) -> dict[str, RunResult]:
        """The result of each feasible option.

        Returns
        -------
        dict of str to Result
            The results, keyed by the option's name.

        Examples
        --------
        >>> line = linesim.load("line.yaml", set={"run.duration": "1 h"})
        >>> verdict = linesim.strategies(line, quick=True)
        >>> verdict.results[verdict.best].kpis.throughput_per_h.mean > 0
        True
        """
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
        """Whether any option has a significant gain over the baseline; None with no prices."""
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
    def decisive_missing_prices(self) -> dict[str, str]:
        """The missing prices that could change the verdict: energy, scrap, and what only some options use."""
        missing = list(self.missing_prices.values())
        return {
            key: item
            for keys in missing
            for key, item in keys.items()
            if item in _DECISIVE_ITEMS or not all(key in other for other in missing)
        }

    def unpriced_purchases(self, name: str) -> tuple[str, ...]:
        """What this option would have to buy at a price that is not given."""
        return capital_cost(self.results[name].scenario, self.results[self.baseline].scenario).unpriced
