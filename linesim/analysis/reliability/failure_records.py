"""Failure records from a plant's table: exact times, counts by interval, and units still running."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import NamedTuple

from linesim.analysis.reliability.sample import Sample
from linesim.analysis.wording import listing
from linesim.errors import InputError, Problem
from linesim.scenario.field_errors import BadValueError, shown
from linesim.scenario.parsing import units
from linesim.scenario.schema.values import Whole
from linesim.scenario.tables.columns import MOST_PROBLEMS, Column, comparable
from linesim.scenario.tables.reader import InputTable
from linesim.scenario.tables.sheets import Cell, is_number

_TIME = ("time", "time to failure", "life", "lifetime", "ttf", "age", "hours", "days", "наработка", "ресурс")
_FROM, _TO = ("from", "от"), ("to", "до")
_COUNT = (
    "count",
    "failures",
    "quantity",
    "qty",
    "freq",
    "frequency",
    "anzahl",
    "количество",
    "число отказов",
)
_STATUS = ("status", "state", "zustand", "состояние", "статус")
_YES_IS_FAILED, _YES_IS_RUNNING = (
    ("failed", "failure", "event", "отказ"),
    ("running", "censored", "suspended"),
)
HEADERS = (*_TIME, *_FROM, *_TO, *_COUNT, *_STATUS, *_YES_IS_FAILED, *_YES_IS_RUNNING)


def _meanings(true: str, false: str) -> dict[str, bool]:
    return {comparable(word): words is true for words in (true, false) for word in words.split(", ")}


_HAS_FAILED = _meanings(
    "failed, failure, fail, f, broken, отказ, отказал, відмова, ausgefallen, ausfall, defekt, défaillant, "
    "défaillance, en panne, fallo, falla, averiado, guasto, awaria, porucha",
    "running, still running, working, in service, ok, censored, suspended, s, работает, c, r, rc, susp, "
    "suspension, "
    "right censored, працює, läuft, in betrieb, intakt, zensiert, en marche, censuré, funcionando, "
    "in funzione, "
    "pracuje, v provozu",
)
_IS_YES = _meanings("1, yes, y, true, x, да", "0, no, n, false, нет")


Span = tuple[float, float]
"""The second time is infinite for units that still run."""


@dataclass(frozen=True)
class Records:
    sample: Sample
    unit: str
    """The table's unit of time, spelled as in a scenario. The sample's times are in this unit."""
    warnings: list[str]


class _Reading(NamedTuple):
    """A table's rows, each as the seconds between which its units failed."""

    spans: list[Span | None]
    counts: list[int | None]
    unit: str
    used: list[Column | None]
    warnings: list[str]


def read_records(table: InputTable, column: str | None = None, unit: str = "") -> Records:
    """`column` names the times where their header is not a usual one. Raises InputError."""
    start, end = table.find(*_FROM), table.find(*_TO)
    if start and end and not column and not table.find(*_TIME):
        read = _read_grouped(table, start, end, unit)
    elif not column and (both := _failed_and_running(table)):
        table, read = _read_two_columns(table, *both, unit)
    else:
        read = _read_exact(table, column, unit)
    unit, seconds = _scenario_unit(read.unit)
    records = list(zip(read.spans, read.counts, strict=True))
    # A unit that has not run yet gives no information.
    rows = [
        (span[0] / seconds, span[1] / seconds, n)
        for span, n in records
        if span and n and span != (0, math.inf)
    ]
    if not rows:
        raise InputError(Problem("the table holds no records.", "Give a time in each row.", table.file))
    blank = [row.line for row, record in zip(table.rows, records, strict=True) if None in record]
    left_out = [*table.warnings, *table.left_out(blank, "a value is missing")]
    return Records(
        Sample.of(rows), unit, [*left_out, *read.warnings, *_unread_column_warnings(table, read.used)]
    )


def _read_grouped(table: InputTable, start: Column, end: Column, unit: str) -> _Reading:
    unit, counts = _unit(start, unit) or _unit(end, unit), table.find(*_COUNT, "failed", "n")
    warnings = [] if counts else [f'{table.file}: with no column "count", each row is taken as one unit.']
    return _Reading(
        _intervals(start, end, unit), _counts(table, counts), unit, [start, end, counts], warnings
    )


