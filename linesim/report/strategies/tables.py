"""The tables of `linesim strategies`: a column for each strategy, a row for each result."""

from collections.abc import Callable, Mapping
from functools import partial
from typing import Any

from linesim.analysis.economics import costs
from linesim.analysis.results.summary import bottleneck_in_short
from linesim.analysis.statistics.estimates import Estimate, estimate_mean
from linesim.analysis.strategies.economics import SAVINGS, Economics
from linesim.analysis.strategies.information import functional, measurements_per_unit
from linesim.analysis.strategies.summary import groups, label, payback_time, round_money
from linesim.analysis.strategies.verdict import VerdictResult
from linesim.analysis.wording import listing
from linesim.formatting import decimal_places, number
from linesim.report.base.blocks import Cell, Quantity, Table
from linesim.report.strategies.charts import with_currency

NOT_GIVEN = "not given"

_LEGEND = (
    "N_max measures nothing, and prepares every joint for the tightest fit on the drawing. Actual fit "
    "measures each pair. Selective sorts the parts by size. Fitting grinds each seat to suit its bore."
)

Rows = Mapping[str, Callable[[str], Cell]]
"""For each row's title, a function from a strategy's name to its cell."""


def kpi(verdict: VerdictResult, key: str, name: str, unit: str = "") -> Quantity:
    return Quantity(verdict.results[name].kpis[key], unit, ("strategies", name, "kpis", key))


def economics_cell(verdict: VerdictResult, key: str, name: str, unit: str = "") -> Cell:
    value = getattr(verdict.economics[name], key)
    return money_cell(value, unit, exact=key == "extra_investment")


def money_cell(value: Any, unit: str = "", *, exact: bool = False) -> Cell:
    if value is None or value == Estimate():
        return NOT_GIVEN
    return Quantity(value if exact else round_money(value), unit)


def payback(verdict: VerdictResult, name: str) -> str:
    return payback_of(verdict.economics[name])


def payback_of(economics: Economics) -> str:
    if economics.extra_investment is None:
        return NOT_GIVEN
    if economics.extra_investment <= 0:
        return "no extra investment"
    return "never" if economics.payback_years.mean is None else payback_time(economics.payback_years.mean)


def summary_table(verdict: VerdictResult) -> Table:
    """The results of the line, and the totals of the cost and investment tables."""

    def change(cell: Callable[[str], Cell]) -> Callable[[str], Cell]:
        return lambda name: None if name == verdict.baseline else cell(name)

    rows = _line_rows(verdict)
    if verdict.cheapest:
        rows[with_currency(verdict, "Cost per unit")] = partial(kpi, verdict, "cost_per_unit")
    if verdict.has_prices:
        rows[with_currency(verdict, "Extra investment")] = change(
            partial(economics_cell, verdict, "extra_investment")
        )
        rows[with_currency(verdict, "Gain a year")] = change(partial(economics_cell, verdict, "yearly_gain"))
        rows["Payback"] = change(partial(payback, verdict))
    return _table(verdict, "", rows, list(verdict.options), _LEGEND)


def line_table(verdict: VerdictResult) -> Table:
    return _table(verdict, "The line", _line_rows(verdict), list(verdict.options), _LEGEND)


def _line_rows(verdict: VerdictResult) -> dict[str, Callable[[str], Cell]]:
    results = verdict.results
    rows: dict[str, Callable[[str], Cell]] = {
        "Energy per unit, kWh": partial(kpi, verdict, "energy_per_unit_kwh"),
        "Measurements per unit": lambda name: round(measurements_per_unit(results[name]), 2),
        "Throughput, units/h": partial(kpi, verdict, "throughput_per_h"),
        "Bottleneck": lambda name: bottleneck_in_short(results[name]),
    }
    if verdict.scenario.costs.co2_kg_per_kwh is not None:
        rows["CO₂ from electricity, kg a unit"] = partial(kpi, verdict, "co2_per_unit_kg")
    for chain in verdict.scenario.chains:
        rows[f"Outside tolerance: {chain}"] = partial(_outside, verdict, chain)
    return rows


