"""The cut-off error: a timed run starts and ends in mid-cycle, and counts whole units.

On a nearly deterministic line every replication is cut at the same point of the cycle. All then make the
same error, so their scatter does not show it. docs/explanation/statistics.md describes the allowance
that is made here.
"""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import takewhile
from typing import NamedTuple, Self

import numpy as np

from linesim.analysis.economics.costs import good_units
from linesim.analysis.statistics.estimates import Estimate, estimate_mean
from linesim.engine.records.record import RunRecord
from linesim.scenario import Scenario
from linesim.scenario.model.routing import all_steps, products, release_of
from linesim.scenario.parsing.units import HOUR
from linesim.scenario.schema.calendar import WEEK, Calendar

_SURPLUS_FACTOR = 1.5
"""The surplus is an estimate of the error, and not a bound on it."""

_SURPLUS_CONFIDENCE = 0.99
"""A high level, so that noise is seldom taken for a pattern and random lines keep their usual intervals."""

_NEGLIGIBLE_UNITS = 1e-3

_PER_UNIT = frozenset(
    {"cycle_time_s", "energy_per_unit_kwh", "reactive_per_unit_kvarh", "cost_per_unit", "co2_per_unit_kg"}
)
_PER_UNIT_GROUPS = ("energy_accounts_kwh", "cost_items")
_TIME_SHARES = frozenset(
    {
        "utilization",
        "load_factor",
        "oee",
        "availability",
        "technical_availability",
        "walking_share",
        "standby_share",
        "waking_share",
        "effectiveness",
    }
)


class MeasuredTime(NamedTuple):
    """What the cut-off error needs to know of one replication's measured time."""

    units: float
    hours: float
    """Scheduled hours."""
    is_timed: bool
    """False if the run made all its units or orders, so that nothing was cut off."""
    surplus: float = 0.0
    """The units counted, less those of a count that gives little weight to the start and the end."""
    lead_time_range: float = 0.0

    @classmethod
    def of(cls, record: RunRecord) -> Self:
        lead_times = record.log_lead_times
        bins = lead_times.counts or [0]
        lead_time_range = math.exp(max(bins) * lead_times.width) - math.exp(min(bins) * lead_times.width)
        is_timed, surplus = record.makespan is None, _surplus(record.series.units)
        return cls(good_units(record), record.scheduled / HOUR, is_timed, surplus, lead_time_range)


