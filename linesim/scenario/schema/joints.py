"""Joints: their parts, fit, joining method and assembly strategy."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Annotated, Literal

from pydantic import ValidationInfo

from linesim.physics import fits
from linesim.scenario.field_errors import LOOK_ALIKES, BadValueError, FieldError, shown, suggestion
from linesim.scenario.parsing import units
from linesim.scenario.parsing.numbers import NUMBER
from linesim.scenario.schema.base import Model, context_of, folded, key, read_by
from linesim.scenario.schema.sizes import Sizes, TypedSizes
from linesim.scenario.schema.values import (
    GAP,
    Custom,
    Gap,
    Money,
    Name,
    Number,
    QuantityValue,
    Stress,
    Temperature,
    Whole,
    Words,
    positive,
)

Method = Literal["heat", "cool", "combined", "press"]
Strategy = Literal["n_max", "actual_fit", "selective", "fitting"]
Work = Literal["measure", "grind"]
Matching = Literal["groups", "nearest", "rank"]
Grouping = Literal["equal_width", "equal_share", "least_spread"]
OutOfLimits = Literal["ship", "scrap"]
Centre = Literal["drawing", "n_min"]
Balance = Literal["equal_cost", "cheapest"]
ClearanceRule = Literal["standard", "din7190"]
Friction = Annotated[float, Number(above=0, most=2)]

HEATING_METHODS = ("heat", "combined")
COOLING_METHODS = ("cool", "combined")


@dataclass(frozen=True)
class FitLimits:
    """A joint's nominal diameter, and the (lower, upper) deviations of its hole and shaft, in m."""

    diameter: float
    hole: tuple[float, float]
    shaft: tuple[float, float]
    n_min: float
    n_max: float


class Interference(Model):
    """Limits of the diametral interference. Hole and shaft each get half of the band as their tolerance."""

    min: Gap = key("The least interference, N_min.")
    max: Gap = key("The greatest interference, N_max.")

    def errors(self) -> Iterator[FieldError]:
        if self.max < self.min:
            yield FieldError(("max",), "`max` is less than `min`.", "Swap them, or check their units.")
        elif not self.max:
            yield FieldError(("max",), "there is no interference.", "Give more than 0, or leave the key out.")


class GripTime(Model):
    """A clearance chosen by the time that it leaves to seat the part."""

    grip_time: Annotated[float, positive(units.TIME, most=86_400)] = key(
        "The time from contact until the parts grip."
    )


class Load(Model):
    """What the joint must carry. `linesim joint` checks that it does so at N_min."""

    torque: Annotated[float, QuantityValue(dimension=units.TORQUE)] = key("The torque.", 0)
    axial_force: Annotated[float, QuantityValue(dimension=units.FORCE)] = key("The force along the axis.", 0)


class Coating(Model):
    """A plated seat, which `linesim joint` compares with the plain seat."""

    thickness: Gap = key("The thickness of the layer.")
    friction: Friction = key("The coefficient of friction of the plated joint.")
    max_temperature: Temperature = key("The highest temperature allowed for the layer.")
    cost: Money = key("The cost of plating one joint.")


class Adhesive(Model):
    """A bonded seat, which `linesim joint` compares with the plain seat."""

    shear_strength: Stress = key("The shear strength of the cured layer.")
    max_temperature: Temperature = key("The highest temperature allowed for the adhesive.")
    cost: Money = key("The cost of bonding one joint.")


@dataclass(frozen=True)
class ContactConductance:
    """`value` is in W/(m²·K) if `per_area`, and else in W/K for the whole seat."""

    value: float
    per_area: bool

    def over(self, area: float) -> float:
        """The conductance of a seat of this area, in W/K."""
        return self.value * area if self.per_area else self.value


def _read_conductance(value: object) -> ContactConductance:
    unit = NUMBER.sub("", str(value), count=1)
    whole = units.is_unit(unit, units.CONDUCTANCE)
    dimension = units.CONDUCTANCE if whole else units.HEAT_TRANSFER
    return ContactConductance(positive(dimension, least=1e-3, most=1e7).read(value), per_area=not whole)


def _read_fit(value: object) -> str:
    fit = "".join(str(value).split()).translate(LOOK_ALIKES).replace("\\", "/")
    if not re.fullmatch(r"[A-Za-z]{1,2}[0-9]{1,2}[/-]?[A-Za-z]{1,2}[0-9]{1,2}", fit):
        raise BadValueError(f"{shown(value)} is not an ISO 286 fit.", "Write hole/shaft, as in H7/s6.")
    return re.sub(r"(?<=[0-9])-?(?=[A-Za-z])", "/", fit)


def _read_clearance(value: object, info: ValidationInfo) -> object:
    if isinstance(value, dict):
        return GripTime.read(value, info)
    if not isinstance(value, str) or not value[:1].isalpha():
        return GAP.read(value)
    if (rule := folded(value).replace("_", "")) in ("standard", "din7190"):
        return rule
    choices = ["standard", "din7190", "a length", "{grip_time: 5 s}"]
    raise BadValueError(f"{shown(value)} is not a clearance.", suggestion(value, choices))


def limits_of(diameter: float, fit: str | None, interference: Interference | None) -> FitLimits:
    """Raises ValueError if ISO 286 has no such fit at this diameter."""
    if interference is not None:
        low, high = interference.min, interference.max
        tolerance = (high - low) / 2
        return FitLimits(diameter, (0.0, tolerance), (low + tolerance, high), low, high)
    found = fits.limits(diameter, fit or "")
    return FitLimits(diameter, found.hole, found.shaft, *found.interference)


