"""Results as JSON text."""

import json
import math
from collections.abc import Mapping
from typing import Any

FORMAT = 1


def json_text(document: Mapping[str, Any], *, ascii_only: bool = False, indent: int | None = 2) -> str:
    """Strict JSON: a number that is not finite becomes null, which every parser reads."""
    return json.dumps(_finite(document), ensure_ascii=ascii_only, indent=indent, allow_nan=False)


def _finite(node: Any) -> Any:
    if isinstance(node, float):
        return node if math.isfinite(node) else None
    if isinstance(node, Mapping):
        return {key: _finite(value) for key, value in node.items()}
    if isinstance(node, list | tuple):
        return [_finite(value) for value in node]
    return node
