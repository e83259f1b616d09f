"""A scenario as it was typed, before validation, with the file and line of each key."""

import datetime as dt
import posixpath
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path, PurePath
from typing import Any, NamedTuple

from linesim.errors import InputError, Problem
from linesim.scenario import limits
from linesim.scenario.field_errors import BadValueError, FieldError, KeyPath, dotted, shown
from linesim.scenario.parsing.file_access import check_access
from linesim.scenario.parsing.text import decode, read_bytes
from linesim.scenario.parsing.yaml_syntax import parse_with_errors

# Keys that exclude each other. Giving one in a variant or with --set takes the inherited others away.
_DISPLACES = {
    ("run", "units"): ("duration", "warmup"),
    ("run", "duration"): ("units",),
    ("joints", "fit"): ("interference",),
    ("joints", "interference"): ("fit",),
    ("failures", "mtbf"): ("between",),
    ("failures", "between"): ("mtbf",),
    ("failures", "mttr"): ("repair",),
    ("failures", "repair"): ("mttr",),
}


class Location(NamedTuple):
    file: str = ""
    line: int | None = None


@dataclass(frozen=True)
class Document:
    """Plain maps, lists, text and numbers. Never changed in place, so documents share what they can."""

    data: dict[str, Any]
    places: Mapping[KeyPath, Location] = field(default_factory=dict)
    warnings: tuple[str, ...] = ()
    syntax_errors: tuple[Problem, ...] = ()
    """Kept so that they are reported together with the errors that validation finds."""

    def problem(self, error: FieldError) -> Problem:
        """The error at the line of its key, or of the nearest key around it that was typed."""
        path = error.path
        while path and path not in self.places:
            path = path[:-1]
        place = Location(error.file, error.line) if error.file else self.places.get(path, Location())
        return Problem(error.cause, error.hint, place.file, place.line, dotted(error.path))

    def names(self, section: str) -> list[str]:
        """The names that a section declares, whether or not their entries are valid."""
        entries = self.data.get(section)
        return list(entries) if isinstance(entries, dict) else []


def read_document(path: Path, text: str | None = None) -> Document:
    """The file merged over those that it extends, with data files named from its own folder.

    `text` stands for the file's content, where that is not saved yet.
    """
    return _extended(_read_one(path, text), path.parent, PurePath(), (path.resolve(),))


def document_from(data: Mapping[str, Any], folder: Path) -> Document:
    try:
        plain = as_plain(data)
    except BadValueError as error:
        raise InputError(Problem(error.cause, error.hint)) from None
    return _extended(_checked(plain, {}), folder, PurePath(), ())


def as_plain(value: object) -> Any:
    """A copy of a script's value that holds only what a file could."""
    budget = iter(range(limits.VALUES))

    def copy(item: Any, depth: int) -> object:
        if depth > limits.NESTING or next(budget, None) is None:
            hint = f"The limits are {limits.NESTING} levels and {limits.VALUES} values."
            raise BadValueError("the data is too deep or too large.", hint)
        item = item.tolist() if hasattr(item, "tolist") else item  # NumPy's arrays and scalars
        limit = limits.ENTRIES if isinstance(item, Mapping) else limits.ITEMS
        if isinstance(item, Mapping | list | tuple) and len(item) > limit:
            raise BadValueError(f"a {type(item).__name__} has too many entries.", f"The limit is {limit}.")
        match item:
            case Mapping():
                return {str(name).strip(): copy(inner, depth + 1) for name, inner in item.items()}
            case list() | tuple():
                return [copy(inner, depth + 1) for inner in item]
            case None | str() | int() | float():
                return item
            case PurePath() | dt.date() | dt.time():
                return str(item)
        raise BadValueError(f"a {type(item).__name__} cannot be used.", "Use text, numbers, lists and dicts.")

    return copy(value, 0)


def displaced(path: KeyPath) -> tuple[str, ...]:
    """The keys beside `path` that a new value for it takes away."""
    if path[0] == "equipment" and path[2:3] == ("failures",):
        return _DISPLACES.get(("failures", str(path[-1])), ())
    depth = 2 if path[0] == "run" else 3
    return _DISPLACES.get((str(path[0]), str(path[-1])), ()) if len(path) == depth else ()


def without_nulls(value: Any) -> Any:
    if isinstance(value, dict):
        return {name: without_nulls(item) for name, item in value.items() if item is not None}
    return [without_nulls(item) for item in value] if isinstance(value, list) else value


def removes_nothing(path: KeyPath) -> str:
    return f"{dotted(path)}: null removes nothing, since there is no such key."


def read_yaml_text(path: Path) -> str:
    """Read the text of a scenario or a study file."""
    if path.suffix.lower() == ".html":
        hint = "Open it in a browser, or give the .yaml file that it was made from."
        raise InputError(Problem("this is a report, not a scenario.", hint, str(path)))
    return decode(read_bytes(path, limits.SCENARIO_BYTES), str(path))


