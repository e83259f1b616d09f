"""Charts of the electricity that a line draws: where it goes, and when."""

from collections import Counter, defaultdict
from typing import Any, NamedTuple

from linesim.analysis.economics.costs import good_units
from linesim.analysis.results.result import RunResult
from linesim.engine.records.record import JOINT_ACCOUNTS, SHOP_ACCOUNTS, RunRecord
from linesim.formatting import number
from linesim.report.base.plotly_chart import Chart, axis, shortened
from linesim.report.base.theme import ACCENT, ALERT, INK, MUTED, translucent
from linesim.report.charts.equipment_states import TraceWindow
from linesim.report.run.tables import ACCOUNTS
from linesim.scenario.parsing.units import JOULES_PER_KWH
from linesim.scenario.schema.calendar import WEEKDAYS
from linesim.scenario.schema.costs import QUARTER_HOUR, QUARTERS_A_DAY

_MAX_BRANCHES = 8
_MAX_STEPS = 1200
_USEFUL = ("interference", "clearance")
_WASTE = "#d98a2b"
_NEUTRAL = "#8d98a3"
_DAYS = tuple(day[:3] for day in WEEKDAYS)


class _Node(NamedTuple):
    name: str
    colour: str


_GRID = _Node("Grid", INK)
Flows = dict[tuple[_Node, _Node], float]
"""kWh per good unit from one node to another."""


def sankey(result: RunResult) -> Chart | None:
    """From the grid through the joints to the accounts, or to the equipment where no joint has physics."""
    by_joint = _by_joint(result)
    flows = by_joint or _by_equipment(result)
    if len(flows) < 2:
        return None
    starts = {start for start, _ in flows}
    direct: Flows = defaultdict(float)
    for (_, end), kwh in flows.items():
        if end not in starts:
            direct[_GRID, end] += kwh
    note = "Blue is the heat that the joints need, orange is lost, and grey is the rest." if by_joint else ""
    layout = {"margin": {"l": 2, "r": 2, "t": 10, "b": 14}}
    title, height = "Where the energy of one unit goes", 160 + 30 * len(direct)
    return Chart(title, [_diagram(flows)], layout, note, height, narrow=[_diagram(direct)])


def _diagram(flows: Flows) -> dict[str, Any]:
    totals = {_GRID: sum(kwh for (start, _), kwh in flows.items() if start is _GRID)}
    for (_, end), kwh in flows.items():
        totals[end] = totals.get(end, 0.0) + kwh
    nodes = list(totals)
    hover = {"hovertemplate": "%{value:.3~r} kWh<extra></extra>"}
    return {
        "type": "sankey",
        "arrangement": "fixed",
        "textfont": {"color": INK, "size": 12, "shadow": "none"},
        "node": {
            "label": [f"{shortened(node.name, 30)}: {number(kwh, 3)} kWh" for node, kwh in totals.items()],
            "color": [node.colour for node in nodes],
            "line": {"width": 0},
            "pad": 16,
            "thickness": 12,
            **hover,
        },
        "link": {
            "source": [nodes.index(start) for start, _ in flows],
            "target": [nodes.index(end) for _, end in flows],
            "value": list(flows.values()),
            "color": [translucent(end.colour, 0.25) for _, end in flows],
            **hover,
        },
    }


def _by_joint(result: RunResult) -> Flows:
    """Empty unless some heat went into opening a joint."""
    made = [(record, JOULES_PER_KWH * units) for record in result.records if (units := good_units(record))]
    flows: Flows = defaultdict(float)
    by_energy = sorted(result.joints, key=lambda name: -sum(result.records[0].joints[name].energy.values()))
    for rank, joint in enumerate(by_energy):
        node = _Node(joint if rank < _MAX_BRANCHES else "Other joints", MUTED)
        for account in JOINT_ACCOUNTS:
            if kwh := sum(record.joints[joint].energy[account] / divisor for record, divisor in made):
                flows[_GRID, node] += kwh / len(made)
                flows[node, _account(account)] += kwh / len(made)
    if not any(end.colour == ACCENT for _, end in flows):
        return {}
    for account in SHOP_ACCOUNTS:
        flows[_GRID, _account(account)] = result.energy_accounts_kwh[account].mean or 0.0
    total = result.kpis.energy_per_unit_kwh.mean or 0.0
    return {way: kwh for way, kwh in flows.items() if kwh > 1e-6 * total}


