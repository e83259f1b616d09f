"""The comparison of layouts, from paired replications, and its summary in words."""

import math
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import combinations
from typing import TYPE_CHECKING, Any

from linesim.analysis.json_text import FORMAT
from linesim.analysis.results.measures import KPIS
from linesim.analysis.results.result import RunResult
from linesim.analysis.results.result_keys import Value
from linesim.analysis.results.steady_state import grows_with_a_queue
from linesim.analysis.statistics.estimates import Estimate, difference
from linesim.analysis.wording import listing, with_interval
from linesim.formatting import number

if TYPE_CHECKING:
    import pandas as pd

COMPARED = (
    "throughput_per_h",
    "cycle_time_s",
    "lead_time_s",
    "wip",
    "makespan_s",
    "on_time_share",
    "energy_per_unit_kwh",
    "cost_per_unit",
)
MORE_IS_BETTER = frozenset({"units", "throughput_per_h", "on_time_share"})

_ROUNDING = 1e-9
_NOTABLE_SHARE = 0.01


@dataclass(frozen=True)
class Layout:
    name: str
    result: RunResult
    is_random: bool


@dataclass(frozen=True)
class Difference:
    """A KPI of `scenario` minus that of `against`."""

    scenario: str
    against: str
    kpi: str
    estimate: Estimate
    clear: bool

    @property
    def better(self) -> str | None:
        if not self.clear:
            return None
        higher = (self.estimate.mean or 0) > 0
        return self.scenario if higher == (self.kpi in MORE_IS_BETTER) else self.against

    def to_dict(self) -> dict[str, Any]:
        return {**self.estimate.to_dict(), "clear": self.clear, "better": self.better}