@dataclass(frozen=True)
class CutOff:
    """The allowance for the cut-off error in the runs of one scenario. The default allows for none."""

    units: float = 0.0
    hours: float = 0.0
    group: int = 1
    """How many units may finish together."""
    short_cycle: float = 0.0
    """The units by which the count may be off because such a group is cut."""
    long_cycle: float = 0.0
    """The same for a slower pattern that all replications share, such as lots or planned stops."""
    surpluses: tuple[float, ...] = ()
    """In units an hour, by replication."""
    in_phase: float = 0.0
    """1 if the replications end at the same point of the cycle, down to 0 if they end at random points."""
    turn: int = 1
    """The units from one lot of a product to its next, where products take turns."""
    lead_time_range: float = 0.0
    off_shift: float = 0.0
    """The share by which the lead time may be off, since the run has more or fewer nights than a week has."""
    warmup_share: float = 0.0
    """The warm-up divided by the measured time."""
    lots: Mapping[str, int] = field(default_factory=dict)
    """By product, where there are several."""
    is_exact: bool = False
    """Nothing is random, so one replication is enough for an interval."""

    @classmethod
    def of(
        cls, scenario: Scenario, warmup: float, windows: Sequence[MeasuredTime], *, is_random: bool
    ) -> Self:
        counts = [window.units for window in windows]
        if not any(counts) or not any(window.is_timed for window in windows):
            return cls()
        if is_random and len(windows) == 1:
            return cls()  # One run cannot tell a pattern from noise, and has no interval to widen.
        group = _largest_group(scenario)
        releases = {name: release_of(scenario, name) for name in products(scenario)}
        warmup_share = warmup / (scenario.run.duration or math.inf)
        lots = {name: each.lot for name, each in releases.items()} if len(releases) > 1 else {}
        surpluses, in_phase = _surpluses(scenario, windows), _in_phase(group, counts, 1.0)
        return cls(
            units=math.fsum(counts) / len(counts),
            hours=windows[0].hours,
            group=group,
            short_cycle=_short_cycle_error(group, counts, warmup_share),
            long_cycle=windows[0].hours * _long_cycle_error(surpluses, in_phase),
            in_phase=in_phase,
            surpluses=surpluses,
            turn=sum(lot for name, lot in lots.items() if not releases[name].every),
            lead_time_range=max(window.lead_time_range for window in windows),
            off_shift=_off_shift_error(scenario, warmup),
            warmup_share=warmup_share,
            lots=lots,
            is_exact=not is_random,
        )

    @property
    def share(self) -> float:
        """The share by which the count of units may be off."""
        return max(self.short_cycle, self.long_cycle) / self.units if self.units else 0.0

    def against(self, other: "CutOff") -> Self:
        """This line's allowance in a paired difference, where an error that both lines share cancels."""
        own = replace(self, off_shift=0.0) if self.off_shift == other.off_shift else self
        if not (self.long_cycle and other.surpluses):
            return own
        gaps = [ours - theirs for ours, theirs in zip(self.surpluses, other.surpluses, strict=False)]
        error = self.hours * _long_cycle_error(gaps, min(self.in_phase, other.in_phase))
        return replace(own, long_cycle=min(self.long_cycle, error))

    def estimate(self, path: str, values: Sequence[float | None]) -> Estimate:
        """The estimate of the result at `path`, from its value in each replication."""
        found = estimate_mean(values)
        # A count is of the measured time, and has no long-run value.
        if path.rpartition(".")[2] == "units" or not (error := self.error(path, values)):
            return found
        return self.widen(found, error)

    def widen(self, found: Estimate, error: float) -> Estimate:
        if error and self.is_exact and found.half_width is None:
            found = Estimate(found.mean, found.mean, found.mean)
        return found.widened(error)

    def error(self, path: str, values: Sequence[float | None]) -> float:
        """How far the mean of these values may lie from the long-run value because of the cut-off."""
        known = [value for value in values if value is not None]
        if not (self.units and any(known)):
            return 0.0
        mean, name = math.fsum(known) / len(known), path.rpartition(".")[2]
        section, _, member = path.rpartition(".")[0].partition(".")
        if name in _PER_UNIT or section in _PER_UNIT_GROUPS:
            # Products differ in energy and cost, and a product's share of a turn is off by at most 1/4.
            share = self.share if name == "cycle_time_s" else max(self.share, self._turn_share / 4)
            return abs(mean) * share / max(1 - share, 0.5)  # The true divisor may be the smaller count.
        if name in ("throughput_per_h", "units"):
            if section == "products" and member in self.lots:
                hours = 1.0 if name == "units" else self.hours
                return self._product_error(member, [value * hours for value in known]) / hours
            return mean * self.share
        if name in _TIME_SHARES or (section == "equipment" and member.endswith(".states")):
            return self._time_share_error(mean)
        if name in ("wip", "mean_level"):
            return self._level_error(mean)
        return self._lead_time_error(mean) if name == "lead_time_s" else 0.0

    @property
    def _turn_share(self) -> float:
        """The share of the run that one turn of all products takes, as far as the runs keep in step."""
        return self.short_cycle * max(self.turn / self.group, 1) / self.units

    def _product_error(self, product: str, counts: Sequence[float]) -> float:
        group = max(self.group, self.lots[product])
        part_of_all = math.fsum(counts) / len(counts) / self.units
        return max(_short_cycle_error(group, counts, self.warmup_share), part_of_all * self.long_cycle)

    def _time_share_error(self, mean: float) -> float:
        """A state that lasts the share u of each cycle gains or loses at most u(1 - u) of a cycle."""
        error = max(mean * (1 - mean) * self._turn_share, self.long_cycle / self.units)
        room = min(mean, 1 - mean)
        return min(error, room) if room > 1e-9 else 0.0

    def _lead_time_error(self, mean: float) -> float:
        return self.lead_time_range * self.short_cycle / self.units + mean * self.off_shift

    def _level_error(self, mean: float) -> float:
        if math.isclose(mean, round(mean)):
            return 0.0  # The level never changed, or the run held whole cycles.
        return max(min(self.group, mean) * self.short_cycle, mean * self.long_cycle) / self.units


