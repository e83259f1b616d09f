"""What a sweep or a search is asked to do, from flags, from a script or from a study file."""

import json
import os
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from numbers import Integral
from pathlib import Path
from typing import Any

from linesim.errors import InputError, Problem
from linesim.scenario import Scenario, load
from linesim.scenario.field_errors import KeyPath, dotted, shown, suggestion
from linesim.scenario.model.document import read_yaml_text
from linesim.scenario.model.settings import Settings
from linesim.scenario.parsing.yaml_syntax import parse_yaml
from linesim.studies.design.cases import Cases

FORMAT = 1
MOST_POINTS = 100_000

_KEYS = ("vary", "cases", "samples", "subject_to", "kpis", "maximize", "minimize", "program", "trials")
_FLAGS = {"kpis": "--kpi", "subject_to": "--subject-to"}

Source = Scenario | str | os.PathLike[str]
"""A scenario, its file, or a study file."""


@dataclass(frozen=True)
class Study:
    """The fields after `scenario` are the keys of a study file, and the flags of the same names."""

    scenario: Scenario
    vary: Mapping[str, object] = field(default_factory=dict)
    cases: Cases | None = None
    samples: int | None = None
    subject_to: Sequence[str] = ()
    kpis: Sequence[str] = ()
    maximize: str | None = None
    minimize: str | None = None
    program: str | None = None
    trials: int | None = None
    file: str = ""
    lines: Mapping[KeyPath, int] = field(default_factory=dict)
    """The line of each key that comes from `file`."""

    def problem(self, path: KeyPath, cause: str, hint: str) -> Problem:
        """A problem located at the line of this key in the study file, or else at its flag."""
        if path in self.lines:
            return Problem(cause, hint, self.file, self.lines[path], dotted(path))
        flag = _FLAGS.get(str(path[0]), f"--{path[0]}")
        return Problem(cause, hint, key=" ".join([flag, *(p[:200] for p in path[1:] if isinstance(p, str))]))

    def input_error(self, path: KeyPath, cause: str, hint: str) -> InputError:
        return InputError(self.problem(path, cause, hint))

    def refuse_any(self, *keys: str, hint: str) -> None:
        if given := [key for key in keys if _is_given(getattr(self, key))]:
            raise InputError(self.problem((key,), "this has no effect here.", hint) for key in given)


def open_study(source: Source, settings: Settings = (), **given: Any) -> Study:
    """Read a study. The arguments in `given`, named as Study's fields, override a study file."""
    if isinstance(source, Scenario):
        study = Study(source.with_settings(settings) if settings else source)
    else:
        study = _read(Path(source), settings)
    given = {key: value for key, value in given.items() if _is_given(value)}
    if given.keys() & {"maximize", "minimize"}:
        study = replace(study, maximize=None, minimize=None)
    return _with(study, given)


def _is_given(value: object) -> bool:
    return value is not None and not (isinstance(value, dict | list | tuple) and not value)


def _read(path: Path, settings: Settings) -> Study:
    file = str(path)
    data, lines = parse_yaml(read_yaml_text(path), file)
    if not isinstance(data, dict) or not data.keys() & {"scenario", *_KEYS} or "routes" in data:
        return Study(load(path, settings))
    if problems := [
        Problem(cause, hint, file, lines.get((key,)), key) for key, cause, hint in _file_errors(data, path)
    ]:
        raise InputError(problems)
    try:
        scenario = load(_beside(path, data["scenario"]), _set_first(data.get("set") or {}, settings))
    except InputError as error:
        raise InputError(
            replace(each, file=file, line=lines["set", each.key]) if ("set", each.key) in lines else each
            for each in error.problems
        ) from None
    values = {key: data[key] for key in _KEYS if data.get(key) is not None}
    if isinstance(values.get("cases"), str):
        values["cases"] = _beside(path, values["cases"])
    return _with(Study(scenario, file=file, lines=lines), values, from_file=True)


