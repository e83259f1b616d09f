"""The lines and arcs of a DXF file that can be a part's outline."""

import cmath
import io
import logging
import math
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import lru_cache
from itertools import islice, pairwise
from typing import Any

from linesim.errors import InputError, Problem
from linesim.physics.shapes.outline import Edge
from linesim.scenario import limits

UNITS = {1: "in", 2: "ft", 4: "mm", 5: "cm", 6: "m", 13: "µm"}
"""By their codes in the header's $INSUNITS."""

_GROUPS = {"INSERT", "LWPOLYLINE", "POLYLINE"}
_BROKEN_LINES = ("CENTER", "DASH", "DOT", "HIDDEN", "PHANTOM", "DIVIDE", "BORDER", "ACAD_ISO", "AM_ISO")
"""The usual names of line types for axes and hidden edges."""
_CURVE_ERROR = 2e-4
"""A spline or an ellipse becomes straight lines that stay within this share of its size."""


@dataclass(frozen=True)
class DxfDrawing:
    edges: dict[str, list[Edge]]
    """By layer, in the drawing's own unit."""
    unit: str | None


@lru_cache(maxsize=8)
def read_drawing(content: bytes, file: str) -> DxfDrawing:
    """Text, dimensions, hatching, broken lines and hidden layers are left out. Raises InputError."""
    if len(content) > limits.DRAWING_BYTES:
        cause = f"the drawing is larger than {limits.DRAWING_BYTES // 1_000_000} MB."
        raise InputError(Problem(cause, "Export the outline alone.", file))
    if content.startswith(b"AC1"):
        raise InputError(Problem("this is a DWG file.", "Save it as DXF in your CAD program.", file))
    logging.getLogger("ezdxf").setLevel(logging.CRITICAL)
    try:
        drawing, count = _drawing(content)
    except Exception as error:  # A damaged file can make the library fail in any way.
        raise InputError(
            Problem("this is not a whole DXF file.", "Export it again, as DXF.", file)
        ) from error
    if count > limits.DRAWING_ENTITIES:
        cause = f"the drawing has more than {limits.DRAWING_ENTITIES:,} lines, arcs and blocks."
        raise InputError(Problem(cause, "Export the outline alone.", file))
    return drawing


def _drawing(content: bytes) -> tuple[DxfDrawing, int]:
    document = _document(content)
    hidden = {layer.dxf.name.casefold() for layer in document.layers if layer.is_off() or layer.is_frozen()}
    types = {layer.dxf.name.casefold(): layer.dxf.linetype for layer in document.layers}
    found = list(islice(_exploded(document.modelspace(), "0", "BYLAYER"), limits.DRAWING_ENTITIES + 1))
    edges: dict[str, list[Edge]] = {}
    for entity, layer, own_type in found if len(found) <= limits.DRAWING_ENTITIES else []:
        line_type = types.get(layer.casefold(), "") if own_type.upper() == "BYLAYER" else own_type
        is_drawn = layer.casefold() not in hidden | {"defpoints"} and not _is_broken(document, line_type)
        if is_drawn and (more := _edges(entity)):
            edges.setdefault(layer, []).extend(more)
    if not all(
        math.isfinite(sum((*edge.start, *edge.end, edge.bulge))) for each in edges.values() for edge in each
    ):
        raise ValueError("A coordinate is not a number.")
    # The library makes up a header, in metres, for a file that has none.
    unit = UNITS.get(document.header.get("$INSUNITS", 0)) if b"$INSUNITS" in content else None
    return DxfDrawing(edges, unit), len(found)


def _document(content: bytes) -> Any:
    from ezdxf import recover
    from ezdxf.document import Drawing as Document
    from ezdxf.lldxf.tagger import binary_tags_loader

    if content.startswith(b"AutoCAD Binary DXF"):
        return Document.load(binary_tags_loader(content))
    if content.startswith((b"\xff\xfe", b"\xfe\xff")):
        content = content.decode("utf-16").encode()
    lines = [line.rstrip() for line in content.removeprefix(b"\xef\xbb\xbf").strip().splitlines()]
    if b"EOF" not in b"".join(lines[-3:]):
        raise ValueError("The file is cut short.")
    return recover.read(io.BytesIO(b"\n".join([*lines, b""])))[0]


def _is_broken(document: Any, line_type: str) -> bool:
    if (
        line_type in document.linetypes
        and len(document.linetypes.get(line_type).simplified_line_pattern()) > 1
    ):
        return True
    return line_type.upper().startswith(_BROKEN_LINES)


def _exploded(entities: Iterable[Any], layer: str, line_type: str) -> Iterator[tuple[Any, str, str]]:
    """Each entity with its layer and its line type. Those in a block may take the block's."""
    for entity in entities:
        own_layer, own_type = entity.dxf.get("layer", "0"), entity.dxf.get("linetype", "BYLAYER")
        style = (
            layer if own_layer == "0" else own_layer,
            line_type if own_type.upper() == "BYBLOCK" else own_type,
        )
        yield entity, *style
        if entity.dxftype() in _GROUPS:
            yield from _exploded(entity.virtual_entities(), *style)


def _edges(entity: Any) -> list[Edge]:
    kind = entity.dxftype()
    if kind == "LINE":
        return [Edge((entity.dxf.start.x, entity.dxf.start.y), (entity.dxf.end.x, entity.dxf.end.y))]
    if kind in ("ARC", "CIRCLE"):
        start, end = (entity.dxf.start_angle, entity.dxf.end_angle) if kind == "ARC" else (0, 360)
        span = (end - start) % 360 or 360
        halves = 2 * math.ceil(span / 90 - 1e-9)
        points = [
            complex(p.x, p.y) for p in entity.vertices(start + span * k / halves for k in range(halves + 1))
        ]
        return [_arc(*points[k : k + 3]) for k in range(0, halves, 2) if points[k] != points[k + 1]]
    if kind in ("SPLINE", "ELLIPSE"):
        from ezdxf.path import make_path

        path = make_path(entity)
        flat = path.flattening(_CURVE_ERROR * path.bbox().size.magnitude or 1.0, segments=2)
        return [Edge((a.x, a.y), (b.x, b.y)) for a, b in pairwise(flat)]
    return []


def _arc(start: complex, middle: complex, end: complex) -> Edge:
    """Its middle tells which way it turns, also where the CAD program has mirrored it."""
    half = cmath.phase((end - middle) / (middle - start))
    return Edge((start.real, start.imag), (end.real, end.imag), math.tan(half / 2))
