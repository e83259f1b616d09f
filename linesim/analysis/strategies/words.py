"""A verdict in plain words: two sentences, and what should make a reader doubt them."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING

from linesim.analysis import costs
from linesim.analysis.intervals import Figure
from linesim.analysis.result import Result
from linesim.analysis.strategies.options import STRATEGIES, TUNED
from linesim.analysis.wording import listing, number, percent, with_interval

if TYPE_CHECKING:
    from linesim.analysis.strategies.verdict import Verdict

_PHRASES = {
    "n_max": "N_max",
    "actual_fit": "heating to the actual fit",
    "selective": "selective assembly",
    "fitting": "fitting",
}
_NOTABLE_SHARE = 0.001


def label(verdict: Verdict, name: str) -> str:
    """An option's name at the head of a column."""
    if name != TUNED:
        return STRATEGIES[name]
    setting = verdict.options[name].setting
    return (
        f"Selective, {_groups(setting.groups)}" if len(set(setting.strategies.values())) == 1 else "Per joint"
    )


def describe(verdict: Verdict, name: str) -> str:
    """An option's name in a sentence."""
    if name != TUNED:
        return _PHRASES[name]
    setting = verdict.options[name].setting
    phrases = dict(_PHRASES)
    if setting.groups:
        phrases["selective"] += f" in {_groups(setting.groups)}"
    if len(used := set(setting.strategies.values())) == 1:
        return phrases[used.pop()]
    each = (f'{phrases[strategy]} for "{joint}"' for joint, strategy in setting.strategies.items())
    return f"a choice for each joint ({', '.join(each)})"


def answer(verdict: Verdict) -> str:
    """Two sentences: what to do, and how it stands against the next best."""
    if verdict.runner_up is None:
        sentences = _only_one(verdict)
    elif not verdict.has_prices:
        sentences = _on_energy(verdict)
    else:
        first, second = _pays(verdict) if verdict.pays else _none_pays(verdict, verdict.runner_up)
        sentences = (f"on the prices given, {first}" if _telling_gaps(verdict) else first), second
    return " ".join(f"{sentence[0].upper()}{sentence[1:]}." for sentence in sentences)


def warnings(verdict: Verdict) -> list[str]:
    return [*_infeasible(verdict), *_on_prices(verdict), *_on_the_best(verdict), *_of_the_runs(verdict)]


def payback_time(years: float) -> str:
    if years < 1 / 12:
        return "under a month"
    amount, unit = (number(12 * years, 2), "month") if years < 2 else (number(years, 2), "year")
    return f"{amount} {unit}{'' if amount == '1' else 's'}"


def _groups(count: int | None) -> str:
    return "1 group" if count == 1 else f"{count} groups"


def _money(verdict: Verdict, amount: Figure | float) -> str:
    figure = amount if isinstance(amount, Figure) else Figure(amount)
    return with_interval(figure, verdict.scenario.costs.currency or "")


def _only_one(verdict: Verdict) -> tuple[str, str]:
    kpis = verdict.results[verdict.best].kpis
    cost = "" if kpis.cost_per_unit.mean is None else f" and costs {_money(verdict, kpis.cost_per_unit)}"
    return (
        f"only {describe(verdict, verdict.best)} can work on this line",
        f"a unit then takes {with_interval(kpis.energy_per_unit_kwh, 'kWh')}{cost}",
    )


def _on_energy(verdict: Verdict) -> tuple[str, str]:
    first = "no prices are given, so there is no telling whether any strategy pays"
    baseline = describe(verdict, verdict.baseline)
    if verdict.best == verdict.baseline:
        return first, f"none takes clearly less energy than {baseline}"
    ours, theirs = verdict.results[verdict.best].kpis, verdict.results[verdict.baseline].kpis
    saving = -_change(ours.energy_per_unit_kwh, theirs.energy_per_unit_kwh)
    pace = _change(ours.throughput_per_h, theirs.throughput_per_h)
    units = f"{percent(abs(pace))} {'more' if pace > 0 else 'fewer'}" if abs(pace) >= 0.005 else "as many"
    return first, (
        f"{describe(verdict, verdict.best)} takes the least energy, {percent(saving)} less than {baseline}, "
        f"and makes {units} units an hour"
    )


def _pays(verdict: Verdict) -> tuple[str, str]:
    appraisal = verdict.appraisals[verdict.best]
    first = (
        f"{describe(verdict, verdict.best)} pays: it gains {_money(verdict, appraisal.yearly_gain)} a year "
        f"over {describe(verdict, verdict.baseline)}"
    )
    if (outlay := appraisal.extra_investment) and appraisal.payback_years.mean:
        first += (
            f", and earns back its {_money(verdict, outlay)} in {payback_time(appraisal.payback_years.mean)}"
        )
    return first, ", and ".join(filter(None, (_unit_cost(verdict), _sureness(verdict))))


