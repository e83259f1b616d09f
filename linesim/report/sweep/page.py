"""The report of `linesim sweep`, and its files."""

from collections.abc import Iterable, Sequence
from itertools import chain, islice
from pathlib import Path

import numpy as np

from linesim.analysis.wording import listing
from linesim.errors import InputError, Problem
from linesim.files import write_together
from linesim.formatting import number
from linesim.report.base.blocks import Cell, Quantity, Table
from linesim.report.base.files_read import files_read
from linesim.report.base.numbers import estimate, rounded
from linesim.report.base.page import Folded, Headline, Page, Row, Section
from linesim.report.base.spreadsheets import csv_line
from linesim.report.base.study_labels import (
    heading,
    in_column,
    label,
    point_text,
    run_length,
    short_path,
    short_value,
)
from linesim.report.sweep import charts
from linesim.report.sweep.factors import factors_of
from linesim.studies.compare.comparison import MORE_IS_BETTER
from linesim.studies.saved import saved_sweep
from linesim.studies.sweep.points import TRADED_OFF, SweepResult

_ROWS_ON_PAGE = 100
_ROWS_IN_TERMINAL = 30
_ROWS_UNFOLDED = 20
_MAX_CHARTED = 8


def write_sweep(folder: Path, stem: str, sweep: SweepResult) -> list[Path]:
    """STEM.csv, STEM.json and STEM.html. The first two are written a point at a time."""
    table, document, page = _files(folder, stem)
    # The byte order mark makes Excel read the file as UTF-8.
    rows = chain("\ufeff", map(csv_line, sweep.rows()))
    write_together({table: rows, document: saved_sweep(sweep), page: sweep_page(sweep).html()})
    return [table, document, page]


def refuse_to_replace(folder: Path, stem: str, inputs: Iterable[Path]) -> None:
    """Refuse a sweep that would overwrite an input file, such as a table of cases in line-sweep.csv."""
    for path in inputs:
        if str(path.resolve()).casefold() in (
            str(each).casefold() for each in _files(folder.resolve(), stem)
        ):
            cause = "this is input, and the sweep's own table would replace it."
            raise InputError(Problem(cause, "Choose another folder with --out.", file=str(path)))


def _files(folder: Path, stem: str) -> list[Path]:
    return [folder / f"{stem}.{ending}" for ending in ("csv", "json", "html")]


def sweep_page(sweep: SweepResult) -> Page:
    factors = factors_of(sweep)
    moving = [name for name in sweep.shown if _extremes(sweep, name)][:_MAX_CHARTED]
    fronts = {name: chart for name in TRADED_OFF if (chart := charts.pareto_front(sweep, name))}
    points = _points(sweep, _ROWS_ON_PAGE)
    sections = [
        Section("Curves", [Row([chart for name in moving for chart in charts.curves(sweep, factors, name)])]),
        Section("Heat maps", [Row([charts.heat_map(sweep, factors, name) for name in moving])]),
        Section("Trade-offs", [Row(list(fronts.values())), *(_front(sweep, name) for name in fronts)]),
        Section("Points", [points if len(points.rows) <= _ROWS_UNFOLDED else Folded("The table", [points])]),
        Section("Points that cannot run", [_infeasible(sweep, _ROWS_ON_PAGE)]),
    ]
    name = sweep.scenario.name
    facts, texts = _assumptions(sweep) | files_read(sweep.scenario), {name: sweep.scenario.text}
    return Page("Sweep", name, _answer(sweep), _headlines(sweep), sweep.warnings, sections, facts, texts)


def sweep_summary(sweep: SweepResult) -> Page:
    """The short version of the report, for the terminal."""
    tables = [_points(sweep, _ROWS_IN_TERMINAL), _infeasible(sweep, 5, "Points that cannot run")]
    return Page("Sweep", sweep.scenario.name, _answer(sweep), sections=[Section("", tables)])


def _extremes(sweep: SweepResult, name: str) -> tuple[int, int] | None:
    """The indices of the points with the lowest and the highest value of a result."""
    means = sweep.means(name)
    return (int(np.nanargmin(means)), int(np.nanargmax(means))) if np.isfinite(means).any() else None


def _wanted_high(name: str) -> bool:
    """Whether the highest value is the one to show. It is for a result that has no better direction."""
    return name in MORE_IS_BETTER or "." in name


def _answer(sweep: SweepResult) -> str:
    name, count = sweep.shown[0], len(sweep.points)
    text, unit = label(name, sweep.scenario)
    if (extremes := _extremes(sweep, name)) is None:
        runs = any(point.reason is None for point in sweep.points)
        return f"No point gives a value for {name}." if runs else "No point can run."
    low, high = (sweep.points[index].estimate(name) for index in extremes)
    if low.mean == high.mean:
        return f"{text} is {estimate(low, unit)}" + (" at every point that runs." if count > 1 else ".")
    best = point_text(sweep, extremes[_wanted_high(name)])
    span = f"{rounded(low, unit)[0]} to {rounded(high, unit)[0]} {unit}".rstrip()
    extreme = "highest" if _wanted_high(name) else "lowest"
    ties = _ties(sweep, name, extremes[_wanted_high(name)])
    return f"{text} runs from {span} over {number(count)} points. It is {extreme} at {best}.{ties}"


