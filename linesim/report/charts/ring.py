"""The ring diagrams of a report, with their tables of angles."""

from collections.abc import Mapping
from dataclasses import replace

from linesim.analysis.results.result import RunResult
from linesim.analysis.ring.diagram import LOADED, TURN, Diagram, DiagramRing, diagrams
from linesim.formatting import duration, number
from linesim.report.base.blocks import Cell, Drawing, Quantity, Table
from linesim.report.base.page import Block, Folded, Row
from linesim.report.charts.ring_geometry import text_width
from linesim.report.charts.ring_svg import ring_svg

MAX_RINGS = 12
"""The limit for one drawing. It grows with its rings, and with a thirteenth it would not fit the page."""

_FEW_RINGS = 8
_SHORT_NAME = 12.0
"""In font sizes."""
_MAX_MOVES = 48
_MAX_DRAWINGS = 10
_MAX_ARCS = 3000
_TITLES = {"steady": "Steady cycle", "typical": "Typical cycle", "mean": "Mean shares"}
_HOW_TO_READ = (
    "Each piece of equipment has a ring, all of the same area. "
    "Time runs anticlockwise from the top, and equal angles are equal times."
)


def ring_blocks(result: RunResult) -> list[Block]:
    """The ring section of a run's report: each diagram beside its table."""
    blocks: list[Block] = []
    for diagram in _legible(result):
        title = _TITLES[diagram.kind]
        main, *others = _split(result, diagram)
        is_first = not blocks
        blocks += _with_table(result, main, title, _explanation(main, diagram))
        if is_first:
            titles = [f"{title}: {each.rings[0].name} to {each.rings[-1].name}" for each in others]
            rest = [
                block for pair in zip(others, titles, strict=True) for block in _with_table(result, *pair)
            ]
            blocks.append(Folded("The rings of the other equipment", rest))
    return [_HOW_TO_READ, *blocks] if blocks else []


def rings_side_by_side(results: Mapping[str, RunResult]) -> list[Block]:
    """A ring for each layout, under its name: its steady cycle if it has one, or else its mean shares."""
    drawings, in_a_row = [], True
    for name, result in results.items():
        if diagram := _lasting(result):
            main = _split(result, diagram)[0]
            drawings.append(_drawing(main, name, _explanation(main, diagram)))
            in_a_row &= _fits_half_a_page(main)
    if not in_a_row:
        return [_HOW_TO_READ, *drawings]
    return [_HOW_TO_READ, Row(drawings)] if drawings else []


def main_ring(result: RunResult) -> Drawing | None:
    if (diagram := _lasting(result)) is None:
        return None
    main = _split(result, diagram)[0]
    return _drawing(main, _TITLES[diagram.kind], f"{_HOW_TO_READ} {_explanation(main, diagram)}")


def _lasting(result: RunResult) -> Diagram | None:
    """The steady cycle if there is one, or else the mean shares."""
    return next((each for each in _legible(result) if each.kind != "typical"), None)


def _with_table(result: RunResult, diagram: Diagram, title: str, note: str = "") -> list[Block]:
    drawing, table = _drawing(diagram, title, note), _angle_table(result, diagram)
    return [Row([drawing, table], wide_first=True)] if _fits_half_a_page(diagram) else [drawing, table]


def _fits_half_a_page(diagram: Diagram) -> bool:
    """With many rings or long names, the text would shrink too much."""
    rings = diagram.rings
    return len(rings) <= _FEW_RINGS and all(text_width(ring.name, 1) <= _SHORT_NAME for ring in rings)


def _angle_table(result: RunResult, diagram: Diagram) -> Table:
    def share(ring: DiagramRing, key: str, *states: str) -> Quantity:
        if diagram.cycle is None:
            return Quantity(result.equipment[ring.equipment][key], "%", ("equipment", ring.equipment, key))
        return Quantity(ring.angle(*states) / TURN, "%")

    # A conveyor works as long as it carries any part, so its angles say nothing of its load.
    rings = [ring for ring in diagram.rings if ring.type not in ("storage", "conveyor")]
    rows: list[list[Cell]] = [
        [
            ring.name,
            Quantity(round(ring.angle("working")), "°"),
            Quantity(round(ring.angle(*LOADED)), "°"),
            share(ring, "utilization", "working"),
            share(ring, "load_factor", *LOADED),
        ]
        for ring in rings
    ]
    return Table(
        f"{_TITLES[diagram.kind]}: angles",
        ["Equipment", "Working", "Loaded", "K", "λ"],
        rows,
        "K and λ are these angles over 360°. Loaded is working, waiting, blocked and setup together.",
        highlight=next((row for row, ring in enumerate(rings) if ring.equipment == result.bottleneck), None),
    )


