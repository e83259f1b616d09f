"""Change the data of a YAML text, and leave every other character as it is.

ruamel.yaml's own round trip keeps comments, but it rewrites spacing, indentation and long lines.
"""

import json
import re
from collections.abc import Callable
from contextlib import suppress
from functools import lru_cache, reduce
from operator import getitem
from typing import Any

from linesim.editor.document.yaml_spans import YamlEntry, YamlNode, spans_of
from linesim.errors import InputError, Problem
from linesim.scenario.field_errors import KeyPath
from linesim.scenario.parsing.yaml_syntax import parse_yaml, plain_value

_NEEDS_NO_QUOTES = re.compile(r"(?:[\w./(+]|-[0-9])(?:[\w ./()+°%·*-]*[\w./()+°%*-])?")


def rewritten(text: str, new: dict[str, Any]) -> str:
    """The text changed to hold `new`. A value under an anchor also changes where the anchor is used."""
    writer = _Writer(text)
    with suppress(InputError, LookupError):
        writer.change((), _data(text), new)
        if _data(writer.text) == new or any(node.kind == "alias" for node in spans_of(text).walk()):
            return writer.text
    cause = "This change cannot be made without damage to the file."
    raise InputError(Problem(cause, "Make it in the text, under File."))


def inline(value: object) -> str:
    """A value on one line, as it would be typed."""
    match value:
        case dict():
            return "{" + ", ".join(f"{inline(key)}: {inline(item)}" for key, item in value.items()) + "}"
        case list():
            return "[" + ", ".join(map(inline, value)) + "]"
        case str() if _NEEDS_NO_QUOTES.fullmatch(value) and plain_value(value) == value:
            return value
    return _as_json(value)


def _as_json(value: object) -> str:
    return json.dumps(value, ensure_ascii=False)


@lru_cache(maxsize=2)
def _data(text: str) -> Any:
    return parse_yaml(text, "")[0]


