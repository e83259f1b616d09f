"""The files of a run: its report, the saved result, a workbook, and the same tables as CSV."""

from collections.abc import Mapping
from importlib.metadata import version
from pathlib import Path
from typing import Any

from linesim.analysis.economics.costs import ITEMS
from linesim.analysis.results.measures import KPIS
from linesim.analysis.results.result import RunResult
from linesim.analysis.results.result_keys import flatten
from linesim.analysis.results.summary import answer
from linesim.analysis.statistics.estimates import Estimate
from linesim.report.base.blocks import Cell, Quantity, Table
from linesim.report.base.files import write_report
from linesim.report.run.page import assumptions, run_page
from linesim.report.run.tables import ACCOUNTS, GROUPS, kpi_unit

_ESTIMATE_COLUMNS = (("Figure", "name"), ("Key", "key"), ("Unit", "unit"), ("Value", "value"))


def write_run(result: RunResult, folder: Path, stem: str) -> list[Path]:
    return write_report(folder, stem, run_page(result), result.saved_text(), run_tables(result))


def run_tables(result: RunResult) -> list[Table]:
    """Every result at full precision, in the units of the result document."""
    currency = result.scenario.costs.currency or ""
    return [
        _estimates_table(
            "KPIs", result.kpis, {name: (KPIS[name].text, kpi_unit(result, name)) for name in KPIS}
        ),
        *(_members(result, group) for group in GROUPS),
        _orders(result),
        _estimates_table(
            "Energy", result.energy_accounts_kwh, {k: (text, "kWh/unit") for k, text in ACCOUNTS.items()}
        ),
        _estimates_table(
            "Costs", result.cost_items, {k: (text, f"{currency}/unit") for k, text in ITEMS.items()}
        ),
        _replications(result),
        _about(result),
    ]


def _estimates_table(
    title: str, estimates: Mapping[str, Estimate], labels: Mapping[str, tuple[str, str]]
) -> Table:
    rows: list[list[Cell]] = []
    for key, estimate in estimates.items():
        text, unit = labels[key]
        rows.append([text, key, "share" if unit == "%" else unit, Quantity(estimate, unit)])
    columns, keys = zip(*_ESTIMATE_COLUMNS, strict=True)
    return Table(title, columns, rows, keys=keys)


def _members(result: RunResult, group: str) -> Table:
    heading, labels = GROUPS[group]
    members: Mapping[str, Any] = getattr(result, group)
    estimates = {name: flatten(member) for name, member in members.items()}
    keys = [key for key in labels if any(key in each for each in estimates.values())]
    rows: list[list[Cell]] = [
        [name, *(Quantity(each[key], labels[key].unit) for key in keys)] for name, each in estimates.items()
    ]
    return Table(
        group.capitalize(), [heading, *(_titled(*labels[key]) for key in keys)], rows, keys=["name", *keys]
    )


def _titled(text: str, unit: str) -> str:
    return text if unit in ("", "%") else f"{text}, {unit}"


def _orders(result: RunResult) -> Table:
    columns = {
        "name": "Order",
        "product": "Product",
        "quantity": "Quantity",
        "release": "Released",
        "due": "Due",
        "finish": "Finished",
        "finish_s": "Finished, s",
    }
    rows = [[*(order[key] for key in columns), Quantity(order.on_time, "%")] for order in result.orders]
    return Table("Orders", [*columns.values(), "On time"], rows, keys=[*columns, "on_time"])


def _replications(result: RunResult) -> Table:
    samples = zip(*(result.samples(name) for name in KPIS), strict=True)
    titles = [_titled(label.text, kpi_unit(result, name)) for name, label in KPIS.items()]
    rows: list[list[Cell]] = [[index, *values] for index, values in enumerate(samples)]
    return Table("Replications", ["Replication", *titles], rows, keys=["replication", *KPIS])


def _about(result: RunResult) -> Table:
    facts = [
        ("Scenario", result.scenario.name),
        ("Answer", answer(result)),
        *(("Warning", text) for text in result.warnings),
        *(("Advice", advice.text) for advice in result.advice),
        *assumptions(result).items(),
        ("Version", f"linesim {version('linesim')}"),
    ]
    return Table("About", ["About", "Text"], facts, keys=["about", "text"])
