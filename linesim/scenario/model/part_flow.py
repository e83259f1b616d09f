"""How the routes connect: which component comes to each join, and which part each split frees."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from linesim.scenario import limits
from linesim.scenario.field_errors import FieldError, listed, nearest
from linesim.scenario.schema.equipment import Equipment
from linesim.scenario.schema.joints import Joint
from linesim.scenario.schema.routes import RouteStep

JointStep = tuple[str, int, str]
"""The base part's route, the index of its step, and the joint."""


@dataclass
class PartFlow:
    """A product runs between storages. A component ends at a join; a freed part starts at a split."""

    products: list[str]
    components: list[str]
    freed_parts: list[str]
    incoming: dict[JointStep, str] = field(default_factory=dict)
    freed: dict[JointStep, str] = field(default_factory=dict)
    errors: list[FieldError] = field(default_factory=list)


def trace_flow(
    routes: Mapping[str, list[RouteStep]], joints: Mapping[str, Joint], equipment: Mapping[str, Equipment]
) -> PartFlow:
    """Every name in `routes` must be known. What does not fit together is left in the flow's `errors`."""

    def stored(step: RouteStep) -> bool:
        return equipment[step.at[0]].type == "storage"

    flow = PartFlow(
        products=[part for part, steps in routes.items() if stored(steps[0]) and stored(steps[-1])],
        components=[part for part, steps in routes.items() if not stored(steps[-1])],
        freed_parts=[part for part, steps in routes.items() if not stored(steps[0])],
    )
    tracer = _Tracer(routes, joints, flow)
    for part in routes:
        tracer.contents(part)
    return flow


class _Tracer:
    def __init__(
        self, routes: Mapping[str, list[RouteStep]], joints: Mapping[str, Joint], flow: PartFlow
    ) -> None:
        self.routes, self.joints, self.flow = routes, joints, flow
        self.components, self.freed_parts = set(flow.components), set(flow.freed_parts)
        self.known: dict[str, set[str]] = {}
        self.sizes: dict[str, int] = {}
        self.depths: dict[str, int] = {}
        self.open: list[str] = []

    def contents(self, base_part: str) -> set[str]:
        """Every kind of part that ever travels as `base_part`."""
        if base_part not in self.known:
            self.open.append(base_part)
            self.sizes[base_part] = self.depths[base_part] = 1
            held = {base_part}
            for index, step in enumerate(self.routes[base_part]):
                for joint in step.join:
                    self.join((base_part, index, joint), step, held)
                for joint in step.split:
                    self.split((base_part, index, joint), step, held)
            self.known[self.open.pop()] = held
        return self.known[base_part]

    def join(self, joint_step: JointStep, step: RouteStep, held: set[str]) -> None:
        base_part, _, name = joint_step
        joint = self.joints[name]
        sides = ((joint.outer, joint.inner), (joint.inner, joint.outer))
        if not (wanted := [part for part, mate in sides if mate in held and part != base_part]):
            cause = (
                f'"{name}" joins "{joint.outer}" and "{joint.inner}", and "{base_part}" carries neither here.'
            )
            self.refuse(joint_step, "join", cause, "Join it on the route of one of those two.")
            return
        direct = [part for part in wanted if part in self.components and self.ends_at(part, step)]
        if carriers := direct or self.around(wanted, step):
            if self.take(joint_step, "join", carriers[0], held):
                self.flow.incoming[joint_step] = carriers[0]
            return
        part, place = wanted[0], listed(step.at)
        ends = (
            f"its route ends at {listed(self.routes[part][-1].at, 'or')}"
            if part in self.routes
            else "it has no route"
        )
        cause = f'"{part}" never comes to {place} to be joined: {ends}.'
        hint = f'End the route of "{part}" with {_step_text(step)}.'
        if part not in self.routes and (meant := nearest(part, self.components - {joint.outer, joint.inner})):
            hint = f'If the route "{meant}" is its own, call that "{part}" too.'
        self.refuse(joint_step, "join", cause, hint)
        held.add(part)

    def split(self, joint_step: JointStep, step: RouteStep, held: set[str]) -> None:
        base_part, _, name = joint_step
        joint = self.joints[name]
        others = [part for part in (joint.outer, joint.inner) if part != base_part]
        starting = [p for p in others if p in self.freed_parts and set(step.at) <= set(self.routes[p][0].at)]
        if not starting:
            cause = f'"{others[0]}" comes free here, but has no route that starts at {listed(step.at)}.'
            self.refuse(
                joint_step, "split", cause, f'Start the route of "{others[0]}" with {_step_text(step)}.'
            )
        elif self.take(joint_step, "split", starting[0], held):
            self.flow.freed[joint_step] = starting[0]

    def ends_at(self, part: str, step: RouteStep) -> bool:
        return set(step.at) <= set(self.routes[part][-1].at)

    def around(self, wanted: list[str], step: RouteStep) -> list[str]:
        """The components that bring one of the `wanted` parts inside their own assembly."""
        near = [part for part in self.flow.components if part not in self.open and self.ends_at(part, step)]
        shallow = len(self.open) < limits.ASSEMBLY_DEPTH
        return [part for part in near if shallow and self.contents(part).intersection(wanted)]

    def take(self, joint_step: JointStep, key: str, part: str, held: set[str]) -> bool:
        base_part = joint_step[0]
        if part in self.open:
            cause = f'"{part}" and "{base_part}" would each be a part of the other.'
            self.refuse(joint_step, key, cause, f"Write each `{key}` on one route only.")
            return False
        if len(self.open) < limits.ASSEMBLY_DEPTH:
            held |= self.contents(part)
            self.sizes[base_part] += self.sizes[part] * self.joints[joint_step[2]].quantity
            self.depths[base_part] = max(self.depths[base_part], self.depths[part] + 1)
            if (
                self.sizes[base_part] <= limits.PARTS_IN_A_UNIT
                and self.depths[base_part] <= limits.ASSEMBLY_DEPTH
            ):
                return True
        hint = f"The limits are {limits.PARTS_IN_A_UNIT} parts and {limits.ASSEMBLY_DEPTH} levels."
        self.refuse(joint_step, key, "the assembly is too large.", hint)
        self.sizes[base_part] = self.depths[base_part] = 1
        return False

    def refuse(self, joint_step: JointStep, key: str, cause: str, hint: str) -> None:
        self.flow.errors.append(FieldError(("routes", joint_step[0], joint_step[1], key), cause, hint))


def _step_text(step: RouteStep) -> str:
    """A step at the same place, as a user would type it."""
    places = ", ".join(step.at)
    return f"{{at: {places}}}" if len(step.at) == 1 else f"{{at: [{places}]}}"
