"""The tables of `linesim strategies`: a column for each strategy, a row for each figure."""

from collections.abc import Callable, Mapping
from functools import partial

from linesim.analysis import costs
from linesim.analysis.intervals import Figure, figure
from linesim.analysis.strategies.appraisal import functional, measurements_per_unit
from linesim.analysis.strategies.verdict import Verdict
from linesim.analysis.strategies.words import label, payback_time
from linesim.report.blocks import Cell, Quantity, Table
from linesim.report.strategies_charts import in_money

NOT_GIVEN = "not given"

Rows = Mapping[str, Callable[[str], Cell]]
"""For each row's title, what gives its cell from a strategy's name."""


def kpi(verdict: Verdict, key: str, name: str, unit: str = "") -> Quantity:
    return Quantity(verdict.results[name].kpis[key], unit, ("strategies", name, "kpis", key))


def economic(verdict: Verdict, key: str, name: str, unit: str = "") -> Cell:
    value = getattr(verdict.appraisals[name], key)
    if value is None or value == Figure():
        return NOT_GIVEN
    return Quantity(value, unit, ("strategies", name, "economics", key))


def payback(verdict: Verdict, name: str) -> str:
    appraisal = verdict.appraisals[name]
    if appraisal.extra_investment is None:
        return NOT_GIVEN
    if appraisal.payback_years.mean is None:
        return "never" if appraisal.extra_investment > 0 else "no outlay"
    return payback_time(appraisal.payback_years.mean) if appraisal.extra_investment > 0 else "no outlay"


def line_table(verdict: Verdict) -> Table:
    results = verdict.results
    rows: dict[str, Callable[[str], Cell]] = {
        "Energy per unit, kWh": partial(kpi, verdict, "energy_per_unit_kwh"),
        "Measurements per unit": lambda name: round(measurements_per_unit(results[name]), 2),
        "Throughput, units/h": partial(kpi, verdict, "throughput_per_h"),
        "Bottleneck": lambda name: results[name].bottleneck,
    }
    if verdict.scenario.costs.co2_kg_per_kwh is not None:
        rows["CO₂ per unit, kg"] = partial(kpi, verdict, "co2_per_unit_kg")
    for chain in verdict.scenario.chains:
        rows[f"Outside tolerance: {chain}"] = partial(_outside, verdict, chain)
    return _table(verdict, "The line", rows, list(verdict.options))


def cost_table(verdict: Verdict) -> Table:
    results, missing = verdict.results, verdict.missing_prices
    unpriced = {key: item for keys in missing.values() for key, item in keys.items()}

    def cost(item: str, name: str) -> Cell:
        value = results[name].cost_items[item]
        if item in missing[name].values() and not value.mean:
            return NOT_GIVEN
        return Quantity(value, "", ("strategies", name, "cost_items", item)) if value.mean else None

    rows: dict[str, Callable[[str], Cell]] = {
        title: partial(cost, item)
        for item, title in costs.ITEMS.items()
        if item in unpriced.values()
        or any(each.cost_items.get(item, Figure()).mean for each in results.values())
    }
    if verdict.cheapest:
        rows["Total"] = partial(kpi, verdict, "cost_per_unit")
        rows["Functional F"] = lambda name: NOT_GIVEN if (f := functional(results[name])) is None else f
    note = f"No price is given for {costs.price_gaps(unpriced)}." if unpriced else ""
    return _table(verdict, in_money(verdict, "Cost per unit"), rows, list(results), note)