def _ties(sweep: SweepResult, name: str, best: int) -> str:
    """The best point may be so by chance, and a cheaper one may be as good."""
    top = sweep.points[best].estimate(name)
    near = np.flatnonzero(abs(sweep.means(name) - (top.mean or 0)) <= (top.half_width or 0))
    if not (others := [int(index) for index in near if index != best]):
        return ""
    first = point_text(sweep, others[0])
    if len(others) == 1:
        return f" The point with {first} is within its interval."
    return f" {len(others)} other points are within its interval; the first has {first}."


def _headlines(sweep: SweepResult) -> list[Headline]:
    headlines = []
    for name in sweep.shown[:5]:
        if extremes := _extremes(sweep, name):
            index, (text, unit) = extremes[_wanted_high(name)], label(name, sweep.scenario)
            value = Quantity(sweep.points[index].estimate(name), unit, _path(index, name))
            title = f"{text}, {'highest' if _wanted_high(name) else 'lowest'}"
            headlines.append(Headline(title, value, point_text(sweep, index)))
    return [*headlines, Headline("Points", Quantity(len(sweep.points)), _design(sweep))]


def _path(index: int, name: str) -> tuple[str | int, ...]:
    return "points", index, "figures" if "." in name else "kpis", name


def _points(sweep: SweepResult, max_rows: int) -> Table:
    """The points that can run, in their order. A large sweep shows only the best."""
    name = sweep.shown[0]
    running = [index for index, point in enumerate(sweep.points) if point.reason is None]
    if len(running) <= max_rows:
        return _table(sweep, "", running, sweep.shown)
    means = sweep.means(name)[running]
    best = np.argsort(-means if _wanted_high(name) else means, kind="stable")[:max_rows]
    which = f"{'highest' if _wanted_high(name) else 'lowest'} in {name}"
    note = f"The {max_rows} points of {number(len(running))} that are {which}. The CSV file has them all."
    return _table(sweep, "", [running[position] for position in best], sweep.shown, note)


def _front(sweep: SweepResult, name: str) -> Table:
    front, title = sweep.pareto(name), f"The front against {label(name, sweep.scenario).text.lower()}"
    spread = [front[i] for i in np.unique(np.linspace(0, len(front) - 1, _ROWS_UNFOLDED).round().astype(int))]
    note = f"{len(spread)} of its {len(front)} points." if len(spread) < len(front) else ""
    return _table(sweep, title, spread, ["throughput_per_h", name], note)


def _table(
    sweep: SweepResult, title: str, indices: Sequence[int], names: Sequence[str], note: str = ""
) -> Table:
    labels = {name: label(name, sweep.scenario) for name in names}
    rows = []
    for index in indices:
        point = sweep.points[index]
        cells = (in_column(point.estimate(name), each, _path(index, name)) for name, each in labels.items())
        rows.append([*_identity(sweep, index), *cells])
    return Table(title, [*_identity_columns(sweep), *map(heading, labels.values())], rows, note)


def _infeasible(sweep: SweepResult, max_rows: int, title: str = "") -> Table:
    failed = ((index, point.reason) for index, point in enumerate(sweep.points) if point.reason)
    rows = [
        [str(index), point_text(sweep, index), reason[:600]] for index, reason in islice(failed, max_rows)
    ]
    note = f"The first {max_rows}; the CSV file has them all." if next(failed, None) else ""
    return Table(title, ["Point", "Settings", "Reason"], rows, note)


def _identity_columns(sweep: SweepResult) -> list[str]:
    return ["Point", *["Case"] * (sweep.points[0].case is not None), *map(short_path, sweep.varied)]


def _identity(sweep: SweepResult, index: int) -> list[Cell]:
    point = sweep.points[index]
    named = [] if point.case is None else [point.case]
    return [str(index), *named, *(short_value(point.settings[path]) for path in sweep.varied)]


def _design(sweep: SweepResult) -> str:
    kinds = ["a table of cases"] * (sweep.points[0].case is not None)
    kinds += ["a full grid" if sweep.is_grid else "a Latin hypercube"] * bool(sweep.varied)
    return f"From {listing(kinds)}" + (", within the constraints" if sweep.constraints else "")


def _assumptions(sweep: SweepResult) -> dict[str, Cell]:
    scenario = sweep.scenario
    counts = {len(point.samples) for point in sweep.points} - {0} or {0}
    replications = " to ".join(map(str, sorted({min(counts), max(counts)})))
    facts: dict[str, Cell] = {"Varied": listing(sweep.paths)}
    if sweep.constraints:
        facts["Subject to"] = "; ".join(sweep.constraints)
    return facts | {
        "Runs": f"{replications} replications of {run_length(scenario)}; seed {scenario.run.seed}",
        "Intervals": "95 %, for each point by itself. All points use the same random numbers.",
    }
