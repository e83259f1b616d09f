"""The colours and the Plotly style of all reports.

Readers with any common kind of colour blindness can tell the colours apart.
"""

from typing import Any

INK = "#1b2733"
MUTED = "#5b6875"
RULE = "#dde2e7"
ACCENT = "#0b66a3"
ALERT = "#c2500a"
FONT = '-apple-system, "Segoe UI", Roboto, "Helvetica Neue", Arial, sans-serif'

STATE_COLOURS = {
    "working": ACCENT,
    "waiting": "#8ecdf0",
    "blocked": "#f0a81e",
    "setup": "#b574a2",
    "down": "#7a1c12",
    "idle": "#eceef0",
    "off": "#4a5058",
    "stocked": "#c3cbd3",
}
DARK_STATES = frozenset({"working", "setup", "down", "off"})
"""The states with a dark colour, which need white text."""

WORK = {
    "heater": "heating",
    "furnace": "heating",
    "cooler": "cooling",
    "stand": "joining",
    "transporter": "moving",
    "conveyor": "running",
}
"""What "working" is called for each type of equipment that has a word of its own."""

SERIES = (ACCENT, "#e69f00", "#009e73", "#cc79a7", "#56b4e9", "#d55e00", "#4a5058", "#a6a02c")
"""For things that are not states, such as layouts, strategies and parts (after Okabe and Ito)."""

SEQUENTIAL = [[0.0, "#eef6fb"], [0.5, "#6db4de"], [1.0, "#084a78"]]
"""The colour scale of a heat map."""

TEMPERATURES = {
    "hot": ["#d5dae0", "#fed976", "#fd8d3c", "#e31a1c", "#99000d"],
    "cold": ["#d5dae0", "#2f6fe0"],
}
"""The colours of a part, from the shop's temperature to the hottest and to the coldest."""

_AXIS = {
    "automargin": True,
    "gridcolor": "#eceff2",
    "linecolor": RULE,
    "zerolinecolor": "#b9c2cb",
    "tickfont": {"color": MUTED},
    "ticklabelstandoff": 4,
    "title": {"font": {"size": 12, "color": MUTED}, "standoff": 10},
    "exponentformat": "none",
}

TEMPLATE: dict[str, Any] = {
    "layout": {
        "font": {"family": FONT, "size": 12, "color": INK},
        "colorway": list(SERIES),
        "colorscale": {"sequential": SEQUENTIAL},
        "paper_bgcolor": "#fff",
        "plot_bgcolor": "#fff",
        "margin": {"l": 8, "r": 16, "t": 12, "b": 8},
        "separators": ".\u202f",
        "autotypenumbers": "strict",
        "xaxis": _AXIS,
        "yaxis": _AXIS,
        "legend": {"orientation": "h", "traceorder": "normal", "x": 0, "y": 1.01, "yanchor": "bottom"},
        "hoverlabel": {"bgcolor": "#fff", "bordercolor": RULE, "font": {"color": INK}, "namelength": -1},
    }
}


def state_label(equipment_type: str, state: str) -> str:
    return WORK.get(equipment_type, state) if state == "working" else state


def series_colour(index: int) -> str:
    return SERIES[index % len(SERIES)]


def translucent(colour: str, opacity: float) -> str:
    """A colour given as #rrggbb, for a band or a fill."""
    red, green, blue = bytes.fromhex(colour[1:])
    return f"rgba({red},{green},{blue},{opacity})"
