"""The shop's air, materials, and the parts' shapes."""

from collections.abc import Collection, Iterator
from functools import cached_property
from typing import Annotated, Literal

from pydantic import ValidationInfo

from linesim.physics.shapes.outline import SAME_POINT, Loop, polygon
from linesim.physics.shapes.shape import edges_at
from linesim.scenario.field_errors import BadValueError, FieldError
from linesim.scenario.parsing import units
from linesim.scenario.parsing.units import LENGTH, show
from linesim.scenario.schema.base import Model, chosen_by, folded, key, one_or_many, read_by
from linesim.scenario.schema.outlines.part_loops import bore_centre, plate_loops, revolved_loops
from linesim.scenario.schema.outlines.typed import AnyOutline
from linesim.scenario.schema.values import (
    HeatTransfer,
    Money,
    Name,
    Number,
    QuantityValue,
    Size,
    Stress,
    Temperature,
    positive,
)

Expansion = Annotated[float, positive(units.EXPANSION, least=1e-8, most=1e-3)]


class Shop(Model):
    """The shop's air and its power supply."""

    ambient: Annotated[float, QuantityValue(dimension=units.TEMPERATURE, least=-70, most=100)] = key(
        "The temperature of the air, and of parts as they arrive.", "20 °C"
    )
    heat_transfer: HeatTransfer = key("The heat transfer coefficient from a hot part to the air.", "15 W/m2K")
    power_limit: Annotated[float, positive(units.POWER)] | None = key(
        "The highest power that the line may draw. Equipment takes turns to stay under it.", None
    )


class MaterialChanges(Model):
    """A new material, or changes to a built-in one. What is not given comes from `like`."""

    like: Name | None = key("The material to start from. Default: the built-in one of this name.", None)
    density: Annotated[float, positive(units.DENSITY, least=10, most=30_000)] | None = key(
        "Its density.", None
    )
    specific_heat: Annotated[float, positive(units.SPECIFIC_HEAT, least=10, most=20_000)] | None = key(
        "Its specific heat.", None
    )
    expansion: Expansion | None = key("Linear expansion above ambient.", None)
    contraction: Expansion | None = key(
        "Linear contraction below ambient. Default: in step with `expansion`.", None
    )
    conductivity: Annotated[float, positive(units.CONDUCTIVITY, least=0.01, most=1e7)] | None = key(
        "Thermal conductivity.", None
    )
    elastic_modulus: Stress | None = key("Young's modulus.", None)
    poisson: Annotated[float, Number(most=0.5)] | None = key("Poisson's ratio.", None)
    yield_strength: Stress | None = key("The stress that a part must stay under.", None)
    max_temperature: Temperature | None = key("The highest temperature allowed in a part.", None)

    @property
    def changes(self) -> dict[str, float]:
        return {name: getattr(self, name) for name in self.model_fields_set - {"like"}}


def material_key(name: str, known: Collection[str]) -> str:
    """The name under which a material is known: `Cast iron` is `cast_iron`, unless it is listed as typed."""
    return name if name in known else folded(name).replace("aluminum", "aluminium")


class _Part(Model):
    material: Name = key("A built-in material, or one under `materials`.", "steel")
    cost: Money | None = key(
        "The price of one part. It is charged for scrap, surplus and stock, and compared between strategies.",
        None,
    )


class PlainPart(_Part):
    """A part with no geometry, listed to give it a price."""

    shape: None = None


class Ring(_Part):
    """A sleeve, bush, bearing, tyre, or a gear of one width."""

    shape: Literal["ring"]
    bore: Size = key("The inner diameter.")
    outer: Size = key("The outer diameter.")
    length: Size = key("The length along the axis.")

    def errors(self) -> Iterator[FieldError]:
        if self.outer <= self.bore * 1.001:
            cause = f"{show(self.outer, LENGTH)} leaves no wall around the bore, {show(self.bore, LENGTH)}."
            yield FieldError(("outer",), cause, "Give the outer diameter, not the radius or the wall.")

    @property
    def seat_diameters(self) -> list[float]:
        return [self.outer]


class Shaft(_Part):
    """A shaft, axle or pin."""

    shape: Literal["shaft"]
    diameter: Size = key("The diameter.")
    length: Size = key("The whole length.")
    bore: Annotated[float, QuantityValue(dimension=LENGTH)] = key("The inner diameter of a hollow shaft.", 0)
    seats: Annotated[list[Size], one_or_many()] = key("The other seat diameters of a stepped shaft.", [])

    def errors(self) -> Iterator[FieldError]:
        if self.bore * 1.001 >= (thinnest := min(self.seat_diameters)):
            cause = f"{show(self.bore, LENGTH)} leaves no wall under the seat of {show(thinnest, LENGTH)}."
            yield FieldError(("bore",), cause, "Give a smaller bore, or none for a solid shaft.")

    @property
    def seat_diameters(self) -> list[float]:
        return [self.diameter, *self.seats]


