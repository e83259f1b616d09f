"""The Python interface: the studies, with outcomes that can show their own reports.

It lies above the layers, since it joins the studies to the reports. Nothing here prints. A report's
module is imported only when its page is asked for, which most scripts never do.
"""

import os
from collections.abc import Mapping, Sequence
from dataclasses import fields, replace
from pathlib import Path
from typing import TYPE_CHECKING, Any, Self

from linesim.analysis.results import result
from linesim.analysis.strategies import verdict
from linesim.analysis.strategies.options import StrategyOption
from linesim.files import write_atomically
from linesim.scenario import Scenario, from_mapping
from linesim.scenario import load as load_file
from linesim.scenario.model.settings import Settings
from linesim.studies.advice import advise
from linesim.studies.compare import comparison
from linesim.studies.compare.run import by_name, compare_layouts
from linesim.studies.design.cases import Cases
from linesim.studies.design.study import Study, open_study
from linesim.studies.execution.replications import Progress, run_replications
from linesim.studies.execution.workers import Workers
from linesim.studies.optimize import optimum
from linesim.studies.optimize.run import run_optimization
from linesim.studies.strategies import study_strategies
from linesim.studies.sweep import points
from linesim.studies.sweep.run import run_sweep

if TYPE_CHECKING:
    from linesim.report.base.page import Page

__all__ = ["Result", "Scenario", "compare", "load", "optimize", "simulate", "strategies", "sweep"]

AnyPath = str | os.PathLike[str]
Source = Scenario | AnyPath | Mapping[str, Any]


class _Reported:
    """What every outcome can do besides giving its figures."""

    def figures(self) -> dict[str, Any]:
        """The report's pictures by title: Plotly figures, and drawings that have `.svg` and `.save(path)`."""
        return self._page().figures()

    def save_report(self, path: AnyPath) -> None:
        """Write the report as one HTML file."""
        write_atomically(Path(path), self._page().html())

    def _repr_html_(self) -> str:
        return self._page()._repr_html_()

    def _page(self) -> "Page":
        raise NotImplementedError

    @classmethod
    def _of(cls, outcome: Any) -> Self:
        return cls(**{field.name: _reporting(getattr(outcome, field.name)) for field in fields(outcome)})


class Result(result.RunResult, _Reported):
    """The figures of a line, under the same names as in the result document."""

    def _page(self) -> "Page":
        from linesim.report.run.page import run_page

        return run_page(self)


class Verdict(verdict.VerdictResult, _Reported):
    def _page(self) -> "Page":
        from linesim.report.strategies.page import strategies_page

        return strategies_page(self)


class Comparison(comparison.ComparisonResult, _Reported):
    def _page(self) -> "Page":
        from linesim.report.compare.page import compare_page

        return compare_page(self)


class Sweep(points.SweepResult, _Reported):
    def _page(self) -> "Page":
        from linesim.report.sweep.page import sweep_page

        return sweep_page(self)


class Optimum(optimum.OptimumResult, _Reported):
    def _page(self) -> "Page":
        from linesim.report.optimize.page import optimize_page

        return optimize_page(self)


def _reporting(value: Any) -> Any:
    """A field of an outcome, in which every result has become one that can show its report."""
    match value:
        case result.RunResult():
            return Result._of(value)
        case comparison.Layout() | StrategyOption():
            return replace(value, result=_reporting(value.result))
        case list():
            return [_reporting(item) for item in value]
        case dict():
            return {name: _reporting(item) for name, item in value.items()}
    return value


def load(source: Source, set: Settings | None = None) -> Scenario:
    """A validated scenario, from its file or from a dict of what the file would hold.

    `set` changes values, as in {"equipment.heater.power": "20 kW"}. Raises InputError with every problem.
    """
    if not isinstance(source, Scenario | Mapping):
        return load_file(source, set)
    scenario = source if isinstance(source, Scenario) else from_mapping(source)
    return scenario.with_settings(set) if set else scenario


def simulate(
    scenario: Source,
    *,
    advice: bool = False,
    jobs: int | None = None,
    cluster: str | None = None,
    progress: Progress | None = None,
) -> Result:
    """As `linesim run`. `progress` is called with the runs done and the runs expected."""
    line = load(scenario)
    with Workers(jobs, cluster) as workers:
        outcome = run_replications(line, workers, progress=progress, trace=True)
        return Result._of(replace(outcome, advice=advise(outcome, workers)) if advice else outcome)


def strategies(
    scenario: Source,
    *,
    joints: str | Sequence[str] = (),
    quick: bool = False,
    jobs: int | None = None,
    cluster: str | None = None,
    progress: Progress | None = None,
) -> Verdict:
    """As `linesim strategies`: which assembly strategy pays, for these joints or for all."""
    line, names = load(scenario), [joints] if isinstance(joints, str) else joints
    with Workers(jobs, cluster) as workers:
        return Verdict._of(study_strategies(line, workers, joints=names, quick=quick, progress=progress))


def compare(
    *scenarios: Source, jobs: int | None = None, cluster: str | None = None, progress: Progress | None = None
) -> Comparison:
    """As `linesim compare`: two or more layouts on the same random numbers."""
    files = [Path(each).stem for each in scenarios if isinstance(each, str | os.PathLike)]
    layouts = by_name([load(each) for each in scenarios], files)
    with Workers(jobs, cluster) as workers:
        return Comparison._of(compare_layouts(layouts, workers, progress=progress))


def sweep(
    scenario: Source,
    vary: Mapping[str, object] | None = None,
    *,
    cases: Cases | None = None,
    samples: int | None = None,
    subject_to: str | Sequence[str] = (),
    kpis: str | Sequence[str] = (),
    out: AnyPath | None = None,
    jobs: int | None = None,
    cluster: str | None = None,
    progress: Progress | None = None,
) -> Sweep:
    """As `linesim sweep`. Runs are saved in the folder `out`, if one is given, and reused from it."""
    study = _study(scenario, vary=vary, cases=cases, samples=samples, subject_to=subject_to, kpis=kpis)
    with Workers(jobs, cluster) as workers:
        return Sweep._of(run_sweep(study, workers, folder=Path(out) if out else None, progress=progress))


def optimize(
    scenario: Source,
    vary: Mapping[str, object] | None = None,
    *,
    maximize: str | None = None,
    minimize: str | None = None,
    subject_to: str | Sequence[str] = (),
    program: str | None = None,
    cases: Cases | None = None,
    trials: int | None = None,
    out: AnyPath | None = None,
    jobs: int | None = None,
    cluster: str | None = None,
    progress: Progress | None = None,
) -> Optimum:
    """As `linesim optimize`. Runs are saved in the folder `out`, if one is given, and reused from it."""
    goal = {"maximize": maximize, "minimize": minimize, "subject_to": subject_to}
    study = _study(scenario, vary=vary, program=program, cases=cases, trials=trials, **goal)
    with Workers(jobs, cluster) as workers:
        folder = Path(out) if out else None
        return Optimum._of(run_optimization(study, workers, folder=folder, progress=progress))


def _study(source: Source, **given: Any) -> Study:
    """A file may be a study file, so it is not loaded as a scenario here."""
    return open_study(from_mapping(source) if isinstance(source, Mapping) else source, **given)
