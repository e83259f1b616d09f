"""What an outline must be to make a revolved part or a plate. Each function raises BadValueError."""

import math
from collections.abc import Sequence

import numpy as np

from linesim.physics.shapes import outline
from linesim.physics.shapes.mesh import TooFineError, mesh_of
from linesim.physics.shapes.outline import Loop, Point
from linesim.physics.shapes.shape import directed, edges_at
from linesim.scenario import limits
from linesim.scenario.drawings.loops import as_circle
from linesim.scenario.field_errors import BadValueError, listed
from linesim.scenario.parsing.units import LENGTH, show
from linesim.scenario.schema.outlines.typed import Outline

_SAME_DIAMETER = 1e-3
"""A bore may be drawn at mid-tolerance, or with few digits."""


def revolved_loops(drawn: Outline) -> tuple[Loop, ...]:
    if len(drawn.loops) > 1:
        raise _several(drawn, drawn.loops, "Keep the section on one side of the axis.")
    # Ends are rounded to a micrometre, so that a seat which is drawn a little askew is still a cylinder.
    loop = outline.chained(
        [((round(edge.start[0], 6), edge.start[1]), edge.bulge) for edge in drawn.loops[0]]
    )
    loop = tuple(edge for edge in loop if edge.length > outline.SAME_POINT)
    points = outline.polygon(loop)
    nearest = points[points[:, 0].argmin()]
    how = "The first coordinate is the radius: draw the section to the right of the axis, which is at x = 0."
    if nearest[0] < 5e-5:
        raise BadValueError(
            f"the outline reaches the axis at {drawn.place(nearest)}, so it has no bore.", how
        )
    if not edges_at(loop, nearest[0]):
        cause = f"the outline comes nearest to the axis at {drawn.place(nearest)}, but has no seat there."
        raise BadValueError(cause, f"The seat is a straight edge along the axis. {how}")
    return _meshed([loop])


def bore_centre(drawn: Outline, bore: float) -> Point:
    """Where the drawing has a plate's bore."""
    return _take_bore(drawn, list(drawn.loops[1:]), bore) if drawn.loops[1:] else (0.0, 0.0)


def plate_loops(drawn: Outline, bore: float) -> tuple[Loop, ...]:
    """The outline and the holes, moved so that the bore is at the origin."""
    border, *holes = drawn.loops
    polygons = [outline.polygon(loop, 10) for loop in drawn.loops]
    for k, hole in enumerate(holes, 1):
        if not outline.inside(polygons[:k], polygons[k][:1])[0]:
            raise _several(drawn, [border, hole], "Keep one view of the part, with no frame.")
    centre = _take_bore(drawn, holes, bore) if holes else (0.0, 0.0)
    loops = [outline.moved(loop, -centre[0], -centre[1]) for loop in (border, *holes)]
    around, origin = [outline.polygon(loop) for loop in loops], np.zeros((1, 2))
    if not outline.inside(around, origin)[0] or outline.distances(around, origin)[0] < 1.002 * bore / 2:
        cause = f"a bore of {show(bore, LENGTH)} at {drawn.place(centre)} is not wholly inside the plate."
        hint = (
            "Draw the bore as a circle."
            if drawn.file
            else "Give the points with the bore's centre at (0, 0)."
        )
        raise BadValueError(cause, hint)
    return _meshed([*loops, outline.circle(bore)])


def _take_bore(drawn: Outline, holes: list[Loop], bore: float) -> Point:
    """Remove the bore from `holes`, and return its centre. Of several alike, it is the one at the origin."""
    circles = {hole: circle for hole in holes if (circle := as_circle(hole))}
    alike = {
        hole: centre for hole, (centre, size) in circles.items() if abs(size / bore - 1) < _SAME_DIAMETER
    }
    if not alike:
        sizes = listed(dict.fromkeys(show(round(size, 6), LENGTH) for _, size in circles.values()))
        cause = (
            f"{drawn.file} has no circle of {show(bore, LENGTH)} for the bore"
            + f", only of {sizes}" * bool(circles)
        )
        raise BadValueError(f"{cause}.", "Check `bore`, and the drawing's unit and scale.")
    hole = min(alike, key=lambda each: math.hypot(*alike[each]))
    if len(alike) > 1 and math.hypot(*alike[hole]) > _SAME_DIAMETER * bore:
        first, second, *_ = map(drawn.place, alike.values())
        hint = "Move the drawing so that the bore of this joint is at (0, 0)."
        raise BadValueError(
            f"it is ambiguous whether the bore is the circle at {first} or that at {second}.", hint
        )
    holes.remove(hole)
    return alike[hole]


def _several(drawn: Outline, loops: Sequence[Loop], hint: str) -> BadValueError:
    first, second = (drawn.place(loop[0].start) for loop in loops[:2])
    cause = f"there are several outlines: one through {first}, and one through {second}."
    return BadValueError(cause, f"{hint} {drawn.layer_hint}")


def _meshed(loops: Sequence[Loop]) -> tuple[Loop, ...]:
    try:
        mesh_of((made := directed(loops),), 1.0, limits.ELEMENTS)
    except TooFineError:
        cause = f"the outline needs more than {limits.ELEMENTS:,} elements."
        raise BadValueError(
            cause, "Leave out small details such as teeth, threads and small holes."
        ) from None
    return made