class WheelSection(Model):
    """The hub, web or rim of a wheel."""

    to: Size = key("The diameter at which this section ends.")
    width: Size = key("Its width along the axis.")


class Wheel(_Part):
    """A wheel or gear whose width changes with the radius."""

    shape: Literal["wheel"]
    bore: Size = key("The inner diameter.")
    sections: list[WheelSection] = key("Hub, web and rim, from the bore outward.")
    fillet: Annotated[float, QuantityValue(dimension=LENGTH, most=10)] | None = key(
        "The radius of its inside corners, as far as they have room. "
        "Default: an eighth of the bore, and at most 20 mm.",
        None,
    )

    def errors(self) -> Iterator[FieldError]:
        if not 1 <= len(self.sections) <= 20:
            hint = "List 1 to 20 sections, as in [{to: 200 mm, width: 120 mm}]."
            yield FieldError(("sections",), f"there are {len(self.sections)} sections.", hint)
        start = self.bore
        for index, section in enumerate(self.sections):
            if section.to <= start * 1.001:
                cause = f"the section starts at {show(start, LENGTH)}, so it cannot end here."
                yield FieldError(("sections", index, "to"), cause, "List diameters, from the bore outward.")
            start = section.to
        if self.fillet is not None and len({section.width for section in self.sections}) == 1:
            yield FieldError(("fillet",), "a wheel of one width has no inside corners.", "Remove `fillet`.")

    @property
    def outer(self) -> float:
        return self.sections[-1].to

    @property
    def seat_diameters(self) -> list[float]:
        return [self.outer]


class OutlinedPart(_Part):
    outline: AnyOutline = key("The outline, as `points` or from a DXF `file`.")

    @cached_property
    def loops(self) -> tuple[Loop, ...]:
        raise NotImplementedError

    def errors(self) -> Iterator[FieldError]:
        try:
            _ = self.loops
        except BadValueError as error:
            yield FieldError(("outline",), error.cause, error.hint)


class Revolved(OutlinedPart):
    """A section that is turned about the axis: a dished wheel, a flanged hub, a gear with a web."""

    shape: Literal["revolved"]

    @cached_property
    def loops(self) -> tuple[Loop, ...]:
        return revolved_loops(self.outline)

    @property
    def bore(self) -> float:
        return 2 * min(edge.start[0] for edge in self.loops[0])

    @property
    def seat_diameters(self) -> list[float]:
        """Another part can sit on its outermost edge, if that runs along the axis."""
        radius = max(edge.start[0] for edge in self.loops[0])
        is_outermost = polygon(self.loops[0])[:, 0].max() < radius + SAME_POINT
        return [2 * radius] if is_outermost and edges_at(self.loops[0], radius) else []


class Plate(OutlinedPart):
    """A flat lever, link or crank."""

    shape: Literal["plate"]
    bore: Size = key("The bore's diameter. It is at (0, 0), or wherever the drawing has such a circle.")
    thickness: Size = key("The thickness, which is the length of the seat.")

    @cached_property
    def loops(self) -> tuple[Loop, ...]:
        return plate_loops(self.outline, self.bore)

    @property
    def centre(self) -> tuple[float, float]:
        return bore_centre(self.outline, self.bore)

    @property
    def seat_diameters(self) -> list[float]:
        return []


BoredPart = Ring | Wheel | Revolved | Plate
SHAPES: dict[str, type[Shaft | BoredPart]] = {
    "ring": Ring,
    "shaft": Shaft,
    "wheel": Wheel,
    "revolved": Revolved,
    "plate": Plate,
}


def _read_part(value: object, info: ValidationInfo) -> "Part":
    if isinstance(value, dict) and not value.keys() & {
        "shape",
        "bore",
        "diameter",
        "length",
        "outer",
        "outline",
    }:
        return PlainPart.read(value, info)
    shape = chosen_by("shape", SHAPES, value)
    assert isinstance(value, dict)
    return shape.read({**value, "shape": folded(value["shape"])}, info)


Part = Ring | Shaft | Wheel | Revolved | Plate | PlainPart
AnyPart = Annotated[Part, read_by(_read_part, Part)]