def cost_table(verdict: VerdictResult) -> Table:
    results, missing = verdict.results, verdict.missing_prices
    unpriced = {key: item for keys in missing.values() for key, item in keys.items()}
    # Readers add the items up, so all get the same decimals: enough for four digits of the lowest total.
    lowest = min(each.kpis.cost_per_unit.mean or 1.0 for each in results.values())
    decimals = max(decimal_places(lowest, 4), 2)

    def amount(value: float | None) -> str:
        return NOT_GIVEN if value is None else f"{value:.{decimals}f}"

    def cost(item: str, name: str) -> Cell:
        value = results[name].cost_items.get(item, Estimate()).mean
        return amount(value) if value else NOT_GIVEN if item in missing[name].values() else None

    rows: dict[str, Callable[[str], Cell]] = {
        title: partial(cost, item)
        for item, title in costs.ITEMS.items()
        if item in unpriced.values()
        or any(each.cost_items.get(item, Estimate()).mean for each in results.values())
    }
    if verdict.cheapest:
        rows["Total"] = partial(kpi, verdict, "cost_per_unit")
        rows["Functional F"] = lambda name: amount(functional(results[name]))
    note = f"No price is given for {costs.describe_missing_prices(unpriced)}. " if unpriced else ""
    if verdict.cheapest:
        note += "The parts that go into a good unit are left out. "
        note += "F weighs the cost of energy against that of measuring, and leaves out the rest."
    else:
        note = "Add `costs` to the scenario to see what pays."
    return _table(verdict, with_currency(verdict, "Cost per unit"), rows, list(results), note)


def gain_table(verdict: VerdictResult) -> Table:
    """The sums that add up to the gain a year."""
    economics = verdict.economics

    def saved(item: str, name: str) -> Cell:
        if amount := economics[name].yearly_saving_by_item.get(item):
            return round_money(amount) if abs(amount) >= 100 else round(amount)
        return NOT_GIVEN if item in verdict.missing_prices[name].values() else None

    def charge(name: str) -> Cell:
        if economics[name].yearly_charge:
            return round_money(-economics[name].yearly_charge)
        return NOT_GIVEN if economics[name].extra_investment is None else None

    differing = {item for each in economics.values() for item in each.yearly_saving_by_item}
    rows: Rows = {
        **{title: partial(saved, item) for item, title in SAVINGS.items() if item in differing},
        "Running costs saved": partial(economics_cell, verdict, "yearly_saving"),
        "Margin on added units": partial(economics_cell, verdict, "capacity_worth"),
        f"Investment, over {costs.write_off(verdict.scenario)[1]:g} years": charge,
        "Gain a year": partial(economics_cell, verdict, "yearly_gain"),
    }
    title = f"A year against {label(verdict, verdict.baseline)}"
    return _against_baseline(verdict, title, rows, "A minus sign marks an added cost.")


def investment_table(verdict: VerdictResult) -> Table:
    def price(name: str) -> str:
        economics = verdict.economics[name]
        if (value := economics.break_even_electricity_per_kwh) is None:
            return "any" if (economics.yearly_gain.mean or 0) > 0 else "none"
        saves_energy = (economics.energy_saving_per_unit_kwh.mean or 0) > 0
        return f"{'above' if saves_energy else 'below'} {number(value, 3)}"

    def volume(name: str) -> str:
        economics = verdict.economics[name]
        if (value := economics.break_even_units_per_year) is None:
            return NOT_GIVEN if economics.extra_investment is None else "none"
        return f"above {number(round_money(value).mean)}" if value else "any"

    rows: Rows = {
        "Extra investment": partial(economics_cell, verdict, "extra_investment"),
        "Payback": partial(payback, verdict),
        "Net present value": partial(economics_cell, verdict, "net_present_value"),
        "Saving per unit": partial(economics_cell, verdict, "saving_per_unit"),
        "Added units a year": partial(economics_cell, verdict, "added_units_per_year"),
        "Price of a kWh to break even": price,
        "Units a year to break even": volume,
    }
    return _against_baseline(verdict, "The investment", rows)


