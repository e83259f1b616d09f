"""Charts of equipment states: the share of time in each state, and the Gantt chart."""

from collections.abc import Sequence
from typing import Any, NamedTuple

from linesim.analysis.results.result import RunResult
from linesim.analysis.ring.cycle import lanes, within
from linesim.analysis.ring.diagram import lane_name, ring_order
from linesim.engine.records.record import STATES, Trace
from linesim.report.base.numbers import time_unit
from linesim.report.base.plotly_chart import Chart, axis, name_axis, rows_height
from linesim.report.base.theme import DARK_STATES, INK, STATE_COLOURS
from linesim.scenario.model.routing import carriers

MAX_ROWS = 120
_MAX_BARS = 2500

_FULL = "conveyor full"
_COLOURS = {**STATE_COLOURS, _FULL: "#9db7d5"}


class TraceWindow(NamedTuple):
    """The first part of a trace, as the time axis of a chart."""

    start: float
    end: float

    @classmethod
    def of(cls, trace: Trace, units: int, events: Sequence[float], max_events: int) -> "TraceWindow":
        """The window ends when `units` units have finished, or sooner if it holds `max_events` events."""
        finish = [time for time, _ in trace.finishes[units:] if time > trace.start][:1]
        crowded = [time for time in sorted(events)[max_events:] if time > trace.start][:1]
        return cls(trace.start, min([trace.end, *finish, *crowded]))

    def place(self, time: float) -> float:
        return (time - self.start) / time_unit(self.end - self.start)[1]

    def steps(self, changes: Sequence[tuple[float, float]], scale: float = 1.0) -> dict[str, Any]:
        """A line that holds each value until the next change."""
        shown = [change for change in changes if change[0] < self.end]
        shown += [(self.end, value) for _, value in shown[-1:]]
        return {"x": [self.place(t) for t, _ in shown], "y": [scale * y for _, y in shown], "mode": "lines"}

    def axis(self) -> dict[str, Any]:
        title = f"Time, {time_unit(self.end - self.start)[0]}"
        return axis(title, range=[0, self.place(self.end)], zeroline=False)


def stations(result: RunResult) -> list[str]:
    """The equipment whose states are shown: all that is used, except storages with no downtime."""
    scenario = result.scenario
    return [
        name
        for name in [*ring_order(scenario), *carriers(scenario)]
        if name in result.equipment
        and (scenario.equipment[name].type != "storage" or result.equipment[name].states.down.mean)
    ]


def state_bars(result: RunResult) -> Chart:
    everything = stations(result)
    busiest = set(sorted(everything, key=lambda n: -(result.equipment[n].utilization.mean or 0))[:MAX_ROWS])
    names = [name for name in everything if name in busiest]
    data = []
    by_name = {name: _shares(result, name) for name in names}
    for state in (*STATES, _FULL):
        shares = [100 * by_name[name].get(state, 0.0) for name in names]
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
    note = "“Idle” is starved, with no part to work on. “Down” is downtime for repairs and maintenance."
    if any(_FULL in shares for shares in by_name.values()):
        note += " A conveyor's bar shows the share of its places that hold a part, on average."
    if len(names) < len(everything):
        note += f" Only the {MAX_ROWS} busiest of {len(everything)} are shown."
    return Chart("Time by state", data, layout, note, rows_height(len(names)))


def _shares(result: RunResult, name: str) -> dict[str, float]:
    """A conveyor is `working` as long as it carries any part, which says nothing of its load."""
    equipment = result.equipment[name]
    if result.scenario.equipment[name].type == "conveyor":
        return {_FULL: equipment.fill.mean or 0.0}
    return {state: equipment.states[state].mean or 0.0 for state in STATES}


def gantt(result: RunResult) -> Chart | None:
    if (trace := result.trace) is None:
        return None
    scenario, by_lane = result.scenario, lanes(trace)
    machines = [(name, index) for name in stations(result) for index in range(scenario.equipment[name].count)]
    rows = {lane_name(scenario, *machine): by_lane.get(machine, []) for machine in machines[:MAX_ROWS]}
    starts = [span.start for spans in rows.values() for span in spans]
    window = TraceWindow.of(
        trace, 3 if len(starts) > 12 * len(trace.finishes) and len(rows) < 16 else 10, starts, _MAX_BARS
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
    note = "This is the start of the first replication's measured time. Gaps are idle time. Drag to zoom."
    return Chart("Gantt chart", data, layout, note, rows_height(len(rows)))


def _bars(state: str) -> dict[str, Any]:
    return {
        "type": "bar",
        "orientation": "h",
        "name": state,
        "marker": {"color": _COLOURS[state], "line": {"color": "#fff", "width": 0.6}},
        "textposition": "inside",
        "insidetextanchor": "middle",
        "textangle": 0,
        "textfont": {"color": "#fff" if state in DARK_STATES else INK, "size": 11},
    }
