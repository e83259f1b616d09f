"""The warnings about a run: in full for a result, and in a short form for each point of a study."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from linesim.analysis.results.result_keys import JointKpis, Measures
from linesim.analysis.results.steady_state import stock_growth, wip_growth
from linesim.analysis.statistics.estimates import Estimate
from linesim.analysis.wording import listing
from linesim.engine.records.record import RunRecord
from linesim.formatting import duration, number
from linesim.scenario import Scenario
from linesim.scenario.model.routing import products, release_of

_FEW_UNITS = 20
"""With fewer, the unit that just misses the end of the run moves the throughput by over 5 %."""

_OFTEN = 0.05

ONE_REPLICATION = "One replication of a random line gives no intervals. Raise run.replications."


class _JointProblem(NamedTuple):
    event: str
    """Checkpoints store this text. If it changed, a resumed sweep would give the warning in two wordings."""
    explanation: str

    def heading(self, joint: str) -> str:
        return f'Joint "{joint}": {self.event}'


_JOINT_PROBLEMS = {
    "reheats": _JointProblem(
        "some parts were sent back to be reheated",
        "They had lost their clearance. Shorten the wait before joining, or give more clearance.",
    ),
    "seized": _JointProblem(
        "some parts seized",
        "They were scrapped. Give more clearance, a higher min_clearance or a guard_band.",
    ),
    "stuck": _JointProblem(
        "some parts did not come free",
        "They reached their temperature limit and were scrapped. "
        "A stronger heater heats the outer part before the shaft warms up.",
    ),
    "below_n_min": _JointProblem(
        "some were made with less than the least interference",
        "These joints may slip. Check the sizes and the gauge error.",
    ),
    "above_n_max": _JointProblem(
        "some were made with more than the greatest interference",
        "These joints may be overstressed. Check the sizes, or give `out_of_limits: scrap`.",
    ),
}
"""Keyed by the name of the count, which is the same in a joint's record and in its KPIs."""


def run_warnings(
    scenario: Scenario, records: Sequence[RunRecord], estimates: Measures[Estimate]
) -> list[str]:
    joints = (warning for name, joint in estimates.joints.items() for warning in _joint(name, joint))
    return [
        *_output(scenario, records, estimates),
        *_growth(scenario, records, estimates),
        *_stocks(scenario, records),
        *_orders(scenario, records),
        *_power(records),
        *_losses(estimates),
        *joints,
        *_uncalibrated_grips(scenario, estimates),
    ]


def short_warnings(*, made_units: bool, settled: bool, has_intervals: bool) -> Iterator[str]:
    """The warnings for a point of a study. They hold no numbers, so that points can share them."""
    if not made_units:
        yield _no_good_unit()
    if not settled:
        yield _unbounded_queue()
    if not has_intervals:
        yield ONE_REPLICATION


def short_joint_warnings(record: RunRecord) -> list[str]:
    """The same for the joints of one replication."""
    return [
        f"{problem.heading(name)}."
        for name, totals in record.joints.items()
        for key, problem in _JOINT_PROBLEMS.items()
        if getattr(totals, key)
    ]


def short_stock_warnings(scenario: Scenario, record: RunRecord) -> list[str]:
    """The same for its stocks of components."""
    return [_growing_stock(scenario, storage) for storage in stock_growth(scenario, [record])]


def _output(scenario: Scenario, records: Sequence[RunRecord], estimates: Measures[Estimate]) -> Iterator[str]:
    units, span = estimates.kpis.units.mean or 0, duration(records[0].elapsed)
    open_ended = not (scenario.orders or scenario.run.units)
    if not units:
        yield f"{_no_good_unit(span)} {_why_no_units(records[0], estimates)}"
    elif open_ended and units < _FEW_UNITS:
        yield (
            f"Only {number(units, 3)} units were finished in {span}, so the throughput is coarse. "
            "Lengthen run.duration."
        )
    if scenario.run.warmup not in ("auto", 0) and not all(record.warmup for record in records):
        yield "The run ended within its warm-up, so the results cover the whole run. Remove run.warmup."
    if units and open_ended:
        for name, product in estimates.products.items():
            if not product.units.mean:
                yield f'No good unit of "{name}" was finished in {span}.'


def _uncalibrated_grips(scenario: Scenario, estimates: Measures[Estimate]) -> Iterator[str]:
    """For a stand that would have no time to spare if its modelled grip took twice as long."""
    steps = (step for route in scenario.routes.values() for step in route if step.grip is None)
    places = {name: step.at for step in steps for name in step.join if name in estimates.joints}
    for name, at in places.items():
        settings, grip = scenario.joints[name], estimates.joints[name].grip_time_s.mean
        if not grip or settings.contact_conductance or not (cycle := estimates.kpis.cycle_time_s.mean):
            continue
        made = (estimates.joints[name].made.mean or 0) / (estimates.kpis.units.mean or 1) / settings.quantity
        share = grip * made / cycle / sum(scenario.equipment[place].count for place in at)
        load = max(estimates.equipment[place].utilization.mean or 0 for place in at)
        if share > _OFTEN and load + share > 1:
            yield (
                f'Joint "{name}": the cycle time rests on a grip time of {duration(grip)} that is not '
                "calibrated. Large joints have been measured to take several times as long as the default "
                "gives. Time one grip, and give it to `linesim calibrate --grip`."
            )


