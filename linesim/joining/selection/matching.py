"""Pair the parts of a joint under each strategy, and choose the interference that the heater is set for.

Decisions use the gauge's readings, but a pair's `interference` is the true one.
"""

from collections.abc import Iterator
from itertools import islice, repeat
from statistics import fmean

import numpy as np

from linesim.formatting import number, percent
from linesim.joining.selection.groups import batch_size, sorting
from linesim.joining.selection.pool import MAX_TRIES, Pair, selected_pairs
from linesim.joining.selection.sizes import BLOCK, SIZE_EPSILON, Sizes, Streams, processes
from linesim.scenario import Scenario
from linesim.scenario.model.routing import is_split

_TRIAL_PAIRS = 1000
_HEAVY_SURPLUS = 0.2
_NOTABLE_DISCARDS = 0.05


class Matcher:
    """An endless supply of pairs for one joint."""

    def __init__(self, pairs: Iterator[Pair]) -> None:
        self.next_pair = pairs.__next__


def matcher(scenario: Scenario, joint: str, stream: Streams) -> Matcher:
    """Pairs under the joint's strategy. `stream` gives this joint's random stream of a name."""
    return Matcher(_pairs(scenario, joint, stream))


def design_range(scenario: Scenario, joint: str) -> tuple[float, float, float]:
    """The least, the typical and the largest interference that the heater is set for.

    These are for planning: gauge error or a part out of tolerance can put a single pair outside them.
    """
    settings, limits = scenario.joints[joint], scenario.limits(joint)
    strategy, guard = _strategy(scenario, joint), settings.guard_band
    if strategy in ("n_max", "fitting"):
        design = limits.n_max if strategy == "n_max" else _fitted_design(scenario, joint)
        return design, design, design
    if strategy == "actual_fit":
        outer, inner = processes(scenario, joint)
        typical = inner.mean - outer.mean + guard
    else:
        plan = sorting(scenario, joint)
        outer, inner = plan.outer, plan.inner
        if settings.matching == "groups":
            designs = [group.interference[1] + guard for group in plan.groups]
            if any(shares := plan.mated_shares()):
                return min(designs), fmean(designs, shares), max(designs)
        designs = [pair.design for pair in _trial(scenario, joint)]
        typical = fmean(designs)
        if settings.matching == "rank":
            return min(designs), typical, max(designs)
    least = max(inner.span()[0] - outer.span()[1], limits.n_min) + guard
    most = min(inner.span()[1] - outer.span()[0], limits.n_max + inner.shift) + guard
    return min(least, typical), typical, max(most, typical)


def pair_calculations(scenario: Scenario, joint: str) -> int:
    """The number of candidate pairs that are calculated for each joint made (n in the monograph)."""
    settings = scenario.joints[joint]
    if _strategy(scenario, joint) != "selective":
        return 0
    return {"nearest": settings.pool, "groups": settings.groups, "rank": 1}[settings.matching]


def pool_stock(scenario: Scenario, joint: str) -> dict[str, int]:
    """The parts that a full pool holds, by their names."""
    settings = scenario.joints[joint]
    if _strategy(scenario, joint) != "selective":
        return {}
    if settings.matching == "nearest":
        return {settings.outer: settings.pool}
    return dict.fromkeys((settings.outer, settings.inner), batch_size(settings))


def surplus_shares(scenario: Scenario, joint: str) -> dict[str, float]:
    """The share of each side's parts that finds no mate. For groups, it is that of an unlimited pool."""
    matching = scenario.joints[joint].matching
    if _strategy(scenario, joint) != "selective" or matching == "rank":
        return {"outer": 0.0, "inner": 0.0}
    if matching == "groups":
        plan = sorting(scenario, joint)
        mated = sum(plan.mated_shares())
        used = {each.side: sum(plan.shares(each)) * mated for each in (plan.outer, plan.inner)}
        return {side: 1 - min(max(share, 1 / MAX_TRIES), 1.0) for side, share in used.items()}
    pairs = list(_trial(scenario, joint))
    left = {
        "outer": sum(pair.surplus_outer for pair in pairs),
        "inner": sum(pair.surplus_inner for pair in pairs),
    }
    return {side: count / (count + len(pairs)) for side, count in left.items()}


def scrapped_share(scenario: Scenario, joint: str) -> float:
    """The share of the joints that is scrapped for being outside the fit's limits."""
    if scenario.joints[joint].out_of_limits != "scrap":
        return 0.0
    limits = scenario.limits(joint)
    low, high = limits.n_min - SIZE_EPSILON, limits.n_max + SIZE_EPSILON
    return min(fmean(not low <= pair.interference <= high for pair in _trial(scenario, joint)), 0.999)


