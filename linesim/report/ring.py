"""The ring diagrams of a report, with their tables of angles."""

from collections.abc import Mapping, Sequence

from linesim.analysis.result import Result
from linesim.analysis.ring import LOADED, TURN, Diagram, Ring, diagrams
from linesim.analysis.wording import duration, number
from linesim.report.blocks import Cell, Drawing, Quantity, Table
from linesim.report.page import Block, Folded, Row
from linesim.report.ring_svg import ring_svg

MOST_RINGS = 12
"""In one drawing. Rings of equal area get thinner outward, and a thirteenth would hold no text."""

_MOST_DRAWINGS = 10
_MOST_ARCS = 3000
_TITLES = {"steady": "Steady cycle", "typical": "Typical cycle", "mean": "Mean shares"}
_HOW_TO_READ = (
    "Each piece of equipment has a ring, and all rings have the same area, so equal angles are equal times. "
    "Time runs anticlockwise from the top."
)


def ring_blocks(result: Result) -> list[Block | None]:
    """The ring section of a run's report."""
    found = _legible(result)
    if not found:
        return []
    first, *others = found
    main, *rest = _drawings(result, first, _TITLES[first.kind])
    more = Folded("The rings of the other equipment", [Row(rest)])
    table = angle_table(first)
    if not others:
        return [_HOW_TO_READ, Row([main, table], wide_first=True), more]
    mean = _drawings(result, others[0], _TITLES["mean"])[0]
    tables = Row([table, angle_table(others[0])])
    many = len(table.rows) > MOST_RINGS
    return [_HOW_TO_READ, Row([main, mean]), more, Folded("Angles, K and λ", [tables]) if many else tables]


def ring_drawing(result: Result, title: str) -> Drawing | None:
    """One drawing for a line: its steady cycle if it has one, and else its mean shares."""
    found = [diagram for diagram in _legible(result) if diagram.kind != "typical"]
    return _drawings(result, found[0], title)[0] if found else None


def rings_side_by_side(results: Mapping[str, Result]) -> list[Block]:
    """A ring for each layout, under its name."""
    drawings = [drawing for name, result in results.items() if (drawing := ring_drawing(result, name))]
    return [_HOW_TO_READ, Row(drawings)] if drawings else []


def angle_table(diagram: Diagram) -> Table:
    rings = [ring for ring in diagram.rings if ring.type != "storage"]
    states = [state for state in (*LOADED, "down") if any(ring.angle(state) >= 0.5 for ring in rings)]
    rows: list[list[Cell]] = [
        [
            ring.name,
            *(Quantity(round(ring.angle(state)), "°") for state in states),
            Quantity(round(ring.angle(*LOADED)), "°"),
            Quantity(ring.angle("working") / TURN, "%"),
            Quantity(ring.angle(*LOADED) / TURN, "%"),
        ]
        for ring in rings
    ]
    return Table(
        f"{_TITLES[diagram.kind]}: angles",
        ["Equipment", *map(str.capitalize, states), "Loaded", "K", "λ"],
        rows,
        "Loaded is working, waiting, blocked and setup together. K = working / 360°; λ = loaded / 360°.",
    )


def _legible(result: Result) -> list[Diagram]:
    """A cycle of thousands of moves would be a blur, and a large one."""
    return [
        diagram
        for diagram in diagrams(result)
        if diagram.rings and sum(len(ring.arcs) + len(ring.marks) for ring in diagram.rings) <= _MOST_ARCS
    ]


def _drawings(result: Result, diagram: Diagram, title: str) -> list[Drawing]:
    """The busiest equipment first, and the rest in as many drawings as it takes."""

    def importance(ring: Ring) -> tuple[bool, bool, float]:
        share = result.equipment[ring.equipment].utilization.mean if ring.type != "storage" else None
        return ring.equipment == result.bottleneck, ring.type != "storage", share or 0.0

    busiest = {ring.name for ring in sorted(diagram.rings, key=importance, reverse=True)[:MOST_RINGS]}
    main = [ring for ring in diagram.rings if ring.name in busiest]
    rest = [ring for ring in diagram.rings if ring.name not in busiest]
    note = _explanation(diagram)
    if rest:
        note += f" These are the {len(main)} busiest of {len(diagram.rings)} rings."
    groups = [rest[start : start + MOST_RINGS] for start in range(0, len(rest), MOST_RINGS)][:_MOST_DRAWINGS]
    return [
        _drawing(diagram, main, title, note),
        *(_drawing(diagram, group, f"{title}: {group[0].name} to {group[-1].name}") for group in groups),
    ]


def _drawing(diagram: Diagram, rings: Sequence[Ring], title: str, note: str = "") -> Drawing:
    return Drawing(title, ring_svg(rings, diagram.cycle.seconds if diagram.cycle else None), note)


def _explanation(diagram: Diagram) -> str:
    if diagram.cycle is None:
        return "Mean shares: one turn is all scheduled time, with each state's spells laid end to end."
    seconds, units = diagram.cycle.seconds, diagram.cycle.units
    made = "one unit" if units == 1 else f"{units} units"
    turn = f"one turn is {duration(seconds)} and makes {made}; 1° is {number(seconds / TURN, 3)} s."
    if diagram.kind == "steady":
        return f"The steady cycle, which repeats exactly: {turn}"
    return f"No cycle repeats exactly. This one, from the first replication, is near the mean: {turn}"
