"""The charts of `linesim strategies`."""

from collections.abc import Callable
from typing import Any

from linesim.analysis.economics import costs
from linesim.analysis.statistics.estimates import Estimate
from linesim.analysis.statistics.histograms import pooled
from linesim.analysis.strategies.group_counts import GroupCount
from linesim.analysis.strategies.information import measurements_per_unit
from linesim.analysis.strategies.summary import label
from linesim.analysis.strategies.verdict import VerdictResult
from linesim.formatting import number
from linesim.report.base.page import Row
from linesim.report.base.plotly_chart import (
    Chart,
    axis,
    error_bars,
    histogram_bars,
    limit_lines,
    name_axis,
    rows_height,
)
from linesim.report.base.theme import ACCENT, ALERT, INK, MUTED, series_colour

_ITEM_COLOURS = {
    "electricity": "#0b66a3",
    "reactive_energy": "#56b4e9",
    "peak_demand": "#b5dcf3",
    "nitrogen": "#005f60",
    "dry_ice": "#7cc7b8",
    "measurements": "#e69f00",
    "pair_calculations": "#f5d58a",
    "labour": "#4a5058",
    "equipment": "#9aa4ae",
    "investment": "#cc79a7",
    "scrap": "#7a1c12",
    "surplus": "#d55e00",
    "stock": "#a6a02c",
}


def with_currency(verdict: VerdictResult, title: str) -> str:
    currency = verdict.scenario.costs.currency
    return f"{title}, {currency}" if currency else title


def energy_against_information(verdict: VerdictResult) -> Chart:
    """Two bar charts side by side. Most strategies take two measurements, so points would overlap."""
    results = verdict.results
    energies = [result.kpis.energy_per_unit_kwh for result in results.values()]
    names = _labels(verdict)

    def bars(values: list[float | None], **more: Any) -> dict[str, Any]:
        colours = [_colour(verdict, name) for name in results]
        style = {"marker": {"color": colours}, "hovertemplate": "%{y}: %{x:.4~r}<extra></extra>"}
        return {"type": "bar", "orientation": "h", "y": names, "x": values, **style, **more}

    data = [
        bars([energy.mean for energy in energies], error_x=error_bars(energies)),
        bars(list(map(measurements_per_unit, results.values())), xaxis="x2"),
    ]
    layout = {
        "xaxis": axis("Energy per unit, kWh", domain=[0, 0.55]),
        "xaxis2": axis("Measurements per unit", domain=[0.63, 1]),
        "yaxis": name_axis(names, autorange="reversed"),
        "showlegend": False,
    }
    return Chart("Energy used, and measurements needed", data, layout, height=rows_height(len(names)))


def yearly_gains(verdict: VerdictResult) -> Chart | None:
    gains = {
        label(verdict, name): economics.yearly_gain
        for name, economics in verdict.economics.items()
        if name != verdict.baseline
    }
    if not (verdict.has_prices and gains):
        return None
    bars = {
        "type": "bar",
        "orientation": "h",
        "y": list(gains),
        "x": [gain.mean for gain in gains.values()],
        "error_x": error_bars(gains.values()),
        "marker": {"color": [ACCENT if (gain.mean or 0) > 0 else ALERT for gain in gains.values()]},
        "hovertemplate": "%{y}: %{x:,.0f}<extra></extra>",
    }
    layout = {
        "xaxis": axis(with_currency(verdict, "Gain a year")),
        "yaxis": name_axis(gains, autorange="reversed"),
    }
    title = f"Gain a year against {label(verdict, verdict.baseline)}"
    return Chart(title, [bars], layout, height=rows_height(len(verdict.results)))


def cost_breakdown(verdict: VerdictResult) -> Chart:
    names, data = _labels(verdict), []
    for item, title in costs.ITEMS.items():
        means = [result.cost_items.get(item, Estimate()).mean for result in verdict.results.values()]
        if any(means):
            style = {"marker": {"color": _ITEM_COLOURS[item]}, "hovertemplate": "%{x:.3~r}"}
            data.append({"type": "bar", "orientation": "h", "name": title, "y": names, "x": means, **style})
    layout = {
        "barmode": "stack",
        "xaxis": axis(with_currency(verdict, "Cost per unit")),
        "yaxis": name_axis(names, autorange="reversed"),
    }
    return Chart("", data, layout, height=rows_height(len(names)) + 50)


def interferences(verdict: VerdictResult, joint: str) -> Chart:
    """One strip for each strategy, over a common axis."""
    limits, count = verdict.scenario.limits(joint), len(verdict.results)
    layout = limit_lines({"N_min": limits.n_min * 1e6, "N_max": limits.n_max * 1e6})
    data = []
    for row, (name, result) in enumerate(verdict.results.items(), start=1):
        histogram = pooled([record.joints[joint].interferences for record in result.records])
        suffix = row if row > 1 else ""
        bars = histogram_bars(histogram, 1e6, label(verdict, name), _colour(verdict, name), bars=60)
        data.append({**bars, "yaxis": f"y{suffix}"})
        bottom = (count - row) / count
        layout[f"yaxis{suffix}"] = {
            "domain": [bottom, bottom + 0.78 / count],
            "nticks": 3,
            "ticksuffix": " %",
        }
    layout |= {
        "xaxis": axis("True interference, µm", anchor=f"y{count if count > 1 else ''}", showgrid=False),
        "legend": {"y": 1.08},
        "showlegend": True,
    }
    return Chart(f"Share of the joints by interference: {joint}", data, layout, height=110 + 68 * count)


def by_group_count(verdict: VerdictResult) -> Row:
    def curve(title: str, pick: Callable[[GroupCount], Estimate], scale: float = 1.0) -> Chart | None:
        estimates = [pick(point).scaled(scale) for point in verdict.group_counts]
        counts = [point.groups for point in verdict.group_counts]
        if all(each.mean is None for each in estimates):
            return None
        best = [count == verdict.best_groups for count in counts]
        trace = {
            "x": counts,
            "y": [each.mean for each in estimates],
            "text": [number(each.mean) for each in estimates],
            "error_y": {**error_bars(estimates), "color": MUTED},
            "mode": "lines+markers",
            "line": {"color": ACCENT},
            "marker": {"size": [13 if is_best else 6 for is_best in best], "color": INK, "opacity": 1},
            "hovertemplate": "%{x} groups: %{text}<extra></extra>",
        }
        layout = {"xaxis": axis("Groups", dtick=1, showgrid=False), "yaxis": axis(title)}
        return Chart(title.partition(",")[0], [trace], layout, height=230)

    return Row(
        [
            curve("Energy per unit, kWh", lambda point: point.energy_per_unit_kwh),
            curve("Surplus parts, %", lambda point: point.surplus_share, 100),
            curve(with_currency(verdict, "Cost per unit"), lambda point: point.cost_per_unit),
            curve(with_currency(verdict, "Gain a year"), lambda point: point.yearly_gain),
        ]
    )


def _labels(verdict: VerdictResult) -> list[str]:
    return [label(verdict, name) for name in verdict.results]


def _colour(verdict: VerdictResult, name: str) -> str:
    return series_colour(list(verdict.options).index(name))
