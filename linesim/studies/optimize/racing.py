"""Finding the best of many variants with few runs: each goes on only while it may still win.

All run on the same random numbers, so a variant is held against the leader replication by replication.
Nobody is out for good: each round judges all of them afresh, so those beaten by a leader that then
breaks a constraint come back.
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
"""The chance, each time a variant is judged, of dropping it though it is as good as the leader."""

LARGE_FIELD = 20

_FIRST_RUNS = 3
_SCOUTS = 5
"""In a large field all run once, and so many of the best run on to show how large the noise is."""


@dataclass(eq=False)
class Entrant:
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

    def lead_over(self, other: "Entrant") -> NDArray[np.float64]:
        """In each replication that both have run."""
        shared = min(self.runs, other.runs)
        return self.scores[:shared] - other.scores[:shared]

    def lead_error(self, other: "Entrant") -> float:
        """The cut-off error of the mean lead."""
        return sum(a.score_error(a.cut_off.against(b.cut_off)) for a, b in ((self, other), (other, self)))

    def margin_over(self, other: "Entrant") -> float:
        """How much more room it leaves than the other, in the constraint where that is least."""
        shared = min(self.runs, other.runs)
        return float(min((self.slacks[:, :shared] - other.slacks[:, :shared]).mean(axis=1), default=0))


def entrant(variant: Variant, goal: Goal) -> Entrant | None:
    """None for a variant that cannot run, or whose runs lack a figure that the goal needs."""
    if variant.failure:
        return None
    formulas = [goal.objective, *goal.rules.on_results]
    table = np.array([goal.rules.evaluate(each, variant.settings, variant.samples) for each in formulas])
    if not np.isfinite(table).all():
        return None
    error = partial(goal.rules.cut_off_error, goal.objective, variant.settings, variant.samples)
    return Entrant(variant, table[0] if goal.maximize else -table[0], table[1:], variant.cut_off, error)


def race(variants: Sequence[Variant], goal: Goal, runner: Runner, most: int) -> list[Entrant]:
    """Those that could be judged, the winner first. None runs more than `most` replications."""
    first = min(_FIRST_RUNS, most)
    runner.extend(dict.fromkeys(variants, 1 if len(variants) > LARGE_FIELD else first))
    judged = {variant: entrant(variant, goal) for variant in variants}
    wanted = {each.variant: first for each in ranked(list(filter(None, judged.values())))[:_SCOUTS]}
    while wanted:
        runner.extend(wanted)
        judged |= {variant: entrant(variant, goal) for variant in wanted}
        wanted = _next_round(ranked(list(filter(None, judged.values()))), most)
    return ranked(list(filter(None, judged.values())))


def ranked(field: Sequence[Entrant]) -> list[Entrant]:
    """Those that meet the constraints first, by how far they trail the leader.

    Of two that score the same, the one that meets the constraints with more room to spare leads.
    """
    if not field:
        return []
    leader, *others = sorted(field, key=lambda each: -each.runs)
    for other in others:
        merit = (other.violation, -other.lead_over(leader).mean(), -other.margin_over(leader))
        if merit < (leader.violation, 0, 0):
            leader = other
    return sorted(field, key=lambda each: (each is not leader, each.violation, leader.lead_over(each).mean()))


def contenders(standing: Sequence[Entrant]) -> list[Entrant]:
    """Those after the leader that neither clearly trail it nor clearly break a constraint."""
    leader, *others = standing
    noise = _Noise(standing)
    hopeful = [each for each in others if not noise.clearly_breaks_a_constraint(each)]
    return hopeful if leader.violation else [each for each in hopeful if not noise.clearly_trails(each)]


def _next_round(standing: Sequence[Entrant], most: int) -> dict[Variant, int]:
    if not standing:
        return {}
    leader, rivals = standing[0], contenders(standing)
    # Variants that agree to the last digit run after run are the same line in all that counts here.
    rivals = [each for each in rivals if each.runs < _FIRST_RUNS or not _same(each, leader)]
    if not rivals and leader.runs >= _FIRST_RUNS and not len(leader.slacks):
        return {}
    wanted = {each.variant: min(most, each.runs + max(1, each.runs // 3)) for each in (leader, *rivals)}
    return {variant: count for variant, count in wanted.items() if count > len(variant.samples)}


def _same(one: Entrant, other: Entrant) -> bool:
    return not (one.violation or other.violation or one.lead_over(other).any() or one.margin_over(other))


class _Spread:
    """A variance pooled over many variants, since the two or three runs of one say little."""

    def __init__(self, series: Sequence[NDArray[np.float64]]) -> None:
        self.freedom = sum(len(values) - 1 for values in series)
        squares = sum(float(values.var()) * len(values) for values in series)
        self.variance = squares / self.freedom if self.freedom else math.inf

    def clearly_above_zero(self, values: NDArray[np.float64], factor: float = 1.0) -> bool:
        if not self.freedom or values.mean() <= 0:
            return False
        # A variant that scatters more than the others is judged by its own scatter.
        variance = max(factor * self.variance, values.var(ddof=1) if len(values) > 1 else 0.0)
        return bool(values.mean() > t_quantile(1 - RISK, self.freedom) * math.sqrt(variance / len(values)))


class _Noise:
    def __init__(self, standing: Sequence[Entrant]) -> None:
        self.leader = standing[0]
        random = [each for each in standing if each.variant.is_random]
        self.exact = not random
        self.alone = _Spread([each.scores for each in random])
        self.paired = _Spread([self.leader.lead_over(each) for each in standing[1:]])
        self.slacks = [
            _Spread([each.slacks[row] for each in random]) for row in range(len(self.leader.slacks))
        ]

    def clearly_trails(self, entrant: Entrant) -> bool:
        gaps = self.leader.lead_over(entrant) - self.leader.lead_error(entrant)
        if self.exact:
            return bool(gaps.mean() > 0)
        if len(gaps) == 1:
            # Nothing is known yet of how well common random numbers work for this one: assume not at all.
            return self.alone.clearly_above_zero(gaps, factor=2)
        return self.paired.clearly_above_zero(gaps)

    def clearly_breaks_a_constraint(self, entrant: Entrant) -> bool:
        if not entrant.variant.is_random:
            return entrant.violation > 0
        return any(
            spread.clearly_above_zero(-row) for spread, row in zip(self.slacks, entrant.slacks, strict=True)
        )
