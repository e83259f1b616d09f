"""Every name that one part of a scenario uses must be declared in another, as the right kind of thing."""

from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

from linesim.scenario import limits
from linesim.scenario.field_errors import FieldError, KeyPath, did_you_mean, listed, suggestion
from linesim.scenario.model.scenario import ScenarioModel
from linesim.scenario.schema.dispatch import DispatchRules
from linesim.scenario.schema.equipment import TYPES, Carrier, Crew, Equipment, Transporter
from linesim.scenario.schema.parts import material_key
from linesim.scenario.schema.routes import RouteStep

Routes = Mapping[str, Sequence[RouteStep | None]]
"""None stands for a step that could not be read."""

PLACES = tuple(kind for kind in TYPES if kind not in ("transporter", "crew", "carrier"))
_ON_A_ROUND = ("machine", *TYPES)  # Anything can need a repair. The first is what a hint suggests.


def each_step(routes: Routes) -> Iterator[tuple[str, int, RouteStep]]:
    for part, route in routes.items():
        yield from ((part, index, step) for index, step in enumerate(route) if step)


class SideStep(NamedTuple):
    """A step under `rework.through`, or under a carrier's `return`."""

    path: KeyPath
    part: str  # For an empty carrier, the carrier's name.
    step: RouteStep
    origins: list[str]


def steps_beside(draft: ScenarioModel, routes: Routes) -> Iterator[SideStep]:
    for part, index, step in each_step(routes):
        yield from _in_a_row(("routes", part, index, "rework", "through"), part, step.beside, step.at)
    for name, carrier in draft.equipment.items():
        if isinstance(carrier, Carrier):
            freeing = [at for _, _, step in each_step(routes) if name in step.free for at in step.at]
            yield from _in_a_row(("equipment", name, "return"), name, carrier.return_steps, freeing)


def _in_a_row(path: KeyPath, part: str, steps: list[RouteStep], origins: list[str]) -> Iterator[SideStep]:
    for index, step in enumerate(steps):
        yield SideStep((*path, index), part, step, origins)
        origins = [*step.at, *origins] if step.is_optional else step.at


def unknown(draft: ScenarioModel, routes: Routes, invalid: set[KeyPath]) -> Iterator[FieldError]:
    names = _Names(draft, invalid)
    for part, index, step in each_step(routes):
        yield from names.in_step(("routes", part, index), step)
    for side in steps_beside(draft, routes):
        yield from names.in_step(side.path, side.step)
    for name, equipment in draft.equipment.items():
        yield from names.in_equipment(("equipment", name), equipment)
    for name, joint in draft.joints.items():
        yield from names.part(("joints", name, "outer"), joint.outer)
        yield from names.part(("joints", name, "inner"), joint.inner)
    for name, listed_part in draft.parts.items():
        yield from names.material(("parts", name, "material"), listed_part.material)
    for name in draft.release:
        yield from names.declared(("release", name), name, "routes")
    for name, chain in draft.chains.items():
        for joint_name in chain.joints:
            yield from names.declared(("chains", name, "joints"), joint_name, "joints")
    if isinstance(draft.run.dispatch, DispatchRules):
        yield from names.in_dispatch(("run", "dispatch"), draft.run.dispatch)


