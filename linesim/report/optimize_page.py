"""The report of `linesim optimize`."""

import json
import re
from collections.abc import Mapping
from itertools import zip_longest
from typing import Any

from linesim.analysis.intervals import figure
from linesim.analysis.measures import Label
from linesim.analysis.wording import NOT_AVAILABLE, listing, number
from linesim.report.blocks import Cell, Code, Quantity, Table
from linesim.report.charts import Chart, axis
from linesim.report.numbers import estimate
from linesim.report.page import Headline, Page, Section
from linesim.report.ring import rings_side_by_side
from linesim.report.study_labels import (
    brief,
    heading,
    in_column,
    label,
    run_length,
    scale,
    set_flags,
    settings_text,
    short,
    titled,
)
from linesim.report.theme import ACCENT, ALERT, MUTED, SERIES, translucent
from linesim.scenario.syntax import plain_value
from linesim.studies.comparison import COMPARED, Layout
from linesim.studies.formulas import Formula
from linesim.studies.goal import written_settings
from linesim.studies.optimum import Optimum
from linesim.studies.space import as_typed

_ROWS_ON_PAGE = 20
_ROWS_IN_TERMINAL = 6
_MOST_MARKERS = 1000

_STANDINGS = {
    "best": ("Best", ALERT, 12),
    "level": ("Level with the best", SERIES[1], 9),
    "behind": ("Behind", translucent(ACCENT, 0.6), 7),
    "breaks a constraint": ("Breaks a constraint", translucent(MUTED, 0.4), 7),
}


def optimize_page(optimum: Optimum) -> Page:
    layouts, name = _layouts(optimum), optimum.scenario.name
    sections = [
        Section("The best found", [_changes(optimum), _confirmation(optimum), _to_keep(optimum)]),
        Section("Ring diagrams", rings_side_by_side({layout.name: layout.result for layout in layouts})),
        Section(
            "The search",
            [_effort(optimum), _field(optimum), _candidates(optimum, _ROWS_ON_PAGE), _failures(optimum)],
        ),
    ]
    facts, texts = _assumptions(optimum), {name: optimum.scenario.text}
    return Page(
        "Optimisation", name, _answer(optimum), _headlines(optimum), optimum.warnings, sections, facts, texts
    )


def optimize_summary(optimum: Optimum) -> Page:
    """What fits a terminal."""
    rivals = None if optimum.method == "orders" else _candidates(optimum, _ROWS_IN_TERMINAL)
    blocks = [_confirmation(optimum), rivals, _effort(optimum), _to_keep(optimum)]
    return Page("Optimisation", optimum.scenario.name, _answer(optimum), sections=[Section("", blocks)])


def optimize_tables(optimum: Optimum) -> list[Table]:
    """For the workbook."""
    paths = _paths(optimum)
    candidates: list[list[Cell]] = [
        [
            *(_plain(each.settings.get(path, "")) for path in paths),
            *(each.standing, each.replications, each.objective, each.behind, each.reason or ""),
        ]
        for each in optimum.candidates
    ]
    layouts: list[list[Cell]] = [[each.name, *each.result.kpis.values()] for each in _layouts(optimum)]
    return [
        Table("Confirmation", ["scenario", *optimum.kpis], layouts),
        Table(
            "Candidates", [*paths, "standing", "replications", "objective", "behind", "reason"], candidates
        ),
    ]


def _plain(value: object) -> Cell:
    return value if isinstance(value, int | float) and not isinstance(value, bool) else as_typed(value)


def _layouts(optimum: Optimum) -> list[Layout]:
    return [layout for layout in (optimum.before, optimum.after) if layout is not None]


def _paths(optimum: Optimum) -> list[str]:
    return list(dict.fromkeys(path for candidate in optimum.candidates for path in candidate.settings))


def _objective(optimum: Optimum) -> Label:
    formula = optimum.goal.objective
    if formula.results and formula.text.removeprefix("kpis.") == formula.results[0]:
        return label(formula.results[0], optimum.scenario)
    return Label("Objective", formula.unit)


