"""What differs between the points of a sweep, in the form that its charts need."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from linesim.analysis.results.measures import Label
from linesim.report.base.plotly_chart import axis, name_axis
from linesim.report.base.study_labels import short_path, short_value, titled
from linesim.studies.design.amounts import on_one_scale
from linesim.studies.design.space import as_typed
from linesim.studies.sweep.points import SweepResult


@dataclass(frozen=True, eq=False)
class Factor:
    """Something that differs between the points: a setting, or the case."""

    name: str
    levels: Sequence[float] | Sequence[str]
    unit: str
    codes: NDArray[np.int32]
    """For each point, the index of its level."""

    @property
    def is_numeric(self) -> bool:
        return not isinstance(self.levels[0], str)

    def text(self, code: int) -> str:
        level = self.levels[code]
        return level if isinstance(level, str) else f"{level:g} {self.unit}".strip()

    def axis(self) -> dict[str, Any]:
        title = titled(Label(self.name, self.unit))
        if not self.is_numeric:
            return name_axis(map(str, self.levels), **axis(title))
        return axis(title, zeroline=False, **({"tickvals": self.levels} if len(self.levels) <= 12 else {}))


def factors_of(sweep: SweepResult) -> list[Factor]:
    """The factors that have more than one level."""
    factors = [
        _factor(short_path(path), (point.settings[path] for point in sweep.points)) for path in sweep.varied
    ]
    if sweep.points[0].case is not None:
        names: dict[str, int] = {}
        codes = [names.setdefault(point.case or "", len(names)) for point in sweep.points]
        factors.insert(0, Factor("Case", list(names), "", np.array(codes, dtype=np.int32)))
    return [factor for factor in factors if len(factor.levels) > 1]


def _factor(name: str, values: Iterable[object]) -> Factor:
    texts: dict[str, int] = {}
    codes = np.array([texts.setdefault(as_typed(value), len(texts)) for value in values], dtype=np.int32)
    if (found := on_one_scale(list(texts))) is None:
        labels = list(map(short_value, texts))
        distinct = (
            labels if len(set(labels)) == len(labels) else [f"{n}: {t}" for n, t in enumerate(labels, 1)]
        )
        return Factor(name, distinct, "", codes)
    levels, rank = np.unique(found[0], return_inverse=True)
    return Factor(name, levels.tolist(), found[1], rank.astype(np.int32)[codes])
