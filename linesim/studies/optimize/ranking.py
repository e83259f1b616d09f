"""Find the best of many variants with few runs: a variant gets more runs only while it may be the best.

All variants use the same random numbers, so each is compared with the leader replication by replication. No
variant is dropped permanently. Each round ranks all of them again, so a variant comes back if the leader
that beat it turns out to break a constraint.
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np
from numpy.typing import NDArray

from linesim.analysis.results.cut_off import CutOff
from linesim.analysis.statistics.estimates import t_quantile
from linesim.studies.design.goal import Goal
from linesim.studies.execution.runner import Runner, Variant

RISK = 0.005
"""The probability, in each round, of dropping a variant that is as good as the leader."""

MANY_CANDIDATES = 20

_FIRST_RUNS = 3
_NOISE_PROBES = 5
"""Many candidates first run once each. This many of the best then run again, to measure the noise."""


@dataclass(eq=False)
class ScoredVariant:
    """A variant that runs, with its scores so far; a higher score is better."""

    variant: Variant
    scores: NDArray[np.float64]
    slacks: NDArray[np.float64]
    """A row for each constraint on results, a column for each replication."""
    cut_off: CutOff
    score_error: Callable[[CutOff], float]
    """How far an allowance for the cut-off moves the mean score."""

    @property
    def runs(self) -> int:
        return len(self.scores)

    @property
    def violation(self) -> float:
        """How far the means are from meeting the constraints; 0 if they meet them."""
        return float(np.maximum(0, -self.slacks.mean(axis=1)).sum())

    def lead_over(self, other: "ScoredVariant") -> NDArray[np.float64]:
        """The difference in score in each replication that both have run."""
        shared = min(self.runs, other.runs)
        return self.scores[:shared] - other.scores[:shared]

    def lead_error(self, other: "ScoredVariant") -> float:
        """The cut-off error of the mean lead."""
        return sum(a.score_error(a.cut_off.against(b.cut_off)) for a, b in ((self, other), (other, self)))

    def slack_over(self, other: "ScoredVariant") -> float:
        """How much more slack it has than the other, in the constraint where that difference is least."""
        shared = min(self.runs, other.runs)
        return float(min((self.slacks[:, :shared] - other.slacks[:, :shared]).mean(axis=1), default=0))


def score_variant(variant: Variant, goal: Goal) -> ScoredVariant | None:
    """Score a variant; None if it cannot run, or if its runs lack a result that the goal needs."""
    if variant.failure:
        return None
    formulas = [goal.objective, *goal.rules.on_results]
    table = np.array([goal.rules.evaluate(each, variant.settings, variant.samples) for each in formulas])
    if not np.isfinite(table).all():
        return None
    error = partial(goal.rules.cut_off_error, goal.objective, variant.settings, variant.samples)
    return ScoredVariant(variant, table[0] if goal.maximize else -table[0], table[1:], variant.cut_off, error)


def rank_variants(variants: Sequence[Variant], goal: Goal, runner: Runner, most: int) -> list[ScoredVariant]:
    """Rank the variants that can be scored, the best first. None runs more than `most` replications."""
    first = min(_FIRST_RUNS, most)
    runner.extend(dict.fromkeys(variants, 1 if len(variants) > MANY_CANDIDATES else first))
    scored = {variant: score_variant(variant, goal) for variant in variants}
    wanted = {each.variant: first for each in ranked(list(filter(None, scored.values())))[:_NOISE_PROBES]}
    while wanted:
        runner.extend(wanted)
        scored |= {variant: score_variant(variant, goal) for variant in wanted}
        wanted = _next_round(ranked(list(filter(None, scored.values()))), most)
    return ranked(list(filter(None, scored.values())))


def ranked(scored: Sequence[ScoredVariant]) -> list[ScoredVariant]:
    """Sort the variants: first those that meet the constraints, by their distance behind the leader.

    If two have the same score, the one with more slack in the constraints comes first.
    """
    if not scored:
        return []
    leader, *others = sorted(scored, key=lambda each: -each.runs)
    for other in others:
        rank = (other.violation, -other.lead_over(leader).mean(), -other.slack_over(leader))
        if rank < (leader.violation, 0, 0):
            leader = other
    return sorted(
        scored, key=lambda each: (each is not leader, each.violation, leader.lead_over(each).mean())
    )


def contenders(ranking: Sequence[ScoredVariant]) -> list[ScoredVariant]:
    """The variants after the leader that are not clearly worse and do not clearly break a constraint."""
    leader, *others = ranking
    noise = _Noise(ranking)
    feasible = [each for each in others if not noise.clearly_breaks_a_constraint(each)]
    return feasible if leader.violation else [each for each in feasible if not noise.is_clearly_worse(each)]


def _next_round(ranking: Sequence[ScoredVariant], most: int) -> dict[Variant, int]:
    if not ranking:
        return {}
    leader, others = ranking[0], contenders(ranking)
    # Variants with exactly the same results in every run cannot be separated by more runs.
    others = [each for each in others if each.runs < _FIRST_RUNS or not _same(each, leader)]
    if not others and leader.runs >= _FIRST_RUNS and not len(leader.slacks):
        return {}
    wanted = {each.variant: min(most, each.runs + max(1, each.runs // 3)) for each in (leader, *others)}
    return {variant: count for variant, count in wanted.items() if count > len(variant.samples)}


def _same(one: ScoredVariant, other: ScoredVariant) -> bool:
    return not (one.violation or other.violation or one.lead_over(other).any() or one.slack_over(other))


class _PooledVariance:
    """A variance pooled over many variants, since the two or three runs of one say little."""

    def __init__(self, series: Sequence[NDArray[np.float64]]) -> None:
        self.degrees_of_freedom = sum(len(values) - 1 for values in series)
        squares = sum(float(values.var()) * len(values) for values in series)
        self.variance = squares / self.degrees_of_freedom if self.degrees_of_freedom else math.inf

    def clearly_above_zero(self, values: NDArray[np.float64], factor: float = 1.0) -> bool:
        if not self.degrees_of_freedom or values.mean() <= 0:
            return False
        # A variant that scatters more than the others is judged by its own scatter.
        variance = max(factor * self.variance, values.var(ddof=1) if len(values) > 1 else 0.0)
        return bool(
            values.mean() > t_quantile(1 - RISK, self.degrees_of_freedom) * math.sqrt(variance / len(values))
        )


class _Noise:
    def __init__(self, ranking: Sequence[ScoredVariant]) -> None:
        self.leader = ranking[0]
        random = [each for each in ranking if each.variant.is_random]
        self.exact = not random
        self.alone = _PooledVariance([each.scores for each in random])
        self.paired = _PooledVariance([self.leader.lead_over(each) for each in ranking[1:]])
        self.slacks = [
            _PooledVariance([each.slacks[row] for each in random]) for row in range(len(self.leader.slacks))
        ]

    def is_clearly_worse(self, scored: ScoredVariant) -> bool:
        gaps = self.leader.lead_over(scored) - self.leader.lead_error(scored)
        if self.exact:
            return bool(gaps.mean() > 0)
        if len(gaps) == 1:
            # Nothing is known yet of how well common random numbers work for this one: assume not at all.
            return self.alone.clearly_above_zero(gaps, factor=2)
        return self.paired.clearly_above_zero(gaps)

    def clearly_breaks_a_constraint(self, scored: ScoredVariant) -> bool:
        if not scored.variant.is_random:
            return scored.violation > 0
        return any(
            spread.clearly_above_zero(-row) for spread, row in zip(self.slacks, scored.slacks, strict=True)
        )
