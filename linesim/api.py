"""The Python interface: functions that run the studies, and results that can write their own reports.

This module lies above the layers, because it joins the studies to the reports. Nothing here prints.
The module of a report is imported only when its page is needed, because most scripts never need it.
"""

import os
from collections.abc import Mapping, Sequence
from dataclasses import fields, replace
from pathlib import Path
from typing import TYPE_CHECKING, Any, Self

from linesim.analysis.results import result
from linesim.analysis.statistics.estimates import Estimate
from linesim.analysis.strategies import verdict
from linesim.analysis.strategies.options import StrategyOption
from linesim.files import write_atomically
from linesim.scenario import Scenario, from_mapping
from linesim.scenario import load as load_file
from linesim.scenario.model.settings import Settings
from linesim.studies.advice.run import with_advice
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

__all__ = [
    "Comparison",
    "Estimate",
    "Optimum",
    "Result",
    "Scenario",
    "Sweep",
    "Verdict",
    "compare",
    "load",
    "optimize",
    "simulate",
    "strategies",
    "sweep",
]

AnyPath = str | os.PathLike[str]
Source = Scenario | AnyPath | Mapping[str, Any]


class _ReportMethods:
    """The methods that give every result its report."""

    def figures(self) -> dict[str, Any]:
        """Return the charts and drawings of the report.

        Returns
        -------
        dict
            Each picture by its title. A chart is a Plotly figure. A drawing has `.svg` and `.save(path)`.

        Examples
        --------
        >>> line = linesim.load("line.yaml", {"run.duration": "1 h"})
        >>> pictures = linesim.simulate(line).figures()
        >>> pictures["Gantt chart"].write_html("gantt.html")
        >>> pictures["Mean shares"].save("ring.svg")
        """
        return self._figures_by_title()

    def _figures_by_title(self) -> dict[str, Any]:
        return self._page().figures()

    def save_report(self, path: AnyPath) -> None:
        """Write the report as one HTML file, which opens without a network.

        A notebook shows the same report when the result is the last value of a cell.

        Parameters
        ----------
        path : path
            The file to write. An existing file is replaced.

        Examples
        --------
        >>> line = linesim.load("line.yaml", {"run.duration": "1 h"})
        >>> linesim.simulate(line).save_report("line.html")
        """
        write_atomically(Path(path), self._page().html())

    def _repr_html_(self) -> str:
        return self._page()._repr_html_()

    def _page(self) -> "Page":
        raise NotImplementedError

    @classmethod
    def _of(cls, outcome: Any) -> Self:
        return cls(**{field.name: _with_reports(getattr(outcome, field.name)) for field in fields(outcome)})


class Result(result.RunResult, _ReportMethods):
    """The result of simulating one scenario, as `simulate` and `Result.load` return it.

    The attributes have the same names as the keys of the JSON result. A measured value is an `Estimate`.

    Attributes
    ----------
    scenario : Scenario
        The scenario that was simulated.
    kpis : mapping of str to Estimate
        The results for the whole line, such as `throughput_per_h`, `lead_time_s` and
        `energy_per_unit_kwh`. Each is also an attribute.
    equipment, joints, products, chains : dict
        The results for each piece of equipment, joint, product and dimension chain, by name.
    energy_accounts_kwh, cost_items : dict of str to Estimate
        The energy and the cost of one good unit, item by item.
    orders : list
        The finish date of each order, and its probability of being on time.
    bottleneck : str or None
        The name of what limits the output.
    constraints : list
        All that could limit the output, with the bottleneck first.
    dispatch : mapping
        The dispatch `rules` of the run in words, and the `settings` that pin them.
    advice : list
        The changes that were tried, if `simulate` was called with `advice=True`.
    replications, seed : int
        The number of replications, and the random seed.
    warmup_s : float
        The warm-up in seconds. It is not counted in the results.
    settled : bool
        False if work in progress or a stock kept growing during the whole run.
    warnings : list of str
        Problems that may affect the answer. Nothing is printed, so read them.

    Examples
    --------
    >>> line = linesim.load("line.yaml", {"run.duration": "1 h"})
    >>> result = linesim.simulate(line)
    >>> result.replications
    3
    >>> result.equipment["heater"].utilization.mean > 0.5
    True
    """

    def _page(self) -> "Page":
        from linesim.report.run.page import run_page

        return run_page(self)