def _read_one(path: Path, text: str | None = None) -> Document:
    file = str(path)
    data, lines, syntax_errors = parse_with_errors(read_yaml_text(path) if text is None else text, file)
    places = {(): Location(file, 1)} | {key: Location(file, line) for key, line in lines.items()}
    return replace(_checked(data, places), syntax_errors=tuple(syntax_errors))


def _checked(data: object, places: Mapping[KeyPath, Location]) -> Document:
    if isinstance(data, dict):
        return Document(data, places)
    cause = "the file is empty." if data is None else f"this is {shown(data)}, not a scenario."
    hint = "A scenario is a map with `equipment` and `routes`; `linesim new` writes an example."
    raise InputError(Document({}, places).problem(FieldError((), cause, hint)))


def _extended(own: Document, folder: Path, prefix: PurePath, chain: tuple[Path, ...]) -> Document:
    """`own` lies in `folder`, at `prefix` from the outermost file. `chain` holds the files so far."""
    data = _rebased(own.data, prefix) if prefix.parts else dict(own.data)
    if (name := data.pop("extends", None)) is None:
        return replace(own, data=_merged({}, data, (), []))
    relative = _base_file(own, name, folder, chain)
    path = folder / relative
    base = _extended(_read_one(path), path.parent, prefix / relative.parent, (*chain, path.resolve()))
    warnings = list(base.warnings)
    merged = _merged(base.data, data, (), warnings)
    replaced = {key for key in own.places if not isinstance(_at(own.data, key), dict)}
    kept = {
        key: at for key, at in base.places.items() if not any(key[:n] in replaced for n in range(len(key)))
    }
    return Document(merged, {**kept, **own.places}, tuple(warnings), base.syntax_errors + own.syntax_errors)


def _base_file(own: Document, name: object, folder: Path, chain: tuple[Path, ...]) -> PurePath:
    relative = PurePath(str(name).replace("\\", "/"))
    if is_a_name := isinstance(name, str) and name.isprintable() and len(name) <= 250:
        check_access(folder / relative)
    if not is_a_name:
        cause, hint = f"{shown(name)} is not a file name.", "Name one scenario, as in `extends: base.yaml`."
    elif not (folder / relative).is_file():
        cause, hint = f"there is no file {folder / relative}.", "Give its path from this file's folder."
    elif (folder / relative).resolve() in chain:
        cause, hint = f"{shown(name)} leads back to this file, in a circle.", "Remove one `extends`."
    elif len(chain) > limits.EXTENDS_CHAIN:
        cause, hint = "too many files extend each other.", f"The limit is {limits.EXTENDS_CHAIN}."
    else:
        return relative
    raise InputError(own.problem(FieldError(("extends",), cause, hint)))


def _merged(base: dict[str, Any], over: dict[str, Any], path: KeyPath, warnings: list[str]) -> dict[str, Any]:
    gone = {old for name, value in over.items() if value is not None for old in displaced((*path, name))}
    merged = {name: value for name, value in base.items() if name not in gone}
    for name, value in over.items():
        if value is None and path[:1] == ("strategies",) and len(path) > 1:
            merged[name] = None  # It removes that key when the strategy's changes are merged in turn.
        elif value is None:
            merged.pop(name, None)
            if name not in base:
                warnings.append(removes_nothing((*path, name)))
        elif isinstance(value, dict) and isinstance(merged.get(name), dict):
            merged[name] = _merged(merged[name], value, (*path, name), warnings)
        elif isinstance(value, dict) and (*path, name)[0] == "strategies":
            merged[name] = _merged({}, value, (*path, name), [])
        else:
            merged[name] = without_nulls(value)
    return merged


def under_strategy(document: Document, name: str) -> Document:
    """With that strategy's changes merged in. Their errors are at the lines where they were typed."""
    data = {key: value for key, value in document.data.items() if key != "strategies"}
    own = {
        key[2:]: place
        for key, place in document.places.items()
        if key[:2] == ("strategies", name) and key[2:]
    }
    warnings: list[str] = []
    merged = _merged(data, document.data["strategies"][name], (), warnings)
    return Document(merged, {**document.places, **own}, tuple(warnings))


def strategy_settings(document: Document, name: str) -> dict[str, object]:
    """The same changes by their `--set` paths."""

    def settings(base: object, over: object, path: KeyPath) -> dict[str, object]:
        if not (isinstance(base, dict) and isinstance(over, dict)):
            return {dotted(path): over}
        return {
            k: v for key, item in over.items() for k, v in settings(base.get(key), item, (*path, key)).items()
        }

    return settings(document.data, document.data.get("strategies", {}).get(name, {}), ())


def _at(data: Any, path: KeyPath) -> object:
    for key in path:
        data = data.get(key) if isinstance(data, dict) else None
    return data


def _rebased(value: Any, prefix: PurePath, name: str = "") -> Any:
    if name == "where":  # Its keys are a table's headers, of which one may be "file".
        return value
    if isinstance(value, dict):
        return {key: _rebased(item, prefix, key) for key, item in value.items()}
    if isinstance(value, list):
        return [_rebased(item, prefix) for item in value]
    if name in ("file", "orders") and isinstance(value, str):
        return posixpath.join(prefix.as_posix(), value.replace("\\", "/"))
    return value
