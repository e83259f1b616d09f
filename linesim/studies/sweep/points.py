"""The outcome of a sweep."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from linesim.analysis.json_text import FORMAT, json_text
from linesim.analysis.results.cut_off import CutOff
from linesim.analysis.results.measures import KPIS
from linesim.analysis.results.result_keys import as_document
from linesim.analysis.results.steady_state import grows_with_a_queue
from linesim.analysis.statistics.estimates import Estimate
from linesim.scenario import Scenario
from linesim.studies.design.amounts import amount, on_one_scale
from linesim.studies.design.space import as_typed
from linesim.studies.execution.runner import Sample, Settings

if TYPE_CHECKING:
    import pandas as pd

TRADED_OFF = ("energy_per_unit_kwh", "cost_per_unit")
"""What a Pareto front sets against the throughput."""

_USUAL = ("throughput_per_h", "lead_time_s", "makespan_s", "on_time_share", *TRADED_OFF)


@dataclass(frozen=True)
class Point:
    settings: Settings
    case: str | None
    samples: list[Sample]
    """One for each replication; none if the point is infeasible."""
    reason: str | None = None
    """Why it is infeasible."""
    warnings: Sequence[str] = ()
    settled: bool = True
    cut_off: CutOff = field(default_factory=CutOff)

    @property
    def kpis(self) -> dict[str, Estimate] | None:
        return None if self.reason else {name: self.estimate(name) for name in KPIS}

    def estimate(self, name: str) -> Estimate:
        """A KPI by its name, or another result that the sweep recorded by its path."""
        found = self.cut_off.estimate(name, [sample.get(name) for sample in self.samples])
        return Estimate(found.mean) if grows_with_a_queue(name) and not self.settled else found

    def to_dict(self, paths: Sequence[str] = ()) -> dict[str, Any]:
        return {
            "case": self.case,
            "settings": dict(self.settings),
            "replications": len(self.samples),
            "reason": self.reason,
            "warnings": list(self.warnings),
            "kpis": (kpis := self.kpis) and as_document(kpis),
            "figures": {path: self.estimate(path).to_dict() for path in paths},
        }


@dataclass(frozen=True, repr=False)
class SweepResult:
    """The results of a line at each point of a sweep.

    Attributes
    ----------
    scenario : Scenario
        The scenario before any setting is varied.
    points : sequence of Point
        Each point has its `settings`, `kpis` and `warnings`. A point that cannot run has a `reason`,
        and its `kpis` is None.

    Examples
    --------
    >>> line = linesim.load("line.yaml", set={"run.duration": "1 h"})
    >>> sweep = linesim.sweep(line, {"equipment.heater.power": ["10 kW", "14 kW"]})
    >>> sweep.points[1].settings
    {'equipment.heater.power': '14 kW'}
    """

    scenario: Scenario
    points: Sequence[Point]
    varied: Sequence[str]
    """The paths given to `vary`; the cases may set others."""
    is_grid: bool
    asked: Sequence[str] = ()
    """The results to show, if not the usual ones."""
    constraints: Sequence[str] = ()
    notes: Sequence[str] = ()
    reused: int = field(default=0, compare=False)
    """Replications that were found saved, and not made again."""

    def __repr__(self) -> str:
        return f"<Sweep of {self.scenario.name!r}, {len(self.points)} points>"

    @cached_property
    def shown(self) -> list[str]:
        usual = [name for name in _USUAL if np.nan_to_num(self.means(name)).any()]
        return list(self.asked) or usual or list(_USUAL[:1])

    @cached_property
    def paths(self) -> list[str]:
        """Every setting that any point changes."""
        return list(dict.fromkeys(path for point in self.points for path in point.settings))

    @cached_property
    def warnings(self) -> list[str]:
        """What you should know before you rely on the sweep.

        Returns
        -------
        list of str
            The warnings that all points share, the number of points that cannot run, and the first warning
            that only some points have. Each point also has its own `warnings`.

        Examples
        --------
        >>> line = linesim.load("line.yaml", set={"run.duration": "1 h"})
        >>> sweep = linesim.sweep(line, {"equipment.heater.power": ["10 kW", "14 kW"]})
        >>> all(isinstance(text, str) for text in sweep.warnings)
        True
        """
        infeasible = with_warnings = 0
        common: Sequence[str] | None = None
        for point in self.points:
            infeasible += point.reason is not None
            if point.reason is None:
                common = [text for text in point.warnings if common is None or text in common]
        notes = list(common or ())
        first = ""
        for number, point in enumerate(self.points):
            if own := [text for text in point.warnings if text not in notes]:
                with_warnings, first = with_warnings + 1, first or f"Point {number}: {own[0]}"
        if infeasible:
            notes.append(f"{infeasible} of the {len(self.points)} points cannot run.")
        if with_warnings:
            notes.append(
                first + (f" Other points with a warning: {with_warnings - 1}." if with_warnings > 1 else "")
            )
        return [*self.notes, *notes]

    def means(self, name: str) -> NDArray[np.float64]:
        """The mean of one of the shown results at each point; NaN where there is none."""
        return self._means[name]

    def pareto(self, name: str) -> list[int]:
        """The points that no other beats in both throughput and this result, from its least value up."""
        output, price = self.means("throughput_per_h"), self.means(name)
        front: list[int] = []
        for index in np.lexsort((-output, price)) if np.nan_to_num(price).any() else ():
            if np.isfinite(price[index]) and output[index] > (output[front[-1]] if front else 0):
                front.append(int(index))
        return front

    def rows(self) -> Iterator[list[object]]:
        """The header, then a row for each point and replication. An infeasible point has one row."""
        named = self.points[0].case is not None
        results = [*KPIS, *self._paths_asked]
        plain = [f"{path} ({unit})" for path, unit in self._units.items()]
        yield ["point", *["case"] * named, *self.paths, *plain, "replication", *results, "reason", "warnings"]
        for number, point in enumerate(self.points):
            typed = [_cell(point.settings[path]) if path in point.settings else None for path in self.paths]
            numbers = [_number(point.settings.get(path), unit) for path, unit in self._units.items()]
            start = [number, *[point.case] * named, *typed, *numbers]
            for replication, sample in enumerate(point.samples):
                yield [*start, replication, *map(sample.get, results), None, " ".join(point.warnings) or None]
            if point.reason:
                yield [*start, None, *[None] * len(results), point.reason, None]

    def table(self) -> "pd.DataFrame":
        """Give the sweep as a pandas table, with the same contents as its CSV file.

        Returns
        -------
        pandas.DataFrame
            A row for each point and replication. A point that cannot run has one row.

        Examples
        --------
        >>> line = linesim.load("line.yaml", set={"run.duration": "1 h"})
        >>> sweep = linesim.sweep(line, {"equipment.heater.power": ["10 kW", "14 kW"]})
        >>> sweep.table()["point"].tolist()
        [0, 0, 0, 1, 1, 1]
        """
        import pandas as pd

        header, *rows = self.rows()
        kinds = {"replication": "Int64", **dict.fromkeys([*KPIS, *self._paths_asked], "float64")}
        return pd.DataFrame(rows, columns=pd.Index(header)).astype(kinds)

    def to_dict(self) -> dict[str, Any]:
        """Give the document that `linesim sweep --json` prints.

        Returns
        -------
        dict
            The document, made of plain Python values.

        Examples
        --------
        >>> line = linesim.load("line.yaml", set={"run.duration": "1 h"})
        >>> sweep = linesim.sweep(line, {"equipment.heater.power": ["10 kW", "14 kW"]})
        >>> len(sweep.to_dict()["points"])
        2
        """
        return {**self._heading(), "points": [point.to_dict(self._paths_asked) for point in self.points]}

    def json_pieces(self, end: str = "\n}\n") -> Iterator[str]:
        """The text of `to_dict`, a point at a time. `end` follows its last key."""
        yield json_text(self._heading(), ascii_only=True).removesuffix("\n}") + ',\n  "points": ['
        for index, point in enumerate(self.points):
            text = json_text(point.to_dict(self._paths_asked), ascii_only=True, indent=None)
            yield f"{',' if index else ''}\n    {text}"
        yield "\n  ]" + end

    def _heading(self) -> dict[str, Any]:
        return {
            "format": FORMAT,
            "scenario": self.scenario.name,
            "seed": self.scenario.run.seed,
            "warnings": self.warnings,
            "pareto": {name: self.pareto(name) for name in TRADED_OFF},
        }

    @property
    def _paths_asked(self) -> list[str]:
        return [name for name in self.asked if name not in KPIS]

    @cached_property
    def _means(self) -> dict[str, NDArray[np.float64]]:
        names = list(dict.fromkeys([*_USUAL, *self.asked]))
        table = np.empty((len(names), len(self.points)))
        for index, point in enumerate(self.points):
            table[:, index] = np.array([point.estimate(name).mean for name in names], dtype=float)
        return dict(zip(names, table, strict=True))

    @cached_property
    def _units(self) -> dict[str, str]:
        """A setting with a unit gets a second column of bare numbers, in its first unit."""
        units: dict[str, str] = {}
        for point in self.points:
            for path, value in point.settings.items():
                if path not in units and (found := amount(value)) and found.unit:
                    units[path] = found.unit
        return units


def _cell(value: object) -> object:
    return value if isinstance(value, int | float) and not isinstance(value, bool) else as_typed(value)


def _number(value: object, unit: str) -> float | None:
    scale = on_one_scale([f"0 {unit}", value])
    return None if scale is None else float(f"{scale[0][1]:.12g}")