class Verdict(verdict.VerdictResult, _ReportMethods):
    """The answer to which assembly strategy pays, as `strategies` returns it.

    Attributes
    ----------
    answer : str
        The conclusion in words.
    best : str
        The name of the best option. With no prices, it is the option that uses the least energy.
    baseline : str
        The name of the option that the others are compared with.
    choice : dict of str to str
        The best strategy for each joint.
    pays : bool or None
        Whether an option clearly gains money against the baseline. None if no prices are given.
    results : dict of str to Result
        The result of each feasible option.
    warnings : list of str
        Problems that may affect the answer. Nothing is printed, so read them.

    Examples
    --------
    >>> line = linesim.load("line.yaml", {"run.duration": "1 h"})
    >>> verdict = linesim.strategies(line, quick=True)
    >>> verdict.baseline
    'n_max'
    >>> verdict.pays is None  # This scenario gives no prices.
    True
    """

    def _page(self) -> "Page":
        from linesim.report.strategies.page import strategies_page

        return strategies_page(self)


class Comparison(comparison.ComparisonResult, _ReportMethods):
    """Two or more layouts and their differences, as `compare` returns them.

    Attributes
    ----------
    verdict : str
        The conclusion in words.
    results : dict of str to Result
        The result of each layout, by its name.
    kpis : list of str
        The names of the KPIs that were compared.
    differences : list
        One item for each pair of layouts and each KPI. Its `clear` is True if the confidence interval
        excludes zero, and its `better` is then the name of the better layout.
    warnings : list of str
        Problems that may affect the answer. Nothing is printed, so read them.

    Examples
    --------
    >>> line = linesim.load("line.yaml", {"run.duration": "1 h"})
    >>> weak = linesim.load(line, {"name": "Weak heater", "equipment.heater.power": "5 kW"})
    >>> comparison = linesim.compare(line, weak)
    >>> list(comparison.results)
    ['line', 'Weak heater']
    """

    def _page(self) -> "Page":
        from linesim.report.compare.page import compare_page

        return compare_page(self)


class Sweep(points.SweepResult, _ReportMethods):
    """The results of a line over many settings, as `sweep` returns them.

    Attributes
    ----------
    scenario : Scenario
        The scenario before any setting was varied.
    points : sequence
        One item for each combination of settings, with its `settings`, `case` and `kpis`. If a point
        cannot run, its `kpis` is None and its `reason` says why.
    warnings : list of str
        Problems that may affect the answer. Nothing is printed, so read them.

    Examples
    --------
    >>> line = linesim.load("line.yaml", {"run.duration": "1 h"})
    >>> powers = {"equipment.heater.power": ["6 kW", "10 kW"]}
    >>> weak, strong = linesim.sweep(line, powers).points
    >>> weak.settings
    {'equipment.heater.power': '6 kW'}
    >>> weak.kpis["throughput_per_h"].mean < strong.kpis["throughput_per_h"].mean
    True
    """

    def _page(self) -> "Page":
        from linesim.report.sweep.page import sweep_page

        return sweep_page(self)


