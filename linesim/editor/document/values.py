"""Read and change a scenario's plain data, which may be incomplete or wrong."""

from collections.abc import Container
from itertools import chain, count
from typing import Any

from linesim.scenario.field_errors import KeyPath

Data = dict[str, Any]

_KEPT_WHEN_EMPTY = ("equipment", "joints", "parts", "materials", "chains")


def value_at(data: Any, path: KeyPath) -> Any:
    """None if there is nothing at `path`."""
    for key in path:
        if isinstance(data, list) and isinstance(key, int):
            data = data[key] if key < len(data) else None
        else:
            data = data.get(key) if isinstance(data, dict) else None
    return data


def entries(data: Any, *path: str | int) -> Data:
    return found if isinstance(found := value_at(data, path), dict) else {}


def items(data: Any, *path: str | int) -> list[Any]:
    """A list may be typed as its only item."""
    found = value_at(data, path)
    return found if isinstance(found, list) else [] if found is None else [found]


def names(data: Any, *path: str | int) -> list[str]:
    """The names that a key gives: as one name, as a list, or as the keys of a map."""
    return [
        str(name) for name in entries(data, *path) or items(data, *path) if not isinstance(name, dict | list)
    ]


def with_value(data: Any, path: KeyPath, value: object, above: KeyPath = ()) -> Any:
    """A copy with `value` at `path`. None removes the key, and a map that is left empty."""
    if not path:
        return value
    key, here = path[0], (*above, path[0])
    inner = with_value(value_at(data, path[:1]), path[1:], value, here)
    if isinstance(key, int):
        old = data if isinstance(data, list) else []
        return [*old[:key], *([] if inner is None else [inner]), *old[key + 1 :]] or None
    changed = {**(data if isinstance(data, dict) else {}), key: inner}
    is_named = len(here) == 2 and here[0] in _KEPT_WHEN_EMPTY
    if inner is None or (inner == {} and value is None and not is_named):
        del changed[key]
    return changed


def unused_name(wanted: str, taken: Container[str]) -> str:
    numbered = (f"{wanted}-{number}" for number in count(2))
    return next(name for name in chain([wanted], numbered) if name not in taken)
