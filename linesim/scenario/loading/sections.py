"""Validating a document entry by entry, so that one bad value hides no other error."""

import re
from functools import cache
from typing import Annotated, Any, get_args

from pydantic import TypeAdapter, ValidationError

from linesim.scenario import limits
from linesim.scenario.field_errors import BadValueError, FieldError, KeyPath, nearest, shown
from linesim.scenario.schema.base import ReadingContext, field_errors_in, hint_for_key, keys_of
from linesim.scenario.schema.routes import RouteStep
from linesim.scenario.schema.scenario_file import ScenarioFile
from linesim.scenario.schema.values import Text

_KEYS = keys_of(ScenarioFile)
_ROUTE_EXAMPLE = "List its steps, one a line, as in `- {at: store}`."


@cache
def _adapter(section: str, of_entry: bool) -> TypeAdapter[Any]:
    field = _KEYS[section]
    kind: Any = get_args(field.annotation)[1] if of_entry else field.annotation
    if section == "routes":
        return TypeAdapter(RouteStep)
    return TypeAdapter(Annotated[kind, *field.metadata] if field.metadata else kind)


class Sections:
    """Reads the sections of a document, collecting their errors.

    An entry with a bad key is read again without that key, to be checked against the rest. `invalid`
    holds the paths of such entries, and of those that could not be read at all.
    """

    def __init__(self, data: dict[str, Any], context: ReadingContext) -> None:
        self.data, self.context = data, context
        self.invalid: set[KeyPath] = set()
        unknown = [name for name in data if name not in _KEYS][: limits.PROBLEMS]
        self.errors = [FieldError((name,), "unknown key.", hint_for_key(name, _KEYS)) for name in unknown]
        meant = {nearest(name, _KEYS) or "" for name in unknown}
        self.invalid.update((name,) for name in meant if name not in data)
        for name, field in _KEYS.items():
            if field.is_required() and data.get(name, {}) == {} and (name,) not in self.invalid:
                self.refuse((name,), "this key is missing or empty.", f"Add it. {field.description}")

    def refuse(self, path: KeyPath, cause: str, hint: str) -> None:
        self.errors.append(FieldError(path, cause, hint))
        self.invalid.add(path)

    def single(self, section: str, default: Any = None) -> Any:
        if section not in self.data:
            return default
        value = self._entry((section,), self.data[section], _adapter(section, of_entry=False))
        return default if value is None else value

    def named(self, section: str) -> dict[str, Any]:
        adapter = _adapter(section, of_entry=True)
        entries = {
            name: self._entry((section, name), data, adapter) for name, data in self._names(section).items()
        }
        return {name: entry for name, entry in entries.items() if entry is not None}

    def routes(self) -> dict[str, list[RouteStep | None]]:
        """None stands for a step that could not be read."""
        routes = {}
        adapter = _adapter("routes", of_entry=True)
        for part, steps in self._names("routes").items():
            if not isinstance(steps, list) or len(steps) < 2:
                cause = (
                    "a route has at least two steps." if isinstance(steps, list) else "this is not a list."
                )
                self.refuse(("routes", part), cause, _ROUTE_EXAMPLE)
            else:
                routes[part] = [
                    self._entry(("routes", part, n), step, adapter) for n, step in enumerate(steps)
                ]
        return routes

    def _names(self, section: str) -> dict[str, Any]:
        entries = self.data.get(section, {})
        if not isinstance(entries, dict):
            hint = "Write `name: ...` for each entry, with no dash."
            self.refuse((section,), f"{shown(entries)} is not a map.", hint)
            return {}
        for name in entries:
            try:
                Text().read(name)
            except BadValueError as error:
                self.refuse((section, name), error.cause, error.hint)
        return entries

    def _entry(self, path: KeyPath, data: object, adapter: TypeAdapter[Any]) -> Any:
        if len(self.errors) > limits.PROBLEMS:
            self.invalid.add(path[:1])
            return None
        try:
            return adapter.validate_python(data, context=self.context)
        except ValidationError as error:
            errors = field_errors_in(error)
        self.errors += [each.under(*path) for each in errors]
        self.invalid.add(path)
        bad = {error.path[0] for error in errors if error.path}
        if not isinstance(data, dict) or not bad:
            return None
        try:
            rest = {name: value for name, value in data.items() if name not in bad}
            return adapter.validate_python(rest, context=self.context)
        except ValidationError as error:
            self.errors += [
                each.under(*path) for each in field_errors_in(error) if not _is_side_effect(each, bad)
            ]
            return None


def _is_side_effect(error: FieldError, left_out: set[str | int]) -> bool:
    """Whether an error mentions one of the keys that were left out, and so may be caused by that."""
    keys = [*map(str, error.path[:1]), *re.findall("`(\\w+)`", error.cause + error.hint)]
    return any(nearest(name, keys) for name in left_out)
