"""Drawing a ring diagram: rings of equal area, and one turn anticlockwise from the top."""

import math
import zlib
from collections.abc import Iterator, Sequence
from html import escape

from linesim.analysis.ring.diagram import TURN, Arc, DiagramRing, Mark
from linesim.formatting import duration, number
from linesim.report.base.numbers import time_unit
from linesim.report.base.plotly_chart import shortened
from linesim.report.base.theme import DARK_STATES, FONT, INK, MUTED, STATE_COLOURS, state_label

RADIUS = 250.0
_STORAGE = "#f6f3ec"
_MARGIN = 46.0
_NAME_PITCH = 19.0
_LONGEST_NAME = 18
_LETTER = 0.56
"""The mean width of a letter, in font sizes."""


def ring_svg(rings: Sequence[DiagramRing], seconds: float | None) -> str:
    """Draw the rings from the centre outward. One turn lasts `seconds`, or all scheduled time if None."""
    radii = [RADIUS * math.sqrt(index / len(rings)) for index in range(len(rings) + 1)]
    bands = list(zip(rings, radii, radii[1:], strict=False))
    # Labels refer to their paths by id, and a page may hold several diagrams.
    prefix = f"r{zlib.crc32(repr(rings).encode()):x}"
    states = {arc.state for ring in rings for arc in ring.arcs} | {"idle"}
    longest = max(len(shortened(ring.name, _LONGEST_NAME)) for ring in rings)
    left, right = -RADIUS - _MARGIN - 6, RADIUS + max(_MARGIN + 6, 22 + longest * 15 * 0.62)
    legend, bottom = _legend(states, any(ring.marks for ring in rings), left, right)
    top = -RADIUS - 32
    # Draw few rings smaller, or they would fill the page with one colour.
    width = (right - left) * min(1.1, 0.7 + 0.06 * len(rings))
    parts = [
        f'<svg xmlns="http://www.w3.org/2000/svg" class="ring-diagram" role="img" aria-label="Ring diagram" '
        f'viewBox="{left:g} {top:g} {right - left:g} {bottom - top:g}" font-family="{escape(FONT)}" '
        f'fill="{INK}" stroke-linejoin="round" style="max-width:{width:.0f}px">',
        *(_band(*band, seconds) for band in bands),
        *_scale(seconds),
        *(_name(*band, -(index + 1) * _NAME_PITCH) for index, band in enumerate(bands)),
        '<g pointer-events="none">',
        *(text for index, band in enumerate(bands) for text in _labels(*band, f"{prefix}-{index}")),
        "</g>",
        legend,
        "</svg>",
    ]
    return "".join(parts)


def _xy(radius: float, degrees: float) -> tuple[float, float]:
    return -radius * math.sin(math.radians(degrees)), -radius * math.cos(math.radians(degrees))


def _point(radius: float, degrees: float) -> str:
    return "{:.2f},{:.2f}".format(*_xy(radius, degrees))


def _arc_path(radius: float, start: float, end: float) -> str:
    """Follow a circle in short arcs, because SVG cannot place an arc of a whole turn or of half a turn."""
    stroke = f"A{radius:.3f},{radius:.3f} 0 0 {int(end < start)} "
    steps = math.ceil(abs(end - start) / 120) or 1
    return "".join(stroke + _point(radius, start + (end - start) * (k + 1) / steps) for k in range(steps))


def _sector(inner: float, outer: float, start: float, end: float) -> str:
    back = f"L{_point(inner, end)}{_arc_path(inner, end, start) if inner else ''}"
    return f"M{_point(outer, start)}{_arc_path(outer, start, end)}{back}Z"


