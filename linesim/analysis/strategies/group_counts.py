"""Selective assembly with each number of groups, compared with the best number."""

from collections.abc import Mapping
from dataclasses import dataclass

from linesim.analysis.results.result import RunResult
from linesim.analysis.statistics.estimates import Estimate, estimate_mean
from linesim.analysis.strategies.economics import EconomicsCalculator, is_ahead
from linesim.analysis.strategies.options import StrategyOption


@dataclass(frozen=True)
class GroupCount:
    """Selective assembly with one number of groups; its estimates are empty if that cannot work."""

    groups: int
    energy_per_unit_kwh: Estimate
    surplus_share: Estimate
    cost_per_unit: Estimate
    yearly_gain: Estimate
    rivals_best: bool = False
    """Whether it is the best number, or these runs cannot tell it from the best."""
    reason: str = ""


def compare_group_counts(
    by_groups: Mapping[int, StrategyOption], calculator: EconomicsCalculator
) -> tuple[int | None, list[GroupCount]]:
    """The best number of groups, if any can work, and the estimates for each number."""
    best = calculator.best_of(by_groups.values())
    count = next((count for count, option in by_groups.items() if option is best), None)
    leader = best.result if best else None
    return count, [_group_count(groups, option, leader, calculator) for groups, option in by_groups.items()]


def _group_count(
    groups: int, option: StrategyOption, leader: RunResult | None, calculator: EconomicsCalculator
) -> GroupCount:
    if (result := option.result) is None or leader is None:
        return GroupCount(groups, Estimate(), Estimate(), Estimate(), Estimate(), reason=option.reason)
    shares = []
    for record in result.records:
        joints = [record.joints[name] for name in option.setting.strategies]
        surplus = sum(joint.surplus_outer + joint.surplus_inner for joint in joints)
        shares.append(surplus / max(surplus + 2 * sum(joint.made for joint in joints), 1))
    kpis, gain = result.kpis, calculator.economics_of(result).yearly_gain
    ties_with_best = not is_ahead(calculator.lead(leader, result))
    return GroupCount(
        groups, kpis.energy_per_unit_kwh, estimate_mean(shares), kpis.cost_per_unit, gain, ties_with_best
    )