class _Names:
    def __init__(self, draft: ScenarioModel, invalid: set[KeyPath]) -> None:
        self.draft, self.invalid = draft, invalid
        sections = ("equipment", "joints", "routes", "parts", "materials")
        self.typed = {section: dict.fromkeys(draft.source.names(section)) for section in sections}
        self.found = 0

    def in_step(self, path: KeyPath, step: RouteStep) -> Iterator[FieldError]:
        for name in step.at:
            yield from self.equipment((*path, "at"), name, PLACES)
        yield from self.equipment((*path, "via"), step.via, ["transporter", "crew"])
        for name in step.operator:
            yield from self.equipment((*path, "operator"), name, ["crew"])
        for key in ("take", "free"):
            for name in getattr(step, key):
                yield from self.equipment((*path, key), name, ["carrier"])
        for key in ("join", "split", "measure", "grind"):
            for name in getattr(step, key):
                yield from self.declared((*path, key), name, "joints")

    def in_equipment(self, path: KeyPath, equipment: Equipment) -> Iterator[FieldError]:
        for key in ("failures", "maintenance"):
            stops = getattr(equipment, key)
            for index, stop in enumerate(stops):
                where = (*path, key, index, "crew") if len(stops) > 1 else (*path, key, "crew")
                yield from self.equipment(where, stop.crew, ["crew"])
        yield from self.equipment((*path, "setup_crew"), equipment.setup_crew, ["crew"])
        for name in equipment.round if isinstance(equipment, Crew) else ():
            yield from self.equipment((*path, "round"), name, _ON_A_ROUND)
        if isinstance(equipment.setup, dict):
            for before, row in equipment.setup.items():
                yield from self.declared((*path, "setup", before), before, "routes")
                for after in row:
                    yield from self.declared((*path, "setup", before, after), after, "routes")
        for index, move in enumerate((equipment.program or []) if isinstance(equipment, Transporter) else []):
            yield from self.declared((*path, "program", index, "part"), move.part, "routes")
            yield from self.equipment((*path, "program", index, "to"), move.to, PLACES)
            yield from self.equipment((*path, "program", index, "from"), move.start, PLACES)

    def in_dispatch(self, path: KeyPath, rules: DispatchRules) -> Iterator[FieldError]:
        for joint in rules.call_off:
            yield from self.declared((*path, "call_off", joint), joint, "joints")
        for joint in rules.served_first:
            yield from self.declared((*path, "served_first"), joint, "joints")
        for name in rules.transporter_order:
            yield from self.equipment((*path, "transporter_order", name), name, ["transporter"])
        for name, place in rules.waits_at.items():
            yield from self.equipment((*path, "waits_at", name), name, ["transporter"])
            yield from self.equipment((*path, "waits_at", name), place, PLACES)

    def declared(self, path: KeyPath, name: str, section: str) -> Iterator[FieldError]:
        if name not in self.typed[section] and (section,) not in self.invalid and self.can_report():
            hint = suggestion(name, self.typed[section], f"Add it under `{section}`.")
            yield FieldError(path, f'"{name}" is not under `{section}`.', hint)

    def equipment(self, path: KeyPath, name: str | None, kinds: Sequence[str]) -> Iterator[FieldError]:
        if name is None or ((found := self.draft.equipment.get(name)) and found.type in kinds):
            return
        if not found and (name in self.typed["equipment"] or ("equipment",) in self.invalid):
            return
        if not self.can_report():
            return
        fitting = [other for other, item in self.draft.equipment.items() if item.type in kinds]
        add = (
            f"Add it under `equipment`, as in {name}: {{type: {'machine' if kinds is PLACES else kinds[0]}}}."
        )
        if not found and ("equipment", name) in self.draft.source.places:
            yield FieldError(path, f'"{name}" is empty or null under `equipment`.', "Give it a `type` there.")
        elif not found:
            hint = did_you_mean(name, fitting or self.typed["equipment"]) or add
            yield FieldError(path, f'"{name}" is not under `equipment`.', hint)
        elif kinds is PLACES:
            key = {"transporter": "via", "carrier": "take"}.get(found.type, "operator")
            yield FieldError(path, f'"{name}" is a {found.type}, not a place.', f"Name it under `{key}`.")
        else:
            hint = f"Name {listed(fitting, 'or')}." if fitting else f"Add a {kinds[0]} under `equipment`."
            yield FieldError(path, f'"{name}" is a {found.type}, not a {kinds[0]}.', hint)

    def part(self, path: KeyPath, name: str) -> Iterator[FieldError]:
        if (
            name in self.typed["routes"]
            or name in self.typed["parts"]
            or self.invalid & {("routes",), ("parts",)}
        ):
            return
        if self.can_report():
            hint = did_you_mean(name, self.typed["routes"] | self.typed["parts"]) or "Give it a route."
            yield FieldError(path, f'"{name}" has no route, and is not under `parts`.', hint)

    def material(self, path: KeyPath, name: str) -> Iterator[FieldError]:
        known = self.draft.materials.keys() | self.typed["materials"]
        if material_key(name, known) not in known and ("materials",) not in self.invalid:
            hint = f"{suggestion(name, sorted(known))} Others go under `materials`."
            yield FieldError(path, f'"{name}" is not a known material.', hint)

    def can_report(self) -> bool:
        """Suggestions are slow to find, so skip them for an error that will not be shown."""
        self.found += 1
        return self.found <= limits.PROBLEMS + 1
