"""The report of `linesim compare`."""

from dataclasses import replace
from pathlib import Path

from linesim.analysis.economics.costs import describe_missing_prices, missing_prices
from linesim.analysis.results.summary import bottleneck_in_short
from linesim.analysis.wording import with_interval
from linesim.report.base.blocks import Cell, Quantity, Table
from linesim.report.base.files import write_report
from linesim.report.base.files_read import files_read
from linesim.report.base.page import Headline, Page, Row, Section
from linesim.report.base.plotly_chart import Chart, axis, error_bars, name_axis, rows_height
from linesim.report.base.study_labels import label, run_length
from linesim.report.base.theme import series_colour
from linesim.report.charts.equipment_states import state_bars
from linesim.report.charts.ring import rings_side_by_side
from linesim.report.compare.decision import payback_table, settings_table
from linesim.studies.compare.comparison import ComparisonResult, Difference
from linesim.studies.saved import saved_text

_MAX_HEADLINES = 6


def write_comparison(folder: Path, stem: str, comparison: ComparisonResult) -> list[Path]:
    return write_report(
        folder, stem, compare_page(comparison), saved_text(comparison), compare_tables(comparison)
    )


def compare_page(comparison: ComparisonResult) -> Page:
    results = comparison.results
    states = [replace(state_bars(result), title=name) for name, result in results.items()]
    return Page(
        "Comparison",
        _title(comparison),
        comparison.verdict,
        _headlines(comparison),
        comparison.warnings,
        [
            Section(
                "Side by side",
                [settings_table(comparison), payback_table(comparison), _kpi_table(comparison)],
            ),
            Section("Differences", [_changes(comparison), _differences(comparison)]),
            Section("Ring diagrams", rings_side_by_side(results)),
            Section("Time by state", [Row(states)]),
        ],
        _assumptions(comparison) | files_read(*(each.scenario for each in results.values())),
        {name: result.scenario.text for name, result in results.items()},
    )


def compare_summary(comparison: ComparisonResult) -> Page:
    """The short version of the report, for the terminal."""
    tables = Section("", [_kpi_table(comparison), _differences(comparison)])
    return Page("Comparison", _title(comparison), comparison.verdict, sections=[tables])


def compare_tables(comparison: ComparisonResult) -> list[Table]:
    """The tables of the workbook, with one column for each KPI."""
    kpis = list(comparison.layouts[0].result.kpis)
    layouts: list[list[Cell]] = [[name, *result.kpis.values()] for name, result in comparison.results.items()]
    gaps: list[list[Cell]] = [
        [each.scenario, each.against, each.kpi, each.estimate, each.better or ""]
        for each in comparison.differences
    ]
    return [
        Table("Layouts", ["scenario", *kpis], layouts),
        Table("Differences", ["scenario", "against", "kpi", "difference", "better"], gaps),
    ]


def _title(comparison: ComparisonResult) -> str:
    first, *others = comparison.results
    return f"{first} against {others[0] if len(others) == 1 else f'{len(others)} other layouts'}"


def _kpi_cell(comparison: ComparisonResult, index: int, kpi: str) -> Quantity:
    result = comparison.layouts[index].result
    return Quantity(result.kpis[kpi], label(kpi, result.scenario).unit, ("scenarios", index, "kpis", kpi))


def _headlines(comparison: ComparisonResult) -> list[Headline]:
    headlines = []
    for index, layout in enumerate(comparison.layouts):
        limit = f"Bottleneck: {bottleneck_in_short(layout.result)}" if layout.result.bottleneck else ""
        headlines.append(Headline(layout.name, _kpi_cell(comparison, index, "throughput_per_h"), limit))
    rates = [layout.result.kpis.throughput_per_h.mean or 0 for layout in comparison.layouts]
    fastest = sorted(range(len(rates)), key=lambda index: -rates[index])[:_MAX_HEADLINES]
    return [headlines[index] for index in sorted(fastest)]