def economics_table(verdict: Verdict) -> Table:
    def break_even(key: str, always: str, name: str) -> Cell:
        appraisal = verdict.appraisals[name]
        if (value := getattr(appraisal, key)) is None:
            return NOT_GIVEN if key.endswith("year") and appraisal.extra_investment is None else "none"
        return float(f"{value:.3g}") or always

    rows: Rows = {
        "Saving per unit": partial(economic, verdict, "saving_per_unit"),
        "Running costs saved a year": partial(economic, verdict, "yearly_saving"),
        "Added units a year": partial(economic, verdict, "added_units_per_year"),
        "Their worth at the margin": partial(economic, verdict, "capacity_worth"),
        "Extra investment": partial(economic, verdict, "extra_investment"),
        "Gain a year": partial(economic, verdict, "yearly_gain"),
        "Payback": partial(payback, verdict),
        "Net present value": partial(economic, verdict, "net_present_value"),
        "Break-even price of a kWh": partial(break_even, "break_even_electricity_per_kwh", "any"),
        "Break-even units a year": partial(break_even, "break_even_units_per_year", "any"),
    }
    names = [name for name in verdict.results if name != verdict.baseline and verdict.has_prices]
    title = in_money(verdict, f"Against {label(verdict, verdict.baseline)}")
    note = "The gain is the saving and the added units' worth, less the investment spread over its life."
    return _table(verdict, title, rows if names else {}, names, note)


def joint_table(verdict: Verdict, joint: str) -> Table:
    results = verdict.results

    def mean(key: str, name: str) -> Cell:
        return Quantity(results[name].joints[joint][key], "", ("strategies", name, "joints", joint, key))

    def per_hundred(key: str, name: str) -> Cell:
        counts, made = (results[name].samples(f"joints.{joint}.{each}") for each in (key, "made"))
        return figure(
            100 * (count or 0) / joints for count, joints in zip(counts, made, strict=True) if joints
        )

    def used(key: str) -> bool:
        return any(result.joints[joint][key].mean for result in results.values())

    means = {
        "interference_um": "Interference, µm",
        "temperature_c": "Heated to, °C",
        "cooled_to_c": "Cooled to, °C",
        "heating_time_s": "Heating time, s",
        "press_force_kn": "Press force, kN",
    }
    counts = {
        "surplus": "Surplus parts",
        "wrong_group": "Wrong group",
        "reheats": "Reheats",
        "seized": "Seized",
        "below_n_min": "Below N_min",
    }
    rows = {title: partial(mean, key) for key, title in means.items() if used(key)}
    rows |= {f"{title}, per 100": partial(per_hundred, key) for key, title in counts.items() if used(key)}
    note = "" if used("seized") or used("below_n_min") else "No joint seized or fell below N_min."
    return _table(verdict, f"Joint: {joint}", rows, list(results), note)


def group_count_table(verdict: Verdict) -> Table:
    points = verdict.group_counts
    columns = {"energy_per_unit_kwh": "Energy, kWh", "surplus_share": "Surplus parts"}
    if verdict.cheapest:
        columns["cost_per_unit"] = "Cost per unit"
    if verdict.has_prices:
        columns["yearly_gain"] = "Gain a year"

    def cell(index: int, key: str) -> Cell:
        unit = "%" if key == "surplus_share" else ""
        point = points[index]
        return (
            "infeasible"
            if point.reason
            else Quantity(getattr(point, key), unit, ("groups", "points", index, key))
        )

    rows = [[str(point.groups), *(cell(index, key) for key in columns)] for index, point in enumerate(points)]
    best = next((index for index, point in enumerate(points) if point.groups == verdict.best_groups), None)
    measure = "gains most" if verdict.has_prices else "takes least energy"
    note = "" if best is None else f"Selective assembly {measure} with {verdict.best_groups}."
    return Table("Number of groups", ["Groups", *columns.values()], rows, note, best)


def _outside(verdict: Verdict, chain: str, name: str) -> Cell:
    path = ("strategies", name, "chains", chain, "outside_share")
    return Quantity(verdict.results[name].chains[chain].outside_share, "%", path)


def _table(verdict: Verdict, title: str, rows: Rows, names: list[str], note: str = "") -> Table:
    cells = [
        [heading, *(cell(name) if name in verdict.results else "infeasible" for name in names)]
        for heading, cell in rows.items()
    ]
    answer = next((index for index, heading in enumerate(rows) if heading in ("Total", "Gain a year")), None)
    return Table(title, ["", *(label(verdict, name) for name in names)], cells, note, answer)
