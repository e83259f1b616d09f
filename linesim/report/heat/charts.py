"""The pictures of `linesim heat`: the coloured section, and the bore's growth."""

from typing import Any

import numpy as np

from linesim.joining.heating.study import HeatStudy
from linesim.report.base.blocks import ColouredSection
from linesim.report.base.plotly_chart import Chart, axis
from linesim.report.base.theme import ACCENT, ALERT, MUTED, SEQUENTIAL, TEMPERATURES


def coloured_section(study: HeatStudy) -> ColouredSection:
    course, mesh = study.course, study.course.reduced.elements
    temperatures, stresses = study.temperatures, course.stresses / 1e6
    all_stresses = np.minimum(course.reduced.model.stresses(course.history.states) / 1e6, stresses.max())
    fields = [
        {
            "name": "Temperature",
            "unit": "°C",
            "colours": TEMPERATURES["hot"],
            "low": study.setup.part.ambient,
        },
        {"name": "Von Mises stress", "unit": "MPa", "colours": [each for _, each in SEQUENTIAL], "low": 0},
    ]
    scene = {
        "points": (mesh.mesh.nodes[mesh.point_nodes] * 1e3).round(3).tolist(),
        "triangles": mesh.point_triangles.tolist(),
        "border": (mesh.mesh.nodes[mesh.mesh.border[:, [0, 2, 1]]] * 1e3).round(3).tolist(),
        "axes": ["x", "y"] if mesh.shape.is_plate else ["Radius", "z"],
        "seconds": course.history.seconds.round(3).tolist(),
        "growths": (study.least_growths * 1e6).round(1).tolist(),
        "fields": [
            {**field, "values": values.round(1).tolist()}
            for field, values in zip(fields, (temperatures, all_stresses), strict=True)
        ],
    }
    view = "The plate from above." if mesh.shape.is_plate else "Half a section, with the bore on the left."
    return ColouredSection(
        scene, f"{view} A ring marks the greatest value. Point at the part to read others."
    )


def growth_over_the_seat(study: HeatStudy) -> Chart:
    reduced, is_plate = study.course.reduced, study.course.reduced.elements.shape.is_plate
    places, growths = reduced.positions * (1 if is_plate else 1e3), reduced.growths @ study.course.end * 1e6
    if not is_plate:
        data = [_line("Growth", places, growths, ACCENT, "mm")]
        return Chart(
            "Growth along the seat",
            data,
            _layout(study, axis("z, mm"), growths),
            "A shaft meets the least of it.",
        )
    places, growths = places[: len(places) // 2 + 1], growths[: len(places) // 2 + 1]
    inscribed = _line(
        "Largest circle that fits", places, np.full(len(places), study.least_growths[-1] * 1e6), MUTED, "°"
    )
    layout = _layout(study, axis("Direction of the diameter, degrees from x", dtick=30), growths)
    note = "The bore goes oval, and a shaft meets the largest circle that fits in it."
    return Chart(
        "Growth around the bore", [_line("Diameter", places, growths, ACCENT, "°"), inscribed], layout, note
    )


def growth_over_time(study: HeatStudy) -> Chart:
    history = study.course.history
    mean = history.states @ study.course.reduced.mean_growth * 1e6
    data = [
        _line("Smallest", history.seconds, study.least_growths * 1e6, ACCENT, "s"),
        _line("Mean", history.seconds, mean, MUTED, "s"),
    ]
    return Chart("Growth over time", data, _layout(study, axis("Time, s"), mean))


def _line(name: str, x: Any, y: Any, colour: str, unit: str) -> dict[str, Any]:
    hover = f"%{{y:.1f}} µm at %{{x:.4~r}} {unit}<extra>%{{fullData.name}}</extra>"
    return {"name": name, "x": x, "y": y, "mode": "lines", "line": {"color": colour}, "hovertemplate": hover}


def _layout(study: HeatStudy, across: dict[str, Any], growths: Any) -> dict[str, Any]:
    needed = study.setup.needed * 1e6
    label = {"text": "the fit needs", "textposition": "start", "font": {"color": ALERT, "size": 11}}
    line = {"type": "line", "xref": "paper", "x0": 0, "x1": 1, "y0": needed, "y1": needed}
    span = [min(0.0, 1.1 * float(study.least_growths.min()) * 1e6), 1.15 * max(needed, float(growths.max()))]
    return {
        "xaxis": across,
        "yaxis": axis("Growth of the diameter, µm", range=span),
        "shapes": [{**line, "line": {"color": ALERT, "width": 1, "dash": "dash"}, "label": label}],
    }
