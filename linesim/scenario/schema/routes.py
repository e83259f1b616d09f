"""The steps of a route, and how parts are released onto it."""

from collections.abc import Iterator, Sequence
from typing import Annotated

from linesim.scenario import limits
from linesim.scenario.field_errors import FieldError
from linesim.scenario.schema.base import Model, key
from linesim.scenario.schema.distributions import Time
from linesim.scenario.schema.values import Chance, Count, Lot, Name, Names, Temperature, Whole


class Rework(Model):
    """Parts sent back to repeat a stretch of their route."""

    share: Chance = key("The share of the parts that is sent back.")
    to: Name = key("The `name` or index of this step or of an earlier one.")

    def target(self, route: Sequence["RouteStep | None"]) -> int | None:
        """The index of the step that is repeated first."""
        names = [step.name if step else None for step in route]
        indices = [str(index) for index in range(len(route))]
        return next((known.index(self.to) for known in (names, indices) if self.to in known), None)


class RouteStep(Model):
    """One line of a route card."""

    name: Name | None = key("For `rework` and `--set` to refer to this step by.", None)
    at: Names = key("The equipment, or a list of alternatives: the first that is free.")
    via: Name | None = key("The transporter that brings the part. With none, the move takes no time.", None)
    carry: Time | None = key("This move's loaded time, if it is not the transporter's usual one.", None)
    time: Time | None = key(
        "The work here. It replaces the thermal model at a heater, furnace or cooler; in a storage it is "
        "the least stay.",
        None,
    )
    join: Names = key("A joint, or a list joined at once. The other part's route ends here.", [])
    grip: Time | None = key("From the end of `time` until the parts grip. Default: the contact model.", None)
    split: Names = key("A joint, or a list, taken apart here. The freed part's route starts here.", [])
    measure: Names = key("The joint that this measuring serves. Passed over if its strategy needs none.", [])
    grind: Names = key("The joint that this grinding serves. Passed over unless it is fitted.", [])
    operator: Name | None = key("The crew that is needed during the work.", None)
    operators: Count = key("How many of that crew.", 1)
    scrap: Chance = key("The share of the parts that is scrapped after this step.", 0)
    rework: Rework | None = key("The share that is sent back, and where to.", None)
    cool_to: Temperature | None = key("After the work, the part stays until it is this cool.", None)

    def faults(self) -> Iterator[FieldError]:
        if not self.at:
            yield FieldError(("at",), "the list is empty.", "Name the equipment.")
        for name in ("at", "join", "split", "measure", "grind"):
            if len(set(names := getattr(self, name))) < len(names):
                yield FieldError((name,), "a name is listed twice.", "List each once.")
        for name, needed in (("carry", "via"), ("grip", "join"), ("operators", "operator")):
            if self.given(name) and not getattr(self, needed):
                yield FieldError(
                    (name,), f"this has no effect without `{needed}`.", f"Add `{needed}`, or remove it."
                )
        jobs = [name for name in ("join", "split", "measure", "grind") if getattr(self, name)]
        if len(jobs) > 1 and jobs != ["measure", "grind"]:
            hint = "Write two steps in a row at the same equipment."
            yield FieldError((jobs[1],), f"one step cannot both {jobs[0]} and {jobs[1]}.", hint)
        if self.rework and self.scrap + self.rework.share >= 1:
            cause = "scrap and rework together leave no good part."
            yield FieldError(("rework", "share"), cause, "Keep their sum under 1.")


class Release(Model):
    """How one part enters the line."""

    every: Time | None = key("The interval between arrivals. Default: as fast as the line takes them.", None)
    lot: Lot = key("How many are released together.", 1)
    wip_limit: Annotated[int, Whole(least=1, most=limits.PLACES)] | None = key(
        "The most that may be in the line at once.", None
    )

    def faults(self) -> Iterator[FieldError]:
        if self.every and not self.every.mean:
            hint = "Give more than 0, or remove `every` for an endless supply."
            yield FieldError(("every",), "parts would arrive without end while no time passes.", hint)
