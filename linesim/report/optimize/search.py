"""The part of the report of `linesim optimize` that tells how the search went."""

from linesim.analysis.results.measures import Label
from linesim.analysis.wording import number
from linesim.report.base.blocks import Cell, Table
from linesim.report.base.plotly_chart import Chart, axis
from linesim.report.base.study_labels import (
    brief,
    heading,
    in_column,
    label,
    scale,
    settings_text,
    short,
    titled,
)
from linesim.report.base.theme import ACCENT, ALERT, MUTED, SERIES, translucent
from linesim.studies.optimize.optimum import Candidate, OptimumResult

_MOST_FAILURES = 6
_MOST_MARKERS = 1000
_ON_THE_RACE = (
    "Figures from the race flatter its winner; quote those on fresh seeds. A standing rests on the noise "
    "of the whole field, so it can be clear where an interval from a few runs is wide."
)

_STANDINGS = {
    "best": ("Best", ALERT, 12),
    "level": ("Level with the best", SERIES[1], 9),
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


def effort(optimum: OptimumResult) -> str:
    tried, runs = number(optimum.tried), number(optimum.runs)
    if optimum.method == "orders":
        count = len(optimum.candidates)
        final = f"The best {count} that differ" if count > 1 else "The best"
        return (
            f"{tried} orders were tried on short runs, each one move away from an order that runs. "
            f"{final} then ran in full."
        )
    if optimum.method == "optuna":
        return (
            f"There are too many to try all. Optuna chose {tried}, which were raced in {runs} runs; "
            "a better one may exist."
        )
    out = sum(candidate.in_heats for candidate in optimum.candidates)
    heats = f"; {number(out)} of them went out in heats of short runs" if out else ""
    return f"All {tried} candidates were raced, in {runs} runs{heats}."


def field_chart(optimum: OptimumResult) -> Chart | None:
    ran = [each for each in optimum.candidates if each.reason is None][:_MOST_MARKERS]
    if len(ran) < 3 or optimum.method == "orders":
        return None
    named, data = objective_label(optimum), []
    best, sign = ran[0].objective.mean or 0, -1 if optimum.goal.maximize else 1
    for standing, (name, colour, size) in _STANDINGS.items():
        if members := {rank: each for rank, each in enumerate(ran, 1) if each.standing == standing}:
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
        "Each is placed by its distance from the best on the same random numbers." * optimum.after.is_random
    )
    return Chart("The field", data[::-1], layout | {"legend": {"traceorder": "reversed"}}, note)


def leading_candidates(optimum: OptimumResult, most: int) -> Table:
    paths, named = [] if optimum.method == "orders" else varied_paths(optimum), objective_label(optimum)
    ran = [candidate for candidate in optimum.candidates if candidate.reason is None][:most]
    rows: list[list[Cell]] = [
        [
            str(index + 1),
            *(brief(each.settings.get(path, "")) for path in paths),
            in_column(each.objective, named, ("candidates", index, "objective")),
            in_column(each.behind, named, ("candidates", index, "behind")) if index else "",
            _runs(each),
            _STANDINGS[each.standing][0],
        ]
        for index, each in enumerate(ran)
    ]
    columns = ["Rank", *map(short, paths), heading(named), "Behind by", "Runs", "Standing"]
    note = _ON_THE_RACE if optimum.after.is_random else ""
    return Table("The leading candidates", columns, rows, note, highlight=0)


def _runs(candidate: Candidate) -> str:
    return f"{candidate.replications} short" if candidate.in_heats else str(candidate.replications)


def failures(optimum: OptimumResult) -> Table:
    failed = [candidate for candidate in optimum.candidates if candidate.reason]
    rows = [[settings_text(each.settings), (each.reason or "")[:600]] for each in failed[:_MOST_FAILURES]]
    note = f"The first {len(rows)} of {len(failed)}." if len(rows) < len(failed) else ""
    return Table("Candidates that cannot run", ["Settings", "Reason"], rows, note)
