"""Charts of the flow: where parts wait, and how long they take."""

import math
from bisect import bisect_right
from collections import Counter
from typing import Any

from linesim.analysis.results.result import RunResult
from linesim.analysis.ring.part_paths import stock_levels
from linesim.analysis.statistics.histograms import pooled, quantile
from linesim.engine.records.record import Histogram
from linesim.formatting import duration
from linesim.report.base.numbers import time_unit
from linesim.report.base.plotly_chart import (
    Chart,
    axis,
    error_bars,
    histogram_bars,
    limit_lines,
    name_axis,
    rows_height,
)
from linesim.report.base.theme import ACCENT, INK, SEQUENTIAL, STATE_COLOURS, series_colour, translucent
from linesim.report.charts.equipment_states import MAX_ROWS, TraceWindow
from linesim.scenario.schema.equipment import Conveyor, Storage

_MAX_STEPS = 1500
_MAX_LINES = 2
_SAMPLES = 160


def _buffers(result: RunResult) -> dict[str, int | None]:
    """The storages and conveyors that held anything, with the most that each can hold."""
    found: dict[str, int | None] = {}
    for name, estimates in result.equipment.items():
        match equipment := result.scenario.equipment[name]:
            case Storage(capacity=places) | Conveyor(places=places) if estimates.mean_level.mean:
                found[name] = places and places * equipment.count
    return dict(list(found.items())[:MAX_ROWS])


def buffer_levels(result: RunResult) -> Chart | None:
    if not (capacities := _buffers(result)):
        return None
    names = list(capacities)
    means = [result.equipment[name].mean_level for name in names]
    peaks = [result.equipment[name].max_level.mean or 0 for name in names]
    # A capacity far above what was ever used would squeeze all the bars into the corner.
    rooms = [room if room and room <= 5 * max(peaks) else None for room in capacities.values()]
    hover = {"y": names, "hovertemplate": "%{y}: %{fullData.name} %{x:.3~r}<extra></extra>"}
    bars = {"type": "bar", "orientation": "h", **hover}
    tick = {"symbol": "diamond", "size": 9, "color": INK}
    data: list[dict[str, Any]] = [
        {
            **bars,
            "name": "capacity",
            "x": rooms,
            "marker": {"color": STATE_COLOURS["idle"]},
            "showlegend": any(rooms),
        },
        {
            **bars,
            "name": "mean",
            "x": [m.mean for m in means],
            "error_x": error_bars(means),
            "marker": {"color": STATE_COLOURS["stocked"]},
        },
        {**hover, "name": "highest", "x": peaks, "mode": "markers", "marker": tick, "cliponaxis": False},
    ]
    layout = {
        "barmode": "overlay",
        "bargap": 0.3,
        "xaxis": axis("Level, parts", range=[0, 1.05 * max(filter(None, [*rooms, *peaks]), default=1)]),
        "yaxis": name_axis(names, range=[len(names) - 0.5, -0.5]),
    }
    return Chart("Buffer levels", data, layout, height=rows_height(len(names)) + 20)


def buffers_in_time(result: RunResult) -> Chart | None:
    """Draw one or two buffers as lines. More lines would be hard to read, so more get a heat map."""
    if (trace := result.trace) is None:
        return None
    stock = stock_levels(trace)
    levels = {name: stock[name] for name in _buffers(result) if len(stock.get(name, ())) > 1}
    highest = max((level for changes in levels.values() for _, level in changes), default=0)
    whole = {"dtick": 1} if highest < 8 else {}
    title, note = "Buffer levels in time", "The start of the first replication's measured time."
    if len(levels) <= _MAX_LINES:
        window = TraceWindow.of(trace, 40, [time for each in levels.values() for time, _ in each], _MAX_STEPS)
        data = [
            {**window.steps(changes), "name": name, "line": {"shape": "hv", "color": series_colour(index)}}
            for index, (name, changes) in enumerate(levels.items())
        ]
        y_axis = axis("Level, parts", rangemode="tozero", **whole)
        return Chart(title, data, {"xaxis": window.axis(), "yaxis": y_axis, "showlegend": True}, note, 260)
    window = TraceWindow(trace.start, trace.end)
    times = [trace.start + (k + 0.5) * (trace.end - trace.start) / _SAMPLES for k in range(_SAMPLES)]
    heat_map = {
        "type": "heatmap",
        "x": list(map(window.place, times)),
        "y": list(levels),
        "z": [
            [each[bisect_right(each, (time, math.inf)) - 1][1] for time in times] for each in levels.values()
        ],
        "zmin": 0,
        "ygap": 2,
        "colorscale": SEQUENTIAL,
        "colorbar": {"title": {"text": "parts"}, "thickness": 10, "outlinewidth": 0, **whole},
        "hovertemplate": "%{y}: %{z} parts<extra></extra>",
    }
    layout = {"xaxis": window.axis(), "yaxis": name_axis(levels, autorange="reversed")}
    return Chart(title, [heat_map], layout, note, rows_height(len(levels)) + 20)


