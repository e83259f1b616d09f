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
"""The batch size does not depend on the number of workers, so that the answer does not either."""

_REPAIR_STEPS = 400
_IDLE_BATCHES = 10
_OPTUNA_SHARE = 0.6
"""Optuna finds the region. The rest of the trials go to the neighbours of the best, to find the point."""

Position = tuple[int, ...]
"""For each axis, the index of a value."""
Loss = tuple[float, float]
"""The violation of the constraints on results, and the objective with the sign that makes lower better."""


class Explorer:
    """Proposes settings and has them evaluated.

    `shortfall` is 0 for settings that are allowed. `evaluate` runs a batch, and gives None for one that
    fails.
    """

    def __init__(
        self,
        axes: Sequence[Axis],
        shortfall: Callable[[Settings], float],
        evaluate: Callable[[list[Settings]], list[Loss | None]],
        seed: int,
    ) -> None:
        self._paths = [axis.path for axis in axes]
        self._ordered = [on_one_scale(axis.values) is not None for axis in axes]
        self._values = [_in_order(axis.values) for axis in axes]
        self._shortfall, self._evaluate = shortfall, evaluate
        self._random = np.random.default_rng(seed)
        self._losses: dict[Position, Loss] = {}

    def explore(self, trials: int) -> None:
        """Evaluate at most `trials` different settings."""
        with _quiet_optuna():
            self._search_with_optuna(math.ceil(trials * _OPTUNA_SHARE))
        self._refine(trials)

    def _search_with_optuna(self, trials: int) -> None:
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
        while len(self._losses) < trials and idle < _IDLE_BATCHES:
            asked = [study.ask(kinds) for _ in range(min(BATCH, trials - len(self._losses)))]
            positions = [self._repaired(tuple(trial.params[path] for path in self._paths)) for trial in asked]
            idle = 0 if self._try([position for position in positions if position is not None]) else idle + 1
            for trial, position in zip(asked, positions, strict=True):
                # What ran may differ from what was asked for, so it is entered as a trial of its own.
                study.tell(trial, state=optuna.trial.TrialState.FAIL)
                if position is not None:
                    violation, value = (min(each, 1e300) for each in self._losses[position])
                    params, broken = dict(zip(self._paths, position, strict=True)), {"results": violation}
                    study.add_trial(
                        optuna.create_trial(
                            params=params, distributions=kinds, value=value, constraints=broken
                        )
                    )

    def _refine(self, trials: int) -> None:
        """Try the neighbours of the best, until the three best have no better one.

        Of equals the latest found goes first, which carries the search across a plateau.
        """
        visited: set[Position] = set()
        while len(self._losses) < trials:
            best = heapq.nsmallest(3, reversed(self._losses), key=self._losses.__getitem__)
            if (centre := next((position for position in best if position not in visited), None)) is None:
                return
            fresh = (each for each in dict.fromkeys(self._neighbours(centre)) if each not in self._losses)
            allowed = [position for position in fresh if not self._shortfall(self._settings(position))]
            if not self._try(allowed[: min(2 * BATCH, trials - len(self._losses))]):
                visited.add(centre)

    def _neighbours(self, position: Position) -> Iterator[Position]:
        """One step along one axis; then one step up and another down, which keeps a sum within its limit."""
        axes = range(len(position))
        for axis in axes:
            near = (
                (position[axis] + 1, position[axis] - 1)
                if self._ordered[axis]
                else range(len(self._values[axis]))
            )
            yield from (
                _moved(position, axis, index) for index in near if 0 <= index < len(self._values[axis])
            )
        for up in (axis for axis in axes if position[axis] + 1 < len(self._values[axis])):
            raised = _moved(position, up, position[up] + 1)
            yield from (
                _moved(raised, down, position[down] - 1) for down in axes if down != up and position[down]
            )

    def _try(self, positions: list[Position]) -> int:
        new = [position for position in dict.fromkeys(positions) if position not in self._losses]
        for position, loss in zip(
            new, self._evaluate([self._settings(position) for position in new]), strict=True
        ):
            self._losses[position] = loss or (math.inf, math.inf)
        return len(new)

    def _repaired(self, position: Position) -> Position | None:
        """An allowed position near this one, found by random steps that never increase the shortfall."""
        shortfall = self._shortfall(self._settings(position))
        for _ in range(_REPAIR_STEPS):
            if not shortfall:
                return position
            axis = int(self._random.integers(len(position)))
            count = len(self._values[axis])
            step = int(self._random.choice((-1, 1)) * self._random.integers(1, 2 + count // 10))
            other = _moved(position, axis, min(max(position[axis] + step, 0), count - 1))
            if (lower := self._shortfall(self._settings(other))) <= shortfall:
                position, shortfall = other, lower
        return None

    def _settings(self, position: Position) -> Settings:
        return {
            path: values[index]
            for path, values, index in zip(self._paths, self._values, position, strict=True)
        }


def _moved(position: Position, axis: int, index: int) -> Position:
    return (*position[:axis], index, *position[axis + 1 :])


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