def _failed_and_running(table: InputTable) -> tuple[Column, Column] | None:
    """The times of failed units in one column, and those of running units in another."""
    failed = table.find("failures", "failure times", *_YES_IS_FAILED)
    running = table.find("right censored", "suspensions", "still running", *_YES_IS_RUNNING)
    return (failed, running) if failed and running and not table.find(*_TIME) else None


def _read_two_columns(
    table: InputTable, failed: Column, running: Column, unit: str
) -> tuple[InputTable, _Reading]:
    """Also returns the table with one row for each unit."""
    units_used = _unit(failed, unit), _unit(running, unit) or _unit(failed, unit)
    ended, going = (
        _times(column, None, each) for column, each in zip((failed, running), units_used, strict=True)
    )
    spans = [*ended, *(span and (span[0], math.inf) for span in going)]
    rows = tuple(row for row, span in zip(table.rows * 2, spans, strict=True) if span)
    unread = list(_unread_column_warnings(table, [failed, running]))
    found: list[Span | None] = [span for span in spans if span]
    return replace(table, headers=(), rows=tuple(row._replace(cells=()) for row in rows)), _Reading(
        found, [1] * len(rows), units_used[0], [], unread
    )


def _read_exact(table: InputTable, column: str | None, unit: str) -> _Reading:
    counts, status = table.find(*_COUNT), _status_column(table)
    if counts and (
        units.is_unit(counts.unit, units.TIME)
        or counts == (column and table.column(column))
        or len(table.columns) == 1
    ):
        counts = None  # "failures (h)" holds times.
    times = table.column(column) if column else _time_column(table, [counts, status])
    unit, numbers = _unit(times, unit), _counts(table, counts)
    none = [line for line, number in zip(times.lines, numbers, strict=True) if number == 0]
    warnings = table.left_out(none, 'the count is 0. Mark running units in a column "status"')
    return _Reading(_times(times, status, unit), numbers, unit, [times, status, counts], warnings)


def _time_column(table: InputTable, others: list[Column | None]) -> Column:
    """Find the column by a usual name; else take the only one in a unit of time, or the only one left."""
    if named := table.find(*_TIME):
        return named
    rest = [column for column in table.columns if column not in others]
    timed = [column for column in rest if units.is_unit(column.unit or column.header, units.TIME)] or rest
    if len(timed) == 1:
        return timed[0]
    headers = listing(shown(column.header) for column in table.columns[:8])
    cause = f"it is not clear which column holds the times to failure; the table has {headers}."
    hint = 'Name it with --column, or head it "time (h)". Grouped records need "from", "to" and "count".'
    raise InputError(Problem(cause, hint, table.file))


def _status_column(table: InputTable) -> Column | None:
    """Find the status column, by its header or else by the words in its cells.

    If it were missed, every running unit would count as failed.
    """
    worded = (
        column
        for column in table.columns
        if any(texts := column.texts()) and all(comparable(text) in _HAS_FAILED for text in texts if text)
    )
    named = table.find(*_STATUS, *_YES_IS_FAILED, *_YES_IS_RUNNING)
    return named or next((column for column in worded if _tells_failures(column)), None)


def _tells_failures(column: Column) -> bool:
    """Single letters could name lines or shifts, unless one of them is F."""
    return any(len(text) > 1 or text.lower() == "f" for text in column.texts())


def _unit(column: Column, given: str) -> str:
    """The unit of the column's bare numbers. A header such as "hours" is itself a unit."""
    if replace(column, header=f"time ({given})").holds_dates if given else column.holds_dates:
        cause = f"column {shown(column.header)} holds dates, and a life is the time that a unit has run."
        raise InputError(Problem(cause, 'Add a column "time (h)" with the hours run.', column.file))
    if units.is_unit(column.header, units.TIME):
        column = replace(column, header=f"time ({column.header})")
    return column.agreed_unit(units.TIME, given)


def _scenario_unit(unit: str) -> tuple[str, float]:
    seconds = units.convert(1, unit or "h", units.TIME)
    spellings = (name for name, factor in units.TIME.factors.items() if math.isclose(factor, seconds))
    return (name, seconds) if (name := next(spellings, None)) else ("h", 3600.0)