def _unit_cost(verdict: Verdict) -> str:
    cost, saving = (
        verdict.results[verdict.best].kpis.cost_per_unit,
        verdict.appraisals[verdict.best].saving_per_unit,
    )
    if cost.mean is None or saving.mean is None:
        return "the gain lies in the added units"
    size = saving if saving.mean >= 0 else saving.scaled(-1)
    way = "less" if saving.mean >= 0 else "more"
    return f"a unit costs {_money(verdict, cost.mean)}, which is {with_interval(size)} {way}"


def _sureness(verdict: Verdict) -> str:
    if verdict.lead.low is None or verdict.runner_up is None:
        return "one replication cannot say how sure that is"
    rival = describe(verdict, verdict.runner_up)
    if verdict.runner_up == verdict.baseline:
        return "no other strategy gains"
    if verdict.lead.low > 0:
        return f"its lead over the next best, {rival}, is clear"
    return f"these runs cannot tell it from {rival}"


def _none_pays(verdict: Verdict, nearest: str) -> tuple[str, str]:
    appraisal, baseline = verdict.appraisals[nearest], describe(verdict, verdict.baseline)
    gain, rival = appraisal.yearly_gain, describe(verdict, nearest)
    if gain.half_width and not gain.clear_of_zero:
        return (
            f"none of the strategies clearly pays, so stay with {baseline}",
            f"the best of them, {rival}, gains {_money(verdict, gain)} a year, "
            "which these runs cannot tell from nothing",
        )
    second = f"the nearest, {rival}, would lose {_money(verdict, gain.scaled(-1))} a year"
    if price := appraisal.break_even_electricity_per_kwh:
        second += f", and breaks even only if a kWh costs {_money(verdict, float(f'{price:.3g}'))}"
    return f"none of the strategies pays, so stay with {baseline}", second


def _change(ours: Figure, theirs: Figure) -> float:
    return (ours.mean or 0) / theirs.mean - 1 if theirs.mean else 0.0


def _telling_gaps(verdict: Verdict) -> dict[str, str]:
    """The missing prices that could turn the verdict: energy, and what only some strategies use."""
    missing = list(verdict.missing_prices.values())
    return {
        key: item
        for keys in missing
        for key, item in keys.items()
        if item in ("electricity", "nitrogen", "dry_ice", "scrap")
        or not all(key in other for other in missing)
    }


def _infeasible(verdict: Verdict) -> Iterator[str]:
    for name, option in verdict.options.items():
        if option.result is None:
            yield f"{label(verdict, name)} is infeasible. {option.reason}"


def _on_prices(verdict: Verdict) -> Iterator[str]:
    if not verdict.has_prices:
        yield "No prices are given, so strategies are ranked by energy alone. Add `costs` to the scenario."
        return
    if gaps := _telling_gaps(verdict):
        yield f"No price is given for {costs.price_gaps(gaps)}. What is left out could turn the verdict."
    prices = verdict.scenario.costs
    if not (prices.hours_per_year or prices.units_per_year or verdict.scenario.calendar):
        yield "Yearly figures take the line to run day and night. Give costs.hours_per_year if it does not."


def _on_the_best(verdict: Verdict) -> Iterator[str]:
    best, baseline = verdict.results[verdict.best], verdict.results[verdict.baseline]
    name, added = label(verdict, verdict.best), verdict.appraisals[verdict.best].added_units_per_year
    if verdict.scenario.costs.margin_per_unit is None and added.mean and (added.high or added.mean) < 0:
        yield (
            f"{name} makes {number(-added.mean, 2)} fewer units a year in the same hours. "
            "Give costs.margin_per_unit to count that loss."
        )
    for joint in verdict.joints:
        if (loose := _loose_share(best, joint)) > _loose_share(baseline, joint) + _NOTABLE_SHARE:
            yield (
                f'{name} leaves {percent(loose, 1)} of the joints "{joint}" below N_min, '
                "which no price counts. A `guard_band` prevents that."
            )


def _loose_share(result: Result, joint: str) -> float:
    figures = result.joints[joint]
    return (figures.below_n_min.mean or 0) / figures.made.mean if figures.made.mean else 0.0


def _of_the_runs(verdict: Verdict) -> Iterator[str]:
    """Each warning once, under the names of the strategies that it concerns unless it concerns all."""
    concerned: dict[str, list[str]] = {}
    for name, result in verdict.results.items():
        for warning in result.warnings:
            concerned.setdefault(warning, []).append(label(verdict, name))
    for warning, labels in concerned.items():
        yield warning if len(labels) == len(verdict.results) else f"{listing(labels)}: {warning}"
