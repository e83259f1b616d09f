"""A joint's part sizes against their tolerances, and the groups into which selection sorts them."""

from collections.abc import Mapping, Sequence
from itertools import pairwise
from typing import Any

from linesim.analysis.results.capability import size_capability
from linesim.formatting import number
from linesim.joining.selection.groups import sorting
from linesim.report.base.blocks import Cell, Quantity, Table
from linesim.report.base.page import Block, Row
from linesim.report.base.plotly_chart import Chart, axis, limit_lines
from linesim.report.base.theme import ACCENT, ALERT
from linesim.scenario import Scenario


def size_blocks(scenario: Scenario, joint: str) -> list[Block]:
    """Histograms and process capability of the sizes that the scenario gives. Default sizes get none."""
    parts = list(size_capability(scenario, joint).values())
    rows: list[list[Cell]] = [
        [
            part["part"],
            part["measured"],
            _between(part["limits_um"]),
            round(part["mean_um"], 1),
            round(part["sd_um"], 1),
            *(None if part[index] is None else round(part[index], 2) for index in ("cp", "cpk")),
            Quantity(part["below_tolerance"], "%"),
            Quantity(part["above_tolerance"], "%"),
        ]
        for part in parts
    ]
    columns = ["Part", "Measured", "Limits, µm", "Mean, µm", "σ, µm", "Cp", "Cpk", "Under", "Over"]
    note = " ".join(f'The "{part["part"]}" sizes: {part["source"]}.' for part in parts if part["source"])
    return [
        Row([_histogram(part) for part in parts]),
        Table(f"Process capability: {joint}", columns, rows, note),
    ]


def groups_table(joint: str, groups: Sequence[Mapping[str, Any]]) -> Table:
    """The table of one joint's size groups, from its rows in `RunResult.groups`."""
    temperatures = {"set_point_c": "Set-point, °C", "cooled_to_c": "Cooled to, °C"}
    used = {key: title for key, title in temperatures.items() if groups and groups[0][key] is not None}
    rows: list[list[Cell]] = [
        [
            str(group["group"]),
            *(_between(group[key]) for key in ("outer_um", "inner_um", "interference_um")),
            *(round(group[key]) for key in used),
            Quantity(group["share"], "%"),
        ]
        for group in groups
    ]
    columns = ["Group", "Bore, µm", "Seat, µm", "Interference, µm", *used.values(), "Share"]
    note = (
        "Bore and seat are deviations from the nominal diameter. "
        "The temperatures assume that the mating part is cold."
    )
    return Table(f"Size groups: {joint}", columns, rows, note)


def seat_change_note(scenario: Scenario, joint: str) -> str:
    """The change of drawing that `centre: n_min` asks for, if any."""
    shift = round(sorting(scenario, joint).inner.shift * 1e6, 1)
    if not shift:
        return ""
    part, change = (
        scenario.joints[joint].inner,
        f"{number(abs(shift))} µm {'smaller' if shift < 0 else 'larger'}",
    )
    return f'For selective assembly, make the seat of "{part}" {change} than on the drawing.'


def _between(limits: Sequence[float]) -> str:
    return " to ".join(number(round(limit, 1), 5) for limit in limits)


def _histogram(part: Mapping[str, Any]) -> Chart:
    (lower, upper), edges = part["limits_um"], part["histogram"]["edges_um"]
    middles = [(left + right) / 2 for left, right in pairwise(edges)]
    bars = {
        "type": "bar",
        "x": middles,
        "y": [100 * share for share in part["histogram"]["shares"]],
        "width": 0.94 * (edges[1] - edges[0]),
        "marker": {"color": [ACCENT if lower <= middle <= upper else ALERT for middle in middles]},
        "hovertemplate": "%{y:.1f} % at about %{x} µm<extra></extra>",
    }
    layout = {
        "xaxis": axis("Deviation from the nominal diameter, µm", zeroline=False, showgrid=False),
        "yaxis": axis("Share of parts, %"),
        **limit_lines({"lower limit": lower, "upper limit": upper}),
    }
    return Chart(f"Sizes: {part['part']}", [bars], layout, height=260)
