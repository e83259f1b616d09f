"""A model of one joint without its line, for trials with any method and any heater.

Each trial is a small scenario of its own, which goes through the same recipes and checks as a line.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from linesim.joining.process_sheet.line_conditions import LineConditions
from linesim.joining.thermal.design import Design, Task, design_joint
from linesim.joining.thermal.joint_routes import read_operations
from linesim.joining.thermal.treatment import Thermal, is_modelled
from linesim.scenario import from_mapping
from linesim.scenario.schema.joints import COOLING_METHODS, HEATING_METHODS
from linesim.scenario.schema.parts import OutlinedPart

ScenarioKeys = Mapping[str, Any]
"""A piece of a scenario, as a user would type it."""

HEATER, COOLER, STAND = "heater", "cooler", "stand"

_JOINT_KEYS = "outer inner fit interference clearance friction contact_conductance release_clearance"
_HEATER_KEYS = "power efficiency power_factor inductor control zones"
_EQUIPMENT_KEYS = f"{_HEATER_KEYS} temperature heat_transfer specific_power batch medium"


@dataclass(frozen=True)
class JointModel:
    line: LineConditions
    transit: float

    def design(
        self, method: str, heater: ScenarioKeys, *, balance: str | None = None, layer: float = 0.0
    ) -> Design:
        """The joint made by `method`, with `layer` more interference than on the drawing."""
        task = self.line.task
        settings = {"method": method, **({"balance": balance} if balance else {})}
        if guard := task.most - task.tightest:
            settings |= {"strategy": "actual_fit", "guard_band": f"{guard:.12f} m"}
        scenario = from_mapping(self._document(settings, heater))
        interferences = (design + layer for design in (task.least, task.typical, task.most))
        return design_joint(
            Task(scenario, task.name, read_operations(scenario)[task.name], task.parts, *interferences)
        )

    def own(self, name: str | None) -> ScenarioKeys | None:
        """The line's heater or cooler of this name, if enough is known of it to calculate a time."""
        scenario = self.line.task.scenario
        equipment = scenario.equipment.get(name or "")
        if not isinstance(equipment, Thermal) or not is_modelled(equipment):
            return None
        return {**_only(scenario.document["equipment"][name], _EQUIPMENT_KEYS), "type": equipment.type}

    def _document(self, settings: ScenarioKeys, heater: ScenarioKeys) -> dict[str, Any]:
        task = self.line.task
        document, outer, inner = task.scenario.document, task.settings.outer, task.settings.inner
        heated = {HEATER: heater} if settings["method"] in HEATING_METHODS else {}
        cooler = self.own(self.line.cooler) or {"type": "cooler"}
        cooled = {COOLER: cooler} if settings["method"] in COOLING_METHODS else {}
        stores = {name: {"type": "storage"} for name in ("outers", "inners", "done")}
        join = {"at": STAND, "join": task.name, "time": f"{self.transit:.6f} s"}
        return {
            **_only(document, "materials costs"),
            "shop": _only(document.get("shop") or {}, "ambient heat_transfer"),
            "parts": {part: self._part(part) for part in (outer, inner)},
            "joints": {task.name: {**_only(document["joints"][task.name], _JOINT_KEYS), **settings}},
            "equipment": {**stores, **heated, **cooled, STAND: self._stand()},
            "release": {inner: {"every": "1 h"}},  # A route on which no time passes would be refused.
            "routes": {
                inner: [*({"at": name} for name in ("inners", *cooled)), join, {"at": "done"}],
                outer: [{"at": name} for name in ("outers", *heated, STAND)],
            },
        }

    def _part(self, name: str) -> ScenarioKeys:
        """A trial's physics goes by `task.parts`, so a ring can stand for an outline that is in a file."""
        task = self.line.task
        typed: ScenarioKeys = task.scenario.document["parts"][name]
        if not isinstance(task.scenario.parts[name], OutlinedPart):
            return typed
        seat = task.parts.seat.diameter
        bore, outer = (seat, 2 * seat) if name == task.settings.outer else (seat / 2, seat)
        sizes = {"bore": f"{bore:.12f} m", "outer": f"{outer:.12f} m", "length": f"{seat:.12f} m"}
        return {**_only(typed, "material cost"), "shape": "ring", **sizes}

    def _stand(self) -> ScenarioKeys:
        own = self.line.task.scenario.document["equipment"].get(self.line.stand, {})
        return {"type": "stand", **_only(own, "force")}


def _only(document: ScenarioKeys, keys: str) -> dict[str, Any]:
    return {key: document[key] for key in keys.split() if key in document}