def _band(ring: DiagramRing, inner: float, outer: float, seconds: float | None) -> str:
    background = _STORAGE if ring.type == "storage" else STATE_COLOURS["idle"]
    shapes = [
        f'<path class="band" d="{_sector(inner, outer, 0, TURN)}" fill="{background}" '
        f'stroke="#fff" stroke-width="1.6"><title>{escape(ring.name)}</title></path>'
    ]
    for arc in ring.arcs:
        angle = arc.end - arc.start
        length = f"{number(100 * angle / TURN, 3)} %" if seconds is None else duration(seconds * angle / TURN)
        tip = f"{ring.name}: {_wordings(ring, arc)[0]}, {number(angle, 3)}° = {length}"
        shapes.append(
            f'<path class="arc" data-state="{arc.state}" d="{_sector(inner, outer, arc.start, arc.end)}" '
            f'fill="{STATE_COLOURS[arc.state]}" stroke="#fff" stroke-width="{min(1.2, angle / 2):.2f}">'
            f"<title>{escape(tip)}</title></path>"
        )
    shapes += [_mark(ring, mark, (inner + outer) / 2, min(6.0, (outer - inner) / 2.4)) for mark in ring.marks]
    return f'<g class="ring" data-name="{escape(ring.name)}">{"".join(shapes)}</g>'


def _mark(ring: DiagramRing, mark: Mark, radius: float, size: float) -> str:
    x, y = _xy(radius, mark.angle)
    tip = f"{ring.name}: {mark.part} {'arrives' if mark.arrives else 'leaves'} at {number(mark.angle, 3)}°"
    return f'<circle cx="{x:.1f}" cy="{y:.1f}" r="{size:.1f}"><title>{escape(tip)}</title></circle>'


def _wordings(ring: DiagramRing, arc: Arc) -> list[str]:
    """The possible labels of an arc, from the longest to the shortest."""
    if arc.state == "stocked":
        return [arc.part, arc.part.split()[0]]
    if arc.part:
        return [f"{arc.part} · {state_label(ring.type, arc.state)}", arc.part]
    return ["empty run", "empty"] if arc.empty_run else [state_label(ring.type, arc.state)]


def _labels(ring: DiagramRing, inner: float, outer: float, prefix: str) -> Iterator[str]:
    size, middle = min(13.0, outer - inner - 1.5), (inner + outer) / 2
    for index, arc in enumerate(ring.arcs):
        colour = "#fff" if arc.state in DARK_STATES else INK
        paint = f'fill="{colour}" stroke="{STATE_COLOURS[arc.state]}"'
        angle, wordings = arc.end - arc.start, _wordings(ring, arc)
        if arc.state != "stocked":
            wordings = [text for words in wordings for text in (f"{words} {angle:.0f}°", words)]
        radius = max(middle, outer * 0.68)
        if text := _fitting(wordings, math.radians(angle) * radius - 6, size):
            yield _along(text, radius, (arc.start + arc.end) / 2, size, paint, f"{prefix}-{index}")
        else:
            yield _across(wordings, inner, outer, arc, paint)
    for index, mark in enumerate(ring.marks):
        half = math.degrees((9 + len(mark.part) * size * _LETTER / 2) / middle)
        side = -1 if mark.arrives else 1
        if not any(0 < (side * (other.angle - mark.angle)) % TURN < 2.3 * half for other in ring.marks):
            paint = f'stroke="{_STORAGE}"'
            yield _along(mark.part, middle, mark.angle + side * half, size, paint, f"{prefix}-m{index}")


def _fitting(wordings: Sequence[str], room: float, size: float) -> str:
    return next((text for text in wordings if len(text) * size * _LETTER <= room), "")


def _along(text: str, radius: float, angle: float, size: float, paint: str, path_id: str) -> str:
    """Text that follows its ring, and reads from left to right in both halves of the diagram."""
    turn = -1 if 90 < angle % TURN < 270 else 1
    baseline = radius - turn * size * 0.33
    start, end = angle + turn * 170, angle - turn * 170
    path = f"M{_point(baseline, start)}{_arc_path(baseline, start, end)}"
    return (
        f'<path id="{path_id}" d="{path}" fill="none"/><text font-size="{size:.1f}" text-anchor="middle" '
        f'{paint} stroke-width="2" paint-order="stroke">'
        f'<textPath href="#{path_id}" startOffset="50%">{escape(text)}</textPath></text>'
    )


