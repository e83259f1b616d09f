"""Charts of the flow: what equipment does, where parts wait, and how long they take."""

import math
from collections import Counter
from collections.abc import Sequence
from typing import Any, NamedTuple

from linesim.analysis.histograms import pooled
from linesim.analysis.result import Result
from linesim.analysis.ring import lane_name, ring_order
from linesim.analysis.ring_cycle import lanes, within
from linesim.analysis.travel import stock_levels
from linesim.engine.record import STATES, Histogram, Trace
from linesim.report.charts import (
    Chart,
    axis,
    error_bars,
    histogram_bars,
    limit_lines,
    name_axis,
    rows_height,
)
from linesim.report.numbers import time_unit
from linesim.report.theme import ACCENT, DARK_STATES, INK, STATE_COLOURS, series_colour, translucent
from linesim.scenario.schema.equipment import Conveyor, Storage

MOST_ROWS = 120
_MOST_BARS = 2500
_MOST_STEPS = 1500
_MOST_LINES = 4


class Window(NamedTuple):
    """The opening stretch of a trace, as a chart's time axis."""

    start: float
    end: float

    @classmethod
    def of(cls, trace: Trace, units: int, events: Sequence[float], most: int) -> "Window":
        """Until so many more units have finished, or sooner if it would hold too many of the `events`."""
        finish = [time for time, _ in trace.finishes[units:] if time > trace.start][:1]
        crowded = [time for time in sorted(events)[most:] if time > trace.start][:1]
        return cls(trace.start, min([trace.end, *finish, *crowded]))

    def place(self, time: float) -> float:
        return (time - self.start) / time_unit(self.end - self.start)[1]

    def steps(self, changes: Sequence[tuple[float, float]], scale: float = 1.0) -> dict[str, Any]:
        """A line that holds each value until the next change."""
        shown = [change for change in changes if change[0] < self.end]
        shown += [(self.end, value) for _, value in shown[-1:]]
        return {"x": [self.place(t) for t, _ in shown], "y": [scale * y for _, y in shown], "mode": "lines"}

    def axis(self) -> dict[str, Any]:
        title = f"Time{' after the warm-up' if self.start else ''}, {time_unit(self.end - self.start)[0]}"
        return axis(title, range=[0, self.place(self.end)], zeroline=False)


def stations(result: Result) -> list[str]:
    """The equipment whose states mean something: all that is used, but for storages that never fail."""
    scenario = result.scenario
    return [
        name
        for name in ring_order(scenario)
        if name in result.equipment
        and (scenario.equipment[name].type != "storage" or result.equipment[name].states.down.mean)
    ]


def state_bars(result: Result) -> Chart:
    everything = stations(result)
    busiest = set(sorted(everything, key=lambda n: -(result.equipment[n].utilization.mean or 0))[:MOST_ROWS])
    names = [name for name in everything if name in busiest]
    data = []
    for state in STATES:
        shares = [100 * (result.equipment[name].states[state].mean or 0) for name in names]
        if any(shares):
            labels = [f"{share:.0f}" if share >= 4 else "" for share in shares]
            hover = "%{y}: %{fullData.name} %{x:.1f} %<extra></extra>"
            data.append({**_bars(state), "x": shares, "y": names, "text": labels, "hovertemplate": hover})
    layout = {
        "barmode": "stack",
        "bargap": 0.25,
        "uniformtext": {"minsize": 10, "mode": "hide"},
        "xaxis": axis("Share of scheduled time, %", range=[0, 100]),
        "yaxis": name_axis(names, autorange="reversed"),
    }
    note = f"The {MOST_ROWS} busiest of {len(everything)}." if len(names) < len(everything) else ""
    return Chart("Time by state", data, layout, note, rows_height(len(names)))


def gantt(result: Result) -> Chart | None:
    if (trace := result.trace) is None:
        return None
    scenario, by_lane = result.scenario, lanes(trace)
    units = [(name, index) for name in stations(result) for index in range(scenario.equipment[name].count)]
    rows = {lane_name(scenario, *unit): by_lane.get(unit, []) for unit in units[:MOST_ROWS]}
    starts = [span.start for spans in rows.values() for span in spans]
    window = Window.of(
        trace, 3 if len(starts) > 12 * len(trace.finishes) and len(rows) < 16 else 10, starts, _MOST_BARS
    )
    bars = [(name, *bar) for name, spans in rows.items() for bar in within(spans, window.start, window.end)]
    unit, length = time_unit(window.end - window.start)
    several_parts = len({span.part for *_, span in bars} - {""}) > 1
    data = []
    for state in STATE_COLOURS:
        if own := [bar for bar in bars if bar[-1].state == state]:
            names, begins, ends, spans = zip(*own, strict=True)
            data.append(
                {
                    **_bars(state),
                    "y": names,
                    "base": [begin / length for begin in begins],
                    "x": [(end - begin) / length for begin, end in zip(begins, ends, strict=True)],
                    "text": [span.part if several_parts else "" for span in spans],
                    "customdata": [(span.end - span.start) / length for span in spans],
                    "hovertemplate": f"%{{y}}: {state} %{{customdata:.3~r}} {unit} %{{text}}<extra></extra>",
                }
            )
    layout = {
        "barmode": "overlay",
        "bargap": 0.25,
        "showlegend": True,
        "uniformtext": {"minsize": 10, "mode": "hide"},
        "xaxis": window.axis(),
        "yaxis": name_axis(rows, range=[len(rows) - 0.5, -0.5]),
    }
    note = "The start of the first replication's measured time; gaps are idle. Drag across it to zoom."
    return Chart("Gantt chart", data, layout, note, rows_height(len(rows)))


