"""The terminal summary of a line's static capacity."""

from rich.console import Group, RenderableType

from linesim.analysis.results.capacity import Capacity
from linesim.formatting import duration, number, percent
from linesim.report.base import terminal
from linesim.scenario.field_errors import listed

_CLOSE = 1.1
"""Waiting and blocking, which the estimate leaves out, can easily cost a tenth of the capacity."""


def check_summary(capacity: Capacity) -> RenderableType:
    return terminal.stack(
        Group(terminal.heading(capacity.scenario), terminal.paragraph(_answer(capacity))),
        _equipment(capacity) if capacity.equipment else None,
        _other_limits(capacity),
        _treatments(capacity) if capacity.treatments else None,
        terminal.paragraph(
            "These are mean times with no queues or blocking; `linesim run` counts those too.", "dim"
        ),
    )


def _answer(capacity: Capacity) -> str:
    if not capacity.constraints:
        return "The scenario is valid. No equipment has work that takes time."
    first, *others = capacity.constraints
    allows = "has time for" if first.name in capacity.equipment and first.kind != "supply" else "allows"
    sentences = [
        f"The scenario is valid. The likely bottleneck is {first.label},",
        f"which {allows} {number(first.capacity_per_h, 3)} units an hour.",
    ]
    if close := [each.label for each in others if each.capacity_per_h <= _CLOSE * first.capacity_per_h]:
        sentences.append(f"A run may name {listed(close, most=3)} instead, as the margin is small.")
    if capacity.arrivals_per_h and first.kind != "supply":
        sentences.append(f"{number(capacity.arrivals_per_h, 3)} an hour arrive.")
    return " ".join(sentences)


def _equipment(capacity: Capacity) -> RenderableType:
    has_handling = any(each.handling_per_unit_s for each in capacity.equipment.values())
    rows = (
        [
            name,
            duration(each.busy_per_unit_s),
            *[duration(each.handling_per_unit_s or None)] * has_handling,
            percent(each.availability),
            number(each.capacity_per_h, 3),
        ]
        for name, each in capacity.equipment.items()
    )
    headers = ["Equipment", "Work per unit", *["Handling"] * has_handling, "Available", "Units an hour"]
    return terminal.table(headers, rows)


def _other_limits(capacity: Capacity) -> RenderableType | None:
    rows = [
        [each.label.removeprefix("the "), number(each.capacity_per_h, 3)]
        for each in capacity.constraints
        if each.kind == "supply" or each.name not in capacity.equipment
    ]
    return terminal.table(["Other limit", "Units an hour"], rows) if rows else None


def _treatments(capacity: Capacity) -> RenderableType:
    rows = (
        [
            each.joint,
            each.equipment,
            f"{each.temperature_c:z.0f} °C",
            duration(each.time_s),
            f"{number(each.energy_kwh, 3)} kWh",
        ]
        for each in capacity.treatments
    )
    return terminal.table(["Joint", "In", "Set-point", "Time", "Energy"], rows, left=2)
