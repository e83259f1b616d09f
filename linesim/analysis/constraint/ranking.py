"""Finding the bottleneck of a run: the limit whose relief raises the output the most."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from linesim.analysis.constraint.demand import Demand, demands_of
from linesim.analysis.constraint.limit import Limit
from linesim.analysis.constraint.limits import limits_of
from linesim.analysis.constraint.product_mix import ProductMix
from linesim.analysis.constraint.trials import Output, ReliefTrials, standard_error
from linesim.engine import Plan
from linesim.engine.records.record import RunRecord

FULL = 0.97
"""A limit that is used so fully leaves no more than 3 % to gain anywhere else."""
CLOSE = 0.02
"""Limits whose use differs by less are taken as equally tight."""

_CLEAR_LEAD = 0.05
_MOST_TRIALS = 4
SAME_GAIN = 0.01
"""Gains that differ by less are taken as equal."""


@dataclass(frozen=True)
class Constraint:
    """One thing that could limit the output, and how near it is to doing so."""

    name: str
    kind: str
    label: str
    """What a sentence calls it."""
    detail: str = ""
    """Completes "The bottleneck is LABEL, ..."."""
    capacity_used: float | None = None
    gain: float | None = None
    """The share by which output rose in a trial with twice as much of it; None if it had no trial."""
    is_bottleneck: bool = False
    """True for several if they share the limit."""
    has_least_capacity: bool = False
    """Whether it is the one that the estimate from mean times names."""


def rank_constraints(plan: Plan, records: Sequence[RunRecord]) -> list[Constraint]:
    """The bottleneck first, then those that share the limit with it, then the rest by their use."""
    records = records if plan.is_random else records[:1]
    demand = demand_met(plan, records)
    uses = capacity_used(plan, records)
    if not uses:
        return []
    tightest = nearly_as_tight(uses)
    gains: dict[Limit, float] = {}
    if any(demand.parts.values()) and not _is_clear(plan, uses):
        gains, best = _try_relief(plan, records, _worth_a_trial(uses, records))
        tightest = best or tightest
    estimated = next((limit.label for limit in ProductMix(plan).capacities), None)
    return [
        Constraint(
            limit.name,
            limit.kind,
            limit.label,
            limit.detail(demand, records),
            uses[limit],
            gains.get(limit),
            is_bottleneck=limit in tightest,
            has_least_capacity=limit.label == estimated,
        )
        for limit in dict.fromkeys([*tightest, *uses])
    ]


def capacity_used(plan: Plan, records: Sequence[RunRecord]) -> dict[Limit, float]:
    """Of each limit that these runs used at all, the fullest first."""
    demand = demand_met(plan, records)
    uses = ((limit, used) for limit in limits_of(plan) if (used := limit.used(demand, records)))
    # Rounding keeps the order of the file among limits that are equal but for the end of the run.
    return dict(sorted(uses, key=lambda each: -round(each[1], 3)))


def nearly_as_tight(uses: Mapping[Limit, float]) -> list[Limit]:
    """The fullest, and those that cannot be told from it."""
    fullest = max(uses.values(), default=0.0)
    return [limit for limit, used in uses.items() if used >= fullest - CLOSE]


def demand_met(plan: Plan, records: Sequence[RunRecord]) -> Demand:
    """What the good units of all these runs asked of the line."""
    units = {name: sum(record.products[name].units for record in records) for name in records[0].products}
    return Demand.total(demands_of(plan), units)


def _is_clear(plan: Plan, uses: Mapping[Limit, float]) -> bool:
    """Whether one limit is full and no other is near. With several cells, each has its own."""
    first, *others = uses.values()
    return not others or (len(plan.cells) == 1 and first >= FULL and others[0] <= first - _CLEAR_LEAD)


def _worth_a_trial(uses: Mapping[Limit, float], records: Sequence[RunRecord]) -> list[Limit]:
    """Those that are used most, those whose use understates them, and the one that was active longest."""
    limits = list(uses)
    near = [limit for limit in limits if uses[limit] >= 0.5 * uses[limits[0]]]
    chosen = list(limits[: max(min(len(near), _MOST_TRIALS), 2)])
    chosen += [limit for limit in limits[len(chosen) :] if limit.holds_others_up][:_MOST_TRIALS]
    active = {
        limit: sum(record.equipment[limit.name].bottleneck_share for record in records)
        for limit in limits
        if limit.name in records[0].equipment
    }
    longest = max(active, key=active.__getitem__, default=None)
    return chosen if longest is None or longest in chosen else [*chosen, longest]


def _try_relief(
    plan: Plan, records: Sequence[RunRecord], limits: Sequence[Limit]
) -> tuple[dict[Limit, float], list[Limit]]:
    """The gain of each, and those that gain the most within chance. These are none if nothing gains."""
    trials = ReliefTrials.affordable(plan, records, len(limits))
    if trials is None or not (base := float(trials.as_it_is().sum())):
        return {}, []
    outputs: dict[Limit, Output] = {
        limit: output for limit in limits if (output := trials.changed(limit.relief())) is not None
    }
    gains = {limit: float(output.sum()) / base - 1 for limit, output in outputs.items()}
    if not gains:
        return {}, []
    best = max(gains, key=gains.__getitem__)
    # A timed trial may count one unit more or less for the same pace.
    least = max(SAME_GAIN, 1.5 / base if trials.intervals else 0.0)

    def is_as_good(output: Output) -> bool:
        noise = standard_error(outputs[best], output) if plan.is_random else 0.0
        return float(outputs[best].sum() - output.sum()) <= max(least * base, noise)

    if is_as_good(trials.as_it_is()):
        return gains, []
    tied = [limit for limit, output in outputs.items() if is_as_good(output)]
    return gains, sorted(tied, key=lambda limit: -round(gains[limit], 3))
