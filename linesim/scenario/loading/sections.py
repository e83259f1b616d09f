"""Validating a document entry by entry, so that one bad value hides no other fault."""

import re
from functools import cache
from typing import Annotated, Any, get_args

from pydantic import TypeAdapter, ValidationError

from linesim.scenario import limits
from linesim.scenario.field_errors import BadValueError, FieldError, KeyPath, nearest, shown
from linesim.scenario.schema.base import ReadingContext, faults_in, keys_of, mend_for_key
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
    """Reads the sections of a document, collecting their faults.

    An entry with a bad key is read again without that key, to be checked against the rest. `spoiled`
    holds the paths of such entries, and of those that could not be read at all.
    """

    def __init__(self, data: dict[str, Any], reading: ReadingContext) -> None:
        self.data, self.reading = data, reading
        self.spoiled: set[KeyPath] = set()
        unknown = [name for name in data if name not in _KEYS][: limits.PROBLEMS]
        self.faults = [FieldError((name,), "unknown key.", mend_for_key(name, _KEYS)) for name in unknown]
        meant = {nearest(name, _KEYS) or "" for name in unknown}
        self.spoiled.update((name,) for name in meant if name not in data)
        for name, field in _KEYS.items():
            if field.is_required() and data.get(name, {}) == {} and (name,) not in self.spoiled:
                self.refuse((name,), "this key is missing or empty.", f"Add it. {field.description}")

    def refuse(self, path: KeyPath, cause: str, hint: str) -> None:
        self.faults.append(FieldError(path, cause, hint))
        self.spoiled.add(path)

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
        if len(self.faults) > limits.PROBLEMS:
            self.spoiled.add(path[:1])
            return None
        try:
            return adapter.validate_python(data, context=self.reading)
        except ValidationError as error:
            faults = faults_in(error)
        self.faults += [fault.under(*path) for fault in faults]
        self.spoiled.add(path)
        bad = {fault.path[0] for fault in faults if fault.path}
        if not isinstance(data, dict) or not bad:
            return None
        try:
            rest = {name: value for name, value in data.items() if name not in bad}
            return adapter.validate_python(rest, context=self.reading)
        except ValidationError as error:
            self.faults += [fault.under(*path) for fault in faults_in(error) if not _echoes(fault, bad)]
            return None


def _echoes(fault: FieldError, left_out: set[str | int]) -> bool:
    """Whether a fault may come only of leaving these keys out, as it does if it speaks of one."""
    keys = [*map(str, fault.path[:1]), *re.findall("`(\\w+)`", fault.cause + fault.hint)]
    return any(nearest(name, keys) for name in left_out)