def _seconds(column: Column, cell: Cell, unit: str) -> float:
    seconds = column.quantity(cell, units.TIME, unit)
    if seconds < 0:
        raise BadValueError(f"{shown(cell)} is negative.", "Give the time that the unit has run.")
    return seconds


def _times(times: Column, status: Column | None, unit: str) -> list[Span | None]:
    def read(cell: Cell) -> tuple[float, bool]:
        """A unit that still runs may be marked as in 1200+ or >1200."""
        bare = cell.removesuffix("+").removeprefix(">").strip() if isinstance(cell, str) else cell
        return _seconds(times, bare, unit), bare == cell

    failed = _statuses(status) if status else [True] * len(times.cells)
    spans: list[Span | None] = []
    for cell, has_failed in zip(times.read(read), failed, strict=True):
        if cell is None or has_failed is None:
            spans.append(None)
        else:
            spans.append((cell[0], cell[0] if cell[1] and has_failed else math.inf))
    hint = "Remove the row: a unit that never worked says nothing of wear."
    _refuse(times, [span == (0, 0) for span in spans], "a unit failed at time 0.", hint)
    return spans


def _statuses(column: Column) -> list[bool | None]:
    """Whether each unit has failed. Under a header that asks a question, an empty cell is a no."""
    name = comparable(column.name)
    asks = name in map(comparable, (*_YES_IS_FAILED, *_YES_IS_RUNNING))
    yes = name not in map(comparable, _YES_IS_RUNNING)

    def read(cell: Cell) -> bool:
        if (word := comparable(cell)) in _HAS_FAILED:
            return _HAS_FAILED[word]
        if asks and word in _IS_YES:
            return _IS_YES[word] == yes
        hint = 'Write "failed" or "running", or head the column "failed" and write 1 or 0.'
        raise BadValueError(f"{shown(cell)} does not say whether the unit has failed.", hint)

    statuses = column.read(read)
    only_marks = asks and (not yes) not in statuses
    return [not yes if status is None and only_marks else status for status in statuses]


def _intervals(start: Column, end: Column, unit: str) -> list[Span | None]:
    """Read the intervals. A row with no end stands for units that still run."""
    lowers = start.read(lambda cell: _seconds(start, cell, start.agreed_unit(units.TIME, unit)))
    uppers = end.read(lambda cell: _seconds(end, cell, end.agreed_unit(units.TIME, unit)))
    spans = [
        None if lower is None else (lower, math.inf if upper is None else upper)
        for lower, upper in zip(lowers, uppers, strict=True)
    ]
    backward = [bool(span and (span[1] < span[0] or not span[1])) for span in spans]
    hint = "Give a later time, or leave it empty for units that still run."
    _refuse(end, backward, "the interval ends before it has begun.", hint)
    return spans


def _counts(table: InputTable, column: Column | None) -> list[int | None]:
    if column is None:
        return [1] * len(table.rows)
    return column.read(lambda cell: Whole(most=1e9).read(column.count(cell)))


def _refuse(column: Column, invalid: list[bool], cause: str, hint: str) -> None:
    if rows := [row for row, is_invalid in enumerate(invalid) if is_invalid]:
        raise InputError(column.problem(row, cause, hint) for row in rows[:MOST_PROBLEMS])


def _unread_column_warnings(table: InputTable, used: list[Column | None]) -> Iterator[str]:
    """Any of them may tell failed units from running ones, or count them."""
    if unread := [
        shown(column.header) for column in table.columns if column not in used and not _names_units(column)
    ]:
        which = f"column {unread[0]} was" if len(unread) == 1 else f"columns {listing(unread[:12])} were"
        yield (
            f"{table.file}: {which} not read. If one marks running units, "
            'head it "status" and write "failed" or "running" beside each time.'
        )


def _names_units(column: Column) -> bool:
    """Each row has a name of its own, or the next number."""
    texts = column.texts()
    is_numbered = texts == [str(number) for number in range(1, len(texts) + 1)]
    return is_numbered or (len(set(texts)) == len(texts) > 2 and not any(map(is_number, texts)))
