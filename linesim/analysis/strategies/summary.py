"""A verdict in plain sentences, and the names and rounded sums of money that they use."""

from linesim.analysis.economics import costs
from linesim.analysis.economics.investment import annuity_factor
from linesim.analysis.statistics.estimates import Estimate
from linesim.analysis.strategies.economics import SAVINGS, is_ahead
from linesim.analysis.strategies.evaluation import StrategyEvaluation
from linesim.analysis.strategies.options import STRATEGIES, TUNED
from linesim.analysis.wording import listing, with_interval
from linesim.formatting import decimal_places, number, percent, round_significant

_PHRASES = {
    "n_max": "assembly without measuring (N_max)",
    "actual_fit": "measuring each pair (actual fit)",
    "selective": "selective assembly",
    "fitting": "grinding to fit (fitting)",
}


def label(verdict: StrategyEvaluation, name: str) -> str:
    """An option's name at the head of a column."""
    if name != TUNED:
        return STRATEGIES[name]
    setting = verdict.options[name].setting
    return (
        f"Selective, {groups(setting.groups)}" if len(set(setting.strategies.values())) == 1 else "Per joint"
    )


def answer(verdict: StrategyEvaluation) -> str:
    """What to do, how that compares with the next best option, and what would change the answer."""
    if verdict.runner_up is None:
        sentences = _only_one(verdict)
    elif not verdict.has_prices:
        sentences = _on_energy(verdict)
    else:
        if not verdict.pays:
            first, second = _none_pays(verdict, verdict.runner_up)
        elif verdict.unpriced_purchases(verdict.best):
            first, second = _might_pay(verdict), _among_the_priced(verdict) or _why(verdict)
        else:
            first, second = _pays(verdict, verdict.best, against_baseline=True), _why(verdict)
        sentences = (f"on the prices given, {first}" if verdict.decisive_missing_prices else first), second
    if verdict.runner_up and verdict.baseline != "n_max":
        sentences = f"N_max cannot work on this line; {sentences[0]}", sentences[1]
    said = filter(None, (*sentences, _if_the_rival_may_win(verdict), _nearest_change(verdict)))
    return " ".join(f"{sentence[0].upper()}{sentence[1:]}." for sentence in said)


def rival_sentence(verdict: StrategyEvaluation) -> str:
    """How the baseline with more capacity compares."""
    if (rival := verdict.more_capacity) is None or not verdict.has_prices:
        return ""
    gain, subject = (
        rival.economics.yearly_gain,
        f"{rival.remedy.change} under {label(verdict, verdict.baseline)}",
    )
    if not rival.is_priced and rival.price_to_win is not None:
        beats = "gain more" if verdict.pays else "pay"
        return f"{subject} would {beats} if it costs under {_money(verdict, rival.price_to_win)}"
    if (gain.mean or 0) <= 0:
        return f"{subject} would not pay"
    if _rival_wins(verdict):
        return f"{subject} would gain {'more: ' * bool(verdict.pays)}{_money(verdict, gain)} a year"
    return f"{subject} would gain only {_money(verdict, gain)} a year"


def _rival_wins(verdict: StrategyEvaluation) -> bool:
    rival, ours = verdict.more_capacity, verdict.economics[verdict.best].yearly_gain.mean or 0.0
    return bool(rival and is_ahead(gain := rival.economics.yearly_gain) and (gain.mean or 0.0) > ours)


def _if_the_rival_may_win(verdict: StrategyEvaluation) -> str:
    return f"but {rival_sentence(verdict)}" if _rival_wins(verdict) else ""


def _nearest_change(verdict: StrategyEvaluation) -> str:
    if not verdict.sensitivities:
        return ""
    if (nearest := verdict.sensitivities[0]).winner is None:
        return "no single input that was tried changes the choice of strategy"
    return f"the choice changes, to {label(verdict, nearest.winner)}, if {nearest.condition}"