def _file_errors(data: Mapping[str, object], path: Path) -> Iterable[tuple[str, str, str]]:
    if str(data.get("format", FORMAT)) != str(FORMAT):
        cause = f"this study has format {shown(data['format'])}, and this linesim reads format {FORMAT}."
        yield "format", cause, "Upgrade linesim."
        return
    known = ("format", "scenario", "set", *_KEYS)
    yield from ((key, "unknown key.", suggestion(key, known)) for key in data if key not in known)
    if not isinstance(name := data.get("scenario"), str) or not name.isprintable() or len(name) > 250:
        yield "scenario", "a study needs the name of its scenario's file.", "Write `scenario: line.yaml`."
    elif not _beside(path, name).is_file():
        yield "scenario", f"there is no file {_beside(path, name)}.", "Give its path from this file's folder."
    if not isinstance(data.get("set") or {}, dict):
        yield "set", f"{shown(data['set'])} is not a map.", "Write `PATH: VALUE` for each setting."


def _beside(path: Path, name: str) -> Path:
    return path.parent / name.replace("\\", "/")


def _set_first(own: Mapping[str, object], settings: Settings) -> Settings:
    """The file's settings and then the command's, to be applied together."""
    if isinstance(settings, Mapping):
        return {**own, **settings}
    return [*(f"{path}={json.dumps(value, ensure_ascii=False)}" for path, value in own.items()), *settings]


def _with(study: Study, values: Mapping[str, Any], from_file: bool = False) -> Study:
    """Varied settings and constraints are added to those that are there; anything else replaces."""
    for key, value in values.items():
        if key == "vary":
            value = _axes(study, value)
        study = replace(study, lines=_lines_after(study.lines, key, value, from_file))
        study = replace(study, **{key: _checked(study, key, value)})
    return study


def _lines_after(
    lines: Mapping[KeyPath, int], key: str, value: Any, from_file: bool
) -> Mapping[KeyPath, int]:
    """What a flag replaces is no longer at a line of the file. One text stands for a list of one."""
    if from_file:
        single = key in ("subject_to", "kpis") and isinstance(value, str)
        return {**lines, (key, 0): lines[key,]} if single else lines
    if key == "vary":
        typed = {("vary", path) for path in value}
        return {path: line for path, line in lines.items() if path not in typed}
    return {path: line for path, line in lines.items() if key == "subject_to" or path[:1] != (key,)}


def _checked(study: Study, key: str, value: Any) -> Any:
    match key:
        case "vary":
            return {**study.vary, **value}
        case "subject_to":
            return [*study.subject_to, *_texts(study, key, value)]
        case "kpis":
            return _texts(study, key, value)
        case "samples" | "trials":
            whole = isinstance(value, Integral) and not isinstance(value, bool)
            if not (whole and 1 <= int(value) <= MOST_POINTS):
                hint = f"Give a whole number from 1 to {MOST_POINTS}."
                raise study.input_error((key,), f"{shown(value)} cannot be used.", hint)
        case "maximize" | "minimize" | "program":
            if isinstance(value, list | tuple | dict):
                raise study.input_error((key,), f"{shown(value)} cannot be used.", "Give just one.")
            return str(value)
    return value


def _texts(study: Study, key: str, value: object) -> list[str]:
    texts = list(value) if isinstance(value, list | tuple) else [value]
    if not all(isinstance(text, str) for text in texts):
        raise study.input_error((key,), "this is not text, or a list of texts.", "Put each in quotes.")
    return list(map(str, texts))


def _axes(study: Study, value: object) -> dict[str, object]:
    """A map of paths, or `PATH=VALUES` as on the command line."""
    if isinstance(value, Mapping):
        return {str(path).strip(): values for path, values in value.items()}
    axes: dict[str, object] = {}
    for text in _texts(study, "vary", value):
        path, equals, values = (part.strip() for part in text.partition("="))
        if not equals or not path:
            hint = "Write PATH=VALUES, as in equipment.B1.capacity=1..8."
            raise study.input_error(("vary",), f"{shown(text)} lacks a path and `=`.", hint)
        if path in axes:
            raise study.input_error(("vary", path), "this is varied twice.", "List all its values at once.")
        axes[path] = values
    return axes