def _bars(state: str) -> dict[str, Any]:
    return {
        "type": "bar",
        "orientation": "h",
        "name": state,
        "marker": {"color": STATE_COLOURS[state], "line": {"color": "#fff", "width": 0.6}},
        "textposition": "inside",
        "insidetextanchor": "middle",
        "textangle": 0,
        "textfont": {"color": "#fff" if state in DARK_STATES else INK, "size": 11},
    }


def _buffers(result: Result) -> dict[str, int | None]:
    """The storages and conveyors that held anything, with the most that each can hold."""
    found: dict[str, int | None] = {}
    for name, figures in result.equipment.items():
        match equipment := result.scenario.equipment[name]:
            case Storage(capacity=places) | Conveyor(places=places) if figures.mean_level.mean:
                found[name] = places and places * equipment.count
    return dict(list(found.items())[:MOST_ROWS])


def buffer_levels(result: Result) -> Chart | None:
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
        "xaxis": axis("Level, parts", rangemode="tozero"),
        "yaxis": name_axis(names, range=[len(names) - 0.5, -0.5]),
    }
    return Chart("Buffer levels", data, layout, height=rows_height(len(names)) + 20)


def buffers_in_time(result: Result) -> Chart | None:
    if (trace := result.trace) is None:
        return None
    levels = stock_levels(trace)
    swings = {name: len({level for _, level in levels[name]}) for name in _buffers(result) if name in levels}
    names = sorted((name for name in swings if swings[name] > 1), key=lambda name: -swings[name])[
        :_MOST_LINES
    ]
    window = Window.of(trace, 40, [time for name in names for time, _ in levels[name]], _MOST_STEPS)
    data = [
        {
            **window.steps(levels[name]),
            "name": name,
            "line": {"shape": "hv", "width": 1.5, "color": series_colour(i)},
        }
        for i, name in enumerate(names)
    ]
    highest = max((level for name in names for _, level in levels[name]), default=0)
    whole = {"dtick": 1} if highest < 8 else {}
    layout = {
        "xaxis": window.axis(),
        "yaxis": axis("Level, parts", rangemode="tozero", **whole),
        "showlegend": True,
    }
    note = f"The {len(names)} that swing most." if len(names) < len(swings) else ""
    return Chart("Buffer levels in time", data, layout, f"In the first replication. {note}".strip(), 260)


def lead_times(result: Result) -> Chart | None:
    logarithms = pooled([record.log_lead_times for record in result.records])
    if len(logarithms.counts) < 3 or not result.settled:
        return None
    unit, length = time_unit(result.kpis.lead_time_s.mean or 0)
    marks = {"median": result.kpis.lead_time_p50_s.mean, "95 %": result.kpis.lead_time_p95_s.mean}
    layout = {
        "xaxis": axis(f"Lead time, {unit}", showgrid=False, zeroline=False),
        "yaxis": axis("Share of units, %"),
        **limit_lines({text: seconds / length for text, seconds in marks.items() if seconds}),
    }
    return Chart("Lead time", [histogram_bars(_even(logarithms), 1 / length)], layout, height=280)


def _even(logarithms: Histogram, bars: int = 36) -> Histogram:
    """Bins of equal width from those of equal ratio, whose counts are shared out so that no comb shows."""

    def edge(index: int) -> float:
        return math.exp(index * logarithms.width)

    first, last = min(logarithms.counts), max(logarithms.counts)
    width = max((edge(last + 1) - edge(first)) / bars, edge(first + 1) - edge(first))
    counts: Counter[int] = Counter()
    slices = 16
    for index, count in logarithms.counts.items():
        step = (edge(index + 1) - edge(index)) / slices
        for part in range(slices):
            counts[int((edge(index) + (part + 0.5) * step) / width)] += count
    return Histogram(width, dict(counts))


def work_in_progress(result: Result) -> Chart | None:
    """It shows whether the line settles, or its queue keeps growing."""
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
