"""`linesim read`: how a table is understood."""

from pathlib import Path
from typing import Annotated

import typer

from linesim.cli import options
from linesim.cli.flags import flag_value
from linesim.scenario.parsing.text import read_encoding
from linesim.scenario.tables.description import COLUMN_HEADINGS, column_rows, column_summary, table_summary
from linesim.scenario.tables.reader import read_table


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
    columns = [column_summary(column) for column in table.columns]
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
        grid = terminal.table(COLUMN_HEADINGS, column_rows(table), left=5)
        options.show(terminal.stack(terminal.paragraph(table_summary(table)), grid))
    options.warn(table.warnings)
