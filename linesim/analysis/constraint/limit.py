"""Something that can limit output.

A kind of limit says how much of it a unit needs, how much of it a run used, and what relieves it.
The capacity estimate, the search for the bottleneck, the advice and the validation all read that.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any, ClassVar, NamedTuple

from linesim.analysis.constraint.demand import Demand
from linesim.engine.records.record import RunRecord
from linesim.formatting import input_number, percent
from linesim.scenario import Scenario

Changes = dict[str, Any]
"""Paths and values, as for `--set`."""

STEP = 1.5
"""What the advice multiplies by, where "one more" means nothing or too little."""


class Remedy(NamedTuple):
    kind: str
    """The `kind` of the advice."""
    change: str
    """Completes "With ...,"."""
    settings: Changes
    reason: str = ""
    """A sentence on why it is worth trying."""
    is_a_long_shot: bool = False
    """Nothing in the run speaks for it, so it is reported only if it gains."""


@dataclass(frozen=True)
class Limit:
    kind: ClassVar[str]
    scenario: Scenario
    name: str
    """What a result calls it: the name of equipment, or else the path of a setting."""
    part: str = ""
    """The part whose release it limits."""

    @property
    def label(self) -> str:
        """What a sentence calls it."""
        return f'"{self.name}"'

    @property
    def holds_others_up(self) -> bool:
        """Whether it can cost much output even when little of it is used, by making others wait."""
        return False

    def detail(self, demand: Demand, records: Sequence[RunRecord]) -> str:
        """Completes "The bottleneck is LABEL, ..."."""
        return f"with {percent(self.used(demand, records))} of its capacity used"

    def seconds(self, demand: Demand) -> float:
        """The shop's scheduled time in which it could meet this demand, if nothing else held it up."""
        raise NotImplementedError

    def used(self, demand: Demand, records: Sequence[RunRecord]) -> float:
        """The share of its capacity that these runs used. `demand` is that of all the units they made."""
        return share_of(self.seconds(demand), sum(record.scheduled for record in records))

    def relief(self) -> Changes:
        """Twice as much of it. The bottleneck is, by definition, the limit whose relief gains the most."""
        raise NotImplementedError

    def remedies(self, demand: Demand) -> Iterator[Remedy]:
        """The steps towards that which a planner would take, the likeliest first."""
        raise NotImplementedError


def share_of(part: float, whole: float) -> float:
    return min(part / whole, 1.0) if whole > 0 else 0.0


def kilowatts(watts: float) -> str:
    return f"{input_number(watts / 1e3, 3, math.ceil)} kW"
