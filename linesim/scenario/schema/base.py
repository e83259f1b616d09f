"""The base of the scenario's models, which turns pydantic's errors into errors with a hint."""

import re
from collections.abc import Callable, Collection, Iterator, Mapping
from dataclasses import dataclass, field
from functools import cache
from typing import Any, Self, TypeVar

from pydantic import (
    BaseModel,
    ConfigDict,
    Field,
    GetPydanticSchema,
    TypeAdapter,
    ValidationError,
    ValidationInfo,
    ValidatorFunctionWrapHandler,
    model_validator,
)
from pydantic.fields import FieldInfo
from pydantic_core import ErrorDetails, core_schema

from linesim.scenario.field_errors import BadValueError, FieldError, listed, nearest, shown, suggestion
from linesim.scenario.parsing.units import TIME, Dimension
from linesim.scenario.tables.data_files import DataFiles

M = TypeVar("M", bound="Model")
Reader = Callable[[Any, ValidationInfo], Any]

# Hints for a key in the wrong map, by that key and by another key that identifies the map.
_MISPLACED_KEYS = {
    ("time", "loaded"): "Give `loaded` and `empty`, the times of a move with a part and without one.",
    ("time", "count"): "Put it on the route's step at this equipment.",
    ("capacity", "batch"): "Give `batch`, the parts that it takes at once.",
    ("capacity", "pitch"): "A conveyor holds `length / pitch` parts.",
    ("capacity", "count"): "Only a storage has one. Give `count` for several machines in parallel.",
    ("file", "gauge_error"): "Put it under `sizes.outer` or `sizes.inner`.",
    ("orders", "every"): "Put it directly under `release`.",
    ("unit", "values"): "Write the unit with each value, as in [58 s, 61 s].",
    **{
        (name, "failures"): "Put it under `failures`, as in failures: {availability: 95%, mttr: 10 min}."
        for name in ("mtbf", "mttr", "availability")
    },
    **{(name, "routes"): "Put it under `shop`." for name in ("ambient", "heat_transfer", "power_limit")},
    **{(name, "routes"): "Put it under `run`." for name in ("duration", "warmup", "replications", "seed")},
    **{(name, "shifts"): "Put it in a shift, under `shifts`." for name in ("days", "from", "to", "breaks")},
}


@dataclass
class ReadingContext:
    """What a validator needs besides its own value."""

    files: DataFiles = field(default_factory=DataFiles)
    warnings: list[str] = field(default_factory=list)
    bores: Mapping[str, float] = field(default_factory=dict)  # of the rings and wheels, by name
    dimension: Dimension = TIME  # of the distribution being read


def context_of(info: ValidationInfo) -> ReadingContext:
    return info.context if isinstance(info.context, ReadingContext) else ReadingContext()


def key(description: str, default: Any = ..., *, name: str | None = None) -> Any:
    """A key of the scenario. Its default is written as a user would type it; with none it is required."""
    as_typed = isinstance(default, str | dict)
    return Field(default, description=description, alias=name, validate_default=as_typed)


def read_by(reader: Reader, typed_as: Any) -> GetPydanticSchema:
    """Annotation: `reader` makes the value; `typed_as` is what the JSON Schema says that a user types.

    Pydantic's own unions would report an error once for each alternative.
    """
    return GetPydanticSchema(
        lambda _, handler: core_schema.with_info_plain_validator_function(reader),
        lambda _, handler: handler(TypeAdapter(typed_as).core_schema),
    )


class Model(BaseModel):
    """A map in the scenario. Unknown keys are refused, and `errors` checks the keys against each other."""

    model_config = ConfigDict(frozen=True, extra="forbid", defer_build=True)

    def errors(self) -> Iterator[FieldError]:
        """What is wrong with this map, given that each of its values is good."""
        yield from ()

    def given(self, *names: str) -> list[str]:
        """Those of the keys `names` that the user wrote."""
        return [name for name in names if name in self.model_fields_set]

    @classmethod
    def read(cls, data: object, info: ValidationInfo) -> Self:
        return cls.model_validate(data, context=info.context)

    @model_validator(mode="wrap")
    @classmethod
    def _explain_errors(cls, data: object, validate: ValidatorFunctionWrapHandler) -> Self:
        if not isinstance(data, dict | cls):
            needed = [f"{name}: ..." for name, info in keys_of(cls).items() if info.is_required()]
            hint = (
                f"Write {{{', '.join(needed)}}}." if needed else f"Write a map with {listed(keys_of(cls))}."
            )
            raise BadValueError(f"{shown(data)} is not a map of keys and values.", hint)
        try:
            model: Self = validate(data)
        except ValidationError as error:
            raise BadValueError.of(field_errors_in(error, cls)) from None
        if errors := list(model.errors()):
            raise BadValueError.of(errors)
        return model