def _across(wordings: Sequence[str], inner: float, outer: float, arc: Arc, paint: str) -> str:
    """Text along the radius, for sectors that are too narrow for it to follow the ring."""
    size, angle = 9.5, (arc.start + arc.end) / 2
    narrowest = 0.8 * size / math.radians(arc.end - arc.start)
    if not (text := _fitting(wordings, outer - 4 - max(inner + 2, narrowest), size * 0.9)):
        return ""
    rotation, anchor = (90 - angle, "start") if angle < 180 else (270 - angle, "end")
    return (
        f'<text transform="translate({_point(outer - 3, angle)}) rotate({rotation:.1f})" dy=".3em" {paint} '
        f'font-size="{size}" text-anchor="{anchor}" stroke-width="0">{escape(text)}</text>'
    )


def _name(ring: DiagramRing, inner: float, outer: float, y: float) -> str:
    """The ring's name at the right, at the end of a line that starts within the ring."""
    radius = max((inner + outer) / 2, outer * 0.4)
    x = math.sqrt(max(0.0, radius**2 - y**2))
    return (
        f'<g pointer-events="none"><path d="M{x:.1f},{y:g}H{RADIUS + 14:g}" stroke="{INK}" stroke-width=".7" '
        f'opacity=".55"/><circle cx="{x:.1f}" cy="{y:g}" r="2.4" fill="#fff" stroke="{INK}"/></g>'
        f'<text x="{RADIUS + 18:g}" y="{y:g}" dy=".33em" font-size="15" font-weight="600">'
        f"{escape(shortened(ring.name, _LONGEST_NAME))}<title>{escape(ring.name)}</title></text>"
    )


def _scale(seconds: float | None) -> Iterator[str]:
    ticks = (
        f"M{_point(RADIUS + 2, angle)}L{_point(RADIUS + (9 if angle % 90 == 0 else 5), angle)}"
        for angle in range(0, 360, 10)
    )
    yield f'<g stroke="{MUTED}" fill="none"><path d="{"".join(ticks)}"/><path d="M0,0V{-RADIUS:g}"/>'
    head = f"M{_point(RADIUS + 21, 21.5)}L{_point(RADIUS + 17, 23)}L{_point(RADIUS + 13, 21.5)}"
    yield f'<path d="M{_point(RADIUS + 17, 5)}{_arc_path(RADIUS + 17, 5, 23)}{head}" stroke-width="1.3"/></g>'
    yield f'<g fill="{MUTED}" font-size="13" text-anchor="middle"><text x="2" y="{-RADIUS - 14:g}">0°</text>'
    unit, turn = "%", 100.0
    if seconds is not None:
        unit, length = time_unit(seconds)
        turn = seconds / length
    for angle, x, y in ((90, -RADIUS - 30, 4), (180, 0, RADIUS + 23), (270, RADIUS + 30, 4)):
        time = f"{number(turn * angle / TURN, 3)} {unit}"
        below = f'<tspan x="{x:g}" dy="14" font-size="11">{time}</tspan>'
        yield f'<text x="{x:g}" y="{y:g}">{angle}°{below}</text>'
    yield "</g>"


def _legend(states: set[str], marks: bool, left: float, right: float) -> tuple[str, float]:
    """The key to the colours, in as many rows as it needs, and where it ends."""
    keys = [(state, _swatch(colour)) for state, colour in STATE_COLOURS.items() if state in states]
    if marks:
        keys.append(("storage", _swatch(_STORAGE)))
        keys.append(("enters or leaves the line", '<circle cx="7" cy="-4.5" r="5"/>'))
    x, y, items = left + 4, RADIUS + 64, []
    for words, symbol in keys:
        width = 38 + len(words) * 14 * 0.5
        if x + width > right:
            x, y = left + 4, y + 22
        items.append(f'<g transform="translate({x:g},{y:g})">{symbol}<text x="19">{words}</text></g>')
        x += width
    return f'<g font-size="14">{"".join(items)}</g>', y + 8


def _swatch(colour: str) -> str:
    return f'<rect y="-11" width="13" height="13" rx="2" fill="{colour}" stroke="#c5ccd3" stroke-width=".5"/>'
