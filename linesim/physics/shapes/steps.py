"""The hub, web and rim of a revolved section: the rings between the steps in its width."""

from itertools import pairwise

import numpy as np

from linesim.physics.network import Array
from linesim.physics.shapes import outline
from linesim.physics.shapes.outline import Loop

_STEP = 1.25
"""Neighbouring rings differ in width by at least this factor."""
_THINNEST = 0.04
"""No ring has less than this share of the way from the bore to the rim."""


def steps_of(loop: Loop) -> list[tuple[float, float, float]]:
    """At most four rings, each as its two diameters and the width that gives it its volume."""
    starts, along = outline.sides([outline.polygon(loop, 10)])
    radii = np.unique(starts[:, 0].round(9))
    middles = (radii[1:] + radii[:-1]) / 2
    widths = np.concatenate([_widths(starts, along, some) for some in outline.chunks(middles)])
    cuts = [0, len(middles)]
    for _ in range(2):
        cuts = sorted({*cuts, *(_step(radii, widths, *span) for span in pairwise(cuts))})
    # A fillet moves the best cut a little off the shoulder that it belongs to.
    shoulders = np.searchsorted(radii, starts[abs(along[:, 0]) < 1e-9, 0].round(9))
    for k, cut in enumerate(cuts[1:-1], 1):
        nearest = int(shoulders[np.abs(radii[shoulders] - radii[cut]).argmin()]) if shoulders.size else cut
        if abs(radii[nearest] - radii[cut]) < _THINNEST / 2 * (radii[-1] - radii[0]):
            cuts[k] = nearest
    faces = np.diff(radii**2)
    return [
        (2 * float(radii[a]), 2 * float(radii[b]), float(np.average(widths[a:b], weights=faces[a:b])))
        for a, b in pairwise(cuts)
    ]


def _widths(starts: Array, along: Array, radii: Array) -> Array:
    """The metal lies above a side that runs outward, and below one that runs inward."""
    shares = (radii[:, None] - starts[:, 0]) / np.where(along[:, 0], along[:, 0], np.nan)
    heights = np.where((shares >= 0) & (shares < 1), starts[:, 1] + shares * along[:, 1], 0.0)
    return np.asarray(heights @ -np.sign(along[:, 0]))


def _step(radii: Array, widths: Array, first: int, end: int) -> int:
    """The cut at which two constant widths fit the real ones best; `first` if there is no clear step."""
    if end - first < 2:
        return first
    spans = np.diff(radii[first : end + 1])
    lengths, areas = np.cumsum(spans), np.cumsum(spans * widths[first:end])
    inner_length, outer_length = lengths[:-1], lengths[-1] - lengths[:-1]
    inner, outer = areas[:-1] / inner_length, (areas[-1] - areas[:-1]) / outer_length
    is_step = np.maximum(inner, outer) > _STEP * np.minimum(inner, outer)
    is_step &= np.minimum(inner_length, outer_length) > _THINNEST * (radii[-1] - radii[0])
    gains = is_step * inner_length * outer_length * (inner - outer) ** 2
    return first + 1 + int(gains.argmax()) if gains.any() else first
