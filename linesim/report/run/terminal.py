"""A run on one screen. What does not fit is left to the report."""

from rich.console import Group, RenderableType

from linesim.analysis.economics.costs import missing_prices
from linesim.analysis.results.measures import KPIS
from linesim.analysis.results.result import RunResult
from linesim.analysis.results.summary import answer
from linesim.analysis.wording import with_interval
from linesim.engine.plan import is_random
from linesim.formatting import NOT_AVAILABLE, duration, number, percent
from linesim.report.base import terminal
from linesim.report.base.blocks import cell_text
from linesim.report.run.tables import kpi, quantity

_TABLE_LINES = 15
"""The lines for equipment, joints, products and orders together. The whole summary then fits 30 lines."""

_ALWAYS = ("throughput_per_h", "cycle_time_s", "units", "lead_time_s", "wip")
_UNLESS_ZERO = ("makespan_s", "scrapped", "energy_per_unit_kwh", "peak_power_kw", "cost_per_unit")

Rows = list[list[str]]


def run_summary(result: RunResult) -> RenderableType:
    tables = [_equipment(result), _standby(result), _joints(result), _products(result), _orders(result)]
    limit = _rows_each([len(rows) for _, rows in tables])
    opening = Group(terminal.heading(result.scenario.name), terminal.paragraph(answer(result)))
    advice = [("-", each.text) for each in result.advice]
    return terminal.stack(
        opening,
        Group(_kpis(result), terminal.paragraph(_basis(result), "dim")),
        *(_shortened(headers, rows, limit) for headers, rows in tables if rows),
        _dispatch(result),
        terminal.table(["", ""], advice, left=2) if advice else None,
    )


def _dispatch(result: RunResult) -> RenderableType | None:
    dispatch = result.dispatch
    if dispatch.method != "tuned":
        return None
    pinning = f"To repeat this with no tuning: {terminal.as_flags(dispatch.settings)}"
    return Group(
        terminal.paragraph(f"Tuned dispatch: {' '.join(dispatch.rules)}"), terminal.paragraph(pinning, "dim")
    )


def _rows_each(lengths: list[int]) -> int:
    """The longest that a table may be for all to fit, each with its header and an empty line."""
    limit = _TABLE_LINES
    while sum(min(length, limit) + 2 for length in lengths if length) > _TABLE_LINES:
        limit -= 1
    return limit


def _shortened(headers: list[str], rows: Rows, limit: int) -> RenderableType:
    if len(rows) > limit:
        headers = [f"{headers[0]} ({limit} of {len(rows)})", *headers[1:]]
    filled = [column for column in range(len(headers)) if any(row[column] != NOT_AVAILABLE for row in rows)]
    return terminal.table([headers[i] for i in filled], ([row[i] for i in filled] for row in rows[:limit]))


def _basis(result: RunResult) -> str:
    run = result.scenario.run
    length = "to the last unit" if run.duration is None else f"of {duration(run.duration)}"
    warmup = f" after a warm-up of {duration(result.warmup_s)}" if result.warmup_s else ""
    interval = (
        "; ± is a 95 % interval" if any(estimate.half_width for estimate in result.kpis.values()) else ""
    )
    unpriced = result.kpis.cost_per_unit.mean and missing_prices(result.scenario, result.records)
    cost = " The cost covers priced items only." if unpriced else ""
    if not is_random(result.scenario):
        cut = " The ± covers its ending in mid-cycle." if interval else ""
        return f"One run {length}{warmup}, since nothing in the line is random.{cut}{cost}"
    runs = f"{result.replications} runs" if result.replications > 1 else "One run"
    return f"{runs} {length}{warmup}, seed {result.seed}{interval}.{cost}"


def _kpis(result: RunResult) -> RenderableType:
    names = [*_ALWAYS, *(name for name in _UNLESS_ZERO if result.kpis[name].mean)]
    cells = [[KPIS[name].text, cell_text(kpi(result, name))] for name in names]
    half = (len(cells) + 1) // 2
    right = [*cells[half:], ["", ""]]
    rows = ([*first, " ", *second] for first, second in zip(cells[:half], right, strict=False))
    return terminal.table([""] * 5, rows, left=5)