@dataclass(frozen=True, repr=False)
class ComparisonResult:
    """Two or more layouts, run on the same random numbers and compared replication by replication.

    Examples
    --------
    >>> line = linesim.load("line.yaml", set={"run.duration": "1 h"})
    >>> weaker = linesim.load(line, set={"name": "Weaker", "equipment.heater.power": "4 kW"})
    >>> comparison = linesim.compare(line, weaker)
    >>> comparison
    <Comparison of 'line' and 'Weaker'>
    """

    layouts: list[Layout]
    notes: Sequence[str] = ()

    def __repr__(self) -> str:
        return f"<Comparison of {listing(map(repr, self.results))}>"

    @property
    def results(self) -> dict[str, RunResult]:
        """The result of each layout.

        Returns
        -------
        dict of str to Result
            The results, keyed by the layout's name.

        Examples
        --------
        >>> line = linesim.load("line.yaml", set={"run.duration": "1 h"})
        >>> weaker = linesim.load(line, set={"name": "Weaker", "equipment.heater.power": "4 kW"})
        >>> comparison = linesim.compare(line, weaker)
        >>> list(comparison.results)
        ['line', 'Weaker']
        """
        return {layout.name: layout.result for layout in self.layouts}

    @cached_property
    def kpis(self) -> list[str]:
        """The KPIs that are compared: those that every layout has, and that are not zero in all."""
        means = {kpi: [result.kpis[kpi].mean for result in self.results.values()] for kpi in COMPARED}
        if len(self._currencies) > 1:
            del means["cost_per_unit"]
        return [kpi for kpi, values in means.items() if any(values) and None not in values]

    @cached_property
    def differences(self) -> list[Difference]:
        """One for every pair of layouts and KPI. The intervals are widened so that all hold together."""
        tests = [
            (later, earlier, kpi)
            for earlier, later in combinations(self.layouts, 2)
            for kpi in self.kpis
            # A queue that grows for ever has no lead time to compare.
            if not grows_with_a_queue(kpi) or not (earlier.result.queue_grows or later.result.queue_grows)
        ]
        return [_difference(*test, comparisons=len(tests)) for test in tests]

    def best(self, kpi: str) -> str | None:
        """Name the layout that is clearly better than every other in one KPI.

        Parameters
        ----------
        kpi : str
            The name of a KPI, such as "throughput_per_h".

        Returns
        -------
        str or None
            The layout's name; None if no layout is clearly the best, or if the KPI is not compared.

        Examples
        --------
        >>> line = linesim.load("line.yaml", set={"run.duration": "1 h"})
        >>> weaker = linesim.load(line, set={"name": "Weaker", "equipment.heater.power": "4 kW"})
        >>> comparison = linesim.compare(line, weaker)
        >>> comparison.best("throughput_per_h")
        'line'
        """
        wins = [each.better for each in self.differences if each.kpi == kpi]
        return next((name for name in self.results if wins.count(name) == len(self.layouts) - 1), None)

    @property
    def verdict(self) -> str:
        """The comparison in words.

        Returns
        -------
        str
            Sentences that say which layout is clearly better in what.

        Examples
        --------
        >>> line = linesim.load("line.yaml", set={"run.duration": "1 h"})
        >>> weaker = linesim.load(line, set={"name": "Weaker", "equipment.heater.power": "4 kW"})
        >>> comparison = linesim.compare(line, weaker)
        >>> comparison.verdict.startswith('"line" makes the most')
        True
        """
        if not any(each.clear for each in self.differences):
            return f"There is no clear difference between {_quoted(self.results)}."
        return " ".join((*self._on_throughput(), *self._on_the_rest()))

    @property
    def warnings(self) -> list[str]:
        """What you should know before you rely on the comparison.

        Returns
        -------
        list of str
            The warnings. One that does not hold for all layouts starts with its layout's name.

        Examples
        --------
        >>> line = linesim.load("line.yaml", set={"run.duration": "1 h"})
        >>> weaker = linesim.load(line, set={"name": "Weaker", "equipment.heater.power": "4 kW"})
        >>> comparison = linesim.compare(line, weaker)
        >>> all(isinstance(text, str) for text in comparison.warnings)
        True
        """
        by_layout = {name: result.warnings for name, result in self.results.items()}
        common = [
            text
            for text in self.layouts[0].result.warnings
            if all(text in each for each in by_layout.values())
        ]
        own = [f"{name}: {text}" for name, texts in by_layout.items() for text in texts if text not in common]
        return [*self.notes, *self._comparability_warnings(), *common, *own]

    def table(self) -> "pd.DataFrame":
        """Give the layouts side by side as a pandas table.

        Returns
        -------
        pandas.DataFrame
            A row for each layout, with the mean of each KPI.

        Examples
        --------
        >>> line = linesim.load("line.yaml", set={"run.duration": "1 h"})
        >>> weaker = linesim.load(line, set={"name": "Weaker", "equipment.heater.power": "4 kW"})
        >>> comparison = linesim.compare(line, weaker)
        >>> comparison.table()["throughput_per_h"].idxmax()
        'line'
        """
        import pandas as pd

        rows = [{kpi: each.mean for kpi, each in result.kpis.items()} for result in self.results.values()]
        return pd.DataFrame(rows, index=pd.Index(list(self.results), name="scenario"), dtype=float)

    def to_dict(self) -> dict[str, Any]:
        """Give the document that `linesim compare --json` prints.

        Returns
        -------
        dict
            The document, made of plain Python values.

        Examples
        --------
        >>> line = linesim.load("line.yaml", set={"run.duration": "1 h"})
        >>> weaker = linesim.load(line, set={"name": "Weaker", "equipment.heater.power": "4 kW"})
        >>> comparison = linesim.compare(line, weaker)
        >>> comparison.to_dict()["best"]["throughput_per_h"]
        'line'
        """
        pairs: dict[tuple[str, str], dict[str, Any]] = {}
        for each in self.differences:
            pairs.setdefault((each.scenario, each.against), {})[each.kpi] = each.to_dict()
        return {
            "format": FORMAT,
            "verdict": self.verdict,
            "best": {kpi: self.best(kpi) for kpi in self.kpis},
            "warnings": self.warnings,
            "scenarios": [{**result.to_dict(), "scenario": name} for name, result in self.results.items()],
            "differences": [{"scenario": a, "against": b, "kpis": kpis} for (a, b), kpis in pairs.items()],
        }

    @property
    def _currencies(self) -> set[object]:
        priced = (result for result in self.results.values() if result.kpis.cost_per_unit.mean)
        return {result.scenario.costs.currency for result in priced}

    def _on_throughput(self) -> Iterator[str]:
        kpi = "throughput_per_h"
        if kpi not in self.kpis:
            return
        rates = {name: result.kpis[kpi] for name, result in self.results.items()}
        first, *others = sorted(rates, key=lambda name: -(rates[name].mean or 0))
        gaps = {
            each.against if each.scenario == first else each.scenario: each
            for each in self.differences
            if each.kpi == kpi and first in (each.scenario, each.against)
        }
        if not all(gaps[name].clear for name in others):
            yield from self._on_a_tie([first, *others])
            return
        gap = gaps[others[0]]
        lead = gap.estimate.scaled(1 if gap.scenario == first else -1)
        slower = rates[others[0]].mean
        share = f" ({number(100 * (lead.mean or 0) / slower, 2)} %)" if slower else ""
        yield (
            f'"{first}" makes the most: {with_interval(rates[first])} units an hour, '
            f'{with_interval(lead)}{share} more than "{others[0]}".'
        )

    def _on_a_tie(self, names: Sequence[str]) -> Iterator[str]:
        """No layout is clearly the fastest. Those that some other clearly beats are still behind."""
        losses = self._losses("throughput_per_h")
        tied, behind = ([name for name in names if (name in losses) == lost] for lost in (False, True))
        if len(tied) > 1:
            yield f"There is no clear difference in throughput between {_quoted(tied)}."
        else:
            yield "No layout clearly makes more than all the others."
        for name in behind:
            yield f'"{name}" makes less than {_quoted(losses[name])}.'
        # The cycle time is the inverse of the throughput. At the edge of chance, only one may be clear.
        for name, better in self._losses("cycle_time_s").items():
            if name not in losses:
                yield f'The cycle time of "{name}" is longer than that of {_quoted(better)}, but only just.'

    def _losses(self, kpi: str) -> dict[str, list[str]]:
        """For each layout that is clearly worse than some others in this KPI, those others."""
        losses: dict[str, list[str]] = {}
        for each in self.differences:
            if each.kpi == kpi and each.better:
                worse = each.against if each.better == each.scenario else each.scenario
                losses.setdefault(worse, []).append(each.better)
        return losses

    def _on_the_rest(self) -> Iterator[str]:
        rest = [kpi for kpi in self.kpis if kpi not in ("throughput_per_h", "cycle_time_s")]
        fastest = self.best("throughput_per_h")
        for name in sorted(self.results, key=lambda name: name != fastest):
            if won := [KPIS[kpi].text.lower() for kpi in rest if self.best(kpi) == name]:
                subject = "It is also" if name == fastest else f'"{name}" is'
                yield f"{subject} {'better' if len(self.layouts) == 2 else 'best'} in {listing(won)}."
        if open_ := [KPIS[kpi].text.lower() for kpi in rest if not self.best(kpi) and self._losses(kpi)]:
            yield f"Some layouts differ in {listing(open_)}, but none is clearly the best."

    def _is_hidden_by_cut_off(self, gap: Difference) -> bool:
        if gap.kpi != "throughput_per_h" or gap.clear:
            return False
        one, other = self.results[gap.scenario], self.results[gap.against]
        notable = abs(gap.estimate.mean or 0) > _NOTABLE_SHARE * (other.kpis[gap.kpi].mean or 0)
        error = one.cut_off_error(gap.kpi, other)
        # The cut-off is the cause if it makes up more of the interval than random noise does.
        return notable and 2 * error**2 > (gap.estimate.half_width or math.inf) ** 2

    def _comparability_warnings(self) -> Iterator[str]:
        if len({layout.result.seed for layout in self.layouts if layout.is_random}) > 1:
            yield (
                "The seeds differ, so the layouts do not get the same random numbers and small differences "
                "stay hidden. Give them one seed, as with --set run.seed=1."
            )
        if any(map(self._is_hidden_by_cut_off, self.differences)):
            yield (
                "Throughputs differ by no more than the units that finish together, so the end of the run "
                "may be the only cause. Lengthen run.duration."
            )
        if len(self._currencies) > 1:
            yield "The layouts are priced in different currencies, so their costs are not compared."
        scenarios = [layout.result.scenario for layout in self.layouts]
        if len({(scenario.run.units, len(scenario.orders)) for scenario in scenarios}) > 1:
            yield "The layouts are not asked to make the same units, so their results may not be comparable."


