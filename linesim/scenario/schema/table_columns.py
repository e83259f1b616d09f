"""Values that a scenario takes from a column of a table."""

from collections.abc import Callable, Hashable, Iterator
from contextlib import contextmanager
from functools import lru_cache
from pathlib import Path
from typing import Annotated, Literal, TypeVar, cast

from linesim.errors import InputError, Problem
from linesim.scenario.field_errors import BadValueError, FieldError, listed, shown
from linesim.scenario.parsing import units
from linesim.scenario.parsing.text import read_encoding
from linesim.scenario.parsing.units import TIME, Dimension
from linesim.scenario.schema.base import Model, ReadingContext, key
from linesim.scenario.schema.values import Custom, FileName, Name, Text, Words
from linesim.scenario.tables.columns import Column
from linesim.scenario.tables.data_files import DataFiles, with_its_values
from linesim.scenario.tables.reader import InputTable, TableOptions, pooled_table
from linesim.scenario.tables.sheets import Cell, is_number

T = TypeVar("T")


@contextmanager
def as_field_errors() -> Iterator[None]:
    """Turn a table's problems into errors of the key that names it."""
    try:
        yield
    except InputError as error:
        raise BadValueError.in_data_file(error) from None


class TableFile(Model):
    """A CSV file or a workbook."""

    file: FileName = key(
        "The file, relative to the scenario's folder. A pattern with * pools all that match."
    )
    encoding: Annotated[str, Custom(read_encoding, {"title": "encoding", "type": "string"})] | None = key(
        "The code page of a text file, as in `cp1250`, where it cannot be told.", None
    )
    sheet: Name | None = key("The workbook's sheet, if more than one would fit.", None)

    def table(self, context: ReadingContext, *expected: str) -> InputTable:
        table = pooled_table(context.files, self.file, TableOptions(expected, self.sheet, self.encoding))
        context.warnings += table.warnings
        return table


class FileColumn(TableFile):
    """Observed values in a table. All are equally likely."""

    dist: Annotated[Literal["empirical"], Words(Literal["empirical"])] = key(
        "This key may be left out.", "empirical"
    )
    column: Name | None = key("The column's header. Default: the only column of numbers.", None)
    unit: Annotated[str, Text("unit", 30)] | None = key("The unit, if the table does not give it.", None)
    where: dict[Name, Name] = key("Use only the rows with these values, as in `{feature: bore}`.", {})

    def chosen(self, context: ReadingContext, dimension: Dimension) -> tuple[InputTable, Column]:
        """Raises InputError for the table, and BadValueError for this map."""
        try:
            units.scale_of(self.unit or dimension.usual_unit, dimension)
        except BadValueError as error:
            raise BadValueError.of([FieldError(("unit",), error.cause, error.hint)]) from None
        table = self.table(context, *filter(None, [self.column]), *self.where).where(self.where)
        context.warnings += table.warnings
        if self.column:
            return table, table.column(self.column)
        numeric = [column for column in table.columns if any(map(is_number, column.cells))] or table.columns
        if len(numeric) > 1:
            hint = f"Add `column`: {listed((column.header for column in numeric), 'or')}."
            raise InputError(Problem("it is ambiguous which column to read.", hint, table.file))
        return table, numeric[0]

    def read_with(self, reader: Callable[..., T], context: ReadingContext, *arguments: Hashable) -> T:
        """Call `reader(self, context, *arguments)`, and cache the result for the other points of a sweep."""
        with as_field_errors():
            names = (name for each in context.files.matching(self.file) for name in with_its_values(each))
            contents = tuple((name, context.files.content(name)) for name in names)
            value, warnings, rows_used = _cached(reader, self, context.files.folder, contents, arguments)
        context.warnings += warnings
        context.files.rows_used |= rows_used
        return cast(T, value)

    def __hash__(self) -> int:
        return hash((self.file, self.column))


@lru_cache(maxsize=64)
def _cached(
    reader: Callable[..., object],
    source: FileColumn,
    folder: Path | None,
    contents: tuple[tuple[str, bytes], ...],
    arguments: tuple[Hashable, ...],
) -> tuple[object, list[str], dict[str, int]]:
    context = ReadingContext(DataFiles(folder, dict(contents)))
    return reader(source, context, *arguments), list(dict.fromkeys(context.warnings)), context.files.rows_used


def names_a_table(value: object) -> bool:
    """Also where `file` is missing or misspelt, so that the message speaks of it and not of `dist`."""
    if not isinstance(value, dict):
        return False
    return "file" in value or bool(value.keys() & {"column", "sheet", "where"} and "values" not in value)


def durations(source: FileColumn, context: ReadingContext) -> list[float]:
    table, column = source.chosen(context, TIME)
    unit = column.agreed_unit(TIME, source.unit or "")

    def duration(cell: Cell) -> float:
        if (seconds := column.quantity(cell, TIME, unit)) < 0:
            raise BadValueError(f"{shown(cell)} is negative.", "A duration is at least 0.")
        return seconds

    return present(column.read(duration), table, column, context)


def present(
    values: list[float | None], table: InputTable, column: Column, context: ReadingContext
) -> list[float]:
    """The values that are there, with a warning for the rows that have none."""
    empty = [line for line, value in zip(column.lines, values, strict=True) if value is None]
    if len(empty) == len(values):
        raise InputError(Problem(f"column {shown(column.header)} is empty.", "Choose another.", table.file))
    context.warnings += table.left_out(empty, f"no value under {shown(column.header)}")
    context.files.rows_used[f"{Path(table.file).name}, column {shown(column.header)}"] = len(values) - len(
        empty
    )
    return [value for value in values if value is not None]
