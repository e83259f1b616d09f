"""Where each key and value stands in a YAML text."""

import re
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, field
from functools import lru_cache
from typing import Any, NamedTuple

from ruamel.yaml import YAML, events
from ruamel.yaml.error import YAMLError

from linesim.scenario.field_errors import KeyPath


class YamlEntry(NamedTuple):
    start: int
    """Of its key, of its dash, or of the item itself in a list with brackets."""
    key_end: int
    value: "YamlNode"


@dataclass
class YamlNode:
    kind: str
    """One of "map", "list", "scalar" and "alias"."""
    start: int
    end: int
    anchor: str | None
    is_block: bool = False
    """Whether it is a map or list without brackets."""
    entries: dict[str | int, YamlEntry] = field(default_factory=dict)

    def at(self, path: KeyPath) -> "YamlNode":
        return self.entries[path[0]].value.at(path[1:]) if path else self

    def walk(self) -> Iterator["YamlNode"]:
        yield self
        for entry in self.entries.values():
            yield from entry.value.walk()


@lru_cache(maxsize=2)
def spans_of(text: str) -> YamlNode:
    """The top node of a text that `parse_yaml` accepts."""
    text = re.sub("[\u00a0\u202f]", " ", text)
    with suppress(YAMLError):
        return _top(YAML(typ="safe").parse(text), text)
    return _top(YAML(typ="safe", pure=True).parse(text), text)


def _top(stream: Iterator[Any], text: str) -> YamlNode:
    return _node(next(event for event in stream if isinstance(event, events.NodeEvent)), stream, text)


def _node(event: Any, stream: Iterator[Any], text: str) -> YamlNode:
    start, end = event.start_mark.index, event.end_mark.index
    if not isinstance(event, events.CollectionStartEvent):
        kind = "alias" if isinstance(event, events.AliasEvent) else "scalar"
        return YamlNode(kind, start, start + len(text[start:end].rstrip()), event.anchor)
    kind = "map" if isinstance(event, events.MappingStartEvent) else "list"
    node = YamlNode(kind, start, end, event.anchor, not event.flow_style)
    while not isinstance(inner := next(stream), events.CollectionEndEvent):
        if kind == "map":
            value = _node(next(stream), stream, text)
            node.entries[inner.value.strip()] = YamlEntry(inner.start_mark.index, inner.end_mark.index, value)
        else:
            value = _node(inner, stream, text)
            begin = _dash_before(text, value.start) if node.is_block else value.start
            node.entries[len(node.entries)] = YamlEntry(begin, begin + 1, value)
        node.end = value.end
    # The end of a block comes after the comments that follow it, so its last value marks the end.
    node.end = node.end if node.is_block else inner.end_mark.index
    return node


def _dash_before(text: str, index: int) -> int:
    """A comment between the dash and its item may hold dashes too."""
    while True:
        line = text.rfind("\n", 0, index) + 1
        if "-" in (code := text[line:index].partition("#")[0]) or not line:
            return line + code.rfind("-")
        index = line - 1