class Optimum(optimum.OptimumResult, _ReportMethods):
    """The best settings that `optimize` found, and their results.

    The search results of the best candidate are optimistic. So `result`, `kpis` and `objective` come
    from a confirmation run with new random numbers.

    Attributes
    ----------
    settings : dict
        The best value of each varied setting. Pass it to `load` to get the best scenario.
    result : Result
        The confirmation run.
    kpis : mapping of str to Estimate
        The KPIs of the confirmation run.
    objective : Estimate
        The value of the objective in the confirmation run.
    change : tuple of Estimate and bool
        The objective minus that of the unchanged scenario, and whether this difference is clear.
    candidates : sequence
        The candidates with their `settings` and `objective`, best first.
    warnings : list of str
        Problems that may affect the answer. Nothing is printed, so read them.

    Examples
    --------
    >>> line = linesim.load("line.yaml", {"run.duration": "1 h"})
    >>> powers = {"equipment.heater.power": ["6 kW", "10 kW"]}
    >>> best = linesim.optimize(line, powers, maximize="throughput_per_h")
    >>> best.result.bottleneck
    'stand'
    >>> improved = linesim.load(line, best.settings)
    """

    def _figures_by_title(self) -> dict[str, Any]:
        figures = super()._figures_by_title()
        if "The candidates" in figures:
            figures["The field"] = figures["The candidates"]  # Its title in 0.1.0, which scripts may use.
        return figures

    def _page(self) -> "Page":
        from linesim.report.optimize.page import optimize_page

        return optimize_page(self)


def _with_reports(value: Any) -> Any:
    """Copy a field of a study's result, and give every run result in it the report methods."""
    match value:
        case result.RunResult():
            return Result._of(value)
        case comparison.Layout() | StrategyOption():
            return replace(value, result=_with_reports(value.result))
        case list():
            return [_with_reports(item) for item in value]
        case dict():
            return {name: _with_reports(item) for name, item in value.items()}
    return value


