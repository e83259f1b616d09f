"""Dimension chains along the axis of an assembly."""

from collections.abc import Iterator
from typing import Annotated

from linesim.scenario.field_errors import BadValueError, FieldError, shown
from linesim.scenario.schema.base import Model, key
from linesim.scenario.schema.values import Custom, Gap, Name, Names, Offset


def _read_sign(value: object) -> int:
    signs = {"+": 1, "1": 1, "+1": 1, "plus": 1, "-": -1, "-1": -1, "minus": -1}
    if (sign := signs.get(str(value).replace("−", "-"))) is None:
        raise BadValueError(f"{shown(value)} is not a sign.", "Write 1 or -1.")
    return sign


Sign = Annotated[int, Custom(_read_sign, {"enum": [1, -1]})]


class Link(Model):
    """One machined size in a chain."""

    name: Name = key("The name of the link.")
    size: Offset = key("Its size at the middle of its tolerance.")
    tolerance: Gap = key("The whole width of its tolerance: 0.2 mm for ±0.1 mm.", 0)
    sign: Sign = key("1 if it widens the closing link, -1 if it narrows it.", 1)


class Closing(Model):
    """The limits of the closing link."""

    min: Offset = key("The smallest size that is allowed.")
    max: Offset = key("The largest size that is allowed.")

    def errors(self) -> Iterator[FieldError]:
        if self.max <= self.min:
            yield FieldError(("max",), "`max` is not more than `min`.", "Swap them, or check their units.")


class Chain(Model):
    """A dimension chain that includes the gaps left between sleeves as they cool."""

    joints: Names = key("The joints whose axial gaps are links of the chain.")
    gap_sign: Sign = key("1 if the gaps widen the closing link, -1 if they narrow it.", 1)
    links: list[Link] = key("The machined sizes.", [])
    closing: Closing = key("The limits of the closing link.")

    def errors(self) -> Iterator[FieldError]:
        if not self.joints or len(set(self.joints)) < len(self.joints):
            cause = "a joint is listed twice." if self.joints else "the list is empty."
            yield FieldError(("joints",), cause, "Name each joint of the chain once.")
