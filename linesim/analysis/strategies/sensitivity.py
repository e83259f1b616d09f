"""How far one input must change before another strategy wins."""

from collections.abc import Callable, Collection, Mapping, Sequence
from typing import NamedTuple

from linesim.analysis.strategies.evaluation import Sensitivity, StrategyEvaluation

Gains = Mapping[str, float]
"""The mean gain a year of some options."""

Trial = Callable[[float, Collection[str]], Gains]
"""Gives the gains of these options, with one input at this value. One that cannot work is left out."""

_INFEASIBLE = float("-inf")
_NEAR = 1 / 8
"""The second trial lies at this share of the way, since most verdicts that turn at all turn early."""


class BreakEven(NamedTuple):
    """The value of an input at which the verdict changes."""

    value: float
    winner: str


def break_even(
    verdict: StrategyEvaluation, trial: Trial, now: float, far: float, trials: int
) -> BreakEven | None:
    """Search from `now` to `far`, by false position. Only the options that win at `far` are followed."""
    at_far = _leads(verdict, trial(far, [verdict.best, *rivals(verdict)]))
    if not (followed := [name for name, lead in at_far.items() if lead < 0]):
        return None
    at_first = _leads(verdict, {name: gain_of(verdict, name) for name in (verdict.best, *followed)})
    held, lead = now, max(min(at_first.values()), 0.0)
    turned, (deficit, winner) = far, min((each, name) for name, each in at_far.items())
    value, has_held = now + _NEAR * (far - now), None
    for _ in range(trials):
        leads = _leads(verdict, trial(value, [verdict.best, *followed]))
        least, name = min(((each, name) for name, each in leads.items()), default=(lead, winner))
        # An end that stays twice counts half, so that a curved lead does not hold the search up (Illinois).
        damping, has_held = 0.5 if has_held == (least >= 0) else 1.0, least >= 0
        if has_held:
            held, lead, deficit = value, least, deficit * damping
        else:
            turned, deficit, winner, lead = value, least, name, lead * damping
        share = 0.5 if deficit == _INFEASIBLE else lead / (lead - deficit)
        value = held + share * (turned - held)
    return BreakEven(value, winner)


def rivals(verdict: StrategyEvaluation) -> list[str]:
    """Another number of groups is no other answer."""
    chosen = verdict.options[verdict.best].setting.strategies
    return [name for name in verdict.results if verdict.options[name].setting.strategies != chosen]


def gain_of(verdict: StrategyEvaluation, name: str) -> float:
    return verdict.economics[name].yearly_gain.mean or 0.0


def _leads(verdict: StrategyEvaluation, gains: Gains) -> dict[str, float]:
    """How far the best option is from losing to each other one. To win, a gain must exceed its interval."""

    def beyond_doubt(name: str) -> float:
        return gains[name] - (verdict.economics[name].yearly_gain.half_width or 0.0)

    def lead(rival: str) -> float:
        if best not in gains:
            return _INFEASIBLE
        if rival == verdict.baseline:
            return beyond_doubt(best)
        if best == verdict.baseline:
            return -beyond_doubt(rival)
        return max(gains[best] - gains[rival], -beyond_doubt(rival))

    best = verdict.best
    return {name: lead(name) for name in sorted(gains, key=gains.__getitem__, reverse=True) if name != best}


def in_order(found: Sequence[Sensitivity]) -> list[Sensitivity]:
    """The input that must change least comes first."""
    return sorted(found, key=lambda each: float("inf") if each.change is None else abs(each.change))