def units_finishing_together(scenario: Scenario) -> int:
    """How many units one piece of equipment may finish together: a batch on each of its machines."""
    return max((_places(scenario, [name]) for name in scenario.equipment), default=1) or 1


def _largest_group(scenario: Scenario) -> int:
    """As `units_finishing_together`, but also counting alternatives and the products' last stations."""
    last_stations: set[str] = set()
    for product in products(scenario):
        steps = reversed(scenario.routes[product])
        last_stations.update(next((step.at for step in steps if _places(scenario, step.at)), ()))
    side_by_side = [last_stations, *(step.at for step in all_steps(scenario))]
    return max(units_finishing_together(scenario), *(_places(scenario, names) for names in side_by_side))


def _places(scenario: Scenario, names: Iterable[str]) -> int:
    equipment = (scenario.equipment[name] for name in names)
    return sum(
        each.count * each.at_once for each in equipment if each.type not in ("crew", "storage", "carrier")
    )


def _in_phase(group: int, counts: Sequence[float], time: float) -> float:
    """The share of a periodic error that all replications still have in common after so many run lengths.

    A normal scatter of s cycles shrinks the mean of such an error by exp(-2π²s²). The variance of the
    count stands for s², less the quarter that rounding alone can cause, and it grows with time.
    """
    mean = math.fsum(counts) / len(counts)
    variance = math.fsum((count - mean) ** 2 for count in counts) / len(counts)
    return math.exp(-2 * math.pi**2 * max(variance / group**2 - 0.25, 0.0) * time)


def _short_cycle_error(group: int, counts: Sequence[float], warmup_share: float) -> float:
    """Half a group at each end of the measured time, and less as the replications drift out of phase."""
    error = sum(group / 2 * _in_phase(group, counts, time) for time in (warmup_share, warmup_share + 1))
    return error if error > _NEGLIGIBLE_UNITS else 0.0


def _long_cycle_error(surpluses: Sequence[float], in_phase: float) -> float:
    """The error that the mean surplus shows, less the part that random noise explains."""
    surplus = estimate_mean(surpluses, _SURPLUS_CONFIDENCE)
    # Replications that are in phase differ by rounding alone, which must not hide their common error.
    noise = (1 - in_phase) * (surplus.half_width or 0)
    beyond_noise = math.sqrt(max((surplus.mean or 0) ** 2 - noise**2, 0.0))
    return _SURPLUS_FACTOR * beyond_noise if beyond_noise > 1e-9 else 0.0


def _off_shift_error(scenario: Scenario, warmup: float) -> float:
    """By Little's law, the lead time is in proportion to the calendar time for each hour of work."""
    calendars = {id(each): each for each in map(scenario.calendar_of, scenario.equipment) if each}
    end = warmup + (scenario.run.duration or 0.0)
    shares = [_share_on_shift(each, warmup, end) * WEEK / each.weekly_seconds for each in calendars.values()]
    error = max((abs(share - 1) for share in shares if share), default=0.0)
    return _SURPLUS_FACTOR * error if error > 1e-9 else 0.0


def _share_on_shift(calendar: Calendar, start: float, end: float) -> float:
    """Of the time that the finished units saw. A night counts only once it is over, and then in full."""
    spells = list(takewhile(lambda spell: spell[0] < end, calendar.windows()))
    worked = math.fsum(max(min(stop, end) - max(begin, start), 0.0) for begin, stop in spells)
    if not worked:
        return 0.0
    first = max((min(stop, start) for begin, stop in spells if begin < start), default=spells[0][0])
    return worked / (min(spells[-1][1], end) - first)


def _surpluses(scenario: Scenario, windows: Sequence[MeasuredTime]) -> tuple[float, ...]:
    # Shifts and orders make the output uneven by design, so a weighted count says nothing about them.
    if scenario.orders or scenario.calendar or any(map(scenario.calendar_of, scenario.equipment)):
        return ()
    return tuple(window.surplus / window.hours for window in windows if window.hours)


def _surplus(units: Sequence[int]) -> float:
    """Hann's weights fall smoothly to zero at both ends, so it hardly matters where they cut a cycle."""
    if not units:
        return 0.0
    weights = np.sin(np.pi * (np.arange(len(units)) + 0.5) / len(units)) ** 2
    return sum(units) - len(units) * float(np.average(units, weights=weights))
