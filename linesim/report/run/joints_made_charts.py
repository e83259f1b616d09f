"""Charts of the joints that a line made: temperatures, interferences and closing dimensions."""

from collections import defaultdict
from collections.abc import Sequence
from itertools import takewhile
from typing import Any

from linesim.analysis.results.result import RunResult
from linesim.analysis.statistics.histograms import pooled
from linesim.engine.records.record import Reading, Trace
from linesim.report.base.numbers import time_unit
from linesim.report.base.plotly_chart import Chart, axis, histogram_bars, limit_lines
from linesim.report.base.theme import series_colour

_EVENTS = {
    "heating": ("starts", "circle-open"),
    "heated": ("at its set-point", "circle"),
    "left": ("leaves", "triangle-right"),
    "contact": ("contact", "square"),
    "grip": ("grip", "diamond"),
}
"""What each kind of reading is called, and its marker."""


def temperatures(result: RunResult, joints: Sequence[str]) -> Chart | None:
    if result.trace is None:
        return None
    histories = {joint: _typical_histories(result.trace, joint) for joint in joints}
    curves = {
        joint if len(each) == 1 else f"{joint}: {history[0].part}": history
        for joint, each in histories.items()
        for history in each
    }
    if not curves:
        return None
    unit, length = time_unit(max(history[-1].time - history[0].time for history in curves.values()))
    data = [
        trace
        for index, (name, history) in enumerate(curves.items())
        for trace in _curve(name, history, length, series_colour(index))
    ]
    layout = {
        "xaxis": axis(f"Time since heating or cooling began, {unit}", zeroline=False),
        "yaxis": axis("Temperature, °C", rangemode="tozero"),
        "showlegend": True,
    }
    note = (
        "A typical part for each joint: ●\xa0set-point reached, ▶\xa0leaves, ■\xa0contact, ◆\xa0grip. "
        "The dotted line leads to the temperature at which the two parts then settle."
    )
    return Chart("A part's temperature, from heater to grip", data, layout, note, 300)


def _typical_histories(trace: Trace, joint: str) -> list[list[Reading]]:
    """For each part that is heated or cooled for this joint, the readings of the one of median length."""
    by_job: dict[int, list[Reading]] = defaultdict(list)
    for reading in trace.readings:
        if reading.joint == joint and reading.event in _EVENTS:
            by_job[reading.job].append(reading)
    by_part: dict[str, list[list[Reading]]] = defaultdict(list)
    for readings in by_job.values():
        history = readings[: len(list(takewhile(lambda each: each.event != "grip", readings))) + 1]
        if history[0].event == "heating" and len(history) > 1:
            by_part[history[0].part].append(history)
    typical = []
    for histories in by_part.values():
        whole = [history for history in histories if history[-1].event == "grip"] or histories
        typical.append(sorted(whole, key=lambda history: history[-1].time - history[0].time)[len(whole) // 2])
    return typical


def _curve(name: str, history: Sequence[Reading], length: float, colour: str) -> list[dict[str, Any]]:
    """The reading at grip is the common temperature of both parts, so the line to it is dotted."""

    def segment(readings: Sequence[Reading], dash: str) -> dict[str, Any]:
        return {
            "name": name,
            "legendgroup": name,
            "showlegend": dash == "solid",
            "x": [(reading.time - history[0].time) / length for reading in readings],
            "y": [reading.celsius for reading in readings],
            "text": [_EVENTS[reading.event][0] for reading in readings],
            "mode": "lines+markers",
            "line": {"color": colour, "width": 1.8, "dash": dash},
            "marker": {"size": 8, "symbol": [_EVENTS[reading.event][1] for reading in readings]},
            "hovertemplate": "%{fullData.name}, %{text}: %{y:.0f} °C at %{x:.3~r}<extra></extra>",
        }

    if history[-1].event != "grip":
        return [segment(history, "solid")]
    return [segment(history[:-1], "solid"), segment(history[-2:], "dot")]


def interference(result: RunResult, joint: str) -> Chart | None:
    made = pooled([record.joints[joint].interferences for record in result.records])
    if len(made.counts) < 2:
        return None
    limits = result.scenario.limits(joint)
    layout = {
        "xaxis": axis("Interference, µm", showgrid=False, zeroline=False),
        "yaxis": axis("Share of joints, %"),
        **limit_lines({"N_min": 1e6 * limits.n_min, "N_max": 1e6 * limits.n_max}),
    }
    return Chart(f"Interference: {joint}", [histogram_bars(made, 1e6)], layout, height=300)


def closing(result: RunResult, chain: str) -> Chart | None:
    made = pooled([record.chains[chain].closings for record in result.records])
    if len(made.counts) < 2:
        return None
    limits = result.scenario.chains[chain].closing
    layout = {
        "xaxis": axis("Closing dimension, mm", showgrid=False, zeroline=False),
        "yaxis": axis("Share of units, %"),
        **limit_lines({"lower limit": 1e3 * limits.min, "upper limit": 1e3 * limits.max}),
    }
    return Chart(f"Closing dimension: {chain}", [histogram_bars(made, 1e3)], layout, height=280)
