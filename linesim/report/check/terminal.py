"""The terminal summary of a line's static capacity."""

from rich.console import Group, RenderableType

from linesim.analysis.results.capacity import Capacity
from linesim.formatting import duration, number, percent
from linesim.report.base import terminal


def check_summary(capacity: Capacity) -> RenderableType:
    return terminal.stack(
        Group(terminal.heading(capacity.scenario), terminal.paragraph(_answer(capacity))),
        _equipment(capacity) if capacity.equipment else None,
        _treatments(capacity) if capacity.treatments else None,
        terminal.paragraph(
            "These are mean times with no waiting, blocking or changeovers; `linesim run` counts those too.",
            "dim",
        ),
    )


def _answer(capacity: Capacity) -> str:
    if capacity.bottleneck is None:
        return "The scenario is valid. No equipment has work that takes time."
    arrivals = f" {number(capacity.arrivals_per_h, 3)} an hour arrive." if capacity.arrivals_per_h else ""
    return (
        f'The scenario is valid. The likely bottleneck is "{capacity.bottleneck}", '
        f"which has time for {number(capacity.capacity_per_h, 3)} units an hour.{arrivals}"
    )


def _equipment(capacity: Capacity) -> RenderableType:
    rows = (
        [name, duration(each.busy_per_unit_s), percent(each.availability), number(each.capacity_per_h, 3)]
        for name, each in capacity.equipment.items()
    )
    return terminal.table(["Equipment", "Work per unit", "Available", "Units an hour"], rows)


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
