"""The report of `linesim optimize`."""

import json
import re
from collections.abc import Mapping
from itertools import zip_longest
from typing import Any

from linesim.analysis.wording import listing
from linesim.formatting import NOT_AVAILABLE
from linesim.report.base.blocks import Cell, Code, Quantity, Table
from linesim.report.base.files_read import files_read
from linesim.report.base.numbers import estimate
from linesim.report.base.page import Headline, Page, Section
from linesim.report.base.study_labels import label, run_length, set_flags, settings_text, short_value
from linesim.report.charts.ring import rings_side_by_side
from linesim.report.optimize.search import (
    candidates_chart,
    failures,
    leading_candidates,
    objective_label,
    search_summary,
    varied_paths,
)
from linesim.scenario.parsing.yaml_syntax import plain_value
from linesim.studies.compare.comparison import COMPARED, Layout
from linesim.studies.design.formulas import Formula
from linesim.studies.design.goal import written_settings
from linesim.studies.design.space import as_typed
from linesim.studies.optimize.optimum import OptimumResult

_ROWS_ON_PAGE = 20
_ROWS_IN_TERMINAL = 6


def optimize_page(optimum: OptimumResult) -> Page:
    layouts, name = _layouts(optimum), optimum.scenario.name
    leaders = leading_candidates(optimum, _ROWS_ON_PAGE)
    sections = [
        Section("The best found", [_changes(optimum), _confirmation(optimum), _settings_to_copy(optimum)]),
        Section("Ring diagrams", rings_side_by_side({layout.name: layout.result for layout in layouts})),
        Section(
            "The search", [search_summary(optimum), candidates_chart(optimum), leaders, failures(optimum)]
        ),
    ]
    facts, texts = _assumptions(optimum) | files_read(optimum.scenario), {name: optimum.scenario.text}
    return Page(
        "Optimisation", name, _answer(optimum), _headlines(optimum), optimum.warnings, sections, facts, texts
    )


def optimize_summary(optimum: OptimumResult) -> Page:
    """The short version of the report, for the terminal."""
    leaders = None if optimum.method == "orders" else leading_candidates(optimum, _ROWS_IN_TERMINAL)
    blocks = [_confirmation(optimum), leaders, search_summary(optimum), _settings_to_copy(optimum)]
    return Page("Optimisation", optimum.scenario.name, _answer(optimum), sections=[Section("", blocks)])


def optimize_tables(optimum: OptimumResult) -> list[Table]:
    """The tables of the workbook."""
    paths = varied_paths(optimum)
    candidates: list[list[Cell]] = [
        [
            *(_plain(each.settings.get(path, "")) for path in paths),
            *(each.status, each.replications, "short" if each.screened_out else "full"),
            *(each.objective, each.behind, each.reason or ""),
        ]
        for each in optimum.candidates
    ]
    layouts: list[list[Cell]] = [[each.name, *each.result.kpis.values()] for each in _layouts(optimum)]
    columns = ["standing", "replications", "length", "objective", "behind", "reason"]
    return [
        Table("Confirmation", ["scenario", *optimum.kpis], layouts),
        Table("Candidates", [*paths, *columns], candidates),
    ]


def _plain(value: object) -> Cell:
    return value if isinstance(value, int | float) and not isinstance(value, bool) else as_typed(value)


def _layouts(optimum: OptimumResult) -> list[Layout]:
    return [layout for layout in (optimum.before, optimum.after) if layout is not None]


def _answer(optimum: OptimumResult) -> str:
    (text, unit), (change, clear) = objective_label(optimum), optimum.change
    winner = f"The best found is {settings_text(optimum.settings) or 'the scenario as it is'}."
    if optimum.method == "orders":
        winner = f'The best order of moves for "{_program(optimum)[0]}" is given below.'
    subject = "The objective" if text == "Objective" else text
    reached = f"{subject} is then {estimate(optimum.objective, unit)}"
    if optimum.before is None or change.mean is None:
        return f"{winner} {reached}."
    if not clear:
        return f"{winner} {reached}, with no clear difference from the scenario as it is."
    before = optimum.estimate(optimum.goal.objective, optimum.before)
    broken = any(_met(optimum, each, optimum.before) == "not met" for each in optimum.goal.rules.constraints)
    violation = ", which breaks a constraint" if broken else ""
    answer = f"{winner} {reached}, against {estimate(before, unit)} in the scenario as it is{violation}."
    if not (change.half_width and optimum.after.is_random):
        return answer
    # The two intervals often overlap, which would hide that the difference is clear.
    return f"{answer} On the same random numbers, the change is {estimate(change, unit)}."