def best_priced(verdict: StrategyEvaluation) -> str | None:
    """Besides the baseline, the option that gains most of those whose purchases all have a price."""
    priced = (
        name for name in verdict.results if name != verdict.baseline and not verdict.unpriced_purchases(name)
    )
    return max(priced, key=lambda name: verdict.economics[name].yearly_gain.mean or 0, default=None)


def payback_time(years: float) -> str:
    if years < 1 / 12:
        return "under a month"
    amount, unit = (number(12 * years, 2), "month") if years < 2 else (number(years, 2), "year")
    return f"{amount} {unit}{'' if amount == '1' else 's'}"


def groups(count: int | None) -> str:
    return "1 group" if count == 1 else f"{count} groups"


def round_money(amount: Estimate | float) -> Estimate:
    """Round a sum of money to the second digit of its interval, or to three digits if it has none."""
    estimate = amount if isinstance(amount, Estimate) else Estimate(amount)
    mean, half_width = estimate.mean, estimate.half_width
    if mean is None or not (mean or half_width):
        return estimate
    if not half_width:
        return Estimate(round_significant(mean, 3))
    decimals = decimal_places(half_width, 2)
    mean, half_width = round(mean, decimals), round(half_width, decimals)
    return Estimate(mean, mean - half_width, mean + half_width)


def _money(verdict: StrategyEvaluation, amount: Estimate | float) -> str:
    return with_interval(round_money(amount), verdict.scenario.costs.currency or "")


def _describe(verdict: StrategyEvaluation, name: str) -> str:
    """An option's name in a sentence."""
    if name == "selective" and TUNED in verdict.options:
        return "selective assembly as the scenario has it"
    if name != TUNED:
        return _PHRASES[name]
    setting = verdict.options[name].setting
    used = set(setting.strategies.values())
    in_groups = f" in {groups(setting.groups)}" if setting.groups else ""
    if used == {"selective"}:
        return _PHRASES["selective"] + in_groups
    short = {"n_max": "N_max", "actual_fit": "actual fit", "selective": f"selective{in_groups}"}
    each = (f'"{joint}": {short.get(chosen, chosen)}' for joint, chosen in setting.strategies.items())
    return f"a choice for each joint ({', '.join(each)})"


def _only_one(verdict: StrategyEvaluation) -> tuple[str, str]:
    kpis = verdict.results[verdict.best].kpis
    cost = "" if kpis.cost_per_unit.mean is None else f" and costs {_money(verdict, kpis.cost_per_unit.mean)}"
    return (
        f"only {_describe(verdict, verdict.best)} can work on this line",
        f"a unit then takes {with_interval(kpis.energy_per_unit_kwh, 'kWh')}{cost}",
    )


def _on_energy(verdict: StrategyEvaluation) -> tuple[str, str]:
    first = "no prices are given, so it is not known whether any strategy pays"
    baseline = _describe(verdict, verdict.baseline)
    if verdict.best == verdict.baseline:
        return first, f"none takes clearly less energy than {baseline}"
    saving, pace = -_change(verdict, "energy_per_unit_kwh"), _change(verdict, "throughput_per_h")
    units = f"{percent(abs(pace))} {'more' if pace > 0 else 'fewer'}" if abs(pace) >= 0.005 else "as many"
    return first, (
        f"{_describe(verdict, verdict.best)} takes the least energy, {percent(saving)} less than {baseline}, "
        f"and makes {units} units an hour"
    )


def _pays(verdict: StrategyEvaluation, name: str, *, against_baseline: bool = False) -> str:
    economics = verdict.economics[name]
    text = f"{_describe(verdict, name)} pays: it gains {_money(verdict, economics.yearly_gain)} a year"
    if against_baseline:
        text += f" over {_describe(verdict, verdict.baseline)}"
    if (invested := economics.extra_investment) and (years := economics.payback_years.mean):
        price = with_interval(Estimate(invested), verdict.scenario.costs.currency or "")
        text += f", and earns back its {price} in {payback_time(years)}"
    return text


