"""The tables that a report's scenarios have read."""

from linesim.report.base.blocks import Cell
from linesim.scenario import Scenario


def files_read(*scenarios: Scenario) -> dict[str, Cell]:
    """An entry for the assumptions, if there are any. The warnings name the rows that were left out."""
    found = (
        f"{what}: {rows} row{'s' * (rows != 1)}"
        for each in scenarios
        for what, rows in each.files.rows_used.items()
    )
    return {"Files read": text} if (text := "; ".join(dict.fromkeys(found))) else {}
