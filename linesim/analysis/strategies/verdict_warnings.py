"""The warnings that come with a verdict."""

from collections.abc import Iterator

from linesim.analysis.economics import costs
from linesim.analysis.results.result import RunResult
from linesim.analysis.strategies.evaluation import StrategyEvaluation
from linesim.analysis.strategies.summary import best_priced, label
from linesim.analysis.wording import listing
from linesim.formatting import duration, number, percent
from linesim.scenario.checks.unused_keys import UNDER_THIS_STRATEGY
from linesim.scenario.schema.calendar import DAY, WEEK

_NOTABLE_SHARE = 0.001
_ENOUGH_PERIODS = 10
"""If a run covers this many periods of a tariff, an incomplete period hardly moves the mean price."""


def warnings(verdict: StrategyEvaluation) -> list[str]:
    priced = (_on_prices, _on_the_tariff, _on_capacity, _on_a_faster_option, _on_the_cheapest)
    on_money = priced if verdict.has_prices else ()
    sources = (_infeasible, *on_money, _on_a_near_tie, _on_joints_outside_limits, _of_the_runs)
    return [warning for source in sources for warning in source(verdict)]


def _infeasible(verdict: StrategyEvaluation) -> Iterator[str]:
    reasons: dict[str, list[str]] = {}
    for name, option in verdict.options.items():
        if option.result is None:
            reasons.setdefault(option.reason, []).append(label(verdict, name))
    for reason, labels in reasons.items():
        yield f"{listing(labels)} {'is' if len(labels) == 1 else 'are'} infeasible. {reason}"


def _on_prices(verdict: StrategyEvaluation) -> Iterator[str]:
    if gaps := verdict.decisive_missing_prices:
        missing = costs.describe_missing_prices(gaps)
        yield f"No price is given for {missing}. The missing prices could change the verdict."
    if verdict.pays and (purchases := verdict.unpriced_purchases(verdict.best)):
        yield (
            f"{label(verdict, verdict.best)} is not charged for buying its {listing(purchases)}. "
            "Give each machine an `investment`, and put gauges and grinders on `measure` and `grind` steps."
        )
    prices = verdict.scenario.costs
    if not (prices.hours_per_year or prices.units_per_year or verdict.scenario.calendar):
        yield "Yearly sums assume that the line runs day and night. Give costs.hours_per_year if it does not."


def _on_the_tariff(verdict: StrategyEvaluation) -> Iterator[str]:
    """A year is priced like the hours that were run, and the clock starts on Monday at midnight."""
    bands = verdict.scenario.costs.electricity_per_kwh
    if not isinstance(bands, list) or len({band.price for band in bands}) == 1:
        return
    period, word = (DAY, "days") if all(len(band.days) == 7 for band in bands) else (WEEK, "weeks")
    elapsed = verdict.results[verdict.baseline].records[0].elapsed
    if round(elapsed) % period and elapsed < _ENOUGH_PERIODS * period:
        yield (
            f"A run of {duration(elapsed)} does not cover the electricity bands as a year does. "
            f"Give run.duration in whole {word}."
        )


def _on_capacity(verdict: StrategyEvaluation) -> Iterator[str]:
    name, economics = label(verdict, verdict.best), verdict.economics[verdict.best]
    added, gain = economics.added_units_per_year, economics.yearly_gain.mean or 0.0
    prices = verdict.scenario.costs
    if prices.margin_per_unit is None and added.mean and (added.high or added.mean) < 0:
        yield (
            f"{name} makes {number(-added.mean, 2)} fewer units a year in the same hours. "
            "Give costs.margin_per_unit to count that loss."
        )
    hours = sum(economics.yearly_saving_by_item.get(item, 0.0) for item in costs.HOURLY_ITEMS)
    if verdict.pays and hours >= gain:
        yield f"{name} pays only if the hours of crews and machines that it frees are no longer paid for."


def _on_a_faster_option(verdict: StrategyEvaluation) -> Iterator[str]:
    """Warn of added units that the verdict ignores because the scenario gives no margin."""
    added = {name: economics.added_units_per_year for name, economics in verdict.economics.items()}
    fastest = max(added, key=lambda name: added[name].mean or 0.0)
    ours, theirs = added[verdict.best], added[fastest]
    if verdict.scenario.costs.margin_per_unit is not None or fastest == verdict.baseline:
        return
    if theirs.low is not None and ours.high is not None and theirs.low > ours.high:
        more = ((theirs.mean or 0.0) - (ours.mean or 0.0)) / (verdict.yearly_volume + (ours.mean or 0.0))
        yield (
            f"{label(verdict, fastest)} makes {number(100 * more, 2)} % more units than "
            f"{label(verdict, verdict.best)}. Give costs.margin_per_unit if they can be sold."
        )


def _on_the_cheapest(verdict: StrategyEvaluation) -> Iterator[str]:
    if verdict.cheapest is None or "parts" in verdict.economics[verdict.best].yearly_saving_by_item:
        return
    least, ours = (verdict.results[name].kpis.cost_per_unit for name in (verdict.cheapest, verdict.best))
    if least.high is not None and ours.low is not None and least.high < ours.low:
        yield (
            f"{label(verdict, verdict.cheapest)} has the lowest cost per unit. The verdict goes by the gain "
            "a year, which also counts how many units are made and sold."
        )


def _on_a_near_tie(verdict: StrategyEvaluation) -> Iterator[str]:
    if verdict.runner_up and verdict.lead.half_width and not verdict.lead.clear_of_zero:
        yield (
            f"{label(verdict, verdict.best)} and {label(verdict, verdict.runner_up)} do not clearly differ. "
            "Raise run.replications or run.duration."
        )


def _on_joints_outside_limits(verdict: StrategyEvaluation) -> Iterator[str]:
    best, baseline = verdict.results[verdict.best], verdict.results[verdict.baseline]
    for joint in (name for name in verdict.joints if best.scenario.joints[name].out_of_limits == "ship"):
        for key, where in (("below_n_min", "below N_min"), ("above_n_max", "above N_max")):
            if (share := _share(best, joint, key)) > _share(baseline, joint, key) + _NOTABLE_SHARE:
                yield (
                    f"{label(verdict, verdict.best)} leaves {percent(share, 1)} of "
                    f'the joints "{joint}" {where}, '
                    "and they earn the full margin. Give `out_of_limits: scrap` to price them."
                )


def _share(result: RunResult, joint: str, key: str) -> float:
    kpis = result.joints[joint]
    return float((kpis[key].mean or 0) / kpis.made.mean) if kpis.made.mean else 0.0


def _of_the_runs(verdict: StrategyEvaluation) -> Iterator[str]:
    """The runs' own warnings, each once, for the options that the answer names.

    The warnings of the other options are in their results.
    """
    chosen = verdict.best if verdict.best != verdict.baseline else verdict.runner_up
    named = [name for name in verdict.results if name in (verdict.baseline, chosen, best_priced(verdict))]
    concerned: dict[str, list[str]] = {}
    for name in named:
        for warning in verdict.results[name].warnings:
            if UNDER_THIS_STRATEGY not in warning:
                concerned.setdefault(warning, []).append(label(verdict, name))
    for warning, labels in concerned.items():
        yield warning if len(labels) == len(named) else f"{listing(labels)}: {warning}"
