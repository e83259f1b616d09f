"""The report of `linesim life`."""

import math
from typing import Any

import numpy as np

from linesim.analysis.reliability.life_study import METHODS, LifeEstimate, LifeStudy
from linesim.formatting import number
from linesim.physics.life import Times, WearOutLife
from linesim.report.base.blocks import Cell, Code, Quantity, Table
from linesim.report.base.page import Headline, Page, Section
from linesim.report.base.plotly_chart import Chart, axis
from linesim.report.base.theme import INK, series_colour

_WITHOUT_SUDDEN = (
    " The distribution for wear-out plus sudden failures finds no sudden failures here, "
    "so it equals the Weibull distribution."
)
_MAX_POINTS = 400
_PERCENT_TICKS = (0.001, 0.01, 0.1, 1, 2, 5, 10, 20, 50, 90, 99, 99.99)


def life_page(study: LifeStudy) -> Page:
    sample, options = study.sample, study.options
    counts = f"{sample.failures} failed, {sample.running} still running"
    assumptions = {
        "Records": counts,
        "Lower bounds": f"one-sided, {100 * options.confidence:g} % confidence",
    }
    if study.chosen is None:
        answer = f"No distribution can be fitted: {counts}."
        return Page("Life", study.name, answer, warnings=study.warnings, assumptions=assumptions)
    best, path = study.estimates[study.chosen], ("laws", study.chosen)
    headlines = [
        Headline(_life_name(study), Quantity(best.life, study.unit, (*path, "gamma_life"))),
        Headline("Its lower bound", Quantity(best.bound, study.unit, (*path, "gamma_life_bound"))),
        Headline("Mean life", Quantity(best.distribution.mean, study.unit, (*path, "mean_life"))),
        Headline("Failures", Quantity(sample.failures, "", ("failures",)), f"{sample.running} still running"),
    ]
    sections = [
        Section("Distributions", [_probability_plot(study), _distributions(study)]),
        Section("For a scenario", [Code("Paste under the equipment", study.failure_lines() or "")]),
    ]
    return Page("Life", study.name, _answer(study, best), headlines, study.warnings, sections, assumptions)


def _life_name(study: LifeStudy) -> str:
    return f"{100 * study.options.survival:g} % life"


def _answer(study: LifeStudy, best: LifeEstimate) -> str:
    options, unit = study.options, study.unit
    return (
        f"{100 * options.survival:g} % of units last longer than {number(best.life)} {unit}; "
        f"with {100 * options.confidence:g} % confidence, at least {number(best.bound)} {unit}. "
        f"The mean life is {number(best.distribution.mean)} {unit}."
    )


def _distributions(study: LifeStudy) -> Table:
    columns: dict[str, list[Cell]] = {}
    for method, estimate in study.estimates.items():
        distribution = estimate.distribution
        cells: dict[str, Cell] = {
            "Distribution": METHODS[method],
            "Shape": round(distribution.shape, 2),
            "Scale": distribution.scale,
            "Location": None if isinstance(distribution, WearOutLife) else distribution.location or None,
            "Sudden": distribution.sudden if isinstance(distribution, WearOutLife) else None,
            "Mean": distribution.mean,
            _life_name(study): estimate.life,
            "Error": estimate.error,
            "Bound": estimate.bound,
        }
        for name, cell in cells.items():
            columns.setdefault(name, []).append(cell)
    filled = {name: cells for name, cells in columns.items() if any(cell is not None for cell in cells)}
    chosen = list(study.estimates).index(str(study.chosen))
    return Table(
        f"Fitted distributions, times in {study.unit}",
        list(filled),
        list(zip(*filled.values(), strict=True)),
        f"Chosen: {METHODS[str(study.chosen)]}. {study.reason}{_WITHOUT_SUDDEN * study.shows_no_sudden}",
        highlight=chosen,
    )


def _probability_plot(study: LifeStudy) -> Chart:
    """A Weibull probability plot, in which a two-parameter Weibull distribution is a straight line."""
    times, shares = study.sample.failed_shares()
    shown = np.unique(np.linspace(0, len(times) - 1, min(len(times), _MAX_POINTS)).astype(int))
    least = min(float(shares.min(initial=1)), 1 - study.options.survival) / 2
    most = max(float(shares.max(initial=0)), 0.99)
    records = {"name": "Records", "mode": "markers", "marker": {"color": INK, "size": 7}}
    data = [{**records, **_plot_points(times[shown], shares[shown], study.unit)}]
    curve = -np.expm1(-np.geomspace(-math.log1p(-least), -math.log1p(-most), 80))
    for index, (method, estimate) in enumerate(study.estimates.items()):
        lives = np.array([estimate.distribution.life(1 - share) for share in curve])
        style = {"width": 2.5} if method == study.chosen else {"width": 1.5, "dash": "dash"}
        line = {"name": METHODS[method], "mode": "lines", "line": {"color": series_colour(index), **style}}
        data.append({**line, **_plot_points(lives, curve, study.unit)})
    ticks = {
        "tickvals": _height(np.array(_PERCENT_TICKS) / 100),
        "ticktext": [f"{tick:g}" for tick in _PERCENT_TICKS],
    }
    layout = {
        "xaxis": axis(f"Time, {study.unit}", type="log", **_time_ticks(data)),
        "yaxis": axis("Share failed, %", zeroline=False, **ticks),
    }
    note = "A distribution fits if the records lie along its line. The solid line is the chosen one."
    return Chart("Probability plot", data, layout, note, height=420)


def _time_ticks(traces: list[dict[str, Any]]) -> dict[str, Any]:
    """Choose the ticks, because Plotly's own are too dense on an axis that spans more than a decade."""
    times = np.log10(np.concatenate([trace["x"] for trace in traces]))
    if (decades := float(np.ptp(times))) < 1:
        return {}
    steps = (1, 2, 5) if decades < 4 else (1,)
    powers = range(math.floor(times.min()), math.ceil(times.max()) + 1)
    ticks = [step * 10.0**power for power in powers for step in steps]
    return {"tickvals": ticks, "ticktext": [number(tick) for tick in ticks]}


def _plot_points(times: Times, shares: Times, unit: str) -> dict[str, Any]:
    hover = [
        f"{number(100 * share, 3)} % by {number(time)} {unit}"
        for time, share in zip(times, shares, strict=True)
    ]
    return {"x": times, "y": _height(shares), "text": hover, "hovertemplate": "%{text}"}


def _height(shares: Times) -> Times:
    heights: Times = np.log(-np.log1p(-shares))
    return heights
