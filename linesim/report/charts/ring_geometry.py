"""Points, paths and room for text in a ring diagram. Angles are degrees, anticlockwise from the top."""

import math
import unicodedata
from collections.abc import Iterable

_NARROW = frozenset("fijlrtI .,:;!'|()-·")
_WIDE = frozenset("mwMW%@→…æœжмфшщыюДЖМФШЩЫЮ")


def xy(radius: float, degrees: float) -> tuple[float, float]:
    return -radius * math.sin(math.radians(degrees)), -radius * math.cos(math.radians(degrees))


def point(radius: float, degrees: float) -> str:
    return "{:.2f},{:.2f}".format(*xy(radius, degrees))


def arc_path(radius: float, start: float, end: float) -> str:
    """Follow a circle in short arcs, because SVG cannot place an arc of a whole turn or of half a turn."""
    stroke = f"A{radius:.3f},{radius:.3f} 0 0 {int(end < start)} "
    steps = math.ceil(abs(end - start) / 120) or 1
    return "".join(stroke + point(radius, start + (end - start) * (k + 1) / steps) for k in range(steps))


def sector(inner: float, outer: float, start: float, end: float) -> str:
    back = f"L{point(inner, end)}{arc_path(inner, end, start) if inner else ''}"
    return f"M{point(outer, start)}{arc_path(outer, start, end)}{back}Z"


def text_width(text: str, size: float) -> float:
    """The reader's font is not known, so this is the width in a wide one."""
    return size * sum(map(_letter_width, text))


def _letter_width(letter: str) -> float:
    if letter in _WIDE or unicodedata.east_asian_width(letter) in "WF":
        return 1.16 if letter.isupper() else 1.0
    return 0.39 if letter in _NARROW else 0.79 if letter.isupper() else 0.64


class TextTrack:
    """A circle on which labels of one height stand, and the angles on it that are taken.

    `lines` are the points in the upper right quarter from which a line runs to the right.
    """

    def __init__(self, radius: float, height: float, lines: Iterable[tuple[float, float]]) -> None:
        self.radius = radius
        self._inner, outer = radius - height / 2, radius + height / 2
        self._taken: list[tuple[float, float]] = []
        for x, y in lines:
            if (start := math.hypot(x, y)) < outer + 3:
                low, high = (270 + math.degrees(math.asin(-y / r)) for r in (outer, max(start, self._inner)))
                self._taken.append((low - self.degrees(3), high + self.degrees(3)))

    def degrees(self, length: float) -> float:
        """The angle that this length needs where the track is tightest."""
        return math.degrees(length / self._inner)

    def take(self, middle: float, length: float) -> None:
        half = self.degrees(length) / 2
        self._taken += [(middle - half + turn, middle + half + turn) for turn in (-360, 0, 360)]

    def place(self, length: float, start: float, end: float, wish: float) -> float | None:
        """Take the free stretch within these angles that is nearest to `wish`, and give its middle."""
        half, middles = self.degrees(length) / 2, []
        if end - start < 2 * half:
            return None
        for low, high in [*sorted(self._taken), (end, end)]:
            if min(low, end) - start >= 2 * half:
                middles.append(min(max(wish, start + half), min(low, end) - half))
            start = max(start, high)
        if not middles:
            return None
        middle = min(middles, key=lambda each: abs(each - wish))
        self.take(middle, length)
        return middle
