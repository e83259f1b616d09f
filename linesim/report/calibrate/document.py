"""The JSON of `linesim calibrate`, with the lines to paste into the scenario."""

import json
import re
from dataclasses import asdict

from linesim.analysis.calibration.grip import GripCalibration
from linesim.analysis.calibration.heater import HeaterCalibration
from linesim.analysis.json_text import FORMAT
from linesim.analysis.statistics.estimates import Estimate
from linesim.formatting import round_significant
from linesim.joining.thermal.design import Task
from linesim.report.joint.document import Document


def calibration_document(
    task: Task, heater: HeaterCalibration | None, grip: GripCalibration | None
) -> Document:
    return {
        "format": FORMAT,
        "scenario": task.scenario.name,
        "joint": task.name,
        "heater": heater and heater.name,
        "efficiency": asdict(heater.efficiency if heater else Estimate()),
        "heat_transfer_w_m2k": asdict(heater.heat_transfer if heater else Estimate()),
        "sensor_lag_s": asdict(heater.lag if heater else Estimate()),
        "switch_off_s": heater and heater.switch_off,
        "rms_k": heater and heater.fit.rms,
        "contact_conductance_w_m2k": asdict(grip.conductance if grip else Estimate()),
        "scenario_lines": _lines(task.name, heater, grip),
        "warnings": heater.warnings if heater else [],
    }


def _lines(joint: str, heater: HeaterCalibration | None, grip: GripCalibration | None) -> str:
    """Two digits are all that the figures have."""
    lines = []
    if heater and heater.heat_transfer.mean is not None:
        lines += [
            "shop:",
            f"  heat_transfer: {round(round_significant(heater.heat_transfer.mean, 2), 1):g} W/m2K",
        ]
    if grip and grip.conductance.mean:
        value = round_significant(grip.conductance.mean, 3)
        lines += ["joints:", f"  {_key(joint)}:", f"    contact_conductance: {value:g} W/m2K"]
    if heater and heater.efficiency.mean:
        value = min(round_significant(heater.efficiency.mean, 2), 1.0)
        lines += ["equipment:", f"  {_key(heater.name)}:", f"    efficiency: {value:g}"]
    return "\n".join(lines) + "\n"


def _key(name: str) -> str:
    return name if re.fullmatch(r"[^\W\d][\w-]*", name) else json.dumps(name, ensure_ascii=False)
