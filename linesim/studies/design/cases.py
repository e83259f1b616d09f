"""A table of cases: a row for each, and a column for each setting that they change."""

import math
import os
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from linesim.errors import InputError, Problem
from linesim.scenario import Scenario
from linesim.scenario.field_errors import BadValueError, shown
from linesim.scenario.model.document import as_plain
from linesim.scenario.model.settings import parse_value
from linesim.scenario.parsing import units
from linesim.scenario.parsing.numbers import NUMBER, tidy
from linesim.scenario.tables.columns import Column, comparable, text_of
from linesim.scenario.tables.reader import InputTable, read_table
from linesim.scenario.tables.sheets import Cell, is_number
from linesim.studies.design.amounts import Amount
from linesim.studies.design.goal import written_settings

Cases = str | os.PathLike[str] | Iterable[Mapping[str, object]]
"""A CSV or Excel file, a pandas table, or a mapping for each case."""

_NAMES = ("case", "name", "variant", "вариант")
_COMMENT_HEADERS = frozenset(map(comparable, ("note", "notes", "comment", "comments", "примечание")))


@dataclass(frozen=True)
class Case:
    name: str | None = None
    settings: Mapping[str, object] = field(default_factory=dict)
    file: str = ""
    line: int | None = None


def read_cases(source: Cases, scenario: Scenario) -> tuple[list[Case], list[str]]:
    """The cases, and a warning for any row that was left out."""
    if isinstance(source, str | os.PathLike):
        paths = [path for path, _ in written_settings(scenario.source.data) if "." in path]
        table = read_table(Path(source), [*_NAMES, *paths], statistics=False)
        return _from_table(table, scenario), list(table.warnings)
    rows = source.to_dict("records") if hasattr(source, "columns") and hasattr(source, "to_dict") else source
    rows = list(rows) if isinstance(rows, Iterable) else []
    if not rows or not all(isinstance(row, Mapping) for row in rows):
        hint = "Name a table's file, or list the cases, each a map of paths and values."
        raise BadValueError("these are not cases.", hint)
    return [_from_mapping(as_plain(row), number) for number, row in enumerate(rows, 1)], []


def _from_mapping(row: dict[str, Any], number: int) -> Case:
    settings = {path: x for path, x in row.items() if not (isinstance(x, float) and math.isnan(x))}
    return Case(str(settings.pop("case", f"Case {number}")), settings)


def _from_table(table: InputTable, scenario: Scenario) -> list[Case]:
    named = table.find(*_NAMES)
    values: dict[str, list[object]] = {}
    for column in table.columns:
        if column is named or comparable(column.header) in _COMMENT_HEADERS:
            continue
        path, unit = _heading(column, scenario)
        if path in values:
            raise InputError(Problem(f"two columns set {path}.", "Keep one of them.", table.file))
        values[path] = _values(column, unit)
    if not values:
        raise InputError(Problem("no column sets anything.", _HEADER_HINT, table.file))
    names = named.texts() if named else [""] * len(table.rows)
    return [
        Case(
            name or f"Case {index + 1}",
            {path: cells[index] for path, cells in values.items() if cells[index] is not _EMPTY},
            table.file,
            row.line,
        )
        for index, (name, row) in enumerate(zip(names, table.rows, strict=True))
    ]


_EMPTY = object()
_HEADER_HINT = 'Head each column with a path, such as "equipment.heater.power (kW)", or "case" or "note".'


def _heading(column: Column, scenario: Scenario) -> tuple[str, str]:
    """The column's path, and the unit of its bare numbers."""
    has_unit = column.unit == "%" or (column.unit and units.is_any_unit(column.unit))
    # The end of `cost_per_hour` is no unit.
    if not has_unit or column.header[len(column.name)] == "_":
        typed, unit = column.header, ""
    else:
        typed, unit = column.name, column.unit
    if "." not in typed.strip(". "):
        raise InputError(
            Problem(f"{shown(column.header)} is not a setting's path.", _HEADER_HINT, column.file)
        )
    return _spelled_as_in(scenario.source.data, typed), unit


def _spelled_as_in(node: object, typed: str) -> str:
    """A header may be in any case: names follow the scenario's spelling, and keys are in lower case."""
    words = []
    for word in map(str.strip, typed.split(".")):
        children: dict[str, object] = dict(node) if isinstance(node, dict) else {}
        if isinstance(node, list):
            children = {str(index): item for index, item in enumerate(node)}
            children |= {
                str(item["name"]): item for item in node if isinstance(item, dict) and "name" in item
            }
        alike = (name for name in children if comparable(name) == comparable(word))
        if word not in children:
            word = next(
                alike, word if any(name.startswith(f"{word}.") for name in children) else word.lower()
            )
        words.append(word)
        node = children.get(word)
    return ".".join(words)


def _values(column: Column, unit: str) -> list[object]:
    def value(cell: Cell) -> object:
        if not is_number(cell):
            return parse_value(text_of(cell))
        if isinstance(cell, str) and (digits := NUMBER.match(text := tidy(cell))):
            return Amount(column.number(digits[0]), text[digits.end() :].strip() or unit).setting()
        return Amount(column.number(cell), unit).setting()

    # An empty cell leaves the scenario's value; `null` removes it, as with --set.
    pairs = zip(column.read(value), column.texts(), strict=True)
    return [_EMPTY if read is None and text.lower() != "null" else read for read, text in pairs]