def _headlines(optimum: OptimumResult) -> list[Headline]:
    (text, unit), (change, clear) = objective_label(optimum), optimum.change
    note = "Confirmation run" if optimum.after.is_random else ""
    headlines = [Headline(text, Quantity(optimum.objective, unit, ("best", "objective")), note)]
    if change.mean is not None:
        note = "From the scenario as it is" if clear else "No clear difference"
        headlines.append(Headline("Change", Quantity(change, unit, ("best", "change")), note))
    if bottleneck := optimum.result.bottleneck:
        headlines.append(Headline("Bottleneck", bottleneck))
    level = sum(candidate.status == "level" for candidate in optimum.candidates)
    note = f"{level} more tied with the best" if level else ""
    return [*headlines, Headline("Candidates tried", Quantity(optimum.tried, "", ("search", "tried")), note)]


def _changes(optimum: OptimumResult) -> Table:
    if optimum.method == "orders":
        transporter, program = _program(optimum)
        old = optimum.scenario.source.data["equipment"][transporter].get("program") or []
        pairs = zip_longest(map(_move, old), map(_move, program), fillvalue="")
        rows = [[str(turn), *pair[not old :]] for turn, pair in enumerate(pairs, 1)]
        return Table("Order of moves", ["Move", *["As it is"] * bool(old), "Best found"], rows)
    written = dict(written_settings(optimum.scenario.source.data))
    rows = [
        [path, short_value(written.get(path, "not given")), short_value(value)]
        for path, value in optimum.settings.items()
    ]
    return Table("Settings", ["", "As it is", "Best found"], rows)


def _program(optimum: OptimumResult) -> tuple[str, Any]:
    ((path, moves),) = optimum.settings.items()
    return path.removeprefix("equipment.").removesuffix(".program"), moves


def _move(move: Mapping[str, Any]) -> str:
    start = f" from {move['from']}" if move.get("from") else ""
    return f"{move['part']}{start} to {move['to']}"


def _confirmation(optimum: OptimumResult) -> Table:
    layouts = _layouts(optimum)
    places = [("baseline", "kpis"), ("best", "kpis")][-len(layouts) :]
    usual = (kpi for kpi in COMPARED if any(layout.result.kpis[kpi].mean for layout in layouts))
    rows: list[list[Cell]] = []
    for name in dict.fromkeys([*optimum.goal.results, *usual]):
        text, unit = label(name, optimum.scenario)
        cells = (
            Quantity(layout.result.cut_off.estimate(name, layout.result.samples(name)), unit)
            if "." in name
            else Quantity(layout.result.kpis[name], unit, (*place, name))
            for layout, place in zip(layouts, places, strict=True)
        )
        rows.append([text, *cells])
    for constraint in optimum.goal.rules.constraints:
        rows.append([constraint.text, *(_met(optimum, constraint, layout) for layout in layouts)])
    title = "Confirmation run" if optimum.after.is_random else "Results"
    return Table(title, ["", *(layout.name for layout in layouts)], rows)


def _met(optimum: OptimumResult, constraint: Formula, layout: Layout) -> str:
    if optimum.estimate(constraint, layout).mean is None:
        return NOT_AVAILABLE
    return "met" if optimum.meets(constraint, layout) else "not met"


def _settings_to_copy(optimum: OptimumResult) -> Code | None:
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


def _assumptions(optimum: OptimumResult) -> dict[str, Cell]:
    goal, scenario, result = optimum.goal, optimum.scenario, optimum.result
    facts: dict[str, Cell] = {
        "Maximize" if goal.maximize else "Minimize": goal.objective.text,
        "Varied": listing(varied_paths(optimum)),
    }
    if goal.rules.constraints:
        facts["Subject to"] = "; ".join(each.text for each in goal.rules.constraints)
    facts["Runs"] = f"Each of {run_length(scenario)}; seed {scenario.run.seed}"
    if optimum.after.is_random:
        facts["Confirmation"] = f"{result.replications} replications on seed {result.seed}; 95 % intervals"
    return facts
