"""How long to simulate, and how often."""

import datetime as dt
from collections.abc import Iterator
from typing import Annotated, Literal

from linesim.scenario import limits
from linesim.scenario.field_errors import BadValueError, FieldError
from linesim.scenario.parsing.dates import parse_moment
from linesim.scenario.schema.base import Model, folded, key
from linesim.scenario.schema.dispatch import Dispatch
from linesim.scenario.schema.values import Custom, QuantityValue, Share, Whole

DEFAULT_DURATION = 40 * 3600.0
_SPAN = QuantityValue(most=limits.RUN_SECONDS, unit="d")


def _read_warmup(value: object) -> object:
    return "auto" if folded(value) == "auto" else _SPAN.read(value)


def monday_of(day: dt.date) -> dt.date:
    return day - dt.timedelta(days=day.weekday())


def _read_start(value: object) -> dt.date:
    day = parse_moment(value).date()
    if day.weekday():
        raise BadValueError(f"{day} is not a Monday, when the clock starts.", f"Write {monday_of(day)}.")
    return day


Replications = Annotated[int, Whole(least=1, most=limits.REPLICATIONS)]
Warmup = Annotated[
    float | Literal["auto"],
    Custom(
        _read_warmup, {"title": "time or auto", "anyOf": [{"const": "auto"}, *_SPAN.described()["anyOf"]]}
    ),
]
Monday = Annotated[
    dt.date, Custom(_read_start, {"title": "date", "type": "string", "examples": ["2027-03-01"]})
]


class Run(Model):
    """The length and number of the replications."""

    duration: Annotated[float, QuantityValue(above=0, most=limits.RUN_SECONDS, unit="d")] | None = key(
        "Calendar time measured after the warm-up. Default: 40 h, or until `units` or the orders are made.",
        None,
    )
    warmup: Warmup = key(
        "The time before measuring starts. With `units` or orders, `auto` means none.", "auto"
    )
    units: Annotated[int, Whole(least=1, most=limits.UNITS)] | None = key(
        "Make this many units, from an empty line, and report the makespan. Use it in place of `duration`.",
        None,
    )
    replications: Replications = key(
        "The number of independent runs, which give the confidence intervals.", 10
    )
    seed: Annotated[int, Whole(most=2**63)] = key("The random seed. The same seed gives the same result.", 1)
    precision: Annotated[float, Share(above=0, below=1)] | None = key(
        "Add replications until the throughput's interval is within this share of its mean.", None
    )
    max_replications: Replications = key("The largest number of replications that `precision` may use.", 200)
    start: Monday | None = key(
        "The Monday on which the clock starts. Default: that of the earliest order's release.", None
    )
    dispatch: Dispatch = key(
        "Which part goes first. `tuned` chooses the rules by short trial runs, and a map pins them.",
        "oldest_first",
    )

    def errors(self) -> Iterator[FieldError]:
        if self.units and self.duration:
            yield FieldError(("units",), "the run has a `duration` as well.", "Keep one of the two.")
        if self.precision and self.max_replications < self.replications:
            cause = f"this is more than `max_replications`, {self.max_replications}."
            yield FieldError(("replications",), cause, "Raise `max_replications`.")

    def completed(self, has_orders: bool, start: dt.date | None) -> "Run":
        """With the defaults that depend on whether the run ends with its last unit."""
        finite = has_orders or self.units is not None
        duration = self.duration if finite else self.duration or DEFAULT_DURATION
        warmup = 0.0 if finite and self.warmup == "auto" else self.warmup
        return self.model_copy(update={"duration": duration, "warmup": warmup, "start": start})
