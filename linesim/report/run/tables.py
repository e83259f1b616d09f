"""The results of a run as tables. Each cell also holds the path of its value in the JSON document."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

from linesim.analysis.economics.costs import ITEMS, describe_missing_prices, missing_prices
from linesim.analysis.results.measures import KPIS, Label
from linesim.analysis.results.result import RunResult
from linesim.analysis.results.result_keys import flatten
from linesim.analysis.results.summary import plain_name
from linesim.analysis.statistics.estimates import Estimate
from linesim.analysis.statistics.histograms import pooled
from linesim.report.base.blocks import Cell, Facts, Quantity, Table
from linesim.report.base.numbers import time_unit

_MOST_CONSTRAINTS = 8

ACCOUNTS = {
    "interference": "Opening the interference",
    "clearance": "Joining clearance",
    "losses": "Overheat and air",
    "inefficiency": "Heater losses",
    "holding": "Holding hot",
    "reheats": "Reheats",
    "idle": "Idle and standing losses",
    "other": "Other equipment",
}

EQUIPMENT = {
    "utilization": Label("Working, K", "%"),
    "load_factor": Label("Loaded, λ", "%"),
    "states.waiting": Label("Waiting", "%"),
    "states.blocked": Label("Blocked", "%"),
    "states.setup": Label("Setup", "%"),
    "states.down": Label("Down", "%"),
    "states.idle": Label("Idle", "%"),
    "bottleneck_share": Label("Longest active", "%"),
    "oee": Label("OEE", "%"),
    "availability": Label("Availability", "%"),
    "effectiveness": Label("Effectiveness", "%"),
    "quality": Label("Quality", "%"),
    "technical_availability": Label("Technical availability", "%"),
    "operations": Label("Operations"),
    "failures": Label("Failures"),
    "changeovers": Label("Changeovers"),
    "overtime_h": Label("Overtime", "h"),
    "energy_kwh": Label("Energy", "kWh"),
    "reactive_kvarh": Label("Reactive energy", "kvarh"),
    "walking_share": Label("Walking", "%"),
    "standby_share": Label("Asleep", "%"),
    "waking_share": Label("Waking up", "%"),
    "wake_ups": Label("Wake-ups"),
    "standby_saving_kwh": Label("Energy saved", "kWh"),
    "mean_level": Label("Mean parts held"),
    "max_level": Label("Most parts held"),
    "fill": Label("Full", "%"),
}
JOINTS = {
    "made": Label("Made"),
    "interference_um": Label("Interference", "µm"),
    "interference_sd_um": Label("σ of the interference", "µm"),
    "temperature_c": Label("Heated to", "°C"),
    "heating_time_s": Label("Heating time", "s"),
    "heat_kj": Label("Heat in the part", "kJ"),
    "cooled_to_c": Label("Cooled to", "°C"),
    "cooling_time_s": Label("Cooling time", "s"),
    "coolant_kg": Label("Coolant", "kg"),
    "grip_time_s": Label("Grip time", "s"),
    "press_force_kn": Label("Press force", "kN"),
    "press_work_kj": Label("Press work", "kJ"),
    "axial_gap_um": Label("Axial gap", "µm"),
    "energy_per_joint_kwh": Label("Energy per joint", "kWh"),
    "reheats": Label("Reheats"),
    "seized": Label("Seized"),
    "stuck": Label("Did not come apart"),
    "below_n_min": Label("Looser than N_min"),
    "above_n_max": Label("Tighter than N_max"),
    "wrong_group": Label("From the wrong group"),
    "surplus": Label("Surplus parts"),
    "measurements": Label("Measurements"),
    **{f"energy_accounts_kwh.{name}": Label(text, "kWh") for name, text in ACCOUNTS.items()},
}
PRODUCTS = {
    name: KPIS[name]
    for name in ("units", "scrapped", "throughput_per_h", "lead_time_s", "wip", "turned_away")
}
CHAINS = {"closing_mm": Label("Closing dimension", "mm"), "outside_share": Label("Out of tolerance", "%")}

GROUPS = {
    "equipment": ("Equipment", EQUIPMENT),
    "joints": ("Joint", JOINTS),
    "products": ("Product", PRODUCTS),
    "chains": ("Chain", CHAINS),
}
"""For each part of a result that is indexed by name: the heading for the names, and the column labels."""


def quantity(estimate: Estimate, unit: str, *path: str | int) -> Quantity:
    """Long times are shown in minutes or hours."""
    if unit == "s":
        unit, length = time_unit(estimate.mean or 0)
        estimate = estimate.scaled(1 / length)
    return Quantity(estimate, unit, path)


def kpi_unit(result: RunResult, name: str) -> str:
    special = {"cost_per_unit": result.scenario.costs.currency or "", "on_time_share": "%"}
    return special.get(name, KPIS[name].unit)


def kpi(result: RunResult, name: str) -> Cell:
    if name.startswith(("lead_time", "wip")) and result.queue_grows:
        return "keeps growing"
    return quantity(result.kpis[name], kpi_unit(result, name), "kpis", name)


def kpi_facts(result: RunResult) -> list[Facts]:
    """Every KPI that is not empty or zero: those of the flow, and those of energy and money."""
    names = [name for name in KPIS if result.kpis[name].mean or name == "units"]
    if result.kpis.on_time_share.mean == 0:
        names.append("on_time_share")
    if len(pooled([record.log_lead_times for record in result.records]).counts) < 2:
        # Every unit takes the same time, so the percentiles would only repeat the mean.
        names = [name for name in names if not name.startswith("lead_time_p")]
    flow = list(KPIS)[: list(KPIS).index("energy_per_unit_kwh")]
    others = sorted((name for name in names if name not in flow), key=lambda name: name == "cost_per_unit")
    return [
        Facts("Flow", {KPIS[name].text: kpi(result, name) for name in names if name in flow}),
        Facts(
            "Energy and cost", {KPIS[name].text: kpi(result, name) for name in others} | _cost_items(result)
        ),
    ]


def constraints_table(result: RunResult) -> Table:
    """What could limit the output, with the bottleneck first."""
    shown = [each for each in result.constraints if each.capacity_used is not None][:_MOST_CONSTRAINTS]
    had_trials = any(each.gain is not None for each in shown)
    rows: list[list[Cell]] = [
        [
            plain_name(each),
            Quantity(each.capacity_used, "%"),
            *[Quantity(each.gain, "%")] * had_trials,
        ]
        for each in shown
    ]
    note = "“Capacity used” counts all the time in which it could take no more, except when it is blocked."
    if had_trials:
        note += (
            " The gain is the rise in output in a short trial run with twice as much of it, so it is rough."
        )
    columns = ["Limit", "Capacity used", *["Gain if doubled"] * had_trials]
    return Table("", columns, rows, note, highlight=0)


def members_table(
    result: RunResult, group: str, title: str, names: Sequence[str], keys: Sequence[str]
) -> Table:
    """A row for each of `names`, and a column for each of `keys` that is not empty or zero throughout."""
    heading, labels = GROUPS[group]
    members: Mapping[str, Any] = getattr(result, group)
    estimates = {name: flatten(members[name]) for name in names}
    keys = [key for key in keys if any(key in each and each[key].mean for each in estimates.values())]
    rows: list[list[Cell]] = [
        [name, *(quantity(each[key], labels[key].unit, group, name, *key.split(".")) for key in keys)]
        for name, each in estimates.items()
    ]
    return Table(title, [heading, *(labels[key].text for key in keys)], rows if keys else [])


def standby_table(result: RunResult) -> Table:
    names = [name for name, each in result.equipment.items() if each.wake_ups.mean or each.standby_share.mean]
    keys = ("standby_share", "waking_share", "wake_ups", "standby_saving_kwh")
    note = (
        "The saving is for one replication, after the energy for waking up. If it is negative, the "
        "sleeps are too short to pay. A part waits for every wake-up."
    )
    return replace(members_table(result, "equipment", "Standby", names, keys), note=note)


def _cost_items(result: RunResult) -> dict[str, Cell]:
    if result.kpis.cost_per_unit.mean is None:
        return {}
    currency = result.scenario.costs.currency or ""
    items: dict[str, Cell] = {
        f"– {ITEMS[name].lower()}": Quantity(estimate, currency, ("cost_items", name))
        for name, estimate in result.cost_items.items()
        if estimate.mean is not None
    }
    gaps = describe_missing_prices(missing_prices(result.scenario, result.records))
    return items | ({"– no price given for": gaps} if gaps else {})
