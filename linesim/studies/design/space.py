"""The points of a study that meet its constraints: a grid, a Latin hypercube or a table of cases."""

import json
import math
from collections.abc import Callable, Iterator, Mapping
from dataclasses import replace
from itertools import product
from typing import NamedTuple, TypeVar

import numpy as np

from linesim.errors import InputError
from linesim.scenario.field_errors import BadValueError, KeyPath, shown
from linesim.studies.design.amounts import amount, on_one_scale
from linesim.studies.design.axes import Axis, read_axis
from linesim.studies.design.cases import Case, read_cases
from linesim.studies.design.formulas import Formula, Variable, read_constraint, read_objective
from linesim.studies.design.goal import Rules, numbers_of, result_names, written_settings
from linesim.studies.design.study import Study
from linesim.studies.execution.runner import Settings, Variant

T = TypeVar("T")


class Choice(NamedTuple):
    """One point, before it has run."""

    case: Case
    settings: Settings


class Space:
    def __init__(self, study: Study) -> None:
        self.study = study
        self.axes = [self._read(("vary", path), read_axis, path, text) for path, text in study.vary.items()]
        self.cases, self.warnings = [Case()], list[str]()
        if study.cases is not None:
            self.cases, self.warnings = self._read(("cases",), read_cases, study.cases, study.scenario)
        self.case_paths = list(dict.fromkeys(path for case in self.cases for path in case.settings))
        if twice := [axis.path for axis in self.axes if axis.path in self.case_paths]:
            raise study.input_error(("vary", twice[0]), "the cases set this too.", "Keep one of the two.")
        written = dict(written_settings(study.scenario.source.data))
        self._names = self._variables(written)
        constraints = [
            self._read(("subject_to", index), read_constraint, text, self._names)
            for index, text in enumerate(study.subject_to)
        ]
        self.rules = Rules(constraints, numbers_of(written))

    @property
    def size(self) -> int:
        """The number of points, before the constraints."""
        return len(self.cases) * (self.study.samples or math.prod(len(axis.values) for axis in self.axes))

    def __iter__(self) -> Iterator[Choice]:
        for case in self.cases:
            rows = self.hypercube(self.study.samples) if self.study.samples else self._grid()
            for settings in rows:
                if not self.rules.shortfall(settings := {**case.settings, **settings}):
                    yield Choice(case, settings)

    def hypercube(self, count: int) -> Iterator[Settings]:
        """Each setting's range is cut into `count` equal intervals, and each interval is sampled once."""
        random = np.random.default_rng(self.study.scenario.run.seed)
        # Avoid the ends of an interval, so that a rounded value stays inside it.
        shares = [(random.permutation(count) + random.uniform(0.1, 0.9, count)) / count for _ in self.axes]
        for row in zip(*shares, strict=True):
            yield {
                axis.path: _at(axis, float(share), count) for axis, share in zip(self.axes, row, strict=True)
            }

    def objective(self, key: str, text: str) -> Formula:
        return self._read((key,), read_objective, text, self._names)

    def variant(self, choice: Choice) -> Variant:
        """Raises InputError, naming the point, if its settings make no valid scenario."""
        try:
            return Variant(choice.settings, self.study.scenario.with_settings(choice.settings))
        except InputError as error:
            problems = []
            for problem in error.problems:
                if choice.case.line and not any(problem.key.startswith(axis.path) for axis in self.axes):
                    place = replace(problem, file=choice.case.file, line=choice.case.line)
                elif problem.key in self.study.vary:
                    place = self.study.problem(("vary", problem.key), problem.cause, problem.hint)
                else:
                    place = problem
                problems.append(
                    replace(place, hint=f"{problem.hint} (At {described(choice.settings)}.)".strip())
                )
            raise InputError(problems) from error

    def _grid(self) -> Iterator[Settings]:
        paths = [axis.path for axis in self.axes]
        return (dict(zip(paths, row, strict=True)) for row in product(*(axis.values for axis in self.axes)))

    def _variables(self, written: Settings) -> dict[str, Variable]:
        fixed = {path: Variable(path, found.unit) for path, x in written.items() if (found := amount(x))}
        names = fixed | result_names(self.study.scenario)
        varied = {axis.path: axis.values for axis in self.axes}
        for path in self.case_paths:
            varied[path] = tuple(case.settings.get(path, written.get(path)) for case in self.cases)
        for path, values in varied.items():
            names.pop(path, None)
            if scale := on_one_scale(values):
                names[path] = Variable(path, scale[1])
        return names

    def _read(self, key: KeyPath, reader: Callable[..., T], *arguments: object) -> T:
        try:
            return reader(*arguments)
        except BadValueError as error:
            cause = error.cause if key[0] in ("vary", "cases") else f"in {shown(arguments[0])}, {error.cause}"
            raise self.study.input_error(key, cause, error.hint) from None


def _at(axis: Axis, share: float, count: int) -> object:
    return axis.span.at(share, 0.1 / count) if axis.span else axis.values[int(share * len(axis.values))]


def as_typed(value: object) -> str:
    """A value as `--set` would take it."""
    return value if isinstance(value, str) else json.dumps(value, ensure_ascii=False, default=str)


def described(settings: Mapping[str, object]) -> str:
    return (
        ", ".join(f"{path} = {as_typed(value)}" for path, value in settings.items())
        or "the scenario as it is"
    )
