"""Choosing which settings to try, with Optuna, where there are too many to list."""

import heapq
import math
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from typing import Any

import numpy as np

from linesim.studies.design.amounts import on_one_scale
from linesim.studies.design.axes import Axis
from linesim.studies.execution.runner import Settings

BATCH = 8
"""Settings are proposed so many at a time however many workers there are, so that all give one answer."""

_REPAIR_STEPS = 400
_IDLE_BATCHES = 10
_OPTUNA_SHARE = 0.6
"""Optuna finds the region. The rest of the trials go to the neighbours of the best, to find the point."""

Place = tuple[int, ...]
"""For each axis, the index of a value."""
Merit = tuple[float, float]
"""How far the constraints on results are broken, and the objective turned so that less is better."""


class Explorer:
    """`shortfall` is 0 for settings that are allowed; `judge` runs some, giving None for one that fails."""

    def __init__(
        self,
        axes: Sequence[Axis],
        shortfall: Callable[[Settings], float],
        judge: Callable[[list[Settings]], list[Merit | None]],
        seed: int,
    ) -> None:
        self._paths = [axis.path for axis in axes]
        self._ordered = [on_one_scale(axis.values) is not None for axis in axes]
        self._values = [_in_order(axis.values) for axis in axes]
        self._shortfall, self._judge = shortfall, judge
        self._random = np.random.default_rng(seed)
        self._merits: dict[Place, Merit] = {}

    def explore(self, trials: int) -> None:
        """Judge up to so many different settings."""
        with _quiet_optuna():
            self._survey(math.ceil(trials * _OPTUNA_SHARE))
        self._refine(trials)

    def _survey(self, trials: int) -> None:
        import optuna
        from optuna.distributions import CategoricalDistribution, IntDistribution

        kinds: dict[str, Any] = {
            path: IntDistribution(0, len(values) - 1)
            if ordered
            else CategoricalDistribution(range(len(values)))
            for path, values, ordered in zip(self._paths, self._values, self._ordered, strict=True)
        }
        seed = int(self._random.integers(2**32))
        study = optuna.create_study(sampler=optuna.samplers.TPESampler(seed=seed, n_startup_trials=2 * BATCH))
        idle = 0
        while len(self._merits) < trials and idle < _IDLE_BATCHES:
            asked = [study.ask(kinds) for _ in range(min(BATCH, trials - len(self._merits)))]
            places = [self._repaired(tuple(trial.params[path] for path in self._paths)) for trial in asked]
            idle = 0 if self._try([place for place in places if place is not None]) else idle + 1
            for trial, place in zip(asked, places, strict=True):
                # What ran may differ from what was asked for, so it is entered as a trial of its own.
                study.tell(trial, state=optuna.trial.TrialState.FAIL)
                if place is not None:
                    violation, value = (min(each, 1e300) for each in self._merits[place])
                    params, broken = dict(zip(self._paths, place, strict=True)), {"results": violation}
                    study.add_trial(
                        optuna.create_trial(
                            params=params, distributions=kinds, value=value, constraints=broken
                        )
                    )

    def _refine(self, trials: int) -> None:
        """Try the neighbours of the best, until the three best have no better one.

        Of equals the latest found goes first, which carries the search across a plateau.
        """
        visited: set[Place] = set()
        while len(self._merits) < trials:
            best = heapq.nsmallest(3, reversed(self._merits), key=self._merits.__getitem__)
            if (centre := next((place for place in best if place not in visited), None)) is None:
                return
            fresh = (each for each in dict.fromkeys(self._neighbours(centre)) if each not in self._merits)
            allowed = [place for place in fresh if not self._shortfall(self._settings(place))]
            if not self._try(allowed[: min(2 * BATCH, trials - len(self._merits))]):
                visited.add(centre)

    def _neighbours(self, place: Place) -> Iterator[Place]:
        """One step along one axis; then one step up and another down, which keeps a sum within its limit."""
        axes = range(len(place))
        for axis in axes:
            near = (
                (place[axis] + 1, place[axis] - 1) if self._ordered[axis] else range(len(self._values[axis]))
            )
            yield from (_moved(place, axis, index) for index in near if 0 <= index < len(self._values[axis]))
        for up in (axis for axis in axes if place[axis] + 1 < len(self._values[axis])):
            raised = _moved(place, up, place[up] + 1)
            yield from (_moved(raised, down, place[down] - 1) for down in axes if down != up and place[down])

    def _try(self, places: list[Place]) -> int:
        new = [place for place in dict.fromkeys(places) if place not in self._merits]
        for place, merit in zip(new, self._judge([self._settings(place) for place in new]), strict=True):
            self._merits[place] = merit or (math.inf, math.inf)
        return len(new)

    def _repaired(self, place: Place) -> Place | None:
        """An allowed place near this one, by random steps that never take it further from being allowed."""
        shortfall = self._shortfall(self._settings(place))
        for _ in range(_REPAIR_STEPS):
            if not shortfall:
                return place
            axis = int(self._random.integers(len(place)))
            count = len(self._values[axis])
            step = int(self._random.choice((-1, 1)) * self._random.integers(1, 2 + count // 10))
            other = _moved(place, axis, min(max(place[axis] + step, 0), count - 1))
            if (lower := self._shortfall(self._settings(other))) <= shortfall:
                place, shortfall = other, lower
        return None

    def _settings(self, place: Place) -> Settings:
        return {
            path: values[index] for path, values, index in zip(self._paths, self._values, place, strict=True)
        }


def _moved(place: Place, axis: int, index: int) -> Place:
    return (*place[:axis], index, *place[axis + 1 :])


def _in_order(values: Sequence[object]) -> Sequence[object]:
    scale = on_one_scale(values)
    return values if scale is None else [values[index] for index in np.argsort(scale[0], kind="stable")]


@contextmanager
def _quiet_optuna() -> Iterator[None]:
    from optuna import logging

    verbosity = logging.get_verbosity()
    logging.set_verbosity(logging.ERROR)
    try:
        yield
    finally:
        logging.set_verbosity(verbosity)
