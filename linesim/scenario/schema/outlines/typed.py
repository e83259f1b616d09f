"""A part's outline: typed as points, or read from a DXF file."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Annotated

import numpy as np
from pydantic import ValidationInfo

from linesim.physics.shapes import outline
from linesim.physics.shapes.outline import Edge, Loop, Point
from linesim.scenario import limits
from linesim.scenario.drawings.dxf import DxfDrawing, read_drawing
from linesim.scenario.drawings.loops import LooseEndError, closed_loops
from linesim.scenario.field_errors import BadValueError, FieldError, listed, shown, suggestion
from linesim.scenario.parsing import units
from linesim.scenario.parsing.numbers import parse_number
from linesim.scenario.schema.base import Model, ReadingContext, context_of, key, read_by
from linesim.scenario.schema.table_columns import as_field_errors
from linesim.scenario.schema.values import Custom, FileName, Name, Text

_SMALLEST, _LARGEST = 1e-3, 100.0
"""Metres across."""


@dataclass(frozen=True)
class Outline:
    """Closed loops in metres, the largest first. None of them crosses itself or another."""

    loops: tuple[Loop, ...]
    unit: str
    file: str = ""
    layers: tuple[str, ...] = ()

    def place(self, point: Sequence[float]) -> str:
        """A point as the user's drawing has it."""
        x, y = (round(each / units.convert(1, self.unit, units.LENGTH), 4) + 0.0 for each in point)
        return f"({x:g}, {y:g}) {self.unit}" + (f" in {self.file}" if self.file else "")

    @property
    def layer_hint(self) -> str:
        if len(self.layers) > 1:
            return f"Give the outline's `layer`: {listed(self.layers, 'or')}."
        return "Put the outline on a layer of its own, and give that `layer`."


def _read_corner(value: object) -> tuple[float, float, float]:
    if not isinstance(value, list) or len(value) not in (2, 3):
        hint = "Write [95, -90], or [150, 22.5, 20] for a corner with a radius of 20. Use a decimal point."
        raise BadValueError(f"{shown(value)} is not a point.", hint)
    x, y, radius = (*map(parse_number, value), 0.0)[:3]
    if radius < 0:
        raise BadValueError(
            "the third number is a radius, which cannot be negative.", "Remove the minus sign."
        )
    return x, y, radius


def _read_unit(value: object) -> str:
    units.scale_of(unit := Text("unit", 30).read(value), units.LENGTH)
    return unit


_CORNER = {
    "type": "array",
    "items": {"type": ["number", "string"]},
    "minItems": 2,
    "maxItems": 3,
    "title": "point",
}