def _equipment(result: RunResult) -> tuple[list[str], Rows]:
    """The bottleneck comes first, so that a shortened table drops the least loaded equipment."""
    kinds = result.scenario.equipment
    used = {
        each.name: each.capacity_used
        for each in result.constraints
        if each.name in kinds and each.kind != "supply"
    }
    names = dict.fromkeys([*used, *(name for name in result.equipment if kinds[name].type != "storage")])
    # A belt or a rack is in use as long as it holds any part, so it shows how full it is.
    machines = [name for name in names if kinds[name].type not in ("conveyor", "storage")]
    states = [
        state
        for state in ("working", "waiting", "blocked", "setup", "down")
        if state == "working" or any((_state(result, name, state) or 0) >= 0.005 for name in names)
    ]
    rows = [
        [
            name if kinds[name].count == 1 else f"{name} ×{kinds[name].count}",
            *(percent(_state(result, name, state)) for state in states),
            percent(result.equipment[name].load_factor.mean if name in machines else None),
            percent(result.equipment[name].fill.mean),
            percent(used.get(name)),
        ]
        for name in names
    ]
    return ["Equipment", *map(str.capitalize, states), "Loaded", "Full", "Capacity used"], rows


def _state(result: RunResult, name: str, state: str) -> float | None:
    holds_many = result.scenario.equipment[name].type in ("conveyor", "storage")
    share: float | None = result.equipment[name].states[state].mean
    return None if holds_many and state in ("working", "waiting") else share


def _standby(result: RunResult) -> tuple[list[str], Rows]:
    rows = [
        [
            name,
            percent(each.standby_share.mean),
            percent(each.waking_share.mean),
            number(each.wake_ups.mean, 3),
            _rough(each.standby_saving_kwh.mean, "kWh"),
        ]
        for name, each in result.equipment.items()
        if each.wake_ups.mean or each.standby_share.mean
    ]
    return ["Standby", "Asleep", "Waking up", "Wake-ups", "Energy saved"], rows


def _joints(result: RunResult) -> tuple[list[str], Rows]:
    columns = {
        "Interference": ("interference_um", "µm"),
        "Heated to": ("temperature_c", "°C"),
        "Heating": ("heating_time_s", "s"),
        "Cooled to": ("cooled_to_c", "°C"),
        "Force": ("press_force_kn", "kN"),
        "Grip": ("grip_time_s", "s"),
        "Energy": ("energy_per_joint_kwh", "kWh"),
    }
    rows = [
        [name, *(_rough(joint[key].mean, unit) for key, unit in columns.values())]
        for name, joint in result.joints.items()
        if result.scenario.joints[name].has_physics
    ]
    return ["Joint", *columns], rows


def _rough(value: float | None, unit: str) -> str:
    return f"{number(value, 3)} {unit}" if value else NOT_AVAILABLE


def _products(result: RunResult) -> tuple[list[str], Rows]:
    rows = [
        [
            name,
            with_interval(each.units),
            with_interval(each.throughput_per_h),
            NOT_AVAILABLE if result.queue_grows else cell_text(quantity(each.lead_time_s, "s")),
        ]
        for name, each in result.products.items()
    ]
    return ["Product", "Units", "An hour", "Lead time"], rows if len(rows) > 1 and not result.orders else []


def _orders(result: RunResult) -> tuple[list[str], Rows]:
    """The orders that are most likely to be late come first."""
    orders = sorted(result.orders, key=lambda order: 1 if order.on_time.mean is None else order.on_time.mean)
    rows = [
        [order.name, order.due or NOT_AVAILABLE, order.finish or "not finished", percent(order.on_time.mean)]
        for order in orders
    ]
    return ["Order", "Due", "Finished", "On time"], rows
