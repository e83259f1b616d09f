"""The text on the rings. A label moves aside, gets shorter or is left out, so that it touches no other."""

from collections.abc import Iterator, Sequence
from html import escape
from itertools import pairwise
from typing import NamedTuple

from linesim.analysis.ring.diagram import TURN, Arc, DiagramRing, LoadedMove, Mark
from linesim.report.base.plotly_chart import shortened
from linesim.report.base.theme import ACCENT, DARK_STATES, INK, state_label
from linesim.report.charts.ring_geometry import TextTrack, arc_path, point, text_width, xy

LONGEST_NAME = 18
DOT = 5.0
"""The radius of a mark."""

_ROW = 16.0
"""The height of a row of text, and the diameter of a move's number."""
_CLOSE = 45.0
"""Degrees between two marks, which may be too few for a label."""
_PADDING = 6.0


class RingBand(NamedTuple):
    ring: DiagramRing
    inner: float
    outer: float

    @property
    def middle(self) -> float:
        """The radius of its labels. In the central disc they keep away from the centre."""
        return max((self.inner + self.outer) / 2, self.outer * 0.68)

    def marks(self) -> Iterator[tuple[Mark, float]]:
        """Each mark with its radius. If the ring is wide enough, marks that are close take two rows."""
        marks = sorted(self.ring.marks, key=lambda mark: mark.angle % TURN)
        gaps = [(later.angle - mark.angle) % TURN for mark, later in pairwise([*marks, *marks[:1]])]
        is_crowded = len(marks) > 1 and min(gaps) < _CLOSE and self.outer - self.inner >= 2 * _ROW
        for index, mark in enumerate(marks):
            yield mark, self.middle + is_crowded * (-1) ** index * _ROW / 2


def wordings(ring: DiagramRing, arc: Arc) -> list[str]:
    """The possible names of an arc, from the longest to the shortest."""
    if arc.state == "stocked":
        return [arc.part, arc.part.split()[0]]
    if arc.part:
        return [f"{arc.part} · {state_label(ring.type, arc.state)}", arc.part]
    return ["empty run", "empty"] if arc.empty_run else [state_label(ring.type, arc.state)]


def badge(number: int, x: float, y: float) -> str:
    """The number of a loaded move, as it stands on the ring and in the list of moves."""
    return (
        f'<circle cx="{x:.1f}" cy="{y:.1f}" r="{_ROW / 2 - 0.4:g}" fill="#fff" stroke="{ACCENT}" '
        f'stroke-width=".8"/><text x="{x:.1f}" y="{y:.1f}" dy=".36em" text-anchor="middle" '
        f'font-size="{11 if number < 10 else 9.5}">{number}</text>'
    )


class RingLabels:
    """The labels of one ring. `lines` are the points at which the lines to the rings' names start."""

    def __init__(self, band: RingBand, lines: Sequence[tuple[float, float]], path_id: str) -> None:
        self._ring, self._path_id, self._marks = band.ring, path_id, list(band.marks())
        width = band.outer - band.inner
        self._size = height = min(13.0, width - 4.5)
        radii = [radius for _, radius in self._marks] or [band.middle]
        if band.ring.moves:
            # Numbers stand at the outer edge, and further in where that is taken.
            rows = max(1, int((band.outer - 2 - max(band.inner, _ROW)) // _ROW))
            radii = [band.outer - min(width, _ROW + 4) / 2 - row * _ROW for row in range(rows)]
            height = _ROW
        self._tracks = {radius: TextTrack(radius, height, lines) for radius in radii}
        for mark, radius in self._marks:
            self._tracks[radius].take(mark.angle, 2 * DOT)

    def draw(self, first_number: int) -> Iterator[str]:
        for number, move in enumerate(self._ring.moves, first_number):
            yield self._of_move(move, number)
        for mark, radius in self._marks:
            yield self._of_mark(mark, self._tracks[radius])
        for arc in self._ring.arcs:
            if not (self._ring.moves and arc.state == "working"):
                yield self._of_arc(arc, next(iter(self._tracks.values())))

    def _of_move(self, move: LoadedMove, number: int) -> str:
        middle = (move.start + move.end) / 2
        for track in self._tracks.values():
            # It may stand out over a short move, but its centre stays on the move.
            reach = track.degrees(_ROW) / 2 + (move.end - move.start) / 4
            if (angle := track.place(_ROW, middle - reach, middle + reach, middle)) is not None:
                return badge(number, *xy(track.radius, angle))
        return ""

    def _of_mark(self, mark: Mark, track: TextTrack) -> str:
        part = shortened(mark.part, LONGEST_NAME)
        text = f"{part} done" if mark.arrives else part
        length = text_width(text, self._size) + _PADDING
        reach = track.degrees(length + DOT + 1)
        sides = [(mark.angle, mark.angle + reach), (mark.angle - reach, mark.angle)]
        for start, end in reversed(sides) if mark.arrives else sides:
            if (angle := track.place(length, max(start, 0), min(end, TURN), mark.angle)) is not None:
                return self._along(text, track, angle, INK)
        return ""

    def _of_arc(self, arc: Arc, track: TextTrack) -> str:
        texts = wordings(self._ring, arc)
        if arc.state != "stocked":
            texts = [text for words in texts for text in (f"{words} {arc.end - arc.start:.0f}°", words)]
        for text in texts:
            length = text_width(text, self._size) + _PADDING
            angle = track.place(length, arc.start, arc.end, (arc.start + arc.end) / 2)
            if angle is not None:
                is_dark = arc.state in DARK_STATES and not arc.empty_run
                return self._along(text, track, angle, "#fff" if is_dark else INK)
        return ""

    def _along(self, text: str, track: TextTrack, angle: float, colour: str) -> str:
        """Text that follows its ring, and reads from left to right in both halves of the diagram."""
        turn = -1 if 90 < angle % TURN < 270 else 1
        baseline = track.radius - turn * self._size * 0.3
        start, end = angle + turn * 178, angle - turn * 178
        path_id = f"{self._path_id}-{track.radius:.0f}-{angle:.0f}"
        path = f"M{point(baseline, start)}{arc_path(baseline, start, end)}"
        return (
            f'<path id="{path_id}" d="{path}" fill="none"/>'
            f'<text font-size="{self._size:.1f}" text-anchor="middle" fill="{colour}">'
            f'<textPath href="#{path_id}" startOffset="50%">{escape(text)}</textPath></text>'
        )