class TypedOutline(Model):
    """The outline of a revolved section or of a plate: either `points` or a `file`."""

    points: list[Annotated[tuple[float, float, float], Custom(_read_corner, _CORNER)]] | None = key(
        "The corners in order, each as [radius, z] or a plate's [x, y]. A third number rounds that corner.",
        None,
    )
    file: FileName | None = key("A DXF file, relative to the scenario's folder.", None)
    layer: Name | None = key("The drawing's layer that holds the outline. Default: all that are shown.", None)
    unit: Annotated[str, Custom(_read_unit, {"type": "string", "title": "unit"})] | None = key(
        "The unit of the points, as in `mm`. For a file, the default is the unit that it states.", None
    )

    def errors(self) -> Iterator[FieldError]:
        if (self.points is None) == (self.file is None):
            yield FieldError((), "an outline needs either `points` or a `file`.", "Give one of the two.")
        elif self.points is not None and self.layer:
            yield FieldError(("layer",), "only a drawing has layers.", "Remove `layer`.")
        elif self.points is not None and not self.unit:
            yield FieldError((), "the points have no unit.", "Add `unit: mm`, or the unit that they are in.")

    def made(self, context: ReadingContext) -> Outline:
        made = self._from_file(self.file, context) if self.file else self._from_points(self.points or [])
        if place := outline.crossing([outline.polygon(loop, 10) for loop in made.loops]):
            hint = (
                made.layer_hint
                if len(made.loops) > 1
                else "The corners must go once round the part, in order."
            )
            raise BadValueError(f"the outline crosses or touches itself at {made.place(place)}.", hint)
        across = float(np.ptp(outline.polygon(made.loops[0], 10), axis=0).max())
        if not _SMALLEST <= across <= _LARGEST:
            raise BadValueError(
                f"the outline is {across:g} m across.", f"Check its unit, which is {made.unit}."
            )
        return made

    def _from_points(self, points: Sequence[tuple[float, float, float]]) -> Outline:
        assert self.unit
        _check_count(len(points))
        scale = units.convert(1, self.unit, units.LENGTH)
        corners = [(scale * x, scale * y, scale * radius) for x, y, radius in points]
        kept = [
            k
            for k, each in enumerate(corners)
            if math.dist(each[:2], corners[(k + 1) % len(corners)][:2]) > outline.SAME_POINT
        ]
        if len(kept) < 3:
            raise BadValueError.of(
                [FieldError(("points",), "there are fewer than three corners.", "List them all.")]
            )
        # A point that is typed twice, as the first often is at the end, keeps the radius of either.
        radii = [max(radius for *place, radius in corners if tuple(place) == corners[k][:2]) for k in kept]
        try:
            loop = outline.rounded([(*corners[k][:2], radius) for k, radius in zip(kept, radii, strict=True)])
        except outline.RadiusError as error:
            x, y, _ = points[kept[error.corner]]
            cause = (
                f"the corner at ({x:g}, {y:g}) has no room for a radius of {radii[error.corner] / scale:g}."
            )
            raise BadValueError.of(
                [FieldError(("points", kept[error.corner]), cause, "Give a smaller one.")]
            ) from None
        return Outline((loop,), self.unit)

    def _from_file(self, name: str, context: ReadingContext) -> Outline:
        file = context.files.label(name)
        with as_field_errors():
            drawing = read_drawing(context.files.content(name), file)
        if not (unit := self.unit or drawing.unit):
            raise BadValueError(
                f"{file} does not state its unit.", "Add `unit: mm`, or the unit that it is in."
            )
        layers, scale = self._layers(drawing, file), units.convert(1, unit, units.LENGTH)
        edges = [
            Edge(_scaled(edge.start, scale), _scaled(edge.end, scale), edge.bulge)
            for layer in layers
            for edge in drawing.edges[layer]
        ]
        empty = Outline((), unit, file, layers)
        _check_count(len(edges), empty.layer_hint)
        try:
            loops = closed_loops(edges)
        except LooseEndError as error:
            if error.lines == 1:
                cause, hint = f"the outline is open at {empty.place(error.place)}.", "Close the gap."
            else:
                cause, hint = (
                    f"{error.lines} lines meet at {empty.place(error.place)}.",
                    "Keep only the outline.",
                )
            raise BadValueError(cause, f"{hint} Is that line no part of it? {empty.layer_hint}") from None
        if not loops:
            raise BadValueError(f"{file} has no outline in the x-y plane.", "Export a flat view of the part.")
        loops.sort(key=lambda loop: -abs(outline.signed_area(outline.polygon(loop, 10))))
        return Outline(tuple(loops), unit, file, layers)

    def _layers(self, drawing: DxfDrawing, file: str) -> tuple[str, ...]:
        if not drawing.edges:
            hint = "Export a flat view, with the outline in continuous lines on a layer that is shown."
            raise BadValueError(f"{file} has no lines, arcs, circles or polylines.", hint)
        layers = tuple(name for name in drawing.edges if name.casefold() == (self.layer or name).casefold())
        if not layers:
            cause = f"{file} shows no continuous lines on a layer {shown(self.layer)}."
            raise BadValueError.of([FieldError(("layer",), cause, suggestion(self.layer, drawing.edges))])
        return layers


def _scaled(point: Point, scale: float) -> Point:
    return point[0] * scale, point[1] * scale


def _check_count(count: int, more_hint: str = "") -> None:
    if count > limits.OUTLINE_POINTS:
        hint = f"Leave out small details such as teeth, and draw curves as arcs. {more_hint}".strip()
        raise BadValueError(
            f"the outline has {count:,} points; the limit is {limits.OUTLINE_POINTS:,}.", hint
        )


def _read_outline(value: object, info: ValidationInfo) -> Outline:
    return TypedOutline.read(value, info).made(context_of(info))


AnyOutline = Annotated[Outline, read_by(_read_outline, TypedOutline)]
