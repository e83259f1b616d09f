"""The answer of a run in plain words, for the terminal and the report alike."""

from linesim.analysis.results.result import RunResult
from linesim.analysis.wording import with_interval
from linesim.formatting import duration, number, percent
from linesim.scenario.model.routing import release_of, units_to_make


def answer(result: RunResult) -> str:
    """What the line makes, and what its bottleneck is."""
    return " ".join(filter(None, (_output(result), _bottleneck(result))))


def paced_by_arrivals(result: RunResult) -> bool:
    """Whether the line keeps up with its arrivals, so that more capacity would make no more units."""
    scenario = result.scenario
    arriving = all(release_of(scenario, name).every for name in result.products)
    return arriving and result.settled and not result.kpis.turned_away.mean


def _output(result: RunResult) -> str:
    kpis = result.kpis
    if not kpis.units.mean:
        return "The line finished no good unit."
    if kpis.makespan_s.mean is not None:
        # The makespan is of all units, also those of a warm-up, which `kpis.units` leaves out.
        count = units_to_make(result.scenario)
        units = "one unit" if count == 1 else f"{number(count)} units"
        made = f"The line makes its {units} in {duration(kpis.makespan_s.mean, days=False)}"
        on_time = kpis.on_time_share.mean
        return f"{made}." if on_time is None else f"{made}, with {percent(on_time)} of the orders on time."
    return (
        f"The line makes {with_interval(kpis.throughput_per_h)} units an hour, "
        f"one every {duration(kpis.cycle_time_s.mean)}."
    )


def _bottleneck(result: RunResult) -> str:
    if (name := result.bottleneck) is None or not result.kpis.units.mean:
        return ""
    equipment = result.equipment[name]
    working = percent(equipment.utilization.mean)
    if paced_by_arrivals(result):
        return f'It keeps up with its arrivals; the bottleneck is "{name}", at work {working} of the time.'
    shares = {other: each.bottleneck_share.mean or 0 for other, each in result.equipment.items()}
    first, second = shares.pop(name), max(shares, key=shares.__getitem__, default=None)
    if second is None or shares[second] <= first / 2:
        return f'The bottleneck is "{name}", at work {working} of the time.'
    return (
        f'The bottleneck shifts: most often it is "{name}" (at work {working} of the time), next "{second}".'
    )
