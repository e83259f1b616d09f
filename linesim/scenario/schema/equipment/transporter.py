"""Cranes, robots and carts."""

from collections.abc import Iterator
from typing import Annotated, Literal

from linesim.scenario.field_errors import FieldError
from linesim.scenario.schema.base import Model, key
from linesim.scenario.schema.distributions import Time
from linesim.scenario.schema.equipment.base import BaseEquipment
from linesim.scenario.schema.values import (
    Name,
    Speed,
    Whole,
)


class Move(Model):
    """One move of a transporter's program."""

    part: Name = key("The part to carry.")
    to: Name = key("The equipment that the part is carried to.")
    start: Name | None = key(
        "The equipment that the part comes from, if there are several.", None, name="from"
    )
    empty: Time | None = key(
        "The empty travel time of this move. It is spent even if the transporter is already there.", None
    )


class Transporter(BaseEquipment):
    """A crane, robot or cart that carries one part or one crate at a time."""

    type: Literal["transporter"]
    loaded: Time | None = key("The time of a move with a part.", None)
    empty: Time | None = key("The time of a move without a part, to fetch one.", None)
    speed: Speed | None = key("Its speed. Times that are not given follow from it and each `position`.", None)
    program: list[Move] | None = key(
        "A fixed cycle of moves, repeated in this order. Default: it moves on demand.", None
    )
    grippers: Annotated[int, Whole(least=1, most=2)] = key(
        "With 2 (a dual gripper) it may bring a part to a full machine, wait, and exchange the two.", 1
    )
    swap: Time | None = key("The time of that exchange, in which the machine does no work.", None)

    def errors(self) -> Iterator[FieldError]:
        if self.swap and not self.given("grippers"):
            yield FieldError(("swap",), "this has no effect with one gripper.", "Add `grippers: 2`.")
        for name in self.given("program", "setup") if self.grippers > 1 else ():
            cause = f"a transporter with two grippers cannot have a `{name}`."
            yield FieldError((name,), cause, "Remove it, or remove `grippers`.")
        if self.speed and self.loaded and self.empty:
            cause = "this has no effect, since `loaded` and `empty` are both given."
            yield FieldError(("speed",), cause, "Keep the two times, or the speed.")
        if self.program == []:
            yield FieldError(("program",), "the program is empty.", "List its moves, or remove the key.")
        if self.program and self.count > 1:
            hint = "List each transporter by itself, with its own program."
            yield FieldError(("count",), "one program cannot drive several transporters.", hint)
