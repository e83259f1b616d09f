"""What a reader must know before trusting the figures of a run."""

from collections.abc import Iterator, Sequence

from linesim.analysis.results.result_keys import JointFigures, Measures
from linesim.analysis.results.steady_state import wip_growth
from linesim.analysis.statistics.estimates import Estimate
from linesim.analysis.wording import duration, listing, number
from linesim.engine.records.record import RunRecord
from linesim.scenario import Scenario

_FEW_UNITS = 20
"""With fewer, the unit that just misses the end of the run moves the throughput by over 5 %."""

_OFTEN = 0.05


def cautions(scenario: Scenario, records: Sequence[RunRecord], figures: Measures[Estimate]) -> list[str]:
    joints = (caution for name, joint in figures.joints.items() for caution in _joint(name, joint))
    return [
        *_output(scenario, records, figures),
        *_growth(scenario, records, figures),
        *_orders(scenario, records),
        *_power(records),
        *_losses(figures),
        *joints,
    ]


def _output(scenario: Scenario, records: Sequence[RunRecord], figures: Measures[Estimate]) -> Iterator[str]:
    units, span = figures.kpis.units.mean or 0, duration(records[0].elapsed)
    open_ended = not (scenario.orders or scenario.run.units)
    if not units:
        yield f"No good unit was finished in {span}. {_why_no_units(records[0], figures)}"
    elif open_ended and units < _FEW_UNITS:
        yield (
            f"Only {number(units, 3)} units were finished in {span}, so the throughput is coarse. "
            "Lengthen run.duration."
        )
    if scenario.run.warmup not in ("auto", 0) and not all(record.warmup for record in records):
        yield "The run ended within its warm-up, so the figures are of the whole run. Remove run.warmup."
    if units and open_ended:
        for name, product in figures.products.items():
            if not product.units.mean:
                yield f'No good unit of "{name}" was finished in {span}.'


def _why_no_units(record: RunRecord, figures: Measures[Estimate]) -> str:
    if record.elapsed and not record.scheduled:
        return "No shift falls within that time: the clock starts on Monday at 00:00. Lengthen run.duration."
    if figures.kpis.scrapped.mean:
        return "Every unit that got far enough was scrapped."
    return "Lengthen run.duration, or look for a time in the wrong unit."


def _growth(scenario: Scenario, records: Sequence[RunRecord], figures: Measures[Estimate]) -> Iterator[str]:
    if (growth := wip_growth(scenario, records)) is None:
        return
    rise = f"work in progress rose from {growth[0]:.0f} to {growth[1]:.0f} units"
    levels = {
        name: figures.equipment[name].mean_level.mean or 0
        for name, equipment in scenario.equipment.items()
        if equipment.type == "storage" and equipment.capacity is None and name in figures.equipment
    }
    fullest = max(levels, key=levels.__getitem__, default=None)
    if fullest is None or levels[fullest] < 1:
        yield (
            f"The line was still filling: {rise}, so the lead time has not settled. Give a longer run.warmup."
        )
    else:
        yield (
            f'The queue in "{fullest}" grows without bound: parts come faster than the line takes them, and '
            f"{rise}. The lead time then only reflects the length of the run. Release fewer parts, add "
            "capacity, or give the storage a capacity."
        )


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
            f"The power limit kept equipment waiting for {100 * share:.0f} % of the time, so it may be the "
            "true bottleneck. Try a higher shop.power_limit before more equipment."
        )


def _losses(figures: Measures[Estimate]) -> Iterator[str]:
    for name, product in figures.products.items():
        if product.turned_away.mean:
            yield (
                f'Arrivals of "{name}" were turned away by a full first storage '
                f"({number(product.turned_away.mean, 3)} a run). The lead time leaves them out."
            )
    if figures.kpis.set_aside.mean:
        yield (
            f"Parts were set aside ({number(figures.kpis.set_aside.mean, 3)} a run), because they were in "
            "each other's way, as after scrap, rework or a reheat. The real line needs a place for them."
        )


def _joint(name: str, joint: JointFigures[Estimate]) -> Iterator[str]:
    tried = sum(count.mean or 0 for count in (joint.made, joint.seized, joint.stuck))

    def how_often(count: Estimate) -> str:
        each_run = f"{number(count.mean, 3)} a run"
        return (
            f"{each_run}, {number(100 * (count.mean or 0) / tried, 2)} per 100 joints" if tried else each_run
        )

    if joint.reheats.mean:
        yield (
            f'Joint "{name}": parts lost their clearance and were sent back to be reheated '
            f"({how_often(joint.reheats)}). Shorten the wait before joining, or give more clearance."
        )
    if joint.seized.mean:
        yield (
            f'Joint "{name}": parts seized on the way on and were scrapped ({how_often(joint.seized)}). '
            "Give more clearance, a higher min_clearance or a guard_band."
        )
    if joint.stuck.mean:
        yield (
            f'Joint "{name}": parts did not come free within their temperature limit and were scrapped '
            f"({how_often(joint.stuck)}). A stronger heater outruns the shaft's warming."
        )
    if joint.below_n_min.mean:
        yield (
            f'Joint "{name}": joints were made with less than the least interference '
            f"({how_often(joint.below_n_min)}), and may slip. Look at the sizes and the gauge error."
        )
