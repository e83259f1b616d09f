"""What the changes under `strategies` may not touch: all strategies must be compared on the same terms."""

from collections.abc import Iterator, Mapping
from typing import Any, get_args

from linesim.scenario.field_errors import FieldError, suggestion
from linesim.scenario.schema.joints import Strategy

_SHARED_SECTIONS = ("format", "extends", "name", "run", "strategies", "calendar", "orders")
_SHARED_COSTS = (
    "currency",
    "margin_per_unit",
    "hours_per_year",
    "units_per_year",
    "discount_rate",
    "years",
    "weights",
)
_SHARED_JOINT_KEYS = ("strategy", "outer", "inner")


def errors(strategies: Mapping[str, Mapping[str, Any]]) -> Iterator[FieldError]:
    for name, changes in strategies.items():
        if name not in get_args(Strategy):
            yield FieldError(
                ("strategies", name), "this is not a strategy.", suggestion(name, get_args(Strategy))
            )
            continue
        joints = _map(changes.get("joints"))
        shared = [
            *((key,) for key in _SHARED_SECTIONS if key in changes),
            *(("costs", key) for key in _SHARED_COSTS if key in _map(changes.get("costs"))),
            *(("joints", joint) for joint, keys in joints.items() if keys is None),
            *(
                ("joints", joint, key)
                for joint, keys in joints.items()
                for key in _SHARED_JOINT_KEYS
                if key in _map(keys)
            ),
        ]
        for path in shared:
            hint = "Give it outside `strategies`."
            yield FieldError(("strategies", name, *path), "this cannot differ between the strategies.", hint)


def _map(value: object) -> dict[str, Any]:
    return value if isinstance(value, dict) else {}
