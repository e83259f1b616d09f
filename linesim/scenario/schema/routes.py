"""The steps of a route, and how parts are released onto it."""

from collections.abc import Iterator, Sequence
from typing import Annotated

from pydantic import TypeAdapter, ValidationInfo

from linesim.scenario import limits
from linesim.scenario.field_errors import BadValueError, FieldError
from linesim.scenario.schema.base import Model, key, one_or_many, read_by
from linesim.scenario.schema.distributions import Time
from linesim.scenario.schema.values import (
    Count,
    Lot,
    Name,
    Names,
    PartCount,
    Priority,
    Probability,
    Seconds,
    Share,
    Temperature,
    Whole,
)

Portion = Annotated[float, Share()]
_NAMES: TypeAdapter[list[str]] = TypeAdapter(Names)
_SHARES = TypeAdapter(dict[Name, Portion])


class _ByChance(list[str]):
    """Alternatives, each with the share of the parts that goes to it."""

    shares: dict[str, float]


def _read_places(value: object, info: ValidationInfo) -> list[str]:
    if not isinstance(value, dict):
        return _NAMES.validate_python(value)
    shares = _SHARES.validate_python(value)
    # Three times 33% is meant as a whole.
    if abs((total := sum(shares.values())) - 1) > 0.0101:
        raise BadValueError(f"the shares add up to {100 * total:.4g}%.", "Make them add up to 100%.")
    places = _ByChance(shares)
    places.shares = {name: share / total for name, share in shares.items()}
    return places


Places = Annotated[list[str], read_by(_read_places, Names | dict[Name, Portion])]


class Rework(Model):
    """Parts that are sent back to repeat some steps of their route."""

    share: Probability = key("The share of the parts that is sent back.")
    to: Name = key("The `name` or index of this step or of an earlier one.")
    through: Annotated[list["RouteStep"], one_or_many()] = key(
        "Steps beside the line, such as a repair bench, that the part visits before it goes back.", []
    )

    def target(self, route: Sequence["RouteStep | None"]) -> int | None:
        """The index of the step that is repeated first."""
        names = [step.name if step else None for step in route]
        indices = [str(index) for index in range(len(route))]
        return next((known.index(self.to) for known in (names, indices) if self.to in known), None)


