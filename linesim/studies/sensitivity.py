"""The sizes, the gauge and the pool at which the verdict changes. These take more simulation.

A trial repeats only the first replications, on the same random numbers. What the gain changes by in those is
added to the gain of the full study.
"""

import math
from collections.abc import Callable, Collection, Iterator, Mapping
from dataclasses import replace
from functools import partial
from typing import NamedTuple

import numpy as np

from linesim.analysis.economics.costs import good_units
from linesim.analysis.results.result import RunResult
from linesim.analysis.strategies.economics import EconomicsCalculator
from linesim.analysis.strategies.evaluation import Sensitivity, StrategyEvaluation
from linesim.analysis.strategies.sensitivity import BreakEven, Gains, break_even, gain_of
from linesim.formatting import number, percent
from linesim.joining.selection.sizes import processes
from linesim.scenario import Scenario

Changes = dict[str, object]
Simulate = Callable[[Scenario, Mapping[str, object]], RunResult | None]

FURTHEST_DRIFT = 1.5
"""In standard deviations of the size: the drift that a process is usually allowed in the long run."""

_ENOUGH_UNITS = 300
_TRIALS = 4


class _Direction(NamedTuple):
    """One way in which an input can change. Values are in the unit of the input's key."""

    far: float
    settings: Callable[[Scenario, float], Changes]
    """For an option's scenario; none if the input does not affect it."""
    condition: Callable[[float], str]
    scale: float
    """The change that counts as 100 %."""


class _Input(NamedTuple):
    key: str
    label: str
    now: float
    directions: list[_Direction]


def size_sensitivities(
    verdict: StrategyEvaluation, simulate: Simulate, *, quick: bool
) -> Iterator[Sensitivity]:
    """`quick` tries only the drift."""
    trials = _SizeTrials(verdict, simulate)
    others = () if quick else (_spread, _gauge_error, _pool)
    for each in (make(verdict) for make in (_drift, *others)):
        if each.directions:
            yield _nearest(verdict, trials, each)


def _nearest(verdict: StrategyEvaluation, trials: "_SizeTrials", varied: _Input) -> Sensitivity:
    best = Sensitivity(varied.key, varied.label, varied.now)
    for direction in varied.directions:
        # Once one direction turns the verdict, the others need to be searched only nearly as far.
        way = direction.far - varied.now
        reach = min(abs(way), math.inf if best.value is None else 0.9 * abs(best.value - varied.now))
        found: BreakEven | None = break_even(
            verdict,
            partial(trials.gains, direction),
            varied.now,
            varied.now + math.copysign(reach, way),
            _TRIALS,
        )
        if found:
            value = round(found.value) if varied.key == "pool" else found.value
            change = (value - varied.now) / direction.scale
            best = replace(
                best, value=value, winner=found.winner, change=change, condition=direction.condition(value)
            )
    return best


class _SizeTrials:
    def __init__(self, verdict: StrategyEvaluation, simulate: Simulate) -> None:
        self._verdict, self._simulate = verdict, simulate
        results = verdict.results
        fewest = min(len(result.records) for result in results.values())
        self._count = min(math.ceil(_ENOUGH_UNITS / good_units(results[verdict.baseline].records[0])), fewest)
        self._before = {
            name: replace(each, records=each.records[: self._count]) for name, each in results.items()
        }
        calculator = EconomicsCalculator(self._before[verdict.baseline])
        self._offsets = {
            name: gain_of(verdict, name) - calculator.mean_gain(each) for name, each in self._before.items()
        }

    def gains(self, direction: _Direction, value: float, names: Collection[str]) -> Gains:
        after = {
            name: self._run(name, direction, value)
            for name in dict.fromkeys((self._verdict.baseline, *names))
        }
        calculator = EconomicsCalculator(
            after[self._verdict.baseline] or self._before[self._verdict.baseline]
        )
        return {
            name: self._offsets[name] + calculator.mean_gain(result)
            for name in names
            if (result := after[name]) is not None
        }

    def _run(self, name: str, direction: _Direction, value: float) -> RunResult | None:
        scenario = self._before[name].scenario
        if not (changes := direction.settings(scenario, value)):
            return self._before[name]
        fixed = {f"run.{key}": None for key in scenario.run.given("precision", "max_replications")}
        return self._simulate(scenario, {**changes, **fixed, "run.replications": self._count})


