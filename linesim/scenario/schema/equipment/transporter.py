"""Cranes, robots and carts."""

from collections.abc import Iterator
from typing import Literal

from linesim.scenario.field_errors import FieldError
from linesim.scenario.schema.base import Model, key
from linesim.scenario.schema.distributions import Time
from linesim.scenario.schema.equipment.base import BaseEquipment
from linesim.scenario.schema.values import (
    Name,
    Speed,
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
    """A crane, robot or cart that carries one part at a time."""

    type: Literal["transporter"]
    loaded: Time | None = key("The time of a move with a part.", None)
    empty: Time | None = key("The time of a move without a part, to fetch one.", None)
    speed: Speed | None = key("Its speed. Times that are not given follow from it and each `position`.", None)
    program: list[Move] | None = key(
        "A fixed cycle of moves, repeated in this order. Default: it moves on demand.", None
    )

    def errors(self) -> Iterator[FieldError]:
        if self.speed and self.loaded and self.empty:
            cause = "this has no effect, since `loaded` and `empty` are both given."
            yield FieldError(("speed",), cause, "Keep the two times, or the speed.")
        if self.program == []:
            yield FieldError(("program",), "the program is empty.", "List its moves, or remove the key.")
        if self.program and self.count > 1:
            hint = "List each transporter by itself, with its own program."
            yield FieldError(("count",), "one program cannot drive several transporters.", hint)