def lead_times(result: RunResult) -> Chart | None:
    logarithms = pooled([record.log_lead_times for record in result.records])
    if len(logarithms.counts) < 3 or result.queue_grows:
        return None
    unit, length = time_unit(result.kpis.lead_time_s.mean or 0)
    median, p95, longest = (math.exp(quantile(logarithms, share) or 0) for share in (0.5, 0.95, 1.0))
    layout = {
        "xaxis": axis(f"Lead time, {unit}", showgrid=False, zeroline=False),
        "yaxis": axis("Share of units, %"),
        **limit_lines({"median": median / length, "95 %": p95 / length}, close=p95 < 1.5 * median),
    }
    # A few units that stay over a weekend would squeeze all the others into one bar.
    cut = min(longest, 2 * p95)
    note = f"The last bar holds all longer times, up to {duration(longest)}." if cut < longest else ""
    return Chart(
        "Lead time", [histogram_bars(_equal_width_bins(logarithms, cut), 1 / length)], layout, note, 280
    )


def _equal_width_bins(logarithms: Histogram, longest: float, bars: int = 36, slices: int = 16) -> Histogram:
    """Convert logarithmic bins to bins of equal width. Each is sliced first, to avoid gaps between bars."""

    def edge(index: float) -> float:
        return math.exp(index * logarithms.width)

    first = min(logarithms.counts)
    width = max((longest - edge(first)) / bars, edge(first + 1) - edge(first))
    counts: Counter[int] = Counter()
    for index, count in logarithms.counts.items():
        for part in range(slices):
            counts[int(min(edge(index + (part + 0.5) / slices), longest) / width)] += count
    return Histogram(width, dict(counts))


def work_in_progress(result: RunResult) -> Chart | None:
    """The chart shows whether the line reaches a steady state, or its queue keeps growing."""
    series = [record.series for record in result.records]
    columns = list(zip(*(each.wip for each in series), strict=False))
    means = [sum(column) / len(column) for column in columns]
    if not means or max(means) - min(means) < 1:
        return None
    unit, length = time_unit(series[0].interval * len(means))
    x = [(index + 0.5) * series[0].interval / length for index in range(len(means))]
    edge = {"x": x, "mode": "lines", "line": {"width": 0}, "hoverinfo": "skip"}
    band = {
        **edge,
        "fill": "tonexty",
        "fillcolor": translucent(ACCENT, 0.15),
        "name": "range of the replications",
    }
    data: list[dict[str, Any]] = [
        {**edge, "y": list(map(min, columns)), "showlegend": False},
        {**band, "y": list(map(max, columns))},
        {"x": x, "y": means, "mode": "lines", "name": "mean", "line": {"color": ACCENT, "width": 1.8}},
    ]
    layout = {
        "xaxis": axis(f"Time{' after the warm-up' if result.warmup_s else ''}, {unit}", zeroline=False),
        "yaxis": axis("In the line, units", rangemode="tozero"),
    }
    spread = any(min(column) < max(column) for column in columns)
    return Chart("Work in progress", data if spread else data[-1:], layout, height=280)
