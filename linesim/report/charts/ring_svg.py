"""Drawing a ring diagram: rings of equal area, and one turn anticlockwise from the top."""

import math
import zlib
from collections.abc import Iterator, Sequence
from html import escape
from itertools import accumulate

from linesim.analysis.ring.diagram import TURN, DiagramRing, Mark
from linesim.formatting import duration, number
from linesim.report.base.numbers import time_unit
from linesim.report.base.plotly_chart import shortened
from linesim.report.base.theme import FONT, INK, MUTED, STATE_COLOURS
from linesim.report.charts.ring_geometry import arc_path, point, sector, text_width, xy
from linesim.report.charts.ring_labels import DOT, LONGEST_NAME, RingBand, RingLabels, badge, wordings

_LEAST_RADIUS = 250.0
_THINNEST_RING = 16.0
"""It holds one line of text. The drawing grows until its outermost ring is this wide."""
_STORAGE = "#f6f3ec"
_EMPTY_RUN = "#86a9c6"
_MARGIN = 66.0
_NAME_PITCH = 17.0
_NAME_SIZE = 14
_BOLD = 1.15
"""How much wider bold text is."""


def ring_svg(rings: Sequence[DiagramRing], seconds: float | None) -> str:
    """Draw the rings from the centre outward. One turn lasts `seconds`, or all scheduled time if None."""
    radius = max(_LEAST_RADIUS, round(_THINNEST_RING / (1 - math.sqrt(1 - 1 / len(rings)))))
    radii = [radius * math.sqrt(index / len(rings)) for index in range(len(rings) + 1)]
    bands = list(map(RingBand, rings, radii, radii[1:]))
    longest = max(text_width(shortened(ring.name, LONGEST_NAME), _NAME_SIZE * _BOLD) for ring in rings)
    left, right, top = -radius - _MARGIN, radius + max(_MARGIN, 20 + round(longest)), -radius - 32
    legend, bottom = _legend(rings, left + 4, right, radius + 64)
    moves, bottom = _move_lists(rings, left + 4, right, bottom)
    lines = [_line_start(band, -(index + 1) * _NAME_PITCH) for index, band in enumerate(bands)]
    # Draw few rings smaller, or they would fill the page with one colour.
    width = (right - left) * min(1.0, 0.7 + 0.06 * len(rings))
    parts = [
        f'<svg xmlns="http://www.w3.org/2000/svg" class="ring-diagram" role="img" aria-label="Ring diagram" '
        f'viewBox="{left:g} {top:g} {right - left:g} {bottom + 8 - top:g}" font-family="{escape(FONT)}" '
        f'fill="{INK}" stroke-linejoin="round" style="max-width:{width:.0f}px">',
        *(_band(band, seconds) for band in bands),
        *_scale(radius, seconds),
        *(_name(ring, *start, radius) for ring, start in zip(rings, lines, strict=True)),
        f'<g class="labels" pointer-events="none">{"".join(_labels(bands, lines))}</g>',
        legend,
        moves,
        "</svg>",
    ]
    return "".join(parts)


def _band(band: RingBand, seconds: float | None) -> str:
    ring, inner, outer = band
    background = _STORAGE if ring.type == "storage" else STATE_COLOURS["idle"]
    shapes = [
        f'<path class="band" d="{sector(inner, outer, 0, TURN)}" fill="{background}" '
        f'stroke="#fff" stroke-width="1.6"><title>{escape(ring.name)}</title></path>'
    ]
    for arc in ring.arcs:
        angle = arc.end - arc.start
        length = f"{number(100 * angle / TURN, 3)} %" if seconds is None else duration(seconds * angle / TURN)
        tip = f"{ring.name}: {wordings(ring, arc)[0]}, {number(angle, 3)}° = {length}"
        colour = _EMPTY_RUN if arc.empty_run else STATE_COLOURS[arc.state]
        shapes.append(
            f'<path class="arc" data-state="{arc.state}" d="{sector(inner, outer, arc.start, arc.end)}" '
            f'fill="{colour}" stroke="#fff" stroke-width="{min(1.2, angle / 2):.2f}">'
            f"<title>{escape(tip)}</title></path>"
        )
    shapes += [_mark(mark, radius) for mark, radius in band.marks()]
    return f'<g class="ring" data-name="{escape(ring.name)}">{"".join(shapes)}</g>'


def _mark(mark: Mark, radius: float) -> str:
    x, y = xy(radius, mark.angle)
    tip = f"{mark.storage}: {mark.part} {'arrives' if mark.arrives else 'leaves'} at {number(mark.angle, 3)}°"
    return f'<circle class="mark" cx="{x:.1f}" cy="{y:.1f}" r="{DOT:g}"><title>{escape(tip)}</title></circle>'


def _first_numbers(rings: Sequence[DiagramRing]) -> Iterator[int]:
    """The number of each ring's first move. The moves of all transporters are numbered in one series."""
    return accumulate((len(ring.moves) for ring in rings[:-1]), initial=1)