def _answer(optimum: Optimum) -> str:
    (text, unit), (change, clear) = _objective(optimum), optimum.change
    winner = f"The best found is {settings_text(optimum.settings) or 'the scenario as it is'}."
    if optimum.method == "orders":
        winner = f'The best order of moves for "{_program(optimum)[0]}" is given below.'
    subject = optimum.goal.objective.text if text == "Objective" else text
    reached = f"{subject} is then {estimate(optimum.objective, unit)}"
    if optimum.before is None or change.mean is None:
        return f"{winner} {reached}."
    if not clear:
        return f"{winner} {reached}, with no clear difference from the scenario as it is."
    before = optimum.figure(optimum.goal.objective, optimum.before)
    broken = any(_met(optimum, each, optimum.before) == "not met" for each in optimum.goal.rules.constraints)
    excuse = ", which breaks a constraint" if broken else ""
    return f"{winner} {reached}, against {estimate(before, unit)} in the scenario as it is{excuse}."


def _headlines(optimum: Optimum) -> list[Headline]:
    (text, unit), (change, clear) = _objective(optimum), optimum.change
    note = "On fresh seeds" if optimum.after.is_random else ""
    headlines = [Headline(text, Quantity(optimum.objective, unit, ("best", "objective")), note)]
    if change.mean is not None:
        note = "From the scenario as it is" if clear else "No clear difference"
        headlines.append(Headline("Change", Quantity(change, unit, ("best", "change")), note))
    if bottleneck := optimum.result.bottleneck:
        headlines.append(Headline("Bottleneck", bottleneck))
    level = sum(candidate.standing == "level" for candidate in optimum.candidates)
    note = f"{level} more level with the best" if level else ""
    return [*headlines, Headline("Candidates tried", Quantity(optimum.tried, "", ("search", "tried")), note)]


def _changes(optimum: Optimum) -> Table:
    if optimum.method == "orders":
        transporter, program = _program(optimum)
        old = optimum.scenario.source.data["equipment"][transporter].get("program") or []
        pairs = zip_longest(map(_move, old), map(_move, program), fillvalue="")
        rows = [[str(turn), *pair[not old :]] for turn, pair in enumerate(pairs, 1)]
        return Table("Order of moves", ["Move", *["As it is"] * bool(old), "Best found"], rows)
    written = dict(written_settings(optimum.scenario.source.data))
    rows = [
        [path, brief(written.get(path, "not given")), brief(value)]
        for path, value in optimum.settings.items()
    ]
    return Table("Settings", ["", "As it is", "Best found"], rows)


def _program(optimum: Optimum) -> tuple[str, Any]:
    ((path, moves),) = optimum.settings.items()
    return path.removeprefix("equipment.").removesuffix(".program"), moves


def _move(move: Mapping[str, Any]) -> str:
    return f"{move['part']} to {move['to']}"


def _confirmation(optimum: Optimum) -> Table:
    layouts = _layouts(optimum)
    places = [("baseline", "kpis"), ("best", "kpis")][-len(layouts) :]
    usual = (kpi for kpi in COMPARED if any(layout.result.kpis[kpi].mean for layout in layouts))
    rows: list[list[Cell]] = []
    for name in dict.fromkeys([*optimum.goal.results, *usual]):
        text, unit = label(name, optimum.scenario)
        cells = (
            Quantity(figure(layout.result.samples(name)), unit)
            if "." in name
            else Quantity(layout.result.kpis[name], unit, (*place, name))
            for layout, place in zip(layouts, places, strict=True)
        )
        rows.append([text, *cells])
    for constraint in optimum.goal.rules.constraints:
        rows.append([constraint.text, *(_met(optimum, constraint, layout) for layout in layouts)])
    title = "On fresh seeds" if optimum.after.is_random else "Figures"
    return Table(title, ["", *(layout.name for layout in layouts)], rows)


def _met(optimum: Optimum, constraint: Formula, layout: Layout) -> str:
    if optimum.figure(constraint, layout).mean is None:
        return NOT_AVAILABLE
    return "met" if optimum.meets(constraint, layout) else "not met"


