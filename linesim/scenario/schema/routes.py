"""The steps of a route, and how parts are released onto it."""

from collections.abc import Iterator, Sequence
from typing import Annotated

from linesim.scenario import limits
from linesim.scenario.field_errors import FieldError
from linesim.scenario.schema.base import Model, key
from linesim.scenario.schema.distributions import Time
from linesim.scenario.schema.values import Count, Lot, Name, Names, Probability, Seconds, Temperature, Whole


class Rework(Model):
    """Parts that are sent back to repeat some steps of their route."""

    share: Probability = key("The share of the parts that is sent back.")
    to: Name = key("The `name` or index of this step or of an earlier one.")

    def target(self, route: Sequence["RouteStep | None"]) -> int | None:
        """The index of the step that is repeated first."""
        names = [step.name if step else None for step in route]
        indices = [str(index) for index in range(len(route))]
        return next((known.index(self.to) for known in (names, indices) if self.to in known), None)


class RouteStep(Model):
    """One step of a route."""

    name: Name | None = key("A name by which `rework` and `--set` can refer to this step.", None)
    at: Names = key("The equipment, or a list of alternatives, of which the first free one is used.")
    via: Name | None = key("The transporter that brings the part. With none, the move takes no time.", None)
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
    scrap: Probability = key("The share of the parts that is scrapped after this step.", 0)
    rework: Rework | None = key("The share of the parts that is sent back, and to which step.", None)
    cool_to: Temperature | None = key("After the work, the part stays until it is this cool.", None)

    def errors(self) -> Iterator[FieldError]:
        if not self.at:
            yield FieldError(("at",), "the list is empty.", "Name the equipment.")
        for name in ("at", "join", "split", "measure", "grind", "operator"):
            if len(set(names := getattr(self, name))) < len(names):
                yield FieldError((name,), "a name is listed twice.", "List each once.")
        for name, needed in (("carry", "via"), ("grip", "join"), ("operators", "operator")):
            if self.given(name) and not getattr(self, needed):
                yield FieldError(
                    (name,), f"this has no effect without `{needed}`.", f"Add `{needed}`, or remove it."
                )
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

    def errors(self) -> Iterator[FieldError]:
        if self.every and not self.every.mean:
            hint = "Give more than 0, or remove `every` for an endless supply."
            yield FieldError(("every",), "parts would arrive without end while no time passes.", hint)