def _why_no_units(record: RunRecord, estimates: Measures[Estimate]) -> str:
    if record.elapsed and not record.scheduled:
        return "No shift falls within that time: the clock starts on Monday at 00:00. Lengthen run.duration."
    if estimates.kpis.scrapped.mean:
        return "Every unit that got far enough was scrapped."
    return "Lengthen run.duration, or look for a time in the wrong unit."


def _growth(scenario: Scenario, records: Sequence[RunRecord], estimates: Measures[Estimate]) -> Iterator[str]:
    if (growth := wip_growth(scenario, records)) is None:
        return
    rise = f"work in progress rose from {growth[0]:.0f} to {growth[1]:.0f} units"
    levels = {
        name: estimates.equipment[name].mean_level.mean or 0
        for name, equipment in scenario.equipment.items()
        if equipment.type == "storage" and equipment.capacity is None and name in estimates.equipment
    }
    fullest = max(levels, key=levels.__getitem__, default=None)
    if fullest is None or levels[fullest] < 1:
        yield (
            f"The line was still filling: {rise}, so the lead time has not settled. Give a longer run.warmup."
        )
    else:
        yield (
            f"{_unbounded_queue(fullest)} Parts come faster than the line takes them, and {rise}. "
            "Release fewer parts, add capacity, or give the storage a capacity."
        )


def _stocks(scenario: Scenario, records: Sequence[RunRecord]) -> Iterator[str]:
    for storage, (start, end) in stock_growth(scenario, records).items():
        yield (
            f"{_growing_stock(scenario, storage)} It rose from {start:.0f} to {end:.0f} parts, as they come "
            "faster than the line uses them. Supply fewer, or give the storage a capacity."
        )


def _growing_stock(scenario: Scenario, storage: str) -> str:
    made = products(scenario)
    parts = (
        f'"{part}"'
        for part, route in scenario.routes.items()
        if part not in made and any(storage in step.at for step in route[:-1])
        if storage not in route[0].at or release_of(scenario, part).every
    )
    return f'The stock of {listing(parts) or "parts"} in "{storage}" grows without end.'


def _orders(scenario: Scenario, records: Sequence[RunRecord]) -> Iterator[str]:
    unfinished = [
        f'"{order.name}"'
        for index, order in enumerate(scenario.orders)
        if any(record.order_finishes[index] is None for record in records)
    ]
    if unfinished:
        named = unfinished if len(unfinished) <= 4 else [*unfinished[:3], f"{len(unfinished) - 3} more"]
        yield (
            f"The run ended before every order was made: {listing(named)}. "
            "Remove run.duration to run until the last one is."
        )


def _power(records: Sequence[RunRecord]) -> Iterator[str]:
    scheduled = sum(record.scheduled for record in records)
    share = min(sum(record.short_of_power for record in records) / scheduled, 1.0) if scheduled else 0.0
    if share >= _OFTEN:
        yield (
            f"The power limit kept equipment waiting for {100 * share:.0f} % of the time. "
            "More equipment may gain nothing without a higher shop.power_limit."
        )


def _losses(estimates: Measures[Estimate]) -> Iterator[str]:
    for name, product in estimates.products.items():
        if product.turned_away.mean:
            yield (
                f'Arrivals of "{name}" were turned away by a full first storage '
                f"({number(product.turned_away.mean, 3)} a run). The lead time leaves them out."
            )
    if estimates.kpis.set_aside.mean:
        yield (
            f"Parts were set aside ({number(estimates.kpis.set_aside.mean, 3)} a run), because they were in "
            "each other's way, as after scrap, rework or a reheat. The real line needs a place for them."
        )


def _joint(name: str, joint: JointKpis[Estimate]) -> Iterator[str]:
    tried = sum(count.mean or 0 for count in (joint.made, joint.seized, joint.stuck))

    def how_often(count: Estimate) -> str:
        each_run = f"{number(count.mean, 3)} a run"
        return (
            f"{each_run}, {number(100 * (count.mean or 0) / tried, 2)} per 100 joints" if tried else each_run
        )

    for key, problem in _JOINT_PROBLEMS.items():
        if joint[key].mean:
            yield f"{problem.heading(name)} ({how_often(joint[key])}). {problem.explanation}"


def _no_good_unit(span: str = "") -> str:
    return f"No good unit was finished in {span}." if span else "No good unit was finished."


def _unbounded_queue(storage: str = "") -> str:
    queue = f'The queue in "{storage}"' if storage else "The queue"
    return f"{queue} grows without bound, so the lead time only reflects the length of the run."
