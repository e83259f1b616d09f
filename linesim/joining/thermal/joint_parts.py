"""The two sides of a joint as bodies: each part's shape, with whatever is already joined to it."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from linesim.joining.thermal.part_models import HeatedPart
from linesim.physics.axial_gap import AxialGap, axial_gap
from linesim.physics.contact import Mass, TwoMasses
from linesim.physics.seat import Seat
from linesim.physics.shapes.shape import Shape, default_fillet, stepped_outline
from linesim.physics.solids import RingSection, Solid
from linesim.scenario import Scenario
from linesim.scenario.schema.parts import OutlinedPart, Plate, Ring, Shaft, Wheel


@dataclass(frozen=True)
class Body:
    """Something at one temperature, in the shop's air."""

    capacity: float
    """J/K."""
    decay: float
    """1/s: rise(t) = rise·exp(-decay·t)."""
    surface_ratio: float
    """Its free surface divided by its heat capacity."""


@dataclass(frozen=True)
class JointParts:
    outer: HeatedPart
    inner: HeatedPart
    """The two parts as they enter a heater or a cooler. A cooled part is always on blocks."""
    seat: Seat
    masses: TwoMasses
    bodies: tuple[Body, Body, Body]
    """The outer side, the inner side, and both together."""
    axial_gap: AxialGap


def solid_of(scenario: Scenario, part: str) -> Solid | None:
    """None for a part with no geometry."""
    shape = scenario.parts.get(part)
    if isinstance(shape, Ring):
        return Solid.ring(shape.bore, shape.outer, shape.length, scenario.material(part))
    if isinstance(shape, Shaft):
        return Solid.ring(shape.bore, shape.diameter, shape.length, scenario.material(part))
    if isinstance(shape, Wheel):
        bores = [shape.bore, *(section.to for section in shape.sections)]
        rings = zip(bores, shape.sections, strict=False)
        sections = tuple(RingSection(bore, s.to, s.width, scenario.material(part)) for bore, s in rings)
        fillet = default_fillet(shape.bore) if shape.fillet is None else shape.fillet
        loop = stepped_outline(bores, [section.width for section in sections], fillet)
        return Solid(sections, Shape.of([loop], scenario.material(part)) if len(sections) > 1 else None)
    if isinstance(shape, OutlinedPart):
        thickness = shape.thickness if isinstance(shape, Plate) else None
        return Solid.shaped(Shape.of(shape.loops, scenario.material(part), thickness))
    return None


def joint_parts(
    scenario: Scenario, joint: str, on_outer: Sequence[str] = (), on_inner: Sequence[str] = ()
) -> JointParts:
    """`on_outer` and `on_inner` name the further parts that each side has at this joint."""
    settings, shop = scenario.joints[joint], scenario.shop
    outer, loose_on_outer = _stacked_outward(scenario, settings.outer, on_outer)
    inner, loose_on_inner = _shaped(scenario, settings.inner), _solids(scenario, on_inner)
    seat = Seat(outer, _under_seat(scenario, settings.inner, on_inner, outer.hub))
    one = _body(scenario, [settings.outer, *on_outer])
    other = _body(scenario, [settings.inner, *on_inner])
    both = _body(scenario, [settings.outer, *on_outer, settings.inner, *on_inner])
    return JointParts(
        outer=HeatedPart(outer.carrying(loose_on_outer), shop.ambient, shop.heat_transfer),
        inner=HeatedPart(Solid(inner.sections).carrying(loose_on_inner), shop.ambient, shop.heat_transfer),
        seat=seat,
        masses=_masses(scenario, joint, seat),
        bodies=(one, other, both),
        axial_gap=_axial_gap(seat, settings.friction),
    )


def _shaped(scenario: Scenario, part: str) -> Solid:
    solid = solid_of(scenario, part)
    assert solid, "a valid scenario gives both parts of a fit a shape"
    return solid


def _solids(scenario: Scenario, parts: Sequence[str]) -> list[Solid]:
    return [solid for part in parts if (solid := solid_of(scenario, part))]


def _fitted(scenario: Scenario, outer: str, inner: str) -> bool:
    """Whether some joint with a fit puts `outer` on `inner`."""
    return any(j.has_physics and (j.outer, j.inner) == (outer, inner) for j in scenario.joints.values())


def _stacked_outward(scenario: Scenario, part: str, others: Sequence[str]) -> tuple[Solid, list[Solid]]:
    """A centre with its tyre on is one wheel. Also returns the parts that are not sections of it."""
    solid, rest = _shaped(scenario, part), list(others)
    while tyre := next((other for other in rest if _fitted(scenario, other, part)), None):
        solid, part = solid.within(_shaped(scenario, tyre)), tyre
        rest.remove(tyre)
    return solid, _solids(scenario, rest)


def _under_seat(scenario: Scenario, part: str, others: Sequence[str], hub: RingSection) -> Solid:
    """The stretch of the inner part that `hub` covers, at that seat's diameter, with what is in its bore."""
    solid = _shaped(scenario, part).cut_to(hub.width)
    sections = (*solid.sections[:-1], replace(solid.rim, outer=hub.bore))
    if core := next((other for other in others if _fitted(scenario, part, other)), None):
        rest = [other for other in others if other != core]
        sections = _under_seat(scenario, core, rest, solid.hub).sections + sections
    return Solid(sections)


def surface_ratio(scenario: Scenario, parts: Sequence[str]) -> float:
    """Of these parts joined together; 0 if none has a shape."""
    return _body(scenario, parts).surface_ratio if _solids(scenario, parts) else 0.0


def _body(scenario: Scenario, parts: Sequence[str]) -> Body:
    solids = _solids(scenario, parts)
    capacity, surface = sum(s.capacity for s in solids), sum(s.surface for s in solids)
    for joint in scenario.joints.values():
        if joint.has_physics and joint.outer in parts and joint.inner in parts:
            alike = sum((j.outer, j.inner) == (joint.outer, joint.inner) for j in scenario.joints.values())
            made = max(parts.count(joint.outer), parts.count(joint.inner))
            seat = Seat(_shaped(scenario, joint.outer), _shaped(scenario, joint.inner))
            surface -= 2 * seat.area * min(made / alike, joint.quantity)
    surface = max(surface, 0.0)
    return Body(capacity, scenario.shop.heat_transfer * surface / capacity, surface / capacity)


def _masses(scenario: Scenario, joint: str, seat: Seat) -> TwoMasses:
    def mass(solid: Solid, at_seat: RingSection) -> Mass:
        bare = max(solid.surface - seat.area, 0.0)
        return Mass(solid.capacity, scenario.shop.heat_transfer * bare, at_seat.material)

    own = scenario.joints[joint].contact_conductance
    outer, inner = mass(seat.outer, seat.outer.hub), mass(seat.inner, seat.inner.rim)
    return TwoMasses(outer, inner, seat.diameter, seat.area, own.over(seat.area) if own else None)


def _axial_gap(seat: Seat, friction: float) -> AxialGap:
    hub = seat.outer.hub
    return axial_gap(
        length=seat.outer.seat_length,
        bore=hub.bore,
        outer=hub.outer,
        expansion=hub.material.expansion,
        poisson=hub.material.poisson,
        friction=friction,
        sleeve_heat=hub.material.specific_heat,
        shaft_heat=seat.inner.rim.material.specific_heat,
    )
