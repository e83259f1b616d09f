"""Operators and repair staff."""

from typing import Literal

from linesim.scenario.schema.equipment.base import NeverWorking


class Crew(NeverWorking):
    """Operators or repair staff; `count` is the number of people."""

    type: Literal["crew"]
