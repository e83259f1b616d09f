"""A joint with a fit needs a bore, a seat of the same diameter, and an interference."""

import math
from collections.abc import Iterator

from linesim.scenario.field_errors import FieldError, KeyPath, listed
from linesim.scenario.model.scenario import ScenarioModel
from linesim.scenario.parsing.units import LENGTH, show
from linesim.scenario.schema.joints import Joint, limits_of
from linesim.scenario.schema.parts import BoredPart, PlainPart, Revolved, Shaft

_LARGEST_STRAIN = 0.03
"""Ten times what the tightest ISO fits ask of a usual bore; more means a wrong unit."""


def errors(draft: ScenarioModel, invalid: set[KeyPath]) -> Iterator[FieldError]:
    declared = {*draft.source.names("parts"), *draft.source.names("routes")}
    for name, joint in draft.joints.items():
        valid = not invalid & {("parts",), ("parts", joint.outer), ("parts", joint.inner)}
        if joint.has_physics and valid and {joint.outer, joint.inner} <= declared:
            yield from (error.under("joints", name) for error in _of_joint(draft, joint))


def _of_joint(draft: ScenarioModel, joint: Joint) -> Iterator[FieldError]:
    outer, inner = draft.parts.get(joint.outer), draft.parts.get(joint.inner)
    if isinstance(outer, Shaft):
        hint = "Swap `outer` and `inner`, or describe the part with the bore as a ring."
        yield FieldError(("outer",), f'"{joint.outer}" is a shaft, but the outer part needs a bore.', hint)
        return
    for side, part, example in (
        ("outer", outer, "{shape: ring, bore: 100 mm, outer: 140 mm, length: 80 mm}"),
        ("inner", inner, "{shape: shaft, diameter: 100 mm, length: 400 mm}"),
    ):
        if part is None or isinstance(part, PlainPart):
            cause = f'a fit needs the shape of "{getattr(joint, side)}".'
            yield FieldError((side,), cause, f"Describe it under `parts`, as in {example}.")
    if not isinstance(outer, BoredPart):
        return
    if isinstance(inner, BoredPart | Shaft):
        yield from _of_seat(joint, outer, inner)
    yield from _of_interference(joint, outer.bore)


def _of_seat(joint: Joint, outer: BoredPart, inner: BoredPart | Shaft) -> Iterator[FieldError]:
    bore = outer.bore
    if not inner.seat_diameters:
        hint = (
            "The inner part is a shaft, a ring, a wheel, or a revolved part whose outermost edge is straight."
        )
        yield FieldError(("inner",), f'"{joint.inner}" has no round seat on its outside.', hint)
        return
    if any(math.isclose(seat, bore, abs_tol=1.5e-6) for seat in inner.seat_diameters):
        return
    seats = listed(show(seat, LENGTH) for seat in inner.seat_diameters)
    cause = f'the bore of "{joint.outer}" is {show(bore, LENGTH)}, but "{joint.inner}" measures {seats}.'
    stepped = f", or add `seats: [{show(bore, LENGTH)}]` to the shaft" if isinstance(inner, Shaft) else ""
    radii = " An outline gives radii, not diameters; check its unit too." * isinstance(outer, Revolved)
    yield FieldError(("inner",), cause, f"Give both the same nominal diameter{stepped}.{radii}")


def _of_interference(joint: Joint, bore: float) -> Iterator[FieldError]:
    try:
        limits = limits_of(bore, joint.fit, joint.interference)
    except ValueError as error:
        yield FieldError(("fit",), str(error), "Choose another fit, or give `interference: {min, max}`.")
        return
    if limits.n_max <= 0:
        gap = f"{abs(limits.n_max) * 1e6:g} to {show(-limits.n_min, LENGTH, 'µm')}"
        cause = f"{joint.fit} has no interference at {show(bore, LENGTH)}: it leaves a clearance of {gap}."
        yield FieldError(("fit",), cause, "Choose an interference fit, such as H7/s6, or remove `fit`.")
    elif joint.interference and limits.n_max > _LARGEST_STRAIN * bore:
        cause = (
            f"{show(limits.n_max, LENGTH)} is {limits.n_max / bore:.0%} of the bore, which no part can take."
        )
        yield FieldError(("interference", "max"), cause, "Check the unit: mm and µm may be mixed up.")