def _legible(result: RunResult) -> list[Diagram]:
    """Leave out a cycle with thousands of moves, which would be unreadable and make the file large."""
    return [
        _with_one_ring_for_storages(diagram) if len(diagram.rings) > _FEW_RINGS else diagram
        for diagram in diagrams(result)
        if diagram.rings and sum(len(ring.arcs) + len(ring.marks) for ring in diagram.rings) <= _MAX_ARCS
    ]


def _with_one_ring_for_storages(diagram: Diagram) -> Diagram:
    """First and last storages show only dots. On one ring they leave more room for the other equipment."""
    dotted = [ring for ring in diagram.rings if ring.marks and not ring.arcs]
    if len(dotted) < 2:
        return diagram
    marks = sorted(mark for ring in dotted for mark in ring.marks)
    shared = replace(dotted[0], name="storages", marks=marks)
    rings = [shared if ring is dotted[0] else ring for ring in diagram.rings if ring not in dotted[1:]]
    return replace(diagram, rings=rings)


def _split(result: RunResult, diagram: Diagram) -> list[Diagram]:
    """The busiest equipment first, and the rest in as many drawings as it takes."""

    def importance(ring: DiagramRing) -> tuple[bool, bool, float]:
        if ring.type == "storage" or not ring.arcs:
            return False, False, float(bool(ring.arcs or ring.marks))
        return (
            True,
            ring.equipment == result.bottleneck,
            result.equipment[ring.equipment].utilization.mean or 0,
        )

    busiest = {ring.name for ring in sorted(diagram.rings, key=importance, reverse=True)[:MAX_RINGS]}
    main = [ring for ring in diagram.rings if ring.name in busiest]
    rest = [ring for ring in diagram.rings if ring.name not in busiest]
    groups = [main, *(rest[start : start + MAX_RINGS] for start in range(0, len(rest), MAX_RINGS))]
    return [replace(diagram, rings=rings) for rings in groups[:_MAX_DRAWINGS]]


def _drawing(diagram: Diagram, title: str, note: str) -> Drawing:
    rings = diagram.rings
    if len({arc.part for ring in rings for arc in ring.arcs if arc.state != "stocked"} - {""}) == 1:
        rings = list(map(_without_part, rings))
    if sum(len(ring.moves) for ring in rings) > _MAX_MOVES:
        rings = [replace(ring, moves=()) for ring in rings]
    return Drawing(title, ring_svg(rings, diagram.cycle.seconds if diagram.cycle else None), note)


def _without_part(ring: DiagramRing) -> DiagramRing:
    """Drop the part's name from the arcs. With only one kind of part, the state needs the room more."""
    return replace(ring, arcs=[arc if arc.state == "stocked" else arc._replace(part="") for arc in ring.arcs])


def _explanation(shown: Diagram, whole: Diagram) -> str:
    count, total = len(shown.rings), len(whole.rings)
    return _meaning(whole) + (f" These are the {count} busiest of {total} rings." if count < total else "")


def _meaning(diagram: Diagram) -> str:
    if diagram.cycle is None:
        return "Mean shares: one turn is all scheduled time, and each arc is the total time in one state."
    seconds, units = diagram.cycle.seconds, diagram.cycle.units
    made = "one unit" if units == 1 else f"{units} units"
    turn = f"one turn is {duration(seconds)} and makes {made}; 1° is {number(seconds / TURN, 3)} s."
    if diagram.kind == "steady":
        return f"The steady cycle, which repeats exactly: {turn}"
    return (
        f"No cycle repeats exactly. This one, from the first replication, is most like the whole run: {turn}"
    )