def guard_in_design(scenario: Scenario, joint: str) -> float:
    """By so much the heater is set for more than any interference that is expected."""
    return 0.0 if _strategy(scenario, joint) == "n_max" else scenario.joints[joint].guard_band


def size_warnings(scenario: Scenario, joint: str) -> list[str]:
    """Warnings about the sizes of this joint's parts."""
    warnings = []
    for process in processes(scenario, joint):
        if not process.is_default:
            outside = float(np.mean(process.groups_of(process.representative_sizes()) < 0))
            if outside >= 0.01:
                part = getattr(scenario.joints[joint], process.side)
                share = percent(outside)
                warnings.append(f'Joint "{joint}": {share} of the "{part}" sizes are out of tolerance.')
    return [*warnings, text] if (text := surplus_warning(scenario, joint)) else warnings


def surplus_warning(scenario: Scenario, joint: str) -> str:
    """A warning if selection leaves many surplus parts; otherwise an empty string."""
    settings = scenario.joints[joint]
    if _strategy(scenario, joint) != "selective" or settings.matching == "rank":
        return ""
    if settings.matching == "nearest":
        discarded = sum(share / (1 - share) for share in surplus_shares(scenario, joint).values())
        return (
            f'Joint "{joint}": `matching: '
            f"nearest` discards about {number(discarded, 2)} parts for each joint, "
            "because the mean interference can fall only if parts are left over. `matching: "
            "rank` uses them all."
        ) * (discarded > _NOTABLE_DISCARDS)
    if (left_over := 1 - sum(sorting(scenario, joint).mated_shares())) < _HEAVY_SURPLUS:
        return ""
    return (
        f'Joint "{joint}": the two parts fall into different groups, so {percent(left_over)} of them '
        "find no mate, however large the pool. Centre the processes, or use `matching: rank`."
    )


def _strategy(scenario: Scenario, joint: str) -> str:
    return "n_max" if is_split(scenario, joint) else scenario.joints[joint].strategy


def _fitted_design(scenario: Scenario, joint: str) -> float:
    """One guard band keeps the joint above N_min, and a second keeps it from seizing."""
    settings = scenario.joints[joint]
    return scenario.limits(joint).n_min + settings.fitting_tolerance + 2 * settings.guard_band


def _trial(scenario: Scenario, joint: str) -> Iterator[Pair]:
    def stream(name: str) -> np.random.Generator:
        return np.random.default_rng(list(name.encode()))

    return islice(_pairs(scenario, joint, stream), _TRIAL_PAIRS)


def _pairs(scenario: Scenario, joint: str, stream: Streams) -> Iterator[Pair]:
    strategy = _strategy(scenario, joint)
    if strategy == "selective":
        n_min = scenario.limits(joint).n_min
        return selected_pairs(sorting(scenario, joint), scenario.joints[joint], n_min, stream)
    pairing = {"n_max": _unmeasured, "actual_fit": _measured, "fitting": _fitted}[strategy]
    return pairing(scenario, joint, stream)


def _in_production_order(scenario: Scenario, joint: str, stream: Streams) -> Iterator[tuple[Sizes, Sizes]]:
    """Blocks of true and of measured interferences, of parts paired in the order in which they were made."""
    error = scenario.joints[joint].gauge_error
    outer, inner = (process.gauged(stream, error) for process in processes(scenario, joint))
    for (bore, bore_read), (seat, seat_read) in zip(outer, inner, strict=True):
        yield seat - bore, seat_read - bore_read


def _unmeasured(scenario: Scenario, joint: str, stream: Streams) -> Iterator[Pair]:
    n_max = scenario.limits(joint).n_max
    for true, _ in _in_production_order(scenario, joint, stream):
        yield from map(Pair, true.tolist(), repeat(n_max))


def _measured(scenario: Scenario, joint: str, stream: Streams) -> Iterator[Pair]:
    guard = scenario.joints[joint].guard_band
    for true, read in _in_production_order(scenario, joint, stream):
        for interference, design in zip(true.tolist(), (read + guard).tolist(), strict=True):
            yield Pair(interference, design, None, False, 2)


def _fitted(scenario: Scenario, joint: str, stream: Streams) -> Iterator[Pair]:
    settings, grinder = scenario.joints[joint], stream("grinding")
    aim, design = scenario.limits(joint).n_min + settings.guard_band, _fitted_design(scenario, joint)
    for true, read in _in_production_order(scenario, joint, stream):
        # Grinding only removes metal, and it stops when the measured interference reaches the aim.
        ground = np.minimum(read, aim + settings.fitting_tolerance * grinder.random(BLOCK))
        for interference in (ground + (true - read)).tolist():
            yield Pair(interference, design, None, False, 2)