def rival_table(verdict: VerdictResult) -> Table | None:
    if (rival := verdict.more_capacity) is None:
        return None
    economics, path = rival.economics, ("alternatives", "more_capacity")
    rows: list[list[Cell]] = [
        [
            "Throughput, units/h",
            Quantity(rival.result.kpis.throughput_per_h, "", (*path, "kpis", "throughput_per_h")),
        ]
    ]
    if verdict.has_prices:
        rows += [
            ["Extra investment", economics.extra_investment if rival.is_priced else NOT_GIVEN],
            [
                "Gain a year" + ", before its price" * (not rival.is_priced),
                round_money(economics.yearly_gain),
            ],
            [
                "It wins at an investment under",
                round_money(rival.price_to_win) if rival.price_to_win else "none",
            ],
        ]
    title = f"{label(verdict, verdict.baseline)} with {rival.remedy.change}"
    return Table(with_currency(verdict, "More capacity in place of measuring"), ["", title], rows)


def joint_table(verdict: VerdictResult, joint: str) -> Table:
    results = verdict.results

    def mean(key: str, name: str) -> Cell:
        return Quantity(results[name].joints[joint][key], "", ("strategies", name, "joints", joint, key))

    def per_hundred(key: str, name: str) -> Cell:
        counts, made = (results[name].samples(f"joints.{joint}.{each}") for each in (key, "made"))
        return estimate_mean(
            100 * (count or 0) / joints for count, joints in zip(counts, made, strict=True) if joints
        )

    def used(key: str) -> bool:
        return any(result.joints[joint][key].mean for result in results.values())

    means = {
        "interference_um": "Interference, µm",
        "interference_sd_um": "Its standard deviation, µm",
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
        "above_n_max": "Above N_max",
    }
    rows = {title: partial(mean, key) for key, title in means.items() if used(key)}
    rows |= {
        f"{title} per 100 joints": partial(per_hundred, key) for key, title in counts.items() if used(key)
    }
    note = (
        ""
        if any(map(used, ("seized", "below_n_min", "above_n_max")))
        else "No joint seized or was outside its limits."
    )
    return _table(verdict, f"Joint: {joint}", rows, list(results), note)


def group_count_table(verdict: VerdictResult) -> Table:
    points = verdict.group_counts
    columns = {"energy_per_unit_kwh": "Energy, kWh", "surplus_share": "Parts left over"}
    if verdict.cheapest:
        columns["cost_per_unit"] = "Cost per unit"
    if verdict.has_prices:
        columns["yearly_gain"] = "Gain a year"

    def cell(index: int, key: str) -> Cell:
        if points[index].reason:
            return "infeasible"
        value, path = getattr(points[index], key), ("groups", "points", index, key)
        if key == "yearly_gain":
            return round_money(value)
        return Quantity(value, "%" if key == "surplus_share" else "", path)

    rows = [[str(point.groups), *(cell(index, key) for key in columns)] for index, point in enumerate(points)]
    best = next((index for index, point in enumerate(points) if point.groups == verdict.best_groups), None)
    return Table("Number of groups", ["Groups", *columns.values()], rows, best_groups(verdict), best)


def best_groups(verdict: VerdictResult) -> str:
    best = next((point for point in verdict.group_counts if point.groups == verdict.best_groups), None)
    if best is None:
        return ""
    gain = best.yearly_gain.mean
    merit = "takes least energy" if gain is None else "gains most" if gain > 0 else "loses least"
    tied = [str(point.groups) for point in verdict.group_counts if point.rivals_best and point is not best]
    caveat = f" These runs show no clear difference from {listing(tied)}." if tied else ""
    return f"Selective assembly {merit} with {groups(best.groups)}.{caveat}"


def _against_baseline(verdict: VerdictResult, title: str, rows: Rows, note: str = "") -> Table:
    names = [name for name in verdict.results if name != verdict.baseline and verdict.has_prices]
    return _table(verdict, with_currency(verdict, title), rows if names else {}, names, note)


def _outside(verdict: VerdictResult, chain: str, name: str) -> Cell:
    path = ("strategies", name, "chains", chain, "outside_share")
    return Quantity(verdict.results[name].chains[chain].outside_share, "%", path)


def _table(verdict: VerdictResult, title: str, rows: Rows, names: list[str], note: str = "") -> Table:
    cells = [
        [heading, *(cell(name) if name in verdict.results else "infeasible" for name in names)]
        for heading, cell in rows.items()
    ]
    answer = next((index for index, heading in enumerate(rows) if heading in ("Total", "Gain a year")), None)
    return Table(title, ["", *(label(verdict, name) for name in names)], cells, note, answer)
