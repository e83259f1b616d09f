"""Plotly charts as plain dictionaries, with every name escaped.

Plotly's own classes take longer to import and to validate than a whole run takes, so they are used
only when a script calls `figures()`.
"""

import html
import math
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from markupsafe import Markup

from linesim.engine.records.record import Histogram
from linesim.formatting import round_significant
from linesim.report.base.numbers import Value, bounds
from linesim.report.base.theme import ACCENT, INK, MUTED, TEMPLATE

CONFIG = {
    "showSendToCloud": False,
    "displaylogo": False,
    "modeBarButtons": [["resetScale2d", "toImage"]],
    "typesetMath": False,
}

_TEMPLATE_KEYS = ("hovertemplate", "texttemplate")


@dataclass(frozen=True)
class Chart:
    """Plotly's `data` and `layout`, under a title.

    Plotly reads tags such as <b> in any string, so every string is escaped, except a `Markup` and the
    hover and text templates. Names enter a template through %{text}, %{customdata} or
    %{fullData.name}, never by formatting.
    """

    title: str
    data: Sequence[Mapping[str, Any]]
    layout: Mapping[str, Any] = field(default_factory=dict)
    note: str = ""
    height: int = 320
    narrow: Sequence[Mapping[str, Any]] = ()
    """Simpler data for a phone, if the labels of `data` would collide there."""

    def spec(self) -> dict[str, Any]:
        """The figure as JSON-ready data, without the theme."""
        layout = {**_plain(self.layout), "height": self.height}
        return {"data": _plain(self.data), "layout": layout, "narrow": _plain(self.narrow)}

    def figure(self) -> Any:
        """The chart as a `plotly.graph_objects.Figure`."""
        from plotly.graph_objects import Figure

        spec = self.spec()
        return Figure(spec["data"], spec["layout"]).update_layout(template=TEMPLATE)


def axis(title: str, **settings: Any) -> dict[str, Any]:
    """An axis of numbers; its title ends in the unit, as in "Power, kW"."""
    return {"title": {"text": title}, **settings}


def name_axis(names: Iterable[str], **settings: Any) -> dict[str, Any]:
    """An axis of names in the given order, even those that look like numbers or dates.

    Pass autorange="reversed" to read it from the top down.
    """
    order = {"categoryorder": "array", "categoryarray": list(names)}
    return {"type": "category", "showgrid": False, "dtick": 1, **order, **settings}


def shortened(name: str, max_length: int) -> str:
    """Cut out the middle of a long name. Names often differ only in their last letters."""
    return name if len(name) <= max_length else f"{name[: max_length - 7]}…{name[-6:]}"


def rows_height(rows: int) -> int:
    """The height of a chart of horizontal bars in which each of `rows` names stays legible."""
    return 90 + rows * (34 if rows <= 8 else 24 if rows <= 24 else 17)


def error_bars(values: Iterable[Value], scale: float = 1.0) -> dict[str, Any]:
    """The `error_x` or `error_y` that shows the intervals of these estimates."""
    margins = [
        None if low is None or high is None or low == high else scale * (high - low) / 2
        for _, low, high in map(bounds, values)
    ]
    return {"type": "data", "array": margins, "color": INK, "thickness": 1.2, "width": 4}


def histogram_bars(
    histogram: Histogram, scale: float = 1.0, name: str = "", colour: str = ACCENT, bars: int = 40
) -> dict[str, Any]:
    """A histogram in per cent, merged into about `bars` bars or fewer. x is multiplied by `scale`."""
    counts = histogram.counts
    together = math.ceil((max(counts, default=0) - min(counts, default=0) + 1) / bars)
    merged: Counter[int] = Counter()
    for index, count in sorted(counts.items()):
        merged[index // together] += count
    width, total = together * histogram.width * scale, merged.total()
    return {
        "type": "bar",
        "name": name,
        "x": [(index + 0.5) * width for index in merged],
        "y": [100 * count / total for count in merged.values()],
        "width": width,
        "marker": {"color": colour, "line": {"color": "#fff", "width": 0.5}},
        "hovertemplate": "%{y:.1f} % at about %{x:.4~r}<extra>%{fullData.name}</extra>",
    }


def limit_lines(limits: Mapping[str, float], *, close: bool = False) -> dict[str, Any]:
    """Layout for labelled, dashed lines at these x values. With `close`, two labels point outward."""
    dashed = {"color": MUTED, "width": 1, "dash": "dash"}
    line = {"type": "line", "yref": "paper", "y0": 0, "y1": 1, "line": dashed}
    name = {"yref": "paper", "y": 1, "yanchor": "bottom", "showarrow": False, "font": {"color": MUTED}}
    anchors = ["right", "left"] if close else ["center"] * len(limits)
    return {
        "shapes": [{**line, "x0": place, "x1": place} for place in limits.values()],
        "annotations": [
            {**name, "x": place, "text": text, "xanchor": anchor}
            for (text, place), anchor in zip(limits.items(), anchors, strict=True)
        ],
        "margin": {"t": 24},
    }


def _plain(value: Any) -> Any:
    if isinstance(value, str):
        return str(value) if isinstance(value, Markup) else html.escape(value, quote=False)
    if isinstance(value, float):
        return round_significant(value, 8) if math.isfinite(value) else None
    if isinstance(value, Mapping):
        return {key: item if key in _TEMPLATE_KEYS else _plain(item) for key, item in value.items()}
    if hasattr(value, "tolist"):  # NumPy's arrays and scalars
        return _plain(value.tolist())
    return [_plain(item) for item in value] if isinstance(value, Iterable) else value
