"""Pallets, fixtures and kanban cards."""

from collections.abc import Iterator
from typing import Annotated, Literal

from pydantic import TypeAdapter, ValidationInfo

from linesim.scenario.field_errors import FieldError
from linesim.scenario.schema.base import key, one_or_many, read_by
from linesim.scenario.schema.distributions import TYPED_TIME, Distribution, read_time
from linesim.scenario.schema.equipment.base import BaseEquipment
from linesim.scenario.schema.routes import RouteStep

_STEPS: TypeAdapter[list[RouteStep]] = TypeAdapter(Annotated[list[RouteStep], one_or_many()])
_OWN_KEYS = {"type", "count", "cost_per_hour", "investment", "way_back"}


def _read_return(value: object, info: ValidationInfo) -> object:
    if isinstance(value, list) or (isinstance(value, dict) and "at" in value):
        return _STEPS.validate_python(value, context=info.context)
    return read_time(value, info)


Return = Annotated[Distribution | list[RouteStep], read_by(_read_return, TYPED_TIME | list[RouteStep])]


class Carrier(BaseEquipment):
    """Pallets, fixtures or kanban cards. A part has one from a step with `take` to a step with `free`."""

    type: Literal["carrier"]
    way_back: Return | None = key(
        "The time until an empty one can be taken again, or the steps that it goes through. "
        "It then waits at the last of them. Default: no time.",
        None,
        name="return",
    )

    @property
    def return_steps(self) -> list[RouteStep]:
        return self.way_back if isinstance(self.way_back, list) else []

    @property
    def return_time(self) -> Distribution | None:
        return self.way_back if isinstance(self.way_back, Distribution) else None

    def errors(self) -> Iterator[FieldError]:
        for name in sorted(self.model_fields_set - _OWN_KEYS):
            hint = "Give it to the equipment that the carrier passes, or remove it."
            yield FieldError((name,), f"a carrier cannot have `{name}`.", hint)
        if self.way_back == []:
            yield FieldError(("return",), "the list is empty.", "List the steps, or remove the key.")
        elif self.return_steps and self.return_steps[-1].is_optional:
            cause = "empty carriers wait at the last step, so none can pass it over."
            yield FieldError(("return", len(self.return_steps) - 1), cause, "Add a storage after it.")