def _kpi_table(comparison: ComparisonResult) -> Table:
    layouts = comparison.layouts
    rows: list[list[Cell]] = [
        [
            label(kpi, layouts[0].result.scenario).text,
            *(_kpi_cell(comparison, index, kpi) for index in range(len(layouts))),
        ]
        for kpi in comparison.kpis
    ]
    rows.append(["Bottleneck", *(bottleneck_in_short(layout.result) for layout in layouts)])
    return Table("", ["", *comparison.results], rows, _missing_price_note(comparison))


def _missing_price_note(comparison: ComparisonResult) -> str:
    """Name the costs that are left out. Otherwise a layout's extra machine would seem to be free."""
    missing: dict[str, str] = {}
    for result in comparison.results.values():
        missing |= missing_prices(result.scenario, result.records)
    if not missing or "cost_per_unit" not in comparison.kpis:
        return ""
    return f"The cost leaves out these items, which have no price: {describe_missing_prices(missing)}."


def _against_the_first(comparison: ComparisonResult) -> list[Difference]:
    return [each for each in comparison.differences if each.against == comparison.layouts[0].name]


def _differences(comparison: ComparisonResult) -> Table:
    first, scenario = comparison.layouts[0].name, comparison.layouts[0].result.scenario
    pairs = list(dict.fromkeys((each.scenario, each.against) for each in comparison.differences))
    several = len(pairs) > 1
    rows: list[list[Cell]] = []
    for each in _against_the_first(comparison):
        text, unit = label(each.kpi, scenario)
        path = ("differences", pairs.index((each.scenario, each.against)), "kpis", each.kpi)
        finding = {None: "no clear difference", each.scenario: "better", first: "worse"}[each.better]
        name = each.scenario if each.kpi == comparison.kpis[0] else ""
        rows.append([*[name] * several, text, Quantity(each.estimate, unit, path), finding])
    subject = "each layout" if several else f'"{comparison.layouts[1].name}"'
    note = ""
    if any(layout.is_random for layout in comparison.layouts):
        note = "The intervals are widened so that all hold together at 95 %."
    return Table(
        f'How {subject} differs from "{first}"',
        [*["Layout"] * several, "", "Difference", "Finding"],
        rows,
        note,
    )


def _changes(comparison: ComparisonResult) -> Chart | None:
    """The differences in per cent, so that KPIs with different units can share one axis."""
    if not any(each.estimate.mean for each in _against_the_first(comparison)):
        return None
    first, *others = comparison.layouts
    base = first.result
    kpis = [kpi for kpi in comparison.kpis if base.kpis[kpi].mean]
    names = {kpi: label(kpi, base.scenario).text for kpi in kpis}
    data = []
    for index, layout in enumerate(others, 1):
        own = [
            each
            for each in _against_the_first(comparison)
            if each.scenario == layout.name and each.kpi in kpis
        ]
        shares = [each.estimate.scaled(100 / base.kpis[each.kpi].mean) for each in own]
        data.append(
            {
                "type": "bar",
                "orientation": "h",
                "name": layout.name,
                "y": [names[each.kpi] for each in own],
                "x": [share.mean for share in shares],
                "error_x": error_bars(shares) | {"visible": any(share.half_width for share in shares)},
                "marker": {
                    "color": series_colour(index - 1),
                    "opacity": [1 if each.clear else 0.3 for each in own],
                },
                "customdata": [with_interval(share, "%") for share in shares],
                "hovertemplate": "%{fullData.name}: %{customdata}<extra></extra>",
            }
        )
    chart_layout = {
        "showlegend": True,
        "xaxis": axis("Change, %"),
        "yaxis": name_axis(names.values(), autorange="reversed"),
    }
    faint = not all(each.clear for each in _against_the_first(comparison))
    note = "A faint bar means that the difference is not clear." if faint else ""
    return Chart(
        f'Change from "{first.name}"', data, chart_layout, note, rows_height(len(kpis) * len(others))
    )


def _assumptions(comparison: ComparisonResult) -> dict[str, Cell]:
    facts: dict[str, Cell] = {}
    for layout in comparison.layouts:
        result = layout.result
        runs = f"{result.replications} replications" if layout.is_random else "Deterministic: one run"
        facts[layout.name] = f"{runs} of {run_length(result.scenario)}; seed {result.seed}"
    return facts | {"Differences": "Paired by replication, with 95 % intervals under Bonferroni's correction"}