class _Writer:
    def __init__(self, text: str) -> None:
        self.text = text
        self._inline: Callable[[object], str] = inline if spans_of(text).is_block else _as_json

    def change(self, path: KeyPath, old: Any, new: Any) -> None:
        # An earlier change under an anchor may have made this one too.
        if old == new or self._value(path) == new:
            return
        node, are_maps = self._node(path), isinstance(old, dict) and isinstance(new, dict)
        if node.kind == "map" and are_maps:
            self._change_map(path, old, new)
        elif len(path) == 2 and old == [] and self._node(path[:1]).is_block and not node.anchor:
            start = self._node(path[:1]).entries[path[1]].start  # A new route gets a line for each step.
            self._splice(start, node.end, _block(str(path[1]), new, 1).replace("\n", self._margin(start)))
        elif node.kind == "list" and isinstance(new, list):
            self._change_list(path, self._value(path), new)
        elif node.kind == "alias" and are_maps and old.keys() <= new.keys():
            own = {key: value for key, value in new.items() if key not in old or old[key] != value}
            self._splice(node.start, node.end, f"{{<<: *{node.anchor}, {inline(own)[1:]}")
        else:
            self._replace(path, new)

    def _change_map(self, path: KeyPath, old: dict[str, Any], new: dict[str, Any]) -> None:
        gone = [key for key in old if key not in new and key in self._node(path).entries]
        for key, value in new.items():
            if key in old and old[key] == value:
                continue
            if key in self._node(path).entries:
                self.change((*path, key), old.get(key), value)
            elif key not in old and (was := _former_key(key, gone, old, new)) is not None:
                gone.remove(was)
                entry = self._node(path).entries[was]
                self._splice(entry.start, entry.key_end, self._inline(key))
                self.change((*path, key), old[was], value)
            elif self._value(path).get(key, ...) != value:
                self._insert(path, len(self._node(path).entries), key, value)
        for key in gone:
            self._remove(path, key)
        if (old.keys() - new.keys()) & self._value(path).keys():  # It comes from `<<`.
            self._replace(path, new)

    def _change_list(self, path: KeyPath, old: list[Any], new: list[Any]) -> None:
        first = 0
        while old and new and old[-1] == new[-1]:
            old, new = old[:-1], new[:-1]
        while old and new and old[0] == new[0]:
            old, new, first = old[1:], new[1:], first + 1
        if len(old) == 2 and old == new[::-1] and not any(node.anchor for node in self._node(path).walk()):
            self._swap(path, first)
            return
        for index, (before, after) in enumerate(zip(old, new, strict=False), first):
            self.change((*path, index), before, after)
        for index in range(len(old), len(new)):
            self._insert(path, first + index, None, new[index])
        for _ in range(len(new), len(old)):
            self._remove(path, first + len(new))

    def _swap(self, path: KeyPath, index: int) -> None:
        """Two neighbours change places, each with the comment at its end."""
        node = self._node(path)
        (a, b), (c, d) = (
            (entry.start, self._line_end(entry.value.end) if node.is_block else entry.value.end)
            for entry in (node.entries[index], node.entries[index + 1])
        )
        self._splice(a, d, self.text[c:d] + self.text[b:c] + self.text[a:b])

    def _replace(self, path: KeyPath, value: object) -> None:
        self._write_out_aliases(path, of_inner_anchors_only=True)
        node = self._node(path)
        text = f"&{node.anchor} " * bool(node.anchor and node.kind != "alias") + self._inline(value)
        start = node.start
        if path and (node.is_block or node.start == node.end):
            entry = self._node(path[:-1]).entries[path[-1]]
            start = self.text.index(":", entry.key_end) + 1 if isinstance(path[-1], str) else entry.key_end
            text = f" {text}"
        self._splice(start, max(start, node.end), text)

    def _insert(self, path: KeyPath, index: int, key: str | None, value: object) -> None:
        node = self._node(path)
        entries = list(node.entries.values())
        if node.is_block:
            self._insert_line(entries, index, _block(key, value, len(path)))
            return
        text = ("" if key is None else f"{self._inline(key)}: ") + self._inline(value)
        if index:
            self._splice(entries[index - 1].value.end, None, f", {text}")
        else:
            self._splice(entries[0].start if entries else node.end - 1, None, text + ", " * bool(entries))

    def _insert_line(self, entries: list[YamlEntry], index: int, text: str) -> None:
        margin = self._margin(entries[0].start)
        text = text.replace("\n", margin)
        if index:
            self._splice(self._line_end(entries[index - 1].value.end), None, margin + text)
        else:
            self._splice(entries[0].start, None, text + margin)

    def _remove(self, path: KeyPath, key: str | int) -> None:
        self._write_out_aliases((*path, key))
        node = self._node(path)
        entries, index = list(node.entries.values()), list(node.entries).index(key)
        entry, line = entries[index], self._line_start(entries[index].start)
        if len(entries) == 1:
            self._replace(path, {} if node.kind == "map" else [])
        elif node.is_block and not self.text[line : entry.start].strip():
            self._splice(line, self._line_end(entry.value.end) + 1, "")
        elif index + 1 < len(entries):
            self._splice(entry.start, entries[index + 1].start, "")
        else:
            self._splice(entries[index - 1].value.end, entry.value.end, "")

    def _write_out_aliases(self, path: KeyPath, *, of_inner_anchors_only: bool = False) -> None:
        """Before an anchor goes, its value is written wherever it is used."""
        for inner, node in list(_paths(self._node(path), path))[of_inner_anchors_only:]:
            if node.anchor and node.kind != "alias":
                text = inline(self._value(inner))
                for alias in reversed(list(spans_of(self.text).walk())):
                    if (alias.kind, alias.anchor) == ("alias", node.anchor):
                        self._splice(alias.start, alias.end, text)

    def _node(self, path: KeyPath) -> YamlNode:
        return spans_of(self.text).at(path)

    def _value(self, path: KeyPath) -> Any:
        return reduce(getitem, path, _data(self.text))

    def _splice(self, start: int, end: int | None, text: str) -> None:
        self.text = self.text[:start] + text + self.text[start if end is None else end :]

    def _margin(self, index: int) -> str:
        """What starts a new line at the column of `index`."""
        return "\n" + " " * (index - self._line_start(index))

    def _line_start(self, index: int) -> int:
        return self.text.rfind("\n", 0, index) + 1

    def _line_end(self, index: int) -> int:
        return f"{self.text}\n".index("\n", index)


def _former_key(key: str, gone: list[str], old: dict[str, Any], new: dict[str, Any]) -> str | None:
    """A key was renamed if one that is gone had its value, or had its place and a map or list too."""
    in_its_place = dict(zip(new, old, strict=False)).get(key)
    alike = (each for each in gone if each == in_its_place and isinstance(old[each], dict | list))
    return next((each for each in gone if old[each] == new[key]), next(alike, None))


def _paths(node: YamlNode, path: KeyPath) -> list[tuple[KeyPath, YamlNode]]:
    inner = (each for key, entry in node.entries.items() for each in _paths(entry.value, (*path, key)))
    return [(path, node), *inner]


def _block(key: str | None, value: object, depth: int) -> str:
    """An entry as the examples write it: a line for each named thing, and for each step of a route."""
    head = "-" if key is None else f"{inline(key)}:"
    lines = []
    if isinstance(value, dict) and not depth and all(isinstance(v, dict | list) for v in value.values()):
        lines = [_block(name, item, 1) for name, item in value.items()]
    elif isinstance(value, list) and depth == 1 and key is not None:
        lines = [_block(None, item, 2) for item in value]
    return "\n".join([head, *lines]).replace("\n", "\n  ") if lines else f"{head} {inline(value)}"