def _read_sizes(value: object, info: ValidationInfo) -> Sizes:
    """The joint's limits show whether the values are diameters or deviations, and in mm or µm."""
    typed = TypedSizes.read(value, info)
    context, joint = context_of(info), info.data
    if (bore := context.bores.get(joint.get("outer", ""))) is None:
        return Sizes()  # The joint's own error is reported by the cross-checks.
    try:
        limits = limits_of(bore, joint.get("fit"), joint.get("interference"))
    except ValueError:
        return Sizes()
    return typed.deviations(limits.diameter, {"outer": limits.hole, "inner": limits.shaft}, context)


Clearance = Annotated[
    float | ClearanceRule | GripTime, read_by(_read_clearance, ClearanceRule | Gap | GripTime)
]
FitName = Annotated[str, Custom(_read_fit, {"title": "fit", "type": "string", "examples": ["H7/s6"]})]
Conductance = Annotated[
    ContactConductance,
    Custom(
        _read_conductance, {"title": "conductance", "type": "string", "examples": ["20 W/K", "600 W/m2K"]}
    ),
]


class Joint(Model):
    """Two parts, one in the other. With only `outer` and `inner` it is a plain assembly with no physics."""

    outer: Name = key("The part with the bore.")
    inner: Name = key("The part that goes into it.")
    quantity: Annotated[int, Whole(least=1, most=100)] = key(
        "So many of the component go into each unit. They come singly, and are joined at once.", 1
    )
    fit: FitName | None = key("An ISO 286 fit at the outer part's bore, such as H8/u8.", None)
    interference: Interference | None = key("The limits of the interference, in place of `fit`.", None)
    method: Annotated[Method, Words(Method)] = key("How the clearance for joining is made.", "heat")
    strategy: Annotated[Strategy, Words(Strategy)] = key(
        "The assembly strategy: what is known about the sizes before heating.", "n_max"
    )
    clearance: Clearance = key(
        "The joining clearance: a length, `standard` (0.01·√d mm), `din7190` (0.001·d), or a grip time.",
        "standard",
    )
    min_clearance: Gap | None = key(
        "A part with less clearance than this is reheated. Default: half of `clearance`.", None
    )
    sizes: Annotated[Sizes, read_by(_read_sizes, TypedSizes)] = key(
        "The parts' real sizes. Default: normal about mid-tolerance, σ = T/6, cut at the limits.", Sizes()
    )
    widen: Annotated[float, Number(least=0.1, most=20)] = key(
        "Both machining tolerances are this many times as wide, about their middles. The fit's limits stay.",
        1,
    )
    out_of_limits: Annotated[OutOfLimits, Words(OutOfLimits)] = key(
        "What becomes of a unit whose true interference is outside the fit's limits.", "ship"
    )
    gauge_error: Gap = key("The standard deviation of one measurement.", 0)
    guard_band: Gap = key("A safety margin, added to a measured interference before the heater is set.", 0)
    groups: Annotated[int, Whole(least=1, most=100)] = key(
        "Selective assembly: the number of size groups.", 4
    )
    pool: Annotated[int, Whole(least=1, most=10_000)] = key(
        "Selective assembly: the number of measured parts kept in stock.", 40
    )
    matching: Annotated[Matching, Words(Matching)] = key(
        "Selective assembly: pair within a group, take the smallest interference of at least N_min, "
        "or sort half a `pool` of each part and pair them in order.",
        "groups",
    )
    grouping: Annotated[Grouping, Words(Grouping)] = key(
        "Selective assembly: give the groups equal widths, equal shares of the parts, "
        "or the limits that leave the least spread of interference.",
        "equal_width",
    )
    centre: Annotated[Centre, Words(Centre)] = key(
        "Selective assembly: make the shafts to the drawing, "
        "or so much smaller that the loosest group just reaches N_min.",
        "drawing",
    )
    fitting_tolerance: Gap = key("Fitting leaves the interference between N_min and N_min plus this.", "5 µm")
    balance: Annotated[Balance, Words(Balance)] = key(
        "Combined method: make heating and cooling cost the same, or make their total cost lowest.",
        "equal_cost",
    )
    friction: Friction = key(
        "The coefficient of friction in the seat, for pressing, holding and axial gaps.", 0.15
    )
    contact_conductance: Conductance | None = key(
        "The thermal conductance between the parts, in W/K or W/m2K. Default: it rises as the gap closes.",
        None,
    )
    release_clearance: Gap | None = key(
        "Dismantling: the clearance at which the part comes free. Default: half of `clearance`.", None
    )
    load: Load | None = key("What the joint must carry.", None)
    coating: Coating | None = key("A plated variant, for the process sheet.", None)
    adhesive: Adhesive | None = key("A bonded variant, for the process sheet.", None)

    @property
    def has_physics(self) -> bool:
        return self.fit is not None or self.interference is not None

    def needs(self, work: Work) -> bool:
        """Whether its strategy has a use for a step with this key."""
        return self.strategy != "n_max" if work == "measure" else self.strategy == "fitting"

    def errors(self) -> Iterator[FieldError]:
        if self.outer == self.inner:
            yield FieldError(
                ("inner",), f'"{self.inner}" cannot be joined to itself.', "Name two different parts."
            )
        if self.fit and self.interference:
            yield FieldError(("interference",), "the joint has a `fit` as well.", "Keep one of the two.")
        if not self.has_physics:
            for name in sorted(self.model_fields_set - {"outer", "inner", "quantity", "strategy", "method"}):
                hint = "Add `fit` or `interference`, or remove this key."
                yield FieldError((name,), "this has no effect on a joint with no fit.", hint)
        if isinstance(self.clearance, float) and (self.min_clearance or 0) > self.clearance:
            cause = "this is more than `clearance`, so every part would be sent back."
            yield FieldError(
                ("min_clearance",), cause, f"Give at most {units.show(self.clearance, units.LENGTH, 'µm')}."
            )
