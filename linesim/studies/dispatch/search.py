"""The search for good rules: change one choice at a time, always from the best rules so far."""

import math
from collections.abc import Iterator
from itertools import chain
from statistics import fmean, stdev

from linesim.studies.dispatch.choices import Candidate, Choices, RuleChoice, without
from linesim.studies.dispatch.trials import Budget, Trials

LEAST_GAIN = 0.002
"""A smaller share of the time is not worth a rule."""

_FEW_CHOICES = 24
"""So many can each be tried alone, and leave effort for combinations."""

_NOISE = 1.02
"""On a random line, a candidate may start so much slower than the default, and yet be better."""

_FINALISTS = 4
_STANDARD_ERRORS = 1.5
"""By how much the choice must beat the default on a random line."""


class RuleSearch:
    def __init__(self, trials: Trials, choices: Choices, budget: Budget, bound: float) -> None:
        """`bound` is a time that no rules can beat, or 0."""
        self._trials, self._choices, self._budget, self._bound = trials, choices, budget, bound
        self._seconds: dict[Candidate, float] = {(): trials.seconds(trials.default, trials.long)}
        self._best: Candidate = ()
        self._without_effect: set[RuleChoice] = set()

    def run(self, units: float) -> Candidate:
        """The best rules that can be found by simulating about so many units."""
        end = self._budget.units_left - units
        kept_back = units * (0.25 if self._trials.is_random else 0.2)
        for candidate in self._candidates():
            if self._is_at_bound() or self._budget.units_left < end + kept_back:
                break
            self._try(candidate)
        if self._trials.is_random:
            best = self._best_of_finalists(0.95 * (self._budget.units_left - end))
        else:
            best = self._simplified(self._best, end + kept_back / 2)
        return best

    def _is_at_bound(self) -> bool:
        return math.isclose(self._seconds[self._best], self._bound, rel_tol=LEAST_GAIN)

    def _candidates(self) -> Iterator[Candidate]:
        yield from self._choices.starts()
        # Many rules are equally good, and a search among them could miss one simple rule that is better.
        if len(self._choices.all) <= _FEW_CHOICES and not self._trials.is_random:
            simple = chain(self._choices.rankings(), self._choices.neighbours(()))
            yield from (each for each in simple if each not in self._seconds)
        untried: dict[Candidate, Iterator[Candidate]] = {}
        exhausted: set[Candidate] = set()
        while open_ones := [each for each in self._seconds if each not in exhausted]:
            origin = min(open_ones, key=self._seconds.__getitem__)
            neighbours = untried.setdefault(origin, self._neighbours(origin))
            if (candidate := next((each for each in neighbours if each not in self._seconds), None)) is None:
                exhausted.add(origin)
            else:
                yield candidate

    def _neighbours(self, origin: Candidate) -> Iterator[Candidate]:
        """A choice that has changed nothing so far seldom helps, so it comes last."""
        neighbours = self._choices.neighbours(origin)
        yield from sorted(neighbours, key=lambda each: bool(self._without_effect & (set(each) - set(origin))))

    def _try(self, candidate: Candidate) -> None:
        best = self._seconds[self._best]
        seconds = self._seconds[candidate] = self._measure(candidate, best)
        if math.isclose(seconds, best):
            self._without_effect |= set(candidate) - set(self._best)
        if seconds < best * (1 - LEAST_GAIN):
            self._best = candidate

    def _measure(self, candidate: Candidate, best: float) -> float:
        """Only a candidate that starts well gets a trial of full length."""
        trials = self._trials
        trial = trials.start(candidate)
        seconds = trials.seconds(trial, trials.short)
        if not trials.is_random:
            return trials.seconds(trial, trials.long) if seconds < best * (1 - LEAST_GAIN) else seconds
        usual = trials.seconds(trials.default, trials.short)
        if seconds == usual:
            return self._seconds[()]  # On the same random numbers, it has changed nothing.
        if seconds < _NOISE * usual:
            return trials.seconds(trial, trials.long)
        return max(seconds, _NOISE * self._seconds[()])  # A short trial must not make it the best.

    def _simplified(self, candidate: Candidate, end: float) -> Candidate:
        """Without the choices that gain nothing, so that the shop has few rules to follow."""
        trials, allowed = self._trials, self._seconds[candidate] * (1 + LEAST_GAIN / 2)
        for choice in candidate:
            simpler = without(candidate, choice)
            if self._budget.units_left > end and self._seconds.get(simpler, 0.0) <= allowed:
                trial = trials.start(simpler)
                if all(trials.seconds(trial, units) <= allowed for units in (trials.short, trials.long)):
                    candidate = simpler
        return candidate

    def _best_of_finalists(self, units: float) -> Candidate:
        """The search favours what suits its own random numbers, so the best few run again on others."""
        hopeful = [each for each, seconds in self._seconds.items() if seconds < self._seconds[()]]
        distinct = {self._seconds[each]: each for each in sorted(hopeful, key=len, reverse=True)}
        finalists = [distinct[seconds] for seconds in sorted(distinct)[:_FINALISTS]]
        if len(finalists) < 2:
            return finalists[0] if finalists else ()
        again = {each: fmean(self._trials.samples(each, 1, units / len(finalists))) for each in finalists}
        return min(finalists, key=lambda each: again[each] + self._seconds[each])


def beats_default(trials: Trials, candidate: Candidate, units: float) -> bool:
    """Whether it is clearly better in a longer run, on random numbers that had no part in choosing it."""
    default, chosen = (trials.samples(each, 2, units / 2) for each in ((), candidate))
    if not all(map(math.isfinite, default + chosen)):
        return False
    gains = [before - after for before, after in zip(default, chosen, strict=True)]
    noise = stdev(gains) / math.sqrt(len(gains)) if len(gains) > 1 else 0.0
    return fmean(gains) > max(_STANDARD_ERRORS * noise, LEAST_GAIN * fmean(default))