def paired(
    one: Layout,
    other: Layout,
    values: Callable[[Layout], Sequence[Value]],
    cut_off_error: float,
    comparisons: int = 1,
) -> tuple[Estimate, bool]:
    """The `values` of one layout minus those of the other, and whether that is clearly not zero."""
    count = max(one.result.replications, other.result.replications)
    first, second = (values(each) if each.is_random else [values(each)[0]] * count for each in (one, other))
    gap = difference(first, second, comparisons)
    if gap.half_width is None and (one.is_random or other.is_random):
        return gap, False
    if cut_off_error and gap.half_width is None:
        gap = Estimate(gap.mean, gap.mean, gap.mean)
    gap = gap.widened(cut_off_error)
    rounding = _ROUNDING * max(abs(first[0] or 0), abs(second[0] or 0))
    return gap, abs(gap.mean or 0) > (gap.half_width or 0) + rounding


def _difference(one: Layout, other: Layout, kpi: str, comparisons: int) -> Difference:
    error = one.result.cut_off_error(kpi, other.result)
    gap, clear = paired(one, other, lambda layout: layout.result.samples(kpi), error, comparisons)
    return Difference(one.name, other.name, kpi, gap, clear)


def _quoted(names: Iterable[str]) -> str:
    return listing(f'"{name}"' for name in names)
