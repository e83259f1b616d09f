"""The dispatch rules that `run.dispatch` can pin."""

from collections.abc import Iterator
from typing import Annotated, Any, Literal

from pydantic import ValidationInfo

from linesim.scenario.field_errors import FieldError
from linesim.scenario.schema.base import Model, key, read_by
from linesim.scenario.schema.values import Name, Names, Words

CallOffPoint = Literal[
    "planned",
    "early",
    "at_once",
    "one_at_a_time",
    "two_steps_away",
    "one_step_away",
    "join_before",
    "on_stand",
]
LEAD_FACTORS = {"planned": 1.0, "early": 2.0}
"""How many times its own lead time a component is called ahead, at the call-off points that go by time."""

STEPS_AWAY = {"on_stand": 0, "join_before": 1, "one_step_away": 1, "two_steps_away": 2}
"""How many steps before its stand the base part is, at the call-off points that go by that."""

TransporterOrder = Literal[
    "hot_first", "oldest_first", "newest_first", "first_come", "nearest_first", "components_first"
]
_Method = Literal["oldest_first", "tuned"]


class DispatchRules(Model):
    """Rules that replace the default ones. What is not named here keeps the default."""

    call_off: dict[Name, Annotated[CallOffPoint, Words(CallOffPoint)]] = key(
        "For each joint, when its component may leave its first storage. Default: `planned`.", {}
    )
    served_first: Names = key(
        "Joints whose components get a shared place before other parts do, in this order.", []
    )
    transporter_order: dict[Name, Annotated[TransporterOrder, Words(TransporterOrder)]] = key(
        "For each transporter on call, the call that it answers first. Default: `hot_first`.", {}
    )
    waits_at: dict[Name, Name] = key(
        "For each transporter on call, the place that it goes to when it has no call. Default: it stays.", {}
    )

    def errors(self) -> Iterator[FieldError]:
        if len(set(self.served_first)) < len(self.served_first):
            yield FieldError(("served_first",), "a name is listed twice.", "List each once.")

    def typed(self) -> dict[str, Any]:
        """As a user would write them. It is empty for the default rules."""
        return {name: value for name, value in self if value}


def _read_dispatch(value: Any, info: ValidationInfo) -> object:
    return DispatchRules.read(value, info) if isinstance(value, dict) else Words(_Method).read(value)


Dispatch = Annotated[_Method | DispatchRules, read_by(_read_dispatch, _Method | DispatchRules)]