def _by_equipment(result: RunResult) -> Flows:
    drawn = {name: kwh for name, each in result.equipment.items() if (kwh := each.energy_kwh.mean)}
    per_unit = result.kpis.energy_per_unit_kwh.mean or 0.0
    flows: Flows = defaultdict(float)
    for rank, name in enumerate(sorted(drawn, key=lambda name: -drawn[name]) if per_unit else []):
        node = _Node(name, ACCENT) if rank < _MAX_BRANCHES else _Node("Other equipment", _NEUTRAL)
        flows[_GRID, node] += per_unit * drawn[name] / sum(drawn.values())
    return flows


def _account(account: str) -> _Node:
    colour = ACCENT if account in _USEFUL else _NEUTRAL if account in SHOP_ACCOUNTS else _WASTE
    return _Node(ACCOUNTS[account], colour)


def load_curve(result: RunResult) -> Chart | None:
    if (trace := result.trace) is None or not any(watts for _, watts in trace.power):
        return None
    window = TraceWindow.of(trace, 10, [time for time, _ in trace.power], _MAX_STEPS)
    area = {
        "fill": "tozeroy",
        "fillcolor": translucent(ACCENT, 0.15),
        "hovertemplate": "%{y:.3~r} kW<extra></extra>",
    }
    data = [
        {
            **window.steps(trace.power, 1e-3),
            **area,
            "name": "draw",
            "line": {"shape": "hv", "color": ACCENT, "width": 1.4},
        }
    ]
    limit = result.scenario.shop.power_limit
    levels = {
        "highest quarter of an hour": (result.kpis.peak_demand_kw.mean, MUTED),
        "limit": (limit and limit / 1e3, ALERT),
    }
    for name, (kilowatts, colour) in levels.items():
        if kilowatts:
            line = {"color": colour, "width": 1.4, "dash": "dash" if name == "limit" else "dot"}
            data.append({**window.steps([(window.start, kilowatts)]), "name": name, "line": line})
    layout = {"xaxis": window.axis(), "yaxis": axis("Power from the grid, kW", rangemode="tozero")}
    return Chart("Load curve", data, layout, "The start of the first replication's measured time.", 290)


def weekly_load(result: RunResult) -> Chart | None:
    """The mean load over a week. Without a calendar all days look alike, so there is no chart."""
    if result.scenario.calendar is None or not result.records[0].weekly_energy:
        return None
    covered: Counter[int] = Counter()
    for record in result.records:
        covered.update(_seconds_by_quarter(record))
    energies = zip(*(record.weekly_energy for record in result.records if record.weekly_energy), strict=True)
    kilowatts = [sum(joules) / covered[k] / 1e3 if covered[k] else None for k, joules in enumerate(energies)]
    curve = {
        "x": [quarter / QUARTERS_A_DAY for quarter in range(len(kilowatts))],
        "y": kilowatts,
        "mode": "lines",
        "line": {"shape": "hv", "color": ACCENT, "width": 1.2},
        "hovertemplate": "%{y:.3~r} kW<extra></extra>",
    }
    layout = {
        "xaxis": axis(
            "Day of the week, from midnight", tickvals=list(range(7)), ticktext=_DAYS, range=[0, 7]
        ),
        "yaxis": axis("Power from the grid, kW", rangemode="tozero"),
    }
    return Chart("Load over the week", [curve], layout, "The mean of each quarter of an hour.", 290)


def _seconds_by_quarter(record: RunRecord) -> dict[int, int]:
    """How long the replication measured each quarter of an hour of the week."""
    week = 7 * QUARTERS_A_DAY * QUARTER_HOUR

    def until(time: float, quarter: int) -> float:
        weeks, rest = divmod(time, week)
        return weeks * QUARTER_HOUR + min(max(rest - quarter * QUARTER_HOUR, 0.0), QUARTER_HOUR)

    end = record.warmup + record.elapsed
    return {k: round(until(end, k) - until(record.warmup, k)) for k in range(7 * QUARTERS_A_DAY)}
