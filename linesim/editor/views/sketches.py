"""Small pictures in SVG: the shape of a distribution, and the outline of a part."""

from collections.abc import Callable
from contextlib import suppress
from functools import cache
from typing import Annotated, Any

import numpy as np
from pydantic import TypeAdapter, ValidationError

from linesim.formatting import duration, number
from linesim.physics.shapes.outline import polygon
from linesim.report.base import theme
from linesim.scenario.parsing.units import LENGTH
from linesim.scenario.schema.base import ReadingContext, read_by
from linesim.scenario.schema.distributions import Distribution, Time, read_distribution
from linesim.scenario.schema.outlines.typed import Outline
from linesim.scenario.tables.data_files import DataFiles

_DRAWS, _BARS = 40_000, 48
_SVG = '<svg xmlns="http://www.w3.org/2000/svg" viewBox="{:g} {:g} {:g} {:g}">{}</svg>'


def distribution_sketch(value: object, files: DataFiles) -> tuple[str, list[str]] | None:
    """A histogram, and the words for its ends and its mean. None if `value` has an error."""
    shows: list[Callable[[float], str]] = [duration, _millimetres]
    for adapter, show in zip(_adapters(), shows, strict=True):
        with suppress(ValidationError):
            found = adapter.validate_python(value, context=ReadingContext(DataFiles(None, files.used)))
            rng = np.random.default_rng(0)
            draws = found.sample(rng, _DRAWS) if show is duration else found.draw(rng, _DRAWS)
            low, high = map(float, np.quantile(draws, [0, 0.998]))
            if not high > low:
                return None
            counts = np.histogram(draws, _BARS, (low, high))[0]
            bars = "".join(f"M{k}.05,8v{-8 * n / counts.max():.2f}h.9V8z" for k, n in enumerate(counts))
            svg = _SVG.format(0, 0, _BARS, 8, f'<path d="{bars}" fill="{theme.STATE_COLOURS["waiting"]}"/>')
            return svg, [
                show(low),
                f"mean {show(found.mean if show is duration else found.uncut_mean)}",
                show(high),
            ]
    return None


def _millimetres(metres: float) -> str:
    return f"{number(round(1000 * metres, 4), 7)} mm"


@cache
def _adapters() -> list[TypeAdapter[Any]]:
    size = Annotated[Distribution, read_by(lambda value, info: read_distribution(value, info, LENGTH), str)]
    return [TypeAdapter(Time), TypeAdapter(size)]


def outline_sketch(outline: Outline) -> tuple[str, str]:
    """The picture, and its size in words."""
    loops = [1000 * polygon(loop, 3) * (1, -1) for loop in outline.loops]
    (left, top), (width, height) = loops[0].min(axis=0), np.ptp(loops[0], axis=0)
    path = "".join("M" + "L".join(f"{x:.3f},{y:.3f}" for x, y in loop) + "z" for loop in loops)
    edge = 0.005 * max(width, height)
    shape = (
        f'<path d="{path}" fill="#cfe4f3" fill-rule="evenodd" '
        f'stroke="{theme.ACCENT}" stroke-width="{edge:g}"/>'
    )
    svg = _SVG.format(left - edge, top - edge, width + 2 * edge, height + 2 * edge, shape)
    return svg, f"The outline is {number(width)} by {number(height)} mm. Holes: {len(loops) - 1}."
