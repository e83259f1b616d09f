"""The answer of a run in plain words, for the terminal and the report alike."""

from linesim.analysis.constraint.ranking import SAME_GAIN, Constraint
from linesim.analysis.results.result import RunResult
from linesim.analysis.wording import with_interval
from linesim.formatting import duration, number, percent
from linesim.scenario.field_errors import listed
from linesim.scenario.model.routing import release_of, units_to_make

_NEAR_TIE = 0.05
_MOST_NAMED = 4
_UNEVEN_SHIFTS = 0.1


def answer(result: RunResult) -> str:
    """What the line makes, and what its bottleneck is."""
    return " ".join(
        filter(None, (_output(result), _bottleneck(result), _against_check(result), _time_off(result)))
    )


def paced_by_arrivals(result: RunResult) -> bool:
    """Whether the line keeps up with its arrivals, so that more capacity would make no more units."""
    scenario = result.scenario
    arriving = all(release_of(scenario, name).every for name in result.products)
    return arriving and not result.queue_grows and not result.kpis.turned_away.mean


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


def bottleneck_in_short(result: RunResult) -> str:
    """For a cell of a table, as in "lathe", "lathe and mill" or "lathe (mill is close)"."""
    if not result.constraints:
        return "none"
    shared = listed(map(plain_name, _sharing(result)), most=2)
    close = runner_up(result)
    return f"{shared} ({plain_name(close)} is close)" if close else shared


def runner_up(result: RunResult) -> Constraint | None:
    """What is nearly as tight as a bottleneck that stands alone."""
    if len(_sharing(result)) != 1:
        return None
    first, *others = result.constraints
    least_used = (first.capacity_used or 1.0) - _NEAR_TIE
    for each in others:
        gains_too = first.gain and (each.gain or 0) >= max(first.gain / 2, SAME_GAIN)
        # Something that is as full, but whose relief gains far less than this one's, is no rival.
        is_as_full = (each.capacity_used or 0) >= least_used and (first.gain or 0) <= 2 * _NEAR_TIE
        if gains_too or is_as_full:
            return each
    return None


def plain_name(constraint: Constraint) -> str:
    """Its label as it stands outside a sentence."""
    label = constraint.label
    return constraint.name if label == f'"{constraint.name}"' else label.removeprefix("the ")


def _sharing(result: RunResult) -> list[Constraint]:
    return [each for each in result.constraints if each.is_bottleneck]


def _bottleneck(result: RunResult) -> str:
    if not result.constraints or not result.kpis.units.mean:
        return ""
    first, *others = sharing = _sharing(result)
    if paced_by_arrivals(result) and all(each.kind == "supply" for each in sharing):
        supply = listed((each.label for each in sharing), most=_MOST_NAMED)
        nearest = next((each for each in result.constraints if each.kind != "supply"), None)
        after = f" Next comes {_described(nearest)}." if nearest else ""
        return f"It keeps up with its arrivals, so the bottleneck is {supply}.{after}"
    if others:
        names = listed((each.label for each in sharing), most=_MOST_NAMED)
        alone = "gains about as much as another" if (first.gain or 0) > SAME_GAIN else "alone gains little"
        return f"The bottleneck is shared by {names}: relieving one {alone}."
    close = runner_up(result)
    return f"The bottleneck is {_described(first)}." + (f" Close behind is {close.label}." if close else "")


def _against_check(result: RunResult) -> str:
    """The two commands must not seem to contradict each other."""
    estimated = next((each for each in result.constraints if each.has_least_capacity), None)
    if (
        estimated is None
        or estimated.is_bottleneck
        or estimated == runner_up(result)
        or not result.kpis.units.mean
    ):
        return ""
    return f"`linesim check` names {estimated.label}, because it leaves out queues and blocking."


def _described(constraint: Constraint) -> str:
    return ", ".join(filter(None, (constraint.label, constraint.detail)))


def lead_time_includes_time_off(result: RunResult) -> bool:
    """Whether the shop or some of its equipment was off shift during the run."""
    if not result.kpis.lead_time_s.mean or result.queue_grows:
        return False
    record, scenario = result.records[0], result.scenario
    return any(
        sum(each.seconds.values()) < 0.999 * record.elapsed * scenario.equipment[name].count
        for name, each in record.equipment.items()
        if scenario.calendar_of(name)
    )


def _time_off(result: RunResult) -> str:
    if result.cut_off.off_shift > _UNEVEN_SHIFTS and not result.queue_grows:
        return (
            "The lead time includes nights and weekends, "
            "and this run has another share of them than a week has. "
            "For a narrower interval, run whole weeks after a warm-up."
        )
    if not lead_time_includes_time_off(result):
        return ""
    return "The lead time includes the hours off shift, such as nights and weekends."
