"""Changing single values of a scenario, as `--set PATH=VALUE` and the studies do."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from typing import Any

from linesim.errors import InputError, Problem
from linesim.scenario import limits
from linesim.scenario.field_errors import BadValueError, KeyPath, dotted, shown, suggestion
from linesim.scenario.model.document import (
    Document,
    Location,
    as_plain,
    displaced,
    removes_nothing,
    without_nulls,
)
from linesim.scenario.parsing.yaml_syntax import parse_yaml, plain_value
from linesim.scenario.schema.base import keys_of
from linesim.scenario.schema.scenario_file import ScenarioFile

Settings = Mapping[str, object] | Sequence[str]

_ORIGIN = "--set"
_MAIN_KEYS: dict[str, str | int] = {"equipment": "type", "joints": "outer", "routes": 0}


def parse_value(text: str) -> object:
    """A value typed on the command line: a word, number or quantity, or YAML in brackets or quotes."""
    text = text.strip()
    if not text:
        raise BadValueError("the value is empty.", "Give a value, or null to remove the key.")
    if text[0] not in "[{\"'":
        return plain_value(text)
    try:
        return parse_yaml(text, _ORIGIN)[0]
    except InputError as error:
        raise BadValueError(error.problems[0].cause, error.problems[0].hint) from None


def resolve(data: object, typed: str) -> KeyPath:
    """The keys and indices that a dotted path names. Raises BadValueError."""
    words = [word.strip() for word in typed.replace("[", ".").replace("]", "").split(".")]
    words = typed.split(".") if _holds_brackets(data, typed) else words
    if not all(words) or len(words) > limits.NESTING:
        raise BadValueError("this is not a path.", "Join the keys with dots, as in equipment.heater.power.")
    path: KeyPath = ()
    while words:
        key: str | int
        if isinstance(data, list):
            name, words = _longest_name(words, [_step_name(item) for item in data])
            data = data[key := _index(data, name, path)]
        else:
            entries = data if isinstance(data, dict) else {}
            key, words = _longest_name(words, list(entries))
            if data is not None and not isinstance(data, dict):
                cause = f"{dotted(path)} is {shown(data)}, which has no keys."
                raise BadValueError(cause, f"Set {dotted(path)} as a whole.")
            data = entries.get(key)
        path = (*path, key)
    return path


def apply_settings(document: Document, settings: Settings) -> Document:
    """`document` with each setting made in turn. Raises InputError with every one that cannot be."""
    settings = [settings] if isinstance(settings, str) else settings
    problems, before = [], document
    made: set[KeyPath] = set()
    pairs = settings.items() if isinstance(settings, Mapping) else [(text, None) for text in settings]
    for typed, value in pairs:
        try:
            if not isinstance(settings, Mapping):
                typed, equals, text = typed.partition("=")
                if not equals:
                    raise BadValueError("there is no `=`.", "Write PATH=VALUE, as in 'run.duration=8 h'.")
                value = parse_value(text)
            path = resolve(document.data, typed)
            _refuse_short_name(document, path)
            document = _with(document, path, without_nulls(as_plain(value)), made)
            made.add(path)
        except BadValueError as error:
            problems.append(Problem(error.cause, error.hint, _ORIGIN, key=typed[:200]))
    if problems := problems or list(_misspelt(before, document, made)):
        raise InputError([*document.syntax_errors, *problems])
    return document


def _refuse_short_name(document: Document, path: KeyPath) -> None:
    """Reports print `heater`, but its path starts with its section."""
    if path[0] in keys_of(ScenarioFile) or path[0] in document.data:
        return
    for section in ("equipment", "joints", "routes", "parts"):
        if path[0] in document.names(section):
            raise BadValueError(
                "a path starts with its section.", f'Did you mean "{section}.{dotted(path)}"?'
            )


def _misspelt(before: Document, after: Document, made: set[KeyPath]) -> Iterator[Problem]:
    """A setting may start a new entry, but one that is left without its main key was meant for another."""
    for path in sorted(made, key=dotted):
        if len(path) < 3 or (main := _MAIN_KEYS.get(str(path[0]))) is None or _exists(before.data, path[:2]):
            continue
        if _exists(after.data, path[:2]) and not _exists(after.data, (*path[:2], main)):
            hint = suggestion(path[1], before.names(str(path[0])), "Set the whole entry.")
            yield Problem(f"{shown(path[1])} is not under `{path[0]}`.", hint, _ORIGIN, key=dotted(path))


def _with(document: Document, path: KeyPath, value: object, made: set[KeyPath]) -> Document:
    if path[0] == "extends":
        raise BadValueError("this cannot be set.", "Write `extends` in the file.")
    data = document.data
    if value is None and not _exists(data, path):
        return replace(document, warnings=(*document.warnings, removes_nothing(path)))
    for length in range(2, len(path) + 1) if value is not None else ():
        for excluded in ((*path[: length - 1], name) for name in displaced(path[:length])):
            if excluded not in made and _exists(data, excluded):
                data = _replaced(data, excluded, None)
    new = next((path[:n] for n in range(1, len(path)) if not _exists(data, path[:n])), path)
    places = {key: place for key, place in document.places.items() if key[: len(new)] != new}
    return replace(document, data=_replaced(data, path, value), places=places | {new: Location(_ORIGIN)})


def _replaced(data: Any, path: KeyPath, value: object) -> Any:
    """A copy with `value` at `path`, or with nothing there if `value` is None."""
    key, copy = path[0], data.copy()
    if len(path) > 1:
        copy[key] = _replaced(data[key] if _exists(data, path[:1]) else {}, path[1:], value)
    elif value is None:
        del copy[key]
    else:
        copy[key] = value
    return copy


def _exists(data: Any, path: KeyPath) -> bool:
    for key in path:
        keys = range(len(data)) if isinstance(data, list) else data if isinstance(data, dict) else ()
        if key not in keys:
            return False
        data = data[key]
    return data is not None


def _holds_brackets(data: object, typed: str) -> bool:
    """Whether the brackets in a path belong to a name, and so do not enclose an index."""
    sections = data.values() if isinstance(data, dict) else ()
    return any(
        "[" in name and name in typed for names in sections if isinstance(names, dict) for name in names
    )


def _longest_name(words: list[str], names: Sequence[str | None]) -> tuple[str, list[str]]:
    """A name may itself hold dots, as "Op. 10" does."""
    known = {
        ".".join(word.strip() for word in name.split(".")): name for name in names if name and "." in name
    }
    for length in range(len(words), 1, -1):
        if name := known.get(".".join(words[:length])):
            return name, words[length:]
    return words[0], words[1:]


def _step_name(item: object) -> str | None:
    return str(item["name"]) if isinstance(item, dict) and "name" in item else None


def _index(items: list[object], word: str, path: KeyPath) -> int:
    names = [_step_name(item) for item in items]
    if word in names:
        return names.index(word)
    if word.isascii() and word.isdigit() and len(word) < 9 and int(word) < len(items):
        return int(word)
    by_index = f"Give an index from 0 to {len(items) - 1}." if items else "Set the list as a whole."
    by_name = "" if word.isdigit() else suggestion(word, filter(None, names))
    raise BadValueError(f"{dotted(path)} has no item {shown(word)}.", f"{by_name} {by_index}".strip())