def _might_pay(verdict: StrategyEvaluation) -> str:
    """If an option's equipment has no price, state the highest price at which the option would pay."""
    gain, (rate, years) = verdict.economics[verdict.best].yearly_gain, costs.write_off(verdict.scenario)
    purchases = listing(verdict.unpriced_purchases(verdict.best))
    ceiling = (gain.mean or 0.0) * annuity_factor(rate, years)
    return (
        f"{_describe(verdict, verdict.best)} would gain {_money(verdict, gain)} a year over "
        f"{_describe(verdict, verdict.baseline)}, so it pays within {years:g} years only if its "
        f"{purchases} can be bought for under {_money(verdict, ceiling)}"
    )


def _among_the_priced(verdict: StrategyEvaluation) -> str:
    if (name := best_priced(verdict)) is None:
        return ""
    gain = verdict.economics[name].yearly_gain
    outcome = _pays(verdict, name) if is_ahead(gain) else "none clearly pays"
    return f"of the strategies whose equipment has a price, {outcome}"


def _why(verdict: StrategyEvaluation) -> str:
    return f"{_source_of_gain(verdict)}; " + ", and ".join(
        filter(None, (_unit_cost(verdict), _certainty(verdict)))
    )


def _source_of_gain(verdict: StrategyEvaluation) -> str:
    economics = verdict.economics[verdict.best]
    saved = dict(economics.yearly_saving_by_item)
    hours = sum(saved.pop(item, 0.0) for item in costs.HOURLY_ITEMS)
    sources = {f"spending less on {SAVINGS[item].lower()}": amount for item, amount in saved.items()}
    sources["fewer hours of crews and machines"] = hours
    sources["buying less equipment"] = -economics.yearly_charge
    if economics.capacity_worth.mean:
        more = (economics.added_units_per_year.mean or 0.0) / verdict.yearly_volume
        sources[f"selling {percent(more, 0 if more >= 0.02 else 1)} more units"] = (
            economics.capacity_worth.mean
        )
    return f"the gain comes mainly from {max(sources, key=sources.__getitem__)}"


def _unit_cost(verdict: StrategyEvaluation) -> str:
    ours, theirs = (
        verdict.results[name].kpis.cost_per_unit.mean for name in (verdict.best, verdict.baseline)
    )
    if ours is None or theirs is None or "parts" in verdict.economics[verdict.best].yearly_saving_by_item:
        return ""  # The cost per unit leaves the parts out, so it would mislead.
    return f"a unit costs {_money(verdict, ours)} instead of {number(round_money(theirs).mean)}"


def _certainty(verdict: StrategyEvaluation) -> str:
    if verdict.lead.low is None or verdict.runner_up is None:
        return "one replication cannot show how certain that is"
    other = _describe(verdict, verdict.runner_up)
    if verdict.runner_up == verdict.baseline:
        return "no other strategy gains"
    if verdict.lead.low > 0:
        return f"the next best, {other}, gains {_money(verdict, verdict.lead.mean or 0.0)} less"
    return f"these runs cannot tell it from {other}"


def _none_pays(verdict: StrategyEvaluation, nearest: str) -> tuple[str, str]:
    economics, baseline = verdict.economics[nearest], _describe(verdict, verdict.baseline)
    gain, other = economics.yearly_gain, _describe(verdict, nearest)
    others = "the strategies" if verdict.baseline == "n_max" else "the others"
    if not gain.mean or (gain.half_width and not gain.clear_of_zero):
        return (
            f"none of {others} clearly pays, so choose {baseline}",
            f"the nearest, {other}, gains {_money(verdict, gain)} a year, "
            "which these runs cannot tell from zero",
        )
    second = f"the nearest, {other}, would lose {_money(verdict, gain.scaled(-1))} a year"
    if (price := economics.break_even_electricity_per_kwh) and (
        economics.energy_saving_per_unit_kwh.mean or 0
    ) > 0:
        second += f", and breaks even only if a kWh costs {_money(verdict, price)}"
    return f"none of {others} pays, so choose {baseline}", second


def _change(verdict: StrategyEvaluation, kpi: str) -> float:
    ours, theirs = (verdict.results[name].kpis[kpi].mean for name in (verdict.best, verdict.baseline))
    return float((ours or 0) / theirs - 1) if theirs else 0.0
