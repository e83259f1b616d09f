"""Curves, heat maps and Pareto fronts of a sweep."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from linesim.report.base.plotly_chart import Chart, axis, error_bars, name_axis, rows_height
from linesim.report.base.study_labels import label, point_text, scale, titled
from linesim.report.base.theme import (
    ACCENT,
    ALERT,
    INK,
    MUTED,
    SEQUENTIAL,
    SERIES,
    series_colour,
    translucent,
)
from linesim.report.sweep.factors import Factor
from linesim.studies.sweep.points import SweepResult

MAX_MARKERS = 600
"""In one chart, so that the report of any sweep stays small enough to e-mail."""

_MAX_LEVELS = 60
_MAX_FACTORS = 6
_MAX_CELLS_WITH_TEXT = 120


def curves(sweep: SweepResult, factors: Sequence[Factor], kpi: str) -> list[Chart]:
    """Charts of how one result depends on the factors."""
    if not factors:
        return []
    along, *others = sorted(factors, key=lambda factor: (not factor.is_numeric, -len(factor.levels)))
    few = len(sweep.points) <= MAX_MARKERS and (along.is_numeric or len(along.levels) <= _MAX_LEVELS)
    if sweep.is_grid and few and not others:
        return [_lines(sweep, kpi, along, None) if along.is_numeric else _bars(sweep, kpi, along)]
    if sweep.is_grid and few and len(others) == 1 and len(others[0].levels) <= len(SERIES):
        return [_lines(sweep, kpi, along, others[0])]
    strongest = _by_effect(sweep, factors, kpi)[:_MAX_FACTORS]
    chosen = [f for f in factors if f in strongest and (f.is_numeric or _legible(f))]
    return [(_effect if sweep.is_grid and _legible(f) else _scatter)(sweep, kpi, f) for f in chosen]


def heat_map(sweep: SweepResult, factors: Sequence[Factor], kpi: str) -> Chart | None:
    """A heat map over the two factors that have the largest effect on the result."""
    legible = [factor for factor in factors if len(factor.levels) <= 2 * _MAX_LEVELS]
    if not sweep.is_grid or len(legible) < 2:
        return None
    across, up = sorted(_by_effect(sweep, legible, kpi)[:2], key=lambda factor: -len(factor.levels))
    named, width = label(kpi, sweep.scenario), len(across.levels)
    cells = _group_means(up.codes * width + across.codes, sweep.means(kpi), width * len(up.levels))
    x, y = ([factor.text(code) for code in range(len(factor.levels))] for factor in (across, up))
    trace = {
        "type": "heatmap",
        "x": x,
        "y": y,
        "z": (scale(named) * cells).reshape(-1, width),
        "colorscale": SEQUENTIAL,
        "colorbar": {"thickness": 12, "outlinewidth": 0, "title": {"text": named.unit, "side": "right"}},
        "hoverongaps": False,
        "hovertemplate": "%{x}, %{y}: %{z:.4~r}<extra></extra>",
    }
    if len(cells) <= _MAX_CELLS_WITH_TEXT:
        # The numbers replace the colour bar. Only the pale half of the scale keeps them all readable.
        pale = [[0, SEQUENTIAL[0][1]], [1, SEQUENTIAL[1][1]]]
        trace |= {"texttemplate": "%{z:.3~r}", "textfont": {"color": INK}, "xgap": 2, "ygap": 2}
        trace |= {"colorscale": pale, "showscale": False}
    layout = {
        "xaxis": name_axis(x, **axis(across.name), dtick=1 + len(x) // 14),
        "yaxis": name_axis(y, **axis(up.name), dtick=1 + len(y) // 14),
    }
    notes = ["Each cell is the mean over the other settings."] * (len(factors) > 2)
    notes += ["An empty cell was not run, or cannot run."] * bool(np.isnan(cells).any())
    return Chart(titled(named), [trace], layout, " ".join(notes), min(340, 120 + 45 * len(y)))


def pareto_front(sweep: SweepResult, kpi: str) -> Chart | None:
    prices = sweep.means(kpi)
    if not (front := sweep.pareto(kpi)) or np.allclose(np.nanmin(prices), np.nanmax(prices)):
        return None
    named, output = label(kpi, sweep.scenario), sweep.means("throughput_per_h")

    def markers(name: str, indices: Sequence[int], **style: Any) -> dict[str, Any]:
        indices = _thinned(indices)
        return {
            "type": "scatter",
            "name": name,
            "x": prices[indices],
            "y": output[indices],
            "text": [point_text(sweep, index) for index in indices],
            "hovertemplate": "%{text}<br>%{x:.4~r}, %{y:.4~r} units/h<extra></extra>",
            **style,
        }

    dominated = np.setdiff1d(np.flatnonzero(np.isfinite(prices)), front).tolist()
    data = [
        markers(
            "Worse in both", dominated, mode="markers", marker={"color": translucent(MUTED, 0.45), "size": 7}
        ),
        markers(
            "Pareto front",
            front,
            mode="lines+markers",
            line={"color": ALERT, "shape": "hv"},
            marker={"size": 9},
        ),
    ]
    layout = {"showlegend": True, "xaxis": axis(titled(named)), "yaxis": axis("Throughput, units/h")}
    return Chart(
        f"Throughput against {named.text.lower()}", data, layout, _thinning_note(len(dominated)), 360
    )


def _lines(sweep: SweepResult, kpi: str, along: Factor, by: Factor | None) -> Chart:
    named, data = label(kpi, sweep.scenario), []
    for code in range(len(by.levels) if by else 1):
        members = np.flatnonzero(by.codes == code) if by else np.arange(len(sweep.points))
        members = members[np.argsort(along.codes[members], kind="stable")]
        estimates = [sweep.points[index].estimate(kpi) for index in members.tolist()]
        colour, scattered = series_colour(code), any(each.half_width for each in estimates)
        tint = {"color": colour} if along.is_numeric else {}
        data.append(
            {
                "type": "scatter" if along.is_numeric else "bar",
                "name": by.text(code) if by else named.text,
                "x": [along.levels[level] for level in along.codes[members]],
                "y": scale(named) * sweep.means(kpi)[members],
                "error_y": error_bars(estimates, scale(named)) | {"visible": scattered} | tint,
                **({"mode": "lines+markers"} if along.is_numeric else {}),
                "marker": {"color": colour},
                "hovertemplate": "%{fullData.name}<br>%{x}: %{y:.4~r}<extra></extra>",
            }
        )
    layout = {"xaxis": along.axis(), "yaxis": axis(titled(named)), "showlegend": by is not None}
    return Chart(named.text, data, layout | ({"legend": {"title": {"text": f"{by.name}:"}}} if by else {}))


def _bars(sweep: SweepResult, kpi: str, factor: Factor) -> Chart:
    named, estimates = label(kpi, sweep.scenario), [point.estimate(kpi) for point in sweep.points]
    trace = {
        "type": "bar",
        "orientation": "h",
        "y": [factor.text(code) for code in factor.codes],
        "x": scale(named) * sweep.means(kpi),
        "error_x": error_bars(estimates, scale(named))
        | {"visible": any(each.half_width for each in estimates)},
        "hovertemplate": "%{y}: %{x:.4~r}<extra></extra>",
    }
    names = name_axis(map(str, factor.levels), autorange="reversed")
    layout = {"xaxis": axis(titled(named)), "yaxis": names, "barmode": "overlay"}
    return Chart(named.text, [trace], layout, height=rows_height(len(factor.levels)))


def _effect(sweep: SweepResult, kpi: str, factor: Factor) -> Chart:
    """The mean at each level of one factor, within the range that the other factors span."""
    named = label(kpi, sweep.scenario)
    values, count = scale(named) * sweep.means(kpi), len(factor.levels)
    means = _group_means(factor.codes, values, count)
    lows, highs = np.full((2, count), np.nan)
    np.fmin.at(lows, factor.codes, values)
    np.fmax.at(highs, factor.codes, values)
    spread = {"array": highs - means, "arrayminus": means - lows, "thickness": 10, "width": 0}
    trace = {
        "type": "scatter",
        "mode": "lines+markers" if factor.is_numeric else "markers",
        "x": factor.levels,
        "y": means,
        "error_y": {"type": "data", "color": translucent(ACCENT, 0.18), **spread},
        "hovertemplate": "%{x}: %{y:.4~r}<extra></extra>",
    }
    layout = {"xaxis": factor.axis(), "yaxis": axis(titled(named))}
    note = "Each point is the mean over the other settings. The pale bar shows their range."
    return Chart(f"{named.text} by {factor.name}", [trace], layout, note, 280)


def _scatter(sweep: SweepResult, kpi: str, factor: Factor) -> Chart:
    named, values = label(kpi, sweep.scenario), sweep.means(kpi)
    known = np.flatnonzero(np.isfinite(values)).tolist()
    members = _thinned(known)
    trace = {
        "type": "scatter",
        "mode": "markers",
        "x": [factor.levels[code] for code in factor.codes[members]],
        "y": scale(named) * values[members],
        "customdata": members,
        "marker": {"color": translucent(ACCENT, 0.6), "size": 7},
        "hovertemplate": "Point %{customdata}<br>%{x}: %{y:.4~r}<extra></extra>",
    }
    layout = {"xaxis": factor.axis(), "yaxis": axis(titled(named))}
    return Chart(f"{named.text} by {factor.name}", [trace], layout, _thinning_note(len(known)), 280)


def _legible(factor: Factor) -> bool:
    return len(factor.levels) <= _MAX_LEVELS


def _by_effect(sweep: SweepResult, factors: Sequence[Factor], kpi: str) -> list[Factor]:
    """Sort the factors by their effect on the result, largest first. Many levels are merged into ten."""

    def effect(factor: Factor) -> float:
        bands = min(len(factor.levels), 10)
        means = _group_means(factor.codes.astype(int) * bands // len(factor.levels), sweep.means(kpi), bands)
        return float(np.nanstd(means)) if np.isfinite(means).any() else 0.0

    return sorted(factors, key=effect, reverse=True)


def _group_means(groups: NDArray[Any], values: NDArray[np.float64], count: int) -> NDArray[np.float64]:
    known = np.isfinite(values)
    sizes = np.bincount(groups[known], minlength=count)
    totals = np.bincount(groups[known], values[known], minlength=count)
    return np.where(sizes > 0, totals / np.maximum(sizes, 1), np.nan)


def _thinned(indices: Sequence[int]) -> list[int]:
    """Keep a random sample of the points. Taking every nth point could pick just one line of a grid."""
    if len(indices) <= MAX_MARKERS:
        return list(indices)
    kept = np.sort(np.random.default_rng(0).choice(len(indices), MAX_MARKERS, replace=False))
    return [indices[position] for position in kept]


def _thinning_note(count: int) -> str:
    return f"{MAX_MARKERS} of {count} points are drawn." if count > MAX_MARKERS else ""