def _deviations(verdict: StrategyEvaluation, joint: str) -> dict[str, float]:
    """In µm, by side, under the best strategy. A size that never varies gets a sixth of its tolerance."""
    found = processes(verdict.results[verdict.best].scenario, joint)
    return {
        each.side: 1e6 * (float(np.std(each.representative_sizes())) or each.tolerance / 6) for each in found
    }


def _drift(verdict: StrategyEvaluation) -> _Input:
    def direction(joint: str, side: str, sign: int, deviation: float) -> _Direction:
        def settings(scenario: Scenario, value: float) -> Changes:
            drift = 1e6 * getattr(scenario.joints[joint].sizes, f"{side}_drift") + sign * value
            return {f"joints.{joint}.sizes.{side}_drift": f"{drift:.4f} um"}

        size = (
            f"the mean {'bore' if side == 'outer' else 'seat'} of "
            f'"{getattr(verdict.scenario.joints[joint], side)}"'
        )
        way = "larger" if sign > 0 else "smaller"
        return _Direction(
            FURTHEST_DRIFT * deviation,
            settings,
            lambda value: f"{size} comes out {number(value, 2)} µm {way}",
            deviation,
        )

    sizes = (
        (joint, side, each) for joint in verdict.joints for side, each in _deviations(verdict, joint).items()
    )
    directions = [
        direction(joint, side, sign, each) for joint, side, each in sizes for sign in (1, -1) if each
    ]
    return _Input("off_centre_um", "Drift of a mean size", 0.0, directions[::-1])


def _spread(verdict: StrategyEvaluation) -> _Input:
    def settings(scenario: Scenario, factor: float) -> Changes:
        return {
            f"joints.{name}.sizes.spread": min(factor * scenario.joints[name].sizes.spread, 20)
            for name in verdict.joints
        }

    def condition(factor: float) -> str:
        return f"the sizes scatter {percent(abs(factor - 1))} {'more' if factor > 1 else 'less'}"

    return _Input(
        "spread_factor",
        "Spread of the sizes",
        1.0,
        [_Direction(far, settings, condition, 1.0) for far in (2.0, 0.5)],
    )


def _gauge_error(verdict: StrategyEvaluation) -> _Input:
    def settings(scenario: Scenario, value: float) -> Changes:
        joints = ((name, scenario.joints[name]) for name in verdict.joints)
        return {
            f"joints.{name}.gauge_error": f"{max(1e6 * joint.gauge_error + value - now, 0):.4f} um"
            for name, joint in joints
            if joint.needs("measure")
        }

    def condition(value: float) -> str:
        return f"the gauge error is {number(value, 2)} µm and not {number(now, 2)} µm"

    now = 1e6 * max(
        verdict.results[verdict.best].scenario.joints[name].gauge_error for name in verdict.joints
    )
    deviation = max(each for name in verdict.joints for each in _deviations(verdict, name).values())
    ends = [now + 2 * deviation, *([0.0] if now else [])] if deviation else []
    return _Input(
        "gauge_error_um",
        "Gauge error",
        now,
        [_Direction(far, settings, condition, now or deviation) for far in ends],
    )


def _pool(verdict: StrategyEvaluation) -> _Input:
    def pools(scenario: Scenario) -> dict[str, int]:
        joints = ((name, scenario.joints[name]) for name in verdict.joints)
        return {name: joint.pool for name, joint in joints if joint.strategy == "selective"}

    def settings(scenario: Scenario, value: float) -> Changes:
        return {
            f"joints.{name}.pool": min(max(round(pool * value / now), 1), 10_000)
            for name, pool in pools(scenario).items()
        }

    def condition(value: float) -> str:
        return f"the pool holds {value:g} parts and not {now}"

    chosen = pools(verdict.results[verdict.best].scenario)
    now = max(
        (
            chosen or (pools(verdict.results["selective"].scenario) if "selective" in verdict.results else {})
        ).values(),
        default=0,
    )
    far = 2 if chosen else min(5 * now, 10_000)
    return _Input(
        "pool",
        "Size of the pool",
        now,
        [_Direction(far, settings, condition, now)] if now and far != now else [],
    )
