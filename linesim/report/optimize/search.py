"""The part of the report of `linesim optimize` that tells how the search went."""

from linesim.analysis.results.measures import Label
from linesim.formatting import number
from linesim.report.base.blocks import Cell, Table
from linesim.report.base.plotly_chart import Chart, axis
from linesim.report.base.study_labels import (
    heading,
    in_column,
    label,
    scale,
    settings_text,
    short_path,
    short_value,
    titled,
)
from linesim.report.base.theme import ACCENT, ALERT, MUTED, SERIES, translucent
from linesim.studies.optimize.optimum import Candidate, OptimumResult

_MAX_FAILURES = 6
_MAX_MARKERS = 1000
_SEARCH_NOTE = (
    "The best candidate's search results are optimistic. Quote the confirmation run. The status uses the "
    "random variation of all candidates, so it can be clear even where an interval from a few runs is wide."
)

_STATUS_STYLES = {
    "best": ("Best", ALERT, 12),
    "level": ("Tied with the best", SERIES[1], 9),
    "behind": ("Behind", translucent(ACCENT, 0.6), 7),
    "breaks a constraint": ("Breaks a constraint", translucent(MUTED, 0.4), 7),
}


def varied_paths(optimum: OptimumResult) -> list[str]:
    return list(dict.fromkeys(path for candidate in optimum.candidates for path in candidate.settings))


def objective_label(optimum: OptimumResult) -> Label:
    formula = optimum.goal.objective
    if formula.results and formula.text.removeprefix("kpis.") == formula.results[0]:
        return label(formula.results[0], optimum.scenario)
    return Label("Objective", formula.unit)


def search_summary(optimum: OptimumResult) -> str:
    tried, runs = number(optimum.tried), number(optimum.runs)
    if optimum.method == "orders":
        count = len(optimum.candidates)
        final = f"The best {count} that differ" if count > 1 else "The best"
        return (
            f"{tried} orders of moves were tried on short runs, each one move away from a working one. "
            f"{final} then ran in full."
        )
    if optimum.method == "optuna":
        return (
            f"There are too many candidates to try them all. Optuna chose {tried}, which were compared "
            f"in {runs} runs. A better one may exist."
        )
    dropped = sum(candidate.screened_out for candidate in optimum.candidates)
    screening = f" Short screening runs ruled out {number(dropped)} of them." if dropped else ""
    return f"All {tried} candidates were compared, in {runs} runs.{screening}"


def candidates_chart(optimum: OptimumResult) -> Chart | None:
    ran = [each for each in optimum.candidates if each.reason is None][:_MAX_MARKERS]
    if len(ran) < 3 or optimum.method == "orders":
        return None
    named, data = objective_label(optimum), []
    best, sign = ran[0].objective.mean or 0, -1 if optimum.goal.maximize else 1
    for status, (name, colour, size) in _STATUS_STYLES.items():
        if members := {rank: each for rank, each in enumerate(ran, 1) if each.status == status}:
            data.append(
                {
                    "type": "scatter",
                    "mode": "markers",
                    "name": name,
                    "x": list(members),
                    "y": [
                        scale(named) * (best + sign * (each.behind.mean or 0)) for each in members.values()
                    ],
                    "text": [settings_text(each.settings) for each in members.values()],
                    "customdata": list(map(_runs, members.values())),
                    "marker": {"color": colour, "size": size},
                    "hovertemplate": "%{text}<br>%{y:.4~r}, from %{customdata} runs<extra></extra>",
                }
            )
    layout = {"showlegend": True, "xaxis": axis("Rank", zeroline=False), "yaxis": axis(titled(named))}
    note = (
        "Each point shows a candidate's difference from the best, on the same random numbers."
        * optimum.after.is_random
    )
    return Chart("The candidates", data[::-1], layout | {"legend": {"traceorder": "reversed"}}, note)


def leading_candidates(optimum: OptimumResult, max_rows: int) -> Table:
    paths, named = [] if optimum.method == "orders" else varied_paths(optimum), objective_label(optimum)
    ran = [candidate for candidate in optimum.candidates if candidate.reason is None][:max_rows]
    rows: list[list[Cell]] = [
        [
            str(index + 1),
            *(short_value(each.settings.get(path, "")) for path in paths),
            in_column(each.objective, named, ("candidates", index, "objective")),
            in_column(each.behind, named, ("candidates", index, "behind")) if index else "",
            _runs(each),
            _STATUS_STYLES[each.status][0],
        ]
        for index, each in enumerate(ran)
    ]
    columns = ["Rank", *map(short_path, paths), heading(named), "Behind by", "Runs", "Status"]
    note = _SEARCH_NOTE if optimum.after.is_random else ""
    return Table("The leading candidates", columns, rows, note, highlight=0)


def _runs(candidate: Candidate) -> str:
    return f"{candidate.replications} short" if candidate.screened_out else str(candidate.replications)


def failures(optimum: OptimumResult) -> Table:
    failed = [candidate for candidate in optimum.candidates if candidate.reason]
    rows = [[settings_text(each.settings), (each.reason or "")[:600]] for each in failed[:_MAX_FAILURES]]
    note = f"The first {len(rows)} of {len(failed)}." if len(rows) < len(failed) else ""
    return Table("Candidates that cannot run", ["Settings", "Reason"], rows, note)
