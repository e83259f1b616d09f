"""The page of `linesim calibrate`."""

from typing import Any

import numpy as np

from linesim.analysis.calibration.grip import GripCalibration
from linesim.analysis.calibration.heater import MODEL_ERROR, HeaterCalibration
from linesim.analysis.statistics.estimates import Estimate
from linesim.formatting import duration, number
from linesim.joining.thermal.design import Task
from linesim.report.base.blocks import Cell, Code, Quantity, Table
from linesim.report.base.page import Headline, Page, Section
from linesim.report.base.plotly_chart import Chart, axis, limit_lines
from linesim.report.base.theme import ACCENT, MUTED
from linesim.report.joint.document import Document

_MOST_POINTS = 1500
_FIGURES = {
    "efficiency": ("Efficiency", ""),
    "heat_transfer_w_m2k": ("Heat transfer to the air", "W/(m²·K)"),
    "sensor_lag_s": ("Sensor lag", "s"),
    "contact_conductance_w_m2k": ("Contact conductance", "W/(m²·K)"),
}


def calibration_page(
    task: Task, heater: HeaterCalibration | None, grip: GripCalibration | None, document: Document
) -> Page:
    found = {
        name: Quantity(Estimate(**document[key]), unit, (key,))
        for key, (name, unit) in _FIGURES.items()
        if document[key]["mean"] is not None
    }
    rows: list[list[Cell]] = [[name, value] for name, value in found.items()]
    note = (
        f"No figure is claimed to be nearer than {100 * MODEL_ERROR:g} %, "
        "which is the error of the model itself."
    )
    sections = [
        Section("The fit", _charts(heater) if heater else []),
        Section(
            "For the scenario",
            [
                Table("Figures", ["", "Fitted"], rows, note),
                Code("Put these keys into the scenario", document["scenario_lines"]),
            ],
        ),
    ]
    solid = task.parts.outer.solid
    assumptions = {
        "Part": f"{task.settings.outer}, {number(solid.mass, 3)} kg, {number(solid.surface, 3)} m²",
        "Model": "one temperature for the part",
    }
    answer = " ".join([*([_of_heater(task, heater)] if heater else []), *([_of_grip(grip)] if grip else [])])
    headlines = [Headline(name, value) for name, value in found.items()]
    return Page(
        "Calibration",
        f"{task.scenario.name}: {heater.name if heater else task.name}",
        answer,
        headlines,
        document["warnings"],
        sections,
        assumptions,
    )


def _of_heater(task: Task, heater: HeaterCalibration) -> str:
    before = getattr(task.equipment(heater.name), "efficiency", 1.0)
    off = f" The power went off after {duration(heater.switch_off)}." if heater.switch_off else ""
    return (
        f"The heater puts {100 * (heater.efficiency.mean or 0):.0f} % of its power into the part; "
        "the scenario "
        f"assumes {100 * before:.0f} %. "
        f"The model follows the readings within {number(heater.fit.rms, 2)} K (rms).{off}"
    )


def _of_grip(grip: GripCalibration) -> str:
    outer, inner = (number(each, 3) for each in grip.celsius)
    before = f"after {duration(grip.seconds_before)}" if np.isfinite(grip.seconds_before) else "never"
    return (
        f"A pair with an interference of {number(grip.interference * 1e6, 3)} µm, "
        f"which meets at {outer} °C and "
        f"{inner} °C, grips after {duration(grip.seconds)} with the fitted conductance, and {before} as the "
        "scenario stands."
    )


def _charts(heater: HeaterCalibration) -> list[Chart]:
    shown = np.unique(np.linspace(0, len(heater.curve.seconds) - 1, _MOST_POINTS).astype(int))
    seconds, read, missed = (
        each[shown] for each in (heater.curve.seconds, heater.curve.celsius, heater.fit.residuals)
    )
    dots: dict[str, Any] = {"x": seconds, "mode": "markers", "marker": {"color": MUTED, "size": 3.5}}
    model = {
        "name": "Model",
        "x": seconds,
        "y": read - missed,
        "mode": "lines",
        "line": {"color": ACCENT, "width": 2},
    }
    frame = {
        "xaxis": axis("Time, s"),
        **(limit_lines({"power off": heater.switch_off}) if heater.switch_off else {}),
    }
    note = (
        "They should scatter evenly about zero. "
        "A wave means that the probe does not read the mean temperature."
    )
    return [
        Chart(
            "Readings and model",
            [{"name": "Readings", "y": read, **dots}, model],
            {**frame, "yaxis": axis("Temperature, °C"), "annotations": []},
        ),
        Chart(
            "Residuals",
            [{"name": "Reading less model", "y": missed, **dots}],
            {**frame, "yaxis": axis("Reading less model, K")},
            note,
            220,
        ),
    ]