class RouteStep(Model):
    """One step of a route."""

    name: Name | None = key("A name by which `rework` and `--set` can refer to this step.", None)
    at: Places = key(
        "The equipment; or a list of alternatives, of which the first free one is used; "
        "or alternatives by chance, as in `{A: 70%, B: 30%}`."
    )
    share: Portion | None = key("Only this share of the parts visits the step, chosen by chance.", None)
    every: Annotated[int, PartCount(least=1)] | None = key(
        "Only every n-th part visits the step (sampling), as in `5 parts`.", None
    )
    via: Name | None = key(
        "The transporter or crew that brings the part. With none, the move takes no time.", None
    )
    carry: Time | None = key("This move's loaded time, if it is not the transporter's usual one.", None)
    batch: Count = key(
        "The transfer batch: so many parts gather in the storage before this step, and `via` carries them "
        "in one move, as in a crate or on a cart. The last crate goes part-full.",
        1,
    )
    max_wait: Seconds | None = key(
        "Send a part-full crate this long after its first part was put in. Default: no limit.", None
    )
    time: Time | None = key(
        "The processing time. At a heater, furnace or cooler it replaces the thermal model. In a storage "
        "it is the minimum stay.",
        None,
    )
    join: Names = key("A joint, or a list joined at once. The other part's route ends here.", [])
    grip: Time | None = key(
        "The time from the end of `time` until the parts grip. Default: the contact model.", None
    )
    split: Names = key("A joint, or a list, taken apart here. The freed part's route starts here.", [])
    measure: Names = key(
        "The joint that is measured here. The step is skipped if the joint's strategy needs no measuring.", []
    )
    grind: Names = key(
        "The joint that is ground here. The step is skipped unless the joint's strategy is `fitting`.", []
    )
    operator: Names = key("The crew that is needed during the work, or a list of which any will do.", [])
    operators: Count = key("The number of people needed from that crew.", 1)
    take: Names = key("The carrier, such as a pallet, that a part needs to come to this step.", [])
    free: Names = key("The carrier that a part gives back as it leaves this step.", [])
    scrap: Probability = key("The share of the parts that is scrapped after this step.", 0)
    rework: Rework | None = key("The share of the parts that is sent back, and to which step.", None)
    cool_to: Temperature | None = key("After the work, the part stays until it is this cool.", None)

    @property
    def shares(self) -> dict[str, float]:
        """Of each alternative, if they are taken by chance."""
        return self.at.shares if isinstance(self.at, _ByChance) and len(self.at) > 1 else {}

    @property
    def is_optional(self) -> bool:
        """Whether some parts pass it over."""
        return self.share is not None or self.every is not None

    @property
    def visits(self) -> float:
        """The share of the parts that visits it."""
        return 1 / self.every if self.every else 1.0 if self.share is None else self.share

    @property
    def beside(self) -> list["RouteStep"]:
        """The steps that a part visits after this one if it needs rework."""
        return self.rework.through if self.rework else []

    def errors(self) -> Iterator[FieldError]:
        if self.share is not None and self.every is not None:
            yield FieldError(("every",), "the step has a `share` as well.", "Keep one of the two.")
        if not self.at:
            yield FieldError(("at",), "the list is empty.", "Name the equipment.")
        for name in ("at", "join", "split", "measure", "grind", "operator", "take", "free"):
            if len(set(names := getattr(self, name))) < len(names):
                yield FieldError((name,), "a name is listed twice.", "List each once.")
        for name, needed in (("carry", "via"), ("grip", "join"), ("operators", "operator")):
            if self.given(name) and not getattr(self, needed):
                yield FieldError(
                    (name,), f"this has no effect without `{needed}`.", f"Add `{needed}`, or remove it."
                )
        yield from self._errors_of_work()

    def _errors_of_work(self) -> Iterator[FieldError]:
        if self.given("batch") and not self.via:
            hint = "Add the `via` that carries the crate. The `batch` of a furnace is a key of the furnace."
            yield FieldError(("batch",), "this has no effect without `via`.", hint)
        if self.max_wait is not None and not self.given("batch"):
            hint = "Add `via` and `batch`, or remove it. The `max_wait` of a furnace is a key of the furnace."
            yield FieldError(("max_wait",), "this has no effect without `batch`.", hint)
        jobs = [name for name in ("join", "split", "measure", "grind") if getattr(self, name)]
        if len(jobs) > 1 and jobs != ["measure", "grind"]:
            hint = "Write two steps in a row at the same equipment."
            yield FieldError((jobs[1],), f"one step cannot both {jobs[0]} and {jobs[1]}.", hint)
        if self.rework and self.scrap + self.rework.share >= 1:
            cause = "scrap and rework together leave no good part."
            yield FieldError(("rework", "share"), cause, "Keep their sum under 1.")


class Release(Model):
    """How one part enters the line."""

    every: Time | None = key(
        "The time between arrivals, such as the takt time. Default: as fast as the line takes them.", None
    )
    lot: Lot = key("The lot size: the number of parts that are released together.", 1)
    wip_limit: Annotated[int, Whole(least=1, most=limits.PLACES)] | None = key(
        "The WIP limit: the largest number of these parts in the line at once.", None
    )
    priority: Priority | None = key(
        "Its rank where the `rule` is `priority`. 1 is served first. Default: after all that have one.", None
    )

    def errors(self) -> Iterator[FieldError]:
        if self.every and not self.every.mean:
            hint = "Give more than 0, or remove `every` for an endless supply."
            yield FieldError(("every",), "parts would arrive without end while no time passes.", hint)
