"""The charts of a process sheet: the nomogram, a wheel's profiles, and a long sleeve's gripping."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from linesim.joining.process_sheet.axial import Sleeve
from linesim.joining.process_sheet.contents import ProcessSheet
from linesim.physics.network import Array
from linesim.report.base.page import Row
from linesim.report.base.plotly_chart import Chart, axis
from linesim.report.base.theme import ACCENT, ALERT, INK, MUTED, series_colour, translucent

PATTERNS = {"whole": "Evenly", "hub": "Hub alone", "optimal": "Best pattern"}

_PATTERN_COLOURS = {"whole": MUTED, "hub": series_colour(1), "optimal": ACCENT}
_GUIDE = {"color": "#9aa5b1", "width": 1.2}
_STRAIN = "Relative interference N/d, µm per mm"

Trace = dict[str, Any]


def nomogram(sheet: ProcessSheet) -> Row:
    return Row([_press_chart(sheet), _heat_chart(sheet)])


def _press_chart(sheet: ProcessSheet) -> Chart:
    lines, held = sheet.nomogram, sheet.strength
    widest, own = lines.relative[-1] * 1e3, np.array([held.loosest.pressure, held.tightest.pressure]) / 1e6
    top = 1.08 * max(*(line[-1] / 1e6 for line in lines.pressures.values()), own[-1])
    edge_x, edge_y = lines.elastic_limit[:, 0] * 1e3, lines.elastic_limit[:, 1] / 1e6
    region = _region("Elastic: may be pressed", [0, *edge_x, 0], [0, *edge_y, edge_y[-1]])
    guides = {f"D/d {ratio:g}": line / 1e6 for ratio, line in lines.pressures.items()}
    data = [region, *_guides(lines.relative * 1e3, guides), _joint(sheet, own, "MPa")]
    layout = _frame(widest, guides, axis("Contact pressure, MPa", range=[0, top]))
    note = "Outside the shaded area a part yields, and pressing would score the seat."
    return Chart("Nomogram: can it be pressed?", data, layout, note, height=360)


def _heat_chart(sheet: ProcessSheet) -> Chart:
    lines, allowed = sheet.nomogram, sheet.task.parts.outer.solid.max_temperature
    widest, own = lines.relative[-1] * 1e3, np.array(lines.own_temperatures)
    top = 1.08 * max(*(line[-1] for line in lines.temperatures.values()), own[-1], allowed)
    region = _region(f"Up to {allowed:g} °C: may be heated", [0, widest, widest, 0], [0, 0, allowed, allowed])
    guides = {f"d {diameter * 1e3:g} mm": line for diameter, line in lines.temperatures.items()}
    data = [region, *_guides(lines.relative * 1e3, guides), _joint(sheet, own, "°C")]
    layout = _frame(widest, guides, axis("Temperature at contact, °C", range=[0, top]))
    note = "The lines are for the standard clearance, 0.01·√d mm; the joint is drawn with its own."
    return Chart("Nomogram: can it be heated?", data, layout, note, height=360)


def _region(name: str, x: Sequence[float], y: Sequence[float]) -> Trace:
    fill = {"fill": "toself", "fillcolor": translucent(ACCENT, 0.1), "hoverinfo": "skip"}
    return {"name": name, "x": x, "y": y, "mode": "none", **fill}


def _guides(x: Array, lines: dict[str, Array]) -> list[Trace]:
    style = {"mode": "lines", "line": _GUIDE, "showlegend": False, "hoverinfo": "skip"}
    return [{"name": name, "x": x, "y": y, **style} for name, y in lines.items()]


def _joint(sheet: ProcessSheet, values: Array, unit: str) -> Trace:
    held, diameter = sheet.strength, sheet.task.parts.seat.diameter
    return {
        "name": "This joint",
        "x": [max(limit.interference, 0.0) / diameter * 1e3 for limit in (held.loosest, held.tightest)],
        "y": values,
        "text": ["N min", "N max"],
        "textposition": "top left",
        "mode": "lines+markers+text",
        "line": {"color": ALERT, "width": 3},
        "marker": {"size": 9},
        "hovertemplate": f"%{{text}}: %{{y:.0f}} {unit}<extra></extra>",
    }


def _frame(widest: float, guides: dict[str, Array], vertical: dict[str, Any]) -> dict[str, Any]:
    """Each guide line is named at its right end."""
    label = {
        "x": 1,
        "xref": "paper",
        "xanchor": "left",
        "showarrow": False,
        "font": {"color": MUTED, "size": 11},
    }
    return {
        "xaxis": axis(_STRAIN, range=[0, widest]),
        "yaxis": vertical,
        "annotations": [{"text": name, "y": line[-1], **label} for name, line in guides.items()],
        "margin": {"r": 68},
    }


def profiles(sheet: ProcessSheet) -> Row:
    solid = sheet.task.parts.outer.solid
    found = {zones: pattern for zones, pattern in sheet.patterns.items() if pattern}
    strength = min(section.material.yield_strength for section in solid.sections) / 1e6
    edges = [_rule(x=band.high * 1e3) for band in solid.bands[:-1]]

    def chart(title: str, unit: str, values: dict[str, Array], limit: float, limit_name: str) -> Chart:
        data = [
            _line(PATTERNS[zones], found[zones].diameters * 1e3, y, _PATTERN_COLOURS[zones], "mm", unit)
            for zones, y in values.items()
        ]
        if "optimal" in values:
            data[-1]["line"]["dash"] = "dash"  # It often lies on the hub's line.
        label = {"text": limit_name, "textposition": "end", "font": {"color": ALERT, "size": 11}}
        layout = {
            "xaxis": axis("Diameter, mm"),
            "yaxis": axis(f"{title}, {unit}", range=[0, 1.12 * limit]),
            "shapes": [*edges, {**_rule(y=limit), "line": {"color": ALERT, "width": 1}, "label": label}],
        }
        return Chart(
            f"{title} as the heating ends",
            data,
            layout,
            "The greatest value at each diameter. Dotted lines divide the zones.",
        )

    temperatures = {zones: pattern.celsius for zones, pattern in found.items()}
    stresses = {zones: pattern.stress / 1e6 for zones, pattern in found.items()}
    return Row(
        [
            chart("Temperature", "°C", temperatures, solid.max_temperature, "limit"),
            chart("Von Mises stress", "MPa", stresses, strength, "yield"),
        ]
    )


def gripping(sleeve: Sleeve) -> Chart:
    """Plot the difference between the clearances at the ends and the middle. Two lines would overlap."""
    cases = {"Heated evenly": sleeve.even, f"Ends {sleeve.overheat} K hotter": sleeve.overheated}
    data = [
        _line(name, case.seconds, -np.diff(case.clearances, axis=0)[0] * 1e6, colour, "s", "µm")
        for (name, case), colour in zip(cases.items(), (MUTED, ACCENT), strict=True)
        if case
    ]
    layout = {
        "xaxis": axis("Time from contact until the sleeve has gripped, s"),
        "yaxis": axis("Ends minus middle, µm", zerolinecolor=INK),
        "showlegend": True,
    }
    note = "A line that ends below zero is a sleeve whose ends grip first."
    return Chart("Clearance under the ends, against the middle", data, layout, note)


def _line(name: str, x: Array, y: Array, colour: str, x_unit: str, y_unit: str) -> Trace:
    hover = f"%{{y:.1f}} {y_unit} at %{{x:.0f}} {x_unit}"
    return {"name": name, "x": x, "y": y, "mode": "lines", "line": {"color": colour}, "hovertemplate": hover}


def _rule(*, x: float | None = None, y: float | None = None) -> dict[str, Any]:
    upright = {"x0": x, "x1": x, "yref": "paper", "y0": 0, "y1": 1}
    level = {"y0": y, "y1": y, "xref": "paper", "x0": 0, "x1": 1}
    return {"type": "line", "line": {**_GUIDE, "dash": "dot"}, **(level if x is None else upright)}
