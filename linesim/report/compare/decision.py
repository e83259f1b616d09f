"""The two tables of a comparison that a manager asks for: what differs, and what it pays."""

import json

from linesim.analysis.economics import costs
from linesim.analysis.results.result import RunResult
from linesim.analysis.strategies.economics import EconomicsCalculator
from linesim.formatting import number
from linesim.report.base.blocks import Cell, Table
from linesim.report.strategies.tables import money_cell, payback_of
from linesim.scenario.field_errors import KeyPath, dotted, leaves
from linesim.studies.compare.comparison import ComparisonResult

_MOST_SETTINGS = 12


def settings_table(comparison: ComparisonResult) -> Table | None:
    """Lines that have little in common get none, since their scenarios are at the end of the report."""
    settings = [_settings(result) for result in comparison.results.values()]
    paths = dict.fromkeys(path for each in settings for path in each)
    differing = [path for path in paths if len({each.get(path) for each in settings}) > 1]
    placed = [path for path in differing if "position" in path[2:]]
    rows = [
        [dotted(path), *(each.get(path, "not given") for each in settings)]
        for path in differing
        if path not in placed and path[0] not in ("name", "format")
    ]
    if len(rows) > _MOST_SETTINGS:
        return None
    return Table("What differs", ["", *comparison.results], rows, "Positions differ too." * bool(placed))


def _settings(result: RunResult) -> dict[KeyPath, str]:
    return {
        path: value if isinstance(value, str) else json.dumps(value)
        for path, value in leaves(result.scenario.source.data)
    }


def payback_table(comparison: ComparisonResult) -> Table | None:
    """It takes a margin, since what a faster line earns is the margin on its added units."""
    (first, baseline), *others = comparison.results.items()
    prices = baseline.scenario.costs
    if prices.margin_per_unit is None or not all(_can_be_priced(each, baseline) for _, each in others):
        return None
    calculator, currency = EconomicsCalculator(baseline, len(others)), prices.currency or ""
    rows: list[list[Cell]] = []
    for name, result in others:
        economics = calculator.economics_of(result)
        cells = (
            money_cell(economics.extra_investment, currency, exact=True),
            money_cell(economics.yearly_gain, currency),
        )
        rows.append([name, money_cell(economics.added_units_per_year), *cells, payback_of(economics)])
    demand = "Every added unit is taken to be sold." if prices.units_per_year is None else ""
    note = (
        f"A year has {number(costs.hours_per_year(baseline.scenario))} working hours. "
        "The gain is after running "
        f"costs and the yearly charge for the investment, as far as they have a price. {demand}"
    )
    columns = ["Layout", "Added units a year", "Extra investment", "Gain a year", "Payback"]
    return Table(f'What it pays against "{first}"', columns, rows, note.strip())


def _can_be_priced(result: RunResult, baseline: RunResult) -> bool:
    """Both must make the same joints, in the same year, at the same prices."""
    ours, theirs = result.scenario, baseline.scenario
    return (
        (ours.costs, ours.calendar, ours.joints.keys())
        == (theirs.costs, theirs.calendar, theirs.joints.keys())
        and not (ours.orders or theirs.orders)
        and all(map(costs.good_units, [*result.records, *baseline.records]))
    )
