"""The report of one run."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from linesim.analysis.economics.costs import missing_prices
from linesim.analysis.results.measures import KPIS
from linesim.analysis.results.result import RunResult
from linesim.analysis.results.summary import answer, lead_time_includes_time_off, plain_name
from linesim.analysis.wording import listing
from linesim.engine.plan import is_random
from linesim.formatting import duration, percent
from linesim.report.base.blocks import Bullets, Cell, Code, Table
from linesim.report.base.files_read import files_read
from linesim.report.base.page import Block, Folded, Headline, Page, Row, Section
from linesim.report.base.terminal import as_flags
from linesim.report.charts import equipment_states
from linesim.report.charts.part_sizes import groups_table, size_blocks
from linesim.report.charts.ring import ring_blocks
from linesim.report.run import energy_charts, flow_charts, joints_made_charts
from linesim.report.run.orders import orders_chart, orders_table
from linesim.report.run.replay import replay
from linesim.report.run.tables import (
    CHAINS,
    JOINTS,
    PRODUCTS,
    constraints_table,
    kpi,
    kpi_facts,
    members_table,
    standby_table,
)
from linesim.scenario.field_errors import listed

_MAX_HEADLINES = 5
_MAX_JOINTS = 12
"""Charts are drawn for this many joints. The tables list all joints."""

_STATE_KEYS = (
    "utilization",
    "states.waiting",
    "states.blocked",
    "states.setup",
    "states.down",
    "load_factor",
)
_BELT_KEYS = ("fill", "mean_level", "max_level", "states.blocked", "states.down", "energy_kwh")
_OEE_KEYS = (
    "oee",
    "availability",
    "effectiveness",
    "quality",
    "technical_availability",
    "failures",
    "changeovers",
    "overtime_h",
)
_JOINT_COUNTS = (
    "made",
    "reheats",
    "seized",
    "stuck",
    "below_n_min",
    "above_n_max",
    "wrong_group",
    "surplus",
    "measurements",
)


def run_page(result: RunResult) -> Page:
    sections = [
        Section("What limits the output", [constraints_table(result)]),
        Section("Changes tried", [Bullets("", [advice.text for advice in result.advice])]),
        Section("Dispatch rules", _dispatch(result)),
        Section("Orders", [orders_chart(result), orders_table(result)]),
        Section("Replay", [replay(result)]),
        Section("Ring diagram", ring_blocks(result)),
        Section("Equipment", _equipment(result)),
        Section("Flow", _flow(result)),
        Section("Joints", list(_joints(result))),
        Section("Energy", _energy(result)),
        Section("All results", [Row(kpi_facts(result))]),
    ]
    scenario = result.scenario
    return Page(
        "Run",
        scenario.name,
        answer(result),
        _headlines(result),
        result.warnings,
        sections,
        assumptions(result) | files_read(scenario),
        {scenario.name: scenario.text},
        scenario.files.used,
    )


def assumptions(result: RunResult) -> dict[str, Cell]:
    scenario = result.scenario
    length = (
        "until the last unit is made" if scenario.run.duration is None else duration(scenario.run.duration)
    )
    random = is_random(result.scenario)
    chosen = " (chosen automatically)" if scenario.run.warmup == "auto" else ""
    facts: dict[str, Cell] = {
        "Length of a replication": length,
        "Warm-up, not counted": (duration(result.warmup_s) if result.warmup_s else "none") + chosen,
        "Replications": str(result.replications) if random else "1, since nothing in the line is random",
        "Seed": str(result.seed),
        "Working time": "the scenario's shifts; shares are of that time"
        if scenario.calendar
        else "round the clock",
    }
    if random and result.replications > 1:
        facts["±"] = "the 95 % confidence interval of a mean, widened because a run may end in mid-cycle"
    elif result.cut_off.share:
        facts["±"] = "the cut-off error, which arises because the run starts and ends in mid-cycle"
    beside = f", put {listing(scenario.files.used)} beside it" if scenario.files.used else ""
    how = f"save the scenario at the end of the report as line.yaml{beside}, and type: linesim run line.yaml"
    return facts | {"To repeat the run": how}


def _headlines(result: RunResult) -> list[Headline]:
    finite = result.kpis.makespan_s.mean is not None
    wanted = [
        "makespan_s" if finite else "throughput_per_h",
        "throughput_per_h" if finite else "cycle_time_s",
        "lead_time_s",
        "energy_per_unit_kwh",
        "cost_per_unit",
        "wip",
        "units",
    ]
    names = [name for name in wanted if result.kpis[name].mean or name == "throughput_per_h"]
    if result.kpis.on_time_share.mean is not None:
        names.insert(0, "on_time_share")
    headlines = [Headline(KPIS[name].text, kpi(result, name), _headline_note(result, name)) for name in names]
    if not result.constraints:
        return headlines[:_MAX_HEADLINES]
    first, *others = (each for each in result.constraints if each.is_bottleneck)
    note = "" if first.capacity_used is None else f"{percent(first.capacity_used)} of its capacity used"
    if others:
        note = f"shared with {listed(map(plain_name, others), most=2)}"
    return [*headlines[:_MAX_HEADLINES], Headline("Bottleneck", plain_name(first), note)]


def _headline_note(result: RunResult, name: str) -> str:
    if name == "cost_per_unit" and missing_prices(result.scenario, result.records):
        return "priced items only"
    if name == "lead_time_s" and lead_time_includes_time_off(result):
        return "with the hours off shift"
    # Say why this value has no interval when the others have one, or it would look like a mistake.
    agreed = len(set(result.samples(name))) == 1 and any(each.half_width for each in result.kpis.values())
    return (
        "same in every run"
        if agreed and not result.kpis[name].half_width and is_random(result.scenario)
        else ""
    )


def _dispatch(result: RunResult) -> list[Block | None]:
    """The default rules need no section."""
    dispatch = result.dispatch
    if dispatch.method == "oldest_first":
        return []
    return [
        Bullets("", dispatch.rules),
        Code("To repeat this run with no tuning", as_flags(dispatch.settings)),
    ]


def _equipment(result: RunResult) -> list[Block | None]:
    everything = equipment_states.stations(result)
    belts = [name for name in everything if result.scenario.equipment[name].type == "conveyor"]
    names = [name for name in everything if name not in belts]
    walks = any(each.walking_share.mean for each in result.equipment.values())
    shares = members_table(
        result,
        "equipment",
        "Load",
        names,
        [*_STATE_KEYS, *["walking_share"] * walks, "bottleneck_share", "energy_kwh"],
    )
    note = (
        "“Longest active” is the share of the time in which no other equipment had been active for longer "
        "without a pause. It shows where the pace is set from moment to moment."
    )
    on_belts = members_table(result, "equipment", "Conveyors", belts, _BELT_KEYS)
    shares = replace(
        shares, note=note, highlight=names.index(result.bottleneck) if result.bottleneck in names else None
    )
    lossy = [
        name
        for name in names
        if (each := result.equipment[name]).oee.mean is not None
        and (
            each.states.down.mean or each.states.setup.mean or each.overtime_h.mean or each.quality.mean != 1
        )
    ]
    losses = members_table(result, "equipment", "Downtime, losses and OEE (ISO 22400-2)", lossy, _OEE_KEYS)
    return [
        equipment_states.state_bars(result),
        *_folded_if_long([shares, on_belts, losses]),
        equipment_states.gantt(result),
    ]


def _folded_if_long(tables: Sequence[Table]) -> Iterator[Block]:
    for table in tables:
        yield Folded(table.title, [replace(table, title="")]) if len(table.rows) > 40 else table


def _flow(result: RunResult) -> list[Block | None]:
    products = list(result.products) if len(result.products) > 1 else []
    keys = [key for key in PRODUCTS if not result.queue_grows or key not in ("lead_time_s", "wip")]
    charts = (
        flow_charts.lead_times,
        flow_charts.work_in_progress,
        flow_charts.buffer_levels,
        flow_charts.buffers_in_time,
    )
    return [
        members_table(result, "products", "Products", products, keys),
        Row([chart(result) for chart in charts]),
    ]


def _joints(result: RunResult) -> Iterator[Block | None]:
    scenario = result.scenario
    names = [name for name in result.joints if scenario.joints[name].has_physics]
    means = [key for key in JOINTS if key not in _JOINT_COUNTS and "." not in key]
    yield members_table(result, "joints", "Means per joint", names, means)
    counts = members_table(result, "joints", "Counts per replication", names, _JOINT_COUNTS)
    yield counts if len(counts.columns) > 2 else None
    drawn = names[:_MAX_JOINTS]
    yield Row(
        [
            joints_made_charts.temperatures(result, drawn),
            *(joints_made_charts.interference(result, n) for n in drawn),
        ]
    )
    for name in drawn:
        yield groups_table(name, result.groups.get(name, []))
        yield from size_blocks(scenario, name)
    yield members_table(result, "chains", "Dimension chains", list(result.chains), list(CHAINS))
    yield Row([joints_made_charts.closing(result, name) for name in list(result.chains)[:_MAX_JOINTS]])


def _energy(result: RunResult) -> list[Block | None]:
    return [
        energy_charts.sankey(result),
        standby_table(result),
        Row([energy_charts.load_curve(result), energy_charts.weekly_load(result)]),
    ]
