"""The contents of a validated scenario."""

import copy
import hashlib
import json
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import Any

from linesim.errors import Problem
from linesim.physics.materials import Material
from linesim.scenario.field_errors import FieldError, KeyPath
from linesim.scenario.model.document import Document
from linesim.scenario.model.part_flow import PartFlow, trace_flow
from linesim.scenario.parsing.yaml_syntax import yaml_text
from linesim.scenario.schema.calendar import Calendar
from linesim.scenario.schema.chains import Chain
from linesim.scenario.schema.costs import Costs
from linesim.scenario.schema.equipment import Equipment
from linesim.scenario.schema.joints import FitLimits, Joint, limits_of
from linesim.scenario.schema.orders import Order
from linesim.scenario.schema.parts import BoredPart, Part, Shop, material_key
from linesim.scenario.schema.routes import Release, RouteStep
from linesim.scenario.schema.run import Run
from linesim.scenario.tables.data_files import DataFiles


@dataclass(frozen=True, eq=False, repr=False)
class ScenarioModel:
    """The contents of a scenario, in SI units, as the checks read them.

    Users receive the subclass `Scenario`, which adds the methods that validate again.
    """

    name: str
    shop: Shop
    materials: Mapping[str, Material]
    parts: Mapping[str, Part]
    joints: Mapping[str, Joint]
    equipment: Mapping[str, Equipment]
    routes: Mapping[str, list[RouteStep]]
    release: Mapping[str, Release]
    calendar: Calendar | None
    costs: Costs
    chains: Mapping[str, Chain]
    run: Run
    source: Document
    files: DataFiles
    orders: list[Order] = field(default_factory=list)
    warnings: tuple[str, ...] = ()
    """Input that is allowed but may be a mistake: rows left out of tables, keys with no effect."""

    def __repr__(self) -> str:
        return f"<Scenario {self.name!r}>"

    @property
    def document(self) -> dict[str, Any]:
        """The content of the file, with `extends` and any changed settings merged in.

        It is a copy. Change it and pass it to `load` to get a new scenario.

        Examples
        --------
        >>> document = linesim.load("line.yaml").document
        >>> document["name"] = "Second line"
        >>> linesim.load(document).name
        'Second line'
        """
        return copy.deepcopy(self.source.data)

    @property
    def text(self) -> str:
        """The content of `document` as YAML.

        Examples
        --------
        >>> "power: 10 kW" in linesim.load("line.yaml").text
        True
        """
        return yaml_text(self.source.data)

    @property
    def folder(self) -> Path | None:
        return self.files.folder

    @cached_property
    def fingerprint(self) -> str:
        """Changes with any value of the scenario, and with any byte of its data files.

        Saved runs are found by it, so it is made from what was typed: a new key's default must not change it.
        """
        digest = hashlib.sha256(json.dumps(self.source.data).encode())
        for name in sorted(self.files.used):
            digest.update(hashlib.sha256(self.files.used[name]).digest())
        return digest.hexdigest()

    @cached_property
    def flow(self) -> PartFlow:
        return trace_flow(self.routes, self.joints, self.equipment)

    def material(self, part: str) -> Material:
        name = self.parts[part].material if part in self.parts else "steel"
        return self.materials[material_key(name, self.materials)]

    def limits(self, joint: str) -> FitLimits:
        """The limits of a joint with physics."""
        seat = self.joints[joint]
        outer = self.parts[seat.outer]
        assert isinstance(outer, BoredPart)
        return limits_of(outer.bore, seat.fit, seat.interference)

    def calendar_of(self, equipment: str) -> Calendar | None:
        """None if it is always on."""
        own = self.equipment[equipment].calendar
        return None if own == "always" else own or self.calendar

    def problem(self, path: KeyPath, cause: str, hint: str = "") -> Problem:
        """A problem at the file and line of the key `path`."""
        return self.source.problem(FieldError(path, cause, hint))
