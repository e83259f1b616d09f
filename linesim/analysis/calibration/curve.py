"""A logger's file: times, temperatures, and perhaps the heater's power."""

import re
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from linesim.errors import InputError, Problem
from linesim.physics.network import Array
from linesim.scenario.field_errors import listed, shown
from linesim.scenario.parsing import units
from linesim.scenario.parsing.units import POWER, TEMPERATURE, TIME, Dimension
from linesim.scenario.tables.columns import Column, comparable
from linesim.scenario.tables.reader import InputTable

HEADERS = ("time", "temperature", "power")
LEAST_READINGS = 12

_WORDS = {
    "time": r"time|elapsed|date|seconds|^t$|zeit|время|час",
    "temperature": r"temp|probe|thermocouple|^t ?c? ?\d$|темп",
    "power": r"power|^p$|leistung|мощн|потужн",
}
_DIMENSIONS = {"time": TIME, "temperature": TEMPERATURE, "power": POWER}
_DAY = 86_400


@dataclass(frozen=True)
class LoggedCurve:
    file: str
    seconds: Array
    """From the first reading."""
    celsius: Array
    watts: Array | None
    """From the grid. Each holds until the next reading."""
    warnings: list[str]


def read_curve(table: InputTable, chosen: Mapping[str, str | None]) -> LoggedCurve:
    """`chosen` has the headers that the user has named, by their role. Raises InputError."""
    time, temperature, power = (_column(table, role, chosen.get(role)) for role in HEADERS)
    if time is None or temperature is None:
        role = "time" if time is None else "temperature"
        hint = (
            f"Name it with --{role}-column: {listed((shown(each.header) for each in table.columns), 'or')}."
        )
        raise InputError(Problem(f"there is no column of the {role}.", hint, table.file))
    power = power if power and any(cell != "" for cell in power.cells) else None
    columns = [_seconds(time), _temperatures(temperature), *([power.quantities(POWER)] if power else [])]
    values = np.array(columns, dtype=float)
    is_whole = ~np.isnan(values).any(axis=0)
    rows, values = np.flatnonzero(is_whole), values[:, is_whole]
    warnings = [
        *table.warnings,
        *table.left_out([time.lines[k] for k in np.flatnonzero(~is_whole)], "a value is missing"),
    ]
    if len(rows) < LEAST_READINGS:
        cause = f"only {len(rows)} rows have all their values, and the fit needs {LEAST_READINGS}."
        raise InputError(Problem(cause, "Log the temperature about once a second.", table.file))
    if (np.diff(values[0]) <= 0).all():
        rows, values = rows[::-1], values[:, ::-1]  # Some loggers put the newest reading first.
    if (back := np.flatnonzero(np.diff(values[0]) < 0)).size or not np.ptp(values[0]):
        row = int(rows[back[0] + 1 if back.size else 1])
        raise InputError(time.problem(row, "the time does not go forward.", "Keep one heating in the file."))
    for row in rows[(values[1] < -100) | (values[1] > 1300)][:1]:
        cause = f"{shown(temperature.cells[row])} cannot be a part's temperature."
        raise InputError(temperature.problem(int(row), cause, "Delete the readings of a loose probe."))
    return LoggedCurve(
        table.file, values[0] - values[0, 0], values[1], values[2] if power else None, warnings
    )


def _column(table: InputTable, role: str, header: str | None) -> Column | None:
    """By its name and its unit; failing that, by either."""
    if header:
        return table.column(header)
    by_unit = [each for each in table.columns if _has_unit(each, _DIMENSIONS[role])]
    by_name = [
        each
        for each in table.columns
        if re.search(_WORDS[role], comparable(each.name))
        and (each in by_unit or not units.is_any_unit(each.unit))
    ]
    found = [each for each in by_name if each in by_unit] or by_unit or by_name
    found = [each for each in found if comparable(each.name) == role] or found
    if len(found) > 1:
        hint = f"Name it with --{role}-column: {listed((shown(each.header) for each in found), 'or')}."
        raise InputError(Problem(f"it is ambiguous which column holds the {role}.", hint, table.file))
    return found[0] if found else None


def _has_unit(column: Column, dimension: Dimension) -> bool:
    return bool(column.unit) and units.is_unit(column.unit, dimension)


def _seconds(column: Column) -> list[float | None]:
    """Elapsed times, dates with times, or the time of day."""
    if column.holds_dates:
        moments = column.moments()
        first = next((each for each in moments if each), None)
        return [(each - first).total_seconds() if each and first else None for each in moments]
    seconds, days, latest = column.quantities(TIME), 0, 0.0
    for k, each in enumerate(seconds):
        if each is not None:
            days += latest - each > 0.9 * _DAY and latest < _DAY
            seconds[k], latest = each + days * _DAY, each
    return seconds


def _temperatures(column: Column) -> list[float | None]:
    unit = column.agreed_unit(TEMPERATURE, "")
    return column.read(lambda cell: column.quantity(cell, TEMPERATURE, unit))