def load(source: Source, set: Settings | None = None) -> Scenario:
    """Read and validate a scenario, and optionally change some of its values.

    Parameters
    ----------
    source : path, dict or Scenario
        The path of a scenario file, a dict with the content of such a file, or a loaded scenario.
    set : dict or list of str, optional
        The values to change, by path, as in `{"equipment.heater.power": "20 kW"}`. The value None removes
        a key. A list holds `PATH=VALUE` texts, as for `--set`. The source itself is not changed.

    Returns
    -------
    Scenario
        The validated scenario.

    Raises
    ------
    InputError
        If the scenario is not valid. The error lists every problem that was found.

    Examples
    --------
    >>> line = linesim.load("line.yaml", set={"equipment.heater.power": "20 kW"})
    >>> line.document["equipment"]["heater"]["power"]
    '20 kW'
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
    """Simulate a line, as `linesim run` does.

    The `run` section of the scenario sets the duration, the warm-up, the replications and the seed.

    Parameters
    ----------
    scenario : Scenario, path or dict
        The line: a loaded scenario, the path of its file, or a dict with the content of the file.
    advice : bool, default False
        Whether to try changes that may improve the line, such as one more machine at the bottleneck.
        This takes up to fifteen more replications.
    jobs : int, optional
        The number of worker processes. By default a long study uses every core, and a short one uses
        this process only. The result is the same for any number.
    cluster : str, optional
        The address of a Dask scheduler to run on. It cannot be combined with `jobs`.
    progress : callable, optional
        Called as `progress(done, expected)` with the numbers of runs.

    Returns
    -------
    Result
        The results with their 95 % confidence intervals.

    Raises
    ------
    InputError
        If the scenario or an argument is not valid.
    DeadlockError
        If the line stops and can never continue.

    Examples
    --------
    >>> result = linesim.simulate("line.yaml")
    >>> result.bottleneck
    'stand'
    >>> 30 < result.kpis.throughput_per_h.mean < 40
    True
    >>> table = result.table("equipment")
    """
    line = load(scenario)
    with Workers(jobs, cluster) as workers:
        outcome = run_replications(line, workers, progress=progress, trace=True)
        return Result._of(with_advice(outcome, workers) if advice else outcome)


def strategies(
    scenario: Source,
    *,
    joints: str | Sequence[str] = (),
    quick: bool = False,
    jobs: int | None = None,
    cluster: str | None = None,
    progress: Progress | None = None,
) -> Verdict:
    """Find out which assembly strategy pays, as `linesim strategies` does.

    The line is simulated with `n_max`, `actual_fit`, `selective` and `fitting`, on the same random
    numbers. The options are ranked by their yearly gain, or by energy if the scenario gives no prices.

    Parameters
    ----------
    scenario : Scenario, path or dict
        The line: a loaded scenario, the path of its file, or a dict with the content of the file.
    joints : str or list of str, optional
        The joints whose strategy is varied. The others keep the strategy of the scenario. By default
        every joint with a fit is varied.
    quick : bool, default False
        Whether to run the four strategies only. Otherwise linesim also searches for the best number of
        size groups and the best strategy for each joint, which takes several times as long.
    jobs : int, optional
        The number of worker processes. By default a long study uses every core, and a short one uses
        this process only. The result is the same for any number.
    cluster : str, optional
        The address of a Dask scheduler to run on. It cannot be combined with `jobs`.
    progress : callable, optional
        Called as `progress(done, expected)` with the numbers of runs.

    Returns
    -------
    Verdict
        The best option, and the results and economics of every option.

    Raises
    ------
    InputError
        If the scenario or an argument is not valid.

    Examples
    --------
    >>> line = linesim.load("line.yaml", {"run.duration": "1 h"})
    >>> verdict = linesim.strategies(line, joints="seat", quick=True)
    >>> list(verdict.results)
    ['n_max', 'actual_fit', 'selective', 'fitting']
    """
    line, names = load(scenario), [joints] if isinstance(joints, str) else joints
    with Workers(jobs, cluster) as workers:
        return Verdict._of(study_strategies(line, workers, joints=names, quick=quick, progress=progress))


def compare(
    *scenarios: Source, jobs: int | None = None, cluster: str | None = None, progress: Progress | None = None
) -> Comparison:
    """Compare layouts, as `linesim compare` does.

    Layouts with the same `run.seed` use the same random numbers, so that small differences can be seen.

    Parameters
    ----------
    *scenarios : Scenario, path or dict
        From 2 to 20 layouts, each given as for `simulate`. The report compares the others with the first.
    jobs : int, optional
        The number of worker processes. By default a long study uses every core, and a short one uses
        this process only. The result is the same for any number.
    cluster : str, optional
        The address of a Dask scheduler to run on. It cannot be combined with `jobs`.
    progress : callable, optional
        Called as `progress(done, expected)` with the numbers of runs.

    Returns
    -------
    Comparison
        The result of each layout, and the differences with their confidence intervals.

    Raises
    ------
    InputError
        If a scenario or an argument is not valid.
    DeadlockError
        If a line stops and can never continue.

    Examples
    --------
    >>> line = linesim.load("line.yaml", {"run.duration": "1 h"})
    >>> weak = linesim.load(line, {"name": "Weak heater", "equipment.heater.power": "5 kW"})
    >>> comparison = linesim.compare(line, weak)
    >>> comparison.best("throughput_per_h")
    'line'
    """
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
    """Simulate a line for many combinations of settings, as `linesim sweep` does.

    Parameters
    ----------
    scenario : Scenario, path or dict
        The line, as for `simulate`, or the path of a study file. `vary` and `subject_to` add to a study
        file, and the other arguments replace its keys.
    vary : dict, optional
        The values to try, by the path of each setting. Give a list, a `range`, or text as for `--vary`,
        such as `"1..8"` or `"10..30 kW step 5 kW"`. Several settings make a full grid.
    cases : path, pandas.DataFrame or list of dict, optional
        A table with one row for each case and one column for each setting. A path names a CSV or Excel
        file. Each case is combined with every point of `vary`.
    samples : int, optional
        The number of points to draw by Latin hypercube sampling, in place of the full grid.
    subject_to : str or list of str, optional
        Constraints on the settings, such as `"equipment.heater.power <= 12 kW"`. A point that breaks
        one is left out.
    kpis : str or list of str, optional
        The KPIs to show, and any other results to record, such as `"equipment.heater.utilization"`.
    out : path, optional
        A folder for checkpoints. Each finished run is saved there, so an interrupted study can resume.
        By default nothing is saved.
    jobs : int, optional
        The number of worker processes. By default a long study uses every core, and a short one uses
        this process only. The result is the same for any number.
    cluster : str, optional
        The address of a Dask scheduler to run on. It cannot be combined with `jobs`.
    progress : callable, optional
        Called as `progress(done, expected)` with the numbers of runs.

    Returns
    -------
    Sweep
        The results of every point. A valid point that cannot run is kept, with the reason.

    Raises
    ------
    InputError
        If the scenario, an argument or the settings of any point are not valid.

    Examples
    --------
    >>> line = linesim.load("line.yaml", {"run.duration": "1 h"})
    >>> sweep = linesim.sweep(line, {"equipment.heater.power": "6..10 kW step 2 kW"})
    >>> len(sweep.points)
    3
    >>> len(sweep.table())  # There is one row for each point and replication.
    9
    """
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
    """Search for the best settings or the best order of moves, as `linesim optimize` does.

    All candidates use the same random numbers. A candidate gets more replications only while it may still
    be the best. The best one then runs again with new random numbers, to confirm its results.

    Parameters
    ----------
    scenario : Scenario, path or dict
        The line, as for `simulate`, or the path of a study file. `vary` and `subject_to` add to a study
        file, and the other arguments replace its keys.
    vary : dict, optional
        The values to try, by the path of each setting. Give a list, a `range`, or text as for `--vary`,
        such as `"1..8"` or `"10..30 kW step 5 kW"`.
    maximize : str, optional
        The objective to make as large as possible. It is the name of a result, such as
        `"throughput_per_h"`, or a formula of results and settings with `+ - * /` and brackets.
    minimize : str, optional
        The objective to make as small as possible. Give either `maximize` or `minimize`.
    subject_to : str or list of str, optional
        Constraints on settings or results, such as `"lead_time_s <= 20 min"`. A constraint on a result
        applies to its mean.
    program : str, optional
        The name of a transporter. The search is then for the order of its moves, and not for settings.
    cases : path, pandas.DataFrame or list of dict, optional
        A table with one row for each case and one column for each setting. A path names a CSV or Excel
        file. Each case is combined with every point of `vary`.
    trials : int, optional
        The largest number of candidates to try. By default all are tried if there are at most 1,000, or
        200 where a setting is a continuous range. A larger search gets 200 trials, and may miss the very
        best. With `program` the default is 3,000.
    out : path, optional
        A folder for checkpoints. Each finished run is saved there, so an interrupted study can resume.
        By default nothing is saved.
    jobs : int, optional
        The number of worker processes. By default a long study uses every core, and a short one uses
        this process only. The result is the same for any number.
    cluster : str, optional
        The address of a Dask scheduler to run on. It cannot be combined with `jobs`.
    progress : callable, optional
        Called as `progress(done, expected)` with the numbers of runs.

    Returns
    -------
    Optimum
        The best settings, their confirmation run, and the other candidates.

    Raises
    ------
    InputError
        If the scenario or an argument is not valid, or if no candidate meets the constraints.

    Examples
    --------
    Find the smallest heater that makes 30 units an hour.

    >>> line = linesim.load("line.yaml", {"run.duration": "1 h"})
    >>> best = linesim.optimize(
    ...     line,
    ...     {"equipment.heater.power": ["6 kW", "10 kW", "14 kW"]},
    ...     minimize="equipment.heater.power",
    ...     subject_to="throughput_per_h >= 30",
    ... )
    >>> best.settings
    {'equipment.heater.power': '10 kW'}
    """
    goal = {"maximize": maximize, "minimize": minimize, "subject_to": subject_to}
    study = _study(scenario, vary=vary, program=program, cases=cases, trials=trials, **goal)
    with Workers(jobs, cluster) as workers:
        folder = Path(out) if out else None
        return Optimum._of(run_optimization(study, workers, folder=folder, progress=progress))


def _study(source: Source, **given: Any) -> Study:
    """Open a study. A path may name a study file, so it is not loaded as a scenario here."""
    return open_study(from_mapping(source) if isinstance(source, Mapping) else source, **given)