def _labels(bands: Sequence[RingBand], lines: Sequence[tuple[float, float]]) -> Iterator[str]:
    # Labels refer to their paths by id, and a page may hold several diagrams.
    prefix = f"r{zlib.crc32(repr(bands).encode()):x}"
    for index, first in enumerate(_first_numbers([band.ring for band in bands])):
        yield from RingLabels(bands[index], lines, f"{prefix}-{index}").draw(first)


def _line_start(band: RingBand, y: float) -> tuple[float, float]:
    """Where the line to a ring's name starts: near the outer edge, to leave room for labels."""
    radius = max((band.inner + band.outer) / 2, band.outer - 8)
    return math.sqrt(radius**2 - y**2), y


def _name(ring: DiagramRing, x: float, y: float, radius: float) -> str:
    return (
        f'<g pointer-events="none"><path class="name-line" d="M{x:.1f},{y:g}H{radius + 14:g}" stroke="{INK}" '
        f'stroke-width=".7" opacity=".55"/>'
        f'<circle cx="{x:.1f}" cy="{y:g}" r="2.4" fill="#fff" stroke="{INK}"/></g>'
        f'<text x="{radius + 18:g}" y="{y:g}" dy=".33em" font-size="{_NAME_SIZE}" font-weight="600">'
        f"{escape(shortened(ring.name, LONGEST_NAME))}<title>{escape(ring.name)}</title></text>"
    )


def _scale(radius: float, seconds: float | None) -> Iterator[str]:
    ticks = (
        f"M{point(radius + 2, angle)}L{point(radius + (9 if angle % 90 == 0 else 5), angle)}"
        for angle in range(0, 360, 10)
    )
    yield f'<g stroke="{MUTED}" fill="none"><path d="{"".join(ticks)}"/><path d="M0,0V{-radius:g}"/>'
    head = f"M{point(radius + 21, 21.5)}L{point(radius + 17, 23)}L{point(radius + 13, 21.5)}"
    yield f'<path d="M{point(radius + 17, 5)}{arc_path(radius + 17, 5, 23)}{head}" stroke-width="1.3"/></g>'
    yield f'<g fill="{MUTED}" font-size="13" text-anchor="middle"><text x="2" y="{-radius - 14:g}">0°</text>'
    unit, turn = "%", 100.0
    if seconds is not None:
        unit, length = time_unit(seconds)
        turn = seconds / length
    for angle, x, y in ((90, -radius - 36, 5), (180, 0, radius + 23), (270, radius + 36, 5)):
        time = f"{number(turn * angle / TURN, 3)} {unit}"
        below = f'<tspan x="{x:g}" dy="14" font-size="11">{time}</tspan>'
        yield f'<text x="{x:g}" y="{y:g}">{angle}°{below}</text>'
    yield "</g>"


def _legend(rings: Sequence[DiagramRing], left: float, right: float, y: float) -> tuple[str, float]:
    """The key to the colours, in as many rows as it needs, and where it ends."""
    states = {arc.state for ring in rings for arc in ring.arcs} | {"idle"}
    keys = [(state, _swatch(colour)) for state, colour in STATE_COLOURS.items() if state in states]
    if any(arc.empty_run for ring in rings for arc in ring.arcs):
        keys.insert(1, ("empty run", _swatch(_EMPTY_RUN)))
    if any(ring.marks for ring in rings):
        keys.append(("enters or leaves the line", f'<circle cx="7" cy="-4.5" r="{DOT:g}"/>'))
    x, items = left, []
    for words, symbol in keys:
        width = 19 + text_width(words, 13)
        if x + width > right:
            x, y = left, y + 22
        items.append(f'<g transform="translate({x:g},{y:g})">{symbol}<text x="19">{words}</text></g>')
        x += width + 12
    return f'<g font-size="13">{"".join(items)}</g>', y


def _swatch(colour: str) -> str:
    return f'<rect y="-11" width="13" height="13" rx="2" fill="{colour}" stroke="#c5ccd3" stroke-width=".5"/>'


def _move_lists(rings: Sequence[DiagramRing], left: float, right: float, y: float) -> tuple[str, float]:
    """What the numbers of each transporter stand for, in columns, and where the lists end."""
    items = []
    for ring, first in zip(rings, _first_numbers(rings), strict=True):
        texts = [" → ".join(shortened(name, LONGEST_NAME) for name in (m.part, m.to)) for m in ring.moves]
        if not texts:
            continue
        heading = f"Loaded moves of {escape(shortened(ring.name, LONGEST_NAME))}"
        items.append(f'<text x="{left:g}" y="{y + 30:g}" font-weight="600">{heading}</text>')
        width = 34 + max(text_width(text, 13) for text in texts)
        rows = math.ceil(len(texts) / max(1, (right - left) // width))
        for index, text in enumerate(texts):
            x, line = left + index // rows * width, y + 50 + index % rows * 19
            items.append(badge(first + index, x + 8, line - 4.5))
            items.append(f'<text class="move" x="{x + 21:.1f}" y="{line:g}">{escape(text)}</text>')
        y += 31 + rows * 19
    return f'<g font-size="13">{"".join(items)}</g>', y