def _to_keep(optimum: Optimum) -> Code | None:
    if optimum.method != "orders":
        return Code("To run it, add", set_flags(optimum.settings)) if optimum.settings else None
    transporter, moves = _program(optimum)
    lines = (", ".join(f"{key}: {_in_yaml(value)}" for key, value in move.items()) for move in moves)
    return Code(
        f'To keep it, give "{transporter}"', "program:\n" + "".join(f"  - {{{each}}}\n" for each in lines)
    )


def _in_yaml(value: object) -> str:
    plain = isinstance(value, str) and re.fullmatch(r"\w[\w .-]*", value) and plain_value(value) == value
    return str(value) if plain else json.dumps(value, ensure_ascii=False)


def _effort(optimum: Optimum) -> str:
    tried, runs = number(optimum.tried), number(optimum.runs)
    return {
        "listed": f"All {tried} candidates were raced, in {runs} runs.",
        "optuna": (
            f"There are too many to try all. Optuna chose {tried}, which were raced in {runs} runs; "
            "a better one may exist."
        ),
        "orders": (
            f"{tried} orders were tried on short runs, each one move away from an order that runs. "
            f"The best {len(optimum.candidates)} then ran in full."
        ),
    }[optimum.method]


def _field(optimum: Optimum) -> Chart | None:
    ran = [candidate for candidate in optimum.candidates if candidate.objective.mean is not None][
        :_MOST_MARKERS
    ]
    if len(ran) < 3 or optimum.method == "orders":
        return None
    named, data = _objective(optimum), []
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
                    "customdata": [each.replications for each in members.values()],
                    "marker": {"color": colour, "size": size},
                    "hovertemplate": "%{text}<br>%{y:.4~r}, from %{customdata} runs<extra></extra>",
                }
            )
    layout = {"showlegend": True, "xaxis": axis("Rank", zeroline=False), "yaxis": axis(titled(named))}
    note = (
        "Each is placed by its distance from the best on the same random numbers." * optimum.after.is_random
    )
    return Chart("The field", data[::-1], layout | {"legend": {"traceorder": "reversed"}}, note)


def _candidates(optimum: Optimum, most: int) -> Table:
    paths, named = [] if optimum.method == "orders" else _paths(optimum), _objective(optimum)
    ran = [candidate for candidate in optimum.candidates if candidate.reason is None][:most]
    rows: list[list[Cell]] = [
        [
            str(index + 1),
            *(brief(each.settings.get(path, "")) for path in paths),
            in_column(each.objective, named, ("candidates", index, "objective")),
            in_column(each.behind, named, ("candidates", index, "behind")) if index else "",
            Quantity(each.replications),
            _STANDINGS[each.standing][0],
        ]
        for index, each in enumerate(ran)
    ]
    columns = ["Rank", *map(short, paths), heading(named), "Behind by", "Runs", "Standing"]
    note = "Figures from the race flatter its winner; quote those on fresh seeds." * optimum.after.is_random
    return Table("The leading candidates", columns, rows, note, highlight=0)


def _failures(optimum: Optimum) -> Table:
    failed = [candidate for candidate in optimum.candidates if candidate.reason]
    rows = [[settings_text(each.settings), (each.reason or "")[:600]] for each in failed[:_ROWS_IN_TERMINAL]]
    note = f"The first {len(rows)} of {len(failed)}." if len(rows) < len(failed) else ""
    return Table("Candidates that cannot run", ["Settings", "Reason"], rows, note)


def _assumptions(optimum: Optimum) -> dict[str, Cell]:
    goal, scenario, result = optimum.goal, optimum.scenario, optimum.result
    facts: dict[str, Cell] = {
        "Maximize" if goal.maximize else "Minimize": goal.objective.text,
        "Varied": listing(_paths(optimum)),
    }
    if goal.rules.constraints:
        facts["Subject to"] = "; ".join(each.text for each in goal.rules.constraints)
    facts["Runs"] = f"Each of {run_length(scenario)}; seed {scenario.run.seed}"
    if optimum.after.is_random:
        facts["Confirmation"] = f"{result.replications} replications on seed {result.seed}; 95 % intervals"
    return facts
