"""`linesim read`: how a table is understood."""

from pathlib import Path
from typing import Annotated, Any

import typer

from linesim.cli import options
from linesim.cli.flags import flag_value
from linesim.scenario.parsing.text import read_encoding
from linesim.scenario.tables.columns import Column
from linesim.scenario.tables.reader import InputTable, read_table
from linesim.scenario.tables.sheets import is_number

_EXAMPLES = 3


def command(
    file: Annotated[Path, typer.Argument(metavar="FILE", help="A table, or a pattern in quotes.")],
    sheet: Annotated[str | None, typer.Option(metavar="NAME", help="The sheet of a workbook.")] = None,
    encoding: Annotated[
        str | None, typer.Option(metavar="NAME", help="Of a text file, as in cp1250.")
    ] = None,
    as_json: options.AsJson = False,
) -> None:
    """Show how a table is understood: its sheet, header, units, and the rows that are used and left out."""
    from linesim.analysis.json_text import FORMAT
    from linesim.report.base import terminal

    table = read_table(file, (), sheet, flag_value("--encoding", encoding, read_encoding))
    columns = [_described(column) for column in table.columns]
    if as_json:
        where = {"file": table.file, "sheet": table.sheet or None, "header_line": table.header_line}
        options.print_json(
            {
                "format": FORMAT,
                **where,
                "rows_used": len(table.rows),
                "columns": columns,
                "warnings": table.warnings,
            }
        )
    else:
        rows = [
            [each["name"], each["unit"] or "", each["holds"], str(each["values"]), "; ".join(each["first"])]
            for each in columns
        ]
        grid = terminal.table(["Column", "Unit", "Holds", "Values", "The first of them"], rows, left=5)
        options.show(terminal.stack(terminal.paragraph(_summary(table)), grid))
    options.warn(table.warnings)


def _summary(table: InputTable) -> str:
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


def _described(column: Column) -> dict[str, Any]:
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
