"""How a table was understood, in words."""

from typing import Any

from linesim.scenario.tables.columns import Column
from linesim.scenario.tables.reader import InputTable
from linesim.scenario.tables.sheets import is_number

COLUMN_HEADINGS = ("Column", "Unit", "Holds", "Values", "The first of them")
_EXAMPLES = 3


def table_summary(table: InputTable) -> str:
    sheet = f', sheet "{table.sheet}"' * bool(table.sheet)
    header = f"The header is on line {table.header_line}, and anything above it is a title. " * bool(
        table.header_line
    )
    lines = f"lines {table.rows[0].line} to {table.rows[-1].line}"
    files = len({row.file for row in table.rows})
    return (
        f"{table.file}{sheet}. {header}{len(table.rows)} rows are used, "
        f"from {f'{files} files' if files > 1 else lines}."
    )


def column_summary(column: Column) -> dict[str, Any]:
    filled = [text for text in column.texts() if text]
    numbers = sum(map(is_number, filled))
    holds = "dates" if column.holds_dates else "numbers" if 2 * numbers > len(filled) else "text"
    return {
        "name": column.name,
        "unit": column.unit or None,
        "holds": holds,
        "values": len(filled),
        "first": filled[:_EXAMPLES],
    }


def column_rows(table: InputTable) -> list[list[str]]:
    """One row for each column, under `COLUMN_HEADINGS`."""
    return [
        [each["name"], each["unit"] or "", each["holds"], str(each["values"]), "; ".join(each["first"])]
        for each in map(column_summary, table.columns)
    ]