@cache
def keys_of(model: type[Model]) -> dict[str, FieldInfo]:
    """The model's fields by the names that users type."""
    return {info.alias or name: info for name, info in model.model_fields.items()}


def chosen_by(tag: str, models: Mapping[str, type[M]], data: object) -> type[M]:
    """The model that the key `tag` of `data` names."""
    choices = listed(models, "or")
    if not isinstance(data, dict):
        hint = f"Write a map such as {{{tag}: {next(iter(models))}}}."
        raise BadValueError(f"{shown(data)} is not a map of keys and values.", hint)
    if tag not in data:
        if misspelt := nearest(tag, set(data).difference(*map(keys_of, models.values()))):
            raise BadValueError.of([FieldError((misspelt,), "unknown key.", f'Did you mean "{tag}"?')])
        raise BadValueError(f"`{tag}` is missing.", f"Add `{tag}`: {choices}.")
    if (model := models.get(folded(data[tag]))) is None:
        cause = f"{shown(data[tag])} is not a known {tag}."
        raise BadValueError.of([FieldError((tag,), cause, suggestion(data[tag], models))])
    return model


def folded(word: object) -> str:
    """Normalise a word: `Actual fit` and `actual-fit` both become `actual_fit`."""
    return re.sub(r"[\s-]+", "_", str(word).strip().lower())


def one_or_many() -> GetPydanticSchema:
    """Annotation for a list that may be typed as its only item."""

    def wrap(value: object, validate: ValidatorFunctionWrapHandler) -> Any:
        if isinstance(value, list):
            return validate(value)
        try:
            return validate([value])
        except ValidationError as error:
            raise BadValueError.of(
                each._replace(path=each.path[1:]) for each in field_errors_in(error)
            ) from None

    return GetPydanticSchema(
        lambda source, handler: core_schema.no_info_wrap_validator_function(wrap, handler(source)),
        lambda schema, handler: {"anyOf": [(many := handler(schema))["items"], many]},
    )


def field_errors_in(error: ValidationError, model: type[Model] | None = None) -> list[FieldError]:
    details = error.errors(include_url=False)
    keys = keys_of(model) if model else {}
    # A misspelt key is one error, not an unknown key and a missing one.
    meant = {nearest(d["loc"][-1], keys) for d in details if d["type"] == "extra_forbidden"}
    return [
        each.under(*(part for part in detail["loc"] if part != "[key]"))
        for detail in details
        if not (detail["type"] == "missing" and detail["loc"][-1] in meant)
        for each in _explained(detail, keys)
    ]


def hint_for_key(name: str, keys: Collection[str]) -> str:
    """The hint for a key that is not among `keys`. It may be misspelt, or belong somewhere else."""
    return next(
        (
            hint
            for (misplaced, beside), hint in _MISPLACED_KEYS.items()
            if misplaced == name and beside in keys
        ),
        suggestion(name, keys),
    )


def _explained(detail: ErrorDetails, keys: Mapping[str, FieldInfo]) -> list[FieldError]:
    error, value = detail.get("ctx", {}).get("error"), shown(detail["input"])
    if isinstance(error, BadValueError):
        return error.errors
    name = str(detail["loc"][-1]) if detail["loc"] else ""
    match detail["type"]:
        case "extra_forbidden":
            return [FieldError((), "unknown key.", hint_for_key(name, keys))]
        case "missing" if name in keys:
            return [FieldError((), "this key is missing.", f"Add it. {keys[name].description}")]
        case "list_type":
            return [
                FieldError((), f"{value} is not a list.", "Write [a, b], or one item a line after a dash.")
            ]
        case "dict_type":
            return [
                FieldError((), f"{value} is not a map.", "Write `name: ...` for each entry, with no dash.")
            ]
        case "bool_type" | "bool_parsing":
            return [FieldError((), f"{value} is neither true nor false.", "Write true or false.")]
    return [FieldError((), f"{value} cannot be used here.", f"{detail['msg']}.")]
